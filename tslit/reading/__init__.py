"""Read a series from a CSV, text or xlsx file, as its publisher wrote it."""

from tslit.reading.reader import read_series

__all__ = ["read_series"]
