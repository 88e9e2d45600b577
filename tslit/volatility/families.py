"""What the estimator must know about each kind of variance equation.

The data are standardised by the time that they get here, so the starts assume a variance near 1.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from tslit.core.checks import Array
from tslit.core.coordinates import EDGE, Block, fixed, numbered, positive, shares, stable
from tslit.core.noise import Noise
from tslit.core.polynomials import padded
from tslit.volatility.egarch import EGARCH, EgarchEquation
from tslit.volatility.figarch import FIGARCH, FigarchEquation
from tslit.volatility.garch import GARCH, IGARCH, GarchEquation
from tslit.volatility.likelihood import VarianceEquation


class Family(NamedTuple):
    """A variance equation with unknown parameters, of which ``omega`` is the first.

    ``starts`` are coordinates. ``flat`` is those of constant variance, if the family holds it.
    ``equation`` and ``model`` take the parameters. ``logarithmic`` says that the equation is for
    log σ², and ``rugged`` that its likelihood often has several peaks.
    """

    name: str
    blocks: list[Block]
    starts: list[list[float]]
    flat: list[float] | None
    equation: Callable[[Array, Noise], VarianceEquation]
    model: Callable[..., Any]
    logarithmic: bool = False
    rugged: bool = False


def garch(p: int, q: int) -> Family:
    """GARCH(p, q), with no upper limit on the persistence."""
    weights = Block(numbered("alpha", p) + numbered("beta", q), [(0, 10)] * p + [(0, EDGE)] * q)
    sums = [(0.08, 0.9), (0.15, 0.7), (0.02, 0.975), (0.3, 0.1)] if q else [(0.2, 0), (0.7, 0)]
    return Family(
        name=f"GARCH({p}, {q})" if q else f"ARCH({p})",
        blocks=[positive("omega"), weights],
        starts=[[math.log(1 - a - b), *c] for a, b in sums for c in _spread(a, p, b, q)],
        flat=[0.0] * (1 + p + q),
        equation=lambda c, noise: GarchEquation(c[0], c[1 : p + 1], c[p + 1 :]),
        model=lambda c, **rest: GARCH(c[0], c[1 : p + 1], c[p + 1 :], **rest),
        rugged=q > 1 or (q == 1 and p > 1),
    )


def igarch(p: int, q: int) -> Family:
    """IGARCH(p, q), whose last coefficient is what the others leave."""

    def start(omega: float, c: Sequence[float]) -> list[float]:
        left = 1 - np.cumsum([0, *c[:-2]])
        return [math.log(omega), *np.minimum(c[:-1] / np.maximum(left, 1e-9), 1)]

    names = numbered("alpha", p) + numbered("beta", q)
    weights = Block(names, [(0, 1)] * (p + q - 1), shares) if p + q > 1 else fixed("alpha1", 1.0)
    sums = [(0.01, 0.08), (0.05, 0.25), (1e-4, 0.01)] if q else [(0.1, 1), (0.5, 1)]
    return garch(p, q)._replace(
        name=f"IGARCH({p}, {q})" if q else f"I-ARCH({p})",
        blocks=[positive("omega"), weights],
        starts=[start(omega, c) for omega, a in sums for c in _spread(a, p, 1 - a, q)],
        flat=None,
        model=lambda c, **rest: IGARCH(c[0], c[1 : p + 1], c[p + 1 :], **rest),
    )


def egarch(p: int, q: int) -> Family:
    """EGARCH(p, q), with a causal autoregression for the log-variance."""

    def split(c: Array) -> tuple[float, Array, Array, Array]:
        return c[0], c[1 : p + 1], c[p + 1 : 2 * p + 1], c[2 * p + 1 :]

    names = ["omega", *numbered("alpha", p), *numbered("gamma", p)]
    return Family(
        name=f"EGARCH({p}, {q})",
        blocks=[Block(names, [(-20.0, 20.0)] + [(-5.0, 5.0)] * (2 * p)), stable("beta", q)],
        starts=[
            [0.0, *padded(np.array([a]), 2 * p), *padded(np.array([b]), q)]
            for a, b in [(0.15, 0.97), (0.3, 0.85), (0.2, 0.3)]
        ],
        flat=[0.0] * (1 + 2 * p + q),
        equation=lambda c, noise: EgarchEquation(*split(c), noise),
        model=lambda c, **rest: EGARCH(*split(c), **rest),
        logarithmic=True,
        rugged=max(p, q) > 1,
    )


def figarch(p: int, q: int, truncation: int) -> Family:
    """FIGARCH(p, d, q), with 0 <= φ <= (1 - d)/2 and 0 <= β <= d + φ: no weight is negative."""

    def convert(u: Array) -> Array:
        d = u[0]
        phi = u[1] * (1 - d) / 2 if p else 0.0
        return np.array([d, phi, u[-1] * (d + phi) if q else 0.0])

    bounds = [(0.0, EDGE)] + [(0.0, 1.0)] * (p + q)
    absent = ("phi",) * (1 - p) + ("beta",) * (1 - q)
    return Family(
        name=f"FIGARCH({p}, d, {q})",
        blocks=[positive("omega"), Block(["d", "phi", "beta"], bounds, convert, absent=absent)],
        starts=[
            [math.log(omega), d, *[0.5] * p, *[share] * q]
            for omega, d, share in [(0.03, 0.45, 0.8), (0.2, 0.2, 0.5), (0.01, 0.8, 0.9)]
        ],
        flat=[0.0] * (2 + p + q),
        equation=lambda c, noise: FigarchEquation(c[0], c[1], c[2], c[3], truncation),
        model=lambda c, **rest: FIGARCH(c[0], c[1], c[2], c[3], truncation, **rest),
        rugged=True,
    )


def _spread(a: float, p: int, b: float, q: int) -> list[tuple[float, ...]]:
    """Ways to share the sums a and b among p and q lags: evenly, or mostly at either end."""

    def share(total: float, count: int, tilt: float) -> Array:
        weights = tilt ** np.linspace(0, 1, count)
        return total * weights / weights.sum()

    if max(p, q) == 1:
        return [(a, b)[: 1 + q]]
    tilts = [(1.0, 1.0), (0.05, 0.05), (1.0, 20.0)]
    return list(dict.fromkeys((*share(a, p, s), *share(b, q, t)) for s, t in tilts))
