"""The orders of a seasonal ARIMA model, and the polynomials that they describe."""

from __future__ import annotations

from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from tslit.core.checks import Array
from tslit.trend.differences import difference_polynomial

FACTORS = ("ar", "ma", "sar", "sma")


class Orders(NamedTuple):
    """ARIMA(p, d, q)(P, D, Q)[s]. Coefficients are always listed in the order of ``FACTORS``."""

    p: int
    d: int
    q: int
    P: int = 0
    D: int = 0
    Q: int = 0
    s: int = 1

    def __str__(self) -> str:
        p, d, q, P, D, Q, s = self
        return f"ARIMA({p}, {d}, {q})" + (f"({P}, {D}, {Q})[{s}]" if P or D or Q else "")

    @property
    def sizes(self) -> tuple[int, int, int, int]:
        """The number of coefficients in each factor."""
        return self.p, self.q, self.P, self.Q

    @property
    def parts(self) -> list[slice]:
        """Where each factor stands in the list of coefficients."""
        return [slice(*ends) for ends in pairwise(accumulate(self.sizes, initial=0))]

    @property
    def names(self) -> list[str]:
        """``ar1``, ``ar2``, ..., ``ma1``, ..., ``sar1``, ..., ``sma1``, ..."""
        pairs = zip(FACTORS, self.sizes, strict=True)
        return [f"{factor}{j + 1}" for factor, size in pairs for j in range(size)]

    @property
    def degrees(self) -> tuple[int, int]:
        """The degrees of the two sides of the ARMA equation, once multiplied out."""
        return self.p + self.s * self.P, self.q + self.s * self.Q

    @property
    def lost(self) -> int:
        """The number of values that differencing uses up."""
        return self.d + self.s * self.D

    @property
    def delta(self) -> Array:
        """The coefficients of :math:`(1 - z)^d (1 - z^s)^D`."""
        return difference_polynomial([1] * self.d + [self.s] * self.D)

    def multiply_out(self, coefficients: Array) -> tuple[Array, Array]:
        """``ar`` and ``ma`` of the ordinary ARMA model that the seasonal one is."""
        p, _, q, P, _, Q, s = self
        ar, ma = coefficients[..., :p], coefficients[..., p : p + q]
        if P:
            ar = -seasonal_product(-ar, -coefficients[..., p + q : p + q + P], s)
        if Q:
            ma = seasonal_product(ma, coefficients[..., p + q + P :], s)
        return ar, ma


def seasonal_product(a: Array, b: Array, s: int) -> Array:
    r"""The :math:`c_j` in :math:`1 + \sum c_j z^j = (1 + \sum a_j z^j)(1 + \sum b_j z^{sj})`.

    >>> seasonal_product(np.array([0.5]), np.array([0.2]), 4)
    array([0.5, 0. , 0. , 0.2, 0.1])
    """
    p, P = a.shape[-1], b.shape[-1]
    c = np.zeros((*a.shape[:-1], p + s * P))
    c[..., :p] = a
    for j in range(1, P + 1):
        c[..., s * j - 1] += b[..., j - 1]
        c[..., s * j : s * j + p] += b[..., j - 1 : j] * a
    return c
