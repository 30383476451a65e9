"""Finds each column's name and unit among the titles, headings and comments above a table's numbers."""

import re
from collections.abc import Sequence

from ...model.errors import ModelError
from .cells import Row, cell_at, is_comment, number_in
from .headings import Heading, read_heading, read_unit
from .unit_spelling import dimension_of, is_same_unit, readings

_MOST_LINES = 100


def column_headings(above: list[Row], places: list[int], width: int, separator: str) -> list[Heading]:
    """Return a heading for each of ``places``. ``width`` is the number of cells in a row of numbers."""
    rows = above[-_MOST_LINES:]
    aligned = {
        line: texts for line, cells in rows if (texts := _over_columns(list(map(str, cells)), places, width, separator))
    }
    comments = {line for line, cells in rows if is_comment(cells)}
    first_full = next((line for line, texts in aligned.items() if all(texts)), None)
    unit_rows = {line: texts for line, texts in aligned.items() if line > (first_full or line) and _are_units(texts)}
    named = {line: list(map(read_heading, texts)) for line, texts in aligned.items() if line not in unit_rows}

    def merit(line: int) -> tuple[int, ...]:
        known = [_is_known(heading) for heading in named[line]]
        return all(aligned[line]), all(known), line not in comments, line in comments and any(known), line

    chosen = max(named, key=merit, default=0)
    headings = named.get(chosen, [Heading("")] * len(places))
    for texts in unit_rows.values():
        headings = [_joined(heading, text) for heading, text in zip(headings, texts, strict=True)]
    doubt = _stray_unit([row for row in rows if row[0] != chosen and row[0] not in unit_rows], headings, separator)
    return [
        Heading(name or f"column {place + 1}", unit, own_doubt or ("" if unit else doubt))
        for (name, unit, own_doubt), place in zip(headings, places, strict=True)
    ]


def with_later_doubts(headings: list[Heading], comments: list[Row], separator: str) -> list[Heading]:
    """Doubt a column if a comment among or below its numbers gives another unit, as when two logs are joined."""
    units = {}
    for line, cells in comments:
        for text in [" ".join(map(str, cells))] if separator == " " else map(str, cells):
            for part in re.split(r"(?<=[\])])", text):
                unit = _without_amounts(part).unit
                if dimension_of(unit) is not None and not any(is_same_unit(unit, each.unit) for each in headings):
                    units[unit] = line

    def doubt(heading: Heading) -> str:
        for unit, line in units.items():
            if not heading.unit or dimension_of(unit) == dimension_of(heading.unit):
                return f"the comment on line {line} gives the unit {unit}, but this column's heading does not"
        return ""

    return [heading._replace(doubt=heading.doubt or doubt(heading)) for heading in headings]


def _without_amounts(text: str) -> Heading:
    """The unit of an amount, as in "paused for 5 s", is no column's."""
    return read_heading(re.sub(r"(?<!\S)[0-9][0-9.,]*\s*[^\s,;()\[\]]*", "", text))


def _over_columns(cells: list[str], places: list[int], width: int, separator: str) -> list[str]:
    """Return a row's text over each column, or nothing if the row does not line up with the columns."""
    if separator == " " and len(cells) != width:  # a name of several words ends with its unit
        cells = re.split(r"(?<=[\])]) ", " ".join(cells))
        if len(cells) != width:
            return []
    if separator == "," and any(readings(cell.strip()) for cell in cells[width:]):
        return []
    texts = [str(cell_at(cells, place)).strip().lstrip("# ") for place in places]
    return texts if any(texts[1:]) else []


def _is_known(heading: Heading) -> bool:
    return bool(heading.doubt) or dimension_of(heading.unit) is not None


def _are_units(texts: list[str]) -> bool:
    """One unit makes a row of units, so that an unknown one beside it is not taken for a name."""
    units = [text.strip("[]() ").removeprefix("in ") for text in texts]
    if any(
        not readings(unit) and _is_known(head := read_heading(text)) and head.name
        for unit, text in zip(units, texts, strict=True)
    ):
        return False
    return any(dimension_of(unit) is not None or (len(unit) > 1 and readings(unit)) for unit in units) or all(
        re.fullmatch(r"\[.*\]|\(.*\)|-?", text) or readings(text) for text in texts
    )


def _joined(heading: Heading, text: str) -> Heading:
    below = read_unit(text, heading.name)
    if not _is_known(heading):
        return below if below.unit or below.doubt else heading
    if heading.unit and dimension_of(below.unit) is not None and not is_same_unit(heading.unit, below.unit):
        cause = f"the heading gives the unit {heading.unit}, but the row below it {below.unit}"
        raise ModelError(cause, key=(heading.name,))
    return heading


def _stray_unit(rows: list[Row], headings: Sequence[Heading], separator: str) -> str:
    """Tell of a unit above the numbers that no column has taken, as in the title "Torque in kNm"."""
    taken = [heading.unit for heading in headings]
    for line, cells in reversed(rows if not all(taken) else []):
        if separator != " " and any(map(number_in, cells)):  # a setting, such as "Rate [Hz], 1000"
            continue
        for text in [" ".join(map(str, cells))] if separator == " " else map(str, cells):
            found = _without_amounts(text)
            if _is_known(found) and not any(unit and is_same_unit(unit, found.unit) for unit in taken):
                return f"line {line} seems to give a unit ('{text.strip()[:60]}'), but not in this column's heading"
    return ""
