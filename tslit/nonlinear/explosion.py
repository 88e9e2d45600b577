"""Warnings that a nonlinear model explodes, or that its forecast runs away.

The roots of each regime do not settle this: one explosive regime may be held in check by the
others, and stable ones may explode together. So the model is simulated, from a seed of its own.
"""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from tslit.core.checks import Array
from tslit.core.model import Model
from tslit.core.notices import warn

PATHS = 64
REMEDY = (
    "The usual cause is an outlier: plot the series, and correct or replace any wild value. If "
    "the series really grows, model its logarithms or differences."
)


class MayExplode(Model):
    """A model whose recursion is not known to be stable."""

    @abstractmethod
    def _trial(self, x: Array, steps: int) -> Array:
        """Seeded paths, one in each row, that start among the values ``x``."""


def doubt_fit(model: MayExplode, x: Array) -> None:
    """Warn if the model that was fitted to ``x`` explodes, for good or in bursts that dwarf x."""
    centre = np.median(x)
    size, short = np.abs(x - centre).max(), _distances(model, x, 40)
    bursts = np.mean(short > 5 * size) > 0.02
    outside = short[:, -10:].mean(axis=1).max() > 1.25 * size  # or else spare the long trial
    if bursts or (outside and _diverges(model, x)):
        warn(f"The fitted model explodes, so its forecasts cannot be trusted. {REMEDY}")


def doubt_forecast(model: MayExplode, x: Array, memory: int, futures: Array, mean: Array) -> None:
    """Warn if the ``futures`` of ``x``, or their ``mean``, run away.

    They must get three times as far from the median of ``x`` as its usual values and its latest
    ``memory`` values. Even then, a stable model may only be returning to its own usual values.
    """
    centre, h = np.median(x), futures.shape[1]
    past = np.abs(x - centre)
    spread = math.sqrt(np.mean((futures - centre) ** 2, axis=0).max())
    reach = max(np.abs(mean - centre).max(), spread)
    if reach <= 3 * max(np.quantile(past, 0.95, method="lower"), past[-max(memory, 1) :].max()):
        return
    try:
        own = np.quantile(np.abs(model.simulate(min(h, 10_000), 0, paths=PATHS) - centre), 0.99)
    except ValueError:  # an overflow
        own = 0.0
    if len(x) >= 30:  # enough to show the scale, which even a random walk leaves only slowly
        own = min(own, max(past.max(), futures[:, 0].std()) * math.sqrt(h))
    if reach > 3 * own or _diverges(model, x):
        warn(f"The forecast runs away: the model explodes from this past. {REMEDY}")


def _diverges(model: MayExplode, x: Array) -> bool:
    """Whether a path grows 10,000-fold in 1,000 steps, as it does at 1% a step."""
    long = _distances(model, x, 1000)
    size = max(np.abs(x - np.median(x)).max(), np.median(long[:, 0]))
    return bool(long[:, -1].max() >= 1e4 * size)


def _distances(model: MayExplode, x: Array, steps: int) -> Array:
    """How far the paths of a trial are from the median of ``x``."""
    try:
        return np.abs(model._trial(x, steps) - np.median(x))
    except ValueError:  # an overflow
        return np.full((1, 1), np.inf)
