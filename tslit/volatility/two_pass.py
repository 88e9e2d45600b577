"""Estimate GARCH through the ARMA process of its squares."""

from __future__ import annotations

import numpy as np
import pandas as pd

from tslit.arima import fit_arima
from tslit.core.checks import Array, as_count
from tslit.core.coordinates import numbered
from tslit.core.estimate import fitted, named
from tslit.core.notices import warn
from tslit.core.polynomials import padded
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.volatility.garch import GARCH
from tslit.volatility.maximum import location_and_scale
from tslit.volatility.model import MAX_ORDER
from tslit.volatility.result import VolatilityFit


def fit_garch_two_pass(x: SeriesLike, p: int = 1, q: int = 1) -> VolatilityFit[GARCH]:
    r"""Remove the mean, fit ARMA(p, q) to the squares, and read off the GARCH coefficients.

    .. math:: \beta_j = -\theta_j, \qquad \alpha_j = \phi_j + \theta_j

    The estimates are far less precise than those of :func:`fit_garch`, and come without standard
    errors. A negative one is set to 0, with a warning.

    Parameters
    ----------
    x : array or Series
        The returns.
    p, q : int
        The numbers of alphas and of betas, with ``q`` at most ``p``.

    Returns
    -------
    VolatilityFit
        Its ``loglik`` is the conditional likelihood with normal noise, as for :func:`fit_garch`.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> fit_garch_two_pass(dem_gbp()).params[["alpha1", "beta1"]].round(2).tolist()
    [0.12, 0.8]
    """
    p = as_count(p, "p", 1, MAX_ORDER)
    q = as_count(q, "q", 0, p, "the squares are ARMA(p, q) only if q <= p")
    x = as_series(x, min_length=5 * (p + q + 2), purpose="the two-pass fit", varying=True)
    mean, _ = location_and_scale(x.values, mean=True)
    squares = as_series((x.values - mean) ** 2, "The squared deviation of x", varying=True).values

    arma = fit_arima(squares, order=(p, 0, q))
    phi, theta = (arma.params[numbered(*part)].to_numpy() for part in [("ar", p), ("ma", q)])
    alpha, beta = phi + padded(theta, p), -theta
    alpha, beta = _admissible(alpha, beta)
    omega = squares.mean() * (1 - alpha.sum() - beta.sum())

    name = f"GARCH({p}, {q}) from an ARMA fit to the squares"
    return _as_fit(name, GARCH(omega, alpha, beta, mean=mean), x, arma.converged)


def _admissible(alpha: Array, beta: Array) -> tuple[Array, Array]:
    if min((*alpha, *beta)) >= 0:
        return alpha, beta
    warn("The ARMA fit gives a negative alpha or beta, which was set to 0; prefer fit_garch.")
    alpha, beta = np.maximum(alpha, 0), np.maximum(beta, 0)
    shrink = 0.999 / max(alpha.sum() + beta.sum(), 0.999)  # omega must stay positive
    return shrink * alpha, shrink * beta


def _as_fit(name: str, model: GARCH, x: Observed, converged: bool) -> VolatilityFit[GARCH]:
    alphas, betas = numbered("alpha", len(model.alpha)), numbered("beta", len(model.beta))
    values = [model.mean, model.omega, *model.alpha, *model.beta]
    return fitted(
        name,
        model,
        x,
        named(["mean", "omega", *alphas, *betas], values),
        kind=VolatilityFit,
        converged=converged,
        maximised=False,
        robust_cov=pd.DataFrame(dtype=float),
        volatility=x.dated(model.volatility(x.values)),
    )
