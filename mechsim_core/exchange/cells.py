"""The numbers, headings and units that people write in a spreadsheet's cells."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from ..model.errors import ModelError
from ..model.syntax import Number, parse

Cell = str | float

_NUMBER = re.compile(r"([-+]?[.,]?[0-9](?:[0-9.,]|[ '’](?=[0-9]{3}(?![0-9])))*+(?:[eE][-+]?[0-9]+)?) ?(\S*)")
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_PLAIN = str.maketrans("−–\u00a0\u202f\u2009", "--   ", "\u200b\ufeff")
_BRACKETED = re.compile(r"(.*?)[\s,]*[\[(]([^\[\]]*?)[\])]")
_AFTER_A_SIGN = re.compile(r"(.+?)\s*(?:,|/| in )\s*(\S+)")
_LAST_WORD = re.compile(r"(.+)[\s_](\S+)")
_LONGEST_CELL = 100


def number_in(cell: Cell) -> tuple[str, str] | None:
    """Return the digits and the unit of a cell that holds a number."""
    if not isinstance(cell, str):
        return repr(cell), ""
    found = _NUMBER.fullmatch(cell.translate(_PLAIN).strip()) if len(cell) < _LONGEST_CELL else None
    return (found[1], found[2]) if found and (not found[2] or is_unit(found[2])) else None


def decimal_mark(cells: Iterable[Cell], separator: str) -> str:
    """Return the mark by which to read a table's 1,234 and 1.234, or nothing if its other numbers do not tell."""
    numbers = [found[0] for cell in cells if isinstance(cell, str) and (found := number_in(cell))]
    marks = set(map(_own_mark, numbers)) - {""}
    if not marks and separator != ";" and not any("," in digits for digits in numbers):
        return "."  # semicolons go with decimal commas, so only among them may a lone point part thousands
    return marks.pop() if len(marks) == 1 else ""


def value_of(cell: Cell, mark: str) -> tuple[float, str]:
    """Return a cell's number and its unit. ``mark`` is the table's ``decimal_mark``."""
    if not (found := number_in(cell)):
        raise ModelError(f"'{str(cell).strip()[:40]}' is not a number" if str(cell).strip() else "the cell is empty")
    digits, unit = found
    value = _read(re.sub("[ '’]", "", digits), mark) if isinstance(cell, str) else cell
    if not math.isfinite(value):
        raise ModelError(f"{digits} is too large")
    return value, unit


def heading_parts(heading: str) -> tuple[str, str]:
    """Part a heading such as "speed [rpm]" or "t, s" into its name and its unit, which need not be a known one."""
    heading = " ".join(heading.translate(_PLAIN).lstrip("#").split())[:_LONGEST_CELL]
    if is_unit(heading):  # a lone letter is as likely a symbol: s for a stroke, N for a speed
        return heading, heading if len(heading) > 1 else ""
    if found := _BRACKETED.fullmatch(heading):
        return found[1], plain_unit(found[2])
    if (found := _LAST_WORD.fullmatch(heading)) and is_unit(found[2]):
        return found[1].removesuffix(" in").rstrip(" ,/"), found[2]
    if found := _AFTER_A_SIGN.fullmatch(heading):
        return found[1], found[2]
    return heading, ""


def plain_unit(text: str) -> str:
    """Spell a unit as expressions do: "[N m]" as "N*m"."""
    unit = re.sub(r"\s*([*/·])\s*", r"\1", text.strip(" []()"))
    return "" if unit in ("-", "–", "1") else "*".join(unit.split())


@lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    try:
        amount = parse(f"1 {text}")
    except ModelError:
        return False
    return isinstance(amount, Number) and amount.dimension is not None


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
