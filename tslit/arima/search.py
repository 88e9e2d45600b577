"""Find the highest of the likelihood's peaks, and measure how sharp it is."""

from __future__ import annotations

import numpy as np

from tslit.arima.likelihood import Likelihood
from tslit.arima.newton import Peak, damped_newton, maximise_from
from tslit.arima.starts import choose_starts, preliminary
from tslit.arima.whittle import Whittle
from tslit.core.checks import Array
from tslit.core.estimate import from_information
from tslit.stationary.autocovariance import lagged_products

SHARP = 64  # a curvature at which no standard error exceeds 1/8
FLAT = 8  # a curvature below which a peak is never trusted to be the only one
LEAD = 8.0  # in log-likelihood: more than a nearly cancelling pair of factors is likely to gain
LONG = 1000  # the least length at which peaks are sought on Whittle's approximation
SLACK = 2.0  # the error in log-likelihood that is allowed for in that approximation


def highest_peak(likelihood: Likelihood, starts: Array | None = None) -> Peak:
    """Maximise from ``starts``; by default from a preliminary estimate, and if in doubt from more.

    Rival peaks arise where the model is too small for the data, and must choose which of their
    features to describe. Then the residuals are not white. They also arise where it is too large,
    so that a pair of factors nearly cancels. Then the peak is flat, and models with such a pair
    fit almost as well. A first peak that shows neither sign is accepted.
    """
    coordinates = likelihood.coordinates
    if coordinates.size == 0:
        return Peak(np.empty(0), float(likelihood.values(np.empty((1, 0)))[0]), True)
    if starts is not None:
        return finish(likelihood, maximise_from(likelihood, starts, 1e-7, steps=40))

    guess = coordinates.locate(preliminary(likelihood)[None])
    if is_long_and_plain(likelihood) and (peak := whittle_search(likelihood, guess)):
        return finish(likelihood, peak)
    first = maximise_from(likelihood, guess, 1e-7, steps=14, flat=FLAT)
    adequate = first.converged and first.curvature >= FLAT and is_white(likelihood, first)
    if not (adequate and first.curvature >= SHARP):
        others = choose_starts(likelihood)
        if not (adequate and first.value >= others.cancelling + LEAD):
            return highest_peak(likelihood, np.vstack([first.point, others.points]))
    return first._replace(point=coordinates.invertible(first.point))


def finish(likelihood: Likelihood, peak: Peak) -> Peak:
    """Resume a search that ran out of steps or stalled, and make its model invertible."""
    coordinates = likelihood.coordinates

    def resumed(end: Peak) -> Peak:
        if end.converged:
            return end
        return maximise_from(likelihood, coordinates.invertible(end.point)[None], 1e-7)

    # At the edge of the causal region the derivative of tanh vanishes, and a search can stall.
    # A second one from further in either soon does better, or is on its slow way back to the edge.
    peak = resumed(peak)
    inside = coordinates.locate(coordinates.coefficients(peak.point[None]), 0.999)
    if np.abs(inside - peak.point).max() > 2:
        second = maximise_from(likelihood, inside, 1e-7, steps=20)
        if second.value > peak.value:
            peak = resumed(second)
    return peak._replace(point=coordinates.invertible(peak.point))


def is_long_and_plain(likelihood: Likelihood) -> bool:
    """Whether this is the exact likelihood of a long, complete series under a small ARMA model."""
    orders, coordinates = likelihood.orders, likelihood.coordinates
    special = likelihood.gaps or orders.P or orders.Q or not coordinates.free.all()
    return likelihood.exact and not special and coordinates.size <= 10 and likelihood.n >= LONG


@np.errstate(all="ignore")
def whittle_search(likelihood: Likelihood, guess: Array) -> Peak | None:
    """Find the peaks of Whittle's approximation, and refine exactly only those that could win.

    The answer is None if the approximation proves poor, as it does when the series has a root
    close to the unit circle.
    """
    n, whittle = likelihood.n, Whittle(likelihood, guess)
    if not np.isfinite(whittle.constant):
        return None
    first, _ = damped_newton(whittle.derivatives, n, guess, 1e-3, steps=8)
    u = likelihood.coordinates.invertible(first.point)[None]
    if whittle.coarseness(u)[0] > 1 / 3:
        return None
    if first.converged and first.curvature >= SHARP:
        peak = maximise_from(likelihood, u, 1e-7, steps=8, hessian=whittle.hessian(u))
        if peak.converged and peak.curvature >= SHARP and is_white(likelihood, peak):
            return peak

    starts = np.vstack([u, choose_starts(likelihood, whittle.values).points])
    _, ends = damped_newton(whittle.derivatives, n, starts, 1e-3, steps=25, slack=SLACK)
    u = np.array([likelihood.coordinates.invertible(point) for point in ends])
    value = likelihood.values(u)
    if not np.abs(value - whittle.values(u)).max() < SLACK:
        return None
    gain = np.clip(2 * whittle.coarseness(u) ** 2, 0.05, SLACK)  # what exact steps might add
    u = u[value + gain >= value.max()]
    return maximise_from(likelihood, u, 1e-7, steps=40, hessian=whittle.hessian(u))


def is_white(likelihood: Likelihood, peak: Peak) -> bool:
    """Whether the residuals' Box-Pierce statistic is within two standard deviations of its mean."""
    e = likelihood(peak.point[None]).residuals[0]
    lags = min(max(20, 2 * likelihood.orders.s), len(e) // 4)
    products = lagged_products(e, lags)
    return len(e) * np.sum((products[1:] / products[0]) ** 2) < lags + 2 * np.sqrt(2 * lags)


def covariance(likelihood: Likelihood, peak: Array, h: float = 1e-4) -> Array:
    r"""The inverse observed information of the free coefficients, ``beta`` and ``sigma2``.

    The second derivatives of the profile likelihood give the covariance matrix :math:`V` of the
    search coordinates. Every estimate is a function of those, with derivative :math:`G`, which
    passes on :math:`G V G^\top`. To this ``beta`` and ``sigma2`` add the variances that they
    would have if the ARMA coefficients were known.
    """
    k, coordinates = len(peak), likelihood.coordinates
    e, (i, j) = h * np.eye(k), np.nonzero(np.tri(k, k, -1))
    moves = np.concatenate([e, e[i] + e[j]])
    points = peak + np.concatenate([np.zeros((1, k)), moves, -moves])
    loglik, beta, sigma2, gram = likelihood.without_residuals(points)

    known = np.zeros((k + beta.shape[1] + 1,) * 2)
    known[k:-1, k:-1] = sigma2[0] * np.linalg.inv(gram[0])
    known[-1, -1] = 2 * sigma2[0] ** 2 / likelihood.n
    if k == 0:
        return known

    free = coordinates.coefficients(points)[:, coordinates.free]
    values = np.column_stack([loglik, free, beta, sigma2])
    if not np.isfinite(values).all():  # the peak is on a bound
        return np.full_like(known, from_information(np.zeros((1, 1))).item())
    ahead, behind = values[1:].reshape(2, len(moves), -1)
    curvature = (2 * loglik[0] - ahead[:, 0] - behind[:, 0]) / h**2  # along each move
    information = np.diag(curvature[:k])
    information[i, j] = information[j, i] = (curvature[k:] - curvature[i] - curvature[j]) / 2
    G = (ahead - behind)[:k, 1:].T / (2 * h)
    return known + G @ from_information(information) @ G.T
