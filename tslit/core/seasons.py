"""Notice a season that the dates suggest, and that the user has not asked for."""

from __future__ import annotations

from tslit.core.dates import natural_period
from tslit.core.notices import warn
from tslit.core.series import Observed


class _Default(int):
    """A number that can be told from the same one, passed by the user."""


NO_SEASON: int = _Default(1)


def unheeded_period(x: Observed) -> int | None:
    """The period that the dates of ``x`` suggest, if it has two cycles of one."""
    period = 1 if x.times is None else natural_period(x.times)
    return period if 1 < period <= len(x) / 2 else None


def warn_of_season(period: int) -> None:
    """Say that no season was fitted, and how to choose."""
    warn(
        f"The dates suggest a season of {period} steps, but none was fitted. Pass period={period} "
        "to allow for it, or period=1 if there is none."
    )
