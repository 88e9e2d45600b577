import warnings

import numpy as np
import pandas as pd
import pytest

import tslit as ts
from tslit.regression.growth import FAMILIES

D = ts.datasets
MACRO = D.us_macro()
OTHERS = MACRO[["realdpi", "unemp"]]
FITS = {
    "line": lambda: ts.fit_regression(D.lake_huron()),
    "parabola": lambda: ts.fit_regression(D.lake_huron(), 2),
    "harmonic": lambda: ts.fit_regression(D.lung_deaths(), period=12, harmonics=1),
    "multiple": lambda: ts.fit_regression(MACRO["realcons"][:200], exog=OTHERS[:200]),
}


@pytest.mark.parametrize("case", FITS)
def test_inference_agrees_with_lm(r, case):
    fit, R = FITS[case](), r[case]
    np.testing.assert_allclose(fit.table(), np.hstack([R["table"], R["limits"]]), rtol=1e-7)
    ours = [fit.sigma, fit.r_squared, fit.loglik, fit.aic, fit.bic]
    np.testing.assert_allclose(ours, [R[k] for k in ["sigma", "r2", "loglik", "aic", "bic"]])
    np.testing.assert_allclose([fit.f_test().statistic, *fit.f_test().df], R["f"])
    future = MACRO[200:] if case == "multiple" else None
    forecast = fit.forecast(3, 0.9, exog=future).to_frame()
    np.testing.assert_allclose(forecast[["mean", "lower", "upper"]], R["ahead"], rtol=1e-9)


def test_partial_f_and_newey_west_agree_with_statsmodels():
    import statsmodels.api as sm

    fit = FITS["multiple"]()
    ols = sm.OLS(fit.data.to_numpy(), np.c_[np.ones(200), np.arange(1, 201), OTHERS[:200]])
    expected = ols.fit().f_test(np.eye(4)[[1, 3]])
    assert fit.f_test(["a1", "unemp"]).statistic == pytest.approx(expected.fvalue)
    robust = ols.fit(cov_type="HAC", cov_kwds={"maxlags": 6, "use_correction": False})
    np.testing.assert_allclose(fit.table(lags=6)["se"], robust.bse)


def test_units_of_the_regressors_do_not_matter():
    fit = FITS["multiple"]()
    moved = OTHERS * [1e-6, 1] + [0, 1e9]
    other = ts.fit_regression(fit.data, exog=moved[:200])
    np.testing.assert_allclose(other.table()["t"][1:], fit.table()["t"][1:], rtol=1e-4)
    ahead = other.forecast(3, exog=moved[200:]), fit.forecast(3, exog=OTHERS[200:].to_numpy())
    np.testing.assert_allclose(ahead[0].to_frame(), ahead[1].to_frame(), rtol=1e-5)


def test_a_leading_gap_takes_its_row_of_the_regressors_with_it():
    x, exog = MACRO["realcons"].diff(), OTHERS.diff()
    expected = ts.fit_regression(x[1:], exog=exog[1:]).params
    np.testing.assert_allclose(ts.fit_regression(x, exog=exog).params, expected)
    np.testing.assert_allclose(ts.select_regression(x, exog, degree=1).params["a1"], expected["a1"])


def test_stepwise_finds_the_true_regressors_and_skips_copies():
    z = np.random.default_rng(1).standard_normal((200, 7))
    exog = pd.DataFrame(z[:, :6], columns=list("uvwxyz")).assign(one=1.0)
    fit = ts.select_regression(z @ [0, 1, 0, 4, 0, 2, 1], exog, alpha=0.001)
    assert list(fit.exog) == ["x", "z", "v"]
    assert ts.select_regression(z[:, 6], exog, alpha=1e-6).exog is None


@pytest.mark.parametrize("degree", [0, 2])
def test_stepwise_agrees_with_refitting_every_candidate(degree):
    exog = MACRO.drop(columns="realcons").iloc[1:41]
    x, kept = MACRO["realcons"].iloc[1:41], []
    while True:
        fits = {
            c: ts.fit_regression(x, degree, exog=exog[[*kept, c]]) for c in exog.drop(columns=kept)
        }
        best = min(fits, key=lambda c: fits[c].sse)
        if fits[best].f_test(best).pvalue >= 0.05:
            break
        kept.append(best)
    copies = (1e6 * exog + 1e9).add_suffix(" again")
    assert len(kept) > 1
    assert list(ts.select_regression(x, exog, degree=degree).exog) == kept
    assert list(ts.select_regression(x, copies, degree=degree).exog) == [f"{c} again" for c in kept]


@pytest.mark.parametrize("unit", [1e-90, 1e90])
def test_stepwise_does_not_depend_on_the_units(unit):
    z = unit * np.random.default_rng(1).standard_normal((50, 5))
    assert list(ts.select_regression(z @ [1, 0, 3, 0, 1], z[:, :4], alpha=0.01).exog) == [
        "x3",
        "x1",
    ]


def test_stepwise_takes_no_combination_of_those_chosen():
    z = np.random.default_rng(2).standard_normal((30, 3))
    exog = np.c_[z[:, :2], z[:, 0], z[:, 0] + z[:, 1], np.full(30, 0.1), np.arange(30)]
    fit = ts.select_regression(z @ [9, 1, 1], exog, degree=1, alpha=1)
    assert len(fit.exog.columns) == 2
    assert fit.exog.columns[0] == "x1"
    assert fit.sse == pytest.approx(ts.fit_regression(fit.data, exog=z[:, :2]).sse)


@pytest.mark.parametrize("kind", FAMILIES)
def test_growth_curves_agree_with_nls(r, kind):
    x, R = (D.lung_deaths(), r["cosine"]) if kind == "cosine" else (MACRO["cpi"], r["curves"][kind])
    fit = ts.fit_growth_curve(x, kind)
    assert fit.converged
    assert fit.sse <= R["sse"] * (1 + 1e-10)
    assert fit.params.drop("sigma2").to_dict() == pytest.approx(R["coef"], rel=2e-5)
    np.testing.assert_allclose(fit.se, R["se"], rtol=1e-4)
    np.testing.assert_allclose(fit.forecast(3).mean, R["ahead"], rtol=1e-5)
    assert fit.loglik == pytest.approx(R["loglik"])


@pytest.mark.parametrize(
    "model",
    [
        ts.GrowthCurve("logistic", 100, 0.9, 8),
        ts.GrowthCurve("logistic", 100, -0.2, 40),
        ts.GrowthCurve("logistic", -500, 0.1, 65),
        ts.GrowthCurve("gompertz", 100, 0.1, 5),
        ts.GrowthCurve("exponential", 100, -0.3),
        ts.GrowthCurve("exponential", 1, 0.15),
        ts.GrowthCurve("modified exponential", -80, -0.05, offset=100),
        ts.GrowthCurve("modified power", 40, -0.7, offset=5),
        ts.GrowthCurve("reciprocal", 200, 0.8),
        ts.GrowthCurve("cosine", 5, 2.9, 3, offset=7),
        ts.GrowthCurve("cosine", 9, 0.07, -1),
    ],
    ids=repr,
)
def test_the_search_does_at_least_as_well_as_the_truth(model):
    for x in model.simulate(60, rng=0, paths=3):
        assert ts.fit_growth_curve(x, model.kind).loglik >= model.loglik(x)


def test_intervals_of_a_growth_curve_cover():
    paths = ts.GrowthCurve("exponential", 10, 0.1).simulate(25, rng=0, paths=200)
    ahead = [ts.fit_growth_curve(x[:15], "exponential").forecast(10, 0.8) for x in paths]
    hits = [f.lower[-1] < x[-1] < f.upper[-1] for f, x in zip(ahead, paths, strict=True)]
    assert np.mean(hits) == pytest.approx(0.8, abs=0.07)


def test_a_ceiling_that_the_data_do_not_show_is_doubted():
    x = ts.GrowthCurve("exponential", 10, 0.05).simulate(30, rng=0)
    with pytest.warns(ts.FitWarning, match="hardly determine"):
        ts.fit_growth_curve(x, "logistic")


@pytest.mark.parametrize("kind", FAMILIES)
@pytest.mark.parametrize("x", [np.arange(20.0), D.nile() - 900, np.eye(12)[-1], D.nile() + 1e9])
def test_unsuitable_data_give_a_finite_fit_or_a_reason(kind, x):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", ts.FitWarning)
        try:
            fit = ts.fit_growth_curve(x, kind)
        except ValueError as error:
            assert "do not determine" in str(error)
        else:
            assert np.isfinite([*fit.params, *fit.se, fit.loglik]).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.fit_regression(MACRO["cpi"], exog=np.ones(203)), "dependent"),
        (lambda: ts.fit_regression(MACRO["cpi"], exog=OTHERS[1:]), "rows"),
        (lambda: ts.fit_regression(MACRO["cpi"], exog=MACRO["infl"]), "missing"),
        (lambda: ts.fit_regression(MACRO["cpi"], exog=MACRO["m1"].rename("a1")), "rename"),
        (lambda: FITS["multiple"]().forecast(2), "future of the regressors"),
        (lambda: FITS["line"]().forecast(1, exog=[1]), "without regressors"),
        (lambda: FITS["line"]().f_test("a7"), "one or more of"),
        (lambda: ts.fit_regression(D.nile(), 0).f_test(), "only a constant"),
        (lambda: FITS["line"]().table(lags=10**9), "at most"),
        (lambda: ts.Regression([1, 2, 3]).curve(5), "pass exog"),
        (lambda: ts.fit_growth_curve(D.nile(), "sigmoid"), "one of"),
        (lambda: ts.GrowthCurve("power", 1, 2, offset=3), "no offset"),
        (lambda: ts.GrowthCurve("reciprocal", 1, -0.1).curve(20), "pole at t = 10"),
        (lambda: ts.GrowthCurve("exponential", 1, 1).curve(1000), "overflows"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
