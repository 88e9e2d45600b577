"""Findings are typed in as values, so that those of one student are of no use to another."""

from __future__ import annotations

import re
from contextlib import suppress
from types import SimpleNamespace

from tslit.coursework.check import CheckFailed
from tslit.coursework.literals import read_value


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
    """Read lines of the form ``name = value``. A value may be pasted from a cell's output.

    >>> report("period = 7  # days").period
    7
    >>> report("phi = array([ 0.5, -0.3])").phi
    [0.5, -0.3]
    """
    found = Findings()
    lines = text.replace("\N{MINUS SIGN}", "-").splitlines()
    for i, line in enumerate(lines):
        name, _, value = line.partition("=")
        ambiguous = re.fullmatch(r"\s*-?\d+,\d+\s*(#.*)?", value)  # a decimal comma, or a pair?
        if value.partition("#")[0].strip() and not ambiguous:
            with suppress(ValueError):
                setattr(found, name.strip(), read_value("\n".join([value, *lines[i + 1 :]])))
    return found
