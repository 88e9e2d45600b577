"""Findings are typed in as values, so that those of one student are of no use to another."""

from __future__ import annotations

import ast
import re
from types import SimpleNamespace

from tslit.coursework.check import CheckFailed


class Findings(SimpleNamespace):
    """A line that was not filled in costs only the checks that ask for it."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("_"):
            raise AttributeError(name)
        raise CheckFailed(
            f"Type the value of {name} in the report and run its cell: a number such as 0.1234, "
            "a list such as [1, 2], or a word in quotes. Variables and formulas are not read."
        )


def report(text: str) -> Findings:
    """Read lines of the form ``name = value``.

    >>> report("period = 7  # days").period
    7
    """
    found = Findings()
    for line in text.replace("\N{MINUS SIGN}", "-").splitlines():
        name, _, value = line.partition("=")
        try:
            if not re.fullmatch(r"\s*-?\d+,\d+\s*(#.*)?", value):  # a decimal comma, or a pair?
                setattr(found, name.strip(), ast.literal_eval(value.strip()))
        except (ValueError, SyntaxError, TypeError):
            continue
    return found
