"""Pictures for the website: every frame of an explorer, and plain figures."""

from __future__ import annotations

import base64
import hashlib
import io
import itertools
import math
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from tslit.explore.canvas import DPI, Canvas
from tslit.explore.definition import Explorer

MAX_PICTURES = 400


class _Album:
    """WebP files named by their content, so that a panel that repeats is encoded once."""

    def __init__(self) -> None:
        self.files: dict[str, str] = {}

    def add(self, picture: Image.Image) -> str:
        name = hashlib.sha1(picture.tobytes(), usedforsecurity=False).hexdigest()[:16]
        if name not in self.files:
            file = io.BytesIO()
            _few_colours(picture).save(file, "webp", lossless=True, method=1, quality=0)
            self.files[name] = base64.b64encode(file.getvalue()).decode()
        return name


def _few_colours(picture: Image.Image) -> Image.Image:
    """A palette cuts the file to a third. The colour that stands for the paper stays white."""
    reduced = picture.quantize(128, Image.Quantize.FASTOCTREE)
    palette = reduced.getpalette() or []
    for i in range(0, len(palette), 3):
        if min(palette[i : i + 3]) >= 250:
            palette[i : i + 3] = 255, 255, 255
    reduced.putpalette(palette)
    return reduced


def explorer_frames(explorer: Explorer) -> dict[str, Any]:
    """Draw every setting, with the last control changing fastest."""
    controls = explorer.controls.values()
    count = explorer.panels * math.prod(len(control.values) for control in controls)
    if count > MAX_PICTURES:
        raise ValueError(
            f"{explorer.draw.__name__} needs {count} pictures and the limit is {MAX_PICTURES}; "
            "give its controls fewer values."
        )
    canvas, album, frames = Canvas(explorer), _Album(), []
    size = canvas.pictures()[0].size  # the default frame settles the layout
    settings = list(itertools.product(*(range(len(control.values)) for control in controls)))
    for setting in settings:
        readout = canvas.draw(setting)
        frames.append({"readout": readout, "pictures": list(map(album.add, canvas.pictures()))})
    return {
        "description": explorer._description,
        "controls": [
            {"label": c.label, "captions": c._captions, "named": c._named, "default": default}
            for c, default in zip(controls, explorer._default, strict=True)
        ],
        "frames": frames,
        "default": settings.index(explorer._default),
        "size": size,
        "files": album.files,
    }


def figure_picture(figure: Figure) -> dict[str, Any]:
    """Draw a plain figure."""
    figure.set_dpi(DPI * 1.2)
    canvas: Any = FigureCanvasAgg(figure)
    canvas.draw()
    size, album = canvas.get_width_height(), _Album()
    name = album.add(Image.frombuffer("RGBA", size, canvas.buffer_rgba()).convert("RGB"))
    return {"picture": name, "size": size, "files": album.files}
