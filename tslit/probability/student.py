"""Student's t distribution, scaled to have a chosen variance."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import betaln, stdtr, stdtrit

from tslit.core.checks import Array, Rng, as_array, as_number, as_positive, as_rng, as_shape
from tslit.core.labels import read_times
from tslit.core.printing import number
from tslit.core.series import Dated, as_series


def unit_t_logpdf(z: Array, nu: float) -> Array:
    """The log density of the t law with variance 1.

    It checks nothing, to suit an optimiser.
    """
    constant = -betaln(nu / 2, 1 / 2) - np.log(nu - 2) / 2
    return constant - (nu + 1) / 2 * np.log1p(z**2 / (nu - 2))


@dataclass(frozen=True, repr=False)
class StudentT:
    r"""Student's t distribution, given by its mean and variance.

    .. math:: X = \mu + \sigma \sqrt{(\nu - 2) / \nu} \; T, \qquad T \sim t_\nu

    With the defaults this is the unit-variance t law, the usual heavy-tailed noise. The methods
    take a number or an array of any shape, and a Series gives a Series.

    Parameters
    ----------
    nu : float
        The degrees of freedom, above 2. The smaller they are, the heavier the tails.
    mean : float
        The mean :math:`\mu`.
    sigma2 : float
        The variance :math:`\sigma^2`, which is not the square of SciPy's ``scale``.

    Examples
    --------
    >>> StudentT(4).quantile([0.01, 0.5]).round(3)
    array([-2.649,  0.   ])
    """

    nu: float
    mean: float = 0.0
    sigma2: float = 1.0

    def __post_init__(self) -> None:
        nu = as_number(self.nu, "nu (for a finite variance)", 2, strict=True)
        object.__setattr__(self, "nu", nu)
        object.__setattr__(self, "mean", as_number(self.mean, "mean"))
        object.__setattr__(self, "sigma2", as_positive(self.sigma2, "sigma2"))

    @property
    def scale(self) -> float:
        """The factor that gives a standard t variable the variance ``sigma2``."""
        return float(np.sqrt(self.sigma2 * (self.nu - 2) / self.nu))

    @property
    def kurtosis(self) -> float:
        r"""The kurtosis :math:`3 + 6 / (\nu - 4)`, which is infinite for :math:`\nu \le 4`."""
        return 3 + 6 / (self.nu - 4) if self.nu > 4 else np.inf

    def logpdf(self, x: ArrayLike) -> Dated:
        """The logarithm of the density at ``x``."""
        sigma = np.sqrt(self.sigma2)
        z = (_as_points(x, "x") - self.mean) / sigma
        return unit_t_logpdf(z, self.nu) - np.log(sigma)

    def pdf(self, x: ArrayLike) -> Dated:
        """The density at ``x``."""
        return np.exp(self.logpdf(x))

    def cdf(self, x: ArrayLike) -> Dated:
        """The probability of a value no greater than ``x``."""
        return stdtr(self.nu, (_as_points(x, "x") - self.mean) / self.scale)

    def quantile(self, p: ArrayLike) -> Dated:
        """The value that has probability ``p`` below it."""
        return self.mean + self.scale * stdtrit(self.nu, _as_probabilities(p))

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` independent values, or an array of shape ``(paths, n)``."""
        T = as_rng(rng).standard_t(self.nu, as_shape(n, paths))
        return self.mean + self.scale * T

    def __repr__(self) -> str:
        nu, mean, sigma2 = map(number, (self.nu, self.mean, self.sigma2))
        return f"StudentT(nu={nu}, mean={mean}, sigma2={sigma2})"


def _as_points(x: Any, name: str) -> Dated:
    if isinstance(x, pd.Series) and _is_shuffled(x.index):  # as after sort_values
        return pd.Series(as_array(x.to_numpy(), name), x.index, name=x.name)
    if isinstance(x, pd.Series | pd.DataFrame):
        observed = as_series(x, name, even=False)
        return observed.dated(observed.values)
    return as_array(x, name, np.ndim(x))


def _is_shuffled(index: pd.Index) -> bool:
    times = read_times(index)
    return times is not None and not (times.is_monotonic_increasing and times.is_unique)


def _as_probabilities(p: Any) -> Dated:
    p = _as_points(p, "p")
    if np.any((p <= 0) | (p >= 1)):
        raise ValueError("p must lie strictly between 0 and 1; write 1% as 0.01.")
    return p
