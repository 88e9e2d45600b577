"""Which student sent a file? The platform's word counts, and what is inside only without it."""

import re
from dataclasses import dataclass

from tslit.grading.folder import Course
from tslit.grading.headings import squeezed
from tslit.grading.roster import Student
from tslit.grading.senders import Label, labels
from tslit.reading.words import plain


@dataclass(frozen=True)
class Placing:
    """``id`` is empty if the sender is unknown, and ``guessed`` if it rests on the handout."""

    id: str
    label: Label | None = None
    guessed: bool = False


class Register:
    """The class, by all that its members may be called in the path of a file."""

    def __init__(self, course: Course, name: str, learnt: dict[tuple[str, str], str]) -> None:
        """``learnt`` has the students of the platforms' keys that have come before."""
        self.name, self.learnt, self.students = name, learnt, course.everyone
        self.platform = course.platform.get("name", "")
        sheets = course.platform.get("worksheets", [])
        self.participants = {number: id for sheet in sheets for number, id in sheet.items()}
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
        for label in self._believable(labels(path)):
            found = self._senders(label)
            if len(found) == 1:
                return Placing(found[0], label)
            if (known := self.learnt.get((label.platform, label.key))) in self.students:
                return Placing(known, label)
            if owner in found or (trust_handout and not found):
                return Placing(owner, label, guessed=True)
            return Placing("", label)
        found = self._named(path, owner)
        if len(found) == 1:
            return Placing(found[0])
        return Placing(owner if owner in found or not found else "", guessed=True)

    def _believable(self, readings: list[Label]) -> list[Label]:
        """Canvas's form is no more than two numbers, as a student's "work_2_1_final" has too."""

        def is_canvas(label: Label) -> bool:
            if self._senders(label) or label.key.startswith("anon_") or label.late:
                return True
            looks_like_a_date = len(label.key) == 4 and label.serial < 13
            long_enough = self.platform == "canvas" or len(label.key) > 2
            return len(readings) == 1 and long_enough and not looks_like_a_date

        believable = [label for label in readings if label.platform != "canvas" or is_canvas(label)]
        return sorted(believable, key=lambda label: label.platform != self.platform)

    def _senders(self, label: Label) -> list[str]:
        """One student, none, or those who share the name."""
        named = self.by_name.get(squeezed(label.who), [])
        if label.platform == "canvas":
            numbers = {id: self.students[id].ids.get("canvas") for id in self._having(label.key)}
            sure = [id for id, number in numbers.items() if number == label.key]
            return sure or [id for id in named if "canvas" not in self.students[id].ids]
        if label.platform == "moodle":
            listed = self.participants.get(label.key)
            if listed and (listed in named or not named):
                return [listed]
            return named or self._in_name(label.who)
        if label.platform == "brightspace":
            return named or self._in_name(label.who)
        if label.platform == "blackboard":  # both the task's name and a username may hold a _
            ends = (label.who[i + 1 :] for i, letter in enumerate(label.who) if letter == "_")
            return next(filter(None, map(self._with_username, ends)), [])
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
