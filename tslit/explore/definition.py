"""How a page declares an explorer."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import dataclass

from tslit.core.checks import as_count
from tslit.explore.controls import Control, Drawing, Scene


@dataclass(frozen=True, eq=False, repr=False)
class Explorer(Scene):
    """A drawing function with its controls, made by :func:`explorer`.

    Leave it as the last line of a cell to show it.
    """

    def _ipython_display_(self) -> None:
        from tslit.explore.live import show  # it needs ipywidgets, which the website does not

        show(self)

    def __repr__(self) -> str:
        return f"Explorer of {', '.join(self.controls)}: {self._description}"


def explorer(*, panels: int = 1, **controls: Control) -> Callable[[Drawing], Explorer]:
    """Turn a drawing function into an explorer.

    The function is called with one matplotlib axes for each panel, and then the controls by name.
    Its docstring is the alternative text, and a string that it returns is shown as a read-out.

    Parameters
    ----------
    panels : int
        The number of axes, from 1 to 4.
    **controls : Control
        One for each remaining argument of the function.
    """
    panels = as_count(panels, "panels", 1, 4)
    if not controls or not all(isinstance(c, Control) for c in controls.values()):
        raise ValueError("An explorer needs one or more controls, as in n=Control('n', [5, 50]).")

    def declare(draw: Drawing) -> Explorer:
        if not draw.__doc__:
            raise ValueError(f"Give {draw.__name__} a docstring that describes its picture.")
        try:
            inspect.signature(draw).bind(*range(panels), **controls)
        except TypeError as error:
            raise ValueError(
                f"{draw.__name__} must take {panels} axes and then {', '.join(controls)}: {error}."
            ) from None
        return Explorer(draw, controls, panels)

    return declare
