"""Writing files so that an interruption leaves none half written."""

import hashlib
import os
from pathlib import Path

_DIGITS = 24


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:_DIGITS]


def file_digest(path: Path) -> str:
    """The ``digest`` of a file's content, which need not fit in memory."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:_DIGITS]


def write(path: Path, content: bytes | str) -> None:
    """Replace ``path`` in one step. A file that would not change keeps its modification time."""
    content = content.encode() if isinstance(content, str) else content
    if path.is_file() and path.read_bytes() == content:
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def listing(folder: Path) -> set[str]:
    """The files under ``folder``, by relative path."""
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def user_path(text: str) -> Path:
    """A shell leaves ``~`` alone after ``=`` and in quotes, and Windows's do everywhere."""
    return Path(os.path.expanduser(text))
