"""TeX as MathML, which browsers typeset with no script and no network.

latex2mathml copies what it does not understand into its output, unescaped. So its tree is written
out here, and a formula with anything unknown in it is shown as it was typed.
"""

import html
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_ROWS = {"math", "mrow", "mstyle", "msqrt", "mpadded", "mphantom", "menclose", "mtd"}
_PAIRS = ("mfrac", "mroot", "msub", "msup", "munder", "mover")
_ARITY = dict.fromkeys(_PAIRS, 2) | {"msubsup": 3, "munderover": 3}
_ATTRIBUTES = re.compile(
    r"accent(under)?|columnalign|depth|display(style)?|fence|form|height|largeop|linethickness"
    r"|[lr]space|mathvariant|m(in|ax)size|movablelimits|notation|scriptlevel|stretchy|width"
)

_REFUSED = re.compile(r"\\(def|(re)?new(command|environment)|DeclareMathOperator|href)\b")
# What the converter misreads, in words that it reads well.
_RESPELT = {
    r"\\(begin|end)\{(aligned|align|eqnarray)\*?\}": r"\\\1{align*}",
    r"\\(begin|end)\{(gathered|gather|multline)\*?\}": r"\\\1{matrix}",
    r"\\(begin|end)\{equation\*?\}|\\label\{[^{}]*\}": " ",
    r"(?<!\\)%": r"\\%",
    r"\\sim(?![A-Za-z])": "∼",
    r"\\tag\b": r"\\qquad\\tag",
}


@lru_cache(maxsize=4096)  # a class shares the formulas of the tasks
def typeset(tex: str, display: bool) -> str:
    try:
        formula = _written(_tree(tex, display))
    except Exception:  # on bad TeX the converter raises errors of every kind
        dollars = "$$" if display else "$"
        formula = f"<code>{dollars}{html.escape(tex)}{dollars}</code>"
    return f'<span class="formula{" display" * display}">{formula}</span>'


def _tree(tex: str, display: bool) -> Element:
    if _REFUSED.search(tex):  # a few nested definitions can expand for hours
        raise ValueError(tex)
    for old, new in _RESPELT.items():
        tex = re.sub(old, new, tex)
    if r"\\" in tex and r"\begin" not in tex and r"\substack" not in tex:
        tex = rf"\begin{{matrix}}{tex}\end{{matrix}}"
    return convert_to_element(tex, display="block" if display else "inline")


def _written(node: Element) -> str:
    tag, text = node.tag, _text(node)
    known = tag in (*_TOKENS, *_ROWS, "mtable", "mtr") or len(node) == _ARITY.get(tag)
    unread = tag != "mtext" and re.match(r"\\.|[&}]$", node.text or "")
    if not known or unread or node.get("linebreak"):
        raise ValueError(tag)
    attributes = {key: value for key, value in node.items() if _ATTRIBUTES.fullmatch(key)}
    if attributes.get("mathvariant", "normal") != "normal":
        font = attributes.pop("mathvariant")
        text = "".join(_in_font(letter, font) for letter in text)
    if tag == "mtext":
        text = re.sub(r"\\([%&_#$])", r"\1", text)
    elif tag == "mi" and len(text) == 1 and (text in ":;" or unicodedata.category(text) == "Sm"):
        tag = "mo"
    elif tag == "mo" and text.isascii() and text.isalpha():
        tag, attributes = "mi", {"mathvariant": "normal"}
    if tag == "mo" and text in "∞∇∂⊤′/|":  # ordinary symbols in TeX, with no space around them
        attributes |= {"lspace": "0", "rspace": "0"}
    if tag == "mover" and node[1].tag == "mo":
        attributes["accent"] = "true"
        if _text(node[1]) == "^":  # a caret would run into the letter
            node[1].text = "ˆ"
    inside = _row(node) if tag in _ROWS else "".join(map(_written, node))
    opening = "".join(f' {key}="{html.escape(value)}"' for key, value in attributes.items())
    return f"<{tag}{opening}>{html.escape(text)}{inside}</{tag}>"


def _row(node: Element) -> str:
    """Space the symbols as TeX does, where a browser would not."""
    parts = []
    for left, right in pairwise([Element("mo"), *node]):
        if _text(right) in ("−", "+") and _text(left) in set("([{,=<>≤≥≈"):
            right.set("form", "prefix")
        parts.append('<mspace width="0.17em"></mspace>' * _apart(left, right) + _written(right))
    return "".join(parts)


def _text(node: Element) -> str:
    return html.unescape(node.text or "")


def _apart(left: Element, right: Element) -> bool:
    """Whether TeX leaves a thin space, as on both sides of the log in n log x."""
    named = _is_name(left), _is_name(right)
    return any(named) and all(n.tag != "mo" or _is_name(n) for n in (left, right))


def _is_name(node: Element) -> bool:
    base = node[0] if node.tag.startswith(("msub", "msup")) else node
    return base.tag in ("mi", "mo") and bool(re.fullmatch("[A-Za-z]{2,}", base.text or ""))


def _in_font(letter: str, font: str) -> str:
    """Chromium ignores mathvariant, but Unicode has a bold x, a script N and so on."""
    style = font.upper().replace("BOLD-", "BOLD ")
    name = re.sub(r"^(LATIN|GREEK) (LUNATE )?|LETTER ", "", unicodedata.name(letter, ""))
    for candidate in f"MATHEMATICAL {style} {name}", f"{style} {name}":
        with suppress(KeyError):
            return unicodedata.lookup(candidate)
    return letter
