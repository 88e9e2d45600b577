"""Inputs that trip other libraries, given to every public function that takes a series.

The examples are the same in every run. ``TSLIT_EXAMPLES=20`` tries twenty times as many.
"""

import inspect
import os
import re
import traceback
import typing
import warnings
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tslit as ts
from tests.properties.cases import (
    CASES,
    FITS,
    PUBLIC,
    USUAL,
    dated,
    each,
    linear,
    numbers,
    seasonal,
    takes_a_series,
)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::tslit.FitWarning")

seeds = st.integers(0, 10**6)
UNIT_FREE = re.compile(r"(s?ar|s?ma|alpha|beta|gamma|c)\d+(\[.*)?|alpha|beta|gamma|d|phi|leave.*")


def examples(case, count):
    """Run the decorated property at once: on ``count`` examples, or a third as many if slow."""
    count = (-(-count // 3) if case.slow else count) * int(os.environ.get("TSLIT_EXAMPLES", 1))
    chosen = settings(
        max_examples=count,
        derandomize=True,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    return lambda check: chosen(check)()


def assert_deliberate(error):
    """The library wrote this message itself: it is no accident inside NumPy or SciPy."""
    last = traceback.extract_tb(error.__traceback__)[-1]
    ours = last.filename.startswith(os.path.dirname(ts.__file__)) and "raise" in last.line
    if not (ours and type(error) is ValueError):
        raise AssertionError(f"An accidental error: {error!r}") from error


@contextmanager
def refused(match=None):
    with pytest.raises(ValueError, match=match) as caught:
        yield
    assert_deliberate(caught.value)


def assert_same(result, expected):
    assert_allclose(numbers(result), numbers(expected), rtol=1e-5, atol=1e-12, equal_nan=False)


def test_every_function_has_a_case():
    assert {case.name for case in CASES} == set(filter(takes_a_series, PUBLIC))


def assert_fit_in_new_units(new, old, scale, shift, tolerance):
    assert new.nobs == old.nobs
    assert new.loglik + new.nobs * np.log(scale) == pytest.approx(old.loglik, abs=10 * tolerance)
    free = [name for name in old.params.index if UNIT_FREE.fullmatch(name)]
    assert_allclose(new.params[free], old.params[free], atol=10 * tolerance)
    if not shift:  # all but a few parameters are multiples of a power of the scale
        t = [
            fit.table()["t"].drop(["omega", "log_variance"], errors="ignore") for fit in (new, old)
        ]
        usable = t[1].abs() > 1
        assert_allclose(t[0][usable], t[1][usable], rtol=0.02 + 10 * tolerance)
    after, before = new.forecast(3), old.forecast(3)
    size = 10 * tolerance * before.se.max()
    assert_allclose(after.se / scale, before.se, atol=size)
    for part in ("mean", "lower", "upper"):
        assert_allclose((getattr(after, part) - shift) / scale, getattr(before, part), atol=size)


def assert_in_new_units(case, x, scale, shift):
    new, old = case(scale * x + shift), case(x)
    if isinstance(old, ts.Fit):
        assert_fit_in_new_units(new, old, scale, shift, case.tolerance)
    else:
        back = (numbers(new) - (case.shift or 0) * shift) / scale ** (case.power or 0)
        assert_allclose(back, numbers(old), rtol=case.tolerance, atol=case.tolerance)


@each([case for case in CASES if case.power is not None])
def test_units_do_not_matter(case):
    @examples(case, 2)
    @example(1, -6.0)
    @example(2, 6.0)
    @given(seeds, st.floats(-14, 14).filter(lambda exponent: abs(exponent) > 1))
    def check(seed, exponent):
        assert_in_new_units(case, case.data(seed), 10**exponent, 0.0)


@each([case for case in CASES if case.shift is not None])
def test_a_distant_level_does_not_matter(case):
    @examples(case, 2)
    @given(seeds, st.sampled_from([1e9, -1e9, 1e5]))
    def check(seed, shift):
        x = case.data(seed) + shift - shift  # with only the digits that survive the shift
        assert_in_new_units(case, x, 1.0, shift)


@each(CASES)
def test_containers_and_integers_give_one_answer_and_stay_unchanged(case):
    x = case.data(3)
    whole = np.round(x * (1 if case.name == "pit_test" else 20))
    expected = case(whole.copy())
    forms = [whole.astype(int).tolist(), whole.astype(np.int16), dated(whole).to_frame()]
    if not case.slow:
        forms += [whole, whole[:, None], whole.astype(np.float32), dated(whole).astype("Int64")]
    for form in forms:
        before = np.array(form)
        assert_same(case(form), expected)
        assert_array_equal(np.array(form), before)


@each([case for case in CASES if not case.constant])
def test_a_constant_series_is_refused(case):
    @examples(case, 3)
    @given(st.sampled_from([0.1, 0.0, 7.0, 1e9 + 0.1]))
    def check(value):
        with refused("constant"):
            case(np.full(len(case.data(0)), value))


@each(CASES)
def test_leading_gaps_are_dropped(case):
    padded = np.r_[np.nan, np.nan, case.data(USUAL)]
    later = {"start": case.options["start"] + 2} if "start" in case.options else {}  # counts rows
    result = case(padded, **later)
    if case.name == "fill_gaps":  # it fills them instead
        assert_array_equal(result.values[2:], padded[2:])
    else:
        assert_same(result, case.usual)


@each(CASES)
def test_a_gap_is_skipped_or_refused_by_position(case):
    @examples(case, 2)
    @given(st.integers(1, 38))
    def check(position):
        x = case.data(USUAL)
        x[position] = np.nan
        if not case.gaps:
            with refused(f"position {position}\\b"):
                case(x)
        elif isinstance(result := case(x), ts.Fit):
            assert result.nobs == case.usual.nobs - 1
            assert np.isfinite([*numbers(result), *result.forecast(2).upper]).all()
        else:
            assert np.isnan(numbers(result)).sum() == ("box_cox" in case.name)


def spoilt(x):
    yield from [[], None, "1 2 3", 3.0, {"a": 1}, np.full(len(x), np.nan), x.astype(str), x + 1j]
    yield from [np.r_[x[:-1], np.inf], np.r_[-np.inf, x[1:]], [*x[:-1], "n/a"], x.reshape(2, 1, -1)]
    yield pd.date_range("2000", periods=len(x))


@each(CASES)
def test_what_is_not_a_series_is_refused(case):
    x = case.data(0)
    tables = [np.c_[x, x[::-1]], pd.DataFrame({"a": x, "b": x[::-1]})]
    unordered = case.name in ("kernel_regression", "cross_validation")  # pairs, in any order
    backwards = [] if unordered else [dated(x)[::-1]]
    for bad in [*spoilt(x), *backwards, *([] if case.table else tables)]:
        with refused():
            case(bad)


def arguments(case):
    _, *rest = inspect.signature(PUBLIC[case.name]).parameters.values()
    return [p for p in rest if p.kind is not p.VAR_KEYWORD]


@each(CASES)
def test_huge_and_senseless_settings_are_refused(case):
    x = case.data(0)
    for argument in arguments(case):
        kinds = re.findall(r"\w+", str(typing.get_type_hints(PUBLIC[case.name])[argument.name]))
        bad = ["nonsense", np.nan, object()]
        if "int" in kinds:
            unlimited = argument.name in ("rng", "refit_every")
            bad += [-1, 1.5] + [10**9] * (not unlimited)
        if "bool" in kinds:
            bad += [1.0]  # mean=1.0 is a value, and must not pass for True
        for value in bad:
            try:
                case(x, **{argument.name: value})
            except ValueError as error:
                assert_deliberate(error)
            else:
                pytest.fail(f"{argument.name}={value!r} was accepted")


AWKWARD = {
    "short": lambda t, z: 10 + z,
    "a random walk": lambda t, z: 100 + z.cumsum(),
    "a line": lambda t, z: 1 + 0.1 * t,
    "a cosine": lambda t, z: 2 + np.cos(np.pi * t / 4),
    "alternating": lambda t, z: (-1.0) ** t,
    "one spike": lambda t, z: 1.0 * (t == len(t) // 2),
    "a step": lambda t, z: 1.0 + (t > len(t) // 2),
    "an outlier": lambda t, z: 10 + z + 1e6 * (t == len(t) - 1),
    "coin tosses": lambda t, z: 1.0 * (z > 0),
    "explosive": lambda t, z: 1.1**t + 0.01 * z,
    "constant": lambda t, z: 0.5 + 0 * t,
    "zero": lambda t, z: 0 * t,
}


def assert_answered_or_refused(case, x):
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always", ts.FitWarning)
        try:
            result = case(x)
            forecast = result.forecast(3) if isinstance(result, ts.Fit) else None
        except ValueError as error:
            return assert_deliberate(error)
    assert np.isfinite(numbers(result)).all() and repr(result)
    if isinstance(result, ts.TestResult):
        assert 0 <= result.pvalue <= 1
    if forecast:
        assert np.isfinite([forecast.mean, forecast.se]).all()
        assert (forecast.lower <= forecast.upper).all() and np.isfinite(result.residuals).all()
        assert np.isfinite(result.se).all() or doubts, "NaN in silence"


@each(CASES)
def test_an_awkward_series_gets_a_finite_answer_or_a_reason(case):
    @examples(case, 12)
    @given(st.sampled_from(list(AWKWARD)), st.integers(1, 90), seeds)
    def check(kind, n, seed):
        z = np.random.default_rng(seed).standard_normal(n)
        assert_answered_or_refused(case, AWKWARD[kind](np.arange(float(n)), z))


@each(FITS)
def test_too_few_values_are_refused_with_the_length_needed(case):
    x, n = case.data(6), 2
    for _ in range(2):  # a search first asks for enough to choose, and then for enough to fit
        try:
            case(x[:n])
        except ValueError as error:
            if needed := re.search(r"needs at least (\d+)", str(error)):
                assert int(needed[1]) > n
                n = int(needed[1])
    assert n > 2
    assert_answered_or_refused(case, x[:n])


CALENDARS = [
    (lambda n: pd.DatetimeIndex(pd.bdate_range(end="2024-03-04", periods=n).values), "2024-03-05"),
    (lambda n: pd.period_range(end="2020-12", periods=n, freq="M"), "2021-01"),
    (lambda n: pd.Timestamp("2000") + pd.to_timedelta(np.arange(n) ** 2, "h"), "1"),
]


@each(FITS)
def test_forecasts_are_dated_and_huge_horizons_refused(case):
    x, plain = case.data(USUAL), case.usual
    expected = plain.forecast(3).mean
    for calendar, first in CALENDARS[: 1 if case.slow else None]:
        index = calendar(len(x))
        series = pd.Series(x, index, copy=True)
        fit = case(series)
        series[:] = 0  # the fit has its own copy
        forecast = fit.forecast(3)
        assert forecast.mean.index.astype(str)[0] == first
        assert forecast.upper.index.equals(forecast.mean.index)
        assert fit.residuals.index[-1] == index[-1]
        assert_allclose(forecast.mean, expected)
    for h in (10**9, 0, 2.5, "3"):
        for verb in (plain.forecast, plain.simulate_ahead):
            with refused("horizon"):
                verb(h)
    with refused("level"):
        plain.forecast(3, level=95)
    with refused("paths"):
        plain.simulate_ahead(3, paths=10**9)
    with refused():
        plain.model.simulate(10**9)


def named(*names):
    return each([case for case in CASES if case.name in names])


@each(FITS)
def test_residuals_have_no_huge_first_values_and_cost_degrees_of_freedom(case):
    fit = case(case.data(USUAL) + 1000) if case.shift is not None else case.usual
    size = np.abs(fit.residuals)
    assert size.max() < 15 * np.median(size)
    test = ts.ljung_box(fit, 10)
    assert test.df == 10 - fit.arma_terms and f"df = {test.df}" in repr(test)
    if isinstance(fit.model, ts.ARMA | ts.ARIMA | ts.VolatilityModel):
        assert fit.arma_terms == sum(
            bool(re.fullmatch(r"s?(ar|ma)\d", k)) for k in fit.params.index
        )


@each([case for case in FITS if case.data is linear])
def test_the_mean_is_never_an_intercept(case):
    fit = case.usual
    assert fit.params.filter(like="mean").between(9, 11).all()
    assert fit.forecast(30).mean[-1] == pytest.approx(10, abs=1)


@named("fit_yule_walker", "fit_hannan_rissanen", "fit_whittle", "fit_arfima", "fit_var")
def test_a_random_walk_gets_a_fit_and_a_warning(case):
    with pytest.warns(ts.FitWarning, match="stationary"):
        fit = case(ts.simulate_random_walk(300, USUAL))
    assert np.isfinite(numbers(fit)).all()


@named("adf", "cointegration_test")
def test_an_exact_line_has_no_root_to_test(case):
    @examples(case, 5)
    @given(st.floats(-1e9, 1e9), st.floats(0.01, 1e3))
    def check(level, slope):
        other = {"x": np.arange(50.0)} if case.name == "cointegration_test" else {}
        with refused("exact"):
            case(level + slope * np.arange(50), **other)


@each([case for case in FITS if case.data is seasonal])
def test_forecasts_are_in_phase_wherever_the_series_starts(case):
    x = case.data(USUAL)
    for first in (1, 2, 3):  # the season moves by 3 or more at each step
        forecast = case(dated(x, freq="Q")[first:]).forecast(4)
        assert_allclose(forecast.mean, case.usual.forecast(4).mean, atol=1)


@named("fit_garch", "fit_egarch", "fit_figarch")
def test_no_volatility_model_converges_below_constant_variance(case):
    @examples(case, 3)
    @given(seeds)
    def check(seed):
        x = 1e-8 * ts.simulate_noise(100, seed)
        fit = case(x, dist="normal")
        assert not fit.converged or fit.loglik > ts.fit_yule_walker(x, 0).loglik - 1e-6
