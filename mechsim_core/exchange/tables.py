"""Writes a run's rows as a table."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from os import PathLike
from typing import TYPE_CHECKING

import numpy as np

from .atomic import replacing

if TYPE_CHECKING:
    from ..analysis.cycle import Cycle
    from ..analysis.space import Space
    from ..analysis.sweep import Sweep
    from ..solver.runs import Result

_CELLS_AT_ONCE = 200_000


def write_rows(path: str | PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a small table of text and numbers as UTF-8 CSV. None and NaN are empty cells."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([None if cell != cell else cell for cell in row] for row in rows)
    with replacing(path) as file:
        file.write(text.getvalue().encode())


def write_space(space: Space, path: str | PathLike[str]) -> None:
    """Write every branch's rows, each with its branch's number and whether it is a singular pose."""
    header = [
        "branch [1]",
        "singular [1]",
        *(f"{name} [{channel.unit or 1}]" for name, channel in space.channels.items()),
    ]
    rows = (
        [number, int(index in branch.singular), *row]
        for number, branch in enumerate(space.branches, 1)
        for index, row in enumerate(np.column_stack([branch[name] for name in space.channels]).tolist())
    )
    write_rows(path, header, rows)


def write_sweep(sweep: Sweep, path: str | PathLike[str]) -> None:
    """Write a row for each run. A measure that is unbounded, or of a run that did not finish, is an empty cell."""
    columns = [(factor.name, factor.unit) for factor in (*sweep.grid, *sweep.builds)]
    columns += [(measure.name, measure.unit) for measure in sweep.measures]
    header = [f"{name} [{unit or 1}]" for name, unit in columns] + ["status", "end_time [s]"]
    header += [f"{name}.indeterminate [1]" for name in sweep.indeterminate]
    rows = (
        [
            *point.values(),
            *(value if np.isfinite(value) else None for value in trial.values),
            trial.status,
            trial.end_time,
        ]
        + [int(name in trial.indeterminate) for name in sweep.indeterminate]
        for point, trial in zip(sweep.points, sweep.trials, strict=True)
    )
    write_rows(path, header, rows)


def write_csv(result: Result | Cycle, path: str | PathLike[str]) -> None:
    """Write a result as UTF-8 CSV: one header row of ``name [unit]``, then its rows in SI at full precision.

    An unbounded value is an empty cell. Each indeterminate joint or driver whose reaction is among the columns adds a
    last column, ``NAME.indeterminate``, that holds 1, so the warning travels with the numbers.
    """
    channels = result.channels.values()
    reacting = {channel.owner for channel in channels if channel.role == "reaction"}
    flagged = [name for name in result.indeterminate if name in reacting]
    header = io.StringIO()
    csv.writer(header, lineterminator="\n").writerow(
        [f"{channel.name} [{channel.unit or 1}]" for channel in channels]
        + [f"{name}.indeterminate [1]" for name in flagged]
    )
    columns = [result[channel.name] for channel in channels]
    ending = ",1" * len(flagged) + "\n"
    rows_at_once = _CELLS_AT_ONCE // len(columns) + 1
    with replacing(path) as file:
        file.write(header.getvalue().encode())
        for first in range(0, len(columns[0]), rows_at_once):
            block = np.column_stack([column[first : first + rows_at_once] for column in columns])
            rows = np.where(np.isfinite(block), block, np.nan).tolist()
            file.write("".join(",".join(map(repr, row)) + ending for row in rows).replace("nan", "").encode())
