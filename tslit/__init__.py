"""The library behind the book. Its public names are all here: ``import tslit as ts``."""

# ruff: noqa: F403, I001
# The imports follow the reading order, and each package uses only those above it.
from importlib import import_module as _import_module
from typing import Any as _Any

from tslit.core import *
from tslit import datasets as datasets
from tslit.reading import *
from tslit.probability import *
from tslit.stationary import *
from tslit.prediction import *
from tslit.trend import *
from tslit.linear import *
from tslit.unitroots import *
from tslit.arima import *
from tslit.volatility import *
from tslit.nonlinear import *
from tslit.nonparametric import *
from tslit.evaluation import *
from tslit.regression import *
from tslit.smoothing import *
from tslit.spectral import *
from tslit.statespace import *
from tslit.longmemory import *
from tslit.chaos import *
from tslit.multivariate import *
from tslit._source import source as source
from tslit import _moved

__version__ = "0.1.0"
__all__ = sorted(name for name in dir() if not name.startswith("_"))

_moved.install()


def __getattr__(name: str) -> _Any:
    # Drawing is loaded on first use, so that computing never pays for matplotlib.
    if name in ("plot", "explore"):
        return _import_module(f"tslit.{name}")
    raise AttributeError(f"module 'tslit' has no attribute {name!r}")
