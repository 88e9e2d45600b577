"""The seasonal ARIMA process, with regressors and a Box-Cox transform."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import lfilter

from tslit.arima.inputs import as_orders, check_size, log_jacobian
from tslit.arima.likelihood import conditional_residuals
from tslit.arima.orders import FACTORS, Orders
from tslit.arima.student import student_loglik
from tslit.core.checks import (
    Array,
    Rng,
    as_choice,
    as_coefficients,
    as_count,
    as_futures,
    as_horizon,
    as_level,
    as_number,
    as_positive,
    as_rng,
    as_shape,
)
from tslit.core.model import Model, OneStep
from tslit.core.noise import Noise
from tslit.core.polynomials import is_stable, monic, psi_weights
from tslit.core.printing import number
from tslit.core.regressors import as_regressors, followed_by
from tslit.core.results import Forecast, forecast_from_bounds, normal_forecast
from tslit.core.series import Dated, Observed, SeriesLike, as_series
from tslit.linear.arma import ARMA, MAX_LAGS
from tslit.linear.exact import (
    exact_draws,
    exact_errors,
    exact_forecast,
    exact_loglik,
    exact_residuals,
)
from tslit.trend.transforms import back_transform, box_cox, inverse_box_cox


def as_method(method: Any, student: bool) -> str:
    """The kind of likelihood: by default exact, which t noise does not allow."""
    if method is None:
        return "conditional" if student else "exact"
    if as_choice(method, "method", ["exact", "conditional"]) == "exact" and student:
        raise ValueError("With t noise there is only the conditional likelihood; leave method out.")
    return method


@dataclass(frozen=True, repr=False)
class ARIMA(Model):
    r"""A process whose differences are a causal ARMA process, with or without seasonal factors.

    .. math:: \phi(B)\,\Phi(B^s)\,(W_t - \mu) = \theta(B)\,\Theta(B^s)\,Z_t, \qquad
        W_t = (1 - B)^d (1 - B^s)^D (X_t - \beta^\top u_t)

    The first :math:`d + sD` values are taken as given, and as independent of the differences.

    Parameters
    ----------
    ar, ma : sequence of float
        The coefficients of :math:`\phi(z) = 1 - \phi_1 z - \dots` and
        :math:`\theta(z) = 1 + \theta_1 z + \dots`.
    sigma2 : float
        The variance of the noise :math:`Z`.
    mean : float
        The mean :math:`\mu` of :math:`W`. After one difference it is the drift: per step if the
        difference is ordinary, and per cycle if it is seasonal.
    d, D : int
        The numbers of ordinary and of seasonal differences.
    sar, sma : sequence of float
        The coefficients of :math:`\Phi` and :math:`\Theta`, with the same signs.
    period : int
        The seasonal period :math:`s`.
    beta : sequence of float
        The coefficients of the regressors :math:`u_t`, which every method then takes as ``exog``.
    lam : float, optional
        A Box-Cox power. The equation then holds for ``box_cox(x, lam)``, while likelihoods,
        simulations and forecasts are in the units of ``x``.
    nu : float, optional
        Degrees of freedom, above 2, for Student t noise. By default the noise is normal.
    regressors : sequence of str, optional
        The names of the regressors, by which the columns of a table ``exog`` are found.

    Examples
    --------
    >>> walk = ARIMA(d=1, mean=0.5)
    >>> forecast = walk.forecast([3, 5, 4], h=2)
    >>> forecast.mean, forecast.se.round(3)
    (array([4.5, 5. ]), array([1.   , 1.414]))
    >>> ARIMA(ma=[-0.4], sma=[-0.5], d=1, D=1, period=4).arma
    ARMA(ma=[-0.4, 0, 0, -0.5, 0.2], sigma2=1, mean=0)
    """

    ar: Sequence[float] | Array = ()
    ma: Sequence[float] | Array = ()
    sigma2: float = 1.0
    mean: float = 0.0
    _: KW_ONLY
    d: int = 0
    sar: Sequence[float] | Array = ()
    sma: Sequence[float] | Array = ()
    D: int = 0
    period: int = 1
    beta: Sequence[float] | Array = ()
    lam: float | None = None
    nu: float | None = None
    regressors: Sequence[str] = field(default=(), compare=False)

    _gaps = True

    def __post_init__(self) -> None:
        for name in (*FACTORS, "beta"):
            object.__setattr__(self, name, as_coefficients(getattr(self, name), name))
        orders = self._orders
        clean = {
            "sigma2": as_positive(self.sigma2, "sigma2"),
            "mean": as_number(self.mean, "mean"),
            "regressors": tuple(self.regressors),
            "d": orders.d,
            "D": orders.D,
            "period": orders.s,
            "lam": None if self.lam is None else as_number(self.lam, "lam"),
            "nu": None if self.nu is None else as_number(self.nu, "nu", 2, strict=True),
        }
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        for name in ("ar", "sar"):
            if not is_stable(monic(-np.array(getattr(self, name)))):
                raise ValueError(
                    f"{name} has a root on or inside the unit circle. Express a unit root by d or "
                    "D; ts.ARMA accepts models that are not causal."
                )

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            listed = isinstance(value, tuple)
            return f"[{', '.join(map(number, value))}]" if listed else number(value)

        names = [name for name in (*FACTORS, "d", "D", "beta") if getattr(self, name)]
        names += ["period"] * (self.period > 1) + ["sigma2", "mean"]
        names += [name for name in ("lam", "nu") if getattr(self, name) is not None]
        return f"ARIMA({', '.join(f'{name}={shown(getattr(self, name))}' for name in names)})"

    @property
    def order(self) -> tuple[int, int, int]:
        """The orders ``(p, d, q)``."""
        return len(self.ar), self.d, len(self.ma)

    @property
    def seasonal(self) -> tuple[int, int, int, int]:
        """The seasonal orders and the period, ``(P, D, Q, s)``."""
        return len(self.sar), self.D, len(self.sma), self.period

    @cached_property
    def arma(self) -> ARMA:
        """The model of the differences, with its seasonal factors multiplied out."""
        return ARMA(*self._expanded, self.sigma2, self.mean)

    def psi(self, n: int) -> Array:
        """The responses ψ_0, ..., ψ_n of the undifferenced series to one unit of noise."""
        ar, ma = self._expanded
        whole = np.convolve(monic(-ar), self._orders.delta)
        return psi_weights(-whole[1:], ma, as_count(n, "n", 0, MAX_LAGS))

    def acvf(self, nlags: int) -> Array:
        """The autocovariances γ(0), ..., γ(nlags) of a model with no differences.

        They are those of the series after its Box-Cox transform, less its regression.
        """
        return self._stationary.acvf(nlags)

    def acf(self, nlags: int) -> Array:
        """The autocorrelations ρ(0), ..., ρ(nlags), as for ``acvf``."""
        return self._stationary.acf(nlags)

    def pacf(self, nlags: int) -> Array:
        """The partial autocorrelations α(0), ..., α(nlags), as for ``acvf``."""
        return self._stationary.pacf(nlags)

    def spectrum(self, freq: ArrayLike) -> Array:
        """The spectral density at frequencies in radians, as for ``acvf``."""
        return self._stationary.spectrum(freq)

    def loglik(self, x: SeriesLike, *, exog: Any = None, method: str | None = None) -> float:
        """The log-likelihood of ``x`` given the values that start its differences.

        ``method`` is ``"exact"`` or ``"conditional"``, as in :func:`fit_arima`.
        """
        exact = as_method(method, self.nu is not None) == "exact"
        x, y, _ = self._centred(x, exog, exact=exact, spare=1)
        if exact:
            n = int(np.isfinite(y).sum()) - self._orders.lost
            loglik = exact_loglik(y, *self._expanded, self.sigma2, self._orders.delta)
        else:
            z = self._conditional(y)
            n = len(z)
            if self.nu:
                loglik = student_loglik(z, self.sigma2, self.nu)
            else:
                e = z / math.sqrt(self.sigma2)
                loglik = -(n * math.log(2 * math.pi * self.sigma2) + float(e @ e)) / 2
        return loglik + log_jacobian(x.values, self.lam, n)

    def residuals(self, x: SeriesLike, *, exog: Any = None, method: str | None = None) -> Dated:
        """The one-step prediction errors, each rescaled to the variance of the noise.

        The values that start the differences have none, and nor have missing values.
        """
        exact = as_method(method, self.nu is not None) == "exact"
        x, y, _ = self._centred(x, exog, exact=exact, spare=1)
        if exact:
            return x.dated(exact_residuals(y, *self._expanded, self._orders.delta)[0])
        return x.dated(self._conditional(y))

    def forecast(
        self, x: SeriesLike, h: int, level: float = 0.95, *, exog: Any = None, rng: Rng = 0
    ) -> Forecast:
        """The best linear predictors of the ``h`` values after ``x``, with their exact errors.

        Parameters
        ----------
        x : array_like or Series
            The past, which may have gaps.
        h : int
            The number of steps.
        level : float
            The coverage of the intervals.
        exog : array_like or DataFrame, optional
            The regressors, with ``len(x) + h`` rows.
        rng : int, Generator or None
            Used only with t noise, whose intervals come from simulated futures.

        Returns
        -------
        Forecast
            After a Box-Cox transform its ``mean`` and ``median`` differ. They and ``se`` are those
            for normal noise, since t noise can make the moments infinite; the interval is the t's.
        """
        h, level = as_horizon(h), as_level(level)
        x, y, trend = self._centred(x, exog, h)
        mean, se = exact_forecast(y, *self._expanded, self.sigma2, h, self._orders.delta)
        mean += trend
        if self.lam is not None:
            x = replace(x, values=box_cox(x.values, self.lam))
        if self.nu is None:
            forecast = normal_forecast(x, mean, se, level)
        else:
            paths = trend + self._draws(y, h, as_rng(rng), min(40_000, 20_000_000 // h))
            half = np.quantile(np.abs(paths - mean), level, axis=0)
            forecast = forecast_from_bounds(x, mean, mean, se, mean - half, mean + half, level)
        return forecast if self.lam is None else back_transform(forecast, self.lam)

    def simulate_ahead(
        self, x: SeriesLike, h: int, rng: Rng = None, *, paths: int = 1000, exog: Any = None
    ) -> Array:
        """Draw futures given ``x``, in an array ``(paths, h)``. ``exog`` is as for ``forecast``."""
        paths, h = as_futures(h, paths)
        _, y, trend = self._centred(x, exog, h)
        return self._untransformed(trend + self._draws(y, h, as_rng(rng), paths))

    def simulate(
        self, n: int, rng: Rng = None, *, paths: int | None = None, exog: Any = None
    ) -> Array:
        """Draw ``n`` values with stationary differences, summed from values of zero before time 1.

        With ``paths``, draw that many independent series as the rows of an array.
        """
        shape, rng, (ar, ma) = as_shape(n, paths), as_rng(rng), self._expanded
        if self.nu is None:
            w = self.arma.simulate(n, rng, paths=paths)
        else:  # start with the right covariances, and run until the normal start has faded
            burn = len(ma) + min(math.ceil(10 * self.arma.half_life), 10_000)
            count, length = as_shape(burn + shape[-1], paths or 1)
            past = replace(self.arma, mean=0.0).simulate(len(ar) + 1, rng, paths=count)
            start = lfilter(monic(-ar), [1, 0], past)
            noise = math.sqrt(self.sigma2) * self._noise.draw(rng, (count, length))
            driven = np.hstack([start, lfilter(monic(ma), [1, 0], noise)])
            w = self.mean + lfilter([1], np.r_[1, -ar, 0], driven)[:, -shape[-1] :].reshape(shape)
        regression = self._regression(exog, Observed(np.zeros(shape[-1])), 0)[1]
        return self._untransformed(lfilter([1], np.r_[self._orders.delta, 0], w) + regression)

    @property
    def _stationary(self) -> ARMA:
        if self.d or self.D:
            raise ValueError(
                "A model with differences is not stationary, so it has no autocovariances. Those "
                "of the differences are in model.arma."
            )
        return self.arma

    def _one_step(self, x: Array, exog: Any = None, method: str | None = None) -> OneStep:
        exact = as_method(method, self.nu is not None) == "exact"
        y = self._centred(x, exog, exact=exact, spare=1)[1]
        if exact:
            e, root = exact_errors(y, *self._expanded, self._orders.delta)
        else:
            e, root = self._conditional(y), np.ones(1)
        predicted = (x if self.lam is None else box_cox(x, self.lam))[len(x) - len(e) :] - e
        predicted[~np.isnan(e)] = self._untransformed(predicted[~np.isnan(e)])
        return OneStep(predicted, e / root / math.sqrt(self.sigma2))

    @cached_property
    def _orders(self) -> Orders:
        return as_orders(self.order, self.seasonal)

    @cached_property
    def _expanded(self) -> tuple[Array, Array]:
        return self._orders.multiply_out(np.array([*self.ar, *self.ma, *self.sar, *self.sma]))

    def _centred(
        self, x: SeriesLike, exog: Any, h: int = 0, *, exact: bool = True, spare: int = 0
    ) -> tuple[Observed, Array, Array]:
        """The checked series, its transform less all that is not random, and that part's future."""
        orders = self._orders
        least = orders.lost + spare + (0 if exact else orders.degrees[0])
        x = as_series(x, missing=exact, min_length=least, purpose=f"an {orders} model")
        n = len(x)
        check_size(n, orders)
        y = x.values if self.lam is None else box_cox(x.values, self.lam)
        trend = lfilter([1], np.r_[orders.delta, 0], np.full(n + h, self.mean))
        x, regression = self._regression(exog, x, h)
        trend += regression
        return x, y - trend[:n], trend[n:]

    def _regression(self, exog: Any, x: Observed, h: int) -> tuple[Observed, Array]:
        if exog is None and not len(self.beta):
            return x, np.zeros(len(x) + h)
        U = as_regressors(exog, x, h, self.regressors)
        if U.shape[1] != len(self.beta):
            raise ValueError(
                f"The model has {len(self.beta)} regressors, but exog has {U.shape[1]} columns."
            )
        return followed_by(x, U), U.to_numpy() @ np.array(self.beta)

    def _conditional(self, y: Array) -> Array:
        z = conditional_residuals(np.convolve(y, self._orders.delta, "valid"), *self._expanded)
        if not np.abs(z).max() < 1e150:
            raise ValueError("The model is not invertible, and its conditional residuals explode.")
        return z

    @property
    def _noise(self) -> Noise:
        return Noise(self.nu)

    def _draws(self, y: Array, h: int, rng: np.random.Generator, paths: int) -> Array:
        (ar, ma), delta = self._expanded, self._orders.delta
        return exact_draws(
            y, ar, ma, self.sigma2, h, rng, paths, delta, lambda shape: self._noise.draw(rng, shape)
        )

    def _untransformed(self, y: Array) -> Array:
        return y if self.lam is None else inverse_box_cox(y.ravel(), self.lam).reshape(y.shape)
