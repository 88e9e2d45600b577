r"""Maximise a Gaussian likelihood by damped Newton steps, from several starts at once.

Up to a constant, the profile log-likelihood is :math:`-\frac{n}{2} \log \|r\|^2`, where :math:`r`
is the vector of residuals times the :math:`2n`-th root of the determinant. First derivatives of
:math:`r` therefore give most of the Hessian (Gauss-Newton), and a secant correction supplies the
rest from the changes in the gradient. All iterates step together, so a step is one call to LAPACK.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tslit.arima.likelihood import Likelihood
from tslit.core.checks import Array

STEP = 1e-7  # of the finite differences
NEAR = 1.0  # a predicted gain at which the curvature is about that of the maximum


class Peak(NamedTuple):
    """Where a search ended."""

    point: Array
    value: float
    converged: bool
    curvature: float = 0.0  # the least eigenvalue there of minus the Hessian


class Derivatives(NamedTuple):
    """The log-likelihood to second order at each of several points."""

    value: Array
    gradient: Array
    information: Array  # the Gauss-Newton part of minus the Hessian


@cache
def offsets(k: int) -> Array:
    """No move, and then a forward difference in each of ``k`` coordinates."""
    return STEP * np.eye(k + 1, k, -1)


def derivatives(likelihood: Likelihood, u: Array) -> Derivatives:
    """The derivatives at each row of ``u``, from the residuals there and close by."""
    (count, k), n = u.shape, likelihood.n
    if count > 1 and count * (k + 1) * likelihood.terms > 2_000_000:  # to bound the memory
        alone = [derivatives(likelihood, point[None]) for point in u]
        return Derivatives(*map(np.concatenate, zip(*alone, strict=True)))
    profile = likelihood((u[:, None] + offsets(k)).reshape(-1, k))
    loglik = profile.loglik.reshape(count, k + 1)
    size = np.exp((loglik[:, :1] - loglik) / n) / np.sqrt(profile.sigma2.reshape(count, k + 1))
    r = profile.residuals.reshape(count, k + 1, -1)
    r *= size[..., None]  # now |r|² = n at the points themselves
    dr = r[:, 1:] - r[:, :1]
    value, gradient, information = loglik[:, 0], np.vecdot(dr, r[:, :1]) / -STEP, dr @ dr.mT
    if not np.isfinite(loglik.sum()):
        lost = ~np.isfinite(loglik.sum(axis=1))
        value[lost], gradient[lost], information[lost] = -np.inf, 0, 0
    return Derivatives(value, gradient, information / STEP**2)


def maximise_from(
    likelihood: Likelihood,
    starts: Array,
    tolerance: float,
    steps: int = 200,
    hessian: Array | None = None,
    flat: float = 0.0,
) -> Peak:
    """The highest point of ``likelihood`` that is reached from the rows of ``starts``."""
    f = partial(derivatives, likelihood)
    return damped_newton(f, likelihood.n, starts, tolerance, steps, hessian, flat)[0]


@np.errstate(all="ignore")
def damped_newton(
    f: Callable[[Array], Derivatives],
    n: int,
    starts: Array,
    tolerance: float,
    steps: int,
    hessian: Array | None = None,
    flat: float = 0.0,
    slack: float = 0.0,
) -> tuple[Peak, Array]:
    """The highest point reached by damped Newton steps, and the point where each iterate stopped.

    The highest iterate stops when its predicted gain is less than ``tolerance``. Another is dropped
    once it is too low to come within ``slack`` of that one, or is converging to the same maximum
    as a higher one, and then it has no stopping point. Starts that are already close to their
    maxima can bring the ``hessian`` there, and their steps are then hardly damped. The search is
    abandoned if, close to the maximum, the curvature in some direction is below ``flat``.
    """
    u, ends = starts.copy(), []
    value, gradient, information = f(u)
    if hessian is None:
        correction, damping, early = np.zeros_like(information), np.full(len(u), 0.02 * n), 8
    else:
        correction, damping, early = -hessian - information, np.full(len(u), 0.01), 0
    best = Peak(u[0], -np.inf, False)

    for step in range(steps):
        # Along the eigenvectors of the Hessian, each coordinate is a problem of its own.
        curvature, axes = np.linalg.eigh(information + correction)
        curvature, slope = np.abs(curvature), np.vecdot(axes.mT, gradient[:, None])
        newton = slope / (curvature + 1e-9)
        gain = np.vecdot(slope, newton) / 2
        converged = (gain < tolerance) | (damping > 1e9 * n)
        if value[i := value.argmax()] >= best.value:
            best = Peak(u[i].copy(), float(value[i]), bool(converged[i]), curvature[i].min())
        margin = slack + 2 * max(early - step, 0)  # early predictions are unreliable
        kept = value + 3 * gain >= best.value - margin
        if len(u) > 1:
            kept &= ~is_duplicate(u + np.vecdot(axes, newton[:, None]), value, curvature, axes)
        active = kept & ~converged & ((gain > 1e-3) | (value >= best.value))
        if step == steps - 1 or not active.any() or (best.curvature < flat and gain[i] < NEAR):
            ends.append(u[kept])
            break
        if not active.all():
            ends.append(u[kept & ~active])
            state = u, value, gradient, information, correction, damping, curvature, axes, slope
            u, value, gradient, information, correction, damping, curvature, axes, slope = (
                array[active] for array in state
            )

        along = slope / (curvature + damping[:, None])
        along /= np.sqrt(np.maximum(np.vecdot(along, along), 1))[:, None]
        move = np.vecdot(axes, along[:, None])
        new = f(moved := u + move)
        ratio = (new.value - value) / np.vecdot(along, slope - curvature * along / 2)
        damping *= np.where(ratio > 0.6, 0.2, np.where(ratio > 0.2, 1, 4))
        mean = (information + new.information) / 2
        updated = secant_update(correction, mean, move, gradient - new.gradient)

        if not (accepted := ratio > 0).all():
            rejected, least = ~accepted, np.vecdot(along, slope) / np.vecdot(along, along)
            np.maximum(damping, least, out=damping, where=rejected)
            old = u, correction, value, gradient, information
            for after, before in zip((moved, updated, *new), old, strict=True):
                after[rejected] = before[rejected]
        u, correction, (value, gradient, information) = moved, updated, new
    return best, np.concatenate(ends)


def is_duplicate(target: Array, value: Array, curvature: Array, axes: Array) -> NDArray[np.bool_]:
    """Which iterates aim within a fraction of a standard error of a higher one's ``target``."""
    apart = np.vecdot(np.square((target - target[:, None]) @ axes), curvature[:, None])
    return np.logical_or.reduce((apart < 0.5) & (value[:, None] > value))


def secant_update(A: Array, G: Array, s: Array, y: Array) -> Array:
    """The least change to the symmetric ``A`` after which ``(G + A) s = y``."""
    miss = y - np.vecdot(G + A, s[:, None])
    v = np.where(np.vecdot(y, s)[:, None] > 0, y, s)
    v = v / np.vecdot(v, s)[:, None]
    half = (miss - np.vecdot(miss, s)[:, None] * v / 2)[:, :, None] * v[:, None]
    return A + half + half.mT
