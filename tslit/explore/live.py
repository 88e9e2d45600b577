"""An explorer as ipywidgets.

It uses ``Image`` widgets with ``observe``, because ``interact`` and ``Output`` can hang tools that
run a notebook without a browser.
"""

from __future__ import annotations

import html
import io
from typing import Any

from tslit.explore.canvas import Canvas
from tslit.explore.controls import Control, Scene

try:
    import ipywidgets as widgets
    from IPython.display import display
except ImportError as error:
    raise ImportError("Explorers need ipywidgets: pip install ipywidgets") from error


def show(explorer: Scene) -> None:
    display(widget(explorer))


def widget(explorer: Scene) -> Any:
    """A box of three rows: the controls, the panels and the read-out."""
    canvas = Canvas(explorer)
    inputs = [_input(control) for control in explorer.controls.values()]
    width = "640px" if explorer.panels == 1 else "385px"
    layout = {"width": width, "max_width": "100%", "object_fit": "contain"}
    # An Image has no alternative text, and JupyterLab fails to draw one that has a tooltip.
    images = [widgets.Image(format="png", layout=layout) for _ in canvas.axes]
    readout = widgets.HTML(tooltip=explorer._description)

    def redraw(change: Any = None) -> None:
        readout.value = html.escape(canvas.draw(tuple(control.index for control in inputs)))
        for image, picture in zip(images, canvas.pictures(), strict=True):
            file = io.BytesIO()
            picture.save(file, "png", compress_level=1)
            image.value = file.getvalue()

    def redraw_or_explain(change: Any) -> None:
        try:
            redraw()
        except Exception as error:  # Jupyter would hide it in the log console
            readout.value = f"<b>{type(error).__name__}:</b> {html.escape(str(error))}"

    redraw()
    for control in inputs:
        control.observe(redraw_or_explain, "index")
    panels = widgets.Box(images, layout={"flex_flow": "row wrap"})
    return widgets.VBox([widgets.VBox(inputs), panels, readout])


def _input(control: Control) -> Any:
    options = {
        "options": control._captions,
        "index": control.values.index(control.default),
        "description": control.label,
        "style": {"description_width": "14em"},
        "layout": {"width": "640px", "max_width": "100%"},
    }
    return (widgets.RadioButtons if control._named else widgets.SelectionSlider)(**options)
