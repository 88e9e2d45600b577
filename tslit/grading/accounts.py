"""A student's accounts on a JupyterHub, and files that only those may read."""

import contextlib
import os
import stat
import struct
import tempfile
from pathlib import Path
from typing import Any

from tslit.grading.folder import Course


def publish(path: Path, content: bytes, readers: Any = ()) -> bool:
    """Write a file in one step, and return whether it could be kept to the accounts given."""
    with tempfile.NamedTemporaryFile(dir=path.parent, prefix=".", delete=False) as draft:
        draft.write(content)
    shared = bool(path.parent.stat().st_mode & stat.S_IWGRP)
    private = bool(readers) and _restrict(draft.name, readers, shared)
    if not private:
        os.chmod(draft.name, 0o644)
    os.replace(draft.name, path)
    return private


def _restrict(path: str, readers: set[int], shared: bool) -> bool:
    """Set a POSIX access list, in the form in which Linux stores it, since setfacl is optional."""
    owner, user, group, mask, others, read, nobody = 1, 2, 4, 16, 32, 4, 2**32 - 1
    entries = [(owner, 6, nobody), *((user, read, uid) for uid in sorted(readers))]
    entries += [(group, read * shared, nobody), (mask, read, nobody), (others, 0, nobody)]
    packed = struct.pack("<I", 2) + b"".join(struct.pack("<HHI", *entry) for entry in entries)
    try:
        os.setxattr(path, "system.posix_acl_access", packed)
    except (OSError, AttributeError):
        return False
    return True


def user_names(course: Course) -> dict[str, str]:
    """The student's id for each name that the hub may know them by."""
    students = course.students.values()
    others = {name: s.id for s in students for name in s.ids.values()}
    pairs = [*others.items(), *((s.id, s.id) for s in students)]
    return {name.casefold(): id for name, id in pairs}


def local_accounts(users: dict[str, str], id: str) -> set[int]:
    """The student's local accounts. The Littlest JupyterHub puts jupyter- before their names."""
    import pwd  # not on Windows

    found = set()
    for user in {id} | {user for user in users if users[user] == id}:
        for account in (user, f"jupyter-{user}"):
            with contextlib.suppress(KeyError):
                found.add(pwd.getpwnam(account).pw_uid)
    return found
