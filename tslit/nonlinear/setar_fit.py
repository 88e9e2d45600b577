"""Conditional least squares for threshold autoregressions."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy.linalg import block_diag

from tslit.core.checks import Array, as_count, as_number
from tslit.core.estimate import fitted
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.explosion import doubt_fit
from tslit.nonlinear.setar import SETAR, as_thresholds
from tslit.nonlinear.threshold_search import best_cuts, running_products, total_sse


def fit_setar(
    x: SeriesLike,
    p: int,
    *,
    regimes: int | None = None,
    delay: int | Sequence[int] | None = None,
    thresholds: Sequence[float] | None = None,
    trim: float = 0.1,
) -> Fit[SETAR]:
    r"""Fit a threshold autoregression, with its thresholds and delay, by least squares.

    .. math:: S = \sum_t \big(x_t - \mathbb{E}(X_t \mid \mathcal{F}_{t-1})\big)^2

    With two regimes every split of the data is tried. With more, up to 200 splits are searched
    jointly and each threshold is then refined. An estimated threshold lies midway between two
    observations. The standard errors treat thresholds and delay as known. A fitted model that
    explodes, as one outlier can make it do, draws a warning.

    Parameters
    ----------
    x : array or Series
        The series.
    p : int
        The autoregressive order in each regime.
    regimes : int, optional
        The number of regimes: by default 2, or what ``thresholds`` implies.
    delay : int or list of int, optional
        The delay, or those to choose from; by default 1 to ``p``.
    thresholds : list, optional
        Thresholds to use, in place of estimates.
    trim : float
        The smallest share of the data that a regime may have, when thresholds are estimated.

    Returns
    -------
    Fit
        Its ``params`` are ``intercept[j]``, ``ar1[j]``, ... and ``sigma2[j]`` for each regime
        ``j``, then ``threshold1``, ... and ``delay``. The residuals are the one-step errors.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> model = fit_setar(np.log10(lynx()), 2).model
    >>> model.delay, round(model.thresholds[0], 2)
    (2, 3.32)
    """
    p = as_count(p, "p", 0, 100)
    given = None if thresholds is None else as_thresholds(thresholds)
    k = len(given or [0]) + 1 if regimes is None else as_count(regimes, "regimes", 2, 20)
    if given and k != len(given) + 1:
        raise ValueError(f"{k} regimes need {k - 1} thresholds, not {len(given)}.")
    trim = as_number(trim, f"trim (with {k} regimes)", 0, 1 if given else 1 / k)
    delays = _as_delays(delay, p)
    r = max(p, *delays)
    purpose = f"a threshold model of order {p} with {k} regimes"
    series = as_series(x, min_length=r + k * (p + 3), purpose=purpose, varying=True)

    values = series.values
    mean, sd = values.mean(), values.std()
    u = (values - mean) / sd
    rows = np.column_stack([np.ones(len(u) - r), lag_matrix(u, r)[:, :p], u[r:]])
    lags = lag_matrix(values, r)
    least = p + 3 if given else max(p + 3, math.ceil(trim * len(rows)))
    trials = {d: _search(rows, lags[:, d - 1], k, least, given) for d in delays}
    d = min(delays, key=lambda d: trials[d][0])
    if math.isinf(trials[d][0]):
        raise ValueError(
            f"The data cannot be split into {k} regimes of at least {least} values each; use "
            "fewer regimes, a lower order, a smaller trim or other thresholds."
        )
    gamma = trials[d][1]
    regime = np.searchsorted(gamma, lags[:, d - 1], side="right")

    to_units = np.eye(p + 1)
    to_units[0] = sd, *[-mean] * p
    coefs, covs, sigma2, residuals = [], [], [], np.empty(len(rows))
    for j in range(k):
        own = rows[regime == j]
        ols = least_squares(own[:, :-1], own[:, -1], f"The lags in regime {j + 1}")
        if ols.sse < 1e-20 * len(own):
            raise ValueError(f"Regime {j + 1} fits x exactly, so there is no noise to model.")
        coefs.append(to_units @ ols.coef + mean * np.eye(p + 1)[0])
        covs.append(to_units @ ols.cov @ to_units.T)
        sigma2.append(sd**2 * ols.sse / len(own))
        residuals[regime == j] = sd * ols.residuals
    c, phi = [b[0] for b in coefs], [b[1:].tolist() for b in coefs]
    model = SETAR(intercept=c, ar=phi, sigma2=sigma2, thresholds=gamma, delay=d)
    doubt_fit(model, values)
    if not given and np.bincount(regime).min() == least:
        warn(
            "A threshold lies at the edge of the range searched, which is common when the data "
            "have fewer regimes. Compare with a simpler model, or lower trim."
        )

    terms = ["intercept", *(f"ar{i + 1}" for i in range(p))]
    names = [f"{term}[{j + 1}]" for j in range(k) for term in terms]
    params = dict(zip(names, np.concatenate(coefs), strict=True))
    params |= {f"sigma2[{j + 1}]": s for j, s in enumerate(sigma2)}
    params |= {f"threshold{j + 1}": g for j, g in enumerate(gamma)} | {"delay": d}
    return fitted(
        f"SETAR({p}) with {k} regimes, by conditional least squares",
        model,
        series,
        params,
        block_diag(*covs),
        loglik=model.loglik(values[r - model._memory :]),
        nparams=k * (p + 2) + (0 if given else k - 1) + (len(delays) > 1),
        residuals=residuals,
        arma_terms=p,
    )


def _search(
    rows: Array, switch: Array, k: int, least: int, given: Sequence[float] | None
) -> tuple[float, Sequence[float]]:
    """The least sum of squares when ``switch`` chooses the regime, and its thresholds."""
    order = np.argsort(switch, kind="stable")
    switch, M = switch[order], running_products(rows[order])
    if given:
        fixed = [0, *np.searchsorted(switch, given).tolist(), len(rows)]
        return total_sse(M, fixed) if np.diff(fixed).min() >= least else math.inf, given
    apart = np.diff(switch) > 4 * np.spacing(np.abs(switch[1:]))  # equal values share a regime
    ends = best_cuts(M, 1 + np.flatnonzero(apart), k, least)
    if ends is None:
        return math.inf, []
    return total_sse(M, ends), [(switch[i - 1] + switch[i]) / 2 for i in ends[1:-1]]


def _as_delays(delay: int | Sequence[int] | None, p: int) -> list[int]:
    if delay is None:
        return list(range(1, max(p, 1) + 1))
    options = delay if isinstance(delay, list | tuple | range | np.ndarray) else [delay]
    delays = sorted({as_count(d, "delay", 1, 10_000) for d in options})
    if not delays:
        raise ValueError("delay must be a whole number, or a list of one or more.")
    return delays
