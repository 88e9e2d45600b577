import json
from pathlib import Path

import numpy as np
import pytest
from arch.univariate import StudentsT
from numpy.testing import assert_allclose
from scipy import integrate, stats

import tslit as ts

R = json.loads((Path(__file__).parents[1] / "reference/probability.json").read_text())


@pytest.mark.parametrize("r", R["student"], ids=lambda r: str(r["nu"]))
def test_matches_fgarch(r):
    law = ts.StudentT(r["nu"], mean=1, sigma2=9)
    assert_allclose(law.pdf(R["x"]), r["pdf"], rtol=1e-9)
    assert_allclose(law.cdf(R["x"]), r["cdf"], rtol=1e-9)
    assert_allclose(law.quantile(R["p"]), r["quantile"], rtol=1e-7)


def test_matches_arch():
    x = ts.datasets.dem_gbp().to_numpy()
    theirs = StudentsT().loglikelihood([5.0], x, np.full(len(x), 0.2), individual=True)
    assert_allclose(ts.StudentT(5, sigma2=0.2).logpdf(x), theirs, atol=1e-12)


def test_moments_are_the_integrals_of_the_density():
    law = ts.StudentT(7, mean=2, sigma2=3)

    def moment(k):
        return integrate.quad(lambda x: (x - 2) ** k * law.pdf(x), -np.inf, np.inf)[0]

    assert_allclose([moment(k) for k in (0, 1, 2, 4)], [1, 0, 3, 9 * law.kurtosis], atol=1e-6)
    assert ts.StudentT(4).kurtosis == np.inf


def test_tends_to_the_normal_without_cancellation():
    x = np.linspace(-5, 5, 11)
    assert_allclose(ts.StudentT(1e14).logpdf(x), stats.norm.logpdf(x), atol=1e-9)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_units_do_not_matter(unit):
    x = np.array([-3.0, 0.2, 9.0])
    scaled = ts.StudentT(5, unit, unit**2).logpdf(unit * x)
    assert_allclose(scaled + np.log(unit), ts.StudentT(5, 1).logpdf(x))


def test_draws_follow_the_law():
    draws = ts.StudentT(5, mean=1, sigma2=4).simulate(5000, rng=0, paths=4)
    assert draws.shape == (4, 5000)
    assert stats.kstest(draws.ravel(), stats.t(5, 1, 2 * np.sqrt(3 / 5)).cdf).pvalue > 0.01


def test_shapes_and_dates_are_kept():
    law, x = ts.StudentT(5), ts.datasets.lake_huron().diff()
    assert isinstance(law.cdf(0), float) and law.cdf(0) == 0.5
    assert law.pdf(np.zeros((2, 3), dtype=int)).shape == (2, 3)
    assert law.logpdf(x).index.equals(x.index[1:])
    assert_allclose(law.quantile(law.cdf(x)), x.dropna(), atol=1e-7)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.StudentT(2), "above 2"),
        (lambda: ts.StudentT(5, sigma2=0), "above 0"),
        (lambda: ts.StudentT(5).quantile(95), "between 0 and 1"),
        (lambda: ts.StudentT(5).pdf([0, np.nan]), "NaN"),
        (lambda: ts.StudentT(5).cdf("low"), "real numbers"),
        (lambda: ts.StudentT(5).simulate(10**9), "at most"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_series_sorted_by_size_keeps_its_dates():
    x = (ts.datasets.lake_huron() - 579).sort_values()
    p = ts.StudentT(5).cdf(x)
    assert p.index.equals(x.index)
    assert_allclose(p, stats.t.cdf(x * np.sqrt(5 / 3), 5))
