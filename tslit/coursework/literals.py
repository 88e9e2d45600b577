"""Read a value as Python, NumPy or pandas shows it, without running any of it."""

from __future__ import annotations

import ast
import io
import re
import tokenize
from itertools import takewhile
from tokenize import NAME, NUMBER, STRING, TokenInfo
from typing import Any

_SCALAR = re.compile(r"(np|numpy)\.((u?int|float|complex)\d+|str_|bool_?)")
_ARRAY = re.compile(r"(np\.|numpy\.)?array")
_TRUTH = re.compile(r"(?:np|numpy)\.(True|False)_")


def read_value(text: str) -> Any:
    """The value that ``text`` starts with. It ends with its line, unless a bracket is open.

    Arrays come out as lists. Anything but a value raises ``ValueError``.

    >>> read_value("(np.int64(2), [ 0.5 -0.3])  # the order and the coefficients")
    (2, [0.5, -0.3])
    """
    try:
        tokens = tokenize.generate_tokens(io.StringIO(text.strip()).readline)
        line = takewhile(lambda token: token.type != tokenize.NEWLINE, tokens)
        words = [t for t in line if t.string.strip() and t.type != tokenize.COMMENT]
        return ast.literal_eval(_Unwrap().visit(ast.parse(_with_commas(words), mode="eval")))
    except (SyntaxError, TypeError, RecursionError, MemoryError, tokenize.TokenError) as error:
        raise ValueError(f"This is not a value: {error}") from None


def _with_commas(tokens: list[TokenInfo]) -> str:
    """A printed array has only spaces between its items. Brackets with a comma stay as they are."""
    groups: list[list[str]] = [[]]  # one for each open bracket; "" marks a gap between items
    for i, token in enumerate(tokens):
        if i and _is_gap(*tokens[i - 1 : i + 2]):
            groups[-1].append("")
        if token.string in ("(", "[", "{"):
            groups.append([])
        groups[-1].append(token.string)
        if token.string in (")", "]", "}") and len(groups) > 1:
            group = groups.pop()
            gap = "," if token.string == "]" and "," not in group else ""
            groups[-1].append(" ".join(word or gap for word in group))
    return " ".join(word for group in groups for word in group)


def _is_gap(left: TokenInfo, right: TokenInfo, following: TokenInfo | None = None) -> bool:
    """There is one in ``1 -2``, but not in ``1 - 2``, ``1-2`` or the complex number ``1 -2j``."""
    words = (NAME, NUMBER, STRING)
    if left.end == right.start or not (left.type in words or left.string in (")", "]")):
        return False
    if right.string in ("+", "-") and following:
        return right.end == following.start and not following.string.endswith("j")
    return right.type in words or right.string == "["


class _Unwrap(ast.NodeTransformer):
    """Drops the names of NumPy's types. Other calls stay, for ``literal_eval`` to refuse."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        name = ast.unparse(node.func)
        match node.args, node.keywords:
            case [value], [] if _SCALAR.fullmatch(name) or _ARRAY.fullmatch(name):
                return self.visit(value)
            case [value], [ast.keyword("dtype", ast.Name() | ast.Attribute() | ast.Constant())]:
                return self.visit(value) if _ARRAY.fullmatch(name) else node
        return node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        truth = _TRUTH.fullmatch(ast.unparse(node))
        return ast.Constant(truth[1] == "True") if truth else node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if node.value is Ellipsis:
            raise ValueError("Part of the array was left out in printing.")
        return node
