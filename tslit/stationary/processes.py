"""Simulators of the simplest processes. Each draws one path, or many at once."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg
from scipy.signal import lfilter

from tslit.core.checks import (
    Array,
    Rng,
    as_choice,
    as_count,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.stationary.inputs import as_autocovariances

MAX_GAUSSIAN_LENGTH = 3000


def simulate_noise(
    n: int,
    rng: Rng = None,
    *,
    sigma2: float = 1.0,
    dist: str = "normal",
    paths: int | None = None,
) -> Array:
    r"""Draw iid noise with mean 0 and variance ``sigma2``.

    Parameters
    ----------
    n : int
        The length of a path.
    rng : int or Generator, optional
        The source of randomness.
    sigma2 : float
        The variance.
    dist : {"normal", "binary"}
        Gaussian noise, or :math:`\pm\sigma` on the toss of a fair coin.
    paths : int, optional
        The number of independent paths.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    >>> simulate_noise(5, rng=0, dist="binary")
    array([ 1.,  1.,  1., -1., -1.])
    """
    shape, rng = as_shape(n, paths), as_rng(rng)
    sigma = np.sqrt(as_positive(sigma2, "sigma2"))
    if as_choice(dist, "dist", ["normal", "binary"]) == "binary":
        return sigma * rng.choice([-1.0, 1.0], shape)
    return sigma * rng.standard_normal(shape)


def simulate_random_walk(
    n: int,
    rng: Rng = None,
    *,
    sigma2: float = 1.0,
    dist: str = "normal",
    paths: int | None = None,
) -> Array:
    r"""Draw the first n values of a random walk that starts from zero.

    .. math:: S_t = Z_1 + \dots + Z_t, \qquad t = 1, \dots, n

    Parameters
    ----------
    n, rng, sigma2, dist, paths
        As for :func:`simulate_noise`, which draws the steps.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    >>> simulate_random_walk(5, rng=0, dist="binary")
    array([1., 2., 3., 2., 1.])
    """
    z = simulate_noise(n, rng, sigma2=sigma2, dist=dist, paths=paths)
    return z.cumsum(axis=-1)


def simulate_ma1(
    n: int, theta: float, rng: Rng = None, *, sigma2: float = 1.0, paths: int | None = None
) -> Array:
    r"""Draw a Gaussian MA(1) process with mean 0.

    .. math:: X_t = Z_t + \theta Z_{t-1}

    Parameters
    ----------
    theta : float
        The weight of the previous shock.
    n, rng, sigma2, paths
        As for :func:`simulate_noise`; ``sigma2`` is the variance of :math:`Z_t`.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    >>> simulate_ma1(3, 0.5, rng=0).round(2)
    array([-0.07,  0.57,  0.43])
    """
    theta = as_number(theta, "theta")
    z = simulate_noise(as_count(n, "n", 1) + 1, rng, sigma2=sigma2, paths=paths)
    return z[..., 1:] + theta * z[..., :-1]


def simulate_ar1(
    n: int, phi: float, rng: Rng = None, *, sigma2: float = 1.0, paths: int | None = None
) -> Array:
    r"""Draw a Gaussian AR(1) process with mean 0, stationary from its first value.

    .. math:: X_t = \phi X_{t-1} + Z_t

    Parameters
    ----------
    phi : float
        The weight of the previous value, strictly between -1 and 1.
    n, rng, sigma2, paths
        As for :func:`simulate_noise`; ``sigma2`` is the variance of :math:`Z_t`.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    >>> simulate_ar1(3, 0.6, rng=0).round(2)
    array([ 0.16, -0.04,  0.62])
    """
    phi = as_number(phi, "phi (of a stationary AR(1))", -1, 1, strict=True)
    z = simulate_noise(n, rng, sigma2=sigma2, paths=paths)
    z[..., 0] /= np.sqrt(1 - phi**2)  # the first value has the stationary variance
    return lfilter([1], [1, -phi], z)  # x[t] = phi x[t - 1] + z[t]


def simulate_gaussian(gamma: ArrayLike, rng: Rng = None, *, paths: int | None = None) -> Array:
    r"""Draw a stationary Gaussian series with mean 0 and the autocovariances ``gamma``.

    .. math:: (X_1, \dots, X_n)^\top = \Gamma_n^{1/2} (Z_1, \dots, Z_n)^\top

    The cost is of order :math:`n^3`, so :math:`n` is limited to 3,000.

    Parameters
    ----------
    gamma : array
        :math:`\gamma(0), \dots, \gamma(n - 1)`, whose number sets the length of a path. They
        must be non-negative definite.
    rng, paths
        As for :func:`simulate_noise`.

    Returns
    -------
    array of shape (n,) or (paths, n)

    Examples
    --------
    A correlation of -1 between neighbours makes the series alternate.

    >>> simulate_gaussian([1, -1, 1, -1], rng=0).round(2)
    array([ 0.4, -0.4,  0.4, -0.4])
    """
    gamma = as_autocovariances(gamma, "gamma")
    n = as_count(len(gamma), "The length of gamma", 1, MAX_GAUSSIAN_LENGTH)
    eigenvalues, U = linalg.eigh(linalg.toeplitz(gamma))
    root = U * np.sqrt(_non_negative(eigenvalues)) @ U.T
    return simulate_noise(n, rng, paths=paths) @ root


def _non_negative(eigenvalues: Array) -> Array:
    rounding = 8 * len(eigenvalues) * np.finfo(float).eps * eigenvalues[-1]
    if eigenvalues[0] < -rounding:
        raise ValueError(
            f"No series has these autocovariances: their matrix has the eigenvalue "
            f"{eigenvalues[0]:.3g}. Pass a non-negative definite sequence."
        )
    return np.where(eigenvalues > rounding, eigenvalues, 0.0)
