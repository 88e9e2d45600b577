"""What a learning platform says about a returned file, in the name that it gives it."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import UTC, datetime

from tslit.reading.words import month_number


@dataclass(frozen=True)
class Label:
    """``key`` is the platform's own word for the sender, and ``who`` the name that it shows.

    ``prefix`` is how a file's name must start for the platform to take it as feedback. ``serial``
    orders attempts where there is no time.
    """

    platform: str
    key: str
    who: str
    prefix: str
    when: str = ""
    serial: int = 0
    late: bool = False

    @property
    def sender(self) -> tuple[str, str]:
        return self.platform, self.key


_FORMS = {
    "moodle": r"(?P<prefix>(?P<who>.*?)_(?P<key>\d+))_assignsubmission_[a-z]+",
    # Not the name of the download itself.
    "blackboard": r"(?!gradebook_)(?P<prefix>(?P<who>.+?_.+?))_[^\W\d_]+_"
    r"(?P<when>\d{4}(-\d\d){5})(?=_|\.txt$)",
    # Not a year such as 2026-27, unless a time follows.
    "brightspace": r"(?!20\d\d-(20)?\d\d\b(?!.* 20\d\d.*\d{3}))(?P<key>\d+)-\d+ ?- (?=\S)",
    "jupyterhub": r"(?P<key>.+?)\+[\w-]+\+"
    r"(?P<when>\d{4}-\d\d-\d\d[ T][\d:_]{8}(\.\d+)?)(?P<zone> UTC)?",
    "canvas": r"(?P<prefix>(?P<who>[^ .]*?)_?(?P<late>LATE_)?(?<=_)"
    r"(?P<key>\d+|anon_[A-Za-z0-9]+)_(?:(?P<serial>\d+)_|(?=(text|link)\.html$)))",
}
_ANONYMOUS = re.compile(r"(?P<prefix>(?P<late>LATE_)?(?P<key>anon_[A-Za-z0-9]+)_(?P<serial>\d+)_)")
_CLOCK = re.compile(r"(?<!\d)(\d{1,2})[:_.h]?(\d\d) ?(?:([ap])\.? ?m\b\.?)?\s*$", re.I)


def labels(path: str) -> list[Label]:
    """Every reading of the path, the surest first.

    A student chooses the end of a path, so the reading that ends earliest is the platform's.
    """
    found = []
    for depth, part in enumerate(unicodedata.normalize("NFKC", path).split("/")):
        for platform, form in _FORMS.items():
            match = (platform == "canvas" and _ANONYMOUS.match(part)) or re.match(form, part)
            if match:
                found.append((depth, match.end(), _label(platform, match)))
    return [label for *_, label in sorted(found, key=lambda each: each[:2])]


def _label(platform: str, match: re.Match[str]) -> Label:
    if platform == "brightspace":
        return _brightspace(match)
    parts = {name: text or "" for name, text in match.groupdict().items()}
    who, when = parts.get("who", ""), ""
    if numbers := re.findall(r"\d+", parts.get("when", "")):
        when = _moment(*map(int, numbers[:6]), utc=bool(parts.get("zone")))
        when += f".{numbers[6]}" if when and numbers[6:] else ""
    key, serial = parts.get("key", who), int(parts.get("serial") or 0)
    return Label(platform, key, who, parts.get("prefix", ""), when, serial, bool(parts.get("late")))


def _brightspace(match: re.Match[str]) -> Label:
    """After its numbers come the name, the time, and in a flat export the file's own name."""
    rest = match.string[match.end() :]
    pieces = [*re.finditer(r" ?- |$", rest)]
    for before, after in zip(pieces, pieces[1:], strict=False):  # noqa: RUF007
        text = rest[before.end() : after.start()]
        if re.search(r"(?<!\d)20\d\d(?!\d)", text) and _CLOCK.search(text):
            prefix = match[0] + rest[: after.start()]
            return Label("brightspace", match["key"], rest[: before.start()], prefix, _time(text))
    who = rest[: pieces[0].start()]
    return Label("brightspace", match["key"], who, match[0] + who)


def _time(text: str) -> str:
    """From "Nov 30, 2026 1105 PM", "30 nov. 2026 2305" and the like; empty if it is in doubt."""
    clock = _CLOCK.search(text)
    assert clock
    hour, minute, half = int(clock[1]), int(clock[2]), (clock[3] or "").lower()
    hour = hour % 12 + 12 * (half == "p") if half else hour
    day = text[: clock.start()]
    numbers = list(map(int, re.findall(r"\d+", day)))
    months = [month for word in re.findall(r"[^\W\d_]+", day) if (month := month_number(word))]
    if months and len(numbers) == 2:
        return _moment(max(numbers), months[-1], min(numbers), hour, minute, 0)
    if len(numbers) == 3 and numbers[0] > 31:
        return _moment(*numbers, hour, minute, 0)
    if len(numbers) == 3 and "." in day and not half:  # with dots, the day comes first
        return _moment(*numbers[::-1], hour, minute, 0)
    return ""


def _moment(*parts: int, utc: bool = False) -> str:
    """In local time, as the platforms that name no zone give it."""
    try:
        moment = datetime(*parts)  # type: ignore[arg-type]
    except ValueError:
        return ""
    return f"{moment.replace(tzinfo=UTC).astimezone() if utc else moment:%Y-%m-%d %H:%M:%S}"
