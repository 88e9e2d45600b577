"""Markdown with formulas as HTML. Only an assignment's own text may hold HTML of its own."""

import html
import re
from collections.abc import Callable
from functools import cache
from typing import Any, Literal
from urllib.parse import unquote

from markdown_it import MarkdownIt

from tslit.publish.files import digest

Author = Literal["lecturer", "marker", "student"]
Typesetter = Callable[[str, bool], str]

_JOINER = "\u2060"
_PICTURE = re.compile(r"data:image/(png|jpeg|gif);base64,[\w+/=]+")
_BODY = r"(?:\\.|[^\\]){1,5000}?"  # bounded, or unclosed delimiters would take quadratic time
# As in Jupyter, formulas are set aside first, so that Markdown leaves their *, _ and \\ alone.
_FORMULA = re.compile(
    rf"""
    ^\ {{0,3}}(?P<fence>```+|~~~+)[^`\n]*\n.*?(?:^\ {{0,3}}(?P=fence)|\Z)
    | (?<!`)(?P<ticks>`+)(?!`)(?:(?!\n\n).){{1,5000}}?(?<!`)(?P=ticks)(?!`)
    | \$\$(?P<display>{_BODY})\$\$
    | \$(?P<inline>(?:\\.|(?!\n\n)[^\\$`]){{1,5000}})\$(?!\d)
    | (?P<round>\\\\?)\((?P<parenthesised>{_BODY})(?P=round)\)
    | (?P<square>\\\\?)\[(?P<bracketed>{_BODY})(?P=square)\]
    | (?P<environment>\\begin\{{(?P<name>[a-z]+\*?)\}}{_BODY}\\end\{{(?P=name)\}})
    | \\.
    """,
    re.M | re.S | re.X,
)


def defused(text: str) -> str:
    """``text`` with an invisible mark in each tag, for pages that tslit does not write itself."""
    return re.sub(r"<(?=[A-Za-z/!?])", f"<{_JOINER}", text)


def cell_html(cell: Any, typeset: Typesetter) -> str:
    """A Markdown cell of a graded notebook. Whatever is not known to be given is the student's."""
    given = cell.metadata.get("tslit", {}).get("kind") == "given"
    pictures = {
        f"attachment:{file}": f"data:{kind};base64,{''.join(content.split())}"
        for file, kinds in cell.get("attachments", {}).items()
        for kind, content in kinds.items()
    }
    return to_html(cell.source, "lecturer" if given else "student", typeset, pictures)


def to_html(
    text: str, author: Author, typeset: Typesetter, pictures: dict[str, str] | None = None
) -> str:
    formulas: list[tuple[str, str]] = []
    key = digest(text.encode())  # which the text cannot hold
    place = re.compile(rf"{key}(\d+)x")

    def set_aside(match: re.Match[str]) -> str:
        inline = match["inline"] or match["parenthesised"]
        tex = inline or match["display"] or match["bracketed"] or match["environment"]
        if not tex:
            return match[0]
        formulas.append((html.escape(match[0]), typeset(tex, not inline)))
        return f"{key}{len(formulas) - 1}x"

    def put_back(part: str) -> str:
        return place.sub(lambda match: formulas[int(match[1])][1], part)

    text = _FORMULA.sub(set_aside, text.replace(f"<{_JOINER}", "<"))
    pictures = pictures or {}
    unseen = {name: picture for name, picture in pictures.items() if name in text}
    env = {"put_back": put_back, "pictures": pictures, "unseen": unseen}
    page = _parser(author).render(text, env)
    page += "".join(_img(picture, "") for picture in unseen.values())  # named in an <img> tag
    return place.sub(lambda match: formulas[int(match[1])][0], page)  # those in code or a tag


@cache
def _parser(author: Author) -> MarkdownIt:
    options = {"html": author == "lecturer", "breaks": author == "marker"}
    parser = MarkdownIt("commonmark", options).enable(["table", "strikethrough"])
    if author != "lecturer":  # each of these would swallow characters that were meant
        parser.disable(["autolink", "reference"])
    if author == "marker":
        parser.disable("blockquote")
    if author == "student":
        parser.disable("link")
    for name, rule in {"text": _text, "html_block": _html_block, "image": _image}.items():
        parser.add_render_rule(name, rule)
    return parser


def _text(renderer: Any, tokens: Any, i: int, options: Any, env: Any) -> str:
    return env["put_back"](html.escape(tokens[i].content, quote=False))


def _html_block(renderer: Any, tokens: Any, i: int, options: Any, env: Any) -> str:
    return env["put_back"](tokens[i].content)


def _image(renderer: Any, tokens: Any, i: int, options: Any, env: Any) -> str:
    """A picture that is not in the notebook is named, and never fetched."""
    address, words = unquote(tokens[i].attrs["src"]), tokens[i].content
    env["unseen"].pop(address, None)
    picture = env["pictures"].get(address, address)
    return _img(picture, words) or html.escape(f"![{words}]({address})")


def _img(picture: str, words: str) -> str:
    tag = f'<img src="{picture}" alt="{html.escape(words or "A picture")}">'
    return tag if _PICTURE.fullmatch(picture) else ""
