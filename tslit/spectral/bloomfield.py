"""Bloomfield's model, in which the logarithm of the spectral density is a sum of cosines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebval
from numpy.typing import ArrayLike

from tslit.core.checks import Array, Rng, as_coefficients, as_count, as_number, as_positive
from tslit.core.coordinates import numbered
from tslit.core.estimate import named
from tslit.core.fit import Fit
from tslit.core.model import Model, OneStep
from tslit.core.printing import number
from tslit.core.results import Forecast
from tslit.core.series import Dated, SeriesLike
from tslit.linear.arma import ARMA, MAX_ORDER
from tslit.spectral.densities import as_frequencies
from tslit.spectral.whittle import (
    MAX_TERMS,
    as_whittle_data,
    maximise_whittle,
    whittle_fit,
    whittle_variance,
)


def exponential_weights(c: Array, n: int) -> Array:
    """The coefficients ψ_0, ..., ψ_n of exp(c_1 z + ... + c_p z^p)."""
    psi, kc = np.ones(n + 1), np.arange(1, len(c) + 1) * c
    for j in range(1, n + 1):
        k = min(j, len(c))
        psi[j] = kc[:k] @ psi[j - k : j][::-1] / j
    return psi


@dataclass(frozen=True, repr=False)
class Bloomfield(Model):
    r"""The stationary Gaussian process with an exponential spectral density.

    .. math:: f(\lambda) = \frac{\sigma^2}{2\pi} \exp\Big(2 \sum_{k=1}^p c_k \cos k\lambda\Big)

    It is causal and invertible whatever the coefficients. Its ψ weights die out faster than
    geometrically, so simulation, likelihood and forecasts are those of a long moving average.

    Parameters
    ----------
    coefficients : sequence of float
        The numbers :math:`c_1, \dots, c_p`.
    sigma2 : float
        The variance of the error in predicting one step ahead from the whole past.
    mean : float
        The mean of the process.

    Examples
    --------
    >>> Bloomfield([1.0]).to_arma().psi(3).round(3)
    array([1.   , 1.   , 0.5  , 0.167])
    """

    coefficients: Sequence[float] | Array = ()
    sigma2: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "coefficients", as_coefficients(self.coefficients, "coefficients"))
        object.__setattr__(self, "sigma2", as_positive(self.sigma2, "sigma2"))
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        as_count(len(self.coefficients), "The number of coefficients", 0, MAX_TERMS)
        if np.ptp(self._exponent(np.linspace(0, np.pi, 8 * MAX_TERMS))) > np.log(1e13):
            raise ValueError(
                "This density spans more than 13 powers of ten, too many to compute with. If it "
                "was fitted, remove trends and exact cycles from the data, or use fewer terms."
            )

    def __repr__(self) -> str:
        c = ", ".join(map(number, self.coefficients))
        return f"Bloomfield([{c}], sigma2={number(self.sigma2)}, mean={number(self.mean)})"

    def spectrum(self, freq: ArrayLike) -> Array:
        """The spectral density at frequencies in radians."""
        return self.sigma2 / (2 * np.pi) * np.exp(self._exponent(as_frequencies(freq)))

    def to_arma(self) -> ARMA:
        """The moving average with every ψ weight that rounding does not hide."""
        return self._moving_average

    def acvf(self, nlags: int) -> Array:
        """The autocovariances γ(0), ..., γ(nlags)."""
        return self.to_arma().acvf(nlags)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)`` of independent series."""
        return self.to_arma().simulate(n, rng, paths=paths)

    def loglik(self, x: SeriesLike) -> float:
        """The exact Gaussian log-likelihood of ``x``."""
        return self.to_arma().loglik(x)

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step prediction errors of ``x``, each rescaled to the variance σ²."""
        return self.to_arma().residuals(x)

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """The best linear predictors of the ``h`` values after ``x``, with their errors."""
        return self.to_arma().forecast(x, h, level)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        return self.to_arma().simulate_ahead(x, h, rng, paths=paths)

    _gaps = True

    def _one_step(self, x: Array) -> OneStep:
        return self.to_arma()._one_step(x)

    def _exponent(self, freq: Array) -> Array:
        return 2 * chebval(np.cos(freq), np.append(0, self.coefficients))

    @cached_property
    def _moving_average(self) -> ARMA:
        psi = exponential_weights(np.array(self.coefficients), MAX_ORDER)
        q = np.flatnonzero(np.abs(psi) > 1e-13)[-1]
        return ARMA(ma=psi[1 : q + 1], sigma2=self.sigma2, mean=self.mean)


def fit_bloomfield(x: SeriesLike, p: int, *, taper: float = 0.0) -> Fit[Bloomfield]:
    """Fit Bloomfield's model by maximising the Whittle likelihood, which is concave.

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps.
    p : int
        The number of cosines.
    taper : float
        As for :func:`periodogram`.

    Returns
    -------
    Fit
        With ``c1``, ``c2``, ..., ``mean`` and ``sigma2``, and the exact Gaussian ``loglik``.

    Examples
    --------
    >>> x = Bloomfield([0.8, -0.4]).simulate(5000, rng=0)
    >>> fit_bloomfield(x, 2).params[["c1", "c2"]].round(1).tolist()
    [0.8, -0.4]
    """
    p = as_count(p, "p", 0, MAX_TERMS)
    name = f"Bloomfield({p})"
    x, I = as_whittle_data(x, p, name, taper)
    cosines = 2 * np.cos(np.outer(I.freq, np.arange(1, p + 1)))
    c, converged = maximise_whittle(I, lambda c: (cosines @ c, cosines), [np.zeros(p)])
    sigma2, cov = whittle_variance(I, cosines @ c, cosines)
    model = Bloomfield(c, sigma2, x.values.mean())
    return whittle_fit(name, model, x, named(numbered("c", p), c), range(1, p + 1), cov, converged)
