"""Reads columns of numbers from a CSV or XLSX file, or from cells pasted out of a spreadsheet."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from ..model.errors import ModelError
from ..model.text import decoded, read_bytes
from .cells import Cell, decimal_mark, heading_parts, is_unit, number_in, plain_unit, value_of

MOST_ROWS, MOST_COLUMNS = 20_000, 256
_MOST_UNPACKED_BYTES = 50_000_000
_SEPARATORS = "\t;|, "
_TRIAL_LINES = 200

Row = tuple[int, Sequence[Cell]]
"""A line's number, and its cells."""


class Column(NamedTuple):
    """``values`` are in ``unit``, which is empty if the file gives none."""

    name: str
    unit: str
    values: list[float]


def read_table(path: str | PathLike[str]) -> dict[str, Any]:
    """Return the ``points`` and ``units`` of a file's two columns of numbers, for a model's ``[tables.NAME]``."""
    columns = read_columns(path)
    if len(columns) > 2:
        names = ", ".join(column.name for column in columns)
        raise ModelError(f"there are {len(columns)} columns of numbers ({names}); keep just x and y", file=str(path))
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
    lines = text.splitlines()
    trial = [line for line in lines if line.strip()][:_TRIAL_LINES]
    separator = max(_SEPARATORS, key=lambda separator: _fitness(_split(trial, separator)))
    return _columns(_split(lines, separator), separator)


def _split(lines: Iterable[str], separator: str) -> Iterable[Row]:
    if separator == " ":  # a unit in brackets stays with its name
        lines = (re.sub(r"\s+(?=[\[(])", "\u00a0", " ".join(line.split()).replace("# ", "#")) for line in lines)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, cells
    except csv.Error as error:
        raise ModelError(f"this is not a table: {error}", line=reader.line_num) from None


def _fitness(rows: Iterable[Row]) -> tuple[int, int]:
    """The right separator gives the most rows of numbers, with the least else in them."""
    counts = [(len(_numeric(cells)), len(cells)) for _, cells in rows]
    return sum(numbers > 1 for numbers, _ in counts), sum(numbers - cells for numbers, cells in counts if numbers > 1)


def _sheet_columns(content: bytes) -> list[Column]:
    from openpyxl import load_workbook

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > _MOST_UNPACKED_BYTES:
            raise ModelError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 1_000_000} MB")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            sheet: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True).active
            sheet.reset_dimensions()  # some programs state them wrongly
            rows = enumerate(sheet.iter_rows(max_row=2 * MOST_ROWS + 1, values_only=True), 1)
            found = [(line, list(map(_cell, cells))) for line, cells in rows if cells]
    except ModelError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise ModelError(f"this is not a readable XLSX workbook ({error})") from None
    if found and found[-1][0] > 2 * MOST_ROWS and any(found[-1][1]):
        raise _too_many_rows()
    try:
        return _columns(found, "")
    except ModelError as error:
        if len(sheet.parent.sheetnames) > 1:
            error.cause += f". Only the sheet '{sheet.title}' is read, which was open when the workbook was saved"
        raise


def _cell(value: object) -> Cell:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else str(value or "")


def _numeric(cells: Sequence[Cell]) -> list[int]:
    return [place for place, cell in enumerate(cells) if number_in(cell)]


def _too_many_rows() -> ModelError:
    return ModelError(f"the table has more than the limit of {MOST_ROWS:,} rows")


def _columns(rows: Iterable[Row], separator: str) -> list[Column]:
    above, body = _above_and_body(rows)
    places = sorted({place for _, cells in body for place in _numeric(cells)})
    if above and set(_numeric(above[-1][1])) & set(places):  # no heading, but a first row with a fault
        body.insert(0, above.pop())
    if above and separator == "," and 1 < len(above[-1][1]) <= places[-1]:
        cause = "the rows have more cells than the heading; with decimal commas, part the columns by ';' or tabs"
        raise ModelError(cause, line=body[0][0])
    mark = decimal_mark((cell for _, cells in body for cell in cells), separator)
    headings = _headings([[str(_at(cells, place)).strip() for place in places] for _, cells in above[-2:]], places)
    return [_column(body, place, *heading, mark) for place, heading in zip(places, headings, strict=True)]


def _above_and_body(rows: Iterable[Row]) -> tuple[list[Row], list[Row]]:
    """Part the title and the heading from the rows of numbers. Empty rows and comments drop out."""
    above: list[Row] = []
    body: list[Row] = []
    for line, cells in rows:
        written = [text for cell in cells if (text := str(cell).strip())]
        if len(written) > MOST_COLUMNS:
            raise ModelError(f"the table has more than the limit of {MOST_COLUMNS} columns", line=line)
        if written and not (body and written[0].startswith("#") and not _numeric(cells)):
            (body if body or len(_numeric(cells)) > 1 else above).append((line, cells))
        if max(len(body), len(above)) > MOST_ROWS:
            raise _too_many_rows()
    if not body:
        raise ModelError("a table needs two columns of numbers, and there is no row that has two")
    return above, body


def _headings(rows: list[list[str]], places: list[int]) -> list[tuple[str, str]]:
    """Return each column's name and unit, from the last two rows above the numbers."""
    parts = [heading_parts(cell) for cell in (rows[-1] if rows else [""] * len(places))]
    if (
        len(rows) == 2
        and all(rows[0])
        and all(name in (cell, "") for (name, _), cell in zip(parts, rows[1], strict=True))
    ):
        upper, below = [heading_parts(cell) for cell in rows[0]], [plain_unit(cell) for cell in rows[1]]
        if any(map(is_unit, below)) or any(is_unit(unit) for _, unit in upper):  # the lower row is for units
            parts = [(name, _one_unit(name, unit, other)) for (name, unit), other in zip(upper, below, strict=True)]
    return [(name or f"column {place + 1}", unit) for (name, unit), place in zip(parts, places, strict=True)]


def _one_unit(name: str, in_heading: str, below: str) -> str:
    if is_unit(in_heading) and is_unit(below) and in_heading != below:
        raise ModelError(f"the heading gives the unit {in_heading}, but the row below it {below}", key=(name,))
    return in_heading if is_unit(in_heading) else below


def _column(body: list[Row], place: int, name: str, unit: str, mark: str) -> Column:
    values: list[float] = []
    for line, cells in body:
        try:
            value, own_unit = value_of(_at(cells, place), mark)
            if not values:
                unit = unit or own_unit
            if own_unit not in ("", unit):
                raise ModelError(f"this cell is in {own_unit}, but the column is {f'in {unit}' if unit else 'not'}")
        except ModelError as error:
            raise ModelError(error.cause, key=(name,), line=line) from None
        values.append(value)
    return Column(name, unit, values)


def _at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""
