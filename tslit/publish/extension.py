"""The book's Sphinx extension: a notebook to download, and tidy proofs and citations."""

import re
from dataclasses import dataclass, field
from typing import Any

from docutils import nodes
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ", sep2="; ", last_sep="; ")


@dataclass
class _RoundCitations(AuthorYearReferenceStyle):
    bracket_textual: BracketStyle = field(default_factory=lambda: BracketStyle("(", ")"))
    bracket_parenthetical: BracketStyle = field(default_factory=_round)


def _tidy_proofs(app: Any, tree: Any) -> None:
    """sphinx-proof gives all proofs one id, and sets the word "Proof" as plain text."""
    for i, node in enumerate(tree.findall(nodes.Element)):
        if node["ids"] == ["proof-content"]:
            node["ids"] = [f"statement-{i}"]
        elif node["ids"] == ["proof"] and "proof" in node["classes"]:
            node["ids"], node["classes"] = [], ["argument"]
            first = node.next_node(nodes.Text)
            rest = nodes.Text(first.removeprefix("Proof."))
            first.parent.replace(first, [nodes.strong(text="Proof."), rest])


def _keep_punctuation(app: Any, tree: Any) -> None:
    """Browsers may break a line between a formula and the "AR(" before it or the comma after."""
    for formula in list(tree.findall(nodes.math)):
        parent = formula.parent
        i = parent.index(formula)
        before, after = _take(parent, i - 1, r"\w*\($"), _take(parent, i + 1, r"^[.,;:?!)]+")
        if before or after:
            parts = nodes.Text(before), formula.deepcopy(), nodes.Text(after)
            parent[i] = nodes.inline("", "", *parts, classes=["unbroken"])


def _take(parent: Any, i: int, pattern: str) -> str:
    """Remove and return what matches in child ``i``, if that is text."""
    text = parent[i] if 0 <= i < len(parent) else None
    if not isinstance(text, nodes.Text) or not (found := re.search(pattern, text)):
        return ""
    parent[i] = nodes.Text(text[: found.start()] + text[found.end() :])
    return found[0]


def _offer_notebook(app: Any, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    if context.get("page_source_suffix") == ".ipynb":
        button = {
            "type": "link",
            "url": f"{name.rpartition('/')[2]}.ipynb",
            "text": "Notebook",
            "icon": "fas fa-download",
            "tooltip": "Download this page as a notebook",
            "label": "download-notebook-button",
            "classes": "pst-navbar-icon",
        }
        context["header_buttons"].insert(0, button)


def _list_works(app: Any, name: str, template: str, context: dict[str, Any], tree: Any) -> None:
    """Docutils gives cited works an obsolete role, so a screen reader finds their list empty."""
    if "body" in context:
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')


def setup(app: Any) -> dict[str, Any]:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "round", _RoundCitations)
    app.connect("doctree-read", _tidy_proofs)
    app.connect("doctree-read", _keep_punctuation)
    app.connect("html-page-context", _offer_notebook, priority=900)
    app.connect("html-page-context", _list_works)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
