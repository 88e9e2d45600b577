"""Citations and references in plain text, for the reader's notebooks."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import latexcodec  # noqa: F401  (registers the "ulatex" codec)
from pybtex.backends.plaintext import Backend
from pybtex.database.input.bibtex import Parser
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style

from tslit.publish.errors import BookError

# Made once: pybtex searches every installed package whenever it looks one of these up by name.
_STYLE, _PLAIN = Style(), Backend()


class Bibliography:
    def __init__(self, files: Iterable[Path]) -> None:
        try:
            self.entries = Parser(encoding="utf-8").parse_files(list(map(str, files))).entries
        except PybtexError as error:
            raise BookError(f"The bibliography cannot be read: {error}") from None

    def cite(self, keys: list[str], in_text: bool) -> str:
        """``Box and Jenkins (1976)`` in the text, or else ``(Box and Jenkins, 1976)``."""
        pairs = [(_authors(self.entries[key]), self.entries[key].fields["year"]) for key in keys]
        if in_text:
            return ", ".join(f"{who} ({year})" for who, year in pairs)
        return "(" + "; ".join(f"{who}, {year}" for who, year in pairs) + ")"

    def references(self, keys: Iterable[str]) -> str:
        """A Markdown list of the works, by author."""
        works = _STYLE.format_entries([self.entries[key] for key in sorted(set(keys))])
        return "\n".join(f"- {work.text.render(_PLAIN)}" for work in works)


def _authors(entry: Any) -> str:
    people = entry.persons.get("author") or entry.persons.get("editor", [])
    names = [
        Text.from_latex(" ".join(person.prelast_names + person.last_names)).render(_PLAIN)
        for person in people
    ]
    return f"{names[0]} et al." if len(names) > 2 else " and ".join(names)
