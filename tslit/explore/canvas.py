"""Draw an explorer's frames quickly.

Ticks and labels are most of the cost of a matplotlib figure, and they stay the same from frame to
frame. So each panel keeps a picture of them, and only the data are drawn on top of it.
"""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tslit.explore.controls import Scene, Setting
from tslit.plot.style import STYLE

DPI = 150


def marks(ax: Axes) -> list[Artist]:
    """Everything drawn in ``ax`` that is not the axes themselves."""
    return [*ax.images, *ax.collections, *ax.patches, *ax.lines, *ax.texts, *ax.artists]


class Canvas:
    """The panels of one explorer. Each is a picture of its own, so that they stack on a phone."""

    def __init__(self, explorer: Scene) -> None:
        self.explorer = explorer
        size = (5.8, 3.0) if explorer.panels == 1 else (3.5, 2.8)
        with mpl.rc_context(STYLE):
            self._panels = [_Panel(size) for _ in range(explorer.panels)]
        self.axes = [panel.ax for panel in self._panels]
        self._limits: list[Any] = []
        self.draw(explorer._default)
        self._limits = self._current_limits()
        for ax in self.axes:
            ax.set_autoscale_on(False)

    def draw(self, setting: Setting) -> str:
        """Run the drawing function, and return its read-out."""
        arguments = self.explorer._arguments(setting)
        with mpl.rc_context(STYLE):
            for panel in self._panels:
                panel.wipe()
            readout = self.explorer.draw(*self.axes, **arguments)
        name = self.explorer.draw.__name__
        if self._limits and self._limits != self._current_limits():
            raise ValueError(f"The axes of {name} move at {arguments}; give them fixed limits.")
        if any(len(ax.figure.axes) > 1 or ax.child_axes for ax in self.axes):
            raise ValueError(f"{name} adds axes of its own; ask for another panel instead.")
        return "" if readout is None else str(readout)

    def pictures(self) -> list[Image.Image]:
        """The panels as last drawn."""
        with mpl.rc_context(STYLE):
            return [panel.picture() for panel in self._panels]

    def _current_limits(self) -> list[Any]:
        return [(ax.get_xlim(), ax.get_ylim()) for ax in self.axes]


class _Panel:
    def __init__(self, size: tuple[float, float]) -> None:
        self.figure = Figure(figsize=size, dpi=DPI)
        self.canvas: Any = FigureCanvasAgg(self.figure)
        self.ax = self.figure.add_subplot()
        self.backgrounds: dict[Any, Any] = {}

    def wipe(self) -> None:
        for artist in self._foreground():
            artist.remove()
        self.ax.containers.clear()
        self.ax.set_title("")
        self.ax.set_prop_cycle(None)

    def picture(self) -> Image.Image:
        ax, foreground = self.ax, self._foreground()
        title = ax.get_title("left")
        heading = ax.set_title(title)
        key = (ax.get_xlabel(), ax.get_ylabel())
        if key not in self.backgrounds:
            if not self.backgrounds:  # lay the panel out once, and then hold it still
                self.figure.draw_without_rendering()
                self.figure.set_layout_engine("none")
            ax.set_title("")
            shown = [artist for artist in foreground if artist.get_visible()]
            for artist in shown:
                artist.set_visible(False)
            self.canvas.draw()
            for artist in shown:
                artist.set_visible(True)
            ax.set_title(title)
            self.backgrounds[key] = self.canvas.copy_from_bbox(self.figure.bbox)
        self.canvas.restore_region(self.backgrounds[key])
        for artist in [*sorted(foreground, key=Artist.get_zorder), heading]:
            ax.draw_artist(artist)
        size = self.canvas.get_width_height()
        return Image.frombuffer("RGBA", size, self.canvas.buffer_rgba()).convert("RGB")

    def _foreground(self) -> list[Artist]:
        legend = self.ax.get_legend()
        return marks(self.ax) + ([legend] if legend else [])
