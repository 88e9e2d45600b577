"""The assignment format's guards, and the tools that a notebook imports."""

import numpy as np
import pandas as pd
import pytest

import tslit as ts
from tests.grading.classroom import OWN, tslit
from tslit import coursework
from tslit.coursework import check
from tslit.coursework.data import draw
from tslit.grading.assignment import Assignment
from tslit.grading.rehearsal import Rehearsal
from tslit.publish.errors import BookError


@pytest.fixture
def changed(tmp_path):
    def changed(old, new):
        assert old in OWN
        (tmp_path / "own.md").write_text(OWN.replace(old, new), "utf-8")
        return tmp_path / "own.md"

    return changed


def test_the_guides_example_passes_its_trials(changed):
    assert "passed every trial" in tslit("check", changed("", ""))


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (":answer: variance", ":anwser: variance", "unknown option"),
        (":answer: variance\n", "", "wrong kind of cell"),
        ("BEGIN SOLUTION", "BEGIN SOLUTIONS", "needs the lines"),
        ("### END SOLUTION", "### END SOLUTION\n    ## begin solution", "misspelt"),
        ("### END HIDDEN TESTS", "### END HIDDEN TESTS\nx = 1", "needs the lines"),
        ('+++ {"answer"', '+++ {"answr"', "unknown option"),
        ('+++ {"answer"', '++ {"answer"', r"\+\+\+"),
        ("derivation.*", "derivation.*\n\n## Next", "holds a heading"),
        (":tags: [data]", ":tags: [date]", "tag other than"),
        (":points: 2\n", "", "positive number of points"),
        ("found-variance", "variance", "two cells"),
        ("gamma0 = data", "gamma0, b = data", "only lines of the form"),
        ("[variance-values]", "[typo]", "names of checks"),
        ('"len(x)"', '"x"', "exactly once"),
    ],
)
def test_a_slip_that_could_publish_a_solution_is_refused(changed, old, new, complaint):
    with pytest.raises(BookError, match=complaint):
        Assignment(changed(old, new))


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("x - x.mean()", "x", "model solution fails in variance-values"),
        ("phi, rng)", "phi)", "draw only from its rng"),
        ("ts.simulate_ar1(300, phi, rng)", "np.arange(9.0)", "usually pass found-variance"),
        ("check.from_scratch(variance)", "variance", "does not refuse a library call"),
        ("found.gamma0", "data.x.var()", "blank notebook passes found-variance"),
        ("(len(x) - 1)", "len(x)", "loses [], not ['variance-values']"),
    ],
)
def test_the_trials_find_a_faulty_assignment(changed, old, new, fault):
    assert fault in "\n".join(Rehearsal(Assignment(changed(old, new)), 4).faults())


@pytest.mark.parametrize("loader", ["air_passengers", "presidents", "sp500", "nile", "us_macro"])
def test_dated_data_survive_the_handout(loader):
    recipe = f"def make_data(rng): return dict(x=ts.datasets.{loader}().tail(200), order=(1, 2))"
    data, original = coursework.load(draw(recipe, 0)), getattr(ts.datasets, loader)().tail(200)
    assert data.x.equals(original) and data.order == (1, 2)
    assert getattr(data.x.index, "freq", None) == getattr(original.index, "freq", None)


def test_data_cannot_be_changed_and_damage_is_named():
    text = draw("def make_data(rng): return {'x': np.ones(3)}", 0)
    data = coursework.load(text)
    data.x[:] = 0
    assert data.x.sum() == 3
    with pytest.raises(AttributeError, match="cannot be changed"):
        data.x = 0
    with pytest.raises(ValueError, match="damaged"):
        coursework.load(text[:-9])
    with pytest.raises(ValueError, match="later tslit"):
        coursework.load("2" + text[1:])


def test_practice_data_hold_no_hidden_value():
    data = coursework.practice("02-stationary-series")
    assert len(data.gauge) == 400 and not hasattr(data, "_period")


def test_from_scratch_sees_through_aliases_and_handlers():
    alias = ts.acvf

    def sly(x):
        try:
            return alias(x, 0)[0]
        except Exception:
            return 0.0

    x = np.array([0.0, 2.0])
    with pytest.raises(check.NotFromScratch, match="calls acvf from tslit"):
        check.from_scratch(sly)(x)
    assert check.from_scratch(sly, allow=[ts.acvf])(x) == 1
    assert check.from_scratch(lambda x: pd.Series(x).var(ddof=0))(x) == 1


@pytest.mark.parametrize(
    ("got", "complaint"),
    [(None, "return statement"), ("a", "numeric"), (1, "shape"), ([1, np.nan], r"not \[1, nan\]")],
)
def test_close_neither_broadcasts_nor_accepts_nan(got, complaint):
    with pytest.raises(check.CheckFailed, match=complaint):
        check.close(got, [1, 1], "x")


def test_a_report_takes_values_only():
    found = coursework.report("a = −0.5  # x = 1\nb = np.pi\nc = ?\nd = [1, 'AR']\ne = 0,5")
    assert (found.a, found.d) == (-0.5, [1, "AR"])
    for name in "bce":
        with pytest.raises(check.CheckFailed, match=f"Type the value of {name}"):
            getattr(found, name)


@pytest.mark.parametrize(
    ("pasted", "value"),
    [
        ("np.float64(7.13)", 7.13),
        ("np.float32(−1e-05)", -1e-5),
        ("numpy.int64(3)", 3),
        ("np.True_", True),
        ("np.False_", False),
        ("np.str_('AR')", "AR"),
        ("(np.int64(1), [np.str_('a b'), np.True_])", (1, ["a b", True])),
        ("np.int64(1), np.int64(2)", (1, 2)),
        ("np.array([1, 2], dtype=np.int32)", [1, 2]),
        ("[[1 2], [3 -4]]", [[1, 2], [3, -4]]),
        ("[0.5,  # the first\n  -0.3]", [0.5, -0.3]),
        ("'np.float64(1) # [1 2'", "np.float64(1) # [1 2"),
    ],
)
def test_a_report_takes_pasted_values(pasted, value):
    found = coursework.report(f"a = {pasted}  # it's [a]\nb = 1")
    assert repr(vars(found)) == repr({"a": value, "b": 1})


@pytest.mark.parametrize("show", [repr, str])
@pytest.mark.parametrize(
    "array",
    [
        np.array([0.5, -0.3]),
        np.array([-1e-9, 2.0, -3e12]),
        np.array([1 + 2j, -0.25 - 1.5j, 3 - 10j]),
        np.array([True, False]),
        np.array(["AR", "MA"]),
        np.array(0.5),
        np.arange(-20, 20) / 8,
        np.arange(-6, 6).reshape(3, 4),
        np.arange(26, dtype=np.float32),  # its dtype gets a line of its own
        pd.Series(["AR", "MA"]).to_numpy(),
    ],
)
def test_a_report_takes_an_array_as_numpy_shows_it(array, show):
    found = coursework.report(f"a = {show(array)}  # a comment\nb = 1")
    assert vars(found) == {"a": array.tolist(), "b": 1}


@pytest.mark.parametrize(
    "text",
    [
        *["", "# 1", "x", "[x y]", "[1 -x]", "np.float64(x)", "np.array(data.x)", "x.True_"],
        *["[1 - 2]", "[1-2]", "1 -2", "(1 -2)", "[0, 1 -2]", "[1 *2]", "np.float64(1) + 1"],
        *["np.sqrt(4)", "float(1)", "np.float64(abs(1))", "np.float64(1).item()", "ts.array([1])"],
        *["array([1], dtype=f())", "array([1], ndmin=2)", "array(*[1])", "array([1, 2])[0]"],
        *["np.float64(0,5)", "[0,5 0,3]", "[1 2 ... 9]", "np.float64(nan)"],
        *["[1, 2", "array([1,", "1]", "'AR", "'''AR", "\0", "{[1]}"],
        pytest.param("[" * 5000, id="deep"),
    ],
)
def test_what_is_not_a_value_costs_only_its_own_line(text):
    assert vars(coursework.report(f"z = 0\na = {text}\nb = [1 2]")) == {"z": 0, "b": [1, 2]}
