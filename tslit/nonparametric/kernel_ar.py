"""An autoregression whose regression function is left to the data."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from tslit.core.checks import Array, as_count, as_flag, as_positive
from tslit.core.estimate import fitted, named
from tslit.core.fit import Fit
from tslit.core.regression import lag_matrix, normal_loglik
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.autoregression import Autoregression
from tslit.nonparametric.additive import backfit
from tslit.nonparametric.kernels import leverages
from tslit.nonparametric.regression import KernelRegression, kernel_regression, method_name


@dataclass(frozen=True, eq=False, kw_only=True)
class KernelAR(Autoregression):
    r"""A nonparametric autoregression with normal noise, made by :func:`fit_kernel_ar`.

    .. math:: X_t = m(X_{t-l_1}, \dots, X_{t-l_k}) + Z_t

    The data say nothing about :math:`m` outside their range. So both its arguments and its value
    are clipped to that range, which also keeps a simulation from running away.

    Attributes
    ----------
    function : callable
        The estimate of :math:`m`, for a table with one column for each lag.
    lags : tuple of int
        The lags :math:`l_1, \dots, l_k`.
    sigma2 : float
        The variance of the noise.
    bounds : pair of float
        The range of the data.
    """

    function: Callable[[ArrayLike], Array] = field(repr=False)
    lags: tuple[int, ...]
    sigma2: float
    bounds: tuple[float, float]

    _bounded = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "lags", as_lags(self.lags))
        object.__setattr__(self, "sigma2", as_positive(self.sigma2, "sigma2"))

    @property
    def _memory(self) -> int:
        return max(self.lags)

    @property
    def _typical(self) -> Array:
        return np.full(self._memory, sum(self.bounds) / 2)

    def _next(self, lags: Array) -> tuple[Array, Array]:
        at = np.clip(lags[:, np.subtract(self.lags, 1)], *self.bounds)
        same = bool(np.all(at == at[0]))  # as at the first step of every future
        g = np.clip(self.function(at[:1] if same else at), *self.bounds)
        return np.broadcast_to(g, len(at)), np.full(len(at), math.sqrt(self.sigma2))


def fit_kernel_ar(
    x: SeriesLike,
    lags: int | Sequence[int] = 1,
    *,
    bandwidth: float | str = "cv",
    kernel: str = "gaussian",
    degree: int = 1,
    additive: bool = False,
) -> Fit[KernelAR]:
    r"""Regress a series on its own past with a kernel.

    .. math:: X_t = m(X_{t-1}, \dots, X_{t-k}) + Z_t
        \quad\text{or}\quad X_t = c + \sum_i m_i(X_{t-i}) + Z_t

    Parameters
    ----------
    x : array or Series
        The series.
    lags : int or list of int
        The number of lags, or the lags themselves.
    bandwidth, kernel, degree
        As for :func:`kernel_regression`.
    additive : bool
        Whether to fit the second form, by backfitting, with a bandwidth for each lag.

    Returns
    -------
    Fit
        Its ``params`` are ``bandwidth`` (if additive, followed by the lag), ``sigma2`` and ``df``.
        That is the effective number of coefficients: the sum of the weights that the observations
        have in their own fits. ``sigma2`` is the sum of squared residuals over ``nobs - df``.

    Examples
    --------
    >>> from tslit.datasets import lynx
    >>> round(float(fit_kernel_ar(np.log10(lynx()), 2).params["sigma2"]), 2)
    0.04
    """
    lags, additive = as_lags(lags), as_flag(additive, "additive")
    r, purpose = max(lags), "this kernel autoregression"
    series = as_series(x, min_length=r + 2 * len(lags) + 5, purpose=purpose, varying=True)
    values = series.values
    X, y = lag_matrix(values, r)[:, np.subtract(lags, 1)], values[r:]
    function: Callable[[ArrayLike], Array]
    if additive:
        function = parts = backfit(X, y, bandwidth, kernel, degree)
        smoothers, converged = parts.smoothers, parts.converged
        names = [f"bandwidth{lag}" for lag in lags]
    else:
        function = m = kernel_regression(X, y, bandwidth=bandwidth, kernel=kernel, degree=degree)
        smoothers, converged, names = (m,), True, ["bandwidth"]
    df = 1 + sum(_trace(m) - 1 for m in smoothers)

    bounds = float(values.min()), float(values.max())
    model = KernelAR(function=function, lags=lags, sigma2=1.0, bounds=bounds)
    residuals = y - model._next(lag_matrix(values, r))[0]
    if len(y) - df < 1 or residuals.std() < 1e-8 * values.std():
        raise ValueError("The fit passes through the data, leaving no noise; widen the bandwidth.")
    model = replace(model, sigma2=float(residuals @ residuals / (len(y) - df)))
    params = [*(m.bandwidth for m in smoothers), model.sigma2, df]
    form = "additive autoregression" if additive else "autoregression"
    return fitted(
        f"{method_name(degree)} {form} on lags {', '.join(map(str, lags))}",
        model,
        series,
        named([*names, "sigma2", "df"], params),
        converged=converged,
        advice="Backfitting needs fewer lags or a wider bandwidth.",
        maximised=False,
        loglik=normal_loglik(residuals, model.sigma2),
        nparams=round(df) + 1,
        residuals=residuals,
    )


def _trace(m: KernelRegression) -> float:
    return float(leverages(m._x.u, m.bandwidth / m._x.spread, m.kernel, m.degree).sum())


def as_lags(lags: int | Sequence[int]) -> tuple[int, ...]:
    """A count of lags, or a list of different ones."""
    if not isinstance(lags, list | tuple | range | np.ndarray):
        return tuple(range(1, as_count(lags, "lags", 1, 10) + 1))
    listed = tuple(as_count(lag, "A lag", 1, 10_000) for lag in lags)
    if not listed or len(set(listed)) < len(listed):
        raise ValueError("lags must be a count, or a list of different lags such as [1, 2, 9].")
    return listed
