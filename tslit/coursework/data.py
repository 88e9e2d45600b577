"""A student's data: drawn by an assignment's recipe, and packed as text into their notebook."""

from __future__ import annotations

import base64
import json
import re
import warnings
import zlib
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import tslit

FORMAT = 1
DRAWN = "coursework/practice/{}.txt"  # in the students' wheel, which has no recipes
_RECIPE = re.compile(r"^```\{code-cell\}.*\n:tags: \[data\]\n((?s:.*?))^```$", re.MULTILINE)


class Data:
    """Named values. Each reading gives a fresh copy, so no later cell can change them."""

    def __init__(self, packed: dict[str, Any]) -> None:
        vars(self)["__packed__"] = packed

    def __getattr__(self, name: str) -> Any:
        packed = vars(self).get("__packed__", {})
        if name not in packed:
            raise AttributeError(f"The data have no {name!r}; they are {', '.join(dir(self))}.")
        return _unpack(packed[name])

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"The data cannot be changed; work on a copy, {name} = data.{name}.")

    def __dir__(self) -> list[str]:
        return [name for name in vars(self).get("__packed__", {}) if not name.startswith("_")]

    def __repr__(self) -> str:
        return f"Data: {', '.join(dir(self))}"


def load(text: str) -> Data:
    """The data that a handout carries as ``text``."""
    return Data(_decode(text))


def practice(name: str) -> Data:
    """The practice data of the book's assignment ``name``, which are the same for every reader."""
    package = Path(tslit.__file__).parent
    if (drawn := package / DRAWN.format(name)).is_file():
        return load(drawn.read_text("ascii"))
    root = package / "_book" if (package / "_book").is_dir() else package.parent
    path = root / "book" / "assignments" / f"{name}.md"
    recipe = find_recipe(path.read_text("utf-8")) if path.is_file() else ""
    if not recipe:
        raise ValueError(f"This tslit has no practice data for {name!r}; install the book's own.")
    return load(draw_practice(recipe))


def draw_practice(recipe: str) -> str:
    """The packed practice data, without the values that only hidden checks may see."""
    return public(draw(recipe, 0))


def find_recipe(page: str) -> str:
    """The code of the cell tagged ``data``, if there is one."""
    match = _RECIPE.search(page)
    return match[1].strip() if match else ""


def draw(recipe: str, seed: int) -> str:
    """Run the ``make_data`` that ``recipe`` defines, and pack what it returns."""
    names: dict[str, Any] = {"np": np, "pd": pd, "ts": tslit}
    exec(compile(recipe, "<data>", "exec"), names)
    # A recipe may fit its draws in order to reject some, and those doubts concern nobody.
    with warnings.catch_warnings(action="ignore", category=tslit.FitWarning):
        values = names["make_data"](np.random.default_rng(seed)) if recipe else {}
    return _encode({name: _pack(value) for name, value in values.items()})


def public(text: str) -> str:
    """Leave out the values whose names start with an underscore: they are for hidden checks."""
    return _encode({name: value for name, value in _decode(text).items() if name[0] != "_"})


def _encode(packed: dict[str, Any]) -> str:
    return f"{FORMAT}:{base64.b64encode(zlib.compress(json.dumps(packed).encode())).decode()}"


def _decode(text: str) -> dict[str, Any]:
    version, _, body = text.partition(":")
    if version.isdigit() and int(version) > FORMAT:
        raise ValueError("A later tslit wrote these data; upgrade tslit.")
    try:
        return dict(json.loads(zlib.decompress(base64.b64decode(body))))
    except (ValueError, zlib.error):
        raise ValueError("The data are damaged; copy this cell from your handout again.") from None


def _pack(value: Any) -> list[Any]:
    if isinstance(value, pd.DataFrame):
        return ["frame", [_pack(value[column]) for column in value]]
    if isinstance(value, pd.Series):
        return ["series", _pack(value.to_numpy()), _pack(value.index), value.name]
    if isinstance(value, pd.DatetimeIndex | pd.PeriodIndex):
        kind = "dates" if isinstance(value, pd.DatetimeIndex) else "periods"
        return [kind, list(value.astype(str)), value.freqstr, value.name]
    if isinstance(value, pd.Index):
        return ["index", value.tolist(), value.name]
    if isinstance(value, np.ndarray):
        return ["array", value.tolist()]
    if isinstance(value, list | tuple):
        return ["list" if isinstance(value, list) else "tuple", list(map(_pack, value))]
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, int | float | str | None):
        raise ValueError(
            f"make_data returned a {type(value).__name__}; return numbers, strings, lists, "
            "tuples, real arrays, Series or DataFrames."
        )
    return ["plain", value]


def _unpack(packed: list[Any]) -> Any:
    match packed:
        case ["frame", columns]:
            return pd.concat(map(_unpack, columns), axis=1)
        case ["series", values, index, name]:
            return pd.Series(_unpack(values), _unpack(index), name=name)
        case ["dates", labels, freq, name]:
            return pd.DatetimeIndex(labels, freq=freq, name=name)
        case ["periods", labels, freq, name]:
            return pd.PeriodIndex(labels, freq=freq, name=name)
        case ["index", labels, name]:
            return pd.Index(labels, name=name)
        case ["array", values]:
            return np.array(values)
        case ["list" | "tuple" as kind, items]:
            return (list if kind == "list" else tuple)(map(_unpack, items))
    return packed[1]
