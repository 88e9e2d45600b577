r"""The algebra of the ARMA polynomials, on plain float arrays.

``ar`` holds the coefficients of :math:`\phi(z) = 1 - \phi_1 z - \dots - \phi_p z^p` and ``ma``
those of :math:`\theta(z) = 1 + \theta_1 z + \dots + \theta_q z^q`. Nothing here checks its
arguments; ``ARMA`` is the checked way in. These functions take one model at a time, and
``linear.banded`` has what the likelihood needs for many at once.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError
from scipy.linalg.lapack import dgesv
from scipy.signal import lfilter

from tslit.core.checks import Array

Roots = NDArray[np.complex128]
EDGE = 1 - 1e-7  # the largest partial autocorrelation


def monic(coefficients: Array) -> Array:
    """The coefficients with a 1 in front: ``monic(-ar)`` is φ(z) and ``monic(ma)`` is θ(z)."""
    return np.concatenate(([1.0], coefficients))


def padded(values: Array, length: int) -> Array:
    """The first ``length`` of ``values``, continued by zeros."""
    result = np.zeros(length)
    result[: len(values)] = values[:length]
    return result


def psi_weights(ar: Array, ma: Array, n: int) -> Array:
    """The coefficients ψ_0, ..., ψ_n of θ(z) / φ(z): ψ_j = θ_j + Σ φ_k ψ_{j-k}.

    ``psi_weights(-ma, -ar, n)`` gives the π weights.

    >>> psi_weights(np.array([0.5]), np.array([0.3]), 3)
    array([1. , 0.8, 0.4, 0.2])
    """
    theta = padded(monic(ma), n + 1)
    return lfilter([1.0], monic(-ar), theta) if len(ar) else theta


def arma_acvf(ar: Array, ma: Array, nlags: int) -> Array:
    """γ(0), ..., γ(nlags) of a causal ARMA process whose noise has variance 1.

    Raises ``LinAlgError`` if the equations are singular, as at a unit root.

    >>> arma_acvf(np.array([0.5]), np.array([]), 2) * 3
    array([4., 2., 1.])
    """
    p, q = len(ar), len(ma)
    # The equations are γ(h) - Σ φ_j γ(h - j) = c_h, with c_h = Σ θ_{h+j} ψ_j.
    c = np.correlate(monic(ma), psi_weights(ar, ma, q), "full")[q:]
    c = padded(c, max(p, nlags) + 1)
    if p == 0:
        return c

    # Those for h = 0, ..., p hold only γ(0), ..., γ(p), because γ(-i) = γ(i).
    phi, h = monic(-ar), np.arange(p + 1)
    wide = padded(phi, 2 * p + 1)  # zero at the indices -p, ..., -1 and p + 1, ..., 2p
    A = wide[h[:, None] - h] + wide[h[:, None] + h]
    A[:, 0] = phi
    *_, gamma, singular = dgesv(A, c[: p + 1])
    if singular:
        raise LinAlgError("The autoregressive polynomial has a root on the unit circle.")
    if nlags <= p:
        return gamma[: nlags + 1]

    # The others are a recursion; its first inputs are chosen to give back γ(0), ..., γ(p).
    c[: p + 1] = np.convolve(phi, gamma)[: p + 1]
    return lfilter([1.0], phi, c)


def inverse_roots(polynomial: Array) -> Roots:
    """The numbers r with ``polynomial(z)`` = Π (1 - r z), largest modulus first."""
    r = np.roots(np.trim_zeros(polynomial, "b")).astype(complex)
    return r[np.lexsort((r.imag, -np.abs(r).round(9)))]


def from_inverse_roots(r: Roots) -> Array:
    """The coefficients of Π (1 - r z), for numbers r that are real or in conjugate pairs."""
    if len(r) <= 16:
        return np.atleast_1d(np.poly(r)).real
    # Multiplying out many factors cancels digits; interpolating on the circle does not.
    z = np.exp(-2j * np.pi * np.arange(len(r) + 1) / (len(r) + 1))
    polynomial = np.fft.ifft(np.prod(1 - np.outer(z, r), axis=1)).real
    return polynomial / polynomial[0]


def on_circle(polynomial: Array, r: Roots) -> NDArray[np.bool_]:
    """Which of the polynomial's inverse roots ``r`` have modulus 1, to within rounding.

    A repeated root is found to only half the digits or fewer, so the test is not the modulus but
    whether the polynomial vanishes at the nearest point of the circle.
    """
    height = np.abs(np.polyval(polynomial, np.exp(1j * np.angle(r))))
    rounding = 8 * len(polynomial) * np.finfo(float).eps * np.abs(polynomial).sum()
    return (height <= rounding) & (np.abs(np.abs(r) - 1) < 1e-2)


def reflect(polynomial: Array) -> tuple[Array, float]:
    """Move each root ξ inside the unit circle to 1 / conj(ξ).

    Returns the new polynomial and the ratio k of old to new squared modulus on the circle.

    >>> reflect(np.array([1.0, 2.0]))
    (array([1. , 0.5]), 4.0)
    """
    r = inverse_roots(polynomial)
    inside = (np.abs(r) > 1) & ~on_circle(polynomial, r)
    if not inside.any():
        return polynomial, 1.0
    k = float(np.prod(np.abs(r[inside]) ** 2))
    r[inside] = 1 / r[inside].conj()
    return padded(from_inverse_roots(r), len(polynomial)), k


def is_stable(polynomial: Array) -> bool:
    """Whether every root lies outside the unit circle, by more than rounding."""
    a = polynomial.tolist()
    while 1 < len(a) <= 5 and abs(k := a[-1] / a[0]) < 0.99:  # a clear pass of Schur and Cohn
        a = [u - k * v for u, v in zip(a[:-1], a[:0:-1], strict=True)]
    if len(a) == 1:
        return True
    r = inverse_roots(polynomial)
    return bool((np.abs(r) < 1).all() and not on_circle(polynomial, r).any())


def largest_root(coefficients: Array) -> float:
    """The rate at which y_t = Σ c_j y_{t-j} forgets its start; below 1 if it is stable."""
    if len(coefficients) < 2:
        return float(np.abs(coefficients).sum())
    return float(np.abs(inverse_roots(monic(-coefficients))).max(initial=0.0))


def from_partials(alpha: Array) -> Array:
    """The AR coefficients with partial autocorrelations ``alpha``, by Durbin and Levinson.

    >>> from_partials(np.array([0.5, -0.2]))
    array([ 0.6, -0.2])
    """
    a = alpha.copy()
    for k in range(1, a.shape[-1]):
        a[..., :k] -= alpha[..., k, None] * a[..., k - 1 :: -1]
    return a


def to_partials(a: Array, limit: float = EDGE) -> Array:
    """The same recursion backwards. A partial autocorrelation beyond ``limit`` is cut to it."""
    alpha = a.copy()
    for k in reversed(range(a.shape[-1])):
        alpha[..., k] = np.clip(alpha[..., k], -limit, limit)
        last, rest = alpha[..., k, None], alpha[..., :k]
        alpha[..., :k] = (rest + last * rest[..., ::-1]) / (1 - last**2)
    return alpha


def nearly_one(n: float) -> float:
    """The inverse root above which ``n`` values of an autoregression suggest a unit root.

    Under a unit root, n(1 - r) stays below 20 nearly always. But so it does for many stationary
    series that are short, and below 0.95 a warning would more often mislead than help.
    """
    return min(max(0.95, 1 - 20 / n), 0.9999)
