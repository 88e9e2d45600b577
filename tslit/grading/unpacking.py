"""List the files of a folder or an archive, with those in the archives that students made."""

import os
import re
import shutil
import time
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path

from tslit.grading.returned import MAX_BYTES
from tslit.grading.senders import labels
from tslit.publish.errors import BookError
from tslit.publish.files import file_digest

# What is taken from an archive that lies in the source: a student's, or a whole download.
MAX_MEMBERS, MAX_UNPACKED = 5000, 2 * 10**9
DEPTH = 3  # of archives in archives
_NOTEBOOK = re.compile(r"\.(ipynb(\.txt)?|json)$", re.I)  # browsers add .json or .txt
_INNER = re.compile(rf"{_NOTEBOOK.pattern}|\.zip$", re.I)
_BROKEN = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, NotImplementedError, ValueError)


@dataclass(frozen=True)
class File:
    """``path`` is what the file was called, and ``copy`` is where it can be read.

    ``fault`` says why an archive has given no notebook.
    """

    path: str
    copy: Path
    time: float
    fault: str = ""

    @property
    def is_archive(self) -> bool:
        return self.path.lower().endswith(".zip")

    @property
    def is_notebook(self) -> bool:
        return bool(_NOTEBOOK.search(self.path))

    @cached_property
    def digest(self) -> str:
        return file_digest(self.copy)

    def content(self) -> bytes:
        """Enough to see that a notebook is too large."""
        with self.copy.open("rb") as stream:
            return stream.read(MAX_BYTES + 1)

    def keep(self, folder: Path) -> Path:
        """Copy it into ``folder`` in one step, under a harmless form of its path."""
        path = folder.joinpath(*map(_harmless, self.path.split("/")))
        while not path.exists() or file_digest(path) != self.digest:
            if any(parent.is_file() for parent in path.parents):
                path = folder / self.digest / path.name
            elif path.exists():
                path = path.with_stem(f"{path.stem}~")
            else:
                path.parent.mkdir(parents=True, exist_ok=True)
                draft = path.with_name(".draft")
                shutil.copyfile(self.copy, draft)
                os.utime(draft, (self.time, self.time))
                draft.replace(path)
        return path


class Unpacker:
    """What is in an archive goes to ``scratch`` under a number, never under its own name."""

    def __init__(self, scratch: Path) -> None:
        self.places = (scratch / str(i) for i in count())

    def files(self, source: Path, within: str = "") -> Iterator[File]:
        """``within`` goes before each path."""
        if source.is_dir():
            for path in sorted(source.rglob("*")):
                name = _shown(path.relative_to(source).as_posix())
                if name and path.is_file() and not path.is_symlink():
                    yield from self._opened(File(within + name, path, path.stat().st_mtime))
        elif zipfile.is_zipfile(source):
            try:
                members = list(self._members(source, within))
            except _BROKEN as error:
                raise BookError(
                    f"{source} cannot be unpacked ({error}); download it again."
                ) from None
            for file in members:
                yield from self._opened(file)
        elif source.suffix.lower() == ".zip":
            raise BookError(f"{source} is not a whole zip file; download it again.")
        else:  # a copy, as the file may be one that the course is about to move
            copy = shutil.copyfile(source, next(self.places))
            yield File(within + _shown(source.name), copy, source.stat().st_mtime)

    def _opened(self, file: File, depth: int = DEPTH, room: int = MAX_UNPACKED) -> Iterator[File]:
        """The file, and if it is an archive, what matters in it. The rest stays in the archive."""
        if not file.is_archive:
            yield file
            return
        try:
            # Without its ending, since a file's path may not pass through another's.
            members = list(self._members(file.copy, f"{file.path[:-4]}/", room if depth else 0))
            fault = "" if members else "it holds no notebook"
        except _BROKEN as error:
            members, fault = [], f"it cannot be unpacked ({error})"
        yield replace(file, fault=fault)
        share = room // max(sum(member.is_archive for member in members), 1)
        for member in members:
            yield from self._opened(replace(member, time=file.time), depth - 1, share)

    def _members(self, source: Path, within: str, room: int | None = None) -> Iterator[File]:
        """With ``room``, only notebooks, archives and what a platform has named."""
        with zipfile.ZipFile(source) as archive:
            members = [(_shown(_name(m)), m) for m in archive.infolist() if not m.is_dir()]
            members = [(name, member) for name, member in members if name]
            if room is not None:
                members = [(n, m) for n, m in members if _INNER.search(n) or labels(n)]
                if len(members) > MAX_MEMBERS or sum(m.file_size for _, m in members) > room:
                    raise ValueError("it is too large or too deeply packed; unpack it yourself")
            for name, member in members:
                copy = next(self.places)
                with archive.open(member) as stream, copy.open("wb") as out:
                    shutil.copyfileobj(stream, out)  # never more than the size that it declares
                yield File(within + name, copy, time.mktime((*member.date_time, 0, 0, -1)))


def _name(member: zipfile.ZipInfo) -> str:
    """Many programs write UTF-8 without the flag that says so."""
    with suppress(UnicodeError):
        if not member.flag_bits & 0x800:
            return member.filename.encode("cp437").decode()
    return member.filename


def _shown(path: str) -> str:
    """The path without steps up or across, or nothing for what a system or an editor has left."""
    path = path.encode(errors="replace").decode().replace("\\", "/")
    *folders, name = [part for part in path.split("/") if part not in ("", ".", "..")] or [""]
    hidden = name.startswith("._") or (name.startswith(".") and ".ipynb" not in name)
    if hidden or any(folder.startswith((".", "__MACOSX")) for folder in folders):
        return ""
    return "/".join([*folders, name])


def _harmless(part: str) -> str:
    whole = re.sub(r'[<>:"|?*\x00-\x1f]', "_", part).encode()
    short = whole if len(whole) <= 200 else whole[:180] + whole[-20:]
    return short.decode(errors="ignore") or "_"
