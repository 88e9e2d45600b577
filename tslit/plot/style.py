"""The look of the book's figures."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import matplotlib as mpl
from cycler import cycler

P = ParamSpec("P")
R = TypeVar("R")

# The first four hues stay apart under common colour blindness, and when dark mode inverts them.
COLOURS = ["#1668b3", "#d9660b", "#1b8f6b", "#9a4fb5", "#737373", "#c42f47", "#a68a00"]
GREY = COLOURS[4]

STYLE: Any = {
    "axes.axisbelow": True,
    "axes.edgecolor": "#555555",
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.xmargin": 0.02,
    "date.converter": "concise",
    "figure.constrained_layout.use": True,
    "figure.dpi": 110,
    "figure.facecolor": "white",
    "figure.figsize": (6.4, 3.0),
    "font.size": 10,
    "grid.color": "#e9e9e9",
    "grid.linewidth": 0.7,
    "legend.edgecolor": "none",
    "legend.fontsize": 9,
    "legend.framealpha": 0.85,
    "lines.linewidth": 1.3,
    "lines.markersize": 4,
}


def use_style() -> None:
    """Give all later matplotlib figures the book's colours, sizes and layout."""
    mpl.rcParams.update(STYLE)


def styled(draw: Callable[P, R]) -> Callable[P, R]:
    """Let ``draw`` use the book's layout and sizes, wherever the user has chosen none.

    The colours stay the user's, since a name such as "C1" is looked up only when it is shown.
    """

    @wraps(draw)
    def in_style(*args: P.args, **kwargs: P.kwargs) -> R:
        # rc_context would also undo the switch to interactive mode that a first figure makes.
        settings: Any = mpl.rcParams
        unset = [key for key in STYLE if settings[key] == mpl.rcParamsDefault[key]]
        before = {key: settings[key] for key in unset if key != "axes.prop_cycle"}
        settings.update({key: STYLE[key] for key in before})
        try:
            return draw(*args, **kwargs)
        finally:
            settings.update(before)

    return in_style
