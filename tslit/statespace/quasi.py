"""Stochastic volatility by quasi-likelihood: the Gaussian likelihood of the log squares."""

from __future__ import annotations

import math

import numpy as np
from scipy.linalg import block_diag

from tslit.core.checks import Array
from tslit.core.estimate import covariance_near, fitted
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.optimise import maximise
from tslit.core.series import SeriesLike, as_series
from tslit.linear.banded import Indices
from tslit.statespace.kalman import log_densities, scalar_innovations
from tslit.statespace.volatility import (
    LOG_SQUARE_MEAN,
    LOG_SQUARE_VARIANCE,
    MAX_PHI,
    MAX_SPREAD,
    StochasticVolatility,
)


def quasi_terms(y: Array, span: Indices, phi: float, Q: float, m: float) -> Array:
    """The terms of the quasi-log-likelihood of the log squares ``y``, ``span`` steps apart."""
    y, R, P = y - m - LOG_SQUARE_MEAN, LOG_SQUARE_VARIANCE, Q / (1 - phi**2)
    G = np.r_[0.0, (phi ** np.arange(span.max() + 1))[span]]
    w = y - G * np.roll(y, 1)
    return log_densities(*scalar_innovations(w, P * (1 - G * G) + R * (1 + G * G), -R * G[1:]))


def fit_stochastic_volatility(x: SeriesLike) -> Fit[StochasticVolatility]:
    r"""Estimate a stochastic volatility model by quasi-likelihood.

    The mean is the sample mean. The other estimates maximise the likelihood that the Kalman
    filter gives to :math:`\log (x_t - \bar x)^2`. A return that equals the mean, up to a hundred
    thousandth of a standard deviation, counts as missing there.

    Parameters
    ----------
    x : array_like or Series
        The returns, which may have gaps. Good estimates take a thousand or more.

    Returns
    -------
    Fit
        With parameters ``mean``, ``log_variance``, ``phi`` and ``shock_variance``, and sandwich
        standard errors. ``loglik`` is the true log-likelihood of the returns at these estimates,
        and so falls short of its maximum.

    Examples
    --------
    >>> x = StochasticVolatility(0.95, 0.1).simulate(5000, rng=1)
    >>> bool(abs(fit_stochastic_volatility(x).params["phi"] - 0.95) < 0.03)
    True
    """
    purpose = "a stochastic volatility fit"
    x = as_series(x, missing=True, min_length=20, purpose=purpose, varying=True)
    values = x.values[~np.isnan(x.values)]
    n, mean, sd = len(values), values.mean(), values.std()
    times = np.flatnonzero(np.abs(x.values - mean) > 1e-5 * sd)
    if len(times) < 20:
        raise ValueError(f"x needs at least 20 values that differ from their mean, for {purpose}.")
    y, span = np.log(((x.values[times] - mean) / sd) ** 2), np.diff(times)
    if (ties := np.unique(values, return_counts=True)[1].max()) > 0.05 * n + 1:
        warn(
            f"{ties} of the {n} returns are equal, as when a price is stale or coarsely rounded. "
            "Their log squares can mislead the fit; consider marking them as missing."
        )

    def unpack(u: Array) -> tuple[float, float, float]:  # to φ, Q and m
        return math.tanh(u[0]), (u[1] / math.cosh(u[0])) ** 2, u[2]

    centre, edge = y.mean() - LOG_SQUARE_MEAN, math.atanh(MAX_PHI) - 1e-9
    starts = [(a, spread, centre) for a in (0.5, 1.5, 2.3, 3.0) for spread in (0.4, 1.0)]
    bounds = [(-edge, edge), (0.0, MAX_SPREAD / 2), (None, None)]
    top = maximise(lambda u: quasi_terms(y, span, *unpack(u)).sum(), starts, bounds, runs=2)
    phi, Q, m = unpack(top.point)
    if quasi_terms(y, span, 0.0, 0.0, centre).sum() > top.value - 1e-5:
        phi, Q, m = 0.0, 0.0, centre
        warn("shock_variance is estimated as zero: the volatility looks constant.")
    if stuck := abs(phi) > MAX_PHI - 1e-9:
        warn(f"phi is at its limit of {MAX_PHI}: the volatility may not be stationary.")

    # The noise is not normal, so the curvature alone would misstate the errors.
    point, unit = np.array([m, phi, Q]), np.array([1.0, (1 - abs(phi)) * (Q > 0 and not stuck), Q])

    def terms(v: Array) -> Array:
        return quasi_terms(y, span, v[1], v[2], v[0])

    sandwich = covariance_near(lambda v: terms(v).sum(), point, unit, terms)
    cov = block_diag(sd**2 / n, sandwich)
    cov[1:, 0] = cov[0, 1:] = 0 * sandwich.diagonal()  # NaN where there is no standard error

    model = StochasticVolatility(phi, Q, m + 2 * math.log(sd), mean)
    names = ["mean", "log_variance", "phi", "shock_variance"]
    loglik, variances, _ = model._filter(x.values)
    if loglik < -n / 2 * math.log(2 * math.pi * math.e * sd**2) - 10:
        warn(
            "The estimates fit the returns worse than a constant variance does. Look for "
            "outliers, whose size the log squares hide."
        )
    return fitted(
        "Stochastic volatility by quasi-likelihood",
        model,
        x,
        {name: getattr(model, name) for name in names},
        cov,
        converged=top.converged,
        advice="A longer series may help.",
        maximised=False,
        loglik=loglik,
        residuals=(x.values - mean) / np.sqrt(variances),
    )
