"""The table that any of the table formats can write, and how a run or a cycle is laid out in it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ...analysis.ideal_twin import ideal_remark
from ...model.channels import channels_of
from ...model.document import Model
from ...model.errors import ModelError
from ...solver.findings.marks import marks_of
from .reactions import turned_components, turning_channels, with_turning_channels

if TYPE_CHECKING:
    from ...analysis.cycle.table import Cycle
    from ...solver.findings.events import Event
    from ...solver.run.runs import Result

Cell = float | str | None
Column = tuple[str, NDArray[Any]]
Progress = Callable[[float], None]
"""Is told the share of the work that is done. It may raise an exception to cancel the work."""

_CELLS_AT_ONCE = 20_000


def unwatched(share: float) -> None:
    """Stand in for a ``Progress`` that nobody follows."""


@dataclass(frozen=True)
class DataTable:
    """Headed columns of text, or of numbers in SI. The rest describes them, in a format that has room for it.

    ``solved`` holds the parameters whose values (SI) are not the model's. A ``remark`` holds for all of it.
    """

    model: Model
    columns: Sequence[Column]
    indeterminate: Sequence[str] = ()
    facts: Mapping[str, Cell] = field(default_factory=dict)
    events: Sequence[Event] = ()
    solved: Mapping[str, float] = field(default_factory=dict)
    remark: str = ""

    def __len__(self) -> int:
        return len(self.columns[0][1])

    @property
    def header(self) -> list[str]:
        return [heading for heading, _ in self.columns]

    def rows(self, progress: Progress = unwatched) -> Iterator[tuple[Cell, ...]]:
        """Yield each row, with None for a number that is unbounded or missing."""
        count = max(_CELLS_AT_ONCE // len(self.columns), 16)
        for first in range(0, len(self), count):
            progress(first / len(self))
            yield from zip(*(_cells(values[first : first + count]) for _, values in self.columns), strict=True)


def run_table(result: Result, axes: str | None = None, names: Sequence[str] | None = None) -> DataTable:
    """Return a run's channels, or those ``names``, with the reactions in some ``axes``."""
    from ...solver.run.passages import passage_lines  # it loads the kernels, which the window starts without

    facts: dict[str, Cell] = {"status": result.status, "end_time [s]": result.end_time}
    units, marks = channels_of(result.model), marks_of(result.model)
    for peak in result.peaks.values():
        heading = heading_of(f"peak {peak.channel}", units[peak.channel].unit)
        facts[heading + " (indeterminate)" * marks.is_indeterminate(peak.channel, result.indeterminate)] = (
            peak.value if math.isfinite(peak.value) else "unbounded"
        )
    for name, each in result.rattle.items():
        facts |= {f"touches of {name} [1]": each.touches, f"share of time apart at {name} [1]": each.apart}
        facts |= {f"hardest strike at {name} [N]": each.strike, f"time of that strike at {name} [s]": each.time}
    facts |= {f"branches {n}": line for n, line in enumerate(passage_lines(result.passages), 1)}
    if chaos := result.chaos:
        for channel, ends in chaos.spread.items():
            for end, value in zip(("least", "greatest"), ends, strict=True):
                facts[heading_of(f"{end} peak {channel} of {chaos.runs} runs", units[channel].unit)] = value
    columns = _channel_columns(result, names or list(result.channels), axes)
    return DataTable(
        result.model, columns, result.indeterminate, facts, result.events, remark=chaos.message if chaos else ""
    )


def cycle_table(cycle: Cycle, axes: str | None = None) -> DataTable:
    """Return a row for each q, with the reactions in some ``axes``."""
    facts: dict[str, Cell] = {"joint": cycle.joint, "balance [1]": cycle.balance, "work [J]": cycle.work}
    facts["flywheel [kg*m^2]"] = cycle.flywheel
    facts |= {heading_of(f"singular q {n}", cycle.channels["q"].unit): q for n, q in enumerate(cycle.singular, 1)}
    if output := cycle.output:
        own, per = cycle.channels[output.name].unit, cycle.channels["q"].unit
        ratio = "1" if own == per else f"{per}/{own}"
        facts |= {"output": output.name, f"stroke [{own}]": output.stroke, "time ratio [1]": output.time_ratio}
        facts |= {f"gear ratio [{ratio}]": output.gear_ratio, f"least advantage [{ratio}]": output.advantage}
    if cycle.held:
        facts["held still"] = ", ".join(cycle.held)
    for q in cycle.limits or ():
        if names := [name for name, places in cycle.unbounded.items() if q in places]:
            facts[f"unbounded at q = {q:.6g}"] = ", ".join(names)
    facts |= {f"warning {n}": warning for n, warning in enumerate(cycle.warnings, 1)}
    columns = _channel_columns(cycle, list(cycle.channels), axes)
    return DataTable(
        cycle.model,
        columns,
        cycle.indeterminate,
        facts,
        solved=cycle.parameters,
        remark=ideal_remark(cycle.is_idealised),
    )


def html_table(rows: Iterable[Sequence[str]], header: Sequence[str] = (), *, wraps: bool = True) -> str:
    """Return a table of cells that are HTML already, or nothing if there are no rows."""
    style = "" if wraps else ' style="white-space:nowrap"'
    head = "".join(f'<th align="left"{style}>{title}</th>' for title in header)
    body = "".join(f"<tr>{''.join(f'<td{style}>{cell}</td>' for cell in row)}</tr>" for row in rows)
    return f'<table cellspacing="0">{head and f"<tr>{head}</tr>"}{body}</table>' if body else ""


def _channel_columns(result: Result | Cycle, names: Sequence[str], axes: str | None) -> list[Column]:
    """A component in a body's axes has a name of its own, so that no reader takes it for the world's."""
    turned, columns = turned_components(result.model, names, axes), []
    if missing := set(with_turning_channels(result.model, names, axes)) - result.channels.keys():
        raise ModelError(f"reactions in a body's axes need these channels too: {', '.join(sorted(missing))}")
    for name in names:
        title, values = name, result[name]
        if body := turned.get(name):
            x, y, angle = (result[needed] for needed in turning_channels(name, body))
            with np.errstate(invalid="ignore"):  # an unbounded reaction stays so
                local = (x + 1j * y) * np.exp(-1j * angle)
            title, values = f"{name}@{body}", local.real if name.endswith("x") else local.imag
        columns.append((heading_of(title, result.channels[name].unit), values))
    ones = np.broadcast_to(1, len(columns[0][1]))
    return columns + [flag_column(name, ones) for name in _doubtful(result, names)]


def _doubtful(result: Result | Cycle, names: Sequence[str]) -> list[str]:
    """Return the joints, drivers and probes that have an indeterminate channel among these, the solver's own first."""
    marks = marks_of(result.model)
    channels = (result.channels[name] for name in names)  # a probe may be named like one of a cycle's own columns
    owners = dict.fromkeys(
        channel.owner
        for channel in channels
        if channel.role != "diagnostic" and marks.is_indeterminate(channel.name, result.indeterminate)
    )
    return list({name: None for name in result.indeterminate if name in owners} | owners)


def flag_column(name: str, values: NDArray[Any]) -> Column:
    return f"{name}.indeterminate [1]", values


def heading_of(name: str, unit: str) -> str:
    return f"{name} [{unit or 1}]"


def _cells(values: NDArray[Any]) -> list[Cell]:
    if values.dtype.kind == "f" and not (is_finite := np.isfinite(values)).all():
        values = values.astype(object)
        values[~is_finite] = None
    cells: list[Cell] = values.tolist()
    return cells
