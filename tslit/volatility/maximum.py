"""Conditional maximum likelihood, for any family of variance equations."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.core.ascent import ascend
from tslit.core.checks import Array, as_choice, as_count, as_flag, as_number
from tslit.core.coordinates import Block, Coordinates, fixed, stable
from tslit.core.estimate import fitted, from_information, inverse, lags_of, named
from tslit.core.noise import Noise
from tslit.core.notices import warn
from tslit.core.optimise import Maximum, maximise
from tslit.core.series import SeriesLike, as_series
from tslit.volatility.families import Family
from tslit.volatility.likelihood import MeanEquation, conditional_likelihood
from tslit.volatility.model import MAX_ORDER
from tslit.volatility.result import VolatilityFit

CLEAR_GAIN = 50.0  # a log-likelihood this far above constant variance seldom has a rival peak
STEP = 2e-7  # for differences, in coordinates of order one
INVERSE_NU = Block(["nu"], [(1 / 500, 1 / 2.05)], np.reciprocal, lambda u: -1 / u**2)


class Curvature(NamedTuple):
    """The information and the scores in the free coordinates, and the log-likelihood left to gain.

    ``J`` is the Jacobian of the parameters in those coordinates.
    """

    information: Array
    scores: Array
    J: Array
    left: float


class Problem:
    """The likelihood of the standardised series ``y``, as a function of the coordinates ``u``."""

    def __init__(
        self, y: Array, family: Family, arma: tuple[int, int], mean: bool, noise: list[Block]
    ) -> None:
        self.y, self.family, self.arma, self.has_nu = y, family, arma, bool(noise)
        mu = Block(["mean"], [(-10.0, 10.0)]) if mean else fixed("mean", 0.0)
        means = [mu, stable("ar", arma[0]), stable("ma", arma[1], -1.0)]
        blocks = [block for block in (*means, *family.blocks, *noise) if block.names]
        self.coordinates = Coordinates(blocks)
        self._before = [0.0] * (mean + sum(arma))
        self._after = [1 / 8] * sum(len(block.bounds) for block in noise)

    def split(self, theta: Array) -> tuple[MeanEquation, Array, Noise]:
        """The mean equation, the parameters of the variance equation, and the noise."""
        i, j = 1 + self.arma[0], 1 + sum(self.arma)
        noise = Noise(float(theta[-1]) if self.has_nu else None)
        variance = theta[j : len(theta) - self.has_nu]
        return MeanEquation(theta[0], theta[1:i], theta[i:j]), variance, noise

    def terms(self, u: Array, gradient: bool = True) -> tuple[Array, Array]:
        """The terms of the log-likelihood, and the gradient of their sum."""
        mean, c, noise = self.split(self.coordinates.params(u))
        variance = self.family.equation(c, noise)
        terms, grad = conditional_likelihood(self.y, mean, variance, noise, gradient)
        return terms, grad @ self.coordinates.jacobian(u) if gradient else grad

    def value_and_gradient(self, u: Array) -> tuple[float, Array]:
        """The log-likelihood and its gradient."""
        terms, grad = self.terms(u)
        return terms.sum(), grad

    def maximum_from(self, u: Array, terms: Array | None = None) -> Maximum:
        """The maximum near ``u``: by quasi-Newton steps given the terms there, or by L-BFGS-B."""
        bounds, end = self.coordinates.bounds, None
        if terms is not None:
            moved = [self.terms(u + step, False)[0] for step in STEP * np.eye(len(u))]
            end = ascend(
                self.value_and_gradient, u, (np.array(moved) - terms).T / STEP, np.array(bounds)
            )
        return end or maximise(self.value_and_gradient, [u], bounds, gradient=True)

    def search(self) -> Maximum:
        """Search from the best start, and from the others too if the peak is not a clear one."""
        family = self.family
        points = [np.array([*self._before, *start, *self._after]) for start in family.starts]
        starts = [(u, self.terms(u, False)[0]) for u in points]
        starts = sorted((s for s in starts if np.isfinite(s[1].sum())), key=lambda s: -s[1].sum())
        first = 6 if family.rugged else 2 if all(self.arma) else 1
        ends = [self.maximum_from(*start) for start in starts[:first]]

        rest = [u for u, _ in starts[first:6]]
        level = -len(self.y) * (1 + math.log(2 * math.pi)) / 2  # that of iid normal noise
        if family.flat is not None:
            rest.append(np.array([*self._before, *family.flat, *self._after]))
            if self.has_nu:
                level = max(level, self.terms(rest[-1], False)[0].sum())
        if not any(top.converged and top.value > level + CLEAR_GAIN for top in ends):
            ends += map(self.maximum_from, rest)
        return max(ends, key=lambda end: end.value)

    def curvature(self, u: Array) -> Curvature:
        """Differentiate the gradient and the terms in the coordinates that are off their bounds."""
        free = self.coordinates.interior(u)
        J = self.coordinates.jacobian(u)[:, free]
        if not len(free):
            return Curvature(np.empty((0, 0)), np.empty((1, 0)), J, 0.0)
        terms, grad = self.terms(u)
        base, grad = (terms, grad), grad[free]
        if self.family.logarithmic:  # |z| has a kink, and the peak may sit right on it
            u = u + 100 * STEP * (np.arange(len(u)) < len(self._before))
            base = self.terms(u)
        moved = [self.terms(u + step) for step in STEP * np.eye(len(u))[free]]
        scores = np.array([terms - base[0] for terms, _ in moved]).T / STEP
        H = np.array([new - base[1] for _, new in moved])[:, free] / STEP
        information = -(H + H.T) / 2
        try:
            left = float(grad @ inverse(information) @ grad) / 2
        except np.linalg.LinAlgError:
            left = math.nan
        return Curvature(information, scores, J, left)


def estimate(
    x: SeriesLike, family: Family, dist: str, arma: Any, mean: bool | None, nu: float | None
) -> VolatilityFit[Any]:
    """Standardise the data, maximise the likelihood, and convert back to the user's units."""
    arma, noise = _as_arma(arma), _noise_blocks(dist, nu)
    advice = " To hold the mean at a value, subtract it and pass mean=False."
    mean = mean is None or as_flag(mean, "mean", advice)
    k = mean + sum(arma) + sum(len(block.bounds) for block in (*family.blocks, *noise))
    name = f"ARMA{arma}-{family.name}" if any(arma) else family.name
    x = as_series(x, min_length=5 * k, purpose=f"fitting {name}", varying=True)
    centre, scale = location_and_scale(x.values, mean)
    y = (x.values - centre) / scale
    if not any(arma) and y[1:] @ y[:-1] > 0.9 * len(y):
        warn("x is highly autocorrelated, as prices are. Pass log_returns(x), or set arma.")

    problem = Problem(y, family, arma, mean, noise)
    with np.errstate(all="ignore"):
        best = problem.search()
        top = problem.curvature(best.point)
        if top.left > 1e-3:  # the optimiser stalled; a fresh start forgets its false curvature
            best = problem.maximum_from(best.point)
            top = problem.curvature(best.point)
    converged = best.converged if math.isnan(top.left) else bool(top.left < 0.01)

    names = problem.coordinates.names
    A, shift = _to_user_units(names, centre, scale, family.logarithmic)
    theta = A @ problem.coordinates.params(best.point) + shift
    equation, c, law = problem.split(theta)
    model = family.model(c, mean=equation.mu, ar=equation.ar, ma=equation.ma, nu=law.nu)
    shown = [i for i, label in enumerate(names) if label not in problem.coordinates.fixed]
    labels, J = pd.Index([names[i] for i in shown]), A[shown] @ top.J
    cov, pinned = from_information(top.information, J), ~J.any(axis=1)
    robust = cov if math.isnan(top.left) else from_information(top.information, J, top.scores)
    if len(problem.coordinates.interior(best.point)) < k:
        which = f" in {', '.join(labels[pinned])}" if pinned.any() else ""
        warn(
            f"The fit of {name} lies on a boundary{which}, where the usual standard errors do "
            "not hold. A simpler model may do as well."
        )
    past = model._past(x.values)
    law_name = "normal" if law.nu is None else "t" if nu is None else f"t({nu:g})"
    return fitted(
        f"{name} with {law_name} noise",
        model,
        x,
        named([names[i] for i in shown], theta[shown]),
        cov,
        kind=VolatilityFit,
        converged=converged,
        advice="Try lower orders, or look for outliers.",
        loglik=float(best.value - len(y) * math.log(scale)),
        nparams=k,
        residuals=past.z,
        arma_terms=sum(arma),
        arma_lags=lags_of(*arma),
        robust_cov=pd.DataFrame(robust, labels, labels),
        volatility=x.dated(np.sqrt(past.sigma2)),
    )


def location_and_scale(x: Array, mean: bool) -> tuple[float, float]:
    """The mean, or zero if the model has none, and the root mean square about it."""
    centre = float(x.mean()) if mean else 0.0
    size = np.abs(x - centre).max()
    if not 1e-70 < size < 1e70:
        raise ValueError(f"x varies by {size:.0e}, so its fourth power is out of range; rescale x.")
    return centre, math.sqrt(np.mean((x - centre) ** 2))


def _to_user_units(
    names: list[str], centre: float, scale: float, logarithmic: bool
) -> tuple[Array, Array]:
    """The affine map from the parameters of the standardised data to those of the data."""
    A, shift, omega = np.eye(len(names)), np.zeros(len(names)), names.index("omega")
    A[0, 0], shift[0] = scale, centre
    if logarithmic:  # ω gains (1 - Σ β_j) log scale²
        shift[omega] = 2 * math.log(scale)
        A[omega, [name.startswith("beta") for name in names]] = -shift[omega]
    else:
        A[omega, omega] = scale**2
    return A, shift


def _as_arma(arma: Any) -> tuple[int, int]:
    try:
        p, q = arma
    except (TypeError, ValueError):
        raise ValueError(f"arma must be a pair of orders, such as (1, 0), not {arma!r}.") from None
    return as_count(p, "The AR order", 0, MAX_ORDER), as_count(q, "The MA order", 0, MAX_ORDER)


def _noise_blocks(dist: str, nu: float | None) -> list[Block]:
    if as_choice(dist, "dist", ("normal", "t")) == "t":
        return [INVERSE_NU if nu is None else fixed("nu", as_number(nu, "nu", 2, strict=True))]
    if nu is not None:
        raise ValueError('nu belongs to t noise; pass dist="t" as well.')
    return []
