"""Run hidden checks on the student's true data, whatever their own cells have reassigned."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any

from tslit.coursework import check

_kept: dict[str, Any] = {}
_CHECKS = dict(vars(check))


def keep(names: dict[str, Any]) -> None:
    """Remember ``data`` and the imported modules, before any code of the student's has run."""
    _kept.clear()
    _kept.update({k: v for k, v in names.items() if k == "data" or isinstance(v, ModuleType)})


def hidden(checks: Callable[[], None]) -> None:
    """Call ``checks`` with the kept names laid over the student's, which stay as they are."""
    vars(check).update(_CHECKS)
    with warnings.catch_warnings(action="ignore"):
        FunctionType(checks.__code__, checks.__globals__ | _kept)()
