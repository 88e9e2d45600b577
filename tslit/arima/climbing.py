r"""Climb a Gaussian likelihood from several starts at once.

Up to a constant, the profile log-likelihood is :math:`-\frac{n}{2} \log \|r\|^2`, where :math:`r`
is the vector of residuals times the :math:`2n`-th root of the determinant. First derivatives of
:math:`r` therefore give most of the curvature (Gauss-Newton), and the rest is learnt from how the
gradient changes along the way. All climbers step together, so a step is one call to LAPACK.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tslit.arima.likelihood import Likelihood
from tslit.core.checks import Array

STEP = 1e-7  # of the finite differences


class Peak(NamedTuple):
    """Where a climb ended."""

    point: Array
    value: float
    converged: bool
    bend: float = 0.0  # the curvature there in the flattest direction


class Terrain(NamedTuple):
    """The log-likelihood around each of several points."""

    height: Array
    slope: Array
    curvature: Array  # the Gauss-Newton part of minus the second derivative


def survey(likelihood: Likelihood, u: Array) -> Terrain:
    """Height, slope and curvature at each row of ``u``, from the residuals there and close by."""
    (count, k), n = u.shape, likelihood.n
    if count > 1 and count * (k + 1) * likelihood.terms > 2_000_000:  # to bound the memory
        alone = [survey(likelihood, point[None]) for point in u]
        return Terrain(*map(np.concatenate, zip(*alone, strict=True)))
    nearby = u[:, None] + STEP * np.eye(k + 1, k, -1)
    profile = likelihood(nearby.reshape(-1, k))
    loglik = profile.loglik.reshape(count, k + 1)
    size = np.exp((loglik[:, :1] - loglik) / n) / np.sqrt(profile.sigma2.reshape(count, k + 1))
    r = profile.residuals.reshape(count, k + 1, -1)
    r *= size[..., None]  # now |r|² = n at the points themselves
    J = (r[:, 1:] - r[:, :1]) / STEP
    slope, curvature = -np.vecdot(J, r[:, :1]), J @ J.mT
    height = loglik[:, 0]
    if (lost := ~np.isfinite(loglik.sum(axis=1))).any():
        height[lost], slope[lost], curvature[lost] = -np.inf, 0, 0
    return Terrain(height, slope, curvature)


def climb(
    likelihood: Likelihood,
    starts: Array,
    tolerance: float,
    steps: int = 200,
    known: Array | None = None,
) -> Peak:
    """The highest point of ``likelihood`` that is reached from the rows of ``starts``."""
    return ascend(partial(survey, likelihood), likelihood.n, starts, tolerance, steps, known)[0]


@np.errstate(all="ignore")
def ascend(
    terrain: Callable[[Array], Terrain],
    n: int,
    starts: Array,
    tolerance: float,
    steps: int,
    known: Array | None = None,
    slack: float = 0.0,
) -> tuple[Peak, Array]:
    """The highest point reached by damped Newton steps, and the point where each climber stopped.

    The leader stops when it expects to gain less than ``tolerance``. The others give up once they
    are too far behind to come within ``slack`` of it, or are only following a higher climber, and
    then they have no stopping point. Starts that are already close to their peaks can bring the
    ``known`` curvature there, and then step with less caution.
    """
    u, ends = starts.copy(), []
    height, slope, curvature = terrain(u)
    if known is None:
        learnt, damping, early = np.zeros_like(curvature), np.full(len(u), 0.02 * n), 8
    else:
        learnt, damping, early = known - curvature, np.full(len(u), 0.01), 0
    best = Peak(u[0], -np.inf, False)

    for step in range(steps):
        bend, axes = np.linalg.eigh(curvature + learnt)  # each axis is a problem of its own
        bend, pull = np.abs(bend), np.vecdot(axes.mT, slope[:, None])
        hope = np.vecdot(pull, pull / (bend + 1e-9)) / 2  # the gain of a full Newton step
        arrived = (hope < tolerance) | (damping > 1e9 * n)
        if height[top := height.argmax()] >= best.value:
            best = Peak(u[top].copy(), float(height[top]), bool(arrived[top]), bend[top].min())
        doubt = 2 * max(early - step, 0)  # early hopes are unreliable
        racing = height + 3 * hope + doubt + slack >= best.value
        if len(u) > 1:
            goal = u + np.vecdot(axes, (pull / (bend + 1e-9))[:, None])
            racing &= ~is_following(goal, height, bend, axes)
        going = racing & ~arrived & ((hope > 1e-3) | (height >= best.value))
        ends.append(u[racing & (~going | (step == steps - 1))])
        if not going.any():
            break
        if not going.all():
            state = u, height, slope, curvature, learnt, damping, bend, axes, pull
            u, height, slope, curvature, learnt, damping, bend, axes, pull = (
                array[going] for array in state
            )

        along = pull / (bend + damping[:, None])
        along /= np.maximum(np.linalg.norm(along, axis=1, keepdims=True), 1)
        move = np.vecdot(axes, along[:, None])
        new = terrain(u + move)
        ratio = (new.height - height) / np.vecdot(along, pull - bend * along / 2)
        up = ratio > 0
        damping *= np.where(ratio > 0.6, 0.2, np.where(ratio > 0.2, 1, 4))
        damping[~up] = np.maximum(damping, np.vecdot(along, pull) / np.vecdot(along, along))[~up]

        mean = (curvature + new.curvature) / 2
        learnt[up] = secant_update(learnt, mean, move, slope - new.slope)[up]
        u[up] += move[up]
        height[up], slope[up], curvature[up] = new.height[up], new.slope[up], new.curvature[up]
    return best, np.vstack(ends)


def is_following(goal: Array, height: Array, bend: Array, axes: Array) -> NDArray[np.bool_]:
    """Which climbers aim within a fraction of a standard error of a higher one's ``goal``."""
    apart = np.vecdot(np.square((goal - goal[:, None]) @ axes), bend[:, None])
    return np.logical_or.reduce((apart < 0.5) & (height[:, None] > height))


def secant_update(A: Array, G: Array, s: Array, y: Array) -> Array:
    """The least change to the symmetric ``A`` after which ``(G + A) s = y``."""
    miss = y - np.vecdot(G + A, s[:, None])
    v = np.where(np.vecdot(y, s)[:, None] > 0, y, s)
    v = v / np.vecdot(v, s)[:, None]
    half = (miss - np.vecdot(miss, s)[:, None] * v / 2)[:, :, None] * v[:, None]
    return A + half + half.mT
