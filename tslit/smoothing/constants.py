"""Choose the smoothing constants that would have predicted the data best."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from tslit.core.checks import Array, as_count, as_flag
from tslit.core.errors import error_variance
from tslit.core.estimate import fitted
from tslit.core.fit import Fit
from tslit.core.model import M
from tslit.core.notices import warn
from tslit.core.optimise import maximise
from tslit.core.seasons import NO_SEASON, unheeded_period, warn_of_season
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.smoothing import recursions
from tslit.smoothing.holt_winters import HoltWinters
from tslit.trend.transforms import check_positive

GRID = {"alpha": [0.05, 0.3, 0.6, 0.95], "beta": [0.01, 0.1, 0.6], "gamma": [0.1, 0.5, 0.9]}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class SmoothingFit(Fit[M]):
    """A ``Fit`` with ``sse``, the sum of the squared one-step errors in the data's units."""

    sse: float

    def _recomputed(self) -> dict[str, Any]:
        errors = np.asarray(self.data)[-self.nobs :] - np.asarray(self.fitted)
        return {"sse": float(errors @ errors)}


def fit_holt_winters(
    x: SeriesLike,
    period: int = NO_SEASON,
    seasonal: str = "additive",
    *,
    trend: bool = True,
    relative: bool = False,
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
) -> SmoothingFit[HoltWinters]:
    r"""Choose the constants in [0, 1] that minimise the sum of squared one-step errors.

    .. math:: \operatorname{SSE}(\alpha, \beta, \gamma) = \sum_{t > m} (x_t - \hat x_t)^2

    That is maximum likelihood given the start. The constants often lie on the boundary, where
    standard errors mislead, so none are reported.

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps, starting in any season.
    period : int
        The number of observations in a cycle; 1 for no season.
    seasonal : {"additive", "multiplicative"}
        How the season combines with the level.
    trend : bool
        Whether there is a slope. With no trend and no season this is simple smoothing.
    relative : bool
        Take the errors to grow in proportion to the forecasts, and maximise that likelihood.
    alpha, beta, gamma : float, optional
        Constants to hold fixed.

    Returns
    -------
    Fit
        Of a :class:`HoltWinters` model, with the sum of squares as ``sse``.

    Examples
    --------
    >>> from tslit.datasets import nile
    >>> fit = fit_holt_winters(nile(), trend=False)
    >>> print(f"{fit.params['alpha']:.3f} {fit.sse:.0f}")
    0.247 2038872
    """
    given = {"alpha": alpha, "beta": beta, "gamma": gamma}
    x, model, names = _prepare(x, period, seasonal, trend, relative, given)
    free = [name for name in names if given[name] is None]
    multiply = model.seasonal == "multiplicative"
    y = x.values if multiply or relative else x.values - x.values[0]
    y = y / np.abs(np.diff(y)).mean()
    m, start = recursions.first_state(y, model.period, trend, multiply)

    y, varied = y[m:], [name in free for name in given]

    def constants(point: Array) -> list[float]:
        return [float(c or 0) for c in (given | dict(zip(free, point, strict=True))).values()]

    def value(point: Array) -> float:
        return profile(y, recursions.predictions(y, start, constants(point), multiply), relative)[0]

    def with_gradient(point: Array) -> tuple[float, Array]:
        loglik, slopes = multiplicative_profile(y, start, constants(point), relative)
        return loglik, slopes[varied]

    converged = True
    if free:
        with np.errstate(all="ignore"):
            grid = np.array(list(product(*(GRID[name] for name in free))))
            runs = 3 if len(y) < 50 * model.period else 1  # second peaks fade with more cycles
            starts = grid[np.argsort([-value(point) for point in grid])[:runs]]
        # A pass of the multiplicative recursions is dear, so it pays to differentiate them.
        f = with_gradient if multiply else value
        top = maximise(f, starts, [(0, 1)] * len(free), gradient=multiply, runs=runs)
        model = replace(model, **dict(zip(free, top.point, strict=True)))
        converged = top.converged
    fit = _report(x, model, names, free, converged)
    if period is NO_SEASON and (likely := unheeded_period(x)):
        e = np.asarray(fit.residuals)
        if e[likely:] @ e[:-likely] > 3 * (e @ e) / np.sqrt(len(e)):
            warn_of_season(likely)
    return fit


def fit_simple_smoothing(x: SeriesLike, *, alpha: float | None = None) -> SmoothingFit[HoltWinters]:
    """Simple exponential smoothing, with the constant that minimises the one-step errors.

    It is :func:`fit_holt_winters` with no trend and no season.

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps.
    alpha : float, optional
        The weight of the new observation, if it is not to be estimated.

    Examples
    --------
    >>> fit_simple_smoothing([0, 8, 8, 8], alpha=0.5).forecast(2).mean
    array([7., 7.])
    """
    return fit_holt_winters(x, 1, trend=False, alpha=alpha)


def profile(x: Array, predicted: Array, relative: bool) -> tuple[float, Array]:
    """The mean log-likelihood at the best variance, less a constant; and its slope in each x̂_t."""
    scale = predicted if relative else 1.0
    e = (x - predicted) / scale
    variance = np.mean(e**2) + 1e-30
    slope = (e * (1 + e) / variance - 1) / scale if relative else e / variance
    return -0.5 * np.log(variance) - np.mean(np.log(np.abs(scale))), slope / len(x)


def multiplicative_profile(
    x: Array, start: recursions.State, constants: list[float], relative: bool
) -> tuple[float, Array]:
    """``profile`` for a multiplicative season, with its gradient in the three constants."""
    alpha, beta, gamma = constants
    try:
        l, b, S = map(
            np.array, recursions.holt_winters(x.tolist(), start, alpha, beta, gamma, True)
        )
    except ZeroDivisionError:
        return -np.inf, np.zeros(3)
    value, w = profile(x, (l + b)[:-1] * S[: len(x)], relative)
    return value, recursions.multiplicative_gradient(x, l, b, S, constants, w)


def _prepare(
    x: SeriesLike,
    period: int,
    seasonal: str,
    trend: bool,
    relative: bool,
    given: dict[str, float | None],
) -> tuple[Observed, HoltWinters, list[str]]:
    """The series, a model of the right form, and the names of its constants."""
    s, trend = as_count(period, "period", 1), as_flag(trend, "trend")
    if given["beta"] is not None and not trend:
        raise ValueError("beta smooths the trend; leave it out, or pass trend=True.")
    names = ["alpha", *["beta"] * trend, *["gamma"] * (s > 1)]
    a, b, g = (0.5 if c is None and name in names else c for name, c in given.items())
    model = HoltWinters(a or 0.0, b, g, period=s, seasonal=seasonal, relative=relative)
    # A revised seasonal value is first used in the third cycle.
    needed = 2 * s + 1 + len(names) * (s < 4)
    x = as_series(x, min_length=needed, purpose=_method(model), varying=True)
    if model.seasonal == "multiplicative" or relative:
        check_positive(x, "a multiplicative season or relative noise")
    return x, model, names


def _method(model: HoltWinters) -> str:
    if model.period > 1:
        name = f"Holt-Winters smoothing ({model.seasonal}, period {model.period})"
    else:
        name = "Simple exponential smoothing" if model.beta is None else "Holt's linear smoothing"
    return name + " with relative errors" * model.relative


def _report(
    x: Observed, model: HoltWinters, names: list[str], free: list[str], converged: bool
) -> SmoothingFit[HoltWinters]:
    s, trend, multiply = model.period, model.beta is not None, model.seasonal == "multiplicative"
    m, (level, slope, season) = recursions.first_state(x.values, s, trend, multiply)
    e = model.residuals(x.values)
    sigma2 = error_variance(e, 1.0 if model.relative else np.abs(x.values).max())
    model = replace(model, sigma2=sigma2, origin=(level - m * slope, slope, season))
    if 1 < s <= 200 and model.beta and model.gamma is not None and not multiply:
        delta = recursions.difference_polynomial(s, True)
        theta = recursions.ma_polynomial(delta, model.alpha, model.beta, model.gamma, s)
        if len(x) * np.log(np.abs(np.roots(theta)).max()) > 1:
            warn("With these constants the weight of old data grows with age; fix a smaller beta.")
    exact = np.abs(e).max() <= 1e-9 * (1 if model.relative else np.ptp(x.values))
    errors = x.values[m:] - model.states(x.values)["predicted"].to_numpy() if model.relative else e
    return fitted(
        _method(model),
        model,
        x,
        {name: getattr(model, name) for name in [*names, "sigma2"]},
        kind=SmoothingFit,
        converged=bool(converged or exact),
        advice="Try holding one of the constants fixed.",
        nparams=len(free) + 1,
        residuals=e,
        arma_terms=len(free),
        arma_lags=tuple({"alpha": 1, "beta": 2, "gamma": s}[name] for name in free),
        sse=float(errors @ errors),
    )
