"""Writes a model as the text of its file, keeping what its author wrote around the values."""

import tomllib
from collections.abc import MutableMapping
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError
from tomlkit.items import InlineTable

from .document import Model
from .errors import ModelError
from .plain import Plain, from_plain, to_plain
from .toml_text import mended

_SECTIONS_OF_ELEMENTS = {"bodies", "joints", "drivers", "loads", "tables", "studies"}
_LONGEST_ROW_LIST = 4


def dumps(model: Model, original_text: str = "") -> str:
    """Return the model's file. Whatever is unchanged since ``original_text`` keeps its spelling and its comments."""
    wanted, original_text = to_plain(model), mended(original_text)
    try:
        before, document = to_plain(from_plain(tomllib.loads(original_text))), tomlkit.parse(original_text)
        if "format" not in document:
            del before["format"]
        _update(document, before, wanted, ())
        text = tomlkit.dumps(document)
        if _in_order(to_plain(from_plain(tomllib.loads(text)))) == _in_order(wanted):
            return text
    except (ModelError, TOMLKitError, ValueError, LookupError):
        pass
    # The old text has a layout that cannot be edited in place. The model comes first, and the comments follow it.
    document = tomlkit.document()
    _update(document, {}, wanted, ())
    comments = [line.strip() for line in original_text.splitlines() if line.lstrip().startswith("#")]
    return "".join(f"{line}\n" for line in comments) + tomlkit.dumps(document)


def _in_order(tables: Plain) -> list[Any]:
    """The order of elements and of points is that of the channels, so it is part of the model."""
    return [(key, _in_order(value) if isinstance(value, dict) else value) for key, value in tables.items()]


def _update(table: MutableMapping[str, Any], before: Plain, wanted: Plain, path: tuple[str, ...]) -> None:
    holds_names = path[-1:] == ("points",) or (len(path) == 1 and path[0] not in ("ground", "run", "view"))
    renamed = _renamed(before, wanted) if holds_names else {}
    kept = {key: _taken(table, key) for key in _out_of_place(before, wanted)} if holds_names else {}
    for key in before.keys() - wanted.keys() - kept.keys():
        del table[key]
    for key, value in wanted.items():
        old_key = renamed.get(key, key)
        if old_key in kept:
            table[key] = kept[old_key]
        if old_key not in before:
            table[key] = _item(value, (*path, key), isinstance(table, InlineTable))
        elif isinstance(value, dict) and isinstance(before[old_key], dict):
            _update(table[key], before[old_key], value, (*path, key))
        elif value != before[old_key]:
            table[key] = _item(value, (*path, key), isinstance(table, InlineTable))


def _renamed(before: Plain, wanted: Plain) -> dict[str, str]:
    """Pair each new name with a vanished one in the same place, so that an element keeps its comments."""
    return {new: old for old, new in zip(before, wanted, strict=False) if old not in wanted and new not in before}


def _out_of_place(before: Plain, wanted: Plain) -> list[str]:
    """Return the old keys that must be taken out and put back: TOML can only add at the end."""
    staying = [key for key in before if key in wanted]
    right = next(
        (index for index, pair in enumerate(zip(staying, wanted, strict=False)) if pair[0] != pair[1]), len(staying)
    )
    return [*staying[right:], *_renamed(before, wanted).values()]


def _taken(table: MutableMapping[str, Any], key: str) -> Any:
    item = table.item(key) if hasattr(table, "item") else table[key]
    del table[key]
    return item


def _item(value: Any, path: tuple[str, ...], inline: bool) -> Any:
    if isinstance(value, list):
        rows = len(value) > _LONGEST_ROW_LIST and isinstance(value[0], list) and not inline
        array = tomlkit.array()
        array.extend(value)
        return array.multiline(rows)
    if not isinstance(value, dict):
        return (
            tomlkit.string(value, multiline=True)
            if isinstance(value, str) and "\n" in value and "\r" not in value and value[0] != "\n"
            else value
        )
    is_section = len(path) == 1 or (len(path) == 2 and path[0] in _SECTIONS_OF_ELEMENTS)
    inline = inline or not is_section
    table = (
        tomlkit.inline_table()
        if inline
        else tomlkit.table(len(path) == 1 and path[0] in _SECTIONS_OF_ELEMENTS and bool(value))
    )
    for key, inner in value.items():
        table[key] = _item(inner, (*path, key), inline)
    return table
