"""Reads columns of numbers from a CSV or XLSX file, or from cells pasted out of a spreadsheet."""

import csv
import re
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ...model.errors import ModelError
from ...model.storage.text import decoded, read_bytes
from .cells import (
    Row,
    cell_at,
    decimal_mark,
    is_comment,
    is_row_of_numbers,
    numeric_places,
    stands_for_a_number,
    unit_in,
    value_of,
)
from .headings import Heading
from .table_head import column_headings, with_later_doubts
from .unit_spelling import is_same_unit
from .worksheets import read_sheet

MOST_ROWS, MOST_COLUMNS = 20_000, 256
_SEPARATORS = "\t;|, "
_TRIAL_LINES = 200
_BRACKETS = re.compile(r"(?<![\])]) ?[\[(][^\[\]()]*[\])]")


class Column(NamedTuple):
    """``values`` are in ``unit``, which is empty if the file gives none, or leaves a ``doubt`` about it."""

    name: str
    unit: str
    values: list[float]
    doubt: str = ""


def read_table(path: str | PathLike[str]) -> dict[str, Any]:
    """Return the ``points`` and ``units`` of a file's two columns of numbers, for a model's ``[tables.NAME]``."""
    columns = read_columns(path)
    if len(columns) > 2:
        names = ", ".join(column.name for column in columns)
        raise ModelError(f"there are {len(columns)} columns of numbers ({names}); keep just x and y", file=str(path))
    if column := next((column for column in columns if column.doubt), None):
        cause = f"{column.doubt}; write the column's heading as a name and a unit, such as 'Force [kN]'"
        raise ModelError(cause, key=(column.name,), file=str(path))
    return table_of(*columns)


def table_of(x: Column, y: Column) -> dict[str, Any]:
    return {"points": [list(point) for point in zip(x.values, y.values, strict=True)], "units": [x.unit, y.unit]}


def read_columns(path: str | PathLike[str]) -> list[Column]:
    """Return a file's columns of numbers: two at least. A workbook gives the sheet that was open when it was saved."""
    try:
        content = read_bytes(Path(path))
        if content.startswith(b"\xd0\xcf\x11\xe0"):
            raise ModelError("this workbook is in the old XLS form, or has a password; save it as XLSX or CSV")
        return _sheet_columns(content) if content.startswith(b"PK\3\4") else parse_columns(decoded(content))
    except ModelError as error:
        error.file = str(path)
        raise


def parse_columns(text: str) -> list[Column]:
    """Return the columns of numbers in delimited text."""
    lines = re.sub(r"(?m)^```.*", "", text).splitlines(keepends=True)  # the fences of a pasted block
    trial = [line for line in lines if line.strip()][:_TRIAL_LINES]
    separator = max(_SEPARATORS, key=lambda separator: _fitness(_split(trial, separator)))
    return _columns((_with_closed_quotes(row, separator) for row in _split(lines, separator)), separator)


def _split(lines: Iterable[str], separator: str) -> Iterable[Row]:
    if separator == " ":  # a unit in brackets stays with its name
        lines = (_BRACKETS.sub(lambda found: found[0].replace(" ", "\u00a0"), _single_spaced(line)) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise ModelError(f"this is not a table: {error}", line=reader.line_num) from None


def _single_spaced(line: str) -> str:
    return " ".join(line.split()).replace("# ", "#\u00a0")


def _with_closed_quotes(row: Row, separator: str) -> Row:
    """A stray quotation mark makes one cell of all the rows up to the next."""
    last_line, cells = row
    for cell in cells:
        _, *later = str(cell).splitlines() or [""]
        if any(is_row_of_numbers(text.split(separator)) for text in later):
            raise ModelError("a quotation mark is not closed", line=last_line - len(later))
    return row


def _fitness(rows: Iterable[Row]) -> tuple[int, int]:
    """The right separator gives the most rows of numbers, with the least else in them."""
    counts = [(len(numeric_places(cells)), len(cells)) for _, cells in rows if is_row_of_numbers(cells)]
    return len(counts), sum(numbers - cells for numbers, cells in counts)


def _sheet_columns(content: bytes) -> list[Column]:
    rows, remark = read_sheet(content, 2 * MOST_ROWS + 1)
    if rows and rows[-1][0] > 2 * MOST_ROWS and any(rows[-1][1]):
        raise _too_many_rows()
    try:
        return _columns(rows, "")
    except ModelError as error:
        error.cause += f". {remark}" if remark else ""
        raise


def _too_many_rows() -> ModelError:
    return ModelError(f"the table has more than the limit of {MOST_ROWS:,} rows")


def _columns(rows: Iterable[Row], separator: str) -> list[Column]:
    above, body, comments = _above_and_body(rows)
    places = sorted({place for _, cells in body for place in numeric_places(cells)})
    while last := next((row for row in reversed(above) if not is_comment(row[1])), None):
        if not any(stands_for_a_number(cell_at(last[1], place)) for place in places):
            break
        above.remove(last)  # no heading, but a first row with a fault
        body.insert(0, last)
    if last and separator == "," and 1 < len(last[1]) <= places[-1]:
        cause = "the rows have more cells than the heading; with decimal commas, part the columns by ';' or tabs"
        raise ModelError(cause, line=body[0][0])
    mark = decimal_mark((cell for _, cells in body for cell in cells), separator)
    headings = column_headings(above, places, max(len(cells) for _, cells in body), separator)
    headings = with_later_doubts(headings, comments, separator)
    return [_column(body, place, heading, mark) for place, heading in zip(places, headings, strict=True)]


def _above_and_body(rows: Iterable[Row]) -> tuple[list[Row], list[Row], list[Row]]:
    """Return the title and the heading, the rows of numbers, and the comments among those. Empty rows drop out."""
    above: list[Row] = []
    body: list[Row] = []
    comments: list[Row] = []
    for line, cells in rows:
        written = sum(bool(str(cell).strip()) for cell in cells)
        if written > MOST_COLUMNS:
            raise ModelError(f"the table has more than the limit of {MOST_COLUMNS} columns", line=line)
        if body and is_comment(cells):
            comments.append((line, cells))
        elif written:
            (body if body or is_row_of_numbers(cells) else above).append((line, cells))
        if max(len(body), len(above), len(comments)) > MOST_ROWS:
            raise _too_many_rows()
    if not body:
        raise ModelError("a table needs two columns of numbers, and there is no row that has two")
    return above, body, comments


def _column(body: list[Row], place: int, heading: Heading, mark: str) -> Column:
    name, unit, doubt = heading
    beside = [unit_in(str(cell_at(cells, place + 1)).strip()) for _, cells in body]
    has_column_of_units = all(beside)
    values: list[float] = []
    for (line, cells), unit_beside in zip(body, beside, strict=True):
        try:
            value, own_unit = value_of(cell_at(cells, place), mark)
            own_unit = own_unit or (unit_beside if has_column_of_units else "")
            if own_unit and not values and not unit:
                unit, doubt = own_unit, ""
            if own_unit not in ("", unit) and not is_same_unit(own_unit, unit):
                raise ModelError(f"this cell is in {own_unit}, but the column is {f'in {unit}' if unit else 'not'}")
        except ModelError as error:
            raise ModelError(error.cause, key=(name,), line=line) from None
        values.append(value)
    return Column(name, unit, values, doubt)
