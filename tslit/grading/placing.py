"""Which student sent a file? The platform's word counts, and what is inside only without it."""

import re
from dataclasses import dataclass

from tslit.grading.folder import Course
from tslit.grading.headings import squeezed
from tslit.grading.receipts import Evidence
from tslit.grading.roster import Student
from tslit.grading.senders import Label, labels
from tslit.reading.words import plain


@dataclass(frozen=True)
class Placing:
    """``id`` is empty if the sender is unknown. With ``insist``, the file is to count."""

    id: str
    label: Label | None = None
    evidence: int = Evidence.HANDOUT
    insist: bool = False


class Register:
    """The class, by all that its members may be called in the path of a file."""

    def __init__(self, course: Course, name: str) -> None:
        self.name, self.students = name, course.everyone
        self.platform = course.platform.get("name", "")
        self.worksheets = course.platform.get("worksheets", [])
        self.participants = {n: id for sheet in self.worksheets for n, id in sheet.items()}
        self.by_name: dict[str, list[str]] = {}
        self.by_id: dict[str, list[str]] = {}
        self.by_words: dict[str, list[str]] = {}
        for id, student in self.students.items():
            for spelling in student.spellings:
                self.by_name.setdefault(spelling, []).append(id)
            for other in student.known_as:
                self.by_id.setdefault(other, []).append(id)
            for words in {plain(other) for other in _public_ids(student)}:
                self.by_words.setdefault(words, []).append(id)

    def place(self, path: str, owner: str, trust_handout: bool = False) -> Placing:
        """``owner`` is the student from whose handout the file was made, if that is known."""
        owner = owner if owner in self.students else ""
        if readings := self._believable(labels(path)):
            label = readings[0]
            found = self._senders(label)
            if len(found) == 1:
                by_name = label.platform in ("canvas", "moodle", "brightspace")
                listed = label.platform == "moodle" and self.participants.get(label.key) == found[0]
                sure = listed or not by_name or self._has_canvas_id(found[0], label)
                return Placing(found[0], label, Evidence.ID if sure else Evidence.NAME)
            return Placing(owner * (owner in found or (trust_handout and not found)), label)
        found = self._named(path, owner)
        if len(found) == 1:
            return Placing(found[0], None, Evidence.NAME)
        return Placing(owner if owner in found or not found else "")

    def task(self, label: Label) -> str:
        """What stands before a known username in Blackboard's label. Both may hold a _."""
        breaks = [i for i, letter in enumerate(label.who) if letter == "_"]
        tasks = (label.who[:i] for i in breaks if self._having(label.who[i + 1 :]))
        return next(tasks, "") if label.platform == "blackboard" else ""

    def _has_canvas_id(self, id: str, label: Label) -> bool:
        return label.platform == "canvas" and self.students[id].ids.get("canvas") == label.key

    def _believable(self, readings: list[Label]) -> list[Label]:
        """Canvas's form is no more than two numbers, as a student's "work_2_1_final" has too."""

        def is_canvas(label: Label) -> bool:
            found = self._senders(label)
            if label.late or label.key.startswith("anon_"):
                return True
            if any(self._has_canvas_id(id, label) for id in found):
                return True
            if re.fullmatch(r"20[2-9]\d(\d{4})?", label.key) and self.platform != "canvas":
                return False  # a date
            long_enough = len(label.key) > 2 and not 0 < label.serial < 100
            return bool(found) or (
                len(readings) == 1 and (self.platform == "canvas" or long_enough)
            )

        believable = [label for label in readings if label.platform != "canvas" or is_canvas(label)]
        return sorted(believable, key=lambda label: label.platform != self.platform)

    def _senders(self, label: Label) -> list[str]:
        """One student, none, or those who share the name."""
        named = self.by_name.get(squeezed(label.who), [])
        if label.platform == "canvas":
            sure = [id for id in self._having(label.key) if self._has_canvas_id(id, label)]
            return sure or [id for id in named if "canvas" not in self.students[id].ids]
        if label.platform == "moodle":
            listed = self.participants.get(label.key)
            if listed and (listed in named or not named):
                return [listed]
            return named or self._in_name(label.who)
        if label.platform == "brightspace":
            return named or self._in_name(label.who)
        if label.platform == "blackboard":
            task = self.task(label)
            return self._with_username(label.who[len(task) + 1 :]) if task else []
        return self._with_username(label.key)

    def _having(self, id: str) -> list[str]:
        return self.by_id.get(id.casefold(), [])

    def _with_username(self, text: str) -> list[str]:
        found = self._having(text)
        names = {id: self.students[id].ids.get("username", "").casefold() for id in found}
        return [id for id in found if names[id] == text.casefold()] or found

    def _in_name(self, who: str) -> list[str]:
        """Some sites put a username or a number before or after the name."""
        words = [word.strip("()") for word in who.split() if word != "-"]
        for id, rest in ((words[0], words[1:]), (words[-1], words[:-1])) if words else ():
            named = self.by_name.get(squeezed("".join(rest)), [])
            if sure := [each for each in self._having(id) if each in named or not id.isalpha()]:
                return sure
            if named and any(map(str.isdigit, id)):
                return named
        return []

    def _named(self, path: str, owner: str) -> list[str]:
        """Those whose id or full name stands first among the path's words, the longest first."""
        handout = f"{self.name}-{owner}" if owner else self.name
        rest = re.sub(re.escape(handout), "/", path, flags=re.I)
        words, parts = plain(rest).split(), re.split(r"[/.]", rest)
        for i in range(len(words)):
            for j in range(min(i + 10, len(words)), i, -1):
                text = " ".join(words[i:j])
                # A short number could be part of a date, or count the attempts.
                short = text.isdigit() and len(text) < 5 and text not in parts
                named = self.by_name.get("".join(words[i:j]), [])
                found = [id for id in named if self.students[id].first and self.students[id].last]
                found += [] if short else self.by_words.get(text, [])
                if found := list(dict.fromkeys(found)):
                    spelt_out = [id for id in found if id.casefold() in rest.casefold()]
                    return found if owner in found else spelt_out or found
        return []


def _public_ids(student: Student) -> set[str]:
    """What a person might put in a file's name, which Canvas's own number is not."""
    return {student.id, *(id for kind, id in student.ids.items() if kind not in ("canvas", "id"))}
