"""What the two estimators of a switching model share: the data, and the layout of parameters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from tslit.core.checks import Array, as_choice, as_count
from tslit.core.estimate import F, fitted, named
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.explosion import doubt_fit
from tslit.nonlinear.markov import MarkovSwitching

PARTS = ("intercept", "ar", "sigma2")


class Parameters(NamedTuple):
    """The distinct coefficients, the one or two variances, and the chances of leaving."""

    b: Array
    v: Array
    w: Array


class Design:
    """A standardised series as a regression of ``y`` on ``X`` in each of two states.

    State j has the coefficients ``b[at[j]]`` and the variance ``v[v_at[j]]``. What does not switch
    has the same position in both states.
    """

    def __init__(self, x: SeriesLike, p: int, switching: str | Sequence[str]) -> None:
        self.p = p = as_count(p, "p", 0, 100)
        parts = switching if isinstance(switching, list | tuple) else [switching]
        parts = [as_choice(part, "switching", PARTS) for part in parts]
        self.switching = [part for part in parts if p or part != "ar"]
        if not self.switching:
            raise ValueError('Nothing switches; name "intercept", "sigma2" or, if p > 0, "ar".')
        purpose = f"a switching model of order {p}"
        self.series = as_series(x, min_length=5 * p + 12, purpose=purpose, varying=True)
        values = self.series.values
        self.sd = values.std()
        # A common intercept beside switching slopes is common only for the origin of x itself.
        self.origin = 0.0 if "ar" in self.switching and "intercept" not in parts else values.mean()
        u = (values - self.origin) / self.sd
        self.X, self.y = np.column_stack([np.ones(len(u) - p), lag_matrix(u, p)]), u[p:]
        self.linear = least_squares(self.X, self.y, "The lags of x")
        if self.linear.sse < 1e-20 * len(u):
            raise ValueError("A linear recursion fits x exactly, so there is no noise to model.")
        self.variance = self.linear.sse / len(self.y)

        terms = [("intercept", "intercept"), *(("ar", f"ar{i + 1}") for i in range(p))]
        labels = [[t + f"[{j}]" * (part in parts) for part, t in terms] for j in (1, 2)]
        names = list(dict.fromkeys(labels[0] + labels[1]))
        self.at = np.array([[names.index(label) for label in row] for row in labels])
        self.v_at = np.array([0, int("sigma2" in parts)])
        variances = ["sigma2[1]", "sigma2[2]"] if "sigma2" in parts else ["sigma2"]
        self.sizes = len(names), len(variances)
        self.names = [*names, *variances, "leave[1]", "leave[2]"]

    def errors(self, b: Array) -> Array:
        """The one-step errors, with a column for each state."""
        return self.y[:, None] - self.X @ b[self.at].T

    def normal_equations(self, weights: Array) -> tuple[Array, Array]:
        """X'WX and X'Wy for ``b``, when observation t has ``weights[t, j]`` in state j."""
        A, c = np.zeros((self.sizes[0],) * 2), np.zeros(self.sizes[0])
        for at, weight in zip(self.at, weights.T, strict=True):
            XW = self.X.T * weight
            A[at[:, None], at] += XW @ self.X
            c[at] += XW @ self.y
        return A, c

    def regress(self, weights: Array, v: Array | float = 1.0) -> tuple[Array, Array]:
        """``b`` by weighted least squares, if the states have the variances ``v``; their update."""
        b = np.linalg.lstsq(*self.normal_equations(weights / v))[0].astype(float)
        sse = self.pooled(np.sum(weights * self.errors(b) ** 2, axis=0))
        return b, sse / self.pooled(weights.sum(axis=0))

    def nested(self) -> Iterator[Design]:
        """The models of the same ``y`` in which less switches, or the order is lower by one."""
        values, parts = self.series.values, [part for part in PARTS if part in self.switching]
        for count in range(1, len(parts)):
            yield from (Design(values, self.p, some) for some in combinations(parts, count))
        if self.p > (parts == ["ar"]):
            yield Design(values[1:], self.p - 1, parts)

    def pooled(self, by_state: Array) -> Array:
        """Add up two numbers, one for each state, if the states share their variance."""
        return np.bincount(self.v_at, by_state).astype(float)

    def ordered(self, theta: Parameters) -> Parameters:
        """Make state 1 the lower in the first thing that switches."""
        rows = theta.b[self.at]
        keys = {"intercept": rows[:, 0], "ar": rows[:, 1:].sum(1), "sigma2": theta.v[self.v_at]}
        first, second = keys[str(self.switching[0])]
        return theta if first <= second else self.swapped(theta)

    def swapped(self, theta: Parameters) -> Parameters:
        """The same model, with the names of its states exchanged."""
        b = np.empty_like(theta.b)
        b[self.at] = theta.b[self.at[::-1]]
        return Parameters(b, theta.v[::-1], theta.w[::-1])

    def in_units(self, theta: Parameters) -> Array:
        """All the parameters in the units of the data, in the order of ``names``."""
        b, rows = theta.b.copy(), theta.b[self.at]
        b[self.at[:, 0]] = self.sd * rows[:, 0] + self.origin * (1 - rows[:, 1:].sum(axis=1))
        return np.concatenate([b, self.sd**2 * theta.v, theta.w])

    def report(self, estimates: Array, cov: Array, method: str, kind: type[F], **fields: Any) -> F:
        """The fit, from estimates in the units of the data."""
        b, v, w = np.split(estimates, np.cumsum(self.sizes))
        model = MarkovSwitching(leave=w, intercept=b[self.at[:, 0]], ar=b[self.at[:, 1:]], sigma2=v)
        doubt_fit(model, self.series.values)
        name, params = f"Markov switching AR({self.p}), by {method}", named(self.names, estimates)
        return fitted(name, model, self.series, params, cov, kind=kind, arma_terms=self.p, **fields)
