"""The likelihood-ratio test of one fitted model against a larger one."""

from __future__ import annotations

from scipy.special import chdtrc

from tslit.core.comparison import require_comparable
from tslit.core.fit import Fit
from tslit.core.notices import warn
from tslit.core.results import TestResult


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
        if not fit.maximised:
            raise ValueError(
                f"{fit.name} does not maximise the likelihood of its data; use a fit that does, "
                "as from fit_arima or fit_garch."
            )
    one, other = small._settings, large._settings
    for name in one:
        if name in other and one[name] != other[name]:
            raise ValueError(
                f"The fits differ in {name} ({one[name]!r} and {other[name]!r}), so one model is "
                "not a special case of the other. Fit both with the same setting."
            )
    require_comparable(small, large, "to be tested")
    if small.nparams >= large.nparams:
        raise ValueError(
            f"The restricted fit must have fewer parameters than the full one, but has "
            f"{small.nparams} against {large.nparams}. Pass the smaller model first."
        )
    small._require_within(large)
    for name, value in large._fixed.items():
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
