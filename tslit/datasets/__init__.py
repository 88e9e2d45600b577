"""Real series that ship with the book. For your own, see :func:`tslit.read_series`."""

from tslit.datasets.loaders import (
    air_passengers,
    co2,
    dem_gbp,
    earnings,
    el_nino,
    lake_huron,
    lung_deaths,
    lynx,
    nile,
    ppp,
    presidents,
    sp500,
    sterling,
    sunspots,
    us_macro,
    wool,
)

__all__ = [
    "air_passengers",
    "co2",
    "dem_gbp",
    "earnings",
    "el_nino",
    "lake_huron",
    "lung_deaths",
    "lynx",
    "nile",
    "ppp",
    "presidents",
    "sp500",
    "sterling",
    "sunspots",
    "us_macro",
    "wool",
]
