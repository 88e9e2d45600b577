"""The linear Gaussian state-space model."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from tslit.core.checks import (
    MAX_DRAWS,
    Array,
    Rng,
    as_count,
    as_futures,
    as_horizon,
    as_rng,
    as_shape,
)
from tslit.core.labels import on_grid
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.printing import number, table
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_whole_series
from tslit.linear import ARMA
from tslit.statespace.kalman import Filtered, System, kalman_filter, kalman_smoother, log_densities
from tslit.statespace.matrices import as_term, as_variance, root, stationary_variance

AXES = {"G": 2, "H": 1, "Q": 2, "R": 0, "mean": 0}  # of each term, at one time


@dataclass(frozen=True, eq=False, repr=False)
class States:
    """Estimates of the hidden state at each time, dated if the data were.

    Attributes
    ----------
    mean, se : array, Series or DataFrame
        The conditional means and standard deviations: a series if there is one state, and
        otherwise a table with a column for each.
    cov : array of shape (n, d, d)
        The conditional covariance matrices.
    """

    mean: Dated
    se: Dated
    cov: Array

    def __repr__(self) -> str:
        n, d, _ = self.cov.shape
        mean, se = (np.reshape(np.asarray(v), (n, d))[-1] for v in (self.mean, self.se))
        rows = [[str(i), number(mean[i]), number(se[i])] for i in range(d)]
        return f"States at {n} times; the last is\n{table([['', 'mean', 's.e.'], *rows])}"


@dataclass(frozen=True, eq=False, repr=False, init=False)
class StateSpace(Model):
    r"""A series that is a noisy view of a hidden vector of :math:`d` states.

    .. math:: S_t = G_t S_{t-1} + V_t, \qquad X_t = \mu_t + H_t^\top S_t + W_t

    The noises are normal and independent. Each of the first five parameters is constant, or has
    a leading axis with an entry for each time. Its first entry goes with the first entry of the
    series, missing or not, and a forecast needs entries for the future too. So such a model
    cannot be given a later stretch of its series, and :func:`rolling_forecast` refuses a
    ``window`` or leading gaps. With one state, numbers can stand for the matrices.

    Parameters
    ----------
    G : array of shape (d, d)
        How the state moves.
    H : array of shape (d,)
        The combination of the states that is observed.
    Q : array of shape (d, d)
        The covariance matrix of :math:`V_t`; it may be singular.
    R : float
        The variance of :math:`W_t`.
    mean : float
        The constant :math:`\mu_t`.
    start_mean, start_cov : array, optional
        The law of :math:`S_1`; by default the stationary one. For a state of which nothing is
        known, give a variance about a million times those in ``Q`` and ``R``. Much more than
        that spoils the smoothed variances of the first few times by rounding.
    skip : int
        The number of first observations that only serve to locate such states. The likelihood
        is conditional on them.

    Examples
    --------
    >>> model = StateSpace(G=0.5, H=1, Q=3, R=4)
    >>> model.filter([2.0, np.nan]).mean
    array([1. , 0.5])
    """

    G: Array
    H: Array
    Q: Array
    R: Array
    mean: Array
    start_mean: Array
    start_cov: Array
    skip: int

    def __init__(
        self,
        G: ArrayLike,
        H: ArrayLike,
        Q: ArrayLike,
        R: ArrayLike = 0.0,
        mean: ArrayLike = 0.0,
        *,
        start_mean: ArrayLike | None = None,
        start_cov: ArrayLike | None = None,
        skip: int = 0,
    ) -> None:
        shape = np.array(G, dtype=object).shape
        d = shape[-1] if len(shape) > 1 else 1
        first = np.zeros(d) if start_mean is None else start_mean
        terms = {
            "G": as_term(G, "G", (d, d)),
            "H": as_term(H, "H", (d,)),
            "Q": as_variance(Q, "Q", d),
            "R": as_term(R, "R", ()),
            "mean": as_term(mean, "mean", ()),
            "start_mean": as_term(first, "start_mean", (d,), varying=False),
        }
        if (terms["R"] < 0).any():
            raise ValueError("R is a variance, so it cannot be negative.")
        if not (terms["Q"].any() or terms["R"].any()):
            raise ValueError("Q and R are both zero; the model needs some noise.")
        if start_cov is None:
            terms["start_cov"] = stationary_variance(terms["G"], terms["Q"])
        else:
            terms["start_cov"] = as_variance(start_cov, "start_cov", d, varying=False)
        for name, value in terms.items():
            value.flags.writeable = False
            object.__setattr__(self, name, value)
        object.__setattr__(self, "skip", as_count(skip, "skip"))

    @classmethod
    def from_arma(cls, model: ARMA) -> StateSpace:
        """An ARMA process, with its value and its next few forecasts as the state.

        >>> StateSpace.from_arma(ARMA(ar=[0.5], ma=[0.3])).G
        array([[0. , 1. ],
               [0. , 0.5]])
        """
        if not isinstance(model, ARMA):
            raise ValueError(
                "model must be an ARMA model, such as ts.ARMA([0.5]), or fit.model.arma for an "
                "ARIMA fit with no differences."
            )
        model = model if model.is_causal else model.canonical()
        d = max(model.p, model.q + 1)
        G, psi = np.eye(d, k=1), model.psi(d - 1)
        G[-1, d - model.p :] = model.ar[::-1]
        return cls(G, np.eye(d)[0], model.sigma2 * np.outer(psi, psi), mean=model.mean)

    def __repr__(self) -> str:
        d, change = len(self.start_mean), f", with time-varying {', '.join(self.time_varying)}"
        return f"State-space model of dimension {d}{change if self.time_varying else ''}"

    @property
    def time_varying(self) -> tuple[str, ...]:
        """The names of the parameters that have an entry for each time."""
        return tuple(name for name, axes in AXES.items() if getattr(self, name).ndim > axes)

    def filter(self, x: SeriesLike) -> States:
        """The law of each state, given the values of ``x`` up to its own time."""
        x = self._observed(x)
        run = self._run(x.values)
        return dated_states(x, run.s, run.P)

    def smooth(self, x: SeriesLike) -> States:
        """The law of each state, given all the values of ``x``."""
        x = self._observed(x)
        return dated_states(x, *kalman_smoother(self._system(len(x)), self._run(x.values)))

    def residuals(self, x: SeriesLike) -> Dated:
        r"""The standardised innovations :math:`u_t / \sqrt{F_t}`, missing where ``x`` is."""
        x = self._observed(x)
        return x.dated(self._innovations(x.values)[0])

    def loglik(self, x: SeriesLike) -> float:
        """The log-likelihood of ``x``, which may have gaps, from its prediction errors."""
        return float(np.nansum(log_densities(*self._innovations(self._observed(x).values))))

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Forecast the ``h`` values after ``x``, by filtering on as if they were missing."""
        x, h = self._observed(x), as_horizon(h)
        run = self._run(np.r_[x.values, np.full(h, np.nan)])
        mean = self._term("mean", len(x) + h) + (self._term("H", len(x) + h) * run.s).sum(axis=1)
        return normal_forecast(x, mean[-h:], np.sqrt(np.maximum(run.F[-h:], 0)), level)

    def simulate_with_states(
        self, n: int, rng: Rng = None, *, paths: int | None = None
    ) -> tuple[Array, Array]:
        """What :meth:`simulate` draws, and the states behind it, along one more axis if d > 1."""
        shape = as_shape(n, paths)
        x, S = self._draw(0, shape[-1], self.start_mean, self.start_cov, shape[:-1], as_rng(rng))
        return x, S[..., 0] if S.shape[-1] == 1 else S

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values, or an array of shape ``(paths, n)``."""
        return self.simulate_with_states(n, rng, paths=paths)[0]

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures from their exact law given ``x``, as an array of shape ``(paths, h)``."""
        x = self._observed(x)
        paths, h = as_futures(h, paths)
        run = self._run(np.r_[x.values, np.nan])
        return self._draw(len(x), h, run.s[-1], run.P[-1], (paths,), as_rng(rng))[0]

    def _observed(self, x: SeriesLike) -> Observed:
        return self._checked(x)

    def _checked(self, x: SeriesLike, **demands: Any) -> Observed:
        """Entries go with rows, so no gap can be put in. Only a varying G can allow for one."""
        seen = as_whole_series(x, even=not self.time_varying, **demands)
        if self.time_varying and "G" not in self.time_varying and seen.times is not None:
            on_grid(seen.index, seen.times, "x", fill=False)
        return seen

    def _one_step(self, x: Array) -> OneStep:
        z, sd = self._innovations(x)
        return from_errors(x, z * sd, sd)

    def _system(self, n: int) -> System:
        as_count(n, "The number of times", 1, MAX_DRAWS // self.start_cov.size, "for memory")
        return System(*(self._term(name, n) for name in System._fields))

    def _term(self, name: str, n: int) -> Array:
        """One term of the equations, at each of the first ``n`` times."""
        term = getattr(self, name)
        if term.ndim == AXES[name]:
            return np.broadcast_to(term, (n, *term.shape))
        if len(term) == 1 < n:
            raise ValueError(
                f"{name} has shape {term.shape}, so it is given for one time only. For a constant "
                f"{name}, leave out the first axis."
            )
        if len(term) < n:
            raise ValueError(
                f"{name} is given for {len(term)} times, but {n} are needed: one for each value "
                "of the series, and one for each step ahead."
            )
        return term[:n]

    def _run(self, x: Array) -> Filtered:
        system, y = self._system(len(x)), x - self._term("mean", len(x))
        with np.errstate(all="ignore"):
            run = kalman_filter(y, system, self.start_mean, self.start_cov)
        if (certain := (run.F <= 0) & ~np.isnan(x)).any():
            raise ValueError(
                f"The model predicts the value at position {certain.argmax()} with no error, so "
                "it has no density. Give R, Q or start_cov some variance."
            )
        _require_finite(run.s, run.P, run.F)
        return run

    def _innovations(self, x: Array) -> tuple[Array, Array]:
        seen = np.flatnonzero(~np.isnan(x))
        if len(seen) <= self.skip:
            raise ValueError(f"x needs at least {self.skip + 1} values, as skip is {self.skip}.")
        run, first = self._run(x), seen[self.skip]
        sd = np.sqrt(np.where(np.isnan(x), np.nan, run.F))
        return (run.u / sd)[first:], sd[first:]

    def _draw(
        self,
        first: int,
        n: int,
        s: Array,
        P: Array,
        paths: tuple[int, ...],
        rng: np.random.Generator,
    ) -> tuple[Array, Array]:
        """Values and states at ``n`` times from ``first``, where the state is N(s, P)."""
        G, H, Q, R, mu = (self._term(name, first + n)[first:] for name in AXES)
        as_count(np.prod(paths) * n * len(s), "The number of states to draw")
        A = root(Q) if self.Q.ndim > 2 else np.broadcast_to(root(self.Q), Q.shape)
        S = rng.standard_normal((n, *paths, len(s)))
        S[0] = s + S[0] @ root(P).T
        with np.errstate(all="ignore"):
            for t in range(1, n):
                S[t] = S[t - 1].dot(G[t].T) + S[t].dot(A[t].T)
        _require_finite(S)
        S = np.moveaxis(S, 0, -2)
        return mu + (S * H).sum(axis=-1) + np.sqrt(R) * rng.standard_normal((*paths, n)), S


def dated_states(x: Observed, mean: Array, cov: Array) -> States:
    """The estimates of the states behind ``x``, with its dates."""

    def dated(values: Array) -> Dated:
        if values.shape[1] == 1:
            return x.dated(values[:, 0])
        return values if x.index is None else pd.DataFrame(values, x.index)

    se = np.sqrt(np.maximum(np.diagonal(cov, axis1=1, axis2=2), 0))
    return States(dated(mean), dated(se), cov)


def _require_finite(*arrays: Array) -> None:
    if not all(np.isfinite(array).all() for array in arrays):
        raise ValueError("The state overflows. Check that G is not explosive, or take fewer steps.")
