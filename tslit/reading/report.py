"""What the reader of files has to tell its user."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

LONGEST_NAME = 300  # names are shown whole, so that they can be pasted into an argument


@dataclass
class Report:
    """Decisions made on the way, doubts that become warnings, and hints to add to any refusal."""

    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)


def quote(text: object, longest: int = 70) -> str:
    """Text from a file, cut to a length that suits a message."""
    text = str(text)
    return repr(text if len(text) <= longest else text[: longest - 3] + "...")


def listing(names: Iterable[object], most: int = 12) -> str:
    """The first few of ``names``, quoted.

    >>> listing("abcd", most=2)
    "'a', 'b' and 2 more"
    """
    names = list(names)
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(quote(name, LONGEST_NAME) for name in names[:most]) + rest
