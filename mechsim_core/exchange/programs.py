"""Loads a model from a file of any program that is in the table. An entry serves ``load``, File ▸ Open and a drop."""

from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from ..model.checks import check
from ..model.document import Model
from ..model.errors import ModelError
from ..model.storage.files import loads, read_text
from ..model.storage.text import read_bytes


class Program(NamedTuple):
    """A file is known by its content; ``patterns``, such as ``"*.xml"``, only filter the Open dialog.

    ``read`` raises a ``ModelError`` for a file that it cannot take, and gives a ``MechsimWarning`` for what it omits.
    """

    name: str
    patterns: str
    recognises: Callable[[bytes], bool]
    read: Callable[[bytes], Model]


PROGRAMS: list[Program] = []


def load(source: str | PathLike[str]) -> Model:
    """Read and check a model file, or the preset of that name if there is no such file."""
    try:
        if not (program := program_of(source)):
            return loads(read_text(source))
        check(model := program.read(read_bytes(Path(source))))
    except ModelError as error:
        error.file = str(source)
        raise
    return model


def program_of(source: str | PathLike[str]) -> Program | None:
    """Return the other program that wrote a file, if any did."""
    with suppress(OSError, ModelError):  # reading it as a model will name the cause
        if Path(source).is_file():  # a pipe can be read only once
            content = read_bytes(Path(source))
            return next((program for program in PROGRAMS if program.recognises(content)), None)
    return None
