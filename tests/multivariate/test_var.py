"""Vector autoregressions, against statsmodels and the one-series machinery."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.vector_ar.var_model import VAR

import tslit as ts

X = 100 * np.log(ts.datasets.us_macro()[["realgdp", "realcons", "realinv"]]).diff()
MODEL = ts.VAR([[[0.5, 0.3], [-0.2, 0.4]], [[0.1, 0], [0.3, -0.3]]], [[1, 0.5], [0.5, 2]], [10, -1])


@pytest.mark.parametrize("p", [1, 3])
def test_the_fit_agrees_with_statsmodels(p):
    fit, peer = ts.fit_var(X, p), VAR(X.dropna()).fit(p)
    assert_allclose(fit.model.ar, peer.coefs)
    assert_allclose(fit.model.mean, peer.mean())
    assert_allclose(fit.model.cov, peer.sigma_u_mle)
    assert_allclose(fit.se, peer.stderr.to_numpy()[1:].T.ravel())
    assert_allclose(fit.residuals, peer.resid, atol=1e-10)
    assert_allclose(fit.model.psi(6), peer.ma_rep(6), atol=1e-12)
    assert fit.loglik == pytest.approx(peer.llf)
    assert fit.params["ar1[realinv, realcons]"] == pytest.approx(
        peer.params["realinv"]["L1.realcons"]
    )

    shrink, forecast = peer.df_resid / peer.nobs, fit.forecast(5)
    assert_allclose(fit.model.acvf(4), shrink * peer.acf(4))
    assert_allclose(forecast.mean, peer.forecast(X.to_numpy()[-p:], 5))
    assert_allclose(forecast.se**2, shrink * peer.mse(5).diagonal(axis1=1, axis2=2))
    theirs = peer.test_causality("realinv", "realcons").test_statistic
    assert fit.granger_test("realcons", "realinv").statistic == pytest.approx(theirs)


def test_the_order_and_the_f_test_agree_with_statsmodels():
    x = ts.datasets.us_macro()[["tbilrate", "unemp"]].diff().dropna()
    for criterion in ["aic", "bic"]:
        chosen = ts.fit_var(x, criterion=criterion, max_p=10).model.p
        assert chosen == VAR(x).select_order(10).selected_orders[criterion]

    peer = VAR(x).fit(2)
    F = OLS(peer.endog[2:, 0], peer.endog_lagged).fit().f_test(np.eye(5)[[2, 4]])
    assert ts.fit_var(x, 2).granger_test("unemp", "tbilrate").pvalue == pytest.approx(F.pvalue)


def test_simulation_is_stationary_from_the_start():
    y, Gamma = MODEL.simulate(3, rng=0, paths=100_000) - MODEL.mean, MODEL.acvf(2)
    for h in range(3):
        assert_allclose(y[:, h].T @ y[:, 0] / len(y), Gamma[h], atol=0.04)


def test_the_spectrum_transforms_to_the_autocovariances():
    f = MODEL.spectrum(2 * np.pi * np.arange(256) / 256)
    assert_allclose(2 * np.pi * np.fft.ifft(f, axis=0)[:4], MODEL.acvf(3), atol=1e-12)


def test_one_series_and_order_zero():
    var, arma, x = ts.VAR([[[0.5]], [[0.2]]], 2, 3), ts.ARMA([0.5, 0.2], [], 2, 3), [1, 4, 2.0]
    assert_allclose(var.forecast(x, 4)[0].upper, arma.forecast(x, 4).upper)
    fit = ts.fit_var(X, 0)
    assert_allclose(fit.model.cov, np.cov(X.dropna().T, ddof=0))
    assert_allclose(fit.forecast(2).mean.iloc[1], X.mean())
    assert fit.model.simulate(4, rng=0).shape == (4, 3) and "mean" in repr(fit)


def test_units_and_containers_do_not_matter():
    fit, scale, shift = ts.fit_var(X), np.array([1e-6, 1e6, 1]), np.array([0, 0, 1e9])
    other = ts.fit_var(X * scale + shift)
    assert_allclose((other.forecast(3).upper - shift) / scale, fit.forecast(3).upper, rtol=1e-5)
    assert_allclose(other.model.acvf(1), fit.model.acvf(1) * np.outer(scale, scale), rtol=1e-5)
    assert fit.forecast(1).mean.index[0] == pd.Timestamp("2009-10-01")
    assert_allclose(ts.fit_var(X.to_numpy().tolist()).forecast(3).mean, fit.forecast(3).mean)
    assert fit.forecast(3).to_frame()["realinv", "se"].equals(fit.forecast(3).se["realinv"])


def test_the_tools_of_one_series_point_a_whole_fit_to_its_components():
    for fit in [ts.fit_var(X, 1), ts.fit_var(X.to_numpy(), 1)]:
        for call in [
            lambda fit: ts.bootstrap_forecast(fit, 3),
            lambda fit: ts.rolling_forecast(X["realinv"], fit.model, 200),
            ts.plot.diagnostics,
        ]:
            with pytest.raises(ValueError, match=r"3 series.*fit\.component\(name\)"):
                call(fit)


def test_the_bootstrap_rolling_forecasts_and_plots_take_a_component():
    fit = ts.fit_var(X[:-3], 2)
    one, exact = fit.component("realcons"), fit.forecast(3)["realcons"]
    drawn = ts.bootstrap_forecast(one, 3, paths=8000)
    assert (abs(drawn.mean - exact.mean) < 0.05 * exact.se).all()
    assert_allclose(drawn.se, exact.se, rtol=0.04)
    assert_allclose(one.forecast(3).upper, exact.upper)

    def estimator(y):
        return ts.fit_var(X.loc[y.index], 2).component("realcons")

    others = X.drop(columns="realcons")
    run = ts.rolling_forecast(X["realcons"], estimator, 200, 2, refit_every=5, exog=others)
    later = fit.model.forecast(X[:-2], 2).mean["realcons"].iloc[1]
    assert_allclose(run.step(2)["mean"], [exact.mean.iloc[1], later])
    with pytest.raises(ValueError, match="past of the others"):
        ts.rolling_forecast(X["realcons"], estimator, 200)

    assert_allclose(ts.plot.diagnostics(one)[0].lines[0].get_ydata(), fit.residuals["realcons"])
    assert_allclose(ts.plot.forecast(exact).lines[1].get_ydata(), exact.mean)
    plt.close("all")


def test_random_walks_warn():
    with pytest.warns(ts.FitWarning, match="cointegration"):
        ts.fit_var(np.random.default_rng(0).standard_normal((200, 2)).cumsum(axis=0), 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fit_var(X.assign(c=1.0)), "'c' of x is constant"),
        (lambda: ts.fit_var(X.assign(c=X.sum(axis=1)), 1), "linearly dependent"),
        (lambda: ts.fit_var(X.assign(c=X["realgdp"].shift()), 1), "exact combination"),
        (lambda: ts.fit_var(X.assign(c=X["realgdp"].mask(np.arange(203) == 30))), "position 30"),
        (lambda: ts.fit_var(X.assign(c="a")), "real numbers"),
        (lambda: ts.fit_var(X.assign(c=np.inf)), "infinite"),
        (lambda: ts.fit_var(X[:9], 2), "at least 13"),
        (lambda: ts.fit_var(X, 10**9), "at most"),
        (lambda: ts.fit_var(X.to_numpy().T), "a row for each time"),
        (lambda: ts.fit_var([]), "no observed"),
        (lambda: ts.fit_var(X, 1).forecast(10**9), "at most"),
        (lambda: ts.fit_var(X, 1).granger_test("gdp", "realinv"), "choose from"),
        (lambda: MODEL.forecast(X, 1), "has 2 series"),
        (lambda: ts.VAR(np.eye(2), np.ones((2, 2))), "positive definite"),
        (lambda: ts.VAR(np.ones((2, 3))), "k × k"),
        (lambda: ts.VAR(np.eye(2)).simulate(5), "unit circle"),
        (lambda: ts.VAR(2 * np.eye(2)).forecast([[1, 1]], 2000), "explodes"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
