r"""The innovations algorithm for a causal ARMA process, as a banded Cholesky factorisation.

With :math:`m = \max(p, q)`, put :math:`W_t = X_t` for :math:`t \le m` and
:math:`W_t = \phi(B) X_t` after that. Then :math:`W` has the same innovations as :math:`X`, and
its covariances vanish beyond lag :math:`m`.

Time runs along the last axis of a series, and the lag along the last axis of ``ar`` and ``ma``.
Any axes before those broadcast, so that many models are handled by one call to LAPACK. The mean
is zero, the noise has variance one, and nothing is checked.
"""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError, lapack

from tslit.core.checks import Array

Indices = NDArray[np.intp]


def polynomial(c: Array, length: int) -> Array:
    """The first ``length`` coefficients of :math:`1 + c_1 z + c_2 z^2 + \\dots`."""
    padded = np.zeros((*c.shape[:-1], length))
    padded[..., 0] = 1
    padded[..., 1 : c.shape[-1] + 1] = c
    return padded


def transformed(x: Array, ar: Array, m: int) -> Array:
    r"""The series :math:`W`: the first ``m`` values of ``x``, and then :math:`\phi(B) x_t`."""
    w = x + np.zeros((*ar.shape[:-1], 1))
    for j in range(1, ar.shape[-1] + 1):
        phi_j = ar[..., j - 1 : j]
        if j < 3 or phi_j.any():  # a seasonal polynomial is mostly zeros
            w[..., m:] -= phi_j * x[..., m - j : -j]
    return w


def covariance_band(ar: Array, ma: Array, n: int) -> Array:
    r"""The covariances :math:`\kappa(t + h, t)` of :math:`W`, in row ``t`` and column ``h``.

    >>> covariance_band(np.array([]), np.array([0.5]), 3)
    array([[1.25, 0.5 ],
           [1.25, 0.5 ],
           [1.25, 0.  ]])
    """
    m = max(ar.shape[-1], ma.shape[-1])
    ahead, behind, mirrored, early = _lags(m)
    theta = polynomial(ma, 2 * m + 2)
    Theta, theta = theta.take(ahead, -1), theta[..., : m + 1, None]
    filtered = Theta @ theta  # Cov(phi(B) X_{t+h}, phi(B) X_t)
    band = filtered.mT.repeat(n, axis=-2)

    if ar.shape[-1]:  # or else W is X, and the first m rows are like the rest
        phi = polynomial(-ar, 2 * m + 2)
        Phi = phi.take(behind, -1)
        mixed = Theta @ np.linalg.solve(Phi, theta)  # Cov(phi(B) X_{t+h}, X_t)
        gamma = np.linalg.solve(Phi + phi.take(mirrored, -1), mixed)  # Cov(X_{t+h}, X_t)
        band[..., :m, :] = np.where(early[:n], gamma.mT, mixed.mT)
    band[..., max(n - m, 0) :, :] *= early[max(m - n, 0) :]  # nothing lies beyond the last time
    return band


@lru_cache(maxsize=32)
def _lags(m: int) -> tuple[Indices, Indices, Indices, NDArray[np.bool_]]:
    """The tables of h + j, of h - j, of h + j for j > 0, and of h + j < m for h < m.

    They index polynomials that are padded with zeros, which a negative index finds.
    """
    j = np.arange(m + 1)
    h = j[:, None]
    return h + j, h - j, np.where(j > 0, h + j, -1), h[:m] + j < m


def cholesky_band(band: Array) -> Array:
    """Overwrite the band of K with that of L, where K = LLᵀ.

    Several matrices are factorised as the diagonal blocks of one.
    """
    L, failed = lapack.dpbtrf(band.reshape(-1, band.shape[-1]).T, lower=1, overwrite_ab=1)
    if failed:
        raise LinAlgError("An autoregressive root is too close to the unit circle; difference x.")
    return L.T.reshape(band.shape)


def solve_band(L: Array, w: Array) -> Array:
    """Solve :math:`L e = w` by forward substitution, given the band of :math:`L`."""
    rows = L.reshape(-1, L.shape[-1])
    e, _ = lapack.dtbtrs(rows.T, w.reshape(-1, len(rows)).T, uplo="L")
    return e.T.reshape(w.shape)


def whiten(x: Array, ar: Array, ma: Array) -> tuple[Array, Array]:
    """The scaled innovations e, which solve Le = w, and log det K = Σ log r_{t-1}.

    Each e_t is the error in predicting x_t, divided by the square root of r_{t-1}.

    >>> whiten(np.array([1.0, 2.0, 0.0]), np.array([0.6]), np.array([]))[0]
    array([ 0.8,  1.4, -1.2])
    """
    m = max(ar.shape[-1], ma.shape[-1])
    L = cholesky_band(covariance_band(ar, ma, x.shape[-1]))
    e = solve_band(L, transformed(x, ar, m))
    return e, 2 * np.log(L[..., 0]).sum(axis=-1)
