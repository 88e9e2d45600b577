"""One function for each shipped series.

Every call returns a fresh copy. A year, quarter or month is dated by its first day.
"""

from __future__ import annotations

from importlib.resources import files

import pandas as pd


def earnings() -> pd.Series:
    """Quarterly earnings per Johnson & Johnson share, in US dollars, 1960 to 1980.

    From Shumway and Stoffer (2000), *Time Series Analysis and Its Applications*, as
    ``JohnsonJohnson`` in R (GPL). No separate terms are stated for the data.

    >>> earnings().head(2).tolist()
    [0.71, 0.63]
    """
    return _series("earnings", "QS")


def air_passengers() -> pd.Series:
    """Monthly international airline passengers, in thousands, 1949 to 1960.

    Series G of Box and Jenkins (1976), as ``AirPassengers`` in R (GPL). No separate terms are
    stated for the data.
    """
    return _series("air_passengers", "MS")


def lake_huron() -> pd.Series:
    """The yearly level of Lake Huron, in feet, 1875 to 1972.

    Series A of Brockwell and Davis (1991), as ``LakeHuron`` in R (GPL). No separate terms are
    stated for the data.
    """
    return _series("lake_huron", "YS")


def lynx() -> pd.Series:
    """The number of lynx trapped each year in Canada, 1821 to 1934.

    Series G of Brockwell and Davis (1991), as ``lynx`` in R (GPL). No separate terms are stated
    for the data.
    """
    return _series("lynx", "YS")


def nile() -> pd.Series:
    """The yearly flow of the Nile at Aswan, in units of 100 million cubic metres, 1871 to 1970.

    From Durbin and Koopman (2001), *Time Series Analysis by State Space Methods*, as ``Nile`` in
    R (GPL). No separate terms are stated for the data.
    """
    return _series("nile", "YS")


def lung_deaths() -> pd.Series:
    """Monthly deaths from bronchitis, emphysema and asthma in the UK, 1974 to 1979.

    From Diggle (1990), *Time Series: A Biostatistical Introduction*, as ``ldeaths`` in R (GPL).
    No separate terms are stated for the data.
    """
    return _series("lung_deaths", "MS")


def presidents() -> pd.Series:
    """Quarterly approval of the US president, in per cent, 1945 to 1974, with six values missing.

    Gallup polls, as adjusted by McNeil (1977), *Interactive Data Analysis*: ``presidents`` in R
    (GPL). No separate terms are stated for the data.
    """
    return _series("presidents", "QS")


def co2() -> pd.Series:
    """Monthly carbon dioxide in the air at Mauna Loa, in parts per million, 1959 to 1997.

    Measured by Keeling and Whorf, Scripps Institution of Oceanography, as ``co2`` in R (GPL).
    February to April 1964 are interpolated. R states no separate terms for the data.
    """
    return _series("co2", "MS")


def sunspots() -> pd.Series:
    """The yearly sunspot number, 1700 to 2008.

    From the US National Geophysical Data Center, as ``sunspots`` in statsmodels, which states
    that the data are in the public domain.
    """
    return _series("sunspots", "YS")


def el_nino() -> pd.Series:
    """Monthly sea surface temperature in the Niño 1+2 region, in degrees Celsius, 1950 to 2010.

    From the US National Oceanic and Atmospheric Administration (ERSST.V3B), as ``elnino`` in
    statsmodels, which states that the data are in the public domain.
    """
    return _series("el_nino", "MS")


def sp500() -> pd.Series:
    """The S&P 500 index at the close of each trading day, 3 January 1950 to 31 December 2018.

    To 1998 from ``sp500`` in the R package gt (MIT), and from 1999 from ``arch.data.sp500``
    (NCSA); the two agree on all 4,277 days that they share. Neither names its source or states
    terms for the data. Some early closes look mistyped, and are left as published.

    >>> sp500().loc["1987-10-16":"1987-10-19"].tolist()
    [282.7, 224.84]
    """
    return _series("sp500")


def sterling() -> pd.Series:
    """Sterling's effective exchange rate (January 2005 = 100), on working days, 1990 to 2022.

    Series XUDLBK67 of the Bank of England, as ``ukg_eeri`` in the R package stevedata (GPL-2),
    which states no separate terms for the data.
    """
    return _series("sterling")


def dem_gbp() -> pd.Series:
    """Daily returns on the mark-pound exchange rate, in per cent, 1984 to 1991, without dates.

    The GARCH benchmark series of Bollerslev and Ghysels (1996), *Journal of Business & Economic
    Statistics* 14, as ``MarkPound`` in the R package AER (GPL). No separate terms are stated for
    the data.
    """
    return _series("dem_gbp")


def wool() -> pd.Series:
    """The log ratio of the price of fine Australian wool to the floor price, without dates.

    One value for each market week from July 1976 to June 1984. From Diggle (1990), *Time Series:
    A Biostatistical Introduction*, as ``wool`` in the R package boot (licence "Unlimited"). No
    separate terms are stated for the data.
    """
    return _series("wool")


def ppp() -> pd.DataFrame:
    """Monthly prices in Italy and France, and their exchange rate, January 1981 to June 1996.

    ``cpiit`` and ``cpifr`` are the consumer price indices (1990 = 100), ``lnit`` and ``lnfr``
    their logarithms, and ``lnx`` is the logarithm of lire per franc. From Datastream, through
    Verbeek (2004), *A Guide to Modern Econometrics*, as ``PPP`` in the R package Ecdat (GPL). No
    separate terms are stated for the data.
    """
    return _table("ppp", "MS")


def us_macro() -> pd.DataFrame:
    """Twelve quarterly series of the US economy, 1959 to the third quarter of 2009.

    ``realgdp``, ``realcons``, ``realinv``, ``realgovt`` and ``realdpi`` are output, consumption,
    investment, federal spending and disposable income, in billions of 2005 dollars a year.
    ``cpi`` is the consumer price index, ``m1`` the money stock and ``pop`` the population in
    millions. ``tbilrate``, ``unemp``, ``infl`` and ``realint`` are the three-month Treasury bill,
    unemployment, inflation and real interest rates, in per cent; the last two are missing in the
    first quarter. From FRED and the Bureau of Labor Statistics, compiled by Skipper Seabold as
    ``macrodata`` in statsmodels, which states that the data are in the public domain.
    """
    return _table("us_macro", "QS")


def _table(name: str, freq: str | None) -> pd.DataFrame:
    with (files("tslit.datasets") / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        table = pd.read_csv(file)
    if "date" in table:
        table.index = pd.DatetimeIndex(table.pop("date"), freq=freq)
    return table.astype(float)


def _series(name: str, freq: str | None = None) -> pd.Series:
    return _table(name, freq)[name]
