"""Reads model files and presets."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import resources
from os import PathLike
from pathlib import Path

from ..checks import check
from ..document import Model
from ..errors import ModelError, suggestion
from ..plain import Plain, from_plain
from .text import decoded, read_bytes
from .toml_text import line_of, mended

_PRESETS = resources.files("mechsim_resources.presets")
# The parser's time grows with the square of a dotted key's length.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:\\.|[^"\\\n])*+"|'[^'\n]*+')[ \t]*+){50}""")
_PARSERS_PLACE = re.compile(r"(.*) \(at line (\d+), column \d+\)", re.S)


def loads(text: str) -> Model:
    """Read and check a model from the text of its file."""
    model = parse_text(text)
    with _naming_lines(text):
        check(model)
    return model


def parse_text(text: str) -> Model:
    """Read a model from the text of its file, without judging whether it can run."""
    if _ENDLESS_KEY.search(text):
        raise ModelError("the file is nested too deeply to be a model")
    try:
        tables = _tables(text)
    except ModelError:
        tables = _tables(mended(text))
    with _naming_lines(text):
        return from_plain(tables)


def read_text(source: str | PathLike[str]) -> str:
    """Return the text of a model file, or of the preset of that name if there is no such file."""
    path = Path(source)
    try:
        if str(source) in preset_names() and not path.is_file():
            return _preset_text(str(source))
        is_missing = not path.exists()
    except OSError:  # reading it will name the cause
        is_missing = False
    if is_missing:
        raise ModelError(f"there is no such file or preset{suggestion(str(source), preset_names())}")
    return decoded(read_bytes(path))


def preset_names() -> list[str]:
    """Return the names of the presets, in alphabetical order."""
    return sorted(file.name.removesuffix(".toml") for file in _PRESETS.iterdir() if file.name.endswith(".toml"))


def presets() -> dict[str, Model]:
    """Return the presets by name, in the gallery's order."""
    found = {name: parse_text(_preset_text(name)) for name in preset_names()}
    return dict(sorted(found.items(), key=lambda item: (item[1].view.order is None, item[1].view.order)))


def _preset_text(name: str) -> str:
    return (_PRESETS / f"{name}.toml").read_text(encoding="utf-8")


def _tables(text: str) -> Plain:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ModelError("the file is nested too deeply to be a model") from None
    except ValueError as error:
        if not (found := _PARSERS_PLACE.fullmatch(str(error))):
            raise ModelError(f"this is not valid TOML: {error}") from None
        written = text.split("\n")[int(found[2]) - 1].strip()
        raise ModelError(f"this is not valid TOML ({found[1]}): {written[:80]}", line=int(found[2])) from None


@contextmanager
def _naming_lines(text: str) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        error.line = line_of(text, error.key) if error.key else 0
        raise
