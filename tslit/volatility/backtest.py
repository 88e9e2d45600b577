"""Forecast risk day by day from the past alone, and compare it with what happened."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from tslit.core.checks import Array, as_count, as_flag
from tslit.core.labels import in_common_terms, read_times
from tslit.core.notices import progress
from tslit.core.printing import number, table
from tslit.core.results import TestResult
from tslit.core.series import Dated, SeriesLike, as_series
from tslit.volatility.fitting import fit_garch
from tslit.volatility.result import VolatilityFit
from tslit.volatility.risk import Risk, as_risk_level, noise_risk, sample_risk

Estimator = Callable[[Array], VolatilityFit[Any]]


def rolling_risk(
    x: SeriesLike,
    estimator: Estimator = fit_garch,
    *,
    start: int,
    refit_every: int = 250,
    window: int | None = None,
    level: float = 0.99,
    resample: bool = False,
) -> Risk:
    """Each day's risk, from the returns before it and a model that is refitted now and then.

    Parameters
    ----------
    x : array or Series
        The returns.
    estimator : callable
        Takes past returns and fits a volatility model, as ``lambda x: fit_garch(x, dist="t")``.
    start : int
        The number of returns that come before the first forecast; leading gaps count.
    refit_every : int
        The days between fits. In between, the volatility is updated but the parameters are not.
    window : int, optional
        Fit only this many of the latest returns; by default all.
    level : float
        The probability that the loss stays below the value at risk.
    resample : bool
        Take the law of the noise from the residuals of the latest fit, and not from the model.

    Returns
    -------
    Risk
        One value for each day of ``x`` after the first ``start``.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> len(rolling_risk(dem_gbp(), start=1474).value_at_risk)
    500
    """
    x, level = as_series(x, min_length=2), as_risk_level(level)
    refit_every = as_count(refit_every, "refit_every", 1)
    why = "so that a return is left to forecast"
    start = as_count(start, "start", x.start + 1, x.start + len(x) - 1, why) - x.start
    window = len(x) if window is None else as_count(window, "window", 1)
    resample = as_flag(resample, "resample")
    if not callable(estimator):
        raise ValueError("estimator must be a function that fits a model, such as ts.fit_garch.")
    pieces = []
    for t in progress(range(start, len(x), refit_every), "Refitting"):
        since = max(t - window, 0)
        try:
            risk = _until_refit(
                x.values[since : t + refit_every], t - since, estimator, level, resample
            )
        except ValueError as error:
            raise ValueError(
                f"In the fit to the {t - since} returns before position {x.start + t} "
                f"(see start and window): {error}"
            ) from error
        pieces.append((risk.value_at_risk, risk.expected_shortfall))
    value_at_risk, shortfall = np.hstack(pieces)
    return Risk(x.dated(value_at_risk), x.dated(shortfall), level)


def _until_refit(x: Array, n: int, estimator: Estimator, level: float, resample: bool) -> Risk:
    """The risk of each return after the first ``n``, from one fit to those ``n``."""
    fitted = estimator(x[:n].copy())
    if not isinstance(fitted, VolatilityFit):
        raise ValueError("estimator must return a fitted volatility model, as fit_garch does.")
    model = fitted.model
    run = model._past(x, model._past(x[:n]).start)  # the default start would look ahead
    unit = sample_risk(fitted.residuals, level) if resample else noise_risk(level, nu=model.nu)
    return unit.scaled(np.sqrt(run.sigma2[n:]), (x - run.e)[n:])


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """How forecasts of risk fared. A breach is a loss above the value at risk.

    Attributes
    ----------
    breaches : array or Series of bool
        Whether each day had one.
    expected : float
        The number that correct forecasts give on average.
    coverage : TestResult
        The exact two-sided binomial test of their number, which is its statistic.
    independence : TestResult
        The exact test against too many on consecutive days; the statistic counts such pairs.
    shortfall : TestResult or None
        The one-sided t test that the loss on a day of breach averages the expected shortfall.
        The statistic is the mean ratio of the two. It is None with fewer than two different
        ratios, or if an expected shortfall is not positive.
    """

    breaches: Dated
    expected: float
    coverage: TestResult
    independence: TestResult
    shortfall: TestResult | None

    def __repr__(self) -> str:
        tests = {
            f"breaches ({self.expected:.1f} expected)": self.coverage,
            "pairs on consecutive days": self.independence,
            "mean loss / expected shortfall": self.shortfall,
        }
        rows = [["", "observed", "p-value"]] + [
            [label, number(t.statistic), "< 0.0001" if t.pvalue < 1e-4 else f"{t.pvalue:.4f}"]
            for label, t in tests.items()
            if t is not None
        ]
        level = self.coverage.settings["level"]
        return f"Backtest at {100 * level:g}% over {len(self.breaches)} days\n{table(rows)}"


def backtest_risk(x: SeriesLike, risk: Risk) -> Backtest:
    """Test one-day forecasts of risk: are breaches as rare, scattered and small as promised?

    Parameters
    ----------
    x : array or Series
        The returns.
    risk : Risk
        One forecast for all days, or one for each. If both are dated, the days that they share
        are used. Otherwise they must be equally long.

    Returns
    -------
    Backtest

    Examples
    --------
    >>> backtest_risk([1, -3, -4, 0, 1, 2, -1, 0, 1, 0], Risk(2.0, 3.0, 0.9))
    Backtest at 90% over 10 days
                                      observed  p-value
      breaches (1.0 expected)                2   0.2639
      pairs on consecutive days              1   0.2000
      mean loss / expected shortfall     1.167   0.2500
    """
    returns, value_at_risk, shortfall = _aligned(x, risk)
    loss = -np.asarray(returns)
    hit = loss > value_at_risk
    n, k, rate = len(hit), int(hit.sum()), 1 - risk.level
    settings = {"n": n, "level": risk.level}

    null = f"each day has a breach with probability {rate:.4g}"
    pvalue = float(stats.binomtest(k, n, rate).pvalue)
    coverage = TestResult("Coverage test", null, k, pvalue, None, settings)

    pairs = int(np.sum(hit[1:] & hit[:-1]))
    pvalue = float(stats.hypergeom.sf(pairs - 1, n, k - 1, k)) if pairs else 1.0
    null = "breaches are independent"
    independence = TestResult("Independence test", null, pairs, pvalue, None, settings)

    size = None
    if k > 1 and shortfall[hit].min() > 0 and np.ptp(ratio := loss[hit] / shortfall[hit]) > 0:
        t = math.sqrt(k) * (ratio.mean() - 1) / ratio.std(ddof=1)
        null, pvalue = "the expected shortfall is not too low", float(stats.t.sf(t, k - 1))
        size = TestResult("Shortfall test", null, float(ratio.mean()), pvalue, k - 1, settings)
    breaches = pd.Series(hit, returns.index) if isinstance(returns, pd.Series) else hit
    return Backtest(breaches, n * rate, coverage, independence, size)


def _aligned(x: SeriesLike, risk: Risk) -> tuple[Dated, Array, Array]:
    if not isinstance(risk, Risk):
        raise ValueError("risk must be a Risk, such as the result of rolling_risk.")
    observed = as_series(x, even=False)
    returns, measures = observed.dated(observed.values), []
    days: Any = getattr(returns, "index", None)
    if isinstance(returns, pd.Series) and isinstance(risk.value_at_risk, pd.Series):
        days, forecast = returns.index, risk.value_at_risk.dropna().index
        if (
            observed.times is not None
            and (times := read_times(forecast, observed.times)) is not None
        ):
            days, times = in_common_terms(observed.times, times)
            shared = days.isin(times)
            days = forecast[times.get_indexer(days[shared])]  # as the risk spells them
        else:
            days = days[shared := days.isin(forecast)]
        returns = returns[shared]
        if returns.empty:
            raise ValueError("x and risk have no date in common; pass the returns of those days.")
    for name in ("value_at_risk", "expected_shortfall"):
        given = getattr(risk, name)
        if isinstance(given, pd.Series) and isinstance(returns, pd.Series):
            given = given.reindex(days)
        values = as_series(
            np.full(len(returns), given) if np.ndim(given) == 0 else given, name, even=False
        )
        if len(values) != len(returns):
            raise ValueError(
                f"x has {len(returns)} returns but {name} has {len(values)} values; pass the "
                "returns of the days that were forecast."
            )
        measures.append(values.values)
    return returns, measures[0], measures[1]
