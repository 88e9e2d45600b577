"""Lines and cells that are not data: spans, remarks, repeated headers, and facts about columns."""

import re

import pytest

from tests.reading.made_up import SEPARATORS, lines, same, series, text

pytestmark = pytest.mark.filterwarnings("error")

X = series("MS", 36, "2001")
GRID = ["|".join(map(str, [year, *months])) for year, months in X.groupby(X.index.year)]
each_separator = pytest.mark.parametrize("separator", SEPARATORS)


@each_separator
@pytest.mark.parametrize("span", ["2001|2003", "2001-2003", "2001|2003|lake", "  2001   2003"])
@pytest.mark.parametrize("rows", [GRID, lines(X, "%Y|%m|{}"), lines(X, "%Y-%m|{}", "month|x")])
def test_a_first_line_of_two_years(read, span, rows, separator):
    same(read(text([span, *rows], separator)), X)


@pytest.mark.parametrize(
    "footer", [["-99.9"], ["-999", "Index 3.4 of the lake", "1981-2010 base", "made 2024 by us"]]
)
def test_the_mark_and_notes_below_a_grid(read, footer):
    same(read(text(["2001|2003", *GRID, *footer], " ")), X)


def test_a_first_value_that_looks_like_a_year_is_kept(read):
    assert read("2001,2003\n2002,1990\n2003,2050\n").tolist() == [2003, 1990, 2050]


@each_separator
@pytest.mark.parametrize(
    "remark", ["revised", "(est.)", "# new gauge", "*", "as of 2004", "2nd try"]
)
@pytest.mark.parametrize("at", [[0], [7], [35], [3, 4, 20]])
@pytest.mark.parametrize("header", ["month|flow", None])
def test_a_remark_after_a_row(read, remark, at, header, separator):
    rows = [row + f"|{remark}" * (i in at) for i, row in enumerate(lines(X, "%Y-%m|{}"))]
    found = read(text([header] * bool(header) + rows, separator))
    same(found, X)
    assert found.name == (header and "flow")
    assert not header or f"{remark!r} on line {at[0] + 2}" in found.attrs["report"]


@each_separator
def test_a_numbered_footnote_beyond_the_header(read, separator):
    rows = lines(X, "%Y-%m|{}", "month|flow")
    same(read(text([*rows[:5], rows[5] + "|(1)", *rows[6:]], separator)), X)


def test_remarks_may_have_a_label_and_be_on_most_rows(read):
    rows = [row + " not final" * (i > 3) for i, row in enumerate(lines(X, "%Y|%m|{}"))]
    same(found := read(text(["year|month|flow|note", *rows], " ")), X)
    assert found.name == "flow"


@pytest.mark.parametrize("remark", ["revised", "(revised)", "# see note 2"])
@pytest.mark.parametrize("at", [0, 7, 35])
def test_a_remark_in_the_cell_of_a_value(read, remark, at):
    rows = lines(X, "%Y-%m|{}", "month|flow")
    rows[at + 1] += f" {remark}"
    with pytest.warns(UserWarning, match=f"on line {at + 2} was read as {X.iloc[at]}"):
        same(read(text(rows)), X)


@pytest.mark.parametrize("at", [0, 7, 35])
def test_a_remark_in_a_lone_column(read, at):
    rows = [f"{value}{' revised' * (i == at)}" for i, value in enumerate(X)]
    with pytest.warns(UserWarning, match=f"on line {at + 2} was read as"):
        assert read(text(["flow", *rows])).tolist() == X.tolist()


@pytest.mark.parametrize("more", [" million", "|million", "|250", " to 60"])
@pytest.mark.parametrize("separator", [",", " "])
def test_what_may_belong_to_the_number_is_no_remark(read, more, separator):
    rows = lines(X, "%Y-%m|{}", "month|flow")
    rows[5] += more
    if (more, separator) == (" to 60", " "):
        assert "'to 60' on line 6" in read(text(rows, separator)).attrs["report"]
    else:
        with pytest.raises(ValueError, match="Line 6"):
            read(text(rows, separator))


@each_separator
@pytest.mark.parametrize("gap", [[], [""], ["\f"], ["", "Page 2 of 3", ""], ["", "River flow", ""]])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("form", "header"), [("%Y-%m|{}", "month|x"), ("%Y|%m|{}", "year|month|x"), ("{}", "x")]
)
def test_the_header_on_each_page(read, gap, order, form, header, separator):
    rows = lines(X[::order], form)
    pages = [header, *rows[:7], *gap, header, *rows[7:35], *gap, header, *rows[35:]]
    found = read(text(["River flow", "", *pages], separator))
    if header == "x":
        assert found.tolist() == X[::order].tolist()
    else:
        same(found, X)


def test_page_numbers_among_years(read):
    x = read("year,x\n2001,1.5\n2002,2.5\n\n1\n\nyear,x\n2003,3.5\n2004,4.5\n\n2\n")
    assert x.tolist() == [1.5, 2.5, 3.5, 4.5] and "Line 5 holds only 1" in x.attrs["report"]


def test_a_line_of_text_among_the_rows_is_reported(read):
    rows = lines(X, "%Y-%m|{}", "month|x")
    same(found := read(text([*rows[:5], "gauge moved", *rows[5:]])), X)
    assert "skipped, on line 6" in found.attrs["report"]


def test_labels_and_units_in_comments(read):
    rows = ["#YY|MM|DD|wind", "#yr|mo|dy|m/s", *lines(X, "%Y|%m|%d|{}")]
    same(read(text(rows, " "), "wind"), X)


def test_a_new_title_between_pages_is_a_warning(read):
    rows = lines(X, "%Y-%m|{}")
    with pytest.warns(UserWarning, match="Line 33, 'Forecast', was skipped"):
        same(read(text(["month|x", *rows[:30], "", "Forecast", "month|x", *rows[30:]])), X)
    for separator in SEPARATORS:
        with pytest.warns(UserWarning, match="'gauge moved', was skipped"):
            same(read(text(["month|x", *rows[:30], "gauge|moved", *rows[30:]], separator)), X)


@pytest.mark.parametrize(
    "second", [lines(X, "%Y|%m|{}", "year|month|x"), ["year|month|y", "2004|1|5"]]
)
def test_the_same_dates_or_another_header_make_another_table(read, second):
    with pytest.raises(ValueError, match="2 tables"):
        read(text([*lines(X, "%Y|%m|{}", "year|month|x"), "", *second]))


@pytest.mark.parametrize("last", [[], ["Notes||"], ["Next release|not known|not known"]])
def test_columns_are_named_by_their_titles_and_not_by_facts_about_them(read, last):
    facts = ["Title|Wheat|Rye", "Code|W1|R1", "Unit||", "Release date|02-03-2004|02-03-2004", *last]
    content = text([*facts, *lines(X, "%Y %b|1|{}")])
    with pytest.raises(ValueError, match="'Wheat', 'Rye'"):
        read(content)
    same(found := read(content, "R1"), X)
    assert found.name == "Rye"
    alone = [row.rpartition("|")[0] for row in facts]
    assert read(text([*alone, *lines(X, "%Y %b|{}")])).name == "Wheat"


def test_a_title_does_not_name_the_column(read):
    assert (
        read(text(["Source|us", "River flow|", *lines(X, "%Y-%m-%d|{}", "when|flow")])).name
        == "flow"
    )


def test_every_column_of_numbers_is_listed(read):
    with pytest.raises(ValueError, match=re.escape("3 (Close), 5 (Close), 'Open', 'Low'")):
        read(text(lines(X, "%Y-%m-%d|1|{}|2|3", "date|Open|Close|Low|Close")))
