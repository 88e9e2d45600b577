"""The Holt-Winters recursions, on plain numbers. ``HoltWinters`` is the checked way in.

A series without a season has period 1 and gamma 0. One without a trend has slope 0 and beta 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.signal import lfilter

from tslit.core.checks import Array


class State(NamedTuple):
    """The level, the slope, and the seasonal values for the next ``period`` steps."""

    level: float
    slope: float
    season: Sequence[float]


def holt_winters(
    x: list[float],
    start: State,
    alpha: float,
    beta: float,
    gamma: float,
    multiply: bool,
) -> tuple[list[float], list[float], list[float]]:
    """Levels, slopes and seasonal values: those of ``start``, then one for each x."""
    l, b = start.level, start.slope
    levels, slopes, season = [l], [b], list(start.season)
    for t, x_t in enumerate(x):
        old, before = season[t], l  # season[t] was last revised one period ago
        l = alpha * (x_t / old if multiply else x_t - old) + (1 - alpha) * (l + b)
        b = beta * (l - before) + (1 - beta) * b
        season.append(gamma * (x_t / l if multiply else x_t - l) + (1 - gamma) * old)
        levels.append(l)
        slopes.append(b)
    return levels, slopes, season


def first_state(x: Array, s: int, trend: bool, multiply: bool) -> tuple[int, State]:
    """The time m at which the recursions start, and their state then."""
    if s == 1:
        m = 2 if trend else 1
        return m, State(float(x[m - 1]), float(x[m - 1] - x[0]), (0.0,))
    # A line through the means of two cycles; the season is the first cycle's departure.
    slope = float(x[s : 2 * s].mean() - x[:s].mean()) / s if trend else 0.0
    line = x[:s].mean() + slope * (np.arange(s) - (s - 1) / 2)
    if multiply and line.min() <= 0.1 * line.mean():
        line = np.full(s, x[:s].mean())  # too steep to divide by
    season = x[:s] / line if multiply else x[:s] - line
    return s, State(float(line[-1]), slope, tuple(season.tolist()))


def project(state: State, h: int, multiply: bool) -> Array:
    """The forecasts of the next ``h`` values."""
    k = np.arange(h)
    line, season = state.level + state.slope * (k + 1), np.array(state.season)
    return line * season[k % len(season)] if multiply else line + season[k % len(season)]


def psi_weights(alpha: float, beta: float, gamma: float, s: int, n: int) -> Array:
    """How much of an error is left 0, 1, ..., n steps later, if the season is additive."""
    j = np.arange(1, n + 1)
    return np.append(1.0, alpha * (1 + j * beta) + gamma * (1 - alpha) * (j % s == 0))


def difference_polynomial(s: int, trend: bool) -> Array:
    """The coefficients of 1 - z^s, times 1 - z if there is a trend."""
    delta = np.r_[1.0, np.zeros(s - 1), -1.0]
    return np.convolve(delta, [1.0, -1.0]) if trend else delta


def ma_polynomial(delta: Array, alpha: float, beta: float, gamma: float, s: int) -> Array:
    """The θ(z) = δ(z) ψ(z) for which δ(B) X = θ(B) Z, if the season is additive."""
    return np.convolve(delta, psi_weights(alpha, beta, gamma, s, len(delta) - 1))[: len(delta)]


def predictions(x: Array, start: State, constants: Sequence[float], multiply: bool) -> Array:
    """The one-step forecasts of ``x``; NaN if a level or a seasonal factor hits zero."""
    alpha, beta, gamma = map(float, constants)
    n, s = len(x), len(start.season)
    if not multiply and n > 0 and s <= 200:  # a linear filter of what the start leaves unexplained
        delta = difference_polynomial(s, beta > 0)
        theta = ma_polynomial(delta, alpha, beta, gamma, s)
        return x - lfilter(delta, theta, x - project(start, n, False))
    try:
        l, b, season = holt_winters(x.tolist(), start, alpha, beta, gamma, multiply)
    except ZeroDivisionError:
        return np.full(n, np.nan)
    line = np.add(l[:n], b[:n])
    return line * season[:n] if multiply else line + season[:n]


def multiplicative_gradient(
    x: Array, l: Array, b: Array, S: Array, constants: Sequence[float], w: Array
) -> Array:
    """The derivatives of Σ w_t x̂_t in the three constants, by the chain rule run backwards.

    ``l``, ``b`` and ``S`` are what ``holt_winters`` returned for a multiplicative season.
    """
    alpha, beta, gamma = map(float, constants)
    n, s = len(x), len(S) - len(x)
    line, old, new = l[:n] + b[:n], S[:n], l[1:]
    rows = np.array([gamma * x / new**2, x / old**2, w * old, w * line])[:, ::-1].tolist()
    dl = db = 0.0  # how the sum depends on the level and the slope, from the latest back
    d_level, d_slope, d_season = [], [], [0.0] * s
    for t, (via_season, via_level, by_line, by_season) in enumerate(zip(*rows, strict=True)):
        dl -= d_season[t] * via_season
        d_level.append(dl)
        d_slope.append(db)
        d_step = alpha * (dl + beta * db)
        d_season.append((1 - gamma) * d_season[t] - d_step * via_level + by_season)
        dl += by_line - d_step
        db += dl
    surprise = (x / old - line)[::-1]
    by_level, by_slope = surprise @ d_level, surprise @ d_slope
    by_gamma = (x / new - old)[::-1] @ d_season[:n]
    return np.array([by_level + beta * by_slope, alpha * by_slope, by_gamma])


def generate(
    z: Array, start: State, constants: Sequence[float], multiply: bool, relative: bool
) -> Array:
    """The series whose one-step errors are ``z``, with time along the last axis."""
    alpha, beta, gamma = constants
    l: Any = start.level
    b: Any = start.slope
    season: list[Any] = list(start.season)
    x = np.empty(z.shape)
    for t in range(z.shape[-1]):
        old = season[t % len(season)]
        forecast = (l + b) * old if multiply else l + b + old
        e = z[..., t] * forecast if relative else z[..., t]
        x[..., t] = forecast + e
        step = alpha * (e / old if multiply else e)
        l, b = l + b + step, b + beta * step
        season[t % len(season)] = old + gamma * (1 - alpha) * (e / l if multiply else e)
    return x


def error_variances(
    variances: Array, state: State, constants: Sequence[float], multiply: bool
) -> Array:
    """The variance of each forecast error, from the ``variances`` of the one-step errors ahead.

    With a multiplicative season it is right to first order in those errors.
    """
    alpha, beta, gamma = constants
    h, s = len(variances), len(state.season)
    psi = psi_weights(alpha, beta, gamma, s, h - 1)
    if not multiply and np.ptp(variances) == 0:
        return variances * np.cumsum(psi**2)
    u = psi_weights(alpha, beta, 0, s, h - 1)  # what passes through the level and the slope
    v = psi - u  # and through the season
    k = np.arange(h)
    S = np.array(state.season)[k % s] if multiply else np.ones(h)
    L = state.level + state.slope * (k + 1) if multiply else np.ones(h)
    # The error at step i reaches step k with weight u_{k-i} S_k / S_i + v_{k-i} L_k / L_i.
    terms = [(u * u, S * S), (2 * u * v, S * L), (v * v, L * L)]
    return np.sum([w * np.convolve(variances / w, c)[:h] for c, w in terms], axis=0)
