"""The self-exciting threshold autoregression."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from tslit.core.checks import Array, as_coefficients, as_count
from tslit.core.series import Dated, SeriesLike
from tslit.nonlinear.autoregression import Autoregression
from tslit.nonlinear.simulation import per_regime, rows_per_regime


@dataclass(frozen=True, kw_only=True)
class SETAR(Autoregression):
    r"""An autoregression whose coefficients depend on where the series was ``delay`` steps ago.

    .. math::
        X_t = c_j + \sum_{i=1}^p \phi_{ji} X_{t-i} + \sigma_j Z_t
        \quad\text{if } \gamma_{j-1} \le X_{t-d} < \gamma_j

    Parameters
    ----------
    ar : list of lists
        The coefficients :math:`\phi_{ji}`, one list for each regime, the lowest regime first.
    thresholds : list
        :math:`\gamma_1 < \dots < \gamma_{k-1}`, for :math:`k` regimes.
    intercept, sigma2 : float or list
        :math:`c_j` and :math:`\sigma_j^2`, for all regimes or for each.
    delay : int
        The lag :math:`d` that chooses the regime.

    Examples
    --------
    >>> SETAR(ar=[[-1.5], [0.5]], thresholds=[0]).skeleton([-2.0], 3)
    array([3.  , 1.5 , 0.75])
    """

    ar: Sequence[Sequence[float]] = ()
    thresholds: Sequence[float]
    intercept: Any = 0.0
    sigma2: Any = 1.0
    delay: int = 1

    def __post_init__(self) -> None:
        thresholds = as_thresholds(self.thresholds)
        k = len(thresholds) + 1
        clean = {
            "thresholds": thresholds,
            "ar": rows_per_regime(self.ar, k),
            "intercept": per_regime(self.intercept, "intercept", k),
            "sigma2": per_regime(self.sigma2, "sigma2", k, positive=True),
            "delay": as_count(self.delay, "delay", 1, 10_000),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)

    @property
    def _memory(self) -> int:
        return max(len(self.ar[0]), self.delay)

    @property
    def _typical(self) -> Array:
        return np.full(self._memory, self.thresholds[0])

    @cached_property
    def _arrays(self) -> tuple[Array, ...]:
        return *map(np.array, (self.thresholds, self.intercept, self.ar)), np.sqrt(self.sigma2)

    def _next(self, lags: Array) -> tuple[Array, Array]:
        gamma, c, phi, sigma = self._arrays
        j = gamma.searchsorted(lags[:, self.delay - 1], side="right")
        return c[j] + np.einsum("ki,ki->k", phi[j], lags[:, : phi.shape[1]]), sigma[j]

    def regimes(self, x: SeriesLike) -> Dated:
        """The regime, counted from 1, that produced each value after the first ``delay``."""
        past = self._past(x, 1)
        return past.dated(1 + np.searchsorted(self.thresholds, past.values[: -self.delay], "right"))


def as_thresholds(value: Any) -> tuple[float, ...]:
    """One or more thresholds, in increasing order."""
    thresholds = as_coefficients(value, "thresholds")
    if not thresholds or np.any(np.diff(thresholds) <= 0):
        raise ValueError("thresholds must be one or more numbers in increasing order.")
    return thresholds
