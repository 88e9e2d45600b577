"""An ARMA estimator with nothing in it but the method, for the book to print."""

from __future__ import annotations

import numpy as np

from tslit.core.checks import Array
from tslit.core.coordinates import numbered
from tslit.core.estimate import covariance, fitted, named
from tslit.core.fit import Fit
from tslit.core.optimise import maximise
from tslit.core.polynomials import from_partials
from tslit.core.series import SeriesLike, as_series
from tslit.linear.arma import ARMA


def plain_fit(x: SeriesLike, p: int, q: int) -> Fit[ARMA]:
    """Fit ARMA(p, q) with a mean, by exact maximum likelihood from one start."""
    x = as_series(x, min_length=p + q + 4, varying=True)
    centre, sd = x.values.mean(), x.values.std()

    # 1. Coordinates: every u gives an admissible model, and has no units.
    def params(u: Array) -> Array:
        phi = from_partials(np.tanh(u[:p]))
        theta = -from_partials(np.tanh(u[p : p + q]))
        return np.r_[phi, theta, centre + sd * u[-2], sd**2 * np.exp(u[-1])]

    def model(u: Array) -> ARMA:
        *beta, mean, sigma2 = params(u)
        return ARMA(beta[:p], beta[p:], sigma2, mean)

    # 2. The likelihood, and its maximum. The search starts from white noise.
    def loglik(u: Array) -> float:
        return model(u).loglik(x.values)

    u, _, converged = maximise(loglik, [np.zeros(p + q + 2)])

    # 3. Standard errors: the Hessian in u, carried over to the parameters.
    cov = covariance(loglik, u, params)

    # 4. The report.
    names = [*numbered("ar", p), *numbered("ma", q), "mean", "sigma2"]
    estimates = named(names, params(u))
    name = f"ARMA({p}, {q}) by exact likelihood"
    return fitted(name, model(u), x, estimates, cov, converged=converged, arma_terms=p + q)
