"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
import sys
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
    errno.EBADF: "it is not open for writing",
}
_MOST_LINKS = 40
STANDARD_OUTPUT = 1


def check_place(path: str | os.PathLike[str]) -> None:
    """Refuse a path that plainly cannot take a file, before any long work is spent on its content."""
    given = Path(path)
    with _explained(path):
        if given.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if (descriptor := descriptor_of(given)) is not None:
            os.write(descriptor, b"")
        if is_stream(given):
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
    with _explained(path), _opened(given) as file:
        yield file


def write_bytes(path: str | os.PathLike[str], content: bytes) -> None:
    """Write a file, whole or not at all."""
    with replacing(path) as file:
        file.write(content)


def is_stream(path: Path) -> bool:
    """A device, a pipe or what the process was given open cannot be replaced, only written to."""
    return descriptor_of(path) is not None or (path.exists() and not path.is_file())


def descriptor_of(path: Path) -> int | None:
    """Return the open file that a name such as /dev/stdout or /dev/fd/3 stands for, and otherwise None."""
    for _ in range(_MOST_LINKS):
        folder = os.path.realpath(path.parent)
        if folder in ("/dev/fd", f"/proc/{os.getpid()}/fd") and path.name.isdecimal() and len(path.name) < 10:
            return int(path.name)
        try:
            path = folder / path.readlink()
        except OSError:
            break
    return None


def is_same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Whether two names lead, or once written would lead, to one file. A terminal or the null device is no file."""
    try:
        return Path(first).samefile(second) and not stat.S_ISCHR(Path(first).stat().st_mode)
    except OSError:
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def cause_of(error: OSError) -> str:
    """Say in plain words why writing failed."""
    return _CAUSES.get(error.errno) or error.strerror or str(error)


@contextmanager
def _opened(path: Path) -> Iterator[BinaryIO]:
    descriptor = descriptor_of(path)
    if descriptor is None:
        with path.open("wb") if is_stream(path) else _beside(Path(os.path.realpath(path))) as file:
            yield file
        return
    if descriptor == STANDARD_OUTPUT and sys.stdout:
        sys.stdout.flush()
    try:
        with os.fdopen(descriptor, "wb", closefd=False) as file:  # opened by name, a log would start afresh
            yield file
    except BrokenPipeError:
        if descriptor != STANDARD_OUTPUT:  # whose reader may have had enough, as `head` does
            raise


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        is_kept = os.access(path, os.F_OK) and not is_stream(Path(path)) and Path(path).is_file()
        kept = "; the old file is as it was" if is_kept else ""
        raise MechsimError(f"the file cannot be written: {cause_of(error)}{kept}", file=str(path)) from None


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
