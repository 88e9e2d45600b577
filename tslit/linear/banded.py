r"""The innovations algorithm for a causal ARMA process, as a banded Cholesky factorisation.

With :math:`m = \max(p, q)`, put :math:`W_t = X_t` for :math:`t \le m` and
:math:`W_t = \phi(B) X_t` after that. Then :math:`W` has the same innovations as :math:`X`, and
its covariances vanish beyond lag :math:`m`.

Time runs along the last axis of a series, and the lag along the last axis of ``ar`` and ``ma``.
Any axes before those broadcast, so that many models are handled by one call to LAPACK. The mean
is zero, the noise has variance one, and nothing is checked.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import LinAlgError, lapack

from tslit.core.checks import Array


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
    phi, theta = polynomial(-ar, 2 * m + 1), polynomial(ma, 2 * m + 1)
    j = np.arange(m + 1)
    h = j[:, None]
    Phi, Theta = phi[..., h - j], theta[..., h + j]  # indices out of range find the zeros

    psi = np.linalg.solve(Phi, theta[..., h])
    mixed = Theta @ psi  # Cov(phi(B) X_{t+h}, X_t)
    gamma = np.linalg.solve(Phi + phi[..., h + j] * (j > 0), mixed)  # Cov(X_{t+h}, X_t)
    filtered = Theta @ theta[..., h]  # Cov(phi(B) X_{t+h}, phi(B) X_t)

    band = filtered.mT.repeat(n, axis=-2)
    t = j[: min(m, n), None]
    band[..., :m, :] = np.where(t + j < m, gamma.mT, mixed.mT)
    band[..., n - 1 - t[:, 0], :] *= j <= t  # nothing lies beyond the last time
    return band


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
