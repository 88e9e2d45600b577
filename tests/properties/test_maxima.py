"""An estimator that searches must end no lower than the true parameters, by its own criterion."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pytest

import tslit as ts
from tests.properties.cases import FITS

SEEDS = range(6)

# These have a closed form, or solve equations, and so have no maximum to miss.
NO_SEARCH = {
    "fit_yule_walker",
    "fit_arma_moments",
    "fit_hannan_rissanen",
    "fit_regression",
    "fit_var",
    "fit_kernel_ar",  # given its bandwidth, of which there is no true value
}
# Its only search is that of another estimator, for a model that is not the true one.
BORROWED = {"fit_garch_two_pass": "fit_arima"}


def loglik(model, x):
    return model.loglik(x)


def conditional(model, x):
    return model.loglik(x, method="conditional")


def squares(model, x):
    """The Gaussian log-likelihood of the residuals, at the best single variance."""
    e = model.residuals(x)
    return -len(e) / 2 * np.log(np.mean(e**2))


def whittle(model, x):
    """Whittle's log-likelihood, at the best variance."""
    j = np.arange(1, (len(x) + 1) // 2)
    f = model.spectrum(2 * np.pi * j / len(x))
    return -len(j) * np.log(np.mean(np.abs(np.fft.fft(x)[j]) ** 2 / f)) - np.log(f).sum()


def quasi(model, x):
    return model.linearised().loglik(np.log((x - x.mean()) ** 2))


def noisy_ar(phi, Q, R):
    return ts.StateSpace(np.tanh(phi), 1, Q, R)


@dataclass(frozen=True)
class Search:
    name: str
    truth: ts.Model
    n: int
    options: dict = field(default_factory=dict)
    criterion: Callable = loglik

    def shortfall(self, seed):
        x = self.truth.simulate(self.n, seed)
        fit = getattr(ts, self.name)(x, **self.options)
        return self.criterion(self.truth, x) - self.criterion(fit.model, x)


T = {"dist": "t"}
CURVES = [
    ts.GrowthCurve("exponential", 5, 0.06),
    ts.GrowthCurve("modified exponential", -30, -0.1, offset=40),
    ts.GrowthCurve("power", 5, 0.7),
    ts.GrowthCurve("modified power", 5, 0.5, offset=10),
    ts.GrowthCurve("reciprocal", 50, 0.2),
    ts.GrowthCurve("logistic", 30, 0.2, 25),
    ts.GrowthCurve("gompertz", 30, 0.15, 15),
    ts.GrowthCurve("cosine", 2, 0.9, 1, offset=5),
]
SEARCHES = [
    Search("fit_arima", ts.ARIMA([0.7], [-0.4], mean=3), 100, {"order": (1, 0, 1)}),
    Search("fit_arima", ts.ARIMA([1.2, -0.6], [-0.5, 0.3]), 100, {"order": (2, 0, 2)}),
    Search(
        "fit_arima",
        ts.ARIMA([0.7], [-0.4]),
        100,
        {"order": (1, 0, 1), "method": "conditional"},
        conditional,
    ),
    Search("fit_arima", ts.ARIMA([0.5], [0.4], nu=5), 200, {"order": (1, 0, 1)} | T),
    Search(
        "fit_arima",
        ts.ARIMA(ma=[-0.4], d=1, sma=[-0.6], D=1, period=12),
        120,
        {"order": (0, 1, 1), "seasonal": (0, 1, 1, 12)},
    ),
    Search("fit_garch", ts.GARCH(0.05, [0.1], [0.85]), 500),
    Search("fit_garch", ts.GARCH(0.1, [0.15], [0.75], ar=[0.3], nu=6), 500, {"arma": (1, 0)} | T),
    Search("fit_igarch", ts.GARCH(0.05, [0.15], [0.85]), 500),
    Search("fit_igarch", ts.GARCH(0.05, [0.15], [0.85], nu=6), 500, T),
    Search("fit_egarch", ts.EGARCH(0.0, [0.2], [-0.1], [0.9]), 500),
    Search("fit_egarch", ts.EGARCH(0.0, [0.2], [-0.1], [0.9], nu=6), 500, T),
    Search("fit_figarch", ts.FIGARCH(0.1, 0.4, 0.2, 0.4, 100), 500, {"truncation": 100}),
    Search("fit_figarch", ts.FIGARCH(0.1, 0.4, 0.2, 0.4, 100, nu=6), 500, {"truncation": 100} | T),
    Search("fit_bilinear", ts.Bilinear(beta=[[0.5]], ar=[0.4]), 300, {"centre": 0}),
    Search("fit_bilinear", ts.Bilinear(beta=[[-0.5]], ar=[0.4]), 300, {"q": 1}),
    Search(
        "fit_markov_switching",
        ts.MarkovSwitching(leave=[0.1, 0.2], intercept=[0, 2]),
        200,
        {"switching": "intercept"},
    ),
    Search(
        "fit_markov_switching",
        ts.MarkovSwitching(leave=0.05, intercept=[0, 1], ar=[[0.7], [-0.2]], sigma2=[1, 3]),
        200,
        {"p": 1},
    ),
    Search("fit_setar", ts.SETAR(ar=[[-0.5], [0.5]], thresholds=[0.5]), 200, {"p": 1}, squares),
    Search(
        "fit_setar",
        ts.SETAR(ar=[[0.5], [-0.6], [0.3]], intercept=[1, 0, -1], thresholds=[-0.5, 0.5]),
        400,
        {"p": 1, "regimes": 3},
        squares,
    ),
    *(Search("fit_growth_curve", curve, 40, {"kind": curve.kind}) for curve in CURVES),
    Search("fit_simple_smoothing", ts.HoltWinters(0.2), 60),
    Search("fit_holt_winters", ts.HoltWinters(0.3, 0.2), 60),
    Search("fit_holt_winters", ts.HoltWinters(0.3, 0.1, 0.3, period=4), 80, {"period": 4}),
    Search(
        "fit_holt_winters",
        ts.HoltWinters(
            0.3,
            0.05,
            0.3,
            period=4,
            seasonal="multiplicative",
            origin=(100, 1, [1.2, 0.9, 1.1, 0.8]),
        ),
        60,
        {"period": 4, "seasonal": "multiplicative"},
    ),
    Search("fit_brown", ts.Brown(0.2), 80),
    Search("fit_brown", ts.Brown(0.1, period=4), 80, {"period": 4}),
    Search("fit_whittle", ts.ARMA([1.2, -0.6], [-0.5]), 150, {"p": 2, "q": 1}, whittle),
    Search("fit_bloomfield", ts.Bloomfield([0.8, -0.4]), 150, {"p": 2}, whittle),
    Search("fit_local_level", ts.LocalLevel(0.05, 1.0), 80),
    Search(
        "fit_state_space",
        noisy_ar(1.2, 0.5, 1.0),
        150,
        {"build": noisy_ar, "start": {"phi": 0.5, "Q": 1.0, "R": 1.0}, "variances": ["Q", "R"]},
    ),
    Search("fit_ornstein_uhlenbeck", ts.OrnsteinUhlenbeck(0.3, mean=2), 100),
    Search(
        "fit_ornstein_uhlenbeck", ts.OrnsteinUhlenbeck(1.0, averaged=True), 100, {"averaged": True}
    ),
    Search("fit_stochastic_volatility", ts.StochasticVolatility(0.9, 0.2), 500, {}, quasi),
    Search("fit_arfima", ts.ARFIMA(0.3), 200),
    Search("fit_arfima", ts.ARFIMA(0.3, [0.4]), 200, {"p": 1}),
    Search("fit_arfima", ts.ARFIMA(0.2, [0.6], [-0.3]), 200, {"p": 1, "q": 1}),
    Search("fit_arfima", ts.ARFIMA(0.3, ma=[-0.4]), 200, {"q": 1, "method": "whittle"}, whittle),
]


@pytest.mark.filterwarnings("ignore::tslit.FitWarning")
@pytest.mark.parametrize("search", SEARCHES, ids=lambda search: search.name)
def test_the_estimate_is_no_worse_than_the_truth(search):
    assert [seed for seed in SEEDS if not search.shortfall(seed) < 1e-6] == []


def test_every_estimator_is_tested_or_has_no_search():
    names = {case.name for case in FITS if case.name.startswith("fit_")}
    tested = {search.name for search in SEARCHES}
    assert names - NO_SEARCH - set(BORROWED) == tested
    assert set(BORROWED.values()) <= tested
