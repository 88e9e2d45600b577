"""Chapter 6: exponential smoothing and Holt-Winters."""

from tslit.smoothing.brown import Brown, fit_brown
from tslit.smoothing.constants import SmoothingFit, fit_holt_winters, fit_simple_smoothing
from tslit.smoothing.holt_winters import HoltWinters

__all__ = [
    "Brown",
    "HoltWinters",
    "SmoothingFit",
    "fit_brown",
    "fit_holt_winters",
    "fit_simple_smoothing",
]
