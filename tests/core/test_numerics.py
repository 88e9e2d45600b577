import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import optimize
from scipy.optimize import rosen, rosen_der, rosen_hess

import tslit as ts
from tslit.core import checks
from tslit.core.estimate import from_information
from tslit.core.optimise import hessian, jacobian, maximise
from tslit.core.regression import least_squares


def test_least_squares_agrees_with_statsmodels_whatever_the_units():
    rng = np.random.default_rng(0)
    X, y, units = rng.normal(size=(40, 3)), rng.normal(size=40), np.array([1e-9, 1, 1e9])
    ours, theirs = least_squares(X * units, y), sm.OLS(y, X).fit()
    assert_allclose(ours.coef * units, theirs.params)
    assert_allclose(ours.se * units, theirs.bse)
    with pytest.raises(ValueError, match="linearly dependent"):
        least_squares(np.c_[X, X[:, 0] - X[:, 1]], y)


def test_maximise_finds_the_higher_peak_and_avoids_impossible_points():
    def f(p):
        return -((p[0] ** 2 - 1) ** 2) + p[0] ** 3 / 3 - p[0] if p[0] > -1.5 else np.nan

    top = maximise(f, [[1.0], [-0.2], [-2.0]], runs=2)
    assert top.converged and top.point == pytest.approx([-1], abs=1e-5)
    with pytest.raises(ValueError, match="not finite at any start"):
        maximise(f, [[-2.0]])


def test_derivatives_match_closed_forms():
    point = np.array([0.7, -0.3, 1.2])
    assert_allclose(jacobian(rosen, point), rosen_der(point), rtol=1e-7)
    assert_allclose(hessian(rosen, point), rosen_hess(point), atol=1e-3)


def test_a_flat_likelihood_warns():
    with pytest.warns(ts.FitWarning, match="flat"):
        assert np.isnan(from_information(np.zeros((2, 2)))).all()


@pytest.mark.parametrize("h", [0, 1e9, 2.5, "3", True, None, np.nan])
def test_a_bad_horizon_is_refused(h):
    with pytest.raises(ValueError, match="The horizon h"):
        checks.as_horizon(h)


def test_a_level_in_per_cent_is_refused():
    with pytest.raises(ValueError, match=r"such as 0\.95"):
        checks.as_level(95)


@pytest.mark.parametrize(("grad", "converged"), [(1.0, True), (-1.0, False)])
def test_a_search_that_stalls_on_a_bound_has_converged_if_uphill_is_outside(
    monkeypatch, grad, converged
):
    stalled = optimize.OptimizeResult(x=np.ones(1), fun=0.0, jac=np.array([-grad]), success=False)
    monkeypatch.setattr(optimize, "minimize", lambda *args, **options: stalled)
    assert maximise(lambda u: grad * u[0], [[0.5]], [(None, 1)]).converged == converged
