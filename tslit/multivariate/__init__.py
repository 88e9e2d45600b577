"""Chapter 9: several series at once."""

from tslit.multivariate.cointegration import (
    CointegrationResult,
    cointegration_test,
    simulate_spurious_regression,
)
from tslit.multivariate.cross import Coherence, ccf, coherence
from tslit.multivariate.tables import JointForecast
from tslit.multivariate.var import VAR
from tslit.multivariate.var_fit import VARFit, fit_var

__all__ = [
    "VAR",
    "Coherence",
    "CointegrationResult",
    "JointForecast",
    "VARFit",
    "ccf",
    "coherence",
    "cointegration_test",
    "fit_var",
    "simulate_spurious_regression",
]
