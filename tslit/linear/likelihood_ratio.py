"""The likelihood-ratio test of one fitted model against a larger one."""

from typing import Any

import numpy as np
from scipy.special import chdtrc

from tslit.core.checks import Array
from tslit.core.model import Fit
from tslit.core.notices import warn
from tslit.core.results import TestResult
from tslit.linear.preliminary import PreliminaryFit
from tslit.trend.differences import difference_polynomial


def likelihood_ratio_test(restricted_fit: Fit, full_fit: Fit) -> TestResult:
    r"""Test a model against a larger one that contains it, by twice the gain in log-likelihood.

    The reference law is :math:`\chi^2_k`, with :math:`k` the number of extra parameters. It does
    not apply if the smaller model lies on the edge of the larger (a variance of zero, normal noise
    within Student's t), or leaves a parameter of it undetermined, as when an AR and an MA term are
    added together.

    Parameters
    ----------
    restricted_fit, full_fit : Fit
        Two maximum-likelihood fits of the same data, the smaller model first. Fits are refused if
        their data, differencing, transformation or kind of likelihood differ, or if the first has a
        parameter, seasonal lag or regressor that the second lacks or holds fixed at another value.

    Returns
    -------
    TestResult
        A small p-value speaks for the larger model.

    Examples
    --------
    >>> import tslit as ts
    >>> x = ts.datasets.lake_huron()
    >>> test = likelihood_ratio_test(ts.fit_arima(x, (1, 0, 0)), ts.fit_arima(x, (1, 0, 1)))
    >>> round(test.statistic, 2), test.df, round(test.pvalue, 2)
    (6.71, 1, 0.01)
    """
    require_nested(restricted_fit, full_fit)
    statistic = max(2 * (full_fit.loglik - restricted_fit.loglik), 0.0)
    df = full_fit.nparams - restricted_fit.nparams
    null = f"{restricted_fit.name} is adequate"
    return TestResult("Likelihood-ratio test", null, statistic, float(chdtrc(df, statistic)), df)


def require_nested(small: Fit, large: Fit) -> None:
    """Refuse two fits whose log-likelihoods do not give a chi-squared statistic."""
    for fit in small, large:
        if not isinstance(fit, Fit):
            raise ValueError(f"Pass two fits, as fit_arima returns, not {type(fit).__name__}.")
        if isinstance(fit, PreliminaryFit):
            raise ValueError(f"{fit.name} does not maximise the likelihood; use fit_arima.")
    if not np.array_equal(small.data, large.data, equal_nan=True):
        raise ValueError("The two fits are of different data; fit both to the same series.")
    one, other = settings(small), settings(large)
    for name in one:
        if name in other and one[name] != other[name]:
            raise ValueError(
                f"The fits differ in {name} ({one[name]!r} and {other[name]!r}), so one model is "
                "not a special case of the other. Fit both with the same setting."
            )
    if small.nobs != large.nobs:
        raise ValueError(
            f"The likelihoods have {small.nobs} and {large.nobs} terms, so they cannot be "
            "compared. Difference both models alike, and use the exact likelihood."
        )
    if small.nparams >= large.nparams:
        raise ValueError(
            f"The restricted fit must have fewer parameters than the full one, but has "
            f"{small.nparams} against {large.nparams}. Pass the smaller model first."
        )
    used = [name for name in small.params.index if fixed(small).get(name) != 0]
    if extra := [name for name in used if name not in large.params]:
        raise ValueError(
            f"The models are not nested: only the restricted one has {', '.join(extra)}. "
            "Compare them by AICC instead."
        )
    if is_arima(small) and is_arima(large):
        require_nested_seasons(small.model, large.model)
        require_nested_regressors(small, large, used)
    for name, value in fixed(large).items():
        if small.params.get(name, 0.0) != value:
            raise ValueError(
                f"The models are not nested: only the full one holds {name} at {value:g}. "
                "Compare them by AICC instead."
            )
    if large.loglik < small.loglik - 1e-3:
        raise ValueError(
            f"The full model has the lower log-likelihood ({large.loglik:.3f} against "
            f"{small.loglik:.3f}): it does not contain the other, or its search missed the maximum."
        )
    if not (small.converged and large.converged):
        warn("One of the fits did not converge, so the likelihood ratio is in doubt.")


def require_nested_seasons(small: Any, large: Any) -> None:
    """Refuse two ARIMA models of different periods, unless the larger has every seasonal lag."""

    def lags(model: Any, kind: str) -> set[int]:
        return set(model.period * (1 + np.flatnonzero(getattr(model, kind))))

    contained = all(lags(small, kind) <= lags(large, kind) for kind in ("sar", "sma"))
    if small.period != large.period and not contained:
        raise ValueError(
            f"The fits differ in period ({small.period} and {large.period}), so one model is not "
            "a special case of the other. Fit both with the same period."
        )


def require_nested_regressors(small: Any, large: Any, used: list[str]) -> None:
    """Refuse two ARIMA fits if the larger cannot reproduce a regressor among the names ``used``."""
    if small.exog is None or large.exog is None:  # then the names have settled it
        return
    model, seen = large.model, ~np.isnan(np.asarray(large.data))
    delta = difference_polynomial([1] * model.d + [model.period] * model.D)

    def differenced(column: Any) -> Array:
        w = np.convolve(np.where(seen, column, np.nan), delta, "valid")
        return w[~np.isnan(w)]

    free = large.params.index.difference(list(fixed(large)))
    others = [differenced(large.exog[name]) for name in large.exog.columns.intersection(free)]
    for name in small.exog.columns.intersection(used):
        if np.array_equal(small.exog[name][seen], large.exog[name][seen]):
            continue
        w = differenced(small.exog[name])
        if name not in free or not is_combination(w, others, "mean" in free):
            raise ValueError(
                f"The models are not nested: their regressors called {name} differ. Give the "
                "full one the columns of the restricted one, first or under the same names."
            )


def is_combination(w: Array, columns: list[Array], constant: bool) -> bool:
    """Whether ``w`` is a linear combination of ``columns``, and of a constant if one is allowed."""
    X = np.column_stack([*columns, w])
    if constant and len(X):
        X -= X.mean(axis=0)
    X /= np.abs(X).max(axis=0, initial=np.finfo(float).tiny)
    residuals = X[:, -1] - X[:, :-1] @ np.linalg.lstsq(X[:, :-1], X[:, -1])[0]
    return bool((np.abs(residuals) < 1e-6).all())


def settings(fit: Fit) -> dict[str, object]:
    """The choices that two nested ARIMA fits must share."""
    if not is_arima(fit):
        return {}
    shared = {name: getattr(fit.model, name) for name in ("lam", "d", "D")}
    return {"method": getattr(fit, "method", None), **shared}


def fixed(fit: Fit) -> dict[str, float]:
    """The parameters of an ARIMA fit that were given, and not estimated."""
    if not is_arima(fit):
        return {}
    given = fit.params.drop([*fit.cov.index, "sigma2"], errors="ignore").to_dict()
    if len(given) > len(fit.params) - fit.nparams:
        given.pop("nu", None)  # estimated, but at a limit, where it has no standard error
    return given


def is_arima(fit: Fit) -> bool:
    """Whether ``fit`` is from ``fit_arima``, whose package comes later and cannot be imported."""
    return hasattr(fit.model, "sar")
