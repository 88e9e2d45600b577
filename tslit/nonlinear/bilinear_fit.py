"""Conditional least squares for bilinear models."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from tslit.core.checks import Array, as_count, as_number
from tslit.core.estimate import fitted, from_information, named
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.optimise import maximise
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.bilinear import Bilinear, recover_noise, solve_recursion

Terms = Sequence[tuple[int, int]]


def fit_bilinear(
    x: SeriesLike, p: int = 1, q: int = 0, *, terms: Terms = ((1, 1),), centre: float | None = None
) -> Fit[Bilinear]:
    r"""Fit a bilinear model by minimising the sum of its squared residuals.

    .. math:: S(c, \phi, \theta, \beta) = \sum_t z_t^2

    The sum can have several local minima, so one search starts from a fit that is robust to
    huge residuals. Near the limit of invertibility the deepest minimum may still be missed.
    A fit that ends beyond that limit draws a warning.

    Parameters
    ----------
    x : array or Series
        The series.
    p, q : int
        The AR and MA orders.
    terms : list of pairs
        The pair ``(i, j)`` adds the product :math:`Y_{t-i} Z_{t-j}`.
    centre : float, optional
        The level from which :math:`Y` is measured. The default is the sample mean, which makes
        the fit independent of the origin of the scale; 0 fits the model to ``x`` as it stands.

    Returns
    -------
    Fit
        Its ``params`` are ``intercept``, ``ar1``, ..., ``ma1``, ..., ``beta1,1``, ... and
        ``sigma2``.

    Examples
    --------
    >>> x = Bilinear(ar=[0.4], beta=[[0.3]]).simulate(2000, rng=0)
    >>> fit_bilinear(x, centre=0).params[["ar1", "beta1,1"]].round(1).tolist()
    [0.4, 0.3]
    """
    p, q, terms = as_count(p, "p", 0, 100), as_count(q, "q", 0, 100), _as_terms(terms)
    r, k = max(p, *(i for i, _ in terms)), 1 + p + q + len(terms)
    s = max(q, *(j for _, j in terms))
    series = as_series(x, min_length=r + s + 2 * k + 2, purpose="this bilinear model", varying=True)
    centre = float(series.values.mean()) if centre is None else as_number(centre, "centre")
    sd = series.values.std()
    problem = _Problem((series.values - centre) / sd, p, q, terms, r, s)

    starts = problem.starts()
    robust = maximise(problem.robust, starts, gradient=True).point
    ends = (maximise(problem.profile, some, gradient=True) for some in (starts, [robust]))
    best = max(ends, key=lambda end: end.value)
    z, slopes = problem.linearise(best.point)
    scale = np.r_[sd, np.ones(p + q), np.full(len(terms), 1 / sd)]
    estimates, sigma2 = scale * best.point, float(sd**2 * np.mean(z**2))
    c, phi, theta, beta = problem.unpack(estimates)
    model = Bilinear(
        beta=beta.tolist(), ar=phi[:p], ma=theta[:q], intercept=c, sigma2=sigma2, centre=centre
    )
    if best.converged and not problem.forgets(best.point):
        warn(
            "The fitted model is not invertible on these data: an error in the first residual "
            "grows. Its residuals and forecasts cannot be trusted; try fewer terms."
        )
    names = ["intercept", *(f"ar{i + 1}" for i in range(p)), *(f"ma{j + 1}" for j in range(q))]
    names += [f"beta{i},{j}" for i, j in terms]
    return fitted(
        f"Bilinear ARMA({p}, {q}), by conditional least squares",
        model,
        series,
        named([*names, "sigma2"], [*estimates, sigma2]),
        from_information(slopes.T @ slopes / np.mean(z**2), np.diag(scale)),
        converged=best.converged,
        advice="Near the limit of invertibility the sum of squares is ragged; try fewer terms.",
        residuals=sd * z,
        arma_terms=p + q,
        arma_lags=(*range(1, p + 1), *range(1, q + 1)),
    )


class _Problem:
    """The residuals of the standardised series ``y``, as a function of the coefficients."""

    def __init__(self, y: Array, p: int, q: int, terms: Terms, r: int, s: int) -> None:
        self.y, self.p, self.q, self.s, self.lags = y, p, q, s, lag_matrix(y, r)
        self.i, self.j = np.transpose(terms) - 1
        X = np.column_stack([np.ones(len(y) - r), self.lags[:, :p]])
        self.linear = least_squares(X, y[r:], "The lags of x")
        if self.linear.sse < 1e-20 * len(X):
            raise ValueError("A linear recursion fits x exactly, so there is no noise to model.")

    def unpack(self, point: Array) -> tuple[Any, ...]:
        p, q, r, s = self.p, self.q, self.lags.shape[1], self.s
        phi, theta, beta = np.zeros(r), np.zeros(s), np.zeros((r, s))
        phi[:p], theta[:q], beta[self.i, self.j] = np.split(point[1:], [p, p + q])
        return point[0], phi, theta, beta

    def regressors(self, z: Array) -> Array:
        Y, Z = self.lags, lag_matrix(np.r_[np.zeros(self.s), z], self.s)
        products = Y[:, self.i] * Z[:, self.j]
        return np.column_stack([np.ones(len(z)), Y[:, : self.p], Z[:, : self.q], products])

    def linearise(self, point: Array) -> tuple[Array, Array]:
        """The residuals and their derivatives, which obey the same recursion."""
        c, phi, theta, beta = self.unpack(point)
        z = recover_noise(self.y, c, phi, theta, beta)
        return z, -solve_recursion(theta + self.lags @ beta, self.regressors(z))

    def forgets(self, point: Array) -> bool:
        """Whether an error of 1 in the first residual has shrunk by the end of the series."""
        _, _, theta, beta = self.unpack(point)
        errors = solve_recursion(theta + self.lags @ beta, np.eye(1, len(self.lags))[0])
        return bool(np.all(np.abs(errors[-self.s :]) < 1))

    def profile(self, point: Array) -> tuple[float, Array]:
        """The log-likelihood of one value, at the best variance, and its gradient."""
        z, slopes = self.linearise(point)
        return -0.5 * np.log(np.mean(z**2)), -(z @ slopes) / (z @ z)

    def robust(self, point: Array) -> tuple[float, Array]:
        """A Cauchy log-likelihood and its gradient, to find a start near the deepest minimum.

        After a run of large values, a slightly wrong coefficient gives a few huge residuals.
        Their squares wall the minimum in, but their logarithms hardly count.
        """
        z, slopes = self.linearise(point)
        spread = z**2 + 0.2 * self.linear.sse / len(z)
        return -0.5 * np.mean(np.log(spread)), -((z / spread) @ slopes) / len(z)

    def starts(self) -> list[Array]:
        """The linear fit, and steps from it to and past a regression on its residuals."""
        X, target = self.regressors(self.linear.residuals), self.y[-len(self.lags) :]
        near = np.r_[self.linear.coef, np.zeros(X.shape[1] - self.p - 1)]
        weight = 1 / (1 + np.sum(X[:, -len(self.i) :] ** 2, axis=1))  # a few products are huge
        far = np.linalg.lstsq(X * weight[:, None], target * weight)[0]
        return [near + share * (far - near) for share in np.arange(0, 2.1, 0.25)]


def _as_terms(terms: Any) -> Terms:
    try:
        pairs = [(i, j) for i, j in terms]
    except (TypeError, ValueError):
        pairs = []
    pairs = [(as_count(i, "A lag", 1, 100), as_count(j, "A lag", 1, 100)) for i, j in pairs]
    if not pairs or len(set(pairs)) < len(pairs):
        raise ValueError("terms must list different pairs of lags, as in [(1, 1), (2, 1)].")
    return pairs
