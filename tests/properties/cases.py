"""Every public function that takes a series: how to call it, and what it promises.

A new function fails ``test_every_function_has_a_case`` until it has a line here. ``FITS`` is the
one list of estimators, from which all the tests of what a fit must do are driven.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import tslit as ts
from tslit.core.series import as_whole_series
from tslit.publish.api import NAMESPACES, packages

USUAL = 4  # a seed
PUBLIC = {
    name: getattr(ts, name)
    for package in packages()
    if package not in NAMESPACES
    for name in import_module(f"tslit.{package}").__all__
}


def takes_a_series(name):
    if not inspect.isfunction(PUBLIC[name]):
        return False
    first = next(iter(inspect.signature(PUBLIC[name]).parameters.values()))
    return name.startswith(("fit_", "select_")) or "Series" in str(first.annotation)


# Series that suit each kind of model, so that the estimates are well determined.
def linear(seed):
    return ts.ARMA([0.6], [0.3], mean=10).simulate(120, seed)


def noise(seed):
    return ts.simulate_noise(150, seed)


def returns(seed):
    return ts.GARCH(0.1, [0.25], [0.65]).simulate(400, seed)


def drifting(seed):
    return ts.LocalLevel(0.3, 1.0, origin=50).simulate(80, seed)


def seasonal(seed):
    return drifting(seed) + np.tile([6.0, -2.0, 1.0, -5.0], 20)


def growing(seed):
    return ts.GrowthCurve("logistic", 100, 0.2, 20).simulate(40, seed) + 5


def switching(seed):
    return ts.MarkovSwitching(leave=0.1, intercept=[0, 5]).simulate(100, seed)


def uniform(seed):
    return np.random.default_rng(seed).random(60)


def readable(x):
    """The values of ``x``; if it is no series, others, so that the library meets the fault."""
    try:
        return as_whole_series(x, even=False).values
    except ValueError:
        return linear(0)


def partner(x):
    """A second series with the units, the length and the leading gaps of ``x``."""
    y = readable(x)
    seen = np.isfinite(y)
    y[seen] = 1.25 * np.roll(y[seen], 7)
    return y


def regressors(x):
    """Two columns whose last rows are the same for every length."""
    rows = len(x) if np.ndim(x) else 1
    return np.random.default_rng(0).normal(size=(rows, 2))[::-1]


def level_model(x):
    """The local level model for ``fit_state_space``, started in the units of ``x``."""
    y = pd.Series(readable(x)).dropna().to_numpy()
    first, v = y[0], np.ptp(y) ** 2 / 50 or 1.0

    def build(Q):
        return ts.StateSpace(1, 1, Q, v / 3, start_mean=first, start_cov=1e4 * v, skip=1)

    return {"build": build, "start": {"Q": v / 10}, "variances": ["Q"]}


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    options: dict = field(default_factory=dict)
    data: Callable = linear
    derived: Callable = lambda x: {}  # the arguments that depend on x
    power: float | None = 0  # the result is multiplied by scale**power; None if there is no law
    shift: float | None = 0  # it gains this multiple of a shift; None if the origin matters
    gaps: bool = False  # whether missing values inside are allowed
    constant: bool = False  # whether a constant series has an answer
    table: bool = False  # whether it takes several columns
    slow: bool = False  # it gets fewer examples
    tolerance: float = 1e-4

    def __call__(self, x, /, **changes):
        return PUBLIC[self.name](x, **(self.options | self.derived(x) | changes))

    @cached_property
    def usual(self):
        """The result for the series ``data(USUAL)``, which several tests compare with."""
        return self(self.data(USUAL))

    def __repr__(self):
        shown = [str(v) for v in self.options.values() if isinstance(v, str | tuple)]
        return "-".join([self.name, *shown]).replace(" ", "")


def paired(name):
    return lambda x: {name: partner(x)}


def with_exog(x):
    return {"exog": regressors(x)}


FITS = [
    Case("fit_yule_walker", {"p": 2}),
    Case("fit_arma_moments", {"p": 1, "q": 1}),
    Case("fit_hannan_rissanen", {"p": 1, "q": 1}),
    Case("fit_arima", {"order": (1, 0, 1)}, gaps=True),
    Case("fit_arima", {"order": (0, 1, 1), "seasonal": (0, 1, 1, 4)}, seasonal, gaps=True),
    Case("fit_arima", {"order": (1, 0, 0), "dist": "t"}, returns, slow=True),
    Case("fit_arima", {"order": (1, 1, 1), "method": "conditional"}, drifting, slow=True),
    Case("fit_arima", {"order": (0, 1, 1), "lam": 0}, drifting, shift=None, gaps=True, slow=True),
    Case("select_arima", {"max_p": 1, "max_q": 1}, gaps=True, slow=True),
    Case("fit_garch", {}, returns),
    Case("fit_garch", {"dist": "t", "arma": (1, 0)}, returns, slow=True),
    Case("fit_igarch", {}, returns),
    Case("fit_egarch", {}, returns, slow=True, tolerance=1e-2),
    Case("fit_figarch", {"p": 0, "q": 0, "truncation": 50}, returns, slow=True),
    Case("fit_garch_two_pass", {}, returns),
    Case("select_garch", {"max_p": 1, "max_q": 1}, returns, slow=True),
    Case("fit_setar", {"p": 1}),
    Case("fit_bilinear"),
    Case("fit_markov_switching", {"switching": "intercept"}, switching, slow=True),
    Case("sample_markov_switching", {"draws": 20, "burn": 0}, switching, slow=True),
    Case("fit_kernel_ar", {"bandwidth": "reference"}, slow=True),
    Case("fit_regression", {"period": 4}, seasonal),
    Case("select_regression", {}, derived=with_exog),
    Case("fit_growth_curve", {}, growing, shift=None, slow=True),
    Case("fit_growth_curve", {"kind": "exponential"}, drifting, shift=None, slow=True),
    Case("fit_simple_smoothing", {}, drifting),
    Case("fit_holt_winters", {"period": 4}, seasonal, slow=True),
    Case(
        "fit_holt_winters",
        {"period": 4, "seasonal": "multiplicative"},
        seasonal,
        shift=None,
        slow=True,
    ),
    Case(
        "fit_holt_winters",
        {"period": 4, "seasonal": "additive", "relative": True},
        seasonal,
        shift=None,
        slow=True,
    ),
    Case("fit_brown", {}, drifting, slow=True),
    Case("fit_brown", {"period": 4, "degree": 0}, seasonal, slow=True),
    Case("fit_whittle", {"p": 1, "q": 1}),
    Case("fit_bloomfield", {"p": 2}),
    Case("fit_local_level", {}, drifting, gaps=True),
    Case("fit_state_space", {}, drifting, level_model, gaps=True, slow=True),
    Case("fit_ornstein_uhlenbeck", gaps=True),
    Case("fit_ornstein_uhlenbeck", {"averaged": True}, gaps=True, slow=True),
    Case("fit_stochastic_volatility", {}, returns, gaps=True, slow=True, tolerance=1e-3),
    Case("fit_arfima", {"p": 1}),
    Case("fit_arfima", {"q": 1, "method": "whittle"}, slow=True),
    Case("fit_var", {"max_p": 2}, table=True),
]

TESTS = [
    Case("z_test", {}, noise, shift=None),
    Case("box_pierce", {"lags": 5}),
    Case("ljung_box", {"lags": 5}),
    Case("turning_point_test"),
    Case("difference_sign_test"),
    Case("rank_test"),
    Case("noise_tests", {"lags": 5}, shift=None),  # one of the six looks at |x|
    Case("durbin_watson", derived=with_exog),
    Case("adf"),
    Case("kpss_test"),
    Case("robust_box_pierce", {"lags": 5}),
    Case("mcleod_li", {"lags": 5}, returns, shift=None),
    Case("arch_lm", {"lags": 5}, returns, shift=None),
    Case("reset_test", {"p": 2}),
    Case("keenan_test", {"p": 2}),
    Case("tsay_test", {"p": 2}),
    Case("bispectral_gaussianity_test", {"p": 2}),
    Case("bispectral_linearity_test", {"p": 2, "shuffles": 19}),
    Case("nonlinearity_tests", {"p": 2}, slow=True),
    Case("diebold_mariano", {}, noise, paired("second"), shift=None, constant=True),
    Case("direction_test", {}, noise, paired("predicted"), shift=None, constant=True),
    Case("pit_test", {}, uniform, power=None, shift=None, constant=True),
    Case("cumulative_periodogram_test"),
    Case("long_memory_test"),
    Case("cointegration_test", {}, drifting, paired("x")),
]

KNOWN = {"gamma": 0.5 ** np.arange(500)}
STATISTICS = [
    Case("acvf", {"nlags": 5}, power=2, constant=True),
    Case("acf", {"nlags": 5}),
    Case("pacf", {"nlags": 5}),
    Case("long_run_variance", {"lags": 5}, power=2),
    Case("block_bootstrap", {"block": 1, "rng": 0, "paths": 2}, power=1, shift=1, constant=True),
    Case("log_returns", shift=None, constant=True),
    Case("fill_gaps", KNOWN, power=1, shift=1, gaps=True, constant=True),
    Case("moving_average", {"window": 4}, power=1, shift=1, constant=True),
    Case("exponential_smoothing", {"alpha": 0.3}, power=1, shift=1, constant=True),
    Case("decompose", {"period": 4}, seasonal, power=1, shift=1, constant=True),
    Case("regress_on_time", {"period": 4}, seasonal, power=1, shift=1, constant=True),
    Case("difference", power=1, constant=True),
    Case("undifference", {"past": [0.0]}, power=1, shift=None, constant=True),
    Case("integrated_forecast", KNOWN | {"h": 3}, power=1, shift=1, constant=True),
    Case("box_cox", {"lam": 0.5}, power=None, shift=None, gaps=True, constant=True),
    Case("inverse_box_cox", {"lam": 0.5}, power=None, shift=None, gaps=True, constant=True),
    Case("select_box_cox", {"d": 1}, growing, shift=None, slow=True),
    Case("select_differences", {"period": 4}, seasonal, gaps=True),
    Case("arma_profile_loglik", {"ar": [0.5]}, power=None, gaps=True),
    Case("realised_volatility", {"window": 10}, returns, power=1, constant=True),
    Case("ewma_volatility", {}, returns, power=1, shift=None, constant=True),
    Case("robust_acf_se", {"nlags": 5}, returns),
    Case("sample_risk", {"level": 0.9}, returns, power=1, shift=-1, constant=True),
    Case("historical_risk", {"window": 20, "level": 0.9}, power=1, shift=-1, constant=True),
    Case("rolling_risk", {"start": 350}, returns, power=1, shift=-1, slow=True),
    Case(
        "backtest_risk",
        {"risk": ts.noise_risk()},
        returns,
        power=None,
        shift=None,
        constant=True,
    ),
    Case("third_moments", {"nlags": 1}, power=3, constant=True),
    Case("bispectrum"),
    Case("reference_bandwidth", power=1, table=True),
    Case("kernel_regression", {"bandwidth": "reference"}, derived=paired("y"), power=1, table=True),
    Case("cross_validation", {"bandwidths": [1.0]}, derived=paired("y"), power=None, table=True),
    Case("forecast_accuracy", derived=paired("forecast"), power=None, shift=None, constant=True),
    Case("direction_table", {}, noise, paired("predicted"), shift=None, constant=True),
    Case(
        "rolling_forecast",
        {"estimator": ts.LocalLevel(), "start": 77, "paths": 0},
        drifting,
        power=1,
        shift=1,
        gaps=True,
        constant=True,
    ),
    Case("periodogram", power=2),
    Case("smoothed_periodogram", {"window": 3}, power=2),
    Case("cumulative_periodogram"),
    Case("ccf", {"nlags": 5}, derived=paired("y")),
    Case("coherence", {"window": 5}, derived=paired("y")),
    Case("fractional_difference", {"d": 0.3}, power=1, shift=None, constant=True),
    Case("delay_embedding", {"dimension": 2}, power=1, shift=1, constant=True),
    Case("neighbour_divergence", {"h": 3}, power=None),
]

CASES = FITS + TESTS + STATISTICS

# The attributes that hold the answer, for each kind of result that is not simply numbers.
ANSWERS = {
    "TestResult": ["statistic", "pvalue"],
    "Forecast": ["mean"],
    "Filled": ["values"],
    "Decomposition": ["trend", "fitted"],
    "BoxCoxProfile": ["lam", "lower", "upper"],
    "Risk": ["value_at_risk", "expected_shortfall"],
    "Backtest": ["breaches"],
    "KernelRegression": ["bandwidth"],
    "Periodogram": ["power"],
    "Coherence": ["squared"],
}


def numbers(result):
    """The answer in any result, as one flat array."""
    if isinstance(result, ts.Fit):
        parts = [result.params, result.loglik, result.nobs]
    elif isinstance(result, ts.RollingForecast):
        parts = [result.step()["mean"]]
    else:
        kinds = [kind.__name__ for kind in type(result).__mro__ if kind.__name__ in ANSWERS]
        parts = [getattr(result, name) for name in ANSWERS[kinds[0]]] if kinds else [result]
    return np.concatenate([np.ravel(part) + 0.0 for part in parts])


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=repr)


def dated(x, start="2001-07", freq="M"):
    return pd.Series(x, pd.period_range(start, periods=len(x), freq=freq), name="x")
