"""Coordinates in which the admissible parameters of a model fill a box, as the optimiser needs."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tslit.core.checks import Array
from tslit.core.optimise import jacobian
from tslit.core.polynomials import from_partials

EDGE = 1 - 1e-6  # the nearest that a root may come to the unit circle


class Block(NamedTuple):
    """Some parameters, the bounds of their coordinates, and the map from these to those.

    Without ``convert`` the parameters are their own coordinates. ``slope`` is the Jacobian of
    ``convert``, where it is worth writing down. Those named in ``absent`` are not estimated.
    """

    names: list[str]
    bounds: list[tuple[float, float]]
    convert: Callable[[Array], Array] | None = None
    slope: Callable[[Array], Array] | None = None
    absent: tuple[str, ...] = ()


class Coordinates:
    """Several blocks, end to end."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.names = [name for block in blocks for name in block.names]
        self.bounds = [bound for block in blocks for bound in block.bounds]
        self.fixed = [name for block in blocks for name in block.absent]
        self._parts, row, column = [], 0, 0
        for block in blocks:
            rows = slice(row, row := row + len(block.names))
            columns = slice(column, column := column + len(block.bounds))
            self._parts.append((block, rows, columns))

    def params(self, u: Array) -> Array:
        """The parameters at the point ``u``."""
        return np.concatenate([b.convert(u[j]) if b.convert else u[j] for b, _, j in self._parts])

    def jacobian(self, u: Array) -> Array:
        """The derivatives of the parameters, one in each row, at the point ``u``."""
        J = np.zeros((len(self.names), len(u)))
        for block, i, j in self._parts:
            if block.bounds and block.convert:
                # The other maps are linear in each coordinate, so a long step is exact.
                slope = block.slope or partial(jacobian, block.convert, step=1e-2)
                J[i, j] = slope(u[j])
            elif block.bounds:
                np.fill_diagonal(J[i, j], 1)
        return J

    def interior(self, u: Array) -> NDArray[np.intp]:
        """The positions of the coordinates that are clear of their bounds."""
        low, high = np.array(self.bounds).T
        return np.flatnonzero((u > low + 1e-8) & (u < high - 1e-8))


def numbered(name: str, count: int) -> list[str]:
    """``name1``, ``name2`` and so on."""
    return [f"{name}{j}" for j in range(1, count + 1)]


def fixed(name: str, value: float) -> Block:
    """A parameter that is not estimated."""
    return Block([name], [], lambda u: np.array([value]), absent=(name,))


def positive(name: str) -> Block:
    """A positive parameter, through its logarithm."""
    return Block([name], [(-25.0, 10.0)], np.exp, np.exp)


def stable(name: str, count: int, sign: float = 1.0) -> Block:
    """``sign`` times the coefficients of a causal autoregression, through its PACF."""

    def convert(pacf: Array) -> Array:
        return sign * from_partials(pacf)

    return Block(numbered(name, count), [(-EDGE, EDGE)] * count, convert if count else None)


def shares(u: Array) -> Array:
    """Non-negative numbers that sum to 1: each takes the share u_j of what the earlier ones left.

    >>> shares(np.array([0.5, 0.5]))
    array([0.5 , 0.25, 0.25])
    """
    return np.append(u, 1) * np.append(1, np.cumprod(1 - u))
