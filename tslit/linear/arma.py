"""The ARMA process."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.signal import lfilter

from tslit.core.checks import (
    Array,
    Rng,
    as_array,
    as_coefficients,
    as_count,
    as_futures,
    as_horizon,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.polynomials import (
    Roots,
    arma_acvf,
    from_inverse_roots,
    inverse_roots,
    is_stable,
    monic,
    on_circle,
    psi_weights,
    reflect,
)
from tslit.core.printing import number
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.linear.exact import (
    exact_draws,
    exact_errors,
    exact_forecast,
    exact_loglik,
    exact_residuals,
)
from tslit.linear.filters import spectral_factorisation
from tslit.prediction import durbin_levinson

MAX_ORDER = 1000
MAX_LAGS = 10_000_000


@dataclass(frozen=True, repr=False)
class ARMA(Model):
    r"""The stationary solution of an autoregressive moving-average equation.

    .. math:: X_t - \mu = \sum_{j=1}^p \phi_j (X_{t-j} - \mu) + Z_t + \sum_{j=1}^q \theta_j Z_{t-j}

    Any coefficients are accepted, so that their roots can be examined. Whatever needs a stationary
    solution is refused if :math:`\phi(z)` has a root on the unit circle. Simulation, likelihood
    and forecast intervals take the noise to be Gaussian. The sum ``a + b`` of two models is the
    model of the sum of two uncorrelated processes.

    Parameters
    ----------
    ar, ma : sequence of float
        The coefficients :math:`\phi_1, \dots, \phi_p` and :math:`\theta_1, \dots, \theta_q`.
    sigma2 : float
        The variance of the white noise :math:`Z`.
    mean : float
        The mean :math:`\mu` of the process, which is not the intercept of the equation.

    Examples
    --------
    >>> model = ARMA(ar=[0.5], ma=[0.3])
    >>> model.psi(3)
    array([1. , 0.8, 0.4, 0.2])
    >>> model.ar_roots, model.is_causal
    (array([2.+0.j]), True)
    """

    ar: Sequence[float] | Array = ()
    ma: Sequence[float] | Array = ()
    sigma2: float = 1.0
    mean: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "ar", as_coefficients(self.ar, "ar"))
        object.__setattr__(self, "ma", as_coefficients(self.ma, "ma"))
        object.__setattr__(self, "sigma2", as_positive(self.sigma2, "sigma2"))
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        as_count(max(self.p, self.q), "The number of coefficients in ar or ma", 0, MAX_ORDER)

    def __repr__(self) -> str:
        lists = [
            f"{name}=[{', '.join(map(number, values))}], "
            for name, values in [("ar", self.ar), ("ma", self.ma)]
            if len(values)
        ]
        return f"ARMA({''.join(lists)}sigma2={number(self.sigma2)}, mean={number(self.mean)})"

    def __add__(self, other: ARMA) -> ARMA:
        """The model of X + Y for uncorrelated X and Y, with the product of their φ(z)."""
        if not isinstance(other, ARMA):
            return NotImplemented
        x, y = self._causal(), other._causal()
        # φ_X(B) φ_Y(B) turns each into a moving average, and their autocovariances add.
        q = max(x.q + y.p, y.q + x.p)
        gamma = np.zeros(q + 1)
        for one, two in [(x, y), (y, x)]:
            theta = np.convolve(one.ma_polynomial, two.ar_polynomial)
            gamma += one.sigma2 * arma_acvf(np.empty(0), theta[1:], q)
        phi = np.convolve(x.ar_polynomial, y.ar_polynomial)
        return ARMA(-phi[1:], *spectral_factorisation(gamma), x.mean + y.mean)

    @property
    def p(self) -> int:
        """The number of autoregressive coefficients."""
        return len(self.ar)

    @property
    def q(self) -> int:
        """The number of moving-average coefficients."""
        return len(self.ma)

    @property
    def ar_polynomial(self) -> Array:
        """The coefficients of φ(z), constant term first."""
        return monic(-np.array(self.ar))

    @property
    def ma_polynomial(self) -> Array:
        """The coefficients of θ(z), constant term first."""
        return monic(np.array(self.ma))

    @property
    def ar_roots(self) -> Roots:
        """The roots of φ(z), smallest modulus first."""
        return 1 / inverse_roots(self.ar_polynomial)

    @property
    def ma_roots(self) -> Roots:
        """The roots of θ(z), smallest modulus first."""
        return 1 / inverse_roots(self.ma_polynomial)

    @cached_property
    def is_stationary(self) -> bool:
        """Whether a stationary solution exists: φ(z) has no root on the unit circle."""
        return not on_circle(self.ar_polynomial, inverse_roots(self.ar_polynomial)).any()

    @cached_property
    def is_causal(self) -> bool:
        """Whether every root of φ(z) lies outside the unit circle."""
        return is_stable(self.ar_polynomial)

    @cached_property
    def is_invertible(self) -> bool:
        """Whether every root of θ(z) lies outside the unit circle."""
        return is_stable(self.ma_polynomial)

    @property
    def companion(self) -> Array:
        """The matrix F that moves (X_t, ..., X_{t-p+1}) on by one step, noise aside."""
        F = np.eye(self.p, k=-1)
        F[:1] = self.ar
        return F

    @property
    def half_life(self) -> float:
        """The number of steps in which the slowest part of the response to a shock halves."""
        self._require_causal("A half-life")
        r = np.abs(inverse_roots(self.ar_polynomial))
        return math.log(0.5) / math.log(r[0]) if len(r) else 0.0

    def psi(self, n: int) -> Array:
        """The weights ψ_0, ..., ψ_n of a causal process on the present and past noise."""
        self._require_causal("A series in past noise")
        return psi_weights(np.array(self.ar), np.array(self.ma), as_count(n, "n", 0, MAX_LAGS))

    def pi(self, n: int) -> Array:
        """The weights π_0, ..., π_n that recover the noise of an invertible process."""
        if not self.is_invertible:
            raise ValueError(
                f"The model is not invertible: θ(z) has a root of modulus "
                f"{abs(self.ma_roots[0]):.4g}, and π weights need every root above 1. "
                "canonical() moves roots from inside the circle to outside."
            )
        return psi_weights(-np.array(self.ma), -np.array(self.ar), as_count(n, "n", 0, MAX_LAGS))

    def canonical(self) -> ARMA:
        """The model with the same mean and ACVF that has no root inside the unit circle.

        It is causal, and it is invertible unless θ(z) has a root on the circle.

        >>> ARMA(ma=[2.0]).canonical()
        ARMA(ma=[0.5], sigma2=4, mean=0)
        """
        self._require_stationary()
        phi, k_phi = reflect(self.ar_polynomial)
        theta, k_theta = reflect(self.ma_polynomial)
        return ARMA(-phi[1:], theta[1:], self.sigma2 * k_theta / k_phi, self.mean)

    def reduced(self, tolerance: float = 1e-6) -> ARMA:
        """The model left when φ(z) and θ(z) lose the factors 1 - rz that they share.

        Two factors count as equal if their values of r differ by at most ``tolerance``.

        >>> ARMA(ar=[0.9, -0.2], ma=[-0.5]).reduced()
        ARMA(ar=[0.4], sigma2=1, mean=0)
        """
        tolerance = as_number(tolerance, "tolerance", 0)
        r, s = inverse_roots(self.ar_polynomial), inverse_roots(self.ma_polynomial)
        while len(r) and len(s) and (gap := np.abs(r[:, None] - s)).min() <= tolerance:
            i, j = np.unravel_index(gap.argmin(), gap.shape)
            r, s = np.delete(r, i), np.delete(s, j)
        return ARMA(-from_inverse_roots(r)[1:], from_inverse_roots(s)[1:], self.sigma2, self.mean)

    def acvf(self, nlags: int) -> Array:
        """The autocovariances γ(0), ..., γ(nlags)."""
        model, nlags = self._causal(), as_count(nlags, "nlags", 0, MAX_LAGS)
        return model.sigma2 * arma_acvf(np.array(model.ar), np.array(model.ma), nlags)

    def acf(self, nlags: int) -> Array:
        """The autocorrelations ρ(0), ..., ρ(nlags)."""
        gamma = self.acvf(nlags)
        return gamma / gamma[0]

    def pacf(self, nlags: int) -> Array:
        """The partial autocorrelations α(0), ..., α(nlags)."""
        return durbin_levinson(self.acvf(nlags)).pacf

    def spectrum(self, freq: ArrayLike) -> Array:
        r"""The spectral density at each frequency λ in ``freq``.

        .. math:: f(\lambda) = \frac{\sigma^2}{2\pi}
            \left| \frac{\theta(e^{-i\lambda})}{\phi(e^{-i\lambda})} \right|^2

        Frequencies are in radians, and the density integrates to the variance over (-π, π].
        """
        self._require_stationary()
        z = np.exp(-1j * as_array(freq, "freq", np.ndim(freq)))
        psi = np.polyval(self.ma_polynomial[::-1], z) / np.polyval(self.ar_polynomial[::-1], z)
        return self.sigma2 / (2 * np.pi) * np.abs(psi) ** 2

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw a Gaussian path that is stationary from its first value, with no burn-in.

        Parameters
        ----------
        n : int
            The length of the path.
        rng : int, Generator or None
            The source of randomness. One seed gives every model the same noise.
        paths : int, optional
            Draw this many independent paths, as the rows of an array.
        """
        model, rng, shape = self._causal(), as_rng(rng), as_shape(n, paths)
        p, q, phi = model.p, model.q, model.ar_polynomial
        z = rng.standard_normal(shape)
        early = rng.standard_normal((*shape[:-1], p + q))
        if p:
            # X = θ(B)Y with φ(B)Y = Z. Give the first p values of Y their stationary law,
            Gamma = linalg.toeplitz(arma_acvf(np.array(model.ar), np.empty(0), p - 1))
            y = early[..., :p] @ square_root(Gamma)
            early[..., :p] = y @ np.triu(linalg.toeplitz(phi[:p]))  # by the inputs that yield them
        z = np.concatenate([early, z], axis=-1)
        x = lfilter(model.ma_polynomial, np.append(phi, 0.0), z)[..., p + q :]
        return model.mean + math.sqrt(model.sigma2) * x

    def loglik(self, x: SeriesLike) -> float:
        """The exact Gaussian log-likelihood of ``x``, which may have gaps."""
        model, y = self._canonical, as_series(x, missing=True).values - self.mean
        return exact_loglik(y, model.ar, model.ma, model.sigma2)

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step prediction errors of ``x``, each rescaled to the variance of the noise.

        They are white noise if the model is right, and missing where ``x`` is. For a model with a
        root inside the unit circle, the noise is that of ``canonical()``.
        """
        model, x = self._canonical, as_series(x, missing=True)
        return x.dated(exact_residuals(x.values - self.mean, model.ar, model.ma)[0])

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """The best linear predictors of the ``h`` values after ``x``, with their exact errors."""
        model, x, h = self._canonical, as_series(x, missing=True), as_horizon(h)
        mean, se = exact_forecast(x.values - self.mean, model.ar, model.ma, model.sigma2, h)
        return normal_forecast(x, self.mean + mean, se, level)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures from their exact Gaussian law given ``x``, in an array ``(paths, h)``."""
        model, y = self._canonical, as_series(x, missing=True).values - self.mean
        paths, h = as_futures(h, paths)
        return self.mean + exact_draws(y, model.ar, model.ma, model.sigma2, h, as_rng(rng), paths)

    _gaps = True

    def _one_step(self, x: Array) -> OneStep:
        model = self._canonical
        e, root = exact_errors(x - self.mean, model.ar, model.ma)
        return from_errors(x, e, root * math.sqrt(model.sigma2))

    @cached_property
    def _canonical(self) -> ARMA:
        return self.canonical()

    def _causal(self) -> ARMA:
        return self if self.is_causal else self._canonical

    def _require_stationary(self) -> None:
        if not self.is_stationary:
            raise ValueError(
                "There is no stationary solution, because φ(z) has a root on the unit circle. "
                "Model the differences instead, as an ARIMA model does."
            )

    def _require_causal(self, purpose: str) -> None:
        self._require_stationary()
        if not self.is_causal:
            raise ValueError(
                f"{purpose} needs a causal model, but φ(z) has a root of modulus "
                f"{abs(self.ar_roots[0]):.4g}. canonical() gives one with the same ACVF."
            )


def square_root(covariance: Array) -> Array:
    """The symmetric square root, which unlike Cholesky's survives a nearly singular matrix."""
    values, vectors = np.linalg.eigh(covariance)
    return vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T
