"""A number that stands for a missing value is questioned, and ordinary data are not."""

import re

import numpy as np
import pytest

import tslit as ts
from tests.reading.made_up import text

pytestmark = pytest.mark.filterwarnings("error")

RNG = np.random.default_rng(0)
WARM = RNG.normal(15, 4, 60).round(1)
MIXED = RNG.normal(0, 6, 60).round(1)
WIDE = RNG.gamma(2, 200, 60).round()
COUNTS = RNG.poisson(np.linspace(1, 60, 60)).astype(float)


def column(values):
    return text(["t|x", *(f"{t}|{float(value)!r}" for t, value in enumerate(values, 1))])


def marked(values, mark, rows=(7, 8, 30)):
    return np.where(np.isin(np.arange(len(values)), rows), mark, values)


@pytest.mark.parametrize(
    ("values", "mark"),
    [
        *(
            (values, mark)
            for values in (WARM, MIXED)
            for mark in [-200, -99.99, -999, 9999, 999.9, 99.9, 99, -8888, -32768, 1e20, -999999.9]
        ),
        (WARM, -9.99),
        (WARM, -9),
        (WIDE, -200),
        (WIDE, -9),
        (WIDE, 9999),
        (COUNTS, -100),
    ],
)
def test_a_likely_mark_is_refused(read, values, mark):
    content = column(marked(values, mark))
    with pytest.raises(ValueError, match=r"Line 9 .*2 more.*" + re.escape(f"missing=[{mark}]")):
        read(content)
    np.testing.assert_array_equal(read(content, missing=[mark]), marked(values, np.nan))
    np.testing.assert_array_equal(read(content, missing=[]), marked(values, mark))


def test_one_mark_does_not_hide_another(read):
    values = marked(marked(marked(WARM, -200), -999, [1]), 9999, [50])
    with pytest.raises(ValueError, match=re.escape("missing=[-999, -200, 9999]")):
        read(column(values))


def test_a_mark_on_most_rows_is_found(read):
    with pytest.raises(ValueError, match=re.escape("missing=[-200]")):
        read(column(marked(WIDE, -200, range(10, 60))))


@pytest.mark.parametrize(
    ("values", "mark"),
    [
        (marked(COUNTS, -1, range(30, 40)), -1),
        (marked(WARM, -200, [5]), -200),
        (marked(WARM, 1000), 1000),
        (marked(WARM, -999.25), -999.25),
        (marked(4 * MIXED, -200), -200),
        (marked(MIXED * 1000 + np.arange(60), -999, range(9)), -999),
    ],
)
def test_a_doubtful_mark_is_kept_with_a_warning(read, values, mark):
    with pytest.warns(UserWarning, match=re.escape(f"missing=[{mark}]")):
        np.testing.assert_array_equal(read(column(values)), values)


ORDINARY = {
    "closed on some days": marked(WARM + 500, 0),
    "rain": np.maximum(MIXED, 0),
    "a floor": np.maximum(MIXED, -5),
    "a low floor": np.maximum(30 * MIXED, -200),
    "a ceiling": np.minimum(WARM + 85, 99.9),
    "percentages": np.minimum(WIDE // 5, 99),
    "a policy rate": np.repeat([4, 3.5, 2, 1.5, 1, 0.5, 0.25, 0, -0.5, 0.75], 6),
    "a new level": np.r_[WARM, [120] * 9],
    "prices": np.repeat([49.99, 59.99, 99.99, 54.99], 5),
    "signs": np.sign(MIXED.round()),
    "two levels": np.tile([0, -50], 9),
    "a frost": np.r_[-2, -2, np.arange(12)],
    "a crash": marked(MIXED / 6, -22.6, [9]),
    "constant": np.full(9, 99),
}


@pytest.mark.parametrize("name", ORDINARY)
def test_ordinary_data_are_not_questioned(read, name):
    np.testing.assert_array_equal(read(column(ORDINARY[name])), ORDINARY[name])


@pytest.mark.parametrize("name", ["air_passengers", "lake_huron", "nile", "presidents", "sterling"])
def test_real_series_and_their_changes_are_not_questioned(read, name):
    x = getattr(ts.datasets, name)().dropna().to_numpy()
    for values in (x, np.diff(x).round(4)):
        np.testing.assert_array_equal(read(column(values)), values)
