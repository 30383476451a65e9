"""Reads model files and presets."""

import codecs
import tomllib
from importlib import resources
from os import PathLike
from pathlib import Path

from .checks import check
from .document import Model
from .errors import ModelError, suggestion
from .plain import from_plain

MAX_FILE_BYTES = 20_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def load(source: str | PathLike[str]) -> Model:
    """Read and check a model file, or the preset of that name if there is no such file."""
    try:
        return loads(read_text(source))
    except ModelError as error:
        error.file = str(source)
        raise


def loads(text: str) -> Model:
    """Read and check a model from the text of its file."""
    model = parse_text(text)
    check(model)
    return model


def parse_text(text: str) -> Model:
    """Read a model from the text of its file, without judging whether it can run."""
    try:
        return from_plain(tomllib.loads(text))
    except (ValueError, RecursionError) as error:
        raise ModelError(f"this is not valid TOML: {error}") from None


def read_text(source: str | PathLike[str]) -> str:
    """Return the text of a model file, or of the preset of that name if there is no such file."""
    path = Path(source)
    try:
        if str(source) in preset_names() and not path.is_file():
            return (resources.files("mechsim_resources.presets") / f"{source}.toml").read_text(encoding="utf-8")
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise ModelError(f"there is no such file or preset{suggestion(str(source), preset_names())}") from None
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise ModelError(f"the file is larger than the limit of {MAX_FILE_BYTES // 1_000_000} MB")
    return _decoded(content)


def preset_names() -> list[str]:
    """Return the names of the presets, in alphabetical order."""
    files = resources.files("mechsim_resources.presets").iterdir()
    return sorted(file.name.removesuffix(".toml") for file in files if file.name.endswith(".toml"))


def presets() -> dict[str, Model]:
    """Return the presets by name, in the gallery's order."""
    folder = resources.files("mechsim_resources.presets")
    found = {name: parse_text((folder / f"{name}.toml").read_text(encoding="utf-8")) for name in preset_names()}
    return dict(sorted(found.items(), key=lambda item: (item[1].view.order is None, item[1].view.order)))


def _decoded(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "utf-8-sig")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise ModelError(
            f"line {line} is not {encoding.removesuffix('-sig').upper()} text; save the file as UTF-8"
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")
