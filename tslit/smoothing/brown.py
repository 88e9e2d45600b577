"""Brown's smoothing: forecasts from a curve fitted by discounted least squares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from tslit.core.checks import (
    MAX_HORIZON,
    Array,
    Rng,
    as_coefficients,
    as_count,
    as_futures,
    as_horizon,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.core.errors import error_variance, finite
from tslit.core.estimate import fitted
from tslit.core.model import Model, OneStep, from_errors
from tslit.core.optimise import maximise
from tslit.core.printing import number
from tslit.core.regression import least_squares, normal_loglik
from tslit.core.results import Forecast, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.smoothing.constants import SmoothingFit
from tslit.smoothing.discounting import basis, cascade, eigenvalues, gain, revise, transition

MAX_DEGREE, MAX_HARMONICS = 3, 26
OVERFLOW = "growth to this power overflows; take fewer steps, or smooth the logarithms"


@dataclass(frozen=True, repr=False)
class Brown(Model):
    r"""The process that Brown's generalised smoothing predicts with independent normal errors.

    The forecast made at time t is :math:`f(h)^\top a_t`, where :math:`a_t` minimises

    .. math:: \sum_{j \ge 0} (1 - \alpha)^j \big(x_{t-j} - f(-j)^\top a\big)^2.

    With k functions in :math:`f`, an ordinary least-squares curve through the first 2k - 1 values
    (or the first period, if that is longer) stands in for those values and for the past before.

    Parameters
    ----------
    alpha : float
        One less the discount factor, strictly between 0 and 1.
    degree : int
        That of the polynomial in :math:`f`: 0, 1 and 2 give simple, double and triple smoothing.
    period, harmonics : int
        A seasonal period, and how many of its frequencies :math:`f` holds: at most 26, and by
        default all.
    growth : float
        Every function in :math:`f` is multiplied by this number to the power t.
    sigma2 : float
        The variance of the one-step errors.
    origin : sequence of float, optional
        The coefficients from which ``simulate`` sets out; by default zeros.

    Examples
    --------
    >>> Brown(0.2).gain.round(4)
    array([0.36, 0.04])
    >>> Brown(0.2, degree=2).forecast(np.arange(8) ** 2, 2).mean.round(6)
    array([64., 81.])
    """

    alpha: float
    degree: int = 1
    _: KW_ONLY
    period: int = 1
    harmonics: int | None = None
    growth: float = 1.0
    sigma2: float = 1.0
    origin: Sequence[float] | Array | None = None

    def __post_init__(self) -> None:
        def store(name: str, value: object) -> None:
            object.__setattr__(self, name, value)

        store("alpha", as_number(self.alpha, "alpha", 0, 1, strict=True))
        store("degree", as_count(self.degree, "degree", 0, MAX_DEGREE))
        store("period", as_count(self.period, "period", 1, MAX_HORIZON))
        K = self.period // 2 if self.harmonics is None else self.harmonics
        most, why = self.period // 2, f"with period = {self.period}"
        if most > MAX_HARMONICS:
            most, why = MAX_HARMONICS, "for so long a period, choose a few, as in harmonics=4"
        store("harmonics", as_count(K, "harmonics", 0, most, why))
        store("growth", as_positive(self.growth, "growth"))
        store("sigma2", as_positive(self.sigma2, "sigma2"))
        if 1 - self.alpha >= self.growth**2:
            raise ValueError(
                f"With growth = {self.growth:g} the discounted sum diverges unless alpha is above "
                f"{1 - self.growth**2:g}."
            )
        if self.origin is not None:
            store("origin", as_coefficients(self.origin, "origin"))
            if len(self.origin) != len(self._roots):
                raise ValueError(f"origin must hold {len(self._roots)} coefficients.")

    def __repr__(self) -> str:
        season = f"period={self.period}, harmonics={self.harmonics}, " * (self.period > 1)
        growth = f"growth={number(self.growth)}, " * (self.growth != 1)
        head = f"alpha={number(self.alpha)}, degree={self.degree}"
        return f"Brown({head}, {season}{growth}sigma2={number(self.sigma2)})"

    @property
    def transition(self) -> Array:
        """The matrix A with f(t + 1) = A f(t)."""
        return transition(*self._form)

    @property
    def gain(self) -> Array:
        """How far one unit of error moves each coefficient."""
        self._require_precision()
        return gain(self.transition, self._f(0, 1)[0], 1 - self.alpha)

    def psi(self, n: int) -> Array:
        """The weights ψ_0, ..., ψ_n with which an error enters later values."""
        return self._spread(np.eye(1, as_count(n, "n", 0, MAX_HORIZON) + 1)[0])

    def states(self, x: SeriesLike) -> pd.DataFrame:
        """For each time after the start, the value ``predicted`` and the revised coefficients.

        They are named ``a0``, ``a1``, ..., ``cos1``, ``sin1``, ..., and time is counted from that
        row: ``a0`` is the current level, and ``a1`` the current slope.
        """
        x, y, a = self._begin(x)
        names = [f"a{j}" for j in range(self.degree + 1)]
        names += [f"{wave}{k + 1}" for k in range(self.harmonics or 0) for wave in ("cos", "sin")]
        path, f = self._path(y, a), self._f(1, 2)[0]
        index = pd.RangeIndex(1, len(x) + 1, name="t") if x.index is None else x.index
        table = pd.DataFrame(path[1:], index[len(x) - len(y) :], names[: len(a)])
        table.insert(0, "predicted", path[:-1] @ f)
        return table

    def residuals(self, x: SeriesLike) -> Dated:
        """The one-step errors after the start."""
        x, y, a = self._begin(x)
        if self.growth != 1 or len(y) == 0:  # the start's own curve would outgrow the data
            return x.dated(y - self._path(y, a)[:-1] @ self._f(1, 2)[0])
        surprise = y - self._f(1, len(y) + 1) @ a
        return x.dated(cascade(surprise, self._roots, (1 - self.alpha) / self._roots))

    def loglik(self, x: SeriesLike) -> float:
        """The Gaussian log-likelihood of the values after the start, given the start."""
        return normal_loglik(np.asarray(self.residuals(x)), self.sigma2)

    def forecast(self, x: SeriesLike, h: int, level: float = 0.95, *, rng: Rng = 0) -> Forecast:
        """Continue the latest curve for ``h`` steps."""
        (x, y, a), h = self._begin(x), as_horizon(h)
        mean = self._f(1, h + 1) @ self._path(y, a)[-1]
        se = math.sqrt(self.sigma2) * np.hypot.accumulate(self.psi(h - 1))
        return normal_forecast(x, mean, se, level)

    def simulate(self, n: int, rng: Rng = None, *, paths: int | None = None) -> Array:
        """Draw ``n`` values from ``origin`` on, or an array of shape ``(paths, n)``."""
        a = np.zeros(len(self._roots)) if self.origin is None else np.array(self.origin)
        return self._draw(a, as_shape(n, paths), rng)

    def simulate_ahead(self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000) -> Array:
        """Draw futures given the past ``x``, as an array of shape ``(paths, h)``."""
        _, y, a = self._begin(x)
        return self._draw(self._path(y, a)[-1], as_futures(h, paths), rng)

    @cached_property
    def _form(self) -> tuple[int, Array, float]:
        k = np.arange(1, (self.harmonics or 0) + 1)
        return self.degree, np.pi * (2 * k / self.period), self.growth

    @cached_property
    def _roots(self) -> NDArray[np.complex128]:
        return eigenvalues(*self._form)

    @property
    def _used(self) -> int:
        """The number of values that the start takes."""
        return max(2 * len(self._roots) - 1, self.period)

    def _one_step(self, x: Array) -> OneStep:
        return from_errors(x, self.residuals(x), math.sqrt(self.sigma2))

    def _f(self, first: int, stop: int) -> Array:
        with np.errstate(all="ignore"):
            return finite(basis(np.arange(first, stop, dtype=float), *self._form), OVERFLOW)

    def _begin(self, x: SeriesLike) -> tuple[Observed, Array, Array]:
        """The series, its values after the start, and the coefficients there."""
        m = self._used
        x = as_series(x, min_length=m, purpose="the start of this smoothing")
        return x, x.values[m:], least_squares(self._f(1 - m, 1), x.values[:m]).coef

    def _path(self, y: Array, a: Array) -> Array:
        return np.vstack([a, revise(y, a, self.transition, self._f(0, 1)[0], self.gain)])

    def _spread(self, z: Array) -> Array:
        return finite(cascade(z, (1 - self.alpha) / self._roots, self._roots), OVERFLOW)

    def _draw(self, a: Array, shape: tuple[int, ...], rng: Rng) -> Array:
        z = math.sqrt(self.sigma2) * as_rng(rng).standard_normal(shape)
        return self._f(1, shape[-1] + 1) @ a + self._spread(z)

    @property
    def _largest_alpha(self) -> float:
        """Beyond this, the k-th value back has too little weight to determine k coefficients."""
        return min(1 - 1e-8 ** (1 / len(self._roots)), 0.999, 10 / self.period**0.99)

    def _require_precision(self) -> None:
        if self.alpha > self._largest_alpha and len(self._roots) > 1:
            raise ValueError(
                f"With alpha = {self.alpha:g} too little of the past counts to determine "
                f"{len(self._roots)} coefficients; keep it below {self._largest_alpha:.3g}."
            )


def fit_brown(
    x: SeriesLike,
    degree: int = 1,
    *,
    period: int = 1,
    harmonics: int | None = None,
    growth: float = 1.0,
    alpha: float | None = None,
) -> SmoothingFit[Brown]:
    """Brown's smoothing, with the constant that minimises the squared one-step errors.

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps.
    degree, period, harmonics, growth
        The form of the curve, as for :class:`Brown`.
    alpha : float, optional
        One less the discount factor, if it is not to be estimated.

    Returns
    -------
    Fit
        Of a :class:`Brown` model, with the sum of squares as ``sse``.

    Examples
    --------
    >>> from tslit.datasets import nile
    >>> print(round(fit_brown(nile(), degree=0).params["alpha"], 3))
    0.247
    """
    low = max(1 - as_positive(growth, "growth") ** 2, 0) + 1e-4
    first = (1 + low) / 2 if alpha is None else alpha
    model = Brown(first, degree, period=period, harmonics=harmonics, growth=growth)
    season = f", period {model.period}" * (model.period > 1)
    name = f"Brown's smoothing (degree {model.degree}{season})"
    x = as_series(x, min_length=model._used + 3, purpose=name, varying=True)
    converged = True
    if alpha is None:
        y = x.values - x.values[0] if growth == 1 else x.values
        y, high = y / np.abs(np.diff(y)).mean(), max(model._largest_alpha, low)

        def loglik(point: Array) -> float:
            e = replace(model, alpha=point[0]).residuals(y)
            return -0.5 * math.log(np.mean(e**2) + 1e-30)

        starts = low + (high - low) * np.linspace(0.05, 0.98, 10)[:, None] ** 2
        top = maximise(loglik, starts, [(low, high)])
        model, converged = replace(model, alpha=top.point[0]), top.converged
    model._require_precision()
    e = model.residuals(x.values)
    back = np.linalg.matrix_power(model.transition.T, -model._used)
    sigma2 = error_variance(e, np.abs(x.values).max())
    model = replace(model, sigma2=sigma2, origin=back @ model._begin(x.values)[2])
    return fitted(
        name,
        model,
        x,
        {"alpha": model.alpha, "sigma2": sigma2},
        kind=SmoothingFit,
        converged=bool(converged or np.abs(e).max() <= 1e-9 * np.ptp(x.values)),
        advice="Pass alpha.",
        loglik=normal_loglik(e, sigma2),
        nparams=1 + (alpha is None),
        residuals=e,
        arma_terms=int(alpha is None),
        sse=float(e @ e),
    )
