"""The inputs of an explorer, and the drawing function that they feed."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

Drawing = Callable[..., str | None]
Setting = tuple[int, ...]  # for each control, the position of its value


class Control:
    """One input of an explorer: a slider over numbers, or radio buttons for strings.

    Parameters
    ----------
    label : str
        What the reader sees, in plain text.
    values : sequence of numbers or of str
        The values on offer, in order.
    default : optional
        The one to start from; by default the first.
    """

    def __init__(self, label: str, values: Iterable[Any], default: Any = None) -> None:
        self.label = label
        self.values = tuple(map(_tidy, values))
        self._captions = [f"{v:.4g}" if isinstance(v, float) else str(v) for v in self.values]
        self._named = any(isinstance(value, str) for value in self.values)
        if len(self.values) < 2 or len(set(self._captions)) < len(self.values):
            raise ValueError(f"The control {label!r} needs two or more values, all different.")
        self.default = self.values[0] if default is None else _tidy(default)
        if self.default not in self.values:
            raise ValueError(
                f"The default of {label!r} is {default!r}; choose one of its values, "
                f"{', '.join(self._captions)}."
            )


@dataclass(frozen=True, eq=False, repr=False)
class Scene:
    """A drawing function with its controls and its number of panels."""

    draw: Drawing
    controls: dict[str, Control]
    panels: int

    @property
    def _description(self) -> str:
        return " ".join((self.draw.__doc__ or "").split())

    @property
    def _default(self) -> Setting:
        return tuple(control.values.index(control.default) for control in self.controls.values())

    def _arguments(self, setting: Setting) -> dict[str, Any]:
        pairs = zip(self.controls.items(), setting, strict=True)
        return {name: control.values[i] for (name, control), i in pairs}


def _tidy(value: Any) -> Any:
    """A plain Python value, without the rounding error that ``linspace`` leaves."""
    value = value.item() if isinstance(value, np.generic) else value
    if isinstance(value, float):
        return 0.0 if abs(value) < 1e-15 else float(f"{value:.12g}")
    return value
