"""Maximum likelihood for Markov switching models."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.special import expit, logit

from tslit.core.checks import Array
from tslit.core.estimate import covariance
from tslit.core.fit import Fit, require_parameters
from tslit.core.notices import warn
from tslit.core.optimise import Maximum, maximise
from tslit.core.regression import normal_loglik
from tslit.core.series import SeriesLike
from tslit.nonlinear.hamilton import filter_errors, looking_back, smooth
from tslit.nonlinear.markov import MarkovSwitching
from tslit.nonlinear.markov_design import PARTS, Design, Parameters

FLOOR = 1e-4  # the least variance of a state, as a share of that of the linear fit
EDGE = 12.0  # the largest log-odds of leaving a state


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MarkovFit(Fit[MarkovSwitching]):
    """A fit in which a parameter that the states share is a special case of one that switches."""

    def _require_within(self, larger: Fit[Any]) -> None:
        names = list(larger.params.index)
        shared = [name.removesuffix("[1]") for name in names if name.endswith("[1]")]
        require_parameters(list(self.params.index), names + shared)


def fit_markov_switching(
    x: SeriesLike, p: int = 0, *, switching: str | Sequence[str] = PARTS
) -> Fit[MarkovSwitching]:
    r"""Fit a two-state switching autoregression by maximising the likelihood from the filter.

    .. math:: \ell = \sum_t \log \sum_{j=1}^2 P(S_t = j \mid \mathcal{F}_{t-1}) \, f_j(x_t)

    The likelihood has several peaks, so the search starts from several guesses at the states.
    A fit whose states together explode draws a warning.

    Parameters
    ----------
    x : array or Series
        The series.
    p : int
        The autoregressive order.
    switching : str or list of str
        Which of "intercept", "ar" and "sigma2" differ between the states. State 1 is the one
        that is lower in the first of those named. Intercepts are compared with the series
        measured from its mean, and AR coefficients by their sum.

    Returns
    -------
    Fit
        Its ``params`` are ``intercept``, ``ar1``, ..., ``sigma2`` and ``leave``, each followed by
        ``[1]`` and ``[2]`` if it switches. The residuals are the one-step errors.

    Examples
    --------
    >>> x = MarkovSwitching(leave=[0.1, 0.2], intercept=[-2, 2]).simulate(1000, rng=0)
    >>> np.round(fit_markov_switching(x, switching="intercept").model.leave, 1)
    array([0.1, 0.2])
    """
    design = Design(x, p, switching)
    best = search(design)
    theta = design.ordered(unpack(design, best.point))
    point = pack(theta)
    if _collapsed(design, point):
        warn(
            "The variance of a state has shrunk to its floor: the state fits a few values "
            'exactly. Leave "sigma2" out of switching, or use sample_markov_switching.'
        )
    elif np.abs(point[-2:]).max() > EDGE - 4:
        warn("A chance of leaving is all but 0 or 1; the data may not have two lasting states.")
    cov = covariance(
        partial(loglik_and_score, design),
        point,
        lambda at: design.in_units(unpack(design, at)),
        gradient=True,
    )
    return design.report(
        design.in_units(theta),
        cov,
        "maximum likelihood",
        MarkovFit,
        converged=best.converged,
        advice="Try a lower order, or let fewer things switch.",
    )


def search(design: Design, nested: bool = True) -> Maximum:
    """The highest peak found. One with a collapsed variance must win by a wide margin.

    Where the states are unclear, the guesses often miss it. The search then starts from the fits
    of the ``nested`` models too, so that it does not end below them.
    """
    nb, nv = design.sizes
    limits = np.log(design.variance * np.array([FLOOR, 1 / FLOOR]))
    bounds = [(None, None)] * nb + [tuple(limits)] * nv + [(-EDGE, EDGE)] * 2

    def peak_from(start: Parameters) -> Maximum:
        return maximise(partial(loglik_and_score, design), [pack(start)], bounds, gradient=True)

    def merit(peak: Maximum) -> float:
        return peak.value - 20 * _collapsed(design, peak.point)

    peaks = [peak_from(start) for start in guesses(design)]
    best, linear = max(peaks, key=merit), normal_loglik(design.linear.residuals, design.variance)
    agreed = np.mean([merit(peak) > merit(best) - 1e-3 for peak in peaks])
    if nested and (merit(best) < linear + 10 or agreed < 0.5):
        for smaller in design.nested():
            theta = unpack(smaller, search(smaller, nested=False).point)
            peak = peak_from(em_step(design, smaller, theta))
            best = peak if merit(peak) > merit(best) + 1e-6 else best
    return best


def em_step(design: Design, smaller: Design, theta: Parameters) -> Parameters:
    """Parameters of ``design`` that fit no worse than ``theta`` does in the ``smaller`` model."""
    v, w = theta.v[smaller.v_at], theta.w.tolist()
    s = smooth(filter_errors(smaller.errors(theta.b), v, *w)[2], *w)
    weights = np.column_stack([1 - s, s]) + 1e-12
    return Parameters(*design.regress(weights, v), theta.w)


def loglik_and_score(design: Design, point: Array) -> tuple[float, Array]:
    """The log-likelihood, and its gradient: the mean, given the data, of that with known states."""
    b, v, w = unpack(design, point)
    e, sigma2 = design.errors(b), v[design.v_at]
    loglik, _, filtered = filter_errors(e, sigma2, *w.tolist())
    s = smooth(filtered, *w.tolist())
    weights = np.column_stack([1 - s, s])
    d_b = np.bincount(design.at.ravel(), ((weights * e / sigma2).T @ design.X).ravel())
    d_v = design.pooled(np.sum(weights * (e**2 / sigma2 - 1), axis=0) / 2)
    if_1, if_2 = looking_back(filtered, *w)
    moves = np.array([(1 - if_2) @ s[1:], if_1 @ (1 - s[1:])])
    d_w = moves - w * weights[:-1].sum(axis=0) + (1 - w) * (weights[0, ::-1] - w / w.sum())
    return loglik, np.concatenate([d_b, d_v, d_w])


def guesses(design: Design) -> Iterator[Parameters]:
    """Weighted regressions, each on a rough classification of the times into two states."""
    e, y = design.linear.residuals, design.y
    signs = {"intercept": [(y, 3, 0.2), (y, 3, 0.8), (y, 15, 0.5), (e, 1, 0.5)]}
    signs["ar"] = [(e * (design.X[:, -design.p] - y.mean()), width, 0.5) for width in (3, 15)]
    signs["sigma2"] = [(np.abs(e), 5, 0.8), (np.abs(e), 21, 0.5)]
    for sign, width, share in chain(*(signs[part] for part in PARTS if part in design.switching)):
        local = uniform_filter1d(sign, width)
        high = local > np.quantile(local, share)
        weights = 0.02 + 0.96 * np.column_stack([~high, high])
        w = (1 + np.count_nonzero(np.diff(high)) / 2) / (2 + weights.sum(axis=0))
        yield Parameters(*design.regress(weights), np.clip(w, 0.02, 0.8))


def pack(theta: Parameters) -> Array:
    """The parameters as one unconstrained vector."""
    return np.concatenate([theta.b, np.log(theta.v), logit(theta.w)])


def unpack(design: Design, point: Array) -> Parameters:
    """The inverse of ``pack``."""
    nb = design.sizes[0]
    return Parameters(point[:nb], np.exp(point[nb:-2]), expit(point[-2:]))


def _collapsed(design: Design, point: Array) -> bool:
    return bool(unpack(design, point).v.min() < 1.01 * FLOOR * design.variance)
