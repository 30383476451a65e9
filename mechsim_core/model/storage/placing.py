"""Gives new and moved values their place in a file, written in the manner of their neighbours."""

from collections import defaultdict
from difflib import SequenceMatcher
from typing import Any

from ..plain import Plain
from .layout import Block, Entry, Names, quoted

_SECTIONS_OF_ELEMENTS = {"bodies", "joints", "drivers", "loads", "tables", "studies"}
_LONGEST_ROW_LIST = 4


def holds_names(path: Names) -> bool:
    """Tell whether the keys of a table are the user's own. Their order is that of the channels, so it counts."""
    if len(path) == 1:
        return path[0] not in ("ground", "run", "view")
    return path == ("ground", "points") or (len(path) == 3 and path[::2] != ("joints", "curve"))


def fresh(value: Any, path: Names) -> str | Block:
    """Return a value as it is written when the file has no earlier spelling of it."""
    if isinstance(value, dict):
        pairs = [Entry((*path, key), len(path), fresh(inner, (*path, key)), " ") for key, inner in value.items()]
        return Block("{}", pairs, tail=" " if pairs else "")
    if not isinstance(value, list):
        return quoted(value) if isinstance(value, str) else str(value).lower()
    if path[-1:] == ("motion",) or (len(value) > _LONGEST_ROW_LIST and isinstance(value[0], list)):
        rows = [Entry(value=fresh(row, path), above="    ", after="\n") for row in value]
        return Block("[]", rows, head="\n", has_last_comma=True)
    return Block("[]", [Entry(value=fresh(row, path), above=" " if place else "") for place, row in enumerate(value)])


def complete(block: Block, path: Names, wanted: Plain) -> None:
    """Add to the file, or to the inline table at ``path``, what it lacks of ``wanted``, and put its names in order."""
    present: dict[Names, dict[str, None]] = defaultdict(dict)
    for entry in block.entries:
        for depth in range(len(path), len(entry.path)):
            present[entry.path[:depth]][entry.path[depth]] = None
    whole = {entry.path for entry in block.entries if not entry.is_heading}

    def visit(table: Names, values: Plain) -> None:
        for key in present[table]:
            if isinstance(values[key], dict) and (*table, key) not in whole:
                visit((*table, key), values[key])
        if holds_names(table):
            _arrange_names(block, table, list(present[table]), values)
            return
        for key in values:
            if key not in present[table]:
                _add_field(block, table, _new_pair((*table, key), values[key]))

    visit(path, wanted)


def _new_pair(path: Names, value: Any) -> Entry:
    return Entry(path, len(path) - 1, fresh(value, path))


def _arrange_names(block: Block, table: Names, present: list[str], wanted: Plain) -> None:
    names, entries = list(wanted), block.entries
    if names == present:
        return
    runs = SequenceMatcher(None, present, names, autojunk=False).get_matching_blocks()
    staying = {name for start, _, size in runs for name in present[start : start + size]}
    moved: dict[str, list[Entry]] = defaultdict(list)
    kept: list[Entry] = []
    for entry in entries:
        is_moved = len(entry.path) > len(table) and entry.is_under(table) and entry.path[len(table)] not in staying
        (moved[entry.path[len(table)]] if is_moved else kept).append(entry)
    entries[:] = kept

    waiting: list[list[Entry]] = []
    previous = None
    for name in [*names, None]:
        if name is not None and name not in staying:
            waiting.append(moved.get(name) or [_new_pair((*table, name), wanted[name])])
            continue
        if waiting:
            _insert(block, table, waiting, previous, name)
        waiting, previous = [], name


def _insert(block: Block, table: Names, parts: list[list[Entry]], previous: str | None, following: str | None) -> None:
    """Put parts after the name ``previous``, or else before ``following``, or else into the empty table."""
    entries, name = block.entries, following if previous is None else previous
    neighbour = table if name is None else (*table, name)
    place = next((place for place, entry in enumerate(entries) if entry.is_under(neighbour)), 0)
    like = entries[place] if entries else Entry(implied=len(table), value="")
    if name is None:
        place += bool(entries)
    elif previous is not None:
        while (
            place < len(entries)
            and entries[place].is_under(neighbour)
            and (like.is_heading or not entries[place].is_heading)
        ):
            place += 1
    if like.is_heading and (name is not None or _holds_sections(table)):
        entries[place:place] = [entry for part in parts for entry in _as_section(part, part[0].path[: len(table) + 1])]
    else:
        entries[place:place] = [entry for part in parts for entry in _as_pairs(part, like, block)]


def _add_field(block: Block, table: Names, pair: Entry) -> None:
    entries = block.entries
    if not table and isinstance(pair.value, Block) and pair.value.brackets == "{}":
        if _holds_sections(pair.path) and pair.value.entries:
            added = [entry for element in pair.value.entries for entry in _as_section([element], element.path)]
        else:
            added = _as_section([pair], pair.path)
        added[0].above, block.tail = block.tail.rstrip() + "\n" * (bool(block.tail.strip()) + bool(entries)), ""
        entries += added
        return
    own = [
        place
        for place, entry in enumerate(entries)
        if (entry.path == table if entry.is_heading else entry.is_under(table) and entry.implied <= len(table))
    ]
    if own and pair.path != ("format",):
        entries[own[-1] + 1 : own[-1] + 1] = _as_pairs([pair], entries[own[-1]], block)
    elif block.brackets or not table:
        entries[:0] = _as_pairs([pair], Entry(implied=len(table), value=""), block)
    else:  # only the headings of its sub-tables are written
        place = next(place for place, entry in enumerate(entries) if entry.is_under(table))
        heading = _heading(table)
        entries[place:place] = [heading, *_as_pairs([pair], heading, block)]


def _holds_sections(table: Names) -> bool:
    return len(table) == 1 and table[0] in _SECTIONS_OF_ELEMENTS


def _heading(path: Names) -> Entry:
    return Entry(path, above="\n", after="\n", signs=("[", "]"))


def _as_pairs(part: list[Entry], like: Entry, block: Block) -> list[Entry]:
    """Rewrite entries to stand beside ``like``, or under it if it is a heading."""
    pairs, notes = [], ""
    for entry in part:
        if entry.is_heading:
            if any(other.path != entry.path and other.is_under(entry.path) for other in part):
                notes += entry.above + entry.after.lstrip()
                continue
            entry.value, entry.signs = Block("{}"), ("", " = ")
        entry.implied, entry.key = len(like.path) if like.is_heading else like.implied, ""
        if not block.brackets:
            entry.above = notes + (entry.above or like.above.rpartition("\n")[2])
            entry.after, notes = entry.after or "\n", ""
        pairs.append(entry)
    if notes:
        pairs[-1].after += notes
    return pairs


def _as_section(part: list[Entry], path: Names) -> list[Entry]:
    """Rewrite the entries of the table at ``path`` to stand under a heading of its own."""
    first, heading = part[0], _heading(path)
    if first.is_heading:
        return part
    if first.path == path and isinstance(first.value, Block):
        heading.above, heading.after = "\n" + first.above.lstrip(), first.after or "\n"
        part = first.value.entries
        for entry in part:
            entry.above, entry.after = "", "\n"
    for entry in part:
        if not entry.is_heading and entry.implied < len(path):
            entry.implied, entry.key = len(path), ""
    return [heading, *part]
