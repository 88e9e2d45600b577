"""The law of the noise Z in a random variance model: normal, or Student t, with variance one."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from tslit.core.checks import Array


@dataclass(frozen=True)
class Noise:
    """Student's t with ``nu`` degrees of freedom and variance 1, or the normal if it is None."""

    nu: float | None = None

    def log_density(self, z2: Array) -> Array:
        """log f(z), which depends on z only through its square."""
        nu = self.nu
        if nu is None:
            return -(math.log(2 * math.pi) + z2) / 2
        constant = -special.betaln(nu / 2, 0.5) - math.log(nu - 2) / 2
        return constant - (nu + 1) / 2 * np.log1p(z2 / (nu - 2))

    def weight(self, z2: Array) -> Array | float:
        """The k(z) in d log f / dz = -k(z) z: how much a large residual is believed."""
        return 1.0 if self.nu is None else (self.nu + 1) / (self.nu - 2 + z2)

    def slope_in_nu(self, z2: Array, by_mean_abs: float) -> float:
        """The derivative in ν of Σ log f(z) + ``by_mean_abs`` E|Z|."""
        nu = self.nu
        assert nu is not None
        gap = special.digamma((nu + 1) / 2) - special.digamma(nu / 2)
        terms = gap - np.log1p(z2 / (nu - 2)) + (self.weight(z2) * z2 - 1) / (nu - 2)
        mean_abs_slope = self.mean_abs * (gap / 2 + 1 / (2 * (nu - 2)) - 1 / (nu - 1))
        return float(terms.sum() / 2 + by_mean_abs * mean_abs_slope)

    @property
    def mean_abs(self) -> float:
        """E|Z|."""
        return 2 * self.partial_mean(0.0)

    @property
    def kurtosis(self) -> float:
        """E(Z⁴)."""
        if self.nu is None:
            return 3.0
        return 3 + 6 / (self.nu - 4) if self.nu > 4 else math.inf

    def partial_mean(self, c: float) -> float:
        """The integral of z f(z) from c to infinity."""
        factor = 1.0 if self.nu is None else (self.nu - 2 + c**2) / (self.nu - 1)
        return factor * math.exp(self.log_density(np.array(c**2)))

    def quantile(self, level: float) -> float:
        """The number that Z stays below with probability ``level``."""
        if self.nu is None:
            return float(special.ndtri(level))
        return float(special.stdtrit(self.nu, level)) * math.sqrt(1 - 2 / self.nu)

    def draw(self, rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
        """Independent values of Z."""
        if self.nu is None:
            return rng.standard_normal(shape)
        return rng.standard_t(self.nu, shape) * math.sqrt(1 - 2 / self.nu)
