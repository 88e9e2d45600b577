"""Estimators of ARMA models that need no numerical search."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from tslit.core.checks import Array, as_count
from tslit.core.estimate import fitted, lags_of, named
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.polynomials import inverse_roots, nearly_one, padded
from tslit.core.regression import lag_matrix, least_squares
from tslit.core.series import Observed, SeriesLike, as_series
from tslit.linear.arma import ARMA, MAX_ORDER
from tslit.linear.identification import arma_from_acvf
from tslit.prediction import durbin_levinson
from tslit.stationary import acvf
from tslit.stationary.autocovariance import lagged_products


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class PreliminaryFit(Fit[ARMA]):
    """A fit by a ``method`` that does not maximise the likelihood."""

    method: str
    maximised: bool = False


def fit_yule_walker(x: SeriesLike, p: int) -> Fit[ARMA]:
    r"""The AR(p) model whose first p + 1 autocovariances are those of the sample.

    .. math:: \hat\phi = \hat\Gamma_p^{-1} \hat\gamma_p, \qquad
        \hat\sigma^2 = \hat\gamma(0) - \hat\phi^\top \hat\gamma_p

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    p : int
        The order.

    Returns
    -------
    Fit
        The model is always causal. The covariance of the coefficients is the large-sample
        :math:`\hat\sigma^2 \hat\Gamma_p^{-1} / n`, and ``loglik`` is the exact Gaussian
        log-likelihood at the estimates, which do not maximise it.

    Examples
    --------
    >>> from tslit.datasets import lake_huron
    >>> fit_yule_walker(lake_huron(), 2).model
    ARMA(ar=[1.054, -0.2668], sigma2=0.492, mean=579)
    """
    p = as_count(p, "p", 0, MAX_ORDER)
    x = as_series(x, min_length=p + 3, purpose=f"an AR({p}) model", varying=True)
    gamma = acvf(x.values, p)
    best = durbin_levinson(gamma)
    model = ARMA(ar=best.weights, sigma2=best.mse[p], mean=x.values.mean())
    cov = model.sigma2 * np.linalg.inv(linalg.toeplitz(gamma[:p])) / len(x)
    return preliminary_fit(x, model, "Yule-Walker", cov)


def fit_arma_moments(x: SeriesLike, p: int, q: int) -> Fit[ARMA]:
    """The ARMA(p, q) model whose first p + q + 1 autocovariances are those of the sample.

    This is :func:`arma_from_acvf` applied to the sample ACVF. With ``q > 0`` it is inefficient,
    and it is refused when no model matches, as for an MA(1) when the lag-one correlation exceeds
    one half.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    p, q : int
        The orders.

    Returns
    -------
    Fit
        Only the mean has a standard error.

    Examples
    --------
    >>> from tslit.datasets import lake_huron
    >>> fit_arma_moments(lake_huron(), 1, 1).params.round(2).to_dict()
    {'ar1': 0.73, 'ma1': 0.35, 'mean': 579.0, 'sigma2': 0.49}
    """
    p, q = as_count(p, "p", 0, MAX_ORDER), as_count(q, "q", 0, MAX_ORDER)
    x = as_series(x, min_length=p + q + 3, purpose=f"an ARMA({p}, {q}) model", varying=True)
    try:
        model = arma_from_acvf(acvf(x.values, p + q), p, q, mean=x.values.mean())
    except ValueError as error:
        raise ValueError(
            f"The moment equations for x have no solution. {error} Try other orders, or "
            "fit_hannan_rissanen."
        ) from None
    return preliminary_fit(x, model, "moments", None)


def fit_hannan_rissanen(x: SeriesLike, p: int, q: int, *, m: int | None = None) -> Fit[ARMA]:
    r"""Estimate an ARMA(p, q) model by a regression on past values and estimated past noise.

    The noise is estimated by the residuals of a long autoregression, fitted by Yule-Walker. With
    ``q = 0`` none is needed, and this is the least squares estimator of an AR(p) model.

    Parameters
    ----------
    x : array_like or Series
        The series, without gaps.
    p, q : int
        The orders.
    m : int, optional
        The order of the long autoregression, above ``p`` and ``q``; by default about
        :math:`(\log n)^2`.

    Returns
    -------
    Fit
        The standard errors allow for the noise having been estimated. The model need not be causal
        or invertible; if it is not, there is a warning and only the mean has a standard error.

    Examples
    --------
    >>> x = ARMA(ar=[0.7], ma=[0.4]).simulate(20_000, rng=0)
    >>> fit_hannan_rissanen(x, 1, 1).params[["ar1", "ma1"]].round(1).tolist()
    [0.7, 0.4]
    """
    p, q = as_count(p, "p", 0, MAX_ORDER), as_count(q, "q", 0, MAX_ORDER)
    least, spare = max(p, q) + 1, p + 2 * q + 2
    purpose = f"the Hannan-Rissanen estimator of an ARMA({p}, {q}) model"
    x = as_series(x, min_length=least + spare, purpose=purpose, varying=True)
    n, mean, scale = len(x), x.values.mean(), x.values.std()
    if m is None:
        m = max(least, min(max(int(math.log(n) ** 2), 2 * least), (n - spare) // 3))
    m = as_count(m, "m", least, min(n - spare, 10 * MAX_ORDER), f"with {n} observations")

    phi, theta, sigma2 = hannan_rissanen((x.values - mean) / scale, p, q, m)
    model = ARMA(phi, theta, sigma2 * scale**2 or 1.0, mean)
    if sigma2 < 1e-20 or not model.is_stationary:
        raise ValueError("x follows an exact rule, so there is no noise for a model to describe.")
    regular = model.is_causal and model.is_invertible
    cov = hannan_rissanen_covariance(model) / n if regular else None
    return preliminary_fit(x, model, "Hannan-Rissanen", cov)


def hannan_rissanen(x: Array, p: int, q: int, m: int) -> tuple[Array, Array, float]:
    """φ, θ and σ² for a series of mean zero, with the noise taken from a fitted AR(m)."""
    z = np.zeros_like(x)
    if q:
        gamma = lagged_products(x, m)
        a = linalg.solve_toeplitz(gamma[:-1], gamma[1:])
        z[m:] = np.convolve(x, np.append(1, -a), "valid")
    first = m + q if q else p  # the first time at which every regressor is known
    W = np.hstack([lag_matrix(x[first - p :], p), lag_matrix(z[first - q :], q)])
    fit = least_squares(W, x[first:], "The lagged values of x and of its estimated noise")
    return fit.coef[:p], fit.coef[p:], fit.sse / len(W)


def hannan_rissanen_covariance(model: ARMA) -> Array:
    r"""The limit of n times the covariance of the estimates, as m and n grow.

    It is :math:`\sigma^2 M^{-1} E(VV^\top) M^{-1}`. Here :math:`M = E(WW^\top)` for the regressors
    :math:`W_t`, and :math:`V_t = \sum_{j \ge 0} \theta_j P_{t-1} W_{t+j}`, with :math:`P_{t-1}` the
    projection on the past. The terms with :math:`j > 0` come from estimating the noise.
    """
    p, q = model.p, model.q
    N = p + q + 1 + min(math.ceil(30 * model.half_life), 2_000_000 // (p + q + 1))
    psi = model.psi(N)
    # Row k holds the weights of regressor k on Z_{t-1}, Z_{t-2}, ...
    W = np.vstack([linalg.toeplitz(padded(psi[:1], p), psi), np.eye(q, N + 1)])
    V = sum(theta * np.pad(W[:, j:], ((0, 0), (0, j))) for j, theta in enumerate([1, *model.ma]))
    root = np.linalg.solve(W @ W.T, V)
    return root @ root.T


def preliminary_fit(x: Observed, model: ARMA, method: str, cov: Array | None) -> Fit[ARMA]:
    """Report ``model`` as an estimate; ``cov`` is for its coefficients, if the method has one."""
    n, p, q = len(x), model.p, model.q
    doubt(model, n)
    terms = [f"ar{j + 1}" for j in range(p)] + [f"ma{j + 1}" for j in range(q)]
    values = [*model.ar, *model.ma, model.mean, model.sigma2]
    known = ["mean"] if cov is None else [*terms, "mean"]
    full = np.zeros((len(known), len(known)))
    full[:-1, :-1] = 0 if cov is None else cov
    full[-1, -1] = 2 * np.pi * model.spectrum(0.0) / n
    order = f"ARMA({p}, {q})" if p and q else f"MA({q})" if q else f"AR({p})"
    return fitted(
        f"{order} by {method}",
        model,
        x,
        named([*terms, "mean", "sigma2"], values),
        full,
        kind=PreliminaryFit,
        with_se=known,
        arma_terms=p + q,
        arma_lags=lags_of(p, q),
        method=method,
    )


def doubt(model: ARMA, n: int) -> None:
    """Warn of estimates that lie outside, or at the edge of, the region of usable models."""
    r = inverse_roots(model.ar_polynomial)
    if not model.is_causal or (r.real[r.imag == 0] > nearly_one(n)).any():
        warn(
            "The fitted φ(z) has a root near or inside the unit circle, so the series may not be "
            "stationary. Consider modelling its differences."
        )
    elif not model.is_invertible:
        warn(
            "The fitted model is not invertible. The series may have been differenced too often, "
            "or the orders may be too high; model.canonical() has the same autocovariances."
        )
