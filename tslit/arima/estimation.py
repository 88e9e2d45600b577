"""Fit an ARIMA model by maximum likelihood."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tslit.arima.inputs import (
    as_named,
    as_orders,
    check_size,
    log_jacobian,
)
from tslit.arima.likelihood import Likelihood
from tslit.arima.model import ARIMA, as_method
from tslit.arima.newton import Peak
from tslit.arima.orders import Orders
from tslit.arima.results import ARIMAFit, akaike_bic
from tslit.arima.sample import Sample, observed_part, prepare
from tslit.arima.search import covariance, highest_peak
from tslit.arima.student import fit_student
from tslit.core.checks import Array, as_choice, as_flag, as_number
from tslit.core.estimate import fitted
from tslit.core.notices import warn
from tslit.core.polynomials import inverse_roots, monic, nearly_one
from tslit.core.regressors import as_named_columns, as_regressors
from tslit.core.series import SeriesLike, as_series


def fit_arima(
    x: SeriesLike,
    order: Sequence[int],
    seasonal: Sequence[int] | None = None,
    *,
    mean: bool | None = None,
    exog: Any = None,
    lam: float | None = None,
    fixed: Mapping[str, float] | None = None,
    method: str | None = None,
    dist: str = "normal",
    start: Mapping[str, float] | None = None,
) -> ARIMAFit:
    r"""Fit a seasonal ARIMA model, or a regression with such errors, by maximum likelihood.

    .. math:: \phi(B)\,\Phi(B^s)\,(W_t - \mu) = \theta(B)\,\Theta(B^s)\,Z_t, \qquad
        W_t = (1 - B)^d (1 - B^s)^D (X_t - \beta^\top u_t)

    The likelihood often has several peaks, so the search has several starts. They are the
    same on every call.

    Parameters
    ----------
    x : array_like or Series
        The series, not differenced. The exact likelihood allows NaN for missing values.
    order : (p, d, q)
        The number of AR coefficients, of differences and of MA coefficients.
    seasonal : (P, D, Q, s), optional
        The same for the seasonal factors, and their period.
    mean : bool, optional
        Whether to estimate :math:`\mu`, which after differencing is the drift. By default it is
        estimated only if nothing is differenced.
    exog : array_like or DataFrame, optional
        Regressors :math:`u_t`, matched to ``x`` by date, or else with a row for each of its values.
        Their coefficients take the names of the columns, or ``x1``, ``x2``, ...
    lam : float, optional
        Model ``box_cox(x, lam)``; 0 takes logarithms. The log-likelihood and the forecasts are
        still those of ``x``, so that the criteria can compare different powers.
    fixed : mapping, optional
        Parameters to hold at given values, as in ``{"ar2": 0}``. They are not counted in the
        criteria. Any but ``sigma2`` may be named.
    method : {"exact", "conditional"}, optional
        The exact likelihood of the differences, which is the default for normal noise; or the
        likelihood given their first :math:`p + sP` values and zero noise until then.
    dist : {"normal", "t"}
        The law of the noise. Student's t adds the parameter ``nu``, and its likelihood is the
        conditional one.
    start : mapping, optional
        Search only from these AR and MA coefficients, and zero for those not named. This finds
        the nearest peak, which need not be the highest.

    Returns
    -------
    ARIMAFit
        ``params`` has ``ar1``, ..., ``ma1``, ..., ``sar1``, ..., ``sma1``, ..., ``mean``, the
        regressors, ``sigma2`` and ``nu``, as far as the model has them. Standard errors come from
        the observed information.

    Warns
    -----
    FitWarning
        If an AR root is near the unit circle, an MA root is on it, or the search did not settle.

    Examples
    --------
    >>> from tslit.datasets import air_passengers, lake_huron
    >>> fit_arima(lake_huron(), (1, 0, 1)).params.round(3).to_dict()
    {'ar1': 0.745, 'ma1': 0.321, 'mean': 579.055, 'sigma2': 0.475}
    >>> airline = fit_arima(air_passengers(), (0, 1, 1), (0, 1, 1, 12), lam=0)
    >>> airline.forecast(2).median.round().tolist()
    [450.0, 426.0]
    """
    orders = as_orders(order, seasonal)
    student = as_choice(dist, "dist", ["normal", "t"]) == "t"
    exact = as_method(method, student) == "exact"
    advice = " To hold the mean at a value, pass fixed={'mean': value}."
    mean = orders.lost == 0 if mean is None else as_flag(mean, "mean", advice)
    lam = None if lam is None else as_number(lam, "lam")
    names = parameter_names(orders, mean, exog, student)
    fixed = as_named(fixed, "fixed", [name for name in names if name != "sigma2"])
    if "nu" in fixed:
        as_number(fixed["nu"], "nu", 2, strict=True)

    least = length_needed(orders, len(names) - len(fixed), exact)
    x = as_series(x, missing=exact, min_length=least, purpose=f"an {orders} model", varying=True)
    check_size(len(x), orders)
    exog = None if exog is None else as_regressors(exog, x)
    sample = prepare(x, orders.delta, mean, exog, lam, fixed)
    likelihood = Likelihood(sample.columns, orders, sample.gaps, fixed, exact)

    starts = None
    if start is not None:
        start = as_named(start, "start", orders.names)
        given = np.array([[start.get(name, 0.0) for name in orders.names]])
        starts = likelihood.coordinates.locate(given, 0.9999)
    return report(sample, likelihood, highest_peak(likelihood, starts), names, fixed)


def parameter_names(orders: Orders, mean: bool, exog: Any, student: bool = False) -> list[str]:
    """The names of all the parameters, in the order in which they are reported."""
    regressors = [] if exog is None else list(as_named_columns(exog))
    taken = [*orders.names, *regressors, "mean", "sigma2", "nu"]
    if len(set(taken)) < len(taken):
        raise ValueError("A column of exog has the name of another, or of a parameter; rename it.")
    return [*orders.names, *["mean"] * mean, *regressors, "sigma2", *["nu"] * student]


def length_needed(orders: Orders, nparams: int, exact: bool = True) -> int:
    """Enough values for a finite AICC, and for a pair of differences at the longest lag."""
    given = orders.lost + (0 if exact else orders.degrees[0])
    return max(given + nparams + 2, orders.lost + max(orders.degrees) + 1)


def report(
    sample: Sample,
    likelihood: Likelihood,
    peak: Peak,
    names: list[str],
    fixed: Mapping[str, float],
    chosen: tuple[bool, bool] = (False, False),
) -> ARIMAFit:
    """Turn a peak of the Gaussian likelihood into a fit, in the user's units.

    ``chosen`` says whether d and D were chosen by tests, and so are not to be doubted.
    """
    if not np.isfinite(peak.value):
        raise ValueError(
            "No causal and invertible model has the fixed coefficients, or none was found. Change "
            "them, or pass such a model as start; a unit root belongs in d or D."
        )
    orders, coordinates, n = likelihood.orders, likelihood.coordinates, likelihood.n
    k, end, scale = coordinates.size, coordinates.size + len(sample.names), sample.scale
    if "nu" in names:
        peak, cov, e = fit_student(likelihood, peak.point, fixed.get("nu"))
        estimates = peak.point
    else:
        top, cov = likelihood(peak.point[None]), covariance(likelihood, peak.point)
        free = coordinates.coefficients(peak.point[None])[0, coordinates.free]
        estimates, e = np.r_[free, top.beta[0], top.sigma2], top.residuals[0]
    total = total_squares(sample, estimates[k:end], n)

    units = np.eye(len(estimates))
    units[k:end, k:end], units[end, end] = sample.basis, scale**2
    estimates = units @ estimates
    estimates[k:end] += sample.origin
    free_names = [name for name in names if name not in fixed]
    values = {**fixed, **dict(zip(free_names, estimates, strict=True))}
    model = build_model(orders, values, sample)
    doubt(model, n, chosen)

    x, residuals = sample.x, scale * e
    if sample.gaps:
        residuals = np.full(len(x) - orders.lost, np.nan)
        residuals[~np.isnan(x.values[orders.lost :])] = scale * e
    method = "exact" if likelihood.exact else "conditional"
    power = "" if sample.lam is None else f" of the Box-Cox transform (lam = {sample.lam:g})"
    subject = " of the logarithms" if sample.lam == 0 else power
    units = units[: len(cov), : len(cov)]
    return fitted(
        f"{orders}{subject} by {method} {'t ' * ('nu' in names)}likelihood",
        model,
        x,
        {name: values[name] for name in names},
        units @ cov @ units.T,
        kind=ARIMAFit,
        with_se=free_names[: len(cov)],
        converged=peak.converged,
        loglik=float(peak.value - n * np.log(scale)) + log_jacobian(x.values, sample.lam, n),
        nobs=n,
        nparams=len(free_names),
        residuals=residuals,
        arma_terms=k,
        arma_lags=tuple(lag_of(name, orders.s) for name in free_names[:k]),
        method=method,
        akaike_bic=akaike_bic(n, k, model.sigma2, total * scale**2),
        exog=sample.exog,
    )


def lag_of(name: str, period: int) -> int:
    """The lag of the coefficient with this name."""
    return int(name.lstrip("sarm")) * (period if name.startswith("s") else 1)


def total_squares(sample: Sample, beta: Array, n: int) -> float:
    """The sum of the last ``n`` squares about the regression; gaps count as in white noise."""
    w = observed_part(sample.columns[0] - beta @ sample.columns[1:], sample.gaps)
    w = w if sample.gaps else w[-n:]
    return float(w @ w)


def build_model(orders: Orders, values: Mapping[str, float], sample: Sample) -> ARIMA:
    """The model with the named parameters."""
    coefficients = [values[name] for name in orders.names]
    ar, ma, sar, sma = (coefficients[part] for part in orders.parts)
    return ARIMA(
        ar,
        ma,
        values["sigma2"],
        values.get("mean", 0.0),
        d=orders.d,
        sar=sar,
        sma=sma,
        D=orders.D,
        period=orders.s,
        beta=[] if sample.exog is None else [values[name] for name in sample.exog],
        lam=sample.lam,
        nu=values.get("nu"),
        regressors=[] if sample.exog is None else list(sample.exog),
    )


def doubt(model: ARIMA, n: int, chosen: tuple[bool, bool]) -> None:
    """Warn of roots that suggest other differences."""
    factors = [("", model.ar, model.ma, n), ("seasonal ", model.sar, model.sma, n / model.period)]
    for (kind, ar, ma, steps), tested in zip(factors, chosen, strict=True):
        r = inverse_roots(monic(-np.array(ar))) if any(ar) else np.zeros(1)
        near_one = not tested and (r.real[abs(r.imag) < 5 / steps] > nearly_one(steps)).any()
        if near_one or abs(r[0]) > 0.9999:
            cure = f"a further {kind}difference" if near_one else "removing a fixed cycle first"
            warn(
                f"The fitted {kind}AR polynomial has a root near the unit circle, so the series "
                f"may not be stationary. Consider {cure}."
            )
        if np.abs(ma).sum() > 0.999 and abs(inverse_roots(monic(np.array(ma)))[0]) > 0.999:
            warn(
                f"The fitted {kind}MA polynomial has a root on or inside the unit circle, where "
                "standard errors do not hold. There may be a difference, or a term, too many."
            )
