"""What the library tells the user while it works: doubts and progress."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from typing import TypeVar

from tqdm import tqdm

T = TypeVar("T")


class FitWarning(UserWarning):
    """A fit was returned, but there is a reason to doubt it."""


def warn(message: str) -> None:
    """Issue a ``FitWarning`` that points at the first caller outside the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "tslit":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, FitWarning, stacklevel=level)


def progress(items: Iterable[T], label: str, total: int | None = None) -> Iterable[T]:
    """Pass ``items`` through, with a progress bar once the loop has run for two seconds.

    The bar is for a terminal or a notebook, and stays out of files and pipes.
    """
    stream = sys.stderr
    watched = type(stream).__module__.startswith(("ipykernel", "pyodide")) or (
        hasattr(stream, "isatty") and stream.isatty()
    )
    return tqdm(items, desc=label, total=total, delay=2, leave=False, disable=not watched)
