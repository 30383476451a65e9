"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ..model.errors import MechsimError


def check_place(path: str | os.PathLike[str]) -> None:
    """Refuse a path that plainly cannot take a file, before any long work is spent on its content."""
    with _explained(path):
        if Path(path).is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        Path(path).parent.stat()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file that takes the place of ``path`` once the block ends. After a failure the old file is as it was."""
    given = Path(path)
    with _explained(path):
        if given.exists() and not given.is_file():  # a device or a pipe cannot be replaced
            with given.open("wb") as file:
                yield file
        else:
            with _beside(given.resolve()) as file:
                yield file


@contextmanager
def _explained(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = "its folder does not exist" if isinstance(error, FileNotFoundError) else error.strerror or error
        raise MechsimError(f"the file cannot be written: {cause}", file=str(path)) from None


@contextmanager
def _beside(target: Path) -> Iterator[BinaryIO]:
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, "it is read-only")
    draft = target.with_name(f".mechsim-{secrets.token_hex(4)}.part")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
