"""What students have submitted to a JupyterHub's exchange, under their true names."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tslit.grading.accounts import local_accounts, user_names
from tslit.grading.folder import Course
from tslit.grading.returned import MAX_BYTES


@dataclass(frozen=True)
class Submission:
    id: str
    folder: str  # named as in the exchange, but after its true sender
    notebooks: list[str]
    work: dict[str, bytes]
    secret: str


def submissions_of(
    course: Course, folder: Path, name: str, config: Any
) -> tuple[list[Submission], list[str]]:
    """Each student's submissions from the oldest on, and notes on those that are doubtful."""
    users, found, notes = user_names(course), [], []
    checked = course.students if config.ExchangeCollect.get("check_owner", True) else ()
    owners = {uid: id for id in checked for uid in local_accounts(users, id)}
    for path in (folder / "inbound").glob(f"*+{name}+*"):
        if path.is_symlink() or not path.is_dir():
            continue
        user, _, rest = path.name.partition(f"+{name}+")
        claimed, uid = users.get(user.casefold()), path.stat().st_uid
        # A name can be forged. It is all there is to go by where the students share an account.
        unchecked = uid == os.geteuid() or (uid not in owners and claimed not in owners.values())
        id = claimed if unchecked else owners.get(uid)
        if id is None:
            why = "that name" if unchecked else "the account that sent it"
            notes.append(f"A submission as {user} is left out: {why} is not on the roster.")
            continue
        if claimed not in (None, id):
            notes.append(f"{id}: submitted under the name {user}; it counts as {id}'s own.")
        try:
            notebooks = [file.name for file in path.iterdir() if file.suffix == ".ipynb"]
            taken = [f"{name}.ipynb"] if f"{name}.ipynb" in notebooks else notebooks
            work = {file: content for file in taken if (content := _read(path / file))}
            secret = _read(path / "submission_secret.txt").decode(errors="replace")
        except OSError as error:
            notes.append(f"{id}: {path.name} cannot be read: {error.strerror}.")
            continue
        found.append(Submission(id, f"{id}+{name}+{rest}", notebooks, work, secret))
    return sorted(found, key=lambda submission: submission.folder), sorted(set(notes))


def _read(path: Path) -> bytes:
    """A link could lead to the solutions."""
    if path.is_symlink() or not path.is_file():
        return b""
    with path.open("rb") as stream:
        return stream.read(MAX_BYTES + 1)
