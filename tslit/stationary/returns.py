"""From prices to returns."""

from __future__ import annotations

import numpy as np

from tslit.core.series import Dated, Observed, SeriesLike, as_series


def log_returns(x: SeriesLike) -> Dated:
    r"""The log-returns of the prices ``x``, as fractions.

    .. math:: r_t = \log x_t - \log x_{t-1}

    Parameters
    ----------
    x : array or Series
        Positive prices, oldest first.

    Returns
    -------
    array or Series
        One value fewer than ``x``, each dated at the end of its period. Multiply by 100 for
        per cent.

    Examples
    --------
    >>> log_returns([100, 110, 100]).round(4)
    array([ 0.0953, -0.0953])
    """
    prices = _as_prices(x)
    return prices.dated(np.diff(np.log(prices.values)))


def _as_prices(x: SeriesLike) -> Observed:
    prices = as_series(x, min_length=2, purpose="a return")
    if prices.values.min() <= 0:
        i = int(np.argmax(prices.values <= 0))
        raise ValueError(
            f"Log-returns need positive prices, but x is {prices.values[i]:g} at position "
            f"{prices.start + i}. If x already holds returns, use it as it is."
        )
    return prices
