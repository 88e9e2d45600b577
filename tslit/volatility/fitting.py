"""The estimators of the four kinds of volatility model, and the choice of orders."""

from __future__ import annotations

import warnings
from dataclasses import replace
from typing import Any

import pandas as pd

from tslit.core.checks import as_choice, as_count
from tslit.core.notices import FitWarning, progress, warn
from tslit.core.series import SeriesLike
from tslit.volatility import families
from tslit.volatility.egarch import EGARCH
from tslit.volatility.figarch import FIGARCH, MAX_LAGS
from tslit.volatility.garch import GARCH, IGARCH
from tslit.volatility.maximum import estimate
from tslit.volatility.model import MAX_ORDER
from tslit.volatility.result import VolatilityFit


def fit_garch(
    x: SeriesLike,
    p: int = 1,
    q: int = 1,
    dist: str = "normal",
    *,
    arma: tuple[int, int] = (0, 0),
    mean: bool | None = None,
    nu: float | None = None,
) -> VolatilityFit[GARCH]:
    r"""Fit GARCH(p, q), ARCH(p) or ARMA-GARCH by conditional maximum likelihood.

    .. math:: \ell = \sum_{t=1}^n \big(\log f(\varepsilon_t / \sigma_t) - \log \sigma_t\big)

    The recursion for :math:`\sigma_t^2` starts from the mean squared shock. The coefficients are
    kept non-negative, but their sum is free; a sum of 1 or more gives a warning.

    Parameters
    ----------
    x : array or Series
        The returns, in any units, with at least five values for each parameter.
    p, q : int
        The numbers of alphas, at least 1, and of betas. With ``q=0`` the model is ARCH(p).
    dist : {"normal", "t"}
        The law :math:`f` of the noise, which has variance 1.
    arma : pair of int
        The AR and MA orders of the mean equation, which is fitted jointly.
    mean : bool, optional
        Whether to estimate the mean, or else take it to be 0. By default it is estimated.
    nu : float, optional
        Hold the degrees of freedom of t noise at this value. By default they are estimated,
        between 2.05 and 500.

    Returns
    -------
    VolatilityFit
        Its ``params`` are ``mean``, ``ar1``, ..., ``ma1``, ..., ``omega``, ``alpha1``, ...,
        ``beta1``, ... and ``nu``, as far as they were estimated.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> fit_garch(dem_gbp()).params.round(4).to_dict()
    {'mean': -0.0062, 'omega': 0.0108, 'alpha1': 0.1531, 'beta1': 0.806}
    """
    fit = estimate(x, families.garch(*_as_orders(p, q)), dist, arma, mean, nu)
    if fit.model.persistence >= 1:
        warn(
            f"The alphas and betas sum to {fit.model.persistence:.4f}, so the fitted model has no "
            "finite variance. Look for a break in the level of volatility, or try fit_igarch."
        )
    return fit


def fit_igarch(
    x: SeriesLike,
    p: int = 1,
    q: int = 1,
    dist: str = "normal",
    *,
    arma: tuple[int, int] = (0, 0),
    mean: bool | None = None,
    nu: float | None = None,
) -> VolatilityFit[IGARCH]:
    r"""Fit GARCH(p, q) under the constraint :math:`\alpha(1) + \beta(1) = 1`.

    Parameters
    ----------
    x, p, q, dist, arma, mean, nu
        As for :func:`fit_garch`. With ``q=0`` the model is I-ARCH.

    Returns
    -------
    VolatilityFit
        The constraint takes one off ``nparams``.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> fit_igarch(dem_gbp()).params[["alpha1", "beta1"]].round(2).tolist()
    [0.18, 0.82]
    """
    return estimate(x, families.igarch(*_as_orders(p, q)), dist, arma, mean, nu)


def fit_egarch(
    x: SeriesLike,
    p: int = 1,
    q: int = 1,
    dist: str = "normal",
    *,
    arma: tuple[int, int] = (0, 0),
    mean: bool | None = None,
    nu: float | None = None,
) -> VolatilityFit[EGARCH]:
    """Fit the model ``EGARCH`` by conditional maximum likelihood.

    Parameters
    ----------
    x, p, q, dist, arma, mean, nu
        As for :func:`fit_garch`. There are ``p`` alphas and ``p`` gammas.

    Returns
    -------
    VolatilityFit
        Its log-likelihood is never below that of constant variance.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> fit_egarch(dem_gbp()).params[["alpha1", "gamma1", "beta1"]].round(2).tolist()
    [0.33, -0.04, 0.91]
    """
    return estimate(x, families.egarch(*_as_orders(p, q)), dist, arma, mean, nu)


def fit_figarch(
    x: SeriesLike,
    p: int = 1,
    q: int = 1,
    dist: str = "normal",
    *,
    arma: tuple[int, int] = (0, 0),
    mean: bool | None = None,
    nu: float | None = None,
    truncation: int = 1000,
) -> VolatilityFit[FIGARCH]:
    r"""Fit the model ``FIGARCH`` by conditional maximum likelihood.

    The search covers :math:`0 \le \phi \le (1 - d)/2` and :math:`0 \le \beta \le d + \phi`,
    where no weight is negative.

    Parameters
    ----------
    x, dist, arma, mean, nu
        As for :func:`fit_garch`.
    p, q : {0, 1}
        Whether the model has ``phi``, and whether it has ``beta``.
    truncation : int
        The number of weights kept.

    Returns
    -------
    VolatilityFit

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> print(fit_figarch(dem_gbp(), p=0).params["d"].round(1))
    0.3
    """
    orders = as_count(p, "p", 0, 1), as_count(q, "q", 0, 1)
    family = families.figarch(*orders, as_count(truncation, "truncation", 1, MAX_LAGS))
    return estimate(x, family, dist, arma, mean, nu)


def select_garch(
    x: SeriesLike, max_p: int = 2, max_q: int = 2, *, criterion: str = "aicc", **options: Any
) -> VolatilityFit[GARCH]:
    """Fit GARCH(p, q) at all orders up to the limits, and return the best by ``criterion``.

    Every fit uses all n terms of the likelihood, so the criteria can be compared as they are.
    Only the chosen fit gives warnings.

    Parameters
    ----------
    x : array or Series
        The returns.
    max_p, max_q : int
        The largest orders; p runs from 1 and q from 0.
    criterion : {"aicc", "aic", "bic"}
        What to minimise.
    **options
        Passed to :func:`fit_garch`, as in ``dist="t"``.

    Returns
    -------
    VolatilityFit
        Its table ``candidates`` holds the criteria of all the orders.

    Examples
    --------
    >>> from tslit.datasets import dem_gbp
    >>> select_garch(dem_gbp(), 2, 1).name
    'GARCH(1, 1) with normal noise'
    """
    criterion = as_choice(criterion, "criterion", ("aicc", "aic", "bic"))
    max_p, max_q = as_count(max_p, "max_p", 1, 20), as_count(max_q, "max_q", 0, 20)
    orders = [(p, q) for p in range(1, max_p + 1) for q in range(max_q + 1)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FitWarning)
        # The largest model goes first, so that a series too short for it is refused at once.
        fits = [fit_garch(x, p, q, **options) for p, q in progress(orders[::-1], "Fitting")][::-1]
    columns = ["loglik", "aic", "aicc", "bic"]
    candidates = pd.DataFrame(
        [[getattr(fit, column) for column in columns] for fit in fits],
        pd.MultiIndex.from_tuples(orders, names=["p", "q"]),
        columns,
    ).sort_values(criterion, kind="stable")
    p, q = candidates.index[0]
    return replace(fit_garch(x, p, q, **options), candidates=candidates)


def _as_orders(p: int, q: int) -> tuple[int, int]:
    return as_count(p, "p, the number of alphas,", 1, MAX_ORDER), as_count(q, "q", 0, MAX_ORDER)
