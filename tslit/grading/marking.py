"""The page on which written answers are marked: nbgrader's formgrader, made to work offline."""

import html
import re
from functools import cache
from importlib.resources import files
from typing import Any

from jinja2 import pass_context
from nbconvert import HTMLExporter

from tslit.grading.prose import cell_html


def lab_arguments() -> list[str]:
    return ["--ip=127.0.0.1", "--LabApp.default_url=/formgrader/gradebook"]


def exporter_settings() -> dict[str, Any]:
    """A course cannot add files to a hub's server, so the template puts MathJax in the page."""
    folders = files(__package__) / "templates", files("sphinx-mathjax-offline") / "static/mathjax"
    return {
        "template_file": "marking.html.j2",
        "extra_template_paths": list(map(str, folders)),
        "filters": {"markdown2html": f"{__name__}.markdown"},
    }


@pass_context
def markdown(context: Any, source: str) -> str:
    if "tslit" not in context["nb"].metadata:
        return _plain().markdown2html(context, source)
    return f'<div class="mathjax_ignore">{cell_html(context["cell"], _for_mathjax)}</div>'


def _for_mathjax(tex: str, display: bool) -> str:
    tex = re.sub(r"(?<!\\)%", r"\\%", tex)  # 95% would hide the rest of its line
    opening, closing = (r"\[", r"\]") if display else (r"\(", r"\)")
    return f'<span class="mathjax_process">{opening}{html.escape(tex)}{closing}</span>'


@cache
def _plain() -> HTMLExporter:
    return HTMLExporter()
