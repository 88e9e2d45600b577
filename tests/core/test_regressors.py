"""Regressors are matched by their labels at every door."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import tslit as ts

pytestmark = pytest.mark.filterwarnings("error")
N, H = 60, 4
MONTHS = pd.date_range("2010-01", periods=N + H, freq="MS")
INDEXES = {
    "dates": MONTHS,
    "periods": MONTHS.to_period(),
    "years": pd.Index(np.arange(1950, 1950 + N + H)),
    "text": MONTHS.strftime("%b %Y"),
    "day first": pd.date_range("2020-01-03", periods=N + H).strftime("%d/%m/%Y"),
    "offsets": pd.date_range("2024-03-29", periods=N + H, freq="h", tz="CET").astype(str),
    "packed": pd.Index(100 * MONTHS.year + MONTHS.month),
    "date objects": pd.Index(MONTHS.date),
    "trading days": pd.bdate_range("2024-01-02", periods=N + H + 2).delete([9, N + 2]),
}
ESTIMATORS = {
    "arima": lambda x, exog: ts.fit_arima(x, (1, 0, 0), exog=exog),
    "logarithms": lambda x, exog: ts.fit_arima(x, (0, 0, 1), exog=exog, lam=0),
    "regression": lambda x, exog: ts.fit_regression(x, exog=exog),
    "stepwise": ts.select_regression,
}


def sample(index):
    z = np.random.default_rng(0).normal(size=(N + H, 3))
    return pd.Series(50 + z @ [2, -5, 1], index), pd.DataFrame(z[:, :2], index, ["a", "b"])


def doors(estimator, x, U):
    """For each way in: the regressors that it needs, and the numbers that it gives for them."""
    fit = estimator(x[:N], U[:N])

    def rolling(source, exog):
        return ts.rolling_forecast(x, source, N, 2, exog=exog, refit_every=2, paths=9).step(2)

    return {
        "estimator": (U[:N], lambda u: estimator(x[:N], u).params.sort_index()),
        "fit.forecast": (U[N:], lambda u: fit.forecast(H, exog=u).to_frame()),
        "fit.simulate_ahead": (U[N:], lambda u: fit.simulate_ahead(H, 0, paths=2, exog=u)),
        "bootstrap": (U[N:], lambda u: ts.bootstrap_forecast(fit, H, paths=9, exog=u).mean),
        "fit.given": (U, lambda u: fit.given(x, u).fitted),
        "model.forecast": (U, lambda u: fit.model.forecast(x[:N], H, exog=u).to_frame()),
        "model.loglik": (U, lambda u: fit.model.loglik(x, exog=u)),
        "rolling fits": (U, lambda u: rolling(lambda y: estimator(y, U.loc[y.index]), u)),
        "rolling model": (U, lambda u: rolling(fit.model, u)),
        "durbin_watson": (U, lambda u: ts.durbin_watson(x, u).statistic),
    }


@pytest.mark.parametrize(
    ("name", "kind"),
    [(name, kind) for name in ESTIMATORS for kind in ("dates", "years", "trading days")]
    + [("regression", kind) for kind in INDEXES if kind not in ("dates", "years", "trading days")],
)
def test_rows_and_columns_are_found_by_label_or_refused(name, kind):
    x, U = sample(INDEXES[kind])
    by_position = doors(ESTIMATORS[name], *sample(pd.RangeIndex(N + H)))
    for door, (needed, call) in doors(ESTIMATORS[name], x, U).items():
        plain, plain_call = by_position[door]
        for same in [needed, needed.iloc[::-1, ::-1], U.sample(frac=1, random_state=0)]:
            assert_allclose(call(same), plain_call(plain), rtol=1e-6, atol=1e-9, err_msg=door)
        early = needed.set_axis(U.index[: len(needed)]) if len(needed) == H else needed[1:]
        for wrong in [early, pd.concat([needed[:1], needed[:-1]])]:
            with pytest.raises(ValueError, match=r"no row for|more than one row"):
                call(wrong)
        if door not in ("estimator", "durbin_watson"):
            with pytest.raises(ValueError, match="columns"):
                call(needed.rename(columns={"a": "c"}))


@pytest.mark.parametrize("name", ["logarithms", "regression"])
def test_a_forecast_skips_the_holidays_that_its_regressors_skip(name):
    x, U = sample(INDEXES["trading days"])
    fit = ESTIMATORS[name](x[:N], U)
    assert fit.forecast(H, exog=U[N:]).upper.index.equals(U.index[N:])
    with pytest.raises(ValueError, match="no row for"):
        fit.forecast(H, exog=U[N:].shift(14, "D"))


def test_times_of_different_kinds_are_matched():
    x, U = sample(MONTHS)
    expected = ts.fit_regression(x, exog=U).params
    for kind in "periods", "text", "date objects":
        assert ts.fit_regression(x, exog=U.set_axis(INDEXES[kind])[::-1]).params.equals(expected)
    yearly = x.set_axis(pd.date_range("1950", periods=N + H, freq="YS"))
    assert ts.fit_regression(yearly, exog=U.set_axis(INDEXES["years"])[::-1]).params.equals(
        expected
    )


def test_a_row_left_out_needs_no_regressors():
    x, U = sample(MONTHS)
    short, rows = x[:N].drop(MONTHS[30]), U.drop(MONTHS[30])
    estimator = ESTIMATORS["arima"]
    expected = estimator(short.asfreq("MS"), U).forecast(H, exog=U).mean
    for exog in rows, rows[: N - 1].to_numpy(), U[:N].to_numpy():
        assert_allclose(estimator(short, exog).forecast(H, exog=U[N:]).mean, expected, rtol=1e-6)
    longer = x.drop(MONTHS[30])
    for exog in rows, rows.to_numpy():
        run = ts.rolling_forecast(longer, lambda y: estimator(y, U), N - 1, H, exog=exog, paths=0)
        assert run.step(H)["mean"].item() == pytest.approx(expected.iloc[-1])


def test_rows_that_go_by_position_are_still_checked():
    x, U = sample(MONTHS)
    with pytest.raises(ValueError, match="oldest first"):
        ts.fit_regression(x.to_numpy(), exog=U[::-1])
    x, U = sample(pd.RangeIndex(N + H))
    with pytest.warns(ts.FitWarning, match="another order"):
        ts.fit_regression(x, exog=U[::-1])
    fit = ts.fit_regression(x[:N], exog=U[:N])
    with pytest.warns(ts.FitWarning, match="another order"):
        fit.forecast(H, exog=U[N:][::-1])
    x, U = x[::-1], U[::-1]  # as after turning a newest-first table round
    ts.rolling_forecast(x, lambda y: ts.fit_regression(y, exog=U.loc[y.index]), N, exog=U)


def test_a_masked_regressor_is_missing():
    x, U = (part.to_numpy() for part in sample(MONTHS))
    masked = np.ma.masked_array(U, U[7, 1] == U)
    for function in ts.durbin_watson, ts.select_regression:
        with pytest.raises(ValueError, match="position 7"):
            function(x, masked)


def test_unnamed_columns_keep_their_meaning_after_a_stepwise_choice():
    x, U = (part.to_numpy() for part in sample(MONTHS))
    fit = ts.select_regression(x[:N], U[:N])
    assert list(fit.exog) == ["x2", "x1"]
    expected = ts.fit_regression(x[:N], 0, exog=U[:N]).forecast(1, exog=U[N:][:1]).upper
    assert_allclose(fit.forecast(1, exog=U[N:][:1]).upper, expected)
    run = ts.rolling_forecast(x, lambda y: ts.select_regression(y, U[: len(y)]), N, exog=U)
    assert_allclose(run.step()["upper"].iloc[0], expected)


@pytest.mark.parametrize("kind", INDEXES)
def test_kernel_regression_pairs_by_date(kind):
    y, U = sample(INDEXES[kind])

    def curve(x, y):
        return ts.kernel_regression(x, y, bandwidth=1)([-1, 0, 1])

    expected = curve(U["b"].to_numpy(), y.to_numpy())
    assert_allclose(curve(U["b"][::-1], y), expected)
    assert_allclose(curve(U["b"], y[::-1]), expected)
    with pytest.warns(ts.FitWarning, match="different dates"):
        curve(U["b"].iloc[:-1], y.iloc[1:])
    assert_allclose(curve(y.iloc[:-1], y.iloc[1:]), curve(y.shift(), y))


def test_a_var_finds_its_series_by_name():
    table = np.log(ts.datasets.us_macro()[["realgdp", "realcons", "realinv"]]).diff().dropna()
    fit, turned = ts.fit_var(table, 1), table.iloc[:, ::-1]
    assert fit.model.forecast(turned, 2).upper.equals(fit.forecast(2).upper)
    assert fit.given(turned).fitted.equals(fit.fitted)
    assert_allclose(fit.fitted + fit.residuals, table[1:], atol=1e-15)
    with pytest.raises(ValueError, match="must have the columns"):
        fit.given(table.rename(columns={"realinv": "other"}))

    one, x = fit.component("realgdp"), table["realgdp"]
    assert one.given(x, turned[::-1]).forecast(2).mean.equals(one.forecast(2).mean)
    runs = [
        ts.rolling_forecast(x, one.model, 195, exog=exog, paths=0).step()
        for exog in (turned.iloc[::-1, :2], table.to_numpy()[:, 1:])
    ]
    assert runs[0].equals(runs[1])


@pytest.mark.parametrize("first", [0, 20, N, N + 2])
def test_a_curve_given_another_stretch_counts_time_by_the_dates(first):
    x = sample(MONTHS)[0] + np.arange(N + H)
    for fit in ts.fit_regression(x[5:N], period=12), ts.fit_growth_curve(x[5:N], "exponential"):
        expected = fit.forecast(H + 3).to_frame()[H:]
        assert_allclose(fit.given(x[first:]).forecast(3).to_frame(), expected, rtol=1e-6)
        drawn = ts.bootstrap_forecast(fit, 3, x=x[first:])
        assert (abs(drawn.mean - expected["mean"]) < 0.1 * expected["se"]).all()
    with pytest.raises(ValueError, match="not on that calendar"):
        fit.given(x.shift(3, "D"))


def test_a_curve_finds_an_undated_stretch_by_its_values():
    x = sample(MONTHS)[0].to_numpy() + np.arange(N + H)
    fit = ts.fit_regression(x[5:N])
    for stretch in x, x[5:], x[30:]:
        assert_allclose(fit.given(stretch).forecast(1).mean, fit.forecast(H + 1).mean[-1])


def test_a_short_stretch_of_text_is_read_as_the_rest_was():
    x = sample(INDEXES["day first"])[0]  # its last days, 03/03 to 06/03, could be months
    fit = ts.fit_regression(x[:N])
    assert fit.given(x[N:]).forecast(1).mean.equals(fit.forecast(H + 1).mean[H:])
    assert ts.forecast_accuracy(x[N:], fit.forecast(H))["MAE"] > 0


def test_dates_are_found_in_a_dictionary_and_in_a_spare_column():
    x, U = sample(MONTHS)
    fit = ts.fit_regression(x[:N], exog=dict(U[::-1].items()))
    expected = ts.fit_regression(x[:N], exog=U).forecast(2, exog=U).mean
    for same in dict(U[N:][::-1].items()), U[N:][::-1].reset_index().assign(note="text"):
        assert fit.forecast(2, exog=same).mean.equals(expected)
    with pytest.raises(ValueError, match="no row for"):
        fit.forecast(2, exog=U[-2:].reset_index())
    run = ts.rolling_forecast(x, lambda y: fit, N, 2, exog=U.assign(note="text", empty=np.nan))
    assert run.step(2)["mean"].iloc[0] == expected.iloc[1]
