"""The path that every chapter shares: from a series and its labels to a fit and its forecast."""

from tslit.core.comparison import compare
from tslit.core.fit import Fit
from tslit.core.model import Model
from tslit.core.notices import FitWarning
from tslit.core.results import Forecast, TestResult

__all__ = ["Fit", "FitWarning", "Forecast", "Model", "TestResult", "compare"]
