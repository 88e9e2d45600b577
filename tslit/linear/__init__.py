"""Chapter 3: linear and ARMA processes, and preliminary estimates."""

from tslit.linear.arma import ARMA
from tslit.linear.filters import filtered_acvf
from tslit.linear.identification import arma_from_acvf, corner_table
from tslit.linear.likelihood_ratio import likelihood_ratio_test
from tslit.linear.preliminary import fit_arma_moments, fit_hannan_rissanen, fit_yule_walker

__all__ = [
    "ARMA",
    "arma_from_acvf",
    "corner_table",
    "filtered_acvf",
    "fit_arma_moments",
    "fit_hannan_rissanen",
    "fit_yule_walker",
    "likelihood_ratio_test",
]
