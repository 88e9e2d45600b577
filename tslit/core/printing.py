"""Short, rounded text for results."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence
from typing import NamedTuple


def number(value: float, digits: int = 4) -> str:
    """``value`` to ``digits`` significant digits; up to a billion, the whole part is kept."""
    if not math.isfinite(value):
        return "n/a" if math.isnan(value) else f"{value}"
    if 10**digits - 0.5 <= abs(value) < 1e9:
        return f"{value:.0f}"
    return f"{value + 0.0:.{digits}g}"


def table(rows: Sequence[Sequence[str]]) -> str:
    """Indented columns of text, the first flush left and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(["", row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    )


class Summary(NamedTuple):
    """A title, a table whose first row heads the columns, and a last line."""

    title: str
    rows: list[list[str]]
    last: str

    def text(self) -> str:
        return f"{self.title}\n{table(self.rows)}\n  {self.last}"

    def html(self) -> str:
        def cell(text: str, scope: str = "") -> str:
            text = html.escape(text)
            return f'<th scope="{scope}">{text}</th>' if scope and text else f"<td>{text}</td>"

        kept = [j for j, column in enumerate(zip(*self.rows, strict=True)) if any(column)]
        head, *body = ([row[j] for j in kept] for row in self.rows)
        rows = (f"<tr>{cell(name, 'row')}{''.join(map(cell, rest))}</tr>" for name, *rest in body)
        return (
            f'<div class="tslit-summary"><p><strong>{html.escape(self.title)}</strong></p>'
            f'<table class="dataframe"><thead><tr>{"".join(cell(text, "col") for text in head)}'
            f"</tr></thead><tbody>{''.join(rows)}</tbody></table>"
            f"<p>{html.escape(self.last)}</p></div>"
        )
