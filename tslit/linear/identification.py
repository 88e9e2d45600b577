"""From autocovariances back to the orders and coefficients of an ARMA model."""

from __future__ import annotations

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_array, as_count
from tslit.core.optimise import jacobian
from tslit.core.polynomials import is_stable, monic
from tslit.linear.arma import ARMA, MAX_ORDER
from tslit.linear.filters import filtered_acvf, spectral_factorisation
from tslit.prediction.covariances import as_acvf
from tslit.stationary import bartlett_covariance


def shifted_matrix(gamma: Array, p: int, q: int) -> Array:
    """The p by p matrix with entries γ(q + i - j)."""
    i = np.arange(p)
    return gamma[np.abs(q + i[:, None] - i)]


def arma_from_acvf(gamma: ArrayLike, p: int, q: int, *, mean: float = 0.0) -> ARMA:
    r"""The causal ARMA(p, q) model whose first autocovariances are γ(0), ..., γ(p + q).

    The extended Yule-Walker equations

    .. math:: \gamma(h) = \phi_1 \gamma(h - 1) + \dots + \phi_p \gamma(h - p),
        \qquad h = q + 1, \dots, q + p,

    give :math:`\phi`, and spectral factorisation of the ACVF of :math:`\phi(B) X` gives the rest.
    Not every sequence has such a model; one that has none is refused.

    Parameters
    ----------
    gamma : array_like
        Autocovariances from lag 0. Those beyond lag ``p + q`` are not used.
    p, q : int
        The orders.
    mean : float
        The mean to give the model.

    Examples
    --------
    >>> arma_from_acvf([5.0, 2.0], 0, 1)
    ARMA(ma=[0.5], sigma2=4, mean=0)
    """
    p, q = as_count(p, "p", 0, MAX_ORDER), as_count(q, "q", 0, MAX_ORDER)
    gamma = as_acvf(gamma, p + q)[: p + q + 1]
    R = shifted_matrix(gamma, p, q)
    if p and np.linalg.matrix_rank(R, tol=1e-13 * gamma[0]) < p:
        raise ValueError("The Yule-Walker equations are singular; use lower orders.")
    phi = np.linalg.solve(R, gamma[q + 1 :]).astype(float)
    if not is_stable(monic(-phi)):
        raise ValueError(f"No causal ARMA({p}, {q}) process has these autocovariances.")
    try:
        theta, sigma2 = spectral_factorisation(filtered_acvf(monic(-phi), gamma))
    except ValueError:
        name = f"ARMA({p}, {q})" if p else f"MA({q})"
        raise ValueError(f"No {name} process has these autocovariances.") from None
    return ARMA(phi, theta, sigma2, mean)


def corner_table(rho: ArrayLike, size: int = 5, *, n: int | None = None) -> pd.DataFrame:
    r"""Determinants of autocorrelations, which vanish in a corner that gives the ARMA orders.

    The entry in row p and column q is

    .. math:: D(p, q) = \det \big( \rho(q + 1 + i - j) \big)_{i, j = 0}^{p},

    which is zero if the process is ARMA(p, q). So the block of zeros starts at the true orders.

    Parameters
    ----------
    rho : array_like
        A true or sample ACF, from lag 0 to lag ``2 * size - 1`` at least.
    size : int
        The number of rows and columns, for the orders 0 to ``size - 1``.
    n : int, optional
        The length of the series that gave a sample ACF. With it each entry is divided by its
        standard error from Bartlett's formula, taking the ACF to be zero beyond the lags given.

    Examples
    --------
    >>> corner_table(ARMA(ar=[0.5]).acf(3), 2).to_numpy()
    array([[0.5 , 0.25],
           [0.  , 0.  ]])
    """
    size = as_count(size, "size", 1, 20)
    m = 2 * size - 1
    rho = as_array(rho, "rho")
    if len(rho) <= m:
        raise ValueError(
            f"A table of size {size} needs rho at lags 0 to {m}, but it has {len(rho)} values. "
            "Pass more lags, or a smaller size."
        )
    if rho[0] <= 0 or np.abs(rho).max() > rho[0] * (1 + 1e-12):
        raise ValueError(
            "rho is not an ACF, which is largest at lag 0. For a series x, pass acf(x, nlags)."
        )
    rho = rho / rho[0]

    def determinants(r: Array) -> Array:
        orders = range(1, size + 1)
        return np.array([np.linalg.det([shifted_matrix(r, p, q) for q in orders]) for p in orders])

    D = determinants(rho)
    D[np.abs(D) < 1e-15] = 0
    if n is not None:
        n = as_count(n, "n", len(rho))
        slope = jacobian(determinants, rho[: m + 1])
        W = bartlett_covariance(rho, m)
        se = np.sqrt(np.einsum("pqi,ij,pqj->pq", slope, W, slope) / n)
        D = np.divide(D, se, out=np.zeros_like(D), where=se > 0)
    return pd.DataFrame(D, pd.RangeIndex(size, name="p"), pd.RangeIndex(size, name="q"))
