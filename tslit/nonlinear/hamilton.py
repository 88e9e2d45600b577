"""Inference about a hidden chain with two states.

Probabilities are those of state 2. ``ratio[t]`` is the density of the t-th observation in state 2
over its density in state 1. The loops run on Python floats, which for one number a step are far
quicker than arrays.
"""

from __future__ import annotations

import numpy as np

from tslit.core.checks import Array


def hamilton_filter(ratio: Array, w1: float, w2: float) -> tuple[Array, Array]:
    """The probability of state 2 before each observation, and after it."""
    predicted, filtered = [], []
    a = w1 / (w1 + w2)
    for r in ratio.tolist():
        b = a * r / (a * r + (1 - a))
        predicted.append(a)
        filtered.append(b)
        a = w1 * (1 - b) + (1 - w2) * b
    return np.array(predicted), np.array(filtered)


def looking_back(filtered: Array, w1: float, w2: float) -> tuple[Array, Array]:
    """P(S_t = 2 | data to t, S_{t+1}), if the next state is 1 and if it is 2."""
    b, tiny = filtered[:-1], np.finfo(float).tiny  # tiny: an impossible next state gives 0, not NaN
    if_1 = w2 * b / (w2 * b + (1 - w1) * (1 - b) + tiny)
    if_2 = (1 - w2) * b / ((1 - w2) * b + w1 * (1 - b) + tiny)
    return if_1, if_2


def smooth(filtered: Array, w1: float, w2: float) -> Array:
    """The probability of state 2 at each time, given all the observations."""
    if_1, if_2 = looking_back(filtered, w1, w2)
    smoothed = [filtered[-1].item()]
    for u, v in zip(if_1[::-1].tolist(), if_2[::-1].tolist(), strict=True):
        smoothed.append(u * (1 - smoothed[-1]) + v * smoothed[-1])
    return np.array(smoothed[::-1])


def draw_states(filtered: Array, w1: float, w2: float, rng: np.random.Generator) -> Array:
    """One path of the chain given all the observations, as 0 for state 1 and 1 for state 2."""
    if_1, if_2 = looking_back(filtered, w1, w2)
    chance = rng.random(len(filtered))
    path = [bool(chance[-1] < filtered[-1])]
    options = zip(*((chance[:-1] < b)[::-1].tolist() for b in (if_1, if_2)), strict=True)
    for option in options:
        path.append(option[path[-1]])
    return np.array(path[::-1], dtype=int)


def filter_errors(errors: Array, sigma2: Array, w1: float, w2: float) -> tuple[float, Array, Array]:
    """The log-likelihood and both filter outputs, from the errors in each state (two columns)."""
    log_density = -0.5 * (np.log(2 * np.pi * sigma2) + errors**2 / sigma2)
    ratio = np.exp(np.clip(log_density[:, 1] - log_density[:, 0], -600, 600))
    predicted, filtered = hamilton_filter(ratio, w1, w2)
    with np.errstate(divide="ignore"):
        joint = log_density + np.log(np.column_stack([1 - predicted, predicted]))
    return float(np.logaddexp(*joint.T).sum()), predicted, filtered
