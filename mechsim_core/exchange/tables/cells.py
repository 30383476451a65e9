"""The numbers that people write in a spreadsheet's cells."""

import math
import re
from collections.abc import Iterable, Sequence

from ...model.errors import ModelError
from .unit_spelling import dimension_of, readings

Cell = str | float
Row = tuple[int, Sequence[Cell]]
"""A line's number, and its cells."""

_NUMBER = re.compile(r"([-+]?[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}(?![0-9])))*+(?:[eE][-+]?[0-9]+)?) ?(.*)")
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
PLAIN_SIGNS = str.maketrans("−–\u00a0\u202f\u2009", "--   ", "\u200b\ufeff")
# #REF!, #N/A and their translations, and the marks of a column that is too narrow
_ERROR = re.compile(r"#[¡¿]?[A-ZÀ-ÞА-Я][A-ZÀ-ÞА-Я/0_.]*[!?]|#(?:N/[AD]|NV|N/B|Н/Д|#{2,})|Err:\d+")
_DATE = re.compile(
    r"\d{1,4}([-/.])\d{1,2}\1\d{1,4}(?:[ T].*)?|\d{1,2}/\d{1,4}|\d+:\d\d(?:[:.,]\d+)*(?: [AP]M)?"
    r"|\d{1,2}(?:[-/.] ?| )[^\W\d]{3,5}\.?(?:[-/ ]\d{2,4})?"
    r"|(?i:jan|feb|m[aäá][rzyi]|apr|ju[nl]|aug|sep|o[ck]t|nov|de[cz])[-. ]+\d\d"
    r"|[^\W\d]{3}[-.]\d\d"
)
_NO_VALUE = re.compile(r"(?i)[-+]?(?:nan|inf)|n/a|null|=.+")
_LONGEST_CELL = 100


def number_in(cell: Cell) -> tuple[str, str] | None:
    """Return the digits and the unit of a cell that holds a number."""
    if not isinstance(cell, str):
        return repr(cell), ""
    found = _NUMBER.fullmatch(cell.translate(PLAIN_SIGNS).strip()) if len(cell) < _LONGEST_CELL else None
    if not found or not found[2]:
        return (found[1], "") if found else None
    return (found[1], unit) if (unit := unit_in(found[2])) else None


def unit_in(text: str) -> str:
    """Return the unit that a text beside a number plainly is, or nothing."""
    units = readings(text)
    return units[0] if len(units) == 1 and (len(text) > 1 or dimension_of(text) is not None) else ""


def cell_at(cells: Sequence[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def numeric_places(cells: Sequence[Cell]) -> list[int]:
    """Return where a row has numbers, or a spreadsheet's error values in their stead."""
    return [place for place, cell in enumerate(cells) if number_in(cell) or _ERROR.fullmatch(str(cell).strip())]


def is_row_of_numbers(cells: Sequence[Cell]) -> bool:
    return len(numeric_places(cells)) > 1 and not is_comment(cells)


def is_comment(cells: Sequence[Cell]) -> bool:
    """A comment starts with #, but so do an error value and a row's label such as #3."""
    written = [text for cell in cells if (text := str(cell).strip())]
    if not written or not written[0].startswith("#"):
        return False
    if re.fullmatch(r"#\d+", written[0]):
        return len(numeric_places(written)) < 2
    if not written[0].strip("#"):
        return not 1 < len(written) == len(numeric_places(written))
    return not _ERROR.fullmatch(written[0])


def stands_for_a_number(cell: Cell) -> bool:
    """Tell a number, or what a spreadsheet has made of one, from the text of a heading."""
    text = str(cell).strip()
    return bool(number_in(cell)) or any(pattern.fullmatch(text) for pattern in (_ERROR, _DATE, _NO_VALUE))


def decimal_mark(cells: Iterable[Cell], separator: str) -> str:
    """Return the mark by which to read a table's 1,234 and 1.234, or nothing if its other numbers do not tell."""
    numbers = [found[0] for cell in cells if isinstance(cell, str) and (found := number_in(cell))]
    marks = set(map(_own_mark, numbers)) - {""}
    if not marks and separator == "," and not any("," in digits for digits in numbers):
        return "."  # those who part thousands by points do not part columns by commas
    return marks.pop() if len(marks) == 1 else ""


def value_of(cell: Cell, mark: str) -> tuple[float, str]:
    """Return a cell's number and its unit. ``mark`` is the table's ``decimal_mark``."""
    if not (found := number_in(cell)):
        text = str(cell).strip()
        hint = ", but a date or a time" if _DATE.fullmatch(text) else ""
        raise ModelError(f"'{text[:40]}' is not a number{hint}" if text else "the cell is empty")
    digits, unit = found
    value = _read(re.sub("[ '’]", "", digits), mark) if isinstance(cell, str) else cell
    if not math.isfinite(value):
        raise ModelError(f"{digits} is too large")
    return value, unit


def _own_mark(digits: str) -> str:
    signs = re.findall("[.,]", digits)
    if not signs or _EITHER_WAY.fullmatch(digits):
        return ""
    return str(signs[-1]) if signs.count(signs[-1]) == 1 else _other(signs[-1])


def _read(digits: str, tables_mark: str) -> float:
    if not set(digits) & set(".,"):
        return float(digits)
    if not (mark := _own_mark(digits) or tables_mark):
        raise ModelError(f"'{digits}' is ambiguous: write {re.sub('[.,]', '', digits)}, or {digits}0 for a fraction")
    whole, _, part = digits.partition(mark)
    if _other(mark) in whole and not re.fullmatch(r"[-+]?[0-9]{1,3}(?:[.,][0-9]{3})+", whole):
        raise ModelError(f"'{digits}' is not a number")
    try:
        return float(f"{whole.replace(_other(mark), '')}.{part}")
    except ValueError:
        raise ModelError(f"'{digits}' is not a number") from None


def _other(mark: str) -> str:
    return "," if mark == "." else "."
