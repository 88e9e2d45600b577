"""The warnings and the tests by which an ARIMA fit is judged."""

import warnings

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslit as ts


def warns(estimator, x):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fit = estimator(x)
    return fit, any("near" in str(w.message) for w in caught)


@pytest.mark.parametrize(
    "estimator",
    [
        lambda x: ts.fit_arima(x, (1, 0, 0)),
        lambda x: ts.fit_yule_walker(x, 1),
        lambda x: ts.fit_whittle(x, 1),
        lambda x: ts.fit_var(x, 1),
    ],
)
def test_a_root_is_near_the_circle_from_95_hundredths_on(estimator):
    results = [warns(estimator, x) for x in ts.ARMA([0.94]).simulate(200, 0, paths=30)]
    assert [said for _, said in results] == [fit.params.iloc[0] > 0.95 for fit, _ in results]
    assert any(0.92 < fit.params.iloc[0] < 0.95 for fit, _ in results)
    walks = np.random.default_rng(0).normal(size=(30, 400)).cumsum(axis=1)
    assert np.mean([warns(estimator, x)[1] for x in walks]) >= 0.9


def test_the_search_does_not_doubt_the_differences_that_it_chose():
    limits = {"max_p": 0, "max_q": 0, "max_P": 1, "max_Q": 1}
    paths = ts.ARIMA(sar=[0.97], sma=[-0.8], period=4).simulate(200, 0, paths=12)
    chosen = [warns(lambda x: ts.select_arima(x, 4, **limits), x) for x in paths]
    imposed = [warns(lambda x: ts.select_arima(x, 4, D=0, **limits), x) for x in paths]
    assert any(max(fit.model.sar, default=0) > 0.95 for fit, _ in chosen)
    assert not any(said for _, said in chosen) and any(said for _, said in imposed)


def test_short_tests_of_a_seasonal_fit_have_their_size():
    paths = ts.ARIMA(ma=[-0.35], sar=[0.5], sma=[0.4], period=12).simulate(200, 1, paths=150)
    fits = [ts.fit_arima(x, (0, 0, 1), (1, 0, 1, 12)) for x in paths]
    assert [ts.ljung_box(fits[0], m).df for m in (4, 11, 12, 24)] == [3, 10, 9, 21]
    assert np.mean([ts.ljung_box(fit, 4).pvalue < 0.05 for fit in fits]) < 0.09
    assert np.mean([ts.ljung_box(fit, 4, fitted=3).pvalue < 0.05 for fit in fits]) > 0.18
    lags, pvalues = ts.plot.diagnostics(fits[0])[3].lines[0].get_data()
    plt.close("all")
    assert lags[0] == 4
    assert_allclose(pvalues, [ts.ljung_box(fits[0], m).pvalue for m in lags])


def test_a_stationary_model_has_the_second_moments_of_its_arma():
    model, arma = ts.ARIMA([0.5], sma=[0.3], period=2), ts.ARMA([0.5], [0, 0.3])
    for name in "acvf", "acf", "pacf", "spectrum":
        assert_allclose(getattr(model, name)(3), getattr(arma, name)(3))
        with pytest.raises(ValueError, match=r"not stationary.*model.arma"):
            getattr(ts.ARIMA([0.5], d=1), name)(3)
