"""What tests and forecasts return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
from scipy.special import ndtri

from tslit.core.checks import Array, as_level
from tslit.core.printing import number, table
from tslit.core.series import Dated, Observed


@dataclass(frozen=True, eq=False, repr=False)
class TestResult:
    """The outcome of a hypothesis test.

    Attributes
    ----------
    name, null : str
        The test, and its null hypothesis in words.
    statistic, pvalue : float
        The test statistic, and the chance under the null of one at least as extreme.
    df : int, pair of int or None
        Degrees of freedom, where the reference distribution has them.
    settings : mapping
        The choices that the result depends on, such as the number of lags.
    """

    __test__ = False  # keeps pytest from collecting this class

    name: str
    null: str
    statistic: float
    pvalue: float
    df: int | tuple[int, int] | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)

    def __repr__(self) -> str:
        settings = ", ".join(
            f"{key} = {number(value) if isinstance(value, float) else value}"
            for key, value in self.settings.items()
        )
        df = "" if self.df is None else f", df = {self.df}"
        p = "< 0.0001" if self.pvalue < 1e-4 else f"= {self.pvalue:.4f}"
        return (
            f"{self.name}{f' ({settings})' if settings else ''}\n"
            f"  null hypothesis: {self.null}\n"
            f"  statistic = {number(self.statistic)}{df}, p-value {p}"
        )


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Forecasts for steps 1 to h, dated if the data were.

    Attributes
    ----------
    mean, median : array or Series
        The two point forecasts. They differ when the forecast distribution is skewed.
    se : array or Series
        The standard deviation of the forecast error.
    lower, upper : array or Series
        The ends of the prediction interval.
    level : float
        The coverage of that interval.
    data : array or Series
        The observations that the forecast continues.
    paths : array of shape (paths, h), or None
        The simulated futures, if the forecast was made from them.
    """

    mean: Dated
    median: Dated
    se: Dated
    lower: Dated
    upper: Dated
    level: float
    data: Dated
    paths: Array | None = None

    def to_frame(self) -> pd.DataFrame:
        """The forecasts as a table with one row for each step."""
        names = ["mean", "median", "se", "lower", "upper"]
        steps = pd.RangeIndex(1, len(self.mean) + 1, name="step")
        index = self.mean.index if isinstance(self.mean, pd.Series) else steps
        return pd.DataFrame({name: np.asarray(getattr(self, name)) for name in names}, index)

    @classmethod
    def _dated(
        cls, x: Observed, level: float, paths: Array | None = None, **columns: Array
    ) -> Self:
        dated = {name: x.ahead(values) for name, values in columns.items()}
        return cls(level=level, data=x.dated(x.values), paths=paths, **dated)

    def __repr__(self) -> str:
        frame = self.to_frame()
        if np.array_equal(frame["mean"], frame["median"]):
            frame = frame.drop(columns="median")
        h, smallest = len(frame), frame["se"].min()
        # Show enough digits to tell the ends of the narrowest interval apart.
        spread = frame["mean"].abs().max() / smallest if smallest > 0 else 1
        digits = int(np.clip(np.ceil(np.log10(max(spread, 1))) + 2, 4, 12))
        shown = frame if h <= 12 else frame.iloc[[*range(6), *range(h - 3, h)]]
        rows = [["", *frame.columns]]
        for when, (_, row) in zip(shown.index.astype(str), shown.iterrows(), strict=True):
            rows.append([when, *(number(v, 4 if k == "se" else digits) for k, v in row.items())])
        if h > 12:
            rows.insert(7, ["..."] + [""] * frame.shape[1])
        return f"Forecast with {100 * self.level:g}% prediction intervals\n{table(rows)}"


def forecast_from_bounds(
    x: Observed, mean: Array, median: Array, se: Array, lower: Array, upper: Array, level: float
) -> Forecast:
    """A forecast of any distribution, from its summaries."""
    return Forecast._dated(x, level, mean=mean, median=median, se=se, lower=lower, upper=upper)


def normal_forecast(x: Observed, mean: Array, se: Array, level: float) -> Forecast:
    """A forecast with normal errors."""
    level = as_level(level)
    half = ndtri((1 + level) / 2) * se
    return forecast_from_bounds(x, mean, mean, se, mean - half, mean + half, level)


def forecast_from_paths(x: Observed, paths: Array, level: float) -> Forecast:
    """A forecast that summarises simulated futures, one in each row of ``paths``."""
    level = as_level(level)
    lower, median, upper = np.quantile(paths, [(1 - level) / 2, 0.5, (1 + level) / 2], axis=0)
    mean, se = paths.mean(axis=0), paths.std(axis=0)
    return Forecast._dated(
        x, level, paths, mean=mean, median=median, se=se, lower=lower, upper=upper
    )
