"""Writes a table as CSV: in the standard form, or as Excel reads it where the decimal mark is a comma."""

import codecs
import csv
from os import PathLike

from ..atomic import replacing
from .tables import Cell, DataTable, Progress, unwatched


def write_delimited(
    table: DataTable, path: str | PathLike[str], progress: Progress = unwatched, *, decimal_comma: bool = False
) -> None:
    """Write a table. With a ``decimal_comma`` it has semicolons, and the byte-order mark that tells Excel of UTF-8."""

    def spelt(cell: Cell) -> Cell:
        if isinstance(cell, str):
            return _as_text(cell)
        return repr(cell).replace(".", ",") if decimal_comma and cell is not None else cell

    is_plain = not decimal_comma and all(values.dtype.kind in "if" for _, values in table.columns)
    encoding, delimiter, line_end = ("utf-8-sig", ";", "\r\n") if decimal_comma else ("utf-8", ",", "\n")
    with replacing(path) as file:
        writer = csv.writer(codecs.getwriter(encoding)(file), delimiter=delimiter, lineterminator=line_end)
        writer.writerow(map(_as_text, table.header))
        writer.writerows(row if is_plain else map(spelt, row) for row in table.rows(progress))


def _as_text(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
