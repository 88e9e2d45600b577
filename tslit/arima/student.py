"""The conditional likelihood with Student t noise."""

from __future__ import annotations

import numpy as np

from tslit.arima.likelihood import Likelihood
from tslit.arima.newton import Peak
from tslit.core.checks import Array
from tslit.core.estimate import covariance
from tslit.core.notices import warn
from tslit.core.optimise import maximise
from tslit.probability.student import unit_t_logpdf

FEWEST, MOST = 2.05, 500.0  # the degrees of freedom that the search allows


def student_loglik(z: Array, sigma2: float, nu: float) -> float:
    r"""The log-likelihood of conditional residuals ``z`` that follow a scaled t law.

    With :math:`f_\nu` the t density of variance one,

    .. math:: \ell = \sum_t \log f_\nu(z_t / \sigma) - n \log \sigma .
    """
    sigma = np.sqrt(sigma2)
    return float(unit_t_logpdf(z / sigma, nu).sum() - len(z) * np.log(sigma))


def fit_student(
    likelihood: Likelihood, normal: Array, nu: float | None
) -> tuple[Peak, Array, Array]:
    """Search on from the peak ``normal`` of the Gaussian likelihood; ``nu`` may be fixed.

    Returns the peak, whose point lists the free coefficients, ``beta``, ``sigma2`` and a free
    ``nu``; their covariance matrix; and the residuals.
    """
    coordinates, k, top = likelihood.coordinates, len(normal), likelihood(normal[None])
    end, sigma = k + top.beta.size, np.sqrt(top.sigma2[0])
    root = sigma * np.linalg.inv(np.linalg.cholesky(top.gram[0] / likelihood.n)).T

    # The search is over the log of the t law's own scale, and 1 / nu: these are nearly unrelated.
    def unpack(point: Array) -> tuple[Array, Array, float, float]:
        df = nu or 1 / point[-1]
        sigma2 = (sigma * np.exp(point[end])) ** 2 * df / (df - 2)
        beta = top.beta[0] + root @ point[k:end]
        return coordinates.coefficients(point[None, :k]), beta, sigma2, df

    def residuals(coefficients: Array, beta: Array) -> Array:
        return np.r_[1, -beta] @ likelihood.innovations(coefficients)[0][:, 0]

    def loglik(point: Array) -> float:
        coefficients, beta, sigma2, df = unpack(point)
        if not coordinates.allowed(coefficients)[0]:
            return -np.inf
        return student_loglik(residuals(coefficients, beta), sigma2, df)

    def estimates(point: Array) -> Array:
        coefficients, beta, sigma2, df = unpack(point)
        return np.r_[coefficients[0, coordinates.free], beta, sigma2, df][: len(point)]

    size = end + (1 if nu else 2)
    tails = [(-0.05, 0.05), (-0.3, 0.2), (-1.0, 0.4)]
    starts = [np.r_[normal, np.zeros(end - k), tail][:size] for tail in tails]
    bounds = [*[(None, None)] * end, (-20, 5), (1 / MOST, 1 / FEWEST)][:size]
    peak = maximise(loglik, starts, bounds)

    point, inner = peak.point, size
    if point[end] < -16:
        raise ValueError(
            "The t likelihood has no maximum, because the model can fit most of x exactly and "
            "treat the rest as outliers. Use dist='normal'."
        )
    if not nu and not 1.001 * FEWEST < 1 / point[-1] < 0.999 * MOST:
        inner -= 1  # at a bound nu has no standard error, and the others are given its value
        light = "no heavier than normal; use dist='normal'"
        reason = light if point[-1] < 0.1 else "too heavy for a finite variance"
        warn(f"nu stopped at its limit of {1 / point[-1]:.3g}: the tails are {reason}.")
    cov = covariance(loglik, point, estimates, range(inner), step=1e-3)[:inner, :inner]
    return Peak(estimates(point), peak.value, peak.converged), cov, residuals(*unpack(point)[:2])
