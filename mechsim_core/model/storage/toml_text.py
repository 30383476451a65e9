"""Two things that a TOML parser does not do: find a key's line, and mend what people type that is nearly TOML."""

import re
import tomllib
from contextlib import suppress
from functools import lru_cache

from ..errors import Key

_GAP = re.compile(r"(?:\s|\u200b|#.*)*+")
STRING = re.compile(r'"""(?:\\.|[^\\])*?"{3,5}|' + r"'{3}.*?'{3,5}|" + r""""(?:\\.|[^"\\\n])*+"|'[^'\n]*+'""", re.S)
_CURLY = re.compile(r'[“”„«‘]([^“”„«»‘’"\\\n]*+)[“”»’"]')
_WORD = re.compile(r"[\w-]++")
_BRACKETS = r"\([^()\n]*+\)"
_UNQUOTED = {  # by the sign that closes what holds the value; a comma ends it only where it can part two values
    "": re.compile(r"[^\n#]++"),
    "]": re.compile(rf"(?:{_BRACKETS}|[^\n#,\]])++"),
    "}": re.compile(rf"(?:{_BRACKETS}|,(?=\d[^=,}}]*+[,}}])|[^\n#,}}])++"),
}
_DEEPEST = 20


def mended(text: str) -> str:
    """Put straight quotes round names and values that lack them, such as ``5 mm``. Each line stays in its place."""
    scanner, pieces, done = _Scanner(text), [], 0
    for start, end, replacement in scanner.mends:
        pieces += [text[done:start], replacement]
        done = end
    return "".join(pieces) + text[done:]


def line_of(text: str, key: Key) -> int:
    """Return the line of a key, or of the nearest table above it that is written; 0 if there is none."""
    places = _Scanner(text).places
    place = next((places[key[:count]] for count in range(len(key), 0, -1) if key[:count] in places), None)
    return 0 if place is None else text.count("\n", 0, place) + 1


class _LostError(Exception):
    """The text makes no sense from here on. The parser will say why."""


class _Scanner:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.places: dict[Key, int] = {}
        self.mends: list[tuple[int, int, str]] = []
        with suppress(_LostError):
            table: Key = ()
            while self.peek():
                if self.take("["):
                    table = self.key((), "]")
                else:
                    self.value(self.key(table, "="), "")

    def key(self, path: Key, end: str) -> Key:
        while True:
            self.peek()
            start = self.at
            if (name := self.quoted()) is None:
                name = self.match(_WORD)
                if not name.isascii():
                    self.mends.append((start, self.at, f'"{name}"'))
            path = self.note((*path, name), start)
            if self.take(end):
                return path
            if not self.take("."):
                raise _LostError

    def value(self, path: Key, closer: str) -> None:
        line_end = self.at
        if self.peek() and closer != "]" and "\n" in self.text[line_end : self.at]:
            raise _LostError  # the value is missing, and the next line must not be taken for it
        if self.take("["):
            index = 0
            while not self.take("]"):
                self.value(self.note((*path, index), self.at), "]")
                self.take(",")
                index += 1
        elif self.take("{"):
            while not self.take("}"):
                self.value(self.key(path, "="), "}")
                self.take(",")
        elif self.quoted() is None:
            start, word = self.at, self.match(_UNQUOTED[closer]).rstrip()
            if set(word) & set('="\\[]{}'):
                raise _LostError
            self.at = start + len(word)
            if not _is_toml(word):
                self.mends.append((start, self.at, f'"{word}"'))

    def quoted(self) -> str | None:
        if found := _CURLY.match(self.text, self.at):
            self.mends.append((*found.span(), f'"{found[1]}"'))
            self.at = found.end()
            return found[1]
        return self.match(STRING)[1:-1] if self.text.startswith(("'", '"'), self.at) else None

    def note(self, path: Key, place: int) -> Key:
        if len(path) > _DEEPEST:
            raise _LostError
        self.places.setdefault(path, place)
        return path

    def peek(self) -> str:
        """Skip to the next sign, and make plain the no-break and invisible spaces on the way."""
        start, gap = self.at, self.match(_GAP)
        if not gap.isascii():
            plain = re.sub(r"(#.*)|[^ \t\n]", lambda found: found[1] or " ", gap)
            self.mends.append((start, self.at, plain))
        return self.text[self.at : self.at + 1]

    def take(self, sign: str) -> bool:
        is_there = self.peek() == sign
        self.at += is_there
        return is_there

    def match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.text, self.at)
        if not found:
            raise _LostError
        self.at = found.end()
        return found[0]


@lru_cache(maxsize=1024)
def _is_toml(value: str) -> bool:
    try:
        tomllib.loads(f"key = {value}")
    except ValueError:
        return False
    return True
