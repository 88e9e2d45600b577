"""The numbers in a figure or an explorer, as text that a regression test can compare."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from tslit.explore.canvas import Canvas, marks
from tslit.explore.definition import Explorer


def figure_digest(figure: Figure) -> str:
    panels = [ax for ax in figure.axes if ax.get_label() != "<colorbar>"]
    return "\n".join(["Figure", *map(_axes_digest, panels)])


def explorer_digest(explorer: Explorer) -> str:
    """The default frame, and the frames with one control at either end."""
    default, canvas = explorer._default, Canvas(explorer)
    ends = [
        (*default[:i], end, *default[i + 1 :])
        for i, control in enumerate(explorer.controls.values())
        for end in (0, len(control.values) - 1)
    ]
    lines = [f"Explorer {explorer.draw.__name__}"]
    for setting in dict.fromkeys([default, *ends]):
        pairs = zip(explorer.controls.items(), setting, strict=True)
        shown = ", ".join(f"{name} = {control._captions[i]}" for (name, control), i in pairs)
        lines += [f"{shown}: {canvas.draw(setting)}".rstrip(), *map(_axes_digest, canvas.axes)]
    return "\n".join(lines)


def _axes_digest(ax: Axes) -> str:
    """Each line and collection has its own summary, and all patches (such as bars) share one."""
    groups = [[mark] for mark in marks(ax) if not isinstance(mark, Patch)] + [list(ax.patches)]
    parts = [[a for mark in group for a in _points(mark)] for group in groups]
    summaries = [" ".join(map(_summary, np.concatenate(part).T)) for part in parts if part]
    if len(summaries) > 8:  # a bundle of paths
        rest = [points[:, -1] for part in parts[6:] for points in part]
        summaries[6:] = [_summary(np.concatenate(rest))]
    return "  " + " | ".join(summaries)


def _points(mark: Any) -> Iterator[np.ndarray]:
    if isinstance(mark, Line2D):
        yield np.asarray(mark.get_xydata())
    elif isinstance(mark, AxesImage | QuadMesh):
        yield np.ma.filled(np.ma.asarray(mark.get_array(), float), np.nan).reshape(-1, 1)
    elif isinstance(mark, PathCollection):
        yield np.ma.filled(np.ma.asarray(mark.get_offsets(), float), np.nan)
    elif isinstance(mark, ContourSet):  # tracing differs between versions; the range does not
        yield np.array([[vars(mark)["zmin"]], [vars(mark)["zmax"]]], dtype=float)
    elif isinstance(mark, Collection):
        yield from (np.asarray(path.vertices) for path in mark.get_paths())
    elif isinstance(mark, Patch):
        yield mark.get_patch_transform().transform(mark.get_path().vertices)


def _summary(values: np.ndarray) -> str:
    """Mean and standard deviation, both cut at the third digit of the larger scale."""
    values = values[np.isfinite(values)]
    if not len(values):
        return "none"
    mean, sd = values.mean(), values.std()
    scale = max(sd, abs(mean) / 10, 1e-8)
    # The odd factor keeps round numbers, which plots are full of, away from a rounding tie.
    decimals = 2 - int(np.floor(np.log10(scale * 1.0001234)))
    return "±".join(f"{round(v * 1.0000001234, decimals) + 0.0:.6g}" for v in (mean, sd))
