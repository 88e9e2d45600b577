"""Estimating an ARFIMA model: Whittle's likelihood finds the peaks, and the exact one their tops.

The search moves a point that holds d and the partial autocorrelations of φ(z) and of θ(z). The
stationary, invertible models then fill a box.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import linalg

from tslit.core.ascent import ascend
from tslit.core.checks import Array, as_choice, as_count
from tslit.core.coordinates import numbered
from tslit.core.estimate import covariance, fitted, from_information, lags_of, named
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.optimise import Maximum, jacobian, maximise
from tslit.core.polynomials import from_partials, largest_root
from tslit.core.series import SeriesLike, as_series, is_constant
from tslit.linear.arma import ARMA
from tslit.linear.preliminary import doubt
from tslit.longmemory.fractional import log_gain
from tslit.longmemory.model import ARFIMA, MAX_ORDER
from tslit.longmemory.whitening import Law
from tslit.spectral.whittle import ordinates, whittle_profile

STEP = 1e-7  # of the finite differences
DISTANT = 2.4, 0.15  # a distant d is at least so many standard errors away, and at least so far
METHODS = {"exact": "maximum likelihood", "whittle": "Whittle likelihood"}


def fit_arfima(x: SeriesLike, p: int = 0, q: int = 0, *, method: str = "exact") -> Fit[ARFIMA]:
    """Fit an ARFIMA(p, d, q) model with a mean, estimating d between -0.5 and 0.5.

    AR and MA terms can stand in for d. In a few hundred values the estimate is then often too low,
    and its interval too short. The fit warns if a d well outside the interval fits nearly as well,
    by the restricted likelihood, which allows for the estimation of the mean.

    Parameters
    ----------
    x : array_like or Series
        The observations, without gaps.
    p, q : int
        The orders of the short memory.
    method : {"exact", "whittle"}
        Whether d and the coefficients maximise the exact Gaussian likelihood or Whittle's, which
        is faster. Either way the mean and σ² then maximise the exact one, and the cost is of
        order n log n.

    Returns
    -------
    Fit
        With ``d``, ``ar1``, ..., ``ma1``, ..., ``mean`` and ``sigma2``, and the exact ``loglik``.

    Examples
    --------
    >>> from tslit.datasets import nile
    >>> fit_arfima(nile()).params.round(2)["d"].item()
    0.36
    """
    p, q = as_count(p, "p", 0, MAX_ORDER), as_count(q, "q", 0, MAX_ORDER)
    method, name = as_choice(method, "method", METHODS), f"ARFIMA({p}, d, {q})"
    x = as_series(x, min_length=2 * (p + q) + 7, purpose=name, varying=True)
    if is_constant(np.diff(x.values), np.abs(x.values).max()):
        raise ValueError("x is an exact straight line, so there is no noise to model.")
    n, centre, scale = len(x), x.values.mean(), x.values.std()
    search = Search((x.values - centre) / scale, p, q)

    with np.errstate(all="ignore"):
        peaks = search.whittle_peaks()
        if method == "exact":
            top = max(
                (search.maximum_from(search.exact, u.point) for u in peaks), key=lambda t: t.value
            )
            cov = covariance(search.loglik, top.point, search.coefficients)
        else:
            top, scores = peaks[0], search.scores(peaks[0].point)
            cov = from_information(scores.T @ scores, jacobian(search.coefficients, top.point))
        rival = distant_rival(search, top.point, math.sqrt(cov[0, 0]), peaks) if p + q else None
    beta = search.coefficients(top.point)
    shape = ARFIMA(*search.split(beta))
    loglik, mean, sigma2, mean_variance = search.profile(top.point)
    model = ARFIMA(shape.d, shape.ar, shape.ma, scale**2 * sigma2, centre + scale * mean)
    _doubt(model, n)
    if rival is not None:
        warn(
            f"d = {rival:.2f}, with other AR and MA coefficients, fits about as well as the "
            f"estimate {model.d:.2f}, so the standard error of d is too small. Compare fits of "
            "lower order and by both methods (Whittle's is less biased), or use a longer series."
        )

    names = ["d", *numbered("ar", p), *numbered("ma", q), "mean"]
    return fitted(
        f"{name} by {METHODS[method]}",
        model,
        x,
        named([*names, "sigma2"], [*beta, model.mean, model.sigma2]),
        linalg.block_diag(cov, scale**2 * mean_variance),
        converged=top.converged,
        maximised=method == "exact",
        loglik=loglik - n * math.log(scale),
        arma_terms=p + q + 1,
        arma_lags=lags_of(1, p, q),
    )


class Search:
    """The two likelihoods of a standardised series, as functions of a point in the box."""

    def __init__(self, y: Array, p: int, q: int) -> None:
        self.rows, self.p, self.q, self.I = np.vstack([y, np.ones(len(y))]), p, q, ordinates(y)
        self.edge = np.append(0.4999, np.full(p + q, 0.999))
        self.bounds = [(-edge, edge) for edge in self.edge]
        self.log_gain = log_gain(self.I.freq)
        self.z = np.exp(-1j * np.outer(np.arange(1, max(p, q) + 1), self.I.freq))

    def split(self, point: Array) -> tuple[float, Array, Array]:
        return point[0], point[1 : 1 + self.p], point[1 + self.p :]

    def coefficients(self, point: Array) -> Array:
        d, ar, ma = self.split(point)
        return np.concatenate([[d], from_partials(ar), -from_partials(-ma)])

    def log_shape(self, point: Array) -> tuple[Array, Array]:
        """The log spectral density, less a constant, and its derivatives in the columns."""
        d, ar, ma = self.split(self.coefficients(point))
        log_g, slopes = -d * self.log_gain, [-self.log_gain]
        for sign, a in [(-1, ar), (1, ma)]:
            if len(a):
                polynomial = 1 + sign * a @ self.z[: len(a)]
                log_g = log_g + sign * np.log(polynomial.real**2 + polynomial.imag**2)
                slopes.extend(2 * (self.z[: len(a)] / polynomial).real)
        columns = np.array(slopes).T
        return log_g, columns @ jacobian(self.coefficients, point) if len(self.z) > 1 else columns

    def scores(self, point: Array) -> Array:
        """A matrix S such that S'S is Whittle's approximation to the information."""
        slopes = self.log_shape(point)[1]
        return slopes - slopes.mean(axis=0)

    def whittle(self, point: Array) -> tuple[float, Array]:
        return whittle_profile(self.I.power, *self.log_shape(point))

    def whittle_peaks(self) -> list[Maximum]:
        """The peaks of Whittle's likelihood that the exact one might prefer, highest first."""
        p, q = self.p, self.q
        # An AR root near 1 can stand in for a larger d, and an MA root for a smaller one.
        guesses = [(0.2, 0.0, 0.1)] + [(-0.3, 0.9, 0.0)] * (p > 0) + [(0.4, 0.0, -0.8)] * (q > 0)
        guesses += [(0.0, 0.95, -0.8), (0.2, -0.9, 0.8)] * (p * q > 0)
        peaks: list[Maximum] = []
        for d, ar, ma in guesses:
            start = np.concatenate([[d], ar * np.eye(1, p)[0], ma * np.eye(1, q)[0]])
            peak = self.maximum_from(self.whittle, start)
            if all(np.abs(peak.point - other.point).max() > 0.01 for other in peaks):
                peaks.append(peak)
        peaks.sort(key=lambda peak: -peak.value)
        return [peak for peak in peaks if peak.value > peaks[0].value - 5]

    def profile(self, point: Array) -> tuple[float, float, float, float]:
        """The exact log-likelihood at the best mean and σ², those two, and the mean's variance."""
        n = self.rows.shape[1]
        Q, log_det = Law(*self.split(self.coefficients(point)), n).gram(self.rows)
        mean = Q[0, 1] / Q[1, 1]
        sigma2 = (Q[0, 0] - mean * Q[0, 1]) / n
        loglik = -(n * np.log(2 * np.pi * sigma2) + n + log_det) / 2
        return float(loglik), mean, sigma2, sigma2 / Q[1, 1]

    def loglik(self, point: Array, restricted: bool = False) -> float:
        """The exact log-likelihood, or the ``restricted`` one, with the mean integrated out."""
        if largest_root(self.split(self.coefficients(point))[1]) > 1 - 1e-4:
            return -math.inf
        try:
            loglik, _, _, mean_variance = self.profile(point)
        except ValueError:
            return -math.inf
        return loglik + float(np.log(mean_variance)) / 2 if restricted else loglik

    def with_d(self, d: float, point: Array) -> Maximum:
        """Whittle's likelihood at a fixed ``d``, after Fisher scoring from ``point``."""
        S = self.scores(point)
        along = np.linalg.lstsq(S[:, 1:], S[:, 0])[0]  # how the rest make up for a change in d
        point, step = np.append(d, point[1:]), (point[0] - d) * along
        for _ in range(6):
            point[1:] = np.clip(point[1:] + np.clip(step, -0.3, 0.3), -0.99, 0.99)
            log_g, slopes = self.log_shape(point)
            value, gradient = whittle_profile(self.I.power, log_g, slopes[:, 1:])
            S = slopes[:, 1:] - slopes[:, 1:].mean(axis=0)
            step = np.linalg.lstsq(S.T @ S, gradient)[0]
            if gradient @ step < 0.05:
                return Maximum(point, value, True)
        return Maximum(point, value, False)

    def exact(self, point: Array) -> tuple[float, Array]:
        """The exact log-likelihood, and its gradient by forward differences."""
        value, *nearby = map(self.loglik, point + STEP * np.eye(len(point) + 1, len(point), -1))
        return value, (np.array(nearby) - value) / STEP

    def maximum_from(self, f: Callable[[Array], tuple[float, Array]], start: Array) -> Maximum:
        """A few steps guided by Whittle's information, or a longer search along the edge."""

        def flattened(point: Array) -> tuple[float, Array]:  # so that 1e-6 from the top will do
            value, slope = f(point)
            return 1e-5 * value, 1e-5 * slope

        if (np.abs(start) < self.edge).all():
            top = ascend(flattened, start, 1e-5**0.5 * self.scores(start), np.array(self.bounds))
            if top and math.isfinite(top.value):
                return top._replace(value=1e5 * top.value)
        usable = start if math.isfinite(f(start)[0]) else np.zeros_like(start)
        return maximise(f, [usable], self.bounds, gradient=True)


def distant_rival(search: Search, top: Array, se: float, peaks: list[Maximum]) -> float | None:
    """The farthest d found that is distant from ``top``, and that a 5% test would not reject.

    The candidates are Whittle's ``peaks`` and the nearest distant d on each side. His likelihood
    weeds out the hopeless ones cheaply, and the restricted likelihood judges the rest.
    """
    d, reach = top[0], np.fmax(DISTANT[0] * se, DISTANT[1])
    ends = [end for end in (d - reach, d + reach) if abs(end) < 0.5 and not reach > 8 * se]
    distant = [peak for peak in peaks if abs(peak.point[0] - d) > reach]
    distant += [search.with_d(end, top) for end in ends]
    points = [rival.point for rival in distant if rival.value > peaks[0].value - 5]
    if not points:
        return None
    values = [search.loglik(point, restricted=True) for point in [*points, top, peaks[0].point]]
    least = max(values) - 3.84 / 2
    close = [float(u[0]) for u, value in zip(points, values, strict=False) if value > least]
    return max(close, key=lambda rival: abs(rival - d), default=None)


def _doubt(model: ARFIMA, n: int) -> None:
    if model.d > 0.5 - max(0.005, min(2 / n, 0.05)):
        warn(
            "d is at the edge of the stationary range, so the series may not be stationary. "
            "Fit its differences, and add 1 to their d."
        )
    elif model.d < -0.495:
        warn("d is at the edge of the invertible range; x may be differenced once too often.")
    else:
        doubt(ARMA(model.ar, model.ma), n)
