"""Chapter 9: fractional differences and ARFIMA models."""

from tslit.longmemory.estimation import fit_arfima
from tslit.longmemory.fractional import (
    MemoryResult,
    fractional_difference,
    fractional_weights,
    long_memory_test,
)
from tslit.longmemory.model import ARFIMA

__all__ = [
    "ARFIMA",
    "MemoryResult",
    "fit_arfima",
    "fractional_difference",
    "fractional_weights",
    "long_memory_test",
]
