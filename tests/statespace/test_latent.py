"""Stochastic volatility and the Ornstein-Uhlenbeck process."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, stats
from statsmodels.tsa.statespace.sarimax import SARIMAX

import tslit as ts
from tslit.statespace.quasi import quasi_terms
from tslit.statespace.volatility import LOG_SQUARE_MEAN, LOG_SQUARE_VARIANCE

SV = ts.StochasticVolatility(0.95, 0.08, log_variance=-1, mean=0.1)
DATES = pd.to_datetime(["2020-01-01", "2020-01-02", "2020-01-05"])


def test_the_moments_of_a_log_square():
    assert stats.chi2(1).expect(np.log) == approx(LOG_SQUARE_MEAN)
    variance = stats.chi2(1).expect(lambda u: (np.log(u) - LOG_SQUARE_MEAN) ** 2)
    assert variance == approx(LOG_SQUARE_VARIANCE)


def test_simulation_has_the_moments_of_the_model():
    x = SV.simulate(3, rng=0, paths=400_000) - 0.1
    assert_allclose(x.var(axis=0), SV.variance, rtol=0.02)
    assert np.mean(x**4) / SV.variance**2 == approx(SV.kurtosis, rel=0.05)


@pytest.mark.parametrize(("phi", "Q"), [(0.95, 0.08), (-0.5, 1.0), (0.999, 0.001), (0.3, 0.0)])
def test_the_likelihood_equals_gauss_hermite_quadrature(phi, Q):
    u, w = np.polynomial.hermite_e.hermegauss(80)
    P = Q / (1 - phi**2)
    first = np.sqrt(P) * u[:, None]
    third = phi**2 * first + np.sqrt(P * (1 - phi**4)) * u
    f = stats.norm.pdf(0.4, 0, np.exp(first / 2)) * stats.norm.pdf(-2.5, 0, np.exp(third / 2))
    loglik = ts.StochasticVolatility(phi, Q).loglik([0.4, np.nan, -2.5])
    assert loglik == approx(np.log(w @ f @ w / (2 * np.pi)), abs=1e-6)


def test_forecasts_are_calibrated():
    x = SV.simulate(20_000, rng=1)
    assert np.mean(SV.residuals(x) ** 2) == approx(1, abs=0.04)
    forecast, draws = SV.forecast(x[:200], 4, 0.99), SV.simulate_ahead(x[:200], 4, 0, paths=200_000)
    assert forecast.se[0] == approx(SV.volatility(x[:201])[-1])
    assert_allclose((draws < forecast.lower).mean(axis=0), 0.005, atol=6e-4)
    assert SV.forecast(x[:200], 400).se[-1] ** 2 == approx(SV.variance)


def test_the_fast_quasi_likelihood_is_the_kalman_filters():
    y = np.log((SV.simulate(60, rng=2) - 0.1) ** 2)
    y[[1, 20, 21]] = np.nan
    seen = np.flatnonzero(~np.isnan(y))
    assert quasi_terms(y[seen], np.diff(seen), 0.95, 0.08, -1).sum() == approx(
        SV.linearised().loglik(y)
    )


def test_the_estimates_agree_with_statsmodels():
    x = ts.datasets.dem_gbp().to_numpy()
    fit, y = ts.fit_stochastic_volatility(x), np.log((x - x.mean()) ** 2) - LOG_SQUARE_MEAN
    peer = SARIMAX(y, np.ones(len(y)), (1, 0, 0), measurement_error=True)
    with peer.fix_params({"var.measurement_error": LOG_SQUARE_VARIANCE}):
        peer = peer.fit([-2, 0.9, 0.1], disp=False, pgtol=1e-9, factr=10, cov_type="robust_approx")
    assert_allclose(fit.params[1:], peer.params[[0, 1, 3]], rtol=2e-3)
    assert_allclose(fit.se[1:], peer.bse[[0, 1, 3]], rtol=0.03)


def test_returns_at_the_mean_do_no_harm_and_ties_are_reported():
    x = SV.simulate(1000, rng=3)
    x, clean = np.r_[x, x.mean()], ts.fit_stochastic_volatility(x)
    assert_allclose(ts.fit_stochastic_volatility(x).params, clean.params, rtol=1e-3)
    x[::5] = 0
    with pytest.warns(ts.FitWarning, match="201 of the 1001 returns are equal"):
        ts.fit_stochastic_volatility(x)


@pytest.mark.filterwarnings("ignore:shock_variance is estimated as zero")
def test_a_fit_that_outliers_have_misled_is_reported():
    with pytest.warns(ts.FitWarning, match="Look for outliers"):
        ts.fit_stochastic_volatility(np.r_[SV.simulate(300, rng=0), 1e6, SV.simulate(300, rng=1)])


def test_constant_volatility_is_reported():
    x = np.random.default_rng(0).permutation(stats.norm.ppf(np.linspace(0.005, 0.995, 100)))
    with pytest.warns(ts.FitWarning, match="looks constant"):
        fit = ts.fit_stochastic_volatility(x)
    assert fit.se.isna().tolist() == [False, False, True, True]
    assert fit.loglik == approx(stats.norm.logpdf(x, x.mean(), fit.model.variance**0.5).sum())


@pytest.mark.parametrize("step", [1e-4, 0.0099, 0.0101, 0.5, 30])
def test_averages_have_the_integrated_autocovariances(step):
    model = ts.OrnsteinUhlenbeck(2, 12, step=step, averaged=True)

    def gamma(h):  # the difference of two uniform times has a triangular density
        def f(u):
            return 3 * (1 - abs(u)) * np.exp(-2 * step * abs(h + u))

        return integrate.quad(f, -1, 1, points=[0])[0]

    assert_allclose(model.to_arma().acvf(3), [*map(gamma, range(4))], rtol=1e-8, atol=1e-12)
    sampled = ts.OrnsteinUhlenbeck(2, 12, step=step).to_arma()
    assert_allclose(sampled.acvf(3), 3 * np.exp(-2 * step * np.arange(4)))


def test_irregular_readings_have_the_exponential_covariance():
    times, x = np.array([0, 0.1, 1.7, 2, 9]), [1, 2, 0, -1, 3]
    cov = 3 * np.exp(-0.5 * abs(times - times[:, None])) + 0.2 * np.eye(5)
    model = ts.OrnsteinUhlenbeck(0.5, 3, mean=1).at_times(times, noise_variance=0.2)
    assert model.loglik(x) == approx(stats.multivariate_normal(np.ones(5), cov).logpdf(x))


@pytest.mark.parametrize(
    "days", [(DATES - DATES[0]) / pd.Timedelta("1D"), DATES.to_numpy("datetime64[D]")]
)
def test_dates_count_once_they_are_in_days(days):
    assert_allclose(ts.OrnsteinUhlenbeck(np.log(2)).at_times(days).G.ravel()[1:], [1 / 2, 1 / 8])


@pytest.mark.parametrize("unit", ["s", "ms", "us", "ns"])
def test_clock_ticks_count_as_time_with_a_warning(unit):
    dates, day = DATES.as_unit(unit), np.timedelta64(1, "D") / np.timedelta64(1, unit)
    for times in [dates, dates.to_numpy(), dates.tz_localize("UTC"), dates - dates[0]]:
        with pytest.warns(ts.FitWarning, match=f"rate is per {unit}"):
            model = ts.OrnsteinUhlenbeck(np.log(2) / day, step=day).at_times(times)
        assert_allclose(model.G.ravel()[1:], [1 / 2, 1 / 8])


def test_a_sampled_fit_is_rs_autoregression(r):
    fit = ts.fit_ornstein_uhlenbeck(ts.datasets.presidents(), step=0.25)
    (phi, mean), se = r["approval"]["coef"], r["approval"]["se"]
    assert_allclose(fit.params[["rate", "mean"]], [-4 * np.log(phi), mean], rtol=1e-4)
    assert_allclose(fit.se[["rate", "mean"]], [4 * se[0] / phi, se[1]], rtol=0.01)
    assert fit.loglik == approx(r["approval"]["loglik"])


def test_an_averaged_fit_recovers_the_process_behind_real_averages():
    fine = ts.OrnsteinUhlenbeck(0.5, 2, mean=7, step=0.02).simulate(200_000, rng=0)
    fit = ts.fit_ornstein_uhlenbeck(fine.reshape(-1, 50).mean(axis=1), averaged=True)
    assert (abs(fit.params - [0.5, 2, 7]) < 3 * fit.se).all() and fit.se["rate"] < 0.03


@pytest.mark.parametrize("averaged", [False, True])
def test_rates_beyond_reach_are_reported(averaged):
    with pytest.warns(ts.FitWarning, match="not positively correlated"):
        ts.fit_ornstein_uhlenbeck(ts.ARMA([-0.5]).simulate(100, rng=0), averaged=averaged)
    with pytest.warns(ts.FitWarning, match="random walk"):
        ts.fit_ornstein_uhlenbeck(np.arange(100), averaged=averaged)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.StochasticVolatility(1, 0.1), "phi must be"),
        (lambda: ts.StochasticVolatility(0.9999, 5), "Lower phi"),
        (lambda: SV.loglik([1e200]), "units of the data"),
        (lambda: ts.OrnsteinUhlenbeck(0), "rate must be above 0"),
        (lambda: ts.OrnsteinUhlenbeck(1, averaged="yes"), "averaged must be"),
        (lambda: ts.OrnsteinUhlenbeck(1).at_times([0, 2, 1]), "increasing"),
        (lambda: ts.OrnsteinUhlenbeck(1, averaged=True).at_times([0, 1]), "instants"),
        (lambda: ts.fit_ornstein_uhlenbeck(range(9), step=0), "step must be"),
    ],
)
def test_bad_models_are_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
