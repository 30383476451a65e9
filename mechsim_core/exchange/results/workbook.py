"""Writes a table as an Excel workbook, with sheets for the model's parameters and the events."""

import io
import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from typing import Any

from ...model.errors import MechsimError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers
from ..atomic import replacing
from .tables import Cell, DataTable, Progress, unwatched

MOST_ROWS, MOST_COLUMNS = 1_048_575, 16_384
"""Excel's own limits, less the header."""
MOST_CELLS = 20_000_000

_EVENT_HEADER = "time [s]", "kind", "parts", "unbounded", "rank [1]", "sigma_min [1]", "message"


def check_size(rows: int, columns: int) -> None:
    """Refuse a table that a workbook cannot hold."""
    for count, most, what in (
        (rows, MOST_ROWS, "rows"),
        (columns, MOST_COLUMNS, "columns"),
        (rows * columns, MOST_CELLS, "cells"),
    ):
        if count > most:
            raise MechsimError(
                f"a workbook takes {most:,} {what}, and this table has {count:,}; "
                "choose fewer rows or channels, or write CSV"
            )


def write_workbook(table: DataTable, path: str | PathLike[str], progress: Progress = unwatched) -> None:
    """Write the sheets Results, Model and Events. Text is never taken for a formula, a link or a number."""
    import xlsxwriter

    check_size(len(table), len(table.columns))
    check_size(len(table.events), len(_EVENT_HEADER))
    packed = io.BytesIO()
    # Rows go to scratch files as they come, so memory stays small.
    with replacing(path) as file, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        book = xlsxwriter.Workbook(packed, {"constant_memory": True, "tmpdir": scratch})
        try:
            _add_sheet(book, "Results", table.header, table.rows(progress))
            _add_sheet(book, "Model", ["item", "value", "SI unit", "as written"], _model_rows(table), width=34)
            _add_sheet(book, "Events", _EVENT_HEADER, _event_rows(table))
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None
        finally:
            for sheet in book.worksheets():
                sheet.row_data_fh.close()
        file.write(packed.getbuffer())


def _add_sheet(book: Any, name: str, header: Sequence[str], rows: Iterable[Sequence[Cell]], width: int = 13) -> None:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    sheet.set_row(0, None, book.add_format({"bold": True}))
    for column, heading in enumerate(header):
        sheet.set_column(column, column, max(width, len(heading) + 2))
        _write_text(sheet, 0, column, heading)
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row):
            if isinstance(cell, str):
                _write_text(sheet, number, column, cell)
            elif cell is not None and math.isfinite(cell):
                sheet.write_number(number, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    text = text[:32_767]
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this in as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    elif text:
        sheet.write_string(row, column, text)


def _model_rows(table: DataTable) -> Iterator[Sequence[Cell]]:
    model = table.model
    yield "name", model.name
    yield "description", model.description
    if table.remark:
        yield "remark", table.remark
    yield "indeterminate reactions", ", ".join(table.indeterminate) or "none reported"
    if table.indeterminate:
        yield None, "These are shared as equally stiff joints would share them."
    yield from ((name, fact) for name, fact in table.facts.items() if fact is not None)
    yield ()
    yield ("Parameters",)
    amounts = Numbers(model).parameters
    for name, written in model.parameters.items():
        value, dimension = amounts[name]
        yield name, table.solved.get(name, value), _unit(dimension), "solved" if name in table.solved else str(written)


def _unit(dimension: units.Dimension | None) -> str:
    """A dimension does not tell a torque from an energy, nor an angle from a ratio, so base units are given."""
    powers = dict(zip(("m", "kg", "s", "cycle"), dimension or units.Dimension(), strict=True))
    return "*".join(base if powers[base] == 1 else f"{base}^{powers[base]:g}" for base in powers if powers[base])


def _event_rows(table: DataTable) -> Iterator[Sequence[Cell]]:
    for event in table.events:
        parts, unbounded = ", ".join(event.parts), ", ".join(event.unbounded)
        yield event.time, event.kind, parts, unbounded, event.rank, event.sigma_min, event.message
