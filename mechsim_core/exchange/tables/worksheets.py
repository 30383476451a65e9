"""Reads the cells of the sheet that holds a workbook's table."""

import io
import warnings
import zipfile
from typing import Any, NamedTuple

from ...model.errors import ModelError
from .cells import Cell, Row, is_row_of_numbers

_MOST_UNPACKED_BYTES = 50_000_000


class Sheet(NamedTuple):
    """``remark`` tells which sheet this is, for a message, if the workbook has others."""

    rows: list[Row]
    remark: str


def read_sheet(content: bytes, last_line: int) -> Sheet:
    """Return the sheet that was open, or, if that is a chart, the only one with numbers."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(member.file_size for member in archive.infolist()) > _MOST_UNPACKED_BYTES:
            raise ModelError(f"the workbook unpacks to more than the limit of {_MOST_UNPACKED_BYTES // 1_000_000} MB")
        asks_to_be_computed = any(
            b'fullCalcOnLoad="1"' in archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml")
        )
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which do not matter here
            return _chosen_sheet(content, last_line, asks_to_be_computed)
    except ModelError:
        raise
    except Exception as error:  # openpyxl has no error of its own for a damaged file
        raise ModelError(f"this is not a readable XLSX workbook ({error})") from None


def _chosen_sheet(content: bytes, last_line: int, asks_to_be_computed: bool) -> Sheet:
    from openpyxl import load_workbook

    book, formulas = (load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False))

    def rows_of(sheet: Any) -> list[Row]:
        stored = _lines(sheet, last_line)
        _check_formulas(stored, _lines(formulas[sheet.title], last_line), asks_to_be_computed)
        return [(line, [_cell(cell.value) for cell in cells]) for line, cells in enumerate(stored, 1) if cells]

    active: Any = book.active
    if active in book.worksheets:
        remark = f"Only the sheet '{active.title}' is read, which was open when the workbook was saved"
        return Sheet(rows_of(active), remark if len(book.sheetnames) > 1 else "")
    every = {sheet.title: rows_of(sheet) for sheet in book.worksheets}
    tables = {title: rows for title, rows in every.items() if any(is_row_of_numbers(cells) for _, cells in rows)}
    if len(tables) != 1:
        found = f"the sheets {', '.join(map(repr, tables))} have" if tables else "no sheet has"
        raise ModelError(f"the workbook was saved on a chart, and {found} numbers; save it with the table's sheet open")
    [(title, rows)] = tables.items()
    return Sheet(rows, f"The sheet '{title}' is read")


def _lines(sheet: Any, last_line: int) -> list[Any]:
    sheet.reset_dimensions()  # some programs state them wrongly
    return list(sheet.iter_rows(max_row=last_line))


def _check_formulas(stored: list[Any], written: list[Any], asks_to_be_computed: bool) -> None:
    """A program that writes formulas but cannot compute them stores nothing for them, or 0 for them all."""
    formulas = [
        value
        for values, cells in zip(stored, written, strict=True)
        for value, cell in zip(values, cells, strict=True)
        if cell.data_type == "f"
    ]
    missing = [cell for cell in formulas if cell.value is None and cell.data_type != "str"]
    if asks_to_be_computed and all(cell.value == 0 for cell in formulas):
        missing = formulas
    if missing:
        cause = "has no stored value; open the workbook in a spreadsheet, recalculate it and save it"
        raise ModelError(
            f"the formula in {missing[0].parent.title}!{missing[0].coordinate} {cause}", line=missing[0].row
        )


def _cell(value: object) -> Cell:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
