import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from statsmodels.nonparametric.kernel_regression import KernelReg

import tslit as ts
from tslit.nonparametric import leave_one_out

METHODS = [{"kernel": k, "degree": d} for k in ("gaussian", "epanechnikov") for d in (0, 1)]


def sample(n, seed=0):
    x, z = np.random.default_rng(seed).normal(size=(2, n))
    return x, np.sin(2 * x) + 0.3 * z


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize(("degree", "kind"), [(0, "lc"), (1, "ll")])
def test_agreement_with_statsmodels(degree, kind):
    (x, y), at = sample(80), np.linspace(-2, 2, 9)
    theirs = KernelReg(y, x, "c", kind, bw=[0.3])
    ours = ts.kernel_regression(x, y, bandwidth=0.3, degree=degree)
    assert ours(at) == approx(theirs.fit(at)[0])
    score = ts.cross_validation(x, y, [0.3], degree=degree, trim=0).iloc[0]
    assert score == approx(np.ravel(theirs.cv_loo(np.array([0.3]), theirs.est[kind]))[0])
    if degree:
        assert ours.slope(at) == approx(theirs.fit(at)[1][:, 0])


@pytest.mark.parametrize("method", METHODS)
def test_two_predictors_equal_weighted_least_squares(method):
    rng = np.random.default_rng(1)
    X = rng.normal(size=(200, 2)) @ [[1, 30], [0, 40]]
    y, at = rng.normal(size=200), np.array([0.2, -10])
    S = np.cov(X.T) / np.sqrt(np.linalg.det(np.cov(X.T)))
    d2 = np.sum((X - at) @ np.linalg.inv(S) * (X - at), axis=1) / 5**2
    root = np.sqrt(np.exp(-d2 / 2) if method["kernel"] == "gaussian" else np.maximum(1 - d2, 0))
    design = np.column_stack([np.ones(200), X - at])[:, : 1 + 2 * method["degree"]]
    coef = np.linalg.lstsq(design * root[:, None], y * root)[0]
    m = ts.kernel_regression(X, y, bandwidth=5, **method)
    assert m([at]) == approx(coef[0])
    if method["degree"]:
        assert m.slope([at])[0] == approx(coef[1:])


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(-9, 9), st.floats(-9, 9), st.floats(0.5, 1e4))
def test_a_line_is_reproduced_at_any_bandwidth(a, b, h):
    x = sample(30)[0]
    assert ts.kernel_regression(x, a + b * x, bandwidth=h)(1.5) == approx(a + 1.5 * b, abs=1e-6)


def test_limits_of_the_bandwidth_and_an_empty_window():
    x, y = sample(30)
    for method in METHODS:
        assert ts.kernel_regression(x, y, bandwidth=1e-9, **method)(x) == approx(y)
        far = ts.kernel_regression(x, y, bandwidth=1e-3, **method)(9)
        assert far == approx(y[x.argmax()], abs=1e-4)
    assert ts.kernel_regression(x, y, bandwidth=1e9, degree=0)(3) == approx(y.mean())


def test_reference_rule():
    x = sample(200)[0]
    for kernel, C in ("gaussian", 1.06), ("epanechnikov", 2.34):
        assert ts.reference_bandwidth(x, kernel=kernel) == approx(C * x.std(ddof=1) * 200**-0.2)


@pytest.mark.parametrize("method", METHODS)
def test_binning_is_accurate(monkeypatch, method):
    (x, y), hs = sample(900), [0.02, 0.1, 0.5, 5]
    fast = ts.cross_validation(x, y, hs, **method)
    monkeypatch.setattr(leave_one_out, "EXACT_UP_TO", 10**6)
    assert fast.to_numpy() == approx(ts.cross_validation(x, y, hs, **method).to_numpy(), rel=1e-3)


def test_twenty_thousand_points_need_little_memory():
    (x, y), at = sample(20_000), np.linspace(-2, 2, 41)
    tracemalloc.start()
    m = ts.kernel_regression(x, y)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6  # an n by n matrix has 3,200e6 bytes
    assert m(at) == approx(np.sin(2 * at), abs=0.05)


def test_cross_validation_finds_its_minimum_in_any_units():
    x, y = sample(150)
    h = ts.kernel_regression(x, y).bandwidth
    assert h == approx(ts.cross_validation(x, y, np.geomspace(0.03, 3, 200)).idxmin(), rel=0.05)
    assert ts.kernel_regression(1e-6 * x, 1e6 * y + 1e9).bandwidth == approx(1e-6 * h)


def test_a_shifted_series_pairs_with_itself():
    x = ts.datasets.lake_huron()
    shifted, cut = ts.kernel_regression(x.shift(2), x), ts.kernel_regression(x[:-2], x[2:])
    assert shifted(579) == cut(579)
    lags = pd.concat([x.shift(1), x.shift(2)], axis=1)
    by_hand = np.linalg.det(lags.dropna().cov()) ** (1 / 4) * 96 ** (-1 / 6)  # C is 1 for two lags
    masked = np.ma.masked_equal(lags.fillna(0).to_numpy(), 0)
    for table in lags, masked, lags.to_numpy().view(np.matrix):
        assert ts.reference_bandwidth(table) == approx(by_hand)


@pytest.mark.parametrize("additive", [False, True])
def test_an_autoregression_is_recovered(additive):
    x = 0.5 * np.random.default_rng(2).normal(size=500)
    for t in range(3, 500):
        x[t] += np.sin(2 * x[t - 1]) - 0.4 * x[t - 3]
    fit = ts.fit_kernel_ar(x, [1, 3], additive=additive)
    at = np.array([[0.7, 0.0], [-0.7, 0.5], [0.2, -0.5]])
    assert fit.model.function(at) == approx(np.sin(2 * at[:, 0]) - 0.4 * at[:, 1], abs=0.2)
    assert fit.model.sigma2 == approx(0.25, rel=0.12)
    assert fit.model.simulate(50, rng=0, paths=40).std() == approx(x.std(), rel=0.15)


@pytest.mark.parametrize("additive", [False, True])
def test_a_wide_bandwidth_gives_the_linear_autoregression(additive):
    x = ts.datasets.lake_huron().to_numpy()
    X = np.column_stack([np.ones(96), x[1:-1], x[:-2]])
    fit = ts.fit_kernel_ar(x, 2, bandwidth=1e6, additive=additive)
    assert fit.residuals == approx(x[2:] - X @ np.linalg.lstsq(X, x[2:])[0], abs=1e-6)
    assert fit.params["df"] == approx(3)


def test_data_without_noise_warn():
    x = np.linspace(0, 1, 300)
    with pytest.warns(ts.FitWarning, match="narrowest"):
        ts.kernel_regression(x, np.sin(9 * x))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x, y: ts.kernel_regression(x, y[1:]), "pair up"),
        (lambda x, y: ts.kernel_regression([[1, 2], [3]], [1, 2]), "different lengths"),
        (lambda x, y: ts.kernel_regression(0 * x, y), "constant"),
        (lambda x, y: ts.kernel_regression(np.c_[x, 2 * x], y), "dependent"),
        (lambda x, y: ts.kernel_regression(x[:2], y[:2]), "at least 4"),
        (lambda x, y: ts.kernel_regression(x, y, bandwidth=0), "above 0"),
        (lambda x, y: ts.kernel_regression(x, y, bandwidth="best"), "'cv'"),
        (lambda x, y: ts.kernel_regression(x, y, kernel="box"), "one of"),
        (lambda x, y: ts.kernel_regression(x, pd.Series(y).mask(x == x[5])), "position 5"),
        (lambda x, y: ts.kernel_regression(x, y)([[1, 2]]), "1 coordinate"),
        (lambda x, y: ts.fit_kernel_ar(x, bandwidth=1e-9), "widen"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(*sample(40))
