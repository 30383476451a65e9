"""Writes a model as the text of its file, keeping what its author wrote around the values."""

import re
import tomllib
from collections import Counter
from contextlib import suppress
from typing import Any

from ..document import Model
from ..errors import ModelError
from ..plain import Plain, from_plain, to_plain
from .layout import Block, Entry, Names, comments, parsed, written
from .matching import successors
from .placing import complete, fresh, holds_names
from .toml_text import mended

# Comments that a blank line parts from the entry below them are not about that entry alone.
_DETACHED = re.compile(r".*#[^\n]*\n(?=[ \t]*\n)", re.S)


def dumps(model: Model, original_text: str = "") -> str:
    """Return the model's file. Whatever is unchanged since ``original_text`` keeps its spelling.

    Every comment is kept but those on, or directly above, what has been deleted; ``lost_comments`` lists them.
    """
    text = _with_layout(to_plain(model), original_text.replace("\r\n", "\n"))
    return text.replace("\n", "\r\n") if "\r\n" in original_text else text


def lost_comments(original_text: str, saved_text: str) -> list[str]:
    """Return the comments of the first text that the second lacks."""
    return list((Counter(comments(mended(original_text))) - Counter(comments(saved_text))).elements())


def _with_layout(wanted: Plain, original: str) -> str:
    if original:
        with suppress(ModelError, ValueError, LookupError):
            try:
                before = _read(original)
            except tomllib.TOMLDecodeError:
                original = mended(original)
                before = _read(original)
            file = parsed(original)
            _update_table(file, (), (), before, wanted)
            text = written(file)
            if _in_order(_read(text)) == _in_order(wanted):
                return text
    # There is no old text that can be edited. The model is written anew, under whatever comments there were.
    file = Block(head="".join(f"{comment}\n" for comment in comments(original)))
    complete(file, (), wanted)
    return written(file)


def _read(text: str) -> Plain:
    tables: Plain = to_plain(from_plain(tomllib.loads(text)))
    return tables


def _in_order(tables: Plain) -> list[Any]:
    """The order of elements and of points is that of the channels, so it is part of the model."""
    return [(key, _in_order(value) if isinstance(value, dict) else value) for key, value in tables.items()]


def _updated(value: str | Block, old_path: Names, path: Names, before: Any, wanted: Any) -> str | Block:
    if isinstance(value, str):
        return value if before == wanted else fresh(wanted, path)
    if isinstance(wanted, dict):
        _update_table(value, old_path, path, before, wanted)
    elif before != wanted:
        if isinstance(wanted, str):  # a study's list, which the model holds as text
            before, wanted = before.split("; "), wanted.split("; ")
        if len(wanted) == 1 and path[2:3] == ("vary",) and not comments(written(value)):
            return fresh(wanted[0], path)
        if not value.entries and not comments(written(value)):
            return fresh(wanted, path)
        _update_rows(value, path, before, wanted)
    return value


def _update_table(block: Block, old_path: Names, path: Names, before: Plain, wanted: Plain) -> None:
    """Edit the file, or an inline table. ``old_path`` led to it before any renaming."""
    fates: dict[Names, tuple[Names, Any, Any]] = {old_path: (path, before, wanted)}
    opened: set[Names] = set()
    old_entries, kept = list(block.entries), []
    for entry in old_entries:
        for depth in range(len(old_path), len(entry.path)):
            if (table := entry.path[:depth]) in fates and table not in opened:
                opened.add(table)
                new_table, old, new = fates[table]
                for key, new_key in _new_keys(new_table, old, new).items():
                    fates[(*table, key)] = (*new_table, new_key), old[key], new[new_key]
        if entry.path in fates:
            new_path, old, new = fates[entry.path]
            if entry.value is not None:
                entry.value = _updated(entry.value, entry.path, new_path, old, new)
            if new_path[entry.implied :] != entry.path[entry.implied :]:
                entry.key = ""
            entry.path = new_path
            kept.append(entry)
    _keep_only(block, kept)
    complete(block, path, wanted)
    if block.brackets and block.entries != old_entries:
        _space_out(block, old_entries[0].above if old_entries else " ")
        block.tail = block.entries[0].above if block.entries else ""


def _new_keys(path: Names, before: Plain, wanted: Plain) -> dict[str, str]:
    old, new = list(before), list(wanted)
    if old == new or not holds_names(path):
        return {key: key for key in old if key in wanted}
    return {old[i]: new[j] for i, j in successors(old, new, [*before.values()], [*wanted.values()]).items()}


def _update_rows(block: Block, path: Names, before: list[Any], wanted: list[Any]) -> None:
    rows = block.entries
    # The first of a pair stays the first, even if it takes the value that the second had.
    is_tuple = (
        len(before) == len(wanted)
        and not isinstance(wanted[0], list)
        and (path[0] not in ("view", "studies") or path[-1] == "circles")
    )
    places = (
        {place: place for place in range(len(wanted))}
        if is_tuple
        else successors([*map(repr, before)], [*map(repr, wanted)], before, wanted)
    )
    first_gap = rows[0].above if rows else ""
    is_upright = any(row.after for row in rows) or bool(block.head)
    indent = rows[-1].above.rpartition("\n")[2] if rows else "    "
    _keep_only(block, [row for place, row in enumerate(rows) if place in places])
    sources = {new: old for old, new in places.items()}
    block.entries = []
    for place, value in enumerate(wanted):
        if place in sources:
            row = rows[sources[place]]
            row.value = _updated(row.value or "", path, path, before[sources[place]], value)
        else:
            row = Entry(value=fresh(value, path), above=indent, after="\n" if is_upright else "")
        block.entries.append(row)
    if not is_upright and "\n" not in first_gap and block.entries != rows:
        _space_out(block, first_gap)


def _keep_only(block: Block, kept: list[Entry]) -> None:
    """Drop the other entries with their own comments, and hand their detached ones on to what follows."""
    staying, notes = set(kept), ""
    for entry in block.entries:
        if entry in staying:
            entry.above, notes = notes + entry.above, ""
        elif detached := _DETACHED.match(entry.above):
            notes += detached[0] + "\n"
    block.entries, block.tail = kept, notes + block.tail


def _space_out(block: Block, first_gap: str) -> None:
    for place, entry in enumerate(block.entries):
        if "\n" not in entry.above:
            entry.above = " " if place else first_gap
