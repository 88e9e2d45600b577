"""Checks of a student's answers. One that fails says what is wrong, without a traceback."""

from __future__ import annotations

import inspect
import sys
from collections.abc import Callable, Iterable, Mapping
from types import FrameType
from typing import Any

import numpy as np

LIBRARIES = ("tslit", "statsmodels", "arch", "statsforecast", "pmdarima")


class CheckFailed(AssertionError):
    """An answer is wrong."""

    def _render_traceback_(self) -> list[str]:
        return [f"Not yet: {self}"]


class NotFromScratch(CheckFailed):
    """A library did the work that the task asks of the student."""


def that(condition: Any, message: str) -> None:
    """Fail with ``message`` unless ``condition`` holds."""
    if not condition:
        raise CheckFailed(message)


def close(
    got: Any,
    expected: Any,
    what: str,
    hint: str = "",
    *,
    rtol: float = 1e-6,
    atol: float = 1e-9,
    mistakes: Mapping[str, Any] | None = None,
) -> None:
    """Fail unless ``got`` has the shape and, nearly, the numbers of ``expected``.

    Parameters
    ----------
    got, expected : number or array_like
        The student's value and the right one.
    what : str
        Their name in the message, as in ``"sample_acvf([1, 2, 6], 2)"``.
    hint : str
        What to say if ``got`` is none of the ``mistakes``.
    rtol, atol : float
        The tolerances of ``numpy.allclose``.
    mistakes : dict, optional
        Hints, each with the wrong value that calls for it.

    Examples
    --------
    >>> close(3, 2, "The variance", mistakes={"Divide by n.": 3})
    Traceback (most recent call last):
    tslit.coursework.check.CheckFailed: The variance should be 2, not 3. Divide by n.
    """
    that(got is not None, f"{what} is None. Is a return statement missing?")
    try:
        values = np.asarray(got, dtype=complex if np.iscomplexobj(got) else float)
    except (TypeError, ValueError):
        raise CheckFailed(f"{what} should be numeric, not {got!r:.80}.") from None

    def matches(other: Any) -> bool:
        return values.shape == np.shape(other) and np.allclose(values, other, rtol, atol)

    if matches(expected):
        return
    hint = next((text for text, wrong in (mistakes or {}).items() if matches(wrong)), hint)
    if values.shape != np.shape(expected):
        wrong = f"should have shape {np.shape(expected)}, not {values.shape}"
    else:
        wrong = f"should be {_shown(expected)}, not {_shown(values)}"
    raise CheckFailed(f"{what} {wrong}. {hint}".strip())


def reported(got: Any, expected: Any, what: str, hint: str = "", **options: Any) -> None:
    """As :func:`close`, with room for a number typed to four significant digits."""
    options.setdefault("rtol", 2e-3)
    close(got, expected, what, hint, **options)


def equal(got: Any, expected: Any, what: str, hint: str = "") -> None:
    """Fail unless a choice, such as an order or a word, is the expected one.

    Lists and tuples count as the same, and so do upper and lower case.

    >>> equal([1, "AR"], (1, "ar"), "The model")
    """
    got, expected = _plain(got), _plain(expected)
    that(got == expected, f"{what} should be {expected!r}, not {got!r:.80}. {hint}".strip())


def from_scratch(
    function: Callable[..., Any],
    *,
    allow: Iterable[Callable[..., Any]] = (),
    forbid: Iterable[str] = (),
) -> Callable[..., Any]:
    """``function``, made to fail if it runs a time series library, under whatever name.

    Parameters
    ----------
    function : callable
        The student's function.
    allow : list of functions
        Functions and methods of those libraries that it may call all the same.
    forbid : list of str
        Further modules or Python functions that it may not call, as in ``"solve_toeplitz"``.
    """
    allowed = {inspect.unwrap(each).__code__ for each in allow}
    banned = {*LIBRARIES, *forbid}

    def guarded(*args: Any, **kwargs: Any) -> Any:
        used: list[str] = []
        excused: list[FrameType] = []  # the allowed call that is under way

        def watch(frame: FrameType, event: str, _: Any) -> None:
            if event == "return" and excused and frame is excused[0]:
                excused.clear()
            elif event == "call" and not excused and not used:
                module, name = frame.f_globals.get("__name__") or "", frame.f_code.co_name
                if frame.f_code in allowed or module.startswith("tslit.coursework"):
                    excused.append(frame)
                elif module != "__main__" and banned & {*module.split("."), name}:
                    called = frame.f_code.co_qualname.partition(".<locals>")[0]
                    if name.startswith("__") and "self" in frame.f_locals:
                        called = type(frame.f_locals["self"]).__name__
                    used.append(f"{called} from {module.partition('.')[0]}")

        before = sys.getprofile()
        sys.setprofile(watch)
        try:
            return function(*args, **kwargs)
        finally:
            sys.setprofile(before)
            if used:
                raise NotFromScratch(f"Write this from scratch: your function calls {used[0]}.")

    return guarded


def passed() -> None:
    """Say that a cell's visible checks are through."""
    print("The visible checks pass. Marking runs further ones.")


def _shown(values: Any) -> str:
    style: Any = {"all": "{:z.6g}".format}
    text = np.array2string(np.asarray(values) + 0.0, separator=", ", threshold=8, formatter=style)
    return " ".join(text.split())


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    return value.strip().lower() if isinstance(value, str) else value
