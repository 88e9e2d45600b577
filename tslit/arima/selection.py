"""Choose the orders of an ARIMA model by an information criterion."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from tslit.arima.coordinates import SIGNS
from tslit.arima.estimation import length_needed, parameter_names, report, total_squares
from tslit.arima.inputs import as_orders, check_size, log_jacobian
from tslit.arima.integration import select_differences
from tslit.arima.likelihood import Likelihood
from tslit.arima.newton import Peak, maximise_from
from tslit.arima.orders import Orders
from tslit.arima.results import ARIMAFit, akaike_bic
from tslit.arima.sample import DependentRegressorsError, Sample, prepare
from tslit.arima.search import highest_peak
from tslit.arima.starts import preliminary
from tslit.core.checks import Array, as_choice, as_count, as_flag, as_number
from tslit.core.notices import progress
from tslit.core.polynomials import to_partials
from tslit.core.regressors import as_regressors
from tslit.core.seasons import NO_SEASON, unheeded_period, warn_of_season
from tslit.core.series import SeriesLike, as_series
from tslit.linear.arma import MAX_ORDER
from tslit.trend.transforms import box_cox

CRITERIA = ["aic", "aicc", "bic", "akaike_bic"]
MARGIN = 1.01  # the smallest modulus of a root in a usable model


class Shape(NamedTuple):
    """What tells one candidate from another."""

    p: int
    q: int
    P: int
    Q: int
    mean: bool


class Candidate(NamedTuple):
    """A model that has been fitted."""

    likelihood: Likelihood
    peak: Peak
    row: dict[str, Any]  # of the table


def select_arima(
    x: SeriesLike,
    period: int = NO_SEASON,
    *,
    d: int | None = None,
    D: int | None = None,
    max_p: int = 5,
    max_q: int = 5,
    max_P: int = 2,
    max_Q: int = 2,
    criterion: str = "aicc",
    exhaustive: bool = False,
    mean: bool | None = None,
    exog: Any = None,
    lam: float | None = None,
) -> ARIMAFit:
    """Choose the differences and the orders of an ARIMA model, and return the best fit.

    The differences come from :func:`select_differences`. The orders are found by the stepwise
    search of Hyndman and Khandakar: fit a few simple models, and move to a better neighbour of
    the best until there is none. A model with a root of modulus below 1.01 is passed over, since
    it is all but non-stationary or non-invertible.

    Parameters
    ----------
    x : array_like or Series
        The series, not differenced. It may have gaps.
    period : int
        The seasonal period; 1 if there is none. If it is left out, no season is fitted, and dates
        that suggest one draw a warning.
    d, D : int, optional
        The numbers of ordinary and seasonal differences, if they are not to be chosen.
    max_p, max_q, max_P, max_Q : int
        The largest orders to try.
    criterion : {"aicc", "aic", "bic", "akaike_bic"}
        What to minimise. ``"bic"`` is Schwarz's criterion.
    exhaustive : bool
        Try every order up to the largest, each exactly as :func:`fit_arima` would fit it. The
        stepwise search has fewer starts, so that now and then it lists a lower peak.
    mean : bool, optional
        Whether the models have a mean, or drift. By default an undifferenced series has one, a
        twice differenced series has none, and after one difference both are tried, unless a
        linear trend among the regressors already gives the drift.
    exog, lam : optional
        Regressors and a Box-Cox power, as in :func:`fit_arima`.

    Returns
    -------
    ARIMAFit
        Its ``candidates`` has a row for each model tried, the chosen one first: the orders,
        ``mean``, ``loglik``, the four criteria, and ``usable``, which is false for a model that
        was passed over. Standard errors take no account of the search.

    Examples
    --------
    >>> from tslit.datasets import air_passengers
    >>> fit = select_arima(air_passengers(), period=12, lam=0)
    >>> fit.order, fit.seasonal
    ((0, 1, 1), (0, 1, 1, 12))
    """
    criterion = as_choice(criterion, "criterion", CRITERIA)
    exhaustive, s = as_flag(exhaustive, "exhaustive"), as_count(period, "period", 1, MAX_ORDER)
    limits = {"max_p": max_p, "max_q": max_q, "max_P": max_P, "max_Q": max_Q}
    p, q, P, Q = (as_count(value, name, 0, 30) for name, value in limits.items())
    lam = None if lam is None else as_number(lam, "lam")
    x = as_series(x, missing=True, min_length=5, purpose="choosing a model", varying=True)
    if period is NO_SEASON and (likely := unheeded_period(x)):
        warn_of_season(likely)
    exog = None if exog is None else as_regressors(exog, x)
    regressors = parameter_names(Orders(p, 0, q, P, 0, Q), False, exog)[p + q + P + Q : -1]

    errors = x.values if lam is None else box_cox(x.values, lam)
    if regressors:
        errors = prepare(x, np.ones(1), mean is not False, exog, lam, {}).columns[0]
    chosen = d is None, D is None
    d, D = select_differences(errors, s, d=d, D=D)
    base = as_orders((0, d, 0), (0, D, 0, s))._replace(s=s)
    default = [[True], [True, False], [False]][min(d + D, 2)]
    means = default if mean is None else [as_flag(mean, "mean")]
    least = length_needed(base, len(regressors) + min(means) + 1)
    as_series(x.values, missing=True, min_length=least, purpose=f"an {base} model")

    samples = {}
    for m in means:
        try:
            samples[m] = prepare(x, base.delta, m, exog, lam, {})
        except DependentRegressorsError:
            if m == means[-1]:  # or else go on without drift: a trend in exog stands for it
                raise
    search = Search(samples, base, (p, q, P * (s > 1), Q * (s > 1)), criterion)
    for shape in progress(search.grid() if exhaustive else search.steps(), "Fitting candidates"):
        search.fit(shape, thorough=exhaustive)

    shape = search.winner()
    likelihood, peak, _ = search.tried[shape]
    names = parameter_names(likelihood.orders, shape.mean, exog)
    fit = report(samples[shape.mean], likelihood, peak, names, {}, chosen)
    return replace(fit, candidates=search.table())


class Search:
    """The candidates for one differenced series, and the scores of those fitted so far."""

    def __init__(
        self, samples: dict[bool, Sample], base: Orders, limits: tuple[int, ...], criterion: str
    ) -> None:
        self.samples, self.base, self.limits, self.criterion = samples, base, limits, criterion
        self.tried: dict[Shape, Candidate] = {}
        self.scores: dict[Shape, float] = {}
        x = next(iter(samples.values())).x.values
        self.observed = int(np.isfinite(x).sum())

    def best(self) -> Shape:
        """The usable candidate with the lowest criterion."""
        return min(self.scores, key=self.scores.__getitem__)

    def winner(self) -> Shape:
        """The best candidate, taken to the very top of its peak, where it may prove unusable."""
        finished = set()
        while (shape := self.best()) not in finished:
            likelihood, peak, _ = self.tried[shape]
            self.record(shape, likelihood, highest_peak(likelihood, peak.point[None]))
            finished.add(shape)
        return shape

    def grid(self) -> list[Shape]:
        """Every candidate within the limits."""
        shapes = product(*(range(limit + 1) for limit in self.limits), self.samples)
        return [shape for shape in map(Shape._make, shapes) if self.is_new(shape)]

    def steps(self) -> Iterator[Shape]:
        """The candidates of the stepwise search; each is to be fitted before the next is drawn."""
        first = [(0, 0, 0, 0), (1, 0, 1, 0), (0, 1, 0, 1), (2, 2, 1, 1)]
        for sizes, mean in [*product(first, [max(self.samples)]), (first[0], min(self.samples))]:
            p, q, P, Q = map(min, sizes, self.limits)
            if self.is_new(shape := Shape(p, q, P, Q, mean)):
                yield shape
        while untried := next(filter(self.is_new, neighbours(self.best())), None):
            yield untried

    def is_new(self, shape: Shape) -> bool:
        """Whether a candidate is untried, within the limits and small enough for the data."""
        if shape in self.tried or shape.mean not in self.samples:
            return False
        if not all(0 <= size <= limit for size, limit in zip(shape, self.limits, strict=False)):
            return False
        orders, nparams = self.orders(shape), sum(shape[:4]) + len(self.samples[shape.mean].columns)
        return self.observed >= length_needed(orders, nparams) and max(orders.degrees) <= MAX_ORDER

    def orders(self, shape: Shape) -> Orders:
        """The orders of a candidate."""
        return self.base._replace(p=shape.p, q=shape.q, P=shape.P, Q=shape.Q)

    def fit(self, shape: Shape, thorough: bool) -> None:
        """Fit a candidate and record it."""
        sample, orders = self.samples[shape.mean], self.orders(shape)
        check_size(len(sample.x), orders)
        likelihood = Likelihood(sample.columns, orders, sample.gaps)
        if thorough or not any(orders.sizes):
            peak = highest_peak(likelihood)
        else:
            starts = np.array([self.borrowed(orders), preliminary(likelihood)])
            peak = maximise_from(likelihood, likelihood.coordinates.locate(starts), 2e-3, steps=30)
            peak = peak._replace(point=likelihood.coordinates.invertible(peak.point))
        self.record(shape, likelihood, peak)

    def borrowed(self, orders: Orders) -> Array:
        """The coefficients of the best model so far, cut or padded with zeros to these orders."""
        likelihood, peak, _ = self.tried[self.best()]
        c = likelihood.coordinates.coefficients(peak.point[None])[0]
        known = dict(zip(likelihood.orders.names, c, strict=True))
        return np.array([known.get(name, 0.0) for name in orders.names])

    def record(self, shape: Shape, likelihood: Likelihood, peak: Peak) -> None:
        """Work out the row of the table for a fitted candidate."""
        sample, orders, n = self.samples[shape.mean], likelihood.orders, likelihood.n
        top, m = likelihood(peak.point[None]), len(peak.point)
        k, variance = m + len(sample.columns), sample.scale**2
        loglik = peak.value - n * math.log(sample.scale)
        loglik += log_jacobian(sample.x.values, sample.lam, n)
        total = variance * total_squares(sample, top.beta[0], n)
        row = dict(zip("pdqPDQ", orders, strict=False)) | {
            "mean": shape.mean,
            "loglik": loglik,
            "aic": -2 * loglik + 2 * k,
            "aicc": -2 * loglik + 2 * k * n / (n - k - 1),
            "bic": -2 * loglik + k * math.log(n),
            "akaike_bic": akaike_bic(n, m, variance * top.sigma2[0], total),
            "usable": is_usable(likelihood.coordinates.coefficients(peak.point[None])[0], orders),
        }
        self.tried[shape] = Candidate(likelihood, peak, row)
        self.scores[shape] = row[self.criterion] if row["usable"] else math.inf

    def table(self) -> pd.DataFrame:
        """The candidates, the chosen one first and those that were passed over last."""

        def rank(shape: Shape) -> tuple[float, float]:
            return self.scores[shape], self.tried[shape].row[self.criterion]

        table = pd.DataFrame([self.tried[shape].row for shape in sorted(self.tried, key=rank)])
        return table if self.base.s > 1 else table.drop(columns=["P", "D", "Q"])


def neighbours(shape: Shape) -> Iterator[Shape]:
    """The models one step away: one order changed by one, or a pair of them, or the mean."""
    p, q, P, Q, mean = shape
    moves = [(-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1)]
    yield from (Shape(p, q, P + i, Q + j, mean) for i, j in moves)
    yield from (Shape(p + i, q + j, P, Q, mean) for i, j in moves)
    yield Shape(p, q, P, Q, not mean)


def is_usable(coefficients: Array, orders: Orders) -> bool:
    """Whether every root of every factor has modulus above ``MARGIN``."""
    for part, sign in zip(orders.parts, SIGNS, strict=True):
        a = sign * coefficients[part]
        shrunk = a * MARGIN ** np.arange(1, len(a) + 1)  # its roots are those of a over MARGIN
        if np.abs(shrunk).sum() > 1 and np.abs(to_partials(shrunk)).max() > 0.99999:
            return False
    return True
