"""Exponential GARCH: an equation for the logarithm of the variance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, logsumexp, roots_legendre

from tslit.core.checks import Array, as_number
from tslit.core.filters import carried_over, feed_back, feed_back_varying, lagged, led
from tslit.core.noise import Noise
from tslit.core.notices import warn
from tslit.core.polynomials import largest_root, padded
from tslit.volatility.likelihood import Slopes, VarianceEquation
from tslit.volatility.model import VolatilityModel, steps_to_forget

CUT = 10.0  # the largest |Z| that a variance forecast with t noise allows for


@dataclass(eq=False)
class EgarchEquation(VarianceEquation):
    """log σ_t² = ω + Σ (α_j (|z_{t-j}| - E|Z|) + γ_j z_{t-j}) + Σ β_j log σ_{t-j}²."""

    omega: float
    alpha: Array
    gamma: Array
    beta: Array
    noise: Noise

    def forward(self, e: Array, start: float) -> Array:
        """The conditional variances. Each z_t needs σ_t, so this is a loop, not a filter."""
        n, m, table = len(e), self.noise.mean_abs, self._table()
        lags = [(j, *row) for j, row in enumerate(table.tolist(), 1)]
        before = carried_over(np.empty(0), self.beta, n + len(lags), np.log(start))
        log_sigma2 = (self.omega + before).tolist()
        try:
            for t, e_t in enumerate(e.tolist()):
                now = log_sigma2[t]
                z = e_t * math.exp(-now / 2)
                for j, alpha, gamma, beta in lags:
                    log_sigma2[t + j] += alpha * (abs(z) - m) + gamma * z + beta * now
        except OverflowError:
            return np.full(n, np.inf)
        return np.exp(log_sigma2[:n])

    def backward(self, e: Array, start: float, sigma2: Array, w: Array) -> Slopes:
        """Turn the derivatives w in the variances into derivatives in what made them."""
        sigma, log_sigma2 = np.sqrt(sigma2), np.log(sigma2)
        z = e / sigma
        size = np.abs(z) - self.noise.mean_abs
        v = feed_back_varying(w * sigma2, self.sensitivity(z), transpose=True)
        by_alpha, by_gamma, by_beta = [], [], []
        by_z, by_log_start, by_mean_abs = np.zeros(len(e)), 0.0, 0.0
        for j, (alpha, gamma) in enumerate(zip(self.alpha, self.gamma, strict=True), 1):
            by_alpha.append(v[j:] @ size[:-j])
            by_gamma.append(v[j:] @ z[:-j])
            by_z += (alpha * np.sign(z) + gamma) * led(v, j)
            by_mean_abs -= alpha * v[j:].sum()
        for j, beta in enumerate(self.beta, 1):
            by_beta.append(v @ lagged(log_sigma2, j, np.log(start)))
            by_log_start += beta * v[:j].sum()
        by_params = np.array([v.sum(), *by_alpha, *by_gamma, *by_beta]).tolist()
        return Slopes(by_params, by_z / sigma, by_log_start / start, by_mean_abs)

    def sensitivity(self, z: Array) -> Array:
        """Row j - 1: the derivative of log σ_{t+j}² in log σ_t², with the data held fixed."""
        alpha, gamma, beta = self._table().T[:, :, None]
        return beta - (alpha * np.abs(z) + gamma * z) / 2

    def ahead(self, e: Array, start: float, sigma2: Array, z: Array) -> Array:
        """Continue the variances for each row of z; given the noise, the equation is linear."""
        u = np.tile(self._known(e, start, sigma2, z.shape[1]), (len(z), 1))
        size = np.abs(z) - self.noise.mean_abs
        for j, (alpha, gamma) in enumerate(zip(self.alpha, self.gamma, strict=True), 1):
            u[:, j:] += alpha * size[:, :-j] + gamma * z[:, :-j]
        return np.exp(feed_back(u, self.beta))

    def expected(self, e: Array, start: float, sigma2: Array, h: int) -> Array:
        """The next h expected variances: exp of the expected log, times one factor a shock."""
        expected_log = feed_back(self._known(e, start, sigma2, h), self.beta)
        a = feed_back(padded(self.alpha, h), self.beta)[:-1]
        g = feed_back(padded(self.gamma, h), self.beta)[:-1]
        log_factors = log_mean_exp(a, g, self.noise) - a * self.noise.mean_abs
        return np.exp(expected_log + np.append(0, np.cumsum(log_factors)))

    def warm_up(self) -> tuple[float, int]:
        steps = len(self.alpha) + steps_to_forget(largest_root(self.beta))
        return float(np.exp(self.omega / (1 - self.beta.sum()))), steps

    def _table(self) -> Array:
        r = max(len(self.alpha), len(self.beta))
        return np.column_stack([padded(c, r) for c in (self.alpha, self.gamma, self.beta)])

    def _known(self, e: Array, start: float, sigma2: Array, h: int) -> Array:
        z = e / np.sqrt(sigma2)
        return (
            self.omega
            + carried_over(np.abs(z) - self.noise.mean_abs, self.alpha, h)
            + carried_over(z, self.gamma, h)
            + carried_over(np.log(sigma2), self.beta, h, np.log(start))
        )


def log_mean_exp(a: Array, g: Array, noise: Noise) -> Array:
    """log E exp(a|Z| + gZ); for t noise, given that |Z| is at most ``CUT``."""
    if noise.nu is None:
        return np.logaddexp(*(c**2 / 2 + log_ndtr(c) for c in (a + g, a - g)))
    if np.any(a + np.abs(g) > 0):
        warn(
            "With t noise, EGARCH's expected variance beyond one step is infinite. These "
            f"forecasts assume that no shock exceeds {CUT:g} standard deviations."
        )
    nodes, weights = roots_legendre(64)
    z = CUT * ((nodes + 1) / 2) ** 2  # crowded near zero, where the density is peaked
    mass = weights * (nodes + 1) * np.exp(noise.log_density(z**2))
    sides = [logsumexp(np.outer(c, z), axis=1, b=mass) for c in (a + g, a - g)]
    return np.logaddexp(*sides) - math.log(2 * mass.sum())


@dataclass(frozen=True, repr=False)
class EGARCH(VolatilityModel):
    r"""An exponential GARCH(p, q) process, in which the sign of a shock matters.

    .. math::

        \log \sigma_t^2 = \omega
        + \sum_{j=1}^p \big(\alpha_j (|Z_{t-j}| - \mathbb{E}|Z|) + \gamma_j Z_{t-j}\big)
        + \sum_{j=1}^q \beta_j \log \sigma_{t-j}^2

    Variance forecasts are expectations of :math:`\sigma_t^2`, not of its logarithm. With t noise
    they are infinite beyond one step, so they are taken given :math:`|Z| \le 10`, with a warning.
    The expected shortfall is then infinite too, and ``risk`` gives that of its simulated futures.

    Parameters
    ----------
    omega : float
        The constant, of either sign.
    alpha, gamma : sequence of float
        The weights on the size and on the signed value of past noise, equally many of each.
        A negative ``gamma`` makes falls raise the variance more than rises do.
    beta : sequence of float
        The weights on past log-variances, which must form a causal autoregression.
    mean, ar, ma, nu
        The mean equation and the noise, by keyword: see ``VolatilityModel``.

    Examples
    --------
    >>> model = EGARCH(omega=0.0, alpha=[0.2], gamma=[-0.1], beta=[0.9])
    >>> model.news_impact([-2.0, 2.0], sigma2=1.0).round(3)
    array([1.553, 1.041])
    """

    omega: float
    alpha: Sequence[float] | Array
    gamma: Sequence[float] | Array
    beta: Sequence[float] | Array = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "omega", as_number(self.omega, "omega"))
        self._store_coefficients("alpha", "gamma", "beta")
        if len(self.alpha) != len(self.gamma):
            raise ValueError("alpha and gamma must be equally long; fill the shorter with zeros.")
        if largest_root(np.array(self.beta)) >= 1:
            raise ValueError(
                "beta must be causal: 1 - β(z) can have no root on or in the unit circle."
            )

    @property
    def _equation(self) -> EgarchEquation:
        alpha, gamma, beta = map(np.array, (self.alpha, self.gamma, self.beta))
        return EgarchEquation(self.omega, alpha, gamma, beta, self._noise)
