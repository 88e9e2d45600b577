r"""Coordinates in which a search cannot leave the causal models.

An autoregression is causal exactly when all its partial autocorrelations lie in :math:`(-1, 1)`,
so writing them as :math:`\tanh u_j` leaves :math:`u` free. A moving average needs no constraint
under the exact likelihood, which does not change when a root is reflected in the unit circle: the
search may cross the circle, and stop on it if the peak is there.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from tslit.arima.orders import Orders
from tslit.core.checks import Array
from tslit.core.polynomials import EDGE, from_partials, monic, reflect, to_partials

SIGNS = (1, -1, 1, -1)  # these turn each factor into the form 1 - a_1 z - a_2 z^2 - ...


class Coordinates:
    """The map from points ``u`` to coefficients, one model to a row.

    A factor with a fixed coefficient has no free partial autocorrelations. Its other coefficients
    are coordinates themselves, and ``allowed`` says where they may go.
    """

    def __init__(self, orders: Orders, fixed: Mapping[str, float], exact: bool) -> None:
        self.fixed = np.array([fixed.get(name, np.nan) for name in orders.names])
        self.free = np.isnan(self.fixed)
        self.size = int(self.free.sum())
        self.mapped: list[tuple[slice, int]] = []
        self.constrained: list[tuple[slice, Array]] = []
        self.reflected: list[slice] = []
        for part, sign in zip(orders.parts, SIGNS, strict=True):
            free, may_cross = self.free[part], exact and sign < 0
            if may_cross and not free.any():
                continue
            if not free.all():
                # A bound just beyond the circle leaves a peak on the circle within reach.
                radius = 0.999 if may_cross else 1.0
                self.constrained.append((part, sign * radius ** np.arange(1, len(free) + 1)))
            elif may_cross:
                self.reflected.append(part)
            elif len(free):
                self.mapped.append((part, sign))

    def coefficients(self, u: Array) -> Array:
        """All the coefficients, fixed ones included, at the points ``u``."""
        if self.size == len(self.fixed):
            c = u.astype(float)
        else:
            c = np.tile(self.fixed, (len(u), 1))
            c[:, self.free] = u
        for part, sign in self.mapped:
            c[:, part] = sign * from_partials(EDGE * np.tanh(c[:, part]))
        return c

    def locate(self, coefficients: Array, limit: float = 0.99) -> Array:
        """The points with these coefficients, moved in from the edge of the causal region."""
        u = coefficients.copy()
        for part, sign in self.mapped:
            u[:, part] = np.arctanh(to_partials(sign * u[:, part], limit))
        return u[:, self.free]

    def allowed(self, coefficients: Array) -> NDArray[np.bool_]:
        """Which models have the roots of their constrained factors outside the unit circle."""
        inside = np.ones(len(coefficients), bool)
        for part, weights in self.constrained:
            inside &= np.abs(to_partials(weights * coefficients[:, part])).max(axis=1) < EDGE
        return inside

    def invertible(self, point: Array) -> Array:
        """The point of equal likelihood that has no moving-average root inside the circle."""
        c = self.fixed.copy()
        c[self.free] = point
        for part in self.reflected:
            if np.abs(c[part]).sum() > 1:  # or else no root can be inside
                c[part] = reflect(monic(c[part]))[0][1:]
        return c[self.free]
