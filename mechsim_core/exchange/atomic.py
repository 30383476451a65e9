"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..model.errors import MechsimError

_CAUSES: dict[int | None, str] = {
    errno.ENOENT: "its folder does not exist",
    errno.ENOTDIR: "its folder does not exist",
    errno.ENOSPC: "the disk is full",
    errno.EFBIG: "it is larger than the disk or the system allows",
    errno.EROFS: "its folder is read-only",
}


def check_place(path: str | os.PathLike[str]) -> None:
    """Refuse a path that plainly cannot take a file, before any long work is spent on its content."""
    given = Path(path)
    with _explained(path):
        if given.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if _is_stream(given):
            return
        folder = Path(os.path.realpath(given)).parent
        folder.stat()
        if given.exists() and not os.access(given, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        if folder.is_dir() and not os.access(folder, os.W_OK):
            raise PermissionError(errno.EACCES, "its folder is read-only")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of ``path`` once the block ends. After a failure the old file is as it was."""
    check_place(path)
    given = Path(path)
    with _explained(path), given.open("wb") if _is_stream(given) else _beside(Path(os.path.realpath(given))) as file:
        yield file


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file, whole or not at all."""
    with replacing(path) as file:
        file.write(content)


def _is_stream(path: Path) -> bool:
    """A device or a pipe cannot be replaced, only written to."""
    return path.exists() and not path.is_file()


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = _CAUSES.get(error.errno) or error.strerror or error
        kept = "; the old file is as it was" if os.access(path, os.F_OK) and Path(path).is_file() else ""
        raise MechsimError(f"the file cannot be written: {cause}{kept}", file=str(path)) from None


@contextmanager
def _beside(target: Path) -> Iterator[BinaryIO]:
    draft = target.with_name(f".mechsim-{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            with suppress(OSError):  # there may be no old file, and some disks keep no permissions
                shutil.copymode(target, draft)  # first, so that a private file's content is never open to others
            yield file
            file.flush()
            os.fsync(file.fileno())
        try:
            draft.replace(target)
        except PermissionError:  # as on Windows while Excel shows the file
            raise PermissionError(errno.EACCES, "another program or user holds it") from None
    finally:
        with suppress(OSError):
            draft.unlink()
