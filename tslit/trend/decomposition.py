"""Split a series into trend, seasonal component and remainder."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.polynomial.polynomial import polyval

from tslit.core.checks import MAX_HORIZON, Array, as_choice, as_count, as_horizon
from tslit.core.printing import number, table
from tslit.core.regression import centred_least_squares
from tslit.core.series import Dated, Observed, SeriesLike, as_series, is_constant
from tslit.trend.averages import centred_weights, moving_average
from tslit.trend.transforms import check_positive

MAX_DEGREE = 10
MAX_DESIGN = 100_000_000  # entries of a design matrix: 800 MB
REMOVE = {"additive": np.subtract, "multiplicative": np.divide}
COMBINE = {"additive": np.add, "multiplicative": np.multiply}


@dataclass(frozen=True, eq=False, repr=False)
class Decomposition:
    """A series as the sum, or the product, of three parts of its own length.

    Attributes
    ----------
    data, trend, seasonal, remainder : array or Series
        The observations and their parts, dated if the data were.
    period : int
        The length of the seasonal cycle; 1 if there is none.
    kind : str
        ``"additive"`` or ``"multiplicative"``.
    degree : int or None
        The degree of the trend if it is a polynomial.
    params : mapping
        The coefficients found by least squares, if any: ``a0``, ``a1``, ... of the powers of
        t = 1, ..., n, and ``cos1``, ``sin1``, ... of the harmonics.
    """

    data: Dated
    trend: Dated
    seasonal: Dated
    remainder: Dated
    period: int
    kind: str = "additive"
    degree: int | None = None
    params: Mapping[str, float] = field(default_factory=dict)

    @property
    def fitted(self) -> Dated:
        """Trend and seasonal component together."""
        return COMBINE[self.kind](self.trend, self.seasonal)

    @property
    def adjusted(self) -> Dated:
        """The seasonally adjusted series: the data without their seasonal component."""
        return REMOVE[self.kind](self.data, self.seasonal)

    def extrapolate(self, h: int) -> Dated:
        """Continue a polynomial trend and the seasonal component for ``h`` steps."""
        if self.degree is None:
            raise ValueError(
                "A moving average has no formula to continue; pass degree=1, or another degree, "
                "to ts.decompose."
            )
        x = as_series(self.data)
        t = len(x) + np.arange(1, as_horizon(h) + 1)
        m = polyval(t, [self.params[f"a{j}"] for j in range(self.degree + 1)])
        return x.ahead(COMBINE[self.kind](m, np.asarray(self.seasonal)[(t - 1) % self.period]))

    def __repr__(self) -> str:
        size = np.abs(np.asarray(self.data)).max()

        def shown(value: float) -> str:  # rounding error would differ between platforms
            scale = size if self.kind == "additive" else 1
            return number(0.0 if is_constant(np.array([0, value]), 8 * scale) else value)

        trend = "moving average"
        if self.degree is not None:
            trend = ", ".join(
                f"a{j} = {number(self.params[f'a{j}'])}" for j in range(self.degree + 1)
            )
        lines = [
            f"{self.kind.capitalize()} decomposition of {len(self.data)} values"
            + (f", period {self.period}" if self.period > 1 else ""),
            f"  trend: {trend}",
            f"  remainder: standard deviation {shown(np.asarray(self.remainder).std())}",
        ]
        if self.period > 1:
            cycle = [shown(s) for s in np.asarray(self.seasonal)[: min(self.period, 24)]]
            cycle += ["..."] * (self.period > 24)
            cycle += [""] * (-len(cycle) % 6)
            lines.append("  seasonal component, from the first observation on:")
            lines.append(table([["", *cycle[i : i + 6]] for i in range(0, len(cycle), 6)]))
        return "\n".join(lines)


def decompose(
    x: SeriesLike, period: int, *, seasonal: str = "additive", degree: int | None = None
) -> Decomposition:
    r"""The classical decomposition, by moving averages.

    .. math:: x_t = m_t + s_t + y_t \qquad\text{or}\qquad x_t = m_t\, s_t\, y_t

    Parameters
    ----------
    x : array_like or Series
        At least two full cycles of observations, starting in any season.
    period : int
        The number of observations in a cycle, such as 4 or 12.
    seasonal : {"additive", "multiplicative"}
        Whether the parts add up, with seasonal effects that average 0, or multiply, with seasonal
        factors that average 1. The second needs positive data.
    degree : int, optional
        Estimate the trend afresh, as a polynomial of this degree through the seasonally adjusted
        data. By default the trend is the moving average over one cycle. That does not reach the
        first and last ``period // 2`` times, where it is continued with the slope of the adjusted
        data in its outermost window (the slope of their logarithms, if multiplicative).

    Returns
    -------
    Decomposition
        With ``trend``, ``seasonal`` and ``remainder`` at every time.

    Examples
    --------
    >>> decompose([2, 1, 4, 3, 6, 5], period=2).trend
    array([1., 2., 3., 4., 5., 6.])
    """
    x, s, kind = _as_seasonal(x, period, seasonal)
    remove = REMOVE[kind]  # subtract or divide
    n, q, season = len(x), s // 2, np.arange(len(x)) % s
    m = moving_average(x.values, s)
    detrended, k = remove(x.values[q : n - q], m), season[q : n - q]
    w = np.bincount(k, detrended) / np.bincount(k)  # the average of each season
    s_hat = remove(w, w.mean())[season]
    adjusted = remove(x.values, s_hat)
    if degree is None:
        return _assemble(x, _continue_to_ends(m, adjusted, s, kind), s_hat, s, kind)
    refit = regress_on_time(adjusted, degree)
    return _assemble(x, refit.trend, s_hat, s, kind, refit.degree, refit.params)


def regress_on_time(
    x: SeriesLike, degree: int = 1, *, period: int = 1, harmonics: int | None = None
) -> Decomposition:
    r"""A polynomial trend and a seasonal sum of sinusoids, fitted by least squares.

    .. math:: m_t = \sum_{j=0}^{q} a_j t^j, \qquad
        s_t = \sum_{k=1}^{K} b_k \cos\frac{2\pi k t}{s} + c_k \sin\frac{2\pi k t}{s}

    Parameters
    ----------
    x : array_like or Series
        The observations, taken to be at times t = 1, ..., n.
    degree : int
        The degree q of the trend, at most 10.
    period : int
        The seasonal period s; 1 for no seasonal component.
    harmonics : int, optional
        The number K of frequencies. The default, ``period // 2``, gives each season a free effect.

    Returns
    -------
    Decomposition
        With the coefficients in ``params``, and an ``extrapolate`` method. :func:`fit_regression`
        solves the same regression, and adds tests, intervals and other regressors.

    Examples
    --------
    >>> regress_on_time([2, 1, 4, 3, 6, 5], period=2).extrapolate(2).round(6)
    array([8., 7.])
    """
    x, q, s, K = _as_regression(x, degree, period, harmonics)
    columns = time_regressors(np.arange(1.0, len(x) + 1), q, s, range(1, K + 1))
    C = np.column_stack(list(columns.values()))
    beta, _, _ = centred_least_squares(C, x.values)
    m, s_hat = C[:, : q + 1] @ beta[: q + 1], C[:, q + 1 :] @ beta[q + 1 :]
    params = dict(zip(columns, beta.tolist(), strict=True))
    return _assemble(x, m, s_hat, s, "additive", q, params)


def time_regressors(t: Array, q: int, s: int, harmonics: Sequence[int]) -> dict[str, Array]:
    """The columns of the design matrix, under the names of their coefficients."""
    columns = {f"a{j}": t**j for j in range(q + 1)}
    for k in harmonics:
        angle = 2 * np.pi * (k * t % s) / s
        columns[f"cos{k}"] = np.cos(angle)
        if 2 * k < s:  # at k = s / 2 the sine is zero at every whole t
            columns[f"sin{k}"] = np.sin(angle)
    return columns


def as_time_terms(degree: int, period: int, harmonics: int | None) -> tuple[int, int, int]:
    """The degree q of a trend, the period s, and the number K of its harmonics."""
    q = as_count(degree, "degree", 0, MAX_DEGREE, "for more flexibility use ts.moving_average")
    s = as_count(period, "period", 1, MAX_HORIZON)
    K = s // 2 if harmonics is None else harmonics
    return q, s, as_count(K, "harmonics", 0, s // 2, f"half of period = {s}")


def _as_seasonal(x: SeriesLike, period: int, seasonal: str) -> tuple[Observed, int, str]:
    s, kind = as_count(period, "period", 2), as_choice(seasonal, "seasonal", REMOVE)
    x = as_series(x, min_length=2 * s, purpose=f"a decomposition with period {s}")
    if kind == "multiplicative":
        check_positive(x, "a multiplicative decomposition")
    return x, s, kind


def _as_regression(
    x: SeriesLike, degree: int, period: int, harmonics: int | None
) -> tuple[Observed, int, int, int]:
    q, s, K = as_time_terms(degree, period, harmonics)
    terms = q + 1 + min(2 * K, s - 1)
    x = as_series(x, min_length=max(terms + 1, s), purpose=f"degree {q} with period {s}")
    if terms * len(x) > MAX_DESIGN:
        raise ValueError(
            f"{terms:,} terms for {len(x):,} values do not fit in memory; pass fewer harmonics, "
            "or use ts.decompose."
        )
    return x, q, s, K


def _continue_to_ends(m: Array, adjusted: Array, s: int, kind: str) -> Array:
    if kind == "multiplicative":
        return np.exp(_continue_to_ends(np.log(m), np.log(adjusted), s, "additive"))
    q, w = s // 2, centred_weights(s)
    j = np.arange(-q, q + 1)
    # Weighted least-squares slopes in the first and the last window.
    first = (w * j) @ (adjusted[: len(j)] - m[0]) / (w @ j**2)
    last = (w * j) @ (adjusted[-len(j) :] - m[-1]) / (w @ j**2)
    return np.concatenate([m[0] + first * j[:q], m, m[-1] + last * j[q + 1 :]])


def _assemble(
    x: Observed,
    m: Array,
    s_hat: Array,
    period: int,
    kind: str,
    degree: int | None = None,
    params: Mapping[str, float] | None = None,
) -> Decomposition:
    if kind == "multiplicative" and m.min() <= 0:
        raise ValueError(
            f"The trend of degree {degree} is not positive throughout, so it cannot be a factor. "
            "Try another degree, or decompose the logarithms."
        )
    remove = REMOVE[kind]
    data, m, s_hat, y = map(x.dated, (x.values, m, s_hat, remove(remove(x.values, m), s_hat)))
    return Decomposition(data, m, s_hat, y, period, kind, degree, params or {})
