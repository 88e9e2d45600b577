"""Conditional least squares for bilinear models."""

from __future__ import annotations

from typing import Any

import numpy as np

from tslit.core.checks import as_count, as_number
from tslit.core.estimate import fitted, from_information, lags_of, named
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.series import SeriesLike, as_series
from tslit.nonlinear.bilinear import Bilinear
from tslit.nonlinear.bilinear_search import Problem, Terms, search
from tslit.nonlinear.explosion import doubt_fit


def fit_bilinear(
    x: SeriesLike, p: int = 1, q: int = 0, *, terms: Terms = ((1, 1),), centre: float | None = None
) -> Fit[Bilinear]:
    r"""Fit a bilinear model by minimising the sum of its squared residuals.

    .. math:: S(c, \phi, \theta, \beta) = \sum_t z_t^2

    The sum can have many local minima, so the search starts on a smoother criterion, and sharpens
    that step by step into this one. Where the sum is too ragged to be sure of its least value, the
    fit warns that it did not converge. It warns too if the model is not invertible, or explodes.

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
    problem = Problem((series.values - centre) / sd, p, q, terms, r, s)

    best = search(problem)
    z, slopes = problem.residuals(best.point), problem.jacobian(best.point)
    scale = np.r_[sd, np.ones(p + q), np.full(len(terms), 1 / sd)]
    estimates, sigma2 = scale * best.point, float(sd**2 * np.mean(z**2))
    c, phi, theta, beta = problem.unpack(estimates)
    model = Bilinear(
        beta=beta.tolist(), ar=phi[:p], ma=theta[:q], intercept=c, sigma2=sigma2, centre=centre
    )
    doubt_fit(model, series.values)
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
        advice="The sum of squares is ragged, as it is near the limit of invertibility, and may "
        "have a lower minimum. Look for outliers, or try other terms or another centre.",
        residuals=sd * z,
        arma_terms=p + q,
        arma_lags=lags_of(p, q),
    )


def _as_terms(terms: Any) -> Terms:
    try:
        pairs = [(i, j) for i, j in terms]
    except (TypeError, ValueError):
        pairs = []
    pairs = [(as_count(i, "A lag", 1, 100), as_count(j, "A lag", 1, 100)) for i, j in pairs]
    if not pairs or len(set(pairs)) < len(pairs):
        raise ValueError("terms must list different pairs of lags, as in [(1, 1), (2, 1)].")
    return pairs
