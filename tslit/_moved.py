"""Where modules and names used to be. Saved notebooks and course folders import them there."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# Old module: new module. A package takes its modules with it.
MODULES = {
    "arima.climbing": "arima.newton",
    "datasets._calendar": "reading.calendar",
    "datasets._choices": "reading.choices",
    "datasets._dates": "reading.dates",
    "datasets._files": "reading.files",
    "datasets._numbers": "reading.numbers",
    "datasets._reader": "reading.reader",
    "datasets._report": "reading.report",
    "datasets._rows": "reading.rows",
    "datasets._shapes": "reading.shapes",
    "datasets._spellings": "reading.spellings",
    "datasets._tables": "reading.tables",
    "datasets._timeline": "reading.timeline",
    "datasets._words": "reading.words",
    "datasets._workbooks": "reading.workbooks",
    "further.arfima": "longmemory.model",
    "further.arfima_fit": "longmemory.estimation",
    "further.chaos": "chaos.maps",
    "further.cointegration": "multivariate.cointegration",
    "further.cross": "multivariate.cross",
    "further.fractional": "longmemory.fractional",
    "further.tables": "multivariate.tables",
    "further.var": "multivariate.var",
    "further.var_fit": "multivariate.var_fit",
    "further.whitening": "longmemory.whitening",
    "linear.kpss": "unitroots.kpss",
    "linear.mackinnon": "unitroots.mackinnon",
    "linear.polynomials": "core.polynomials",
    "linear.unit_roots": "unitroots.dickey_fuller",
    "publish.course": "grading",
    "smoothing.curves": "regression.curves",
    "smoothing.errors": "core.errors",
    "smoothing.growth": "regression.growth",
    "smoothing.regression": "regression.linear",
    "volatility.ascent": "core.ascent",
    "volatility.coordinates": "core.coordinates",
    "volatility.filters": "core.filters",
    "volatility.noise": "core.noise",
}
# A name that left a module: the module that has it now. Saved fits name their classes so.
NAMES = {"core.model.Fit": "core.fit"}
# Old package: the packages that took over names from it.
PACKAGES = {
    "further": ("longmemory", "chaos", "multivariate"),
    "linear": ("unitroots",),
    "smoothing": ("regression",),
}


class _Forwarder(MetaPathFinder, Loader):
    """Answers an import of an old path with the very module that stands at the new one."""

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        if fullname.startswith("tslit."):
            for old, new in MODULES.items():
                if f"{fullname}.".startswith(f"tslit.{old}."):
                    return ModuleSpec(fullname, self, loader_state=fullname.replace(old, new, 1))
        return None

    def exec_module(self, module: Any) -> None:
        try:
            sys.modules[module.__name__] = import_module(module.__spec__.loader_state)
        except ModuleNotFoundError as error:
            if error.name == module.__spec__.loader_state:  # so that `from a import b` can tell
                error.name = module.__name__
            raise


def install() -> None:
    """Make the old paths work, for imports and as attributes."""
    sys.meta_path.insert(0, _Forwarder())
    for old, heirs in PACKAGES.items():
        package: Any = sys.modules.setdefault(f"tslit.{old}", ModuleType(f"tslit.{old}"))
        setattr(sys.modules["tslit"], old, package)
        vars(package).setdefault("__path__", [])
        for heir in (sys.modules[f"tslit.{name}"] for name in heirs):
            vars(package).update({name: getattr(heir, name) for name in heir.__all__})
            package.__all__ = [*getattr(package, "__all__", ()), *heir.__all__]
    for old, new in NAMES.items():
        module, _, name = old.rpartition(".")
        setattr(sys.modules[f"tslit.{module}"], name, getattr(sys.modules[f"tslit.{new}"], name))
    for old, new in MODULES.items():
        if f"tslit.{new}" in sys.modules:
            import_module(f"tslit.{old}")
