"""Value at risk and expected shortfall."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from tslit.core.checks import Array, as_array, as_count, as_level, as_number
from tslit.core.noise import Noise
from tslit.core.printing import number
from tslit.core.series import Dated, SeriesLike, as_series


@dataclass(frozen=True, eq=False, repr=False)
class Risk:
    """Two measures of a possible loss, in the units of the returns. Losses count as positive.

    Attributes
    ----------
    value_at_risk : float, array or Series
        The ``level`` quantile of the loss: one number, or one for each day.
    expected_shortfall : float, array or Series
        The mean of the quantiles above that one.
    level : float
        The probability that the loss stays below the value at risk.
    """

    value_at_risk: Dated
    expected_shortfall: Dated
    level: float

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", as_risk_level(self.level))

    def scaled(self, sigma: Dated, mean: Dated = 0.0) -> Risk:
        """The risk of ``mean + sigma * X``, where this is the risk of X and ``sigma`` is positive.

        >>> Risk(2.0, 3.0, 0.99).scaled(2.0, mean=0.5)
        At 99%: value at risk 3.5, expected shortfall 5.5
        """
        sigma, mean = _as_daily(sigma, "sigma"), _as_daily(mean, "mean")
        if np.any(np.less(sigma, 0)):
            raise ValueError("sigma must not be negative; pass a standard deviation.")
        try:
            q, shortfall = (sigma * v - mean for v in (self.value_at_risk, self.expected_shortfall))
        except ValueError:
            raise ValueError("sigma, mean and the risk must cover the same days.") from None
        return Risk(q, shortfall, self.level)

    def __repr__(self) -> str:
        days = np.size(self.value_at_risk)
        span = f", on average over {days} days" if days > 1 else ""
        return (
            f"At {100 * self.level:g}%{span}: "
            f"value at risk {number(float(np.mean(self.value_at_risk)))}, "
            f"expected shortfall {number(float(np.mean(self.expected_shortfall)))}"
        )


def noise_risk(level: float = 0.99, *, nu: float | None = None) -> Risk:
    r"""The risk of a normal or t return with mean 0 and variance 1, whose density is :math:`f`.

    .. math:: \mathrm{ES} = \frac{1}{1 - \text{level}} \int_{\mathrm{VaR}}^\infty z f(z) \, dz

    Parameters
    ----------
    level : float
        The probability that the loss stays below the value at risk.
    nu : float, optional
        The degrees of freedom of the t law; without it the law is normal.

    Returns
    -------
    Risk
        Its method ``scaled`` gives the risk for any mean and volatility.

    Examples
    --------
    >>> noise_risk(0.99)
    At 99%: value at risk 2.326, expected shortfall 2.665
    """
    level = as_risk_level(level)
    noise = Noise(None if nu is None else as_number(nu, "nu", 2, strict=True))
    q = noise.quantile(level)
    return Risk(q, noise.partial_mean(q) / (1 - level), level)


def sample_risk(x: SeriesLike, level: float = 0.99) -> Risk:
    r"""The risk of a return drawn at random from ``x``: historical simulation.

    With :math:`q` the ``level`` quantile of the losses :math:`l_t = -x_t`,

    .. math:: \mathrm{ES} = q + \frac{1}{n (1 - \text{level})} \sum_{t=1}^n \max(l_t - q, 0)

    Parameters
    ----------
    x : array or Series
        Returns, real or simulated; enough for one of them to lie in the tail.
    level : float
        The probability that the loss stays below the value at risk.

    Returns
    -------
    Risk

    Examples
    --------
    >>> sample_risk([-5, -3, -1, 0, 0, 1, 1, 2, 2, 3], level=0.8)
    At 80%: value at risk 1, expected shortfall 4
    """
    level = as_risk_level(level)
    purpose = f"a {level:g} quantile"
    loss = -as_series(x, min_length=fewest(level), purpose=purpose, even=False).values
    q, shortfall = _tail(loss, level)
    return Risk(float(q), float(shortfall), level)


def historical_risk(x: SeriesLike, window: int = 500, level: float = 0.99) -> Risk:
    """Each day's risk by historical simulation: ``sample_risk`` of the ``window`` days before it.

    Parameters
    ----------
    x : array or Series
        The returns.
    window : int
        The number of past returns to use.
    level : float
        The probability that the loss stays below the value at risk.

    Returns
    -------
    Risk
        One value for each day of ``x`` after the first ``window``.

    Examples
    --------
    >>> historical_risk([-1, -2, 0, -4, 1], 3, level=0.5).value_at_risk
    array([1., 2.])
    """
    level = as_risk_level(level)
    window = as_count(window, f"window, for a {level:g} quantile,", fewest(level))
    x = as_series(x, min_length=window + 1, purpose=f"a window of {window}")
    losses = np.lib.stride_tricks.sliding_window_view(-x.values[:-1], window)
    blocks = np.array_split(losses, min(1 + losses.size // 2_000_000, len(losses)))  # for memory
    q, shortfall = np.hstack([_tail(block, level) for block in blocks])
    return Risk(x.dated(q), x.dated(shortfall), level)


def as_risk_level(level: Any) -> float:
    """The probability that a loss stays below its value at risk, which is never the small one."""
    level = as_level(level)
    if level < 0.5:
        raise ValueError(
            f"level is the probability that the loss stays below the value at risk. For the worst "
            f"{100 * level:g}% of days, pass level={1 - level:g}, not {level:g}."
        )
    return level


def _as_daily(value: Dated, name: str) -> Dated:
    """A number, or one for each day. A Series may have gaps, since its dates align it."""
    if isinstance(value, pd.Series):
        return value
    return as_array(value, name) if np.ndim(value) else as_number(value, name)


def fewest(level: float) -> int:
    """The size of the smallest sample with a value beyond its ``level`` quantile."""
    return math.ceil(1 / (1 - level) - 1e-6)


def _tail(loss: Array, level: float) -> tuple[Array, Array]:
    """The quantile and the expected shortfall of the losses along the last axis."""
    rank = max(math.ceil(loss.shape[-1] * level - 1e-9), 1) - 1
    q = np.partition(loss, rank)[..., rank]
    return q, q + np.maximum(loss - q[..., None], 0).mean(axis=-1) / (1 - level)
