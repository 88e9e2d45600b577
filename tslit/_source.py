"""Show the library's own code beside the mathematics."""

from __future__ import annotations

import ast
import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, repr=False)
class Listing:
    """Source code, which Jupyter shows highlighted."""

    code: str

    def __repr__(self) -> str:
        return self.code

    def _repr_markdown_(self) -> str:
        return f"```python\n{self.code}\n```"


def source(*functions: Callable[..., Any]) -> Listing:
    """The source of functions, methods or classes, each docstring cut to its first paragraph.

    Parameters
    ----------
    *functions : callable
        What to show, such as ``ts.acf``.
    """
    return Listing("\n\n\n".join(map(_shortened, functions)))


def _shortened(function: Callable[..., Any]) -> str:
    try:
        code = textwrap.dedent(inspect.getsource(getattr(function, "fget", function)))
    except (TypeError, OSError):
        raise ValueError(
            f"{function!r} has no Python source; pass a function or class, such as ts.acf."
        ) from None
    short = code
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node):
            docstring = ast.get_source_segment(code, node.body[0]) or ""
            first, *rest = re.split(r"\n\s*\n", docstring)
            if rest:
                short = short.replace(docstring, first + docstring[-3:], 1)
    return short.rstrip()
