"""What a linear filter does to autocovariances, and the way back from them to the filter."""

from __future__ import annotations

import numpy as np
from numpy.polynomial.chebyshev import chebroots
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_array
from tslit.core.polynomials import from_inverse_roots, padded


def filtered_acvf(psi: ArrayLike, gamma: ArrayLike) -> Array:
    r"""The ACVF of X_t = Σ ψ_j Y_{t-j}, from the ACVF of Y.

    .. math:: \gamma_X(h) = \sum_{j, k} \psi_j \psi_k \, \gamma_Y(h - j + k)

    Parameters
    ----------
    psi : array_like
        The weights of the filter at consecutive lags. Where they start does not matter.
    gamma : array_like
        The autocovariances of Y, from lag 0.

    Returns
    -------
    ndarray
        The autocovariances of X from lag 0, as far as ``gamma`` determines them: with
        ``m + 1`` weights, ``m`` lags fewer.

    Examples
    --------
    >>> filtered_acvf([1, -1], [1, 0, 0, 0])  # differenced white noise
    array([ 2., -1.,  0.])
    """
    psi, gamma = as_array(psi, "psi"), as_array(gamma, "gamma")
    m = len(psi) - 1
    if not 0 <= m < len(gamma):
        raise ValueError("psi needs at least one weight, and gamma at least as many values as psi.")
    overlap = np.correlate(psi, psi, "full")  # Σ ψ_k ψ_{k+d} for d = -m, ..., m
    return np.convolve(np.append(gamma[m:0:-1], gamma), overlap, "valid")


def spectral_factorisation(gamma: Array) -> tuple[Array, float]:
    """θ_1, ..., θ_q and σ² of the moving average with ACVF γ(0), ..., γ(q), 0, 0, ...

    Of all the solutions, this is the one with no root inside the unit circle.

    >>> spectral_factorisation(np.array([5.0, 2.0]))
    (array([0.5]), 4.0)
    """
    # With w = (z + 1/z) / 2, Σ γ(h) z^h = γ(0) + 2 Σ γ(h) T_h(w) in Chebyshev polynomials.
    rho = gamma / gamma[0]
    rho[np.abs(rho) < 1e-14] = 0
    w = chebroots(np.append(1, 2 * rho[1:])).astype(complex)
    r = 1 / (w + np.sqrt(w - 1) * np.sqrt(w + 1))  # the z with |z| ≤ 1 that gives this w
    twins = np.flatnonzero((w.imag == 0) & (np.abs(w) < 1))[::2]  # double roots, |z| = 1
    r[twins] = r[twins].conj()
    theta = padded(from_inverse_roots(r), len(gamma))
    reached = np.correlate(theta, theta, "full")[len(theta) - 1 :]
    if not np.allclose(reached / reached[0], rho, rtol=0, atol=1e-6):
        raise ValueError(f"No MA({len(gamma) - 1}) process has these autocovariances.")
    return theta[1:], float(gamma[0] / reached[0])
