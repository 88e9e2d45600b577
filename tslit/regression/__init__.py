"""Chapter 6: regression on time and on other series, and growth curves."""

from tslit.regression.curves import CurveFit
from tslit.regression.growth import GrowthCurve, fit_growth_curve
from tslit.regression.linear import Regression, RegressionFit, fit_regression, select_regression

__all__ = [
    "CurveFit",
    "GrowthCurve",
    "Regression",
    "RegressionFit",
    "fit_growth_curve",
    "fit_regression",
    "select_regression",
]
