"""Reads a file's text, however an editor or a spreadsheet has saved it."""

import codecs
import re
import unicodedata
import warnings
from pathlib import Path

from ..errors import MechsimWarning, ModelError

MAX_FILE_BYTES = 5_000_000
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_CODE_PAGES = {"cp1252": "Western European", "cp1250": "Central European", "cp1251": "Cyrillic"}
# What a wrong code page makes of a word: nothing but accents, two alphabets, a sign or a capital in its middle.
_GARBLED = re.compile(r"[À-ž]{4}|\b[À-ž]{2,}\b|[a-zA-Z][Ѐ-ӿ]|[Ѐ-ӿ][a-zA-Z]|[a-zß-ÿа-я][¡-´¶¸-¿][a-z]|[а-я][А-Я][а-я]")


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    """Return a file's content, unless it is longer than ``most`` bytes."""
    try:
        with path.open("rb") as file:
            content = file.read(most + 1)
    except OSError as error:
        raise ModelError(f"the file cannot be read: {error.strerror}") from None
    if len(content) > most:
        raise ModelError(f"the file is larger than the limit of {most // 1_000_000} MB")
    return content


def decoded(content: bytes) -> str:
    """Return text with plain line ends and composed accents. A code page that had to be guessed gives a warning."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        is_partly_unicode = encoding or not content[: error.start].isascii() or _is_mostly_utf8(content)
        if is_partly_unicode or (legacy := _from_code_page(content)) is None:
            raise ModelError("this is not text in a known encoding; save the file as UTF-8", line=line) from None
        text = legacy
    text = text.lstrip("\ufeff").rstrip("\x1a\0")  # old programs mark the end
    if "\0" in text:
        raise ModelError("this is not a text file")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def line_end_of(path: Path) -> str:
    """Return the line end that a file uses, in any encoding; the plain one if it cannot be read."""
    try:
        return "\r\n" if b"\r\n" in read_bytes(path).replace(b"\0", b"") else "\n"
    except ModelError:
        return "\n"


def _marked_encoding(content: bytes) -> str | None:
    """UTF-16 with no mark shows by the zero beside each ASCII character."""
    if marked := next((name for mark, name in _MARKS.items() if content.startswith(mark)), None):
        return marked
    start = content[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """Text in a code page seldom makes a valid sequence by chance."""
    beyond_ascii = re.findall(r"[^\0-\x7f]", content.decode("utf-8", "replace"))
    return 2 * beyond_ascii.count("\ufffd") <= len(beyond_ascii)


def _from_code_page(content: bytes) -> str | None:
    """Return the likeliest reading. A wrong one can only misspell names and comments: no number depends on it."""
    readings = {page: text for page in _CODE_PAGES if "\ufffd" not in (text := content.decode(page, "replace"))}
    if len(set(readings.values())) == 1 and len(readings) == len(_CODE_PAGES):  # only signs such as ° and µ
        return readings["cp1252"]
    for page, text in readings.items():
        if not _GARBLED.search(text):
            word = next(word for word in re.findall(r"[^\s\"'.,;=\[\]]+", text, re.ASCII) if not word.isascii())
            message = (
                f"the file is not UTF-8, and was read as {_CODE_PAGES[page]} (Windows-{page[2:]}); "
                f"if '{word[:40]}' is misspelt, save it as UTF-8"
            )
            warnings.warn(message, MechsimWarning, stacklevel=2)
            return text
    return None
