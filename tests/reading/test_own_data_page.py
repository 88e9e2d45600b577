"""The notebook for a reader's own data must work when nothing but its path is changed."""

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import tslit as ts
from tslit.publish.pages import Book


def walk(freq, n):
    values = ts.ARMA(ar=[0.6]).simulate(n, rng=1).round(4)
    return pd.Series(values, pd.date_range("2021-01-04", periods=n, freq=freq), name="x")


def with_gaps(x):
    """One row absent, one value missing near the end, and one missing at each end."""
    x = x.copy()
    x.iloc[[0, -3, -1]] = np.nan
    return x.drop(x.index[len(x) // 2])


# The text of a file, its seasonal period, and the time of the first forecast.
FILES = {
    "annual": lambda: (with_gaps(ts.datasets.nile()).to_csv(date_format="%Y"), 1, "1970"),
    "fifteen years": lambda: (ts.datasets.nile()[:15].to_csv(), 1, "1886"),
    "quarterly": lambda: (ts.datasets.presidents().to_csv(), 4, "1975"),
    "ends of months": lambda: (with_gaps(walk("ME", 48)).to_csv(), 12, "2024-12-31"),
    "middles of months": lambda: (walk("MS", 42).shift(14, "D").to_csv(), 12, "2024-08-15"),
    "two years of months": lambda: (walk("MS", 24).to_csv(), 1, "2023-02"),
    "daily": lambda: (with_gaps(walk("D", 90)).to_csv(), 7, "2021-04-03"),
    "trading days": lambda: (with_gaps(walk("B", 91) + 50).to_csv(), 1, "2021-05-10"),
    "undated": lambda: (with_gaps(walk("D", 61)).to_csv(index=False, na_rep="NA"), 1, 60),
}


@pytest.mark.filterwarnings("ignore::tslit.FitWarning", "ignore:.*non-interactive")
@pytest.mark.parametrize("name", FILES)
def test_only_the_path_has_to_change(name, tmp_path, monkeypatch):
    text, period, first = FILES[name]()
    (tmp_path / "mine.csv").write_text(text, encoding="utf-8", newline="")
    monkeypatch.chdir(tmp_path)
    page = next(page for page in Book().pages if page.path.name == "own-data.md")
    cells = [
        cell.source
        for cell in jupytext.read(page.path).cells
        if cell.cell_type == "code" and "remove-cell" not in cell.metadata.get("tags", [])
    ]
    names = {}
    with plt.rc_context():
        exec("\n".join(cells).replace("path = None", "path = 'mine.csv'", 1), names)
    plt.close("all")

    table = names["forecast"].to_frame()
    assert names["period"] == period
    assert table.index[0] == (pd.Timestamp(first) if isinstance(first, str) else first)
    assert ((table["lower"] < table["median"]) & (table["median"] < table["upper"])).all()
    assert [path.name for path in tmp_path.iterdir()] == ["mine.csv"]
