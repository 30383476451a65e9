"""The library's writers of a run or a cycle."""

from os import PathLike

from ...analysis.cycle.table import Cycle
from ...solver.run.runs import Result
from .delimited import write_delimited
from .tables import DataTable, cycle_table, run_table
from .workbook import write_workbook


def write_csv(
    result: Result | Cycle, path: str | PathLike[str], *, axes: str | None = None, decimal_comma: bool = False
) -> None:
    """Write a result as UTF-8 CSV: one header row of ``name [unit]``, then its rows in SI at full precision.

    An unbounded value is an empty cell. Each indeterminate joint or driver whose reaction is among the columns, and
    each probe that reads one, adds a last column of ones, ``NAME.indeterminate``: the warning travels with the numbers.
    ``axes`` names the body in whose frame the reactions are given, or is "each-first" or "each-second".
    """
    write_delimited(_table(result, axes), path, decimal_comma=decimal_comma)


def write_xlsx(result: Result | Cycle, path: str | PathLike[str], *, axes: str | None = None) -> None:
    """Write the table of ``write_csv`` as a workbook, with sheets for the model's parameters and the events."""
    write_workbook(_table(result, axes), path)


def _table(result: Result | Cycle, axes: str | None) -> DataTable:
    return run_table(result, axes) if isinstance(result, Result) else cycle_table(result, axes)
