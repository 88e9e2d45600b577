"""Whether one forecaster beats another by more than luck."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.special import stdtr

from tslit.core.checks import Array, as_choice, as_horizon
from tslit.core.columns import as_pair
from tslit.core.results import TestResult
from tslit.core.series import SeriesLike, is_constant
from tslit.stationary.autocovariance import acvf

LOSSES: dict[str | None, Any] = {"squared": np.square, "absolute": np.abs, None: np.asarray}


def diebold_mariano(
    first: SeriesLike, second: SeriesLike, h: int = 1, *, loss: str | None = "squared"
) -> TestResult:
    r"""Test whether two series of forecast errors have the same expected loss.

    .. math::
        DM = \bar d \Big/ \sqrt{\frac1m \sum_{|k| < h} \hat\gamma_d(k)},
        \qquad d_j = L(e_{1j}) - L(e_{2j})

    The statistic carries the small-sample factor of Harvey, Leybourne and Newbold. Should the
    sum not be positive, its terms get the weights :math:`1 - |k|/h`, and the result says so.

    Parameters
    ----------
    first, second : array or Series
        The errors of two forecasters at the same consecutive times.
    h : int
        The horizon of the forecasts.
    loss : {"squared", "absolute", None}
        The loss :math:`L`. With None, ``first`` and ``second`` are losses already, of any sign,
        such as the column ``crps`` of a rolling forecast or negative log densities.

    Returns
    -------
    TestResult
        A negative statistic favours ``first``. The p-value is two-sided, from :math:`t_{m-1}`.

    Examples
    --------
    >>> round(diebold_mariano([1, -1, 2, 0, 1], [2, -3, 2, 1, -2]).statistic, 3)
    -2.176
    """
    h, L = as_horizon(h), LOSSES[as_choice(loss, "loss", LOSSES)]
    e1, e2 = as_pair(first, second, ("first", "second"), 2 * h + 1, f"the test at h = {h}")
    loss1, loss2 = L(e1), L(e2)
    d, m = loss1 - loss2, len(e1)
    if is_constant(d, np.abs([loss1, loss2]).max()):
        raise ValueError("The two losses differ by a constant, so there is nothing to test.")
    DM, tapered = dm_statistic(d, h)
    settings = {"m": m, "h": h, "loss": loss or "as given"} | (
        {"weights": "Bartlett"} if tapered else {}
    )
    null = "the two forecasts have the same expected loss"
    pvalue = float(2 * stdtr(m - 1, -abs(DM)))
    return TestResult("Diebold-Mariano test", null, DM, pvalue, m - 1, settings)


def dm_statistic(d: Array, h: int) -> tuple[float, bool]:
    """The mean loss difference over its standard error, and whether a taper was needed."""
    m, gamma = len(d), acvf(d, h - 1)
    tapered = bool(gamma[0] + 2 * gamma[1:].sum() <= 0)
    if tapered:
        gamma = gamma * (1 - np.arange(h) / h)
    variance = (gamma[0] + 2 * gamma[1:].sum()) / m
    factor = np.sqrt((m - h) * (m - h + 1)) / m
    return float(factor * d.mean() / np.sqrt(variance)), tapered
