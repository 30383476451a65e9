"""Valid TOML as a tree that holds every space and comment, so that it can be edited and written out again."""

import re
import tomllib
from dataclasses import dataclass, field

from .toml_text import STRING

Names = tuple[str, ...]

_GAP = re.compile(r"(?:\s|#.*)*+")
_LINE_END = re.compile(r"(?:[ \t]*+(?:#.*)?\n)?")
_TOP_COMMENTS = re.compile(r"(?:[ \t]*+(?:#.*)?\n)*+")
_NAME = re.compile(r"""[\w-]++|"(?:\\.|[^"\\])*+"|'[^']*+'""")
_KEY = re.compile(rf"(?:{_NAME.pattern})(?:[ \t]*+\.[ \t]*+(?:{_NAME.pattern}))*+")
_SIGN = re.compile(r"[ \t]*+[=\[][ \t]*+")
_HEADING_END = re.compile(r"[ \t]*+\]")
_SCALAR = re.compile(rf"{STRING.pattern}|[^\s,\]}}#]++", re.S)
_STRING_OR_COMMENT = re.compile(rf"{STRING.pattern}|(#[^\n]*+)", re.S)


@dataclass(eq=False)
class Entry:
    """A ``key = value``, a row of an array (which has no ``path``), or a ``[heading]`` (which has no ``value``)."""

    path: Names = ()
    """From the top of the file."""
    implied: int = 0
    """How many names of the path are given by the heading or the braces around it."""
    value: "str | Block | None" = None
    above: str = ""
    after: str = ""
    """The rest of its line, if nothing else stands there."""
    key: str = ""
    """As it was spelt. Empty if it has to be spelt anew."""
    signs: tuple[str, str] = ("", " = ")
    """Before and after the key."""
    before_comma: str = ""

    @property
    def is_heading(self) -> bool:
        """Whether this opens a section."""
        return self.value is None

    def is_under(self, path: Names) -> bool:
        """Tell whether this is the value at ``path``, or a piece of it."""
        return self.path[: len(path)] == path


@dataclass(eq=False)
class Block:
    """An array, an inline table or, with no ``brackets``, the whole file."""

    brackets: str = ""
    entries: list[Entry] = field(default_factory=list)
    head: str = ""
    tail: str = ""
    has_last_comma: bool = False


def parsed(text: str) -> Block:
    """Return the tree of a valid text with plain line ends."""
    return _Reader(text if text.endswith("\n") or not text else text + "\n").file()


def written(value: str | Block) -> str:
    """Return the text of a tree, or of a part of one."""
    if isinstance(value, str):
        return value
    pieces = [value.brackets[:1], value.head]
    for entry in value.entries:
        pieces.append(entry.above)
        if entry.path:
            pieces += [entry.signs[0], entry.key or ".".join(map(_spelt, entry.path[entry.implied :])), entry.signs[1]]
        has_comma = value.brackets and (value.has_last_comma or entry is not value.entries[-1])
        pieces += [written(entry.value or ""), entry.before_comma, "," if has_comma else "", entry.after]
    return "".join([*pieces, value.tail, value.brackets[1:]])


def comments(text: str) -> list[str]:
    """Return the comments of a text, each from its ``#`` on."""
    return [found[1].rstrip() for found in _STRING_OR_COMMENT.finditer(text) if found[1]]


def quoted(text: str) -> str:
    """Return text as a TOML string. Prose of several lines keeps its lines."""
    is_prose = "\n" in text.strip("\n")
    escaped = text.replace("\\", "\\\\").replace('"', '\\"')
    escaped = re.sub(
        r"[\0-\x08\x0a-\x1f\x7f]",
        lambda found: found[0] if is_prose and found[0] == "\n" else f"\\u{ord(found[0]):04x}",
        escaped,
    )
    return f'"""\n{escaped}"""' if is_prose else f'"{escaped}"'


def _spelt(name: str) -> str:
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else quoted(name)


def _names(key: str) -> Names:
    return tuple(tomllib.loads(f"name = {name}")["name"] if name[0] in "'\"" else name for name in _NAME.findall(key))


class _Reader:
    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0

    def file(self) -> Block:
        block = Block(head=self.take(_TOP_COMMENTS))
        section: Names = ()
        while True:
            above = self.take(_GAP)
            if self.at == len(self.text):
                block.tail = above
                return block
            if self.text[self.at] == "[":
                opening, key, closing = self.take(_SIGN), self.take(_KEY), self.take(_HEADING_END)
                section = _names(key)
                entry = Entry(section, key=key, signs=(opening, closing))
            else:
                entry = self.pair(section)
            entry.above, entry.after = above, self.take(_LINE_END)
            block.entries.append(entry)

    def pair(self, table: Names) -> Entry:
        key, equals = self.take(_KEY), self.take(_SIGN)
        path = table + _names(key)
        return Entry(path, len(table), self.value(path), key=key, signs=("", equals))

    def value(self, path: Names) -> str | Block:
        brackets = {"[": "[]", "{": "{}"}.get(self.text[self.at])
        if not brackets:
            return self.take(_SCALAR)
        self.at += 1
        block = Block(brackets, head=self.take(_LINE_END))
        while True:
            above = self.take(_GAP)
            if self.skip(brackets[1]):
                block.tail = above
                return block
            entry = self.pair(path) if brackets == "{}" else Entry(value=self.value(path))
            end, gap = self.at, self.take(_GAP)
            block.has_last_comma = self.skip(",")
            if block.has_last_comma:
                entry.before_comma = gap
            else:
                self.at = end
            entry.above, entry.after = above, self.take(_LINE_END)
            block.entries.append(entry)

    def skip(self, sign: str) -> bool:
        is_there = self.text.startswith(sign, self.at)
        self.at += is_there
        return is_there

    def take(self, pattern: re.Pattern[str]) -> str:
        if not (found := pattern.match(self.text, self.at)):
            raise ValueError(f"unexpected text at character {self.at}")
        self.at = found.end()
        return found[0]
