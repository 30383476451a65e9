"""A model as it is read for editing: it need not be able to run. Needs no Qt."""

import warnings
from pathlib import Path
from typing import NamedTuple

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.programs import program_of
from mechsim_core.model.errors import MechsimWarning
from mechsim_core.model.storage.files import parse_text, read_text
from mechsim_core.model.storage.text import read_bytes

from .linked import read_from


class OpenedModel(NamedTuple):
    """``source`` is a file or a preset's name, ``text`` is what it held, and ``note`` a doubt about reading it."""

    model: Model
    source: str = ""
    text: str = ""
    note: str = ""


def open_model(source: str) -> OpenedModel:
    """Read a file or a preset. Only one that is not a model at all is refused."""
    try:
        with warnings.catch_warnings(record=True, action="always", category=MechsimWarning) as doubts:
            program = program_of(source)
            text = "" if program else read_text(source)
            model = program.read(read_bytes(Path(source))) if program else parse_text(text)
        note = " ".join(str(doubt.message) for doubt in doubts if doubt.category is MechsimWarning)
        return OpenedModel(read_from(model, Path(source)), source, text, note)
    except MechsimError as error:
        error.file = source
        raise
