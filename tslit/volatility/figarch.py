"""Fractionally integrated GARCH: weights on past squares that decay like a power of the lag."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve

from tslit.core.checks import Array, as_count, as_number, as_positive
from tslit.core.filters import binomial_series, carried_over, feed_back, lagged
from tslit.core.polynomials import padded
from tslit.volatility.likelihood import Slopes, VarianceEquation
from tslit.volatility.model import VolatilityModel

MAX_LAGS = 10_000


def figarch_weights(d: float, phi: float, beta: float, n: int) -> Array:
    """λ_1, ..., λ_n in λ(z) = 1 - (1 - φz)(1 - z)^d / (1 - βz).

    >>> figarch_weights(0.5, 0.0, 0.0, 3)
    array([0.5   , 0.125 , 0.0625])
    """
    pi = binomial_series(d, n)
    return -feed_back(pi - phi * lagged(pi, 1), np.array([beta]))[1:]


@dataclass(eq=False)
class FigarchEquation(VarianceEquation):
    """σ_t² = ω / (1 - β) + Σ λ_j e_{t-j}², cut off after ``truncation`` terms."""

    omega: float
    d: float
    phi: float
    beta: float
    truncation: int

    def __post_init__(self) -> None:
        self.floor = self.omega / (1 - self.beta)
        self.lam = figarch_weights(self.d, self.phi, self.beta, self.truncation)

    def forward(self, e: Array, start: float) -> Array:
        """The conditional variances, with e_t² = start before the sample."""
        weighted = fftconvolve(self._squares(e, start), self.lam, "valid")
        return self.floor + np.maximum(weighted, 0)  # the FFT can round a zero downwards

    def backward(self, e: Array, start: float, sigma2: Array, w: Array) -> Slopes:
        """Turn the derivatives w in the variances into derivatives in what made them."""
        by_lam = fftconvolve(self._squares(e, start)[::-1], w, "valid")
        by_squares = np.append(fftconvolve(w, self.lam[::-1]), 0)
        by_d, by_phi, by_beta = self._weight_slopes() @ by_lam
        by_omega = w.sum() / (1 - self.beta)
        by_params = [by_omega, by_d, by_phi, by_beta + by_omega * self.floor]
        return Slopes(
            by_params, 2 * e * by_squares[self.truncation :], by_squares[: self.truncation].sum()
        )

    def ahead(self, e: Array, start: float, sigma2: Array, z: Array) -> Array:
        """Continue the variances for each row of z."""
        known = self.floor + carried_over(e**2, self.lam, z.shape[1], start)
        variances, squares = np.empty(z.T.shape), np.empty(z.T.shape)
        oldest_first = self.lam[::-1].copy()
        for k, z_k in enumerate(z.T):
            m = min(k, self.truncation)
            variances[k] = known[k] + oldest_first[self.truncation - m :] @ squares[k - m : k]
            squares[k] = variances[k] * z_k**2
        return variances.T

    def warm_up(self) -> tuple[float, int]:
        return self.floor / max(1 - self.lam.sum(), 0.01), max(2 * self.truncation, 2000)

    def _weight_slopes(self) -> Array:
        """The derivatives of λ(z) in d, φ and β.

        They are 1 - λ(z) times -log(1 - z), z / (1 - φz) and -z / (1 - βz).
        """
        c, n = np.append(1, -self.lam[:-1]), self.truncation
        by_d = fftconvolve(c, 1 / np.arange(1, n + 1))[:n]
        by_phi, by_beta = (feed_back(c, np.array([a])) for a in (self.phi, self.beta))
        return np.array([by_d, by_phi, -by_beta])

    def _squares(self, e: Array, start: float) -> Array:
        return np.concatenate((np.full(self.truncation, start), e[:-1] ** 2))


@dataclass(frozen=True, repr=False)
class FIGARCH(VolatilityModel):
    r"""A fractionally integrated GARCH(1, d, 1) process, with its sum cut off after ``truncation``.

    .. math::

        \sigma_t^2 = \frac{\omega}{1 - \beta} + \sum_{j \ge 1} \lambda_j \varepsilon_{t-j}^2,
        \qquad \lambda(z) = 1 - \frac{(1 - \phi z)(1 - z)^d}{1 - \beta z}

    Parameters
    ----------
    omega : float
        The constant :math:`\omega > 0`.
    d : float
        The order of integration, from 0 to 1. The weights decay like :math:`j^{-1-d}`.
    phi, beta : float
        The shape of the first weights, none of which may be negative. It is enough that
        :math:`0 \le \phi \le (1 - d)/2` and :math:`0 \le \beta \le d + \phi`.
    truncation : int
        The number of weights kept. Their sum converges slowly, so this is part of the model.
    mean, ar, ma, nu
        The mean equation and the noise, by keyword: see ``VolatilityModel``.

    Examples
    --------
    >>> FIGARCH(omega=0.1, d=0.5, phi=0.2, beta=0.6).weights(3)
    array([0.    , 0.1   , 0.085 , 0.0885])
    """

    omega: float
    d: float
    phi: float = 0.0
    beta: float = 0.0
    truncation: int = 1000

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "omega", as_positive(self.omega, "omega"))
        object.__setattr__(self, "d", as_number(self.d, "d", 0, 1))
        object.__setattr__(self, "phi", as_number(self.phi, "phi", -1, 1, strict=True))
        object.__setattr__(self, "beta", as_number(self.beta, "beta", -1, 1, strict=True))
        object.__setattr__(self, "truncation", as_count(self.truncation, "truncation", 1, MAX_LAGS))
        if (negative := self._equation.lam < -1e-12).any():
            raise ValueError(
                f"The weight at lag {negative.argmax() + 1} is negative, so the variance could "
                "be. Choose 0 <= phi <= (1 - d) / 2 and 0 <= beta <= d + phi."
            )

    def weights(self, n: int) -> Array:
        r"""The weights of :math:`\varepsilon_{t-j}^2` in :math:`\sigma_t^2`, for j = 0, ..., n."""
        return padded(np.append(0.0, self._equation.lam), as_count(n, "n", 0, 10**7) + 1)

    @property
    def _equation(self) -> FigarchEquation:
        return FigarchEquation(self.omega, self.d, self.phi, self.beta, self.truncation)
