"""A model as it is read for editing: it need not be able to run. Needs no Qt."""

from typing import NamedTuple

from mechsim_core import MechsimError, Model
from mechsim_core.model.files import parse_text, read_text


class Draft(NamedTuple):
    """``source`` is a file or a preset's name, and ``text`` is what it held."""

    model: Model
    source: str = ""
    text: str = ""


def read_draft(source: str) -> Draft:
    """Read a file or a preset. Only one that is not a model at all is refused."""
    try:
        text = read_text(source)
        return Draft(parse_text(text), source, text)
    except MechsimError as error:
        error.file = source
        raise
