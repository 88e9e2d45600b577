"""Growth curves, fitted by nonlinear least squares with no starting values from the user."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from scipy import fft, optimize
from scipy.special import expit

from tslit.core.checks import MAX_DRAWS, Array, as_choice, as_count, as_number, as_positive
from tslit.core.errors import error_variance, finite
from tslit.core.estimate import fitted
from tslit.core.notices import warn
from tslit.core.printing import number
from tslit.core.regression import least_squares, normal_loglik
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.regression.curves import Curve, CurveFit


class Family(NamedTuple):
    """The curves a g(t), plus an offset or not; ``names`` lists their coefficients."""

    g: Callable[[Any, Any, Any], Any]
    names: tuple[str, ...]


FAMILIES = {
    "exponential": Family(lambda t, b, c: np.exp(b * t), ("a", "b")),
    "modified exponential": Family(lambda t, b, c: np.exp(b * t), ("a", "b", "offset")),
    "power": Family(lambda t, b, c: t**b, ("a", "b")),
    "modified power": Family(lambda t, b, c: t**b, ("a", "b", "offset")),
    "logarithmic": Family(lambda t, b, c: np.log(t), ("a", "offset")),
    "reciprocal": Family(lambda t, b, c: 1 / (1 + b * t), ("a", "b")),
    "logistic": Family(lambda t, b, c: expit(b * (t - c)), ("a", "b", "c")),
    "gompertz": Family(lambda t, b, c: np.exp(-np.exp(-b * (t - c))), ("a", "b", "c")),
    "cosine": Family(lambda t, b, c: np.cos(b * t + c), ("a", "b", "c", "offset")),
}
OVERFLOW = "the curve overflows at these times; look fewer steps ahead"


@dataclass(frozen=True, repr=False)
class GrowthCurve(Curve):
    """A curve that is not linear in its coefficients, plus Gaussian iid noise.

    ========================  ==============================
    ``kind``                  mean at time t = 1, 2, ...
    ========================  ==============================
    "exponential"             a exp(bt)
    "modified exponential"    a exp(bt) + offset
    "power"                   a t^b
    "modified power"          a t^b + offset
    "logarithmic"             a log t + offset
    "reciprocal"              a / (1 + bt)
    "logistic"                a / (1 + exp(-b(t - c)))
    "gompertz"                a exp(-exp(-b(t - c)))
    "cosine"                  a cos(bt + c) + offset
    ========================  ==============================

    Parameters
    ----------
    kind : str
        One of the families above.
    a, b, c, offset : float
        Its coefficients; those that it lacks stay at zero.
    sigma2 : float
        The variance of the noise.
    first : int
        The time t of the first value of a series.

    Examples
    --------
    >>> GrowthCurve("logistic", a=10, b=1, c=2).curve(3).round(2)
    array([2.69, 5.  , 7.31])
    """

    kind: str
    a: float
    b: float = 0.0
    c: float = 0.0
    _: KW_ONLY
    offset: float = 0.0
    sigma2: float = 1.0
    first: int = 1

    def __post_init__(self) -> None:
        names = FAMILIES[as_choice(self.kind, "kind", FAMILIES)].names
        object.__setattr__(self, "sigma2", as_positive(self.sigma2, "sigma2"))
        object.__setattr__(self, "first", as_count(self.first, "first", -MAX_DRAWS))
        for name in ("a", "b", "c", "offset"):
            object.__setattr__(self, name, as_number(getattr(self, name), name))
            if getattr(self, name) and name not in names:
                raise ValueError(f"The {self.kind} curve has no {name}; leave it out.")

    def __repr__(self) -> str:
        names = [*FAMILIES[self.kind].names, "sigma2", *["first"] * (self.first != 1)]
        values = ", ".join(f"{name}={number(getattr(self, name))}" for name in names)
        return f"GrowthCurve({self.kind!r}, {values})"

    def _evaluate(self, x: Observed, h: int, exog: Any) -> tuple[Array, Array]:
        if exog is not None:
            raise ValueError("A growth curve depends on time alone; leave exog out.")
        t, (g, names) = self.first + np.arange(float(len(x) + h)), FAMILIES[self.kind]
        a, b, c = self.a, self.b, self.c
        if self.kind == "reciprocal" and 1 + b * t[-1] <= 0:
            raise ValueError(f"The curve has a pole at t = {-1 / b:.1f}, and ends there.")
        db, dc = 1e-5 * max(abs(b), 1 / len(x)), 1e-5
        with np.errstate(all="ignore"):
            slopes = {
                "a": g(t, b, c),
                "b": a * (g(t, b + db, c) - g(t, b - db, c)) / (2 * db),
                "c": a * (g(t, b, c + dc) - g(t, b, c - dc)) / (2 * dc),
                "offset": np.ones(len(t)),
            }
            mean = finite(a * slopes["a"] + self.offset, OVERFLOW)
        return mean, finite(np.column_stack([slopes[name] for name in names]), OVERFLOW)


def fit_growth_curve(x: SeriesLike, kind: str = "logistic") -> CurveFit[GrowthCurve]:
    r"""Fit a growth curve by least squares, on the scale of the data.

    .. math:: \min \sum_{t=1}^n \big(x_t - a\, g(t; b, c) - \text{offset}\big)^2

    For given b and c this is a linear regression, so the search is over those two alone. It starts
    from the best points of a grid. Standard errors and intervals rest on a linear approximation,
    and on independent errors.

    Parameters
    ----------
    x : array_like or Series
        The observations, at times t = 1, ..., n.
    kind : str
        One of the families of :class:`GrowthCurve`.

    Returns
    -------
    Fit
        It also has ``table()``, ``fitted``, ``r_squared``, ``sigma`` and ``df``.

    Examples
    --------
    >>> x = GrowthCurve("gompertz", a=50, b=0.2, c=12, sigma2=0.01).simulate(40, rng=0)
    >>> fit_growth_curve(x, "gompertz").params.round(1).iloc[:3].to_dict()
    {'a': 50.0, 'b': 0.2, 'c': 12.0}
    """
    g, names = FAMILIES[kind := as_choice(kind, "kind", FAMILIES)]
    x = as_series(x, min_length=len(names) + 2, purpose=f"the {kind} curve", varying=True)
    t, shift = np.arange(1.0, len(x) + 1), "offset" in names
    y = (x.values - shift * x.values.mean()) / x.values.std()
    grid, bounds, unit = _search_space(kind, y)

    def residuals(point: Array) -> Array:
        return best_multiple(y, g(t, *_shape(point * unit)), shift)[2]

    point, converged, edge = np.empty(0), True, False
    with np.errstate(all="ignore"):
        if len(unit):
            starts = sorted(grid, key=lambda point: np.sum(residuals(point) ** 2))[:3]
            stop = {"xtol": 1e-12, "ftol": 1e-12, "gtol": 1e-12, "max_nfev": 300}
            ends = [optimize.least_squares(residuals, s, "3-point", bounds, **stop) for s in starts]
            end = min(ends, key=lambda end: end.cost)
            point, converged = end.x, bool(end.success)
            edge = any(np.isclose(point, limit, rtol=1e-4, atol=0).any() for limit in bounds)
        b, c = _shape(point * unit)
        a, offset, e = best_multiple(x.values, g(t, b, c), shift)
    if kind == "cosine":  # one name for each wave: a > 0, and c within (-π, π]
        a, c = abs(a), float(np.angle(a * np.exp(1j * c)))
    return _report(x, GrowthCurve(kind, a, b, c, offset=offset), e, converged and not edge)


def best_multiple(y: Array, g: Array, shift: bool) -> tuple[float, float, Array]:
    """Regress y on g, with an offset if ``shift``: a, the offset and the residuals."""
    g_mean, y_mean = (g.mean(), y.mean()) if shift else (0.0, 0.0)
    u, v = g - g_mean, y - y_mean
    a = u @ v / (u @ u) if u @ u > 1e-280 else 0.0
    return a, y_mean - a * g_mean, v - a * u


def _shape(values: Array) -> tuple[float, float]:
    b, c, *_ = *values, 0.0, 0.0
    return b, c


def _search_space(kind: str, y: Array) -> tuple[Array, tuple[Any, Any], Array]:
    """A grid and bounds for b and c, in units that make them of order one; and those units."""
    n = len(y)
    rates = np.outer([-1, 1], np.geomspace(0.1, 60, 10)).ravel()  # e-foldings over the sample
    if kind == "logarithmic":
        return np.empty(0), ((), ()), np.empty(0)
    if kind in ("logistic", "gompertz"):
        grid = np.array(list(product(rates, np.linspace(-0.5, 1.5, 13))))
        return grid, ([-300, -10], [300, 11]), np.array([1 / n, n])
    if kind == "cosine":  # b near the highest peak of the Fourier transform, padded with zeros
        peak = (1 + np.abs(fft.rfft(y, 8 * n))[1:-1].argmax()) * np.pi / 4
        grid = np.array(list(product([peak], np.arange(8) * np.pi / 8 + 0.1)))
        return grid, ([0.01, -np.inf], [np.pi * n, np.inf]), np.array([1 / n, 1])
    if kind == "reciprocal":  # the pole at t = -1 / b stays outside the sample
        grid = np.geomspace(1e-3, 100 * n, 20) - 1
        return grid[:, None], ([-1 + 1e-4], [1e4 * n]), np.array([1 / n])
    if kind.endswith("power"):
        return rates[:, None] / 5, ([-20], [20]), np.ones(1)
    return rates[:, None], ([-300], [300]), np.array([1 / n])


def _report(x: Observed, model: GrowthCurve, e: Array, converged: bool) -> CurveFit[GrowthCurve]:
    names, n = list(FAMILIES[model.kind].names), len(x)
    model = replace(model, sigma2=error_variance(e, np.abs(x.values).max()))
    try:
        unscaled_cov = least_squares(model._evaluate(x, 0, None)[1], e).unscaled_cov
    except ValueError:
        raise ValueError(
            f"The data do not determine a {model.kind} curve: its coefficients run off towards a "
            "simpler shape. Try a curve with fewer of them, or ts.fit_regression."
        ) from None
    cov = model.sigma2 * n / (n - len(names)) * unscaled_cov
    doubt = (
        f"The data hardly determine the {model.kind} curve, so do not trust its coefficients "
        "or extrapolate it far. A curve with fewer coefficients may fit as well."
    )
    if converged and cov[0, 0] > model.a**2:
        warn(doubt)
    return fitted(
        f"{model.kind.capitalize()} curve",
        model,
        x,
        {name: getattr(model, name) for name in [*names, "sigma2"]},
        cov,
        kind=CurveFit,
        converged=converged,
        advice=doubt,
        loglik=normal_loglik(e, model.sigma2),
        residuals=e,
    )
