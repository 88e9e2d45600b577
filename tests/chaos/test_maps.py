"""Maps and their exponents, against closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import tslit as ts


def logistic(x):
    return 4 * x * (1 - x)


def henon(s):
    return [1 - 1.4 * s[0] ** 2 + s[1], 0.3 * s[0]]


def test_the_orbit_is_the_closed_form():
    exact = np.sin(2.0 ** np.arange(20) * 0.3) ** 2
    assert_allclose(ts.iterate_map(logistic, exact[0], 15, burn=5), exact[5:], atol=1e-8)


def test_the_logistic_map_has_exponent_log_two():
    orbit = ts.iterate_map(logistic, 0.123, 50_000)
    assert ts.lyapunov_exponent(lambda x: 4 - 8 * x, orbit) == pytest.approx(np.log(2), abs=2e-4)


def test_the_exponents_of_a_fixed_point_and_a_cycle():
    r = np.array([2.8, 3.2, 2.0])
    orbits = ts.iterate_map(lambda x: r * x * (1 - x), [0.3, 0.3, 0.5], 100, burn=300)
    exact = [np.log(0.8), np.log(4 + 2 * 3.2 - 3.2**2) / 2, -np.inf]
    assert_allclose(ts.lyapunov_exponent(lambda x: r * (1 - 2 * x), orbits), exact)


def test_two_delays_recover_the_henon_map_and_its_exponent():
    x = ts.iterate_map(henon, [0, 0], 5000, burn=100)[:, 0]
    v = ts.delay_embedding(x, 3)
    assert_allclose(v[:, 0], 1 - 1.4 * v[:, 1] ** 2 + 0.3 * v[:, 2], atol=1e-12)
    tangent, total = np.ones(2), 0.0
    for value in x:
        tangent = np.array([[-2.8 * value, 1], [0.3, 0]]) @ tangent
        total += np.log(size := np.linalg.norm(tangent))
        tangent /= size
    S = ts.neighbour_divergence(x, 8, 2)
    assert (S[8] - S[2]) / 6 == pytest.approx(total / len(x), abs=0.03)


def test_the_neighbours_are_those_of_a_direct_search():
    x = np.random.default_rng(0).standard_normal(120).cumsum()
    v, t = np.column_stack([x[3:], x[:-3]]), np.arange(113)
    distance = np.linalg.norm(v[t, None] - v[t], axis=2)
    s = np.where(abs(t[:, None] - t) > 6, distance, np.inf).argmin(axis=1)
    direct = [np.log(np.linalg.norm(v[t + j] - v[s + j], axis=1)).mean() for j in range(5)]
    for scale in [1e-6, 1, 1e6]:
        S = ts.neighbour_divergence(scale * x, 4, 2, 3, exclude=6)
        assert_allclose(S - np.log(scale), direct)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ts.iterate_map(logistic, 2, 50), "explodes.* step 9"),
        (lambda: ts.iterate_map(logistic, 0.1, 10**9), "at most"),
        (lambda: ts.iterate_map(4, 0.1, 5), "function"),
        (lambda: ts.iterate_map(np.sum, [1, 2], 5), "shape"),
        (lambda: ts.lyapunov_exponent(np.cos, []), "at least 1"),
        (lambda: ts.delay_embedding([1, 2, 3], 2, 5), "at least 6"),
        (lambda: ts.neighbour_divergence(np.ones(99), 3), "constant"),
        (lambda: ts.neighbour_divergence([1, 2] * 50, 3), "repeated exactly"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()
