"""Chapter 3: tests for a unit root, and for stationarity."""

from tslit.unitroots.dickey_fuller import UnitRootResult, adf, simulate_dickey_fuller
from tslit.unitroots.kpss import kpss_test

__all__ = ["UnitRootResult", "adf", "kpss_test", "simulate_dickey_fuller"]
