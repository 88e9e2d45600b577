"""Look at a likelihood: its values on a grid, and the steps of Newton's method across it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg

from tslit.arima.estimation import length_needed
from tslit.arima.inputs import as_orders, check_size
from tslit.arima.likelihood import Likelihood
from tslit.arima.model import as_method
from tslit.arima.sample import prepare
from tslit.core.checks import Array, as_array, as_count, as_flag
from tslit.core.optimise import hessian, jacobian
from tslit.core.polynomials import EDGE, to_partials
from tslit.core.series import SeriesLike, as_series


@np.errstate(all="ignore")
def arma_profile_loglik(
    x: SeriesLike,
    ar: ArrayLike = (),
    ma: ArrayLike = (),
    *,
    mean: bool | None = None,
    method: str = "exact",
) -> Array:
    r"""The Gaussian log-likelihood of ARMA coefficients, maximised over the mean and the variance.

    .. math:: \ell(\phi, \theta) = \max_{\mu, \sigma^2} \ell(\phi, \theta, \mu, \sigma^2)

    Parameters
    ----------
    x : array_like or Series
        The series.
    ar, ma : sequence
        The coefficients, lag by lag. Each may be an array of values, and the arrays broadcast:
        ``ar=[phi[:, None]], ma=[theta]`` gives the surface of an ARMA(1, 1) model.
    mean : bool, optional
        Whether the mean is estimated, as it is by default, or else zero.
    method : {"exact", "conditional"}
        The kind of likelihood, as in :func:`fit_arima`.

    Returns
    -------
    ndarray or float
        One value for each model. It is -inf if the model is not causal.

    Examples
    --------
    >>> from tslit.datasets import lake_huron
    >>> arma_profile_loglik(lake_huron(), ar=[0.745], ma=[[0.0, 0.321]]).round(1)
    array([-108. , -103.2])
    """
    exact, mean = as_method(method, False) == "exact", mean is None or as_flag(mean, "mean")
    try:
        ar, ma = ([np.asarray(c, dtype=float) for c in side] for side in (ar, ma))  # type: ignore[union-attr]
        grids = np.broadcast_arrays(*ar, *ma)
    except (TypeError, ValueError):
        raise ValueError(
            "ar and ma must each list one number or array for every lag, as in ar=[0.5], and the "
            "arrays must broadcast together."
        ) from None
    orders = as_orders((len(ar), 0, len(ma)))
    shape = grids[0].shape if grids else ()
    models = as_array([grid.ravel() for grid in grids] or np.empty((0, 1)), "ar and ma", 2).T
    least = length_needed(orders, 1 + mean, exact)
    x = as_series(x, missing=exact, min_length=least, purpose="this likelihood", varying=True)
    check_size(len(x), orders)
    sample = prepare(x, orders.delta, mean, None, None, {})
    likelihood = Likelihood(sample.columns, orders, sample.gaps, exact=exact)

    causal = np.flatnonzero((np.abs(to_partials(models[:, : orders.p])) < EDGE).all(axis=1))
    loglik = np.full(len(models), -np.inf)
    for i in range(0, len(causal), likelihood.batch):
        rows = causal[i : i + likelihood.batch]
        loglik[rows] = np.fmax(likelihood.at(models[rows]).loglik, -np.inf)
    return (loglik - likelihood.n * np.log(sample.scale)).reshape(shape)[()]


def newton_raphson(f: Callable[[Array], float], start: ArrayLike, steps: int = 10) -> Array:
    r"""The steps of the Newton-Raphson method towards a level point of ``f``.

    .. math:: \beta_{k+1} = \beta_k - H(\beta_k)^{-1} g(\beta_k)

    The gradient :math:`g` and the Hessian :math:`H` come from finite differences. This is the
    plain method: it is very fast near a peak, and far from one it may head for a saddle or leave
    the domain of ``f``, where the path ends early.

    Parameters
    ----------
    f : callable
        A function of an array of parameters of order one, such as a log-likelihood.
    start : array_like
        The first point.
    steps : int
        The number of steps.

    Returns
    -------
    ndarray
        The points visited, one to a row, from ``start`` on.

    Examples
    --------
    >>> newton_raphson(lambda b: np.log(b[0]) - b[0], [0.5], 3).round(4).ravel()
    array([0.5   , 0.75  , 0.9375, 0.9961])
    """
    path = [as_array(start, "start")]
    if not np.isfinite(f(path[0])):
        raise ValueError("f is not finite at start; begin inside its domain.")
    for _ in range(as_count(steps, "steps", 0, 10_000)):
        with np.errstate(all="ignore"):
            g, H = jacobian(f, path[-1]), hessian(f, path[-1])
        try:
            path.append(path[-1] - linalg.solve(H, g))
        except (linalg.LinAlgError, ValueError):  # H is singular, or f is not finite here
            break
    return np.array(path)
