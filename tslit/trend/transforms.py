"""Box-Cox transformations: there, back, and the choice of the power."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, special

from tslit.core.checks import Array, as_count, as_level, as_number
from tslit.core.notices import warn
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.results import Forecast, forecast_from_bounds, forecast_from_paths
from tslit.core.series import Dated, Observed, SeriesLike, as_series, is_constant
from tslit.trend.differences import difference, difference_lags

POWERS = np.linspace(-2, 2, 81)


def check_positive(x: Observed, purpose: str, *, allow_zero: bool = False) -> None:
    """Refuse a series with a value of zero or less."""
    bad = x.values < 0 if allow_zero else x.values <= 0
    if bad.any():
        i = int(bad.argmax())
        raise ValueError(
            f"x is {x.values[i]:g} at position {x.start + i}, but {purpose} needs positive "
            "values. Shift the series, or work with it as it is."
        )


def box_cox(x: SeriesLike, lam: float) -> Dated:
    r"""The Box-Cox transform with power ``lam``; 0 gives the logarithm.

    .. math:: y = (x^\lambda - 1) / \lambda

    Parameters
    ----------
    x : array_like or Series
        Positive values; zero is allowed too if ``lam`` is positive. Gaps stay gaps, except that
        those before the first observation are dropped.
    lam : float
        The power.

    Returns
    -------
    array or Series

    Examples
    --------
    >>> box_cox([1, 4, 9], 0.5)
    array([0., 2., 4.])
    """
    x, lam = as_series(x, missing=True, even=False), as_number(lam, "lam")
    check_positive(x, f"a Box-Cox transform with lam = {lam:g}", allow_zero=lam > 0)
    return x.dated(_finite(special.boxcox(x.values, lam), lam))


def inverse_box_cox(y: SeriesLike, lam: float) -> Dated:
    r"""Undo :func:`box_cox`. For forecasts, use :func:`back_transform`.

    .. math:: x = (1 + \lambda y)^{1 / \lambda}

    Parameters
    ----------
    y : array_like or Series
        Transformed values. If ``lam`` is positive, those below the transform of zero give zero.
    lam : float
        The power that was used.

    Returns
    -------
    array or Series

    Examples
    --------
    >>> inverse_box_cox([0, 2, 4], 0.5).round(6)
    array([1., 4., 9.])
    """
    y, lam = as_series(y, "y", missing=True, even=False), as_number(lam, "lam")
    return y.dated(_finite(_inverse(y.values, lam), lam))


def back_transform(forecast: Forecast, lam: float) -> Forecast:
    r"""Turn a forecast of ``box_cox(x, lam)`` into a forecast of ``x``.

    The median and the ends of the interval are transformed directly. The mean is not: after
    logarithms it is :math:`\exp(m + \sigma^2 / 2)`, where the median is :math:`\exp(m)`.

    Parameters
    ----------
    forecast : Forecast
        A forecast with normal errors, or one made of simulated paths.
    lam : float
        The power that was used. For a negative power the transformed normal law has no finite
        moments, and ``mean`` and ``se`` come from a Taylor expansion about the median.

    Returns
    -------
    Forecast
        In the units of ``x``, with ``mean`` and ``median`` told apart.

    Examples
    --------
    >>> from tslit.trend import integrated_forecast
    >>> price = back_transform(integrated_forecast([0, 0], [1, 0], h=1), lam=0)
    >>> price.median, price.mean.round(3)
    (array([1.]), array([1.649]))
    """
    if not isinstance(forecast, Forecast):
        raise ValueError("forecast must be a Forecast; for a series, use ts.inverse_box_cox.")
    lam, level = as_number(lam, "lam"), forecast.level
    x = as_series(inverse_box_cox(forecast.data, lam), missing=True, even=False)
    x = replace(x, following=getattr(forecast.mean, "index", None))
    if forecast.paths is not None:
        return forecast_from_paths(x, _finite(_inverse(forecast.paths, lam), lam), level)
    median, lower, upper = _inverse(
        np.array([forecast.median, forecast.lower, forecast.upper]), lam
    )
    _finite(median, lam)
    mean, se = moments_after_inverse(np.asarray(forecast.mean), np.asarray(forecast.se), lam)
    if not np.isfinite([mean, se, upper]).all():
        warn(
            f"With lam = {lam:g} the forecast is too uncertain to transform back in full, and "
            "some of it is infinite. Use a shorter horizon or a larger power."
        )
    return forecast_from_bounds(x, mean, median, se, lower, upper, level)


@np.errstate(over="ignore")
def moments_after_inverse(m: Array, sigma: Array, lam: float) -> tuple[Array, Array]:
    """Mean and standard deviation of the inverse transform of a normal variable."""
    if lam == 0:  # the log-normal law
        mean = np.exp(m + sigma**2 / 2)
        return mean, mean * np.sqrt(np.expm1(sigma**2))
    if lam < 0:  # Taylor expansion
        median, spread = _inverse(m, lam), sigma / (1 + lam * m)
        return median * (1 + (1 - lam) * spread**2 / 2), median * spread
    z, w = special.roots_hermitenorm(100)  # quadrature against the normal density
    values, w = _inverse(m[:, None] + sigma[:, None] * z, lam), w / w.sum()
    mean = _finite(values, lam) @ w
    return mean, np.sqrt((values - mean[:, None]) ** 2 @ w)


@dataclass(frozen=True, eq=False, repr=False)
class BoxCoxProfile:
    """The likelihood of the Box-Cox power.

    Attributes
    ----------
    lam : float
        The power with the highest likelihood, from -2 to 2.
    lower, upper, level : float
        The ends of its likelihood-ratio confidence interval, kept in that range, and the level.
    powers, loglik : array
        A grid of powers, and the maximised log-likelihood of the untransformed data at each.
    """

    lam: float
    lower: float
    upper: float
    level: float
    powers: Array
    loglik: Array

    def __repr__(self) -> str:
        return (
            f"Box-Cox power by maximum likelihood: {self.lam:z.2f} "
            f"({100 * self.level:g}% interval {self.lower:z.2f} to {self.upper:z.2f})"
        )


def profile_loglik(x: Array, lam: float, d: int, D: int | None, period: int, p: int) -> float:
    """The log-likelihood of ``x`` if its transform's differences are a Gaussian AR(p)."""
    w = difference(box_cox(x, lam), d, D=D, period=period)
    w, n = w - w.mean(), len(w) - p
    regressors = np.column_stack([np.ones(n), lag_matrix(w, p)])
    sigma2 = least_squares(regressors, w[p:], "The lagged values").sse / n
    jacobian = (lam - 1) * np.log(x[-n:]).sum()
    return jacobian - n / 2 * (np.log(2 * np.pi * max(sigma2, 1e-300)) + 1)


def select_box_cox(
    x: SeriesLike,
    *,
    d: int = 0,
    D: int | None = None,
    period: int = 1,
    p: int = 0,
    level: float = 0.95,
) -> BoxCoxProfile:
    r"""Choose the Box-Cox power by maximum likelihood.

    After the transform and the differences, each value is taken to be a linear function of the
    ``p`` before it plus independent normal noise. Given the first d + sD + p values, the n others
    have the log-likelihood

    .. math:: \ell(\lambda) = -\frac{n}{2} \big(\log 2\pi\hat\sigma^2_\lambda + 1\big)
        + (\lambda - 1) \sum_t \log x_t .

    Parameters
    ----------
    x : array_like or Series
        Positive observations.
    d, D, period : int
        The differences that make the transformed series stationary, as in :func:`difference`.
    p : int
        The number of lagged values. With the defaults the observations count as independent.
    level : float
        The level of the confidence interval.

    Returns
    -------
    BoxCoxProfile
        The best power ``lam``, its interval, and the likelihood curve.

    Examples
    --------
    >>> round(select_box_cox([1, 2, 4, 8, 16]).lam, 2) + 0.0
    0.0
    """
    lost = sum(difference_lags(d, D, period)) + as_count(p, "p", 0, 200)
    x = as_series(x, min_length=lost + p + 3, purpose="choosing a power", varying=True)
    check_positive(x, "choosing a power")
    level, log_unit = as_level(level), np.log(x.values).mean()
    scaled = x.values / np.exp(log_unit)  # near 1, where no power loses digits
    if is_constant(difference(scaled, d, D=D, period=period), scaled.max()):
        raise ValueError("The differences of x are constant, so it has no noise to transform.")

    def loglik(lam: float) -> float:
        return profile_loglik(scaled, lam, d, D, period, int(p))

    curve = np.array([loglik(lam) for lam in POWERS])
    best = int(curve.argmax())
    bounds = POWERS[max(best - 1, 0)], POWERS[min(best + 1, len(POWERS) - 1)]
    peak = optimize.minimize_scalar(lambda lam: -loglik(lam), bounds=bounds, method="bounded")
    lam = float(peak.x if -peak.fun > curve[best] else POWERS[best])
    cut = loglik(lam) - special.chdtri(1, 1 - level) / 2
    lower, upper = (
        end if loglik(end) >= cut else optimize.brentq(lambda u: loglik(u) - cut, lam, end)
        for end in POWERS[[0, -1]].tolist()
    )
    if abs(lam) > POWERS[-1] - 1e-3:
        warn(
            f"The likelihood is highest at the end of the range, lam = {lam:.0f}. The series may "
            "vary too little relative to its level for a power to matter."
        )
    return BoxCoxProfile(
        lam, lower, upper, level, POWERS.copy(), curve - (len(x) - lost) * log_unit
    )


def _inverse(y: Array, lam: float) -> Array:
    """The inverse transform, with its limit (zero or infinity) beyond the transform's range."""
    return np.where(lam * y <= -1, 0.0 if lam > 0 else np.inf, special.inv_boxcox(y, lam))


def _finite(values: Array, lam: float) -> Array:
    if np.isinf(values).any():
        limit = f" (transformed values must stay below {-1 / lam:g})" if lam < 0 else ""
        raise ValueError(
            f"With lam = {lam:g} some results are infinite{limit}. Check the power, and that "
            "the values are on the scale that it expects."
        )
    return values
