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
