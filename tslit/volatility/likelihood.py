"""The one conditional likelihood that every volatility model uses, and its gradient.

A model has three parts: a mean equation, which turns the data into shocks; a variance equation,
which turns the shocks into conditional variances; and the law of the noise. Each equation also
runs backwards, carrying derivatives from its output to its input by the chain rule, so the whole
gradient costs about as much as the likelihood.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from tslit.core.checks import Array
from tslit.core.filters import feed_back
from tslit.core.noise import Noise
from tslit.core.polynomials import monic


class MeanEquation(NamedTuple):
    """φ(B)(x_t - μ) = θ(B) e_t, with x_t = μ and e_t = 0 before the sample."""

    mu: float
    ar: Array
    ma: Array

    def shocks(self, x: Array) -> Array:
        """The shocks e behind the data x."""
        if len(self.ar) + len(self.ma) == 0:
            return x - self.mu
        return lfilter(monic(-self.ar), monic(self.ma), x - self.mu)

    def values(self, e: Array) -> Array:
        """The data that the shocks e produce, along the last axis."""
        if len(self.ar) + len(self.ma) == 0:
            return self.mu + e
        return self.mu + lfilter(monic(self.ma), monic(-self.ar), e)

    def backward(self, x: Array, e: Array, by_e: Array) -> list[float]:
        """Turn derivatives in the shocks into derivatives in μ, the φ's and the θ's."""
        v = feed_back(by_e[::-1], -self.ma)[::-1] if len(self.ma) else by_e
        by_mu = sum(phi * v[j:].sum() for j, phi in enumerate(self.ar, 1)) - v.sum()
        by_ar = [-float(v[j:] @ (x[:-j] - self.mu)) for j in range(1, len(self.ar) + 1)]
        by_ma = [-float(v[j:] @ e[:-j]) for j in range(1, len(self.ma) + 1)]
        return [by_mu, *by_ar, *by_ma]


class Slopes(NamedTuple):
    """Derivatives in what a variance equation takes: parameters, shocks, start and E|Z|."""

    params: list[float]
    e: Array
    start: float
    mean_abs: float = 0.0


class VarianceEquation(ABC):
    """A rule for σ_t² from the shocks before t. ``start`` is the variance before the sample."""

    @abstractmethod
    def forward(self, e: Array, start: float) -> Array:
        """The conditional variances of the shocks e."""

    @abstractmethod
    def backward(self, e: Array, start: float, sigma2: Array, w: Array) -> Slopes:
        """Turn the derivatives w in the variances into derivatives in what made them."""

    @abstractmethod
    def ahead(self, e: Array, start: float, sigma2: Array, z: Array) -> Array:
        """The variances that follow e and sigma2 when the noise to come is a row of z."""

    @abstractmethod
    def warm_up(self) -> tuple[float, int]:
        """A variance to start a simulation from, and the steps that it takes to forget it."""

    def expected(self, e: Array, start: float, sigma2: Array, h: int) -> Array:
        """The next h expected variances, for an equation that is linear in the squares."""
        return self.ahead(e, start, sigma2, np.ones((1, h)))[0]  # Z² replaced by its mean


def conditional_likelihood(
    x: Array, mean: MeanEquation, variance: VarianceEquation, noise: Noise, gradient: bool = True
) -> tuple[Array, Array]:
    """The terms log f(e_t / σ_t) - log σ_t of the log-likelihood, and its gradient."""
    e = mean.shocks(x)
    start = float(e @ e) / len(e)
    sigma2 = variance.forward(e, start)
    z2 = e**2 / sigma2
    terms = noise.log_density(z2) - np.log(sigma2) / 2
    if not gradient:
        return terms, np.empty(0)

    k = noise.weight(z2)
    w = (k * z2 - 1) / (2 * sigma2)  # the derivative of term t in σ_t²
    by = variance.backward(e, start, sigma2, w)
    by_e = by.e + e * (2 * by.start / len(e) - k / sigma2)
    by_nu = [] if noise.nu is None else [noise.slope_in_nu(z2, by.mean_abs)]
    return terms, np.array([*mean.backward(x, e, by_e), *by.params, *by_nu])
