"""A study's running, words and table. The window and the command line can each resume what the other began."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import platformdirs

from mechsim_core import Model, ModelError
from mechsim_core.exchange.results.tables import Column, DataTable, flag_column, heading_of

if TYPE_CHECKING:
    from mechsim_core import Sweep

_WORTH_PROCESSES = 100
"""With this many runs processes are asked for, which the library does not start by itself in a stand-alone program."""
_MOST_WARNINGS = 5


def run_study(
    model: Model, table: dict[str, Any], progress: Callable[[int, int], None], stop: threading.Event, **options: Any
) -> Sweep:
    from mechsim_core.analysis.study.factors import choices_of, scattered, varied
    from mechsim_core.analysis.study.sweep import study_of, sweep

    study = study_of(model, table)
    processes = len(choices_of(varied(model, study), scattered(model, study))) >= _WORTH_PROCESSES or None
    journal = platformdirs.user_cache_path("mechsim", appauthor=False) / "studies"
    return sweep(model, study, processes=processes, journal=journal, progress=progress, stop=stop, **options)


def assignments(lines: list[str]) -> dict[str, str]:
    """Read lines of NAME=VALUE."""
    pairs = [[piece.strip() for piece in line.split("=", 1)] for line in lines if line.strip()]
    for pair in pairs:
        if len(pair) < 2 or not all(pair):
            raise ModelError(f"expected NAME=VALUES, but got '{'='.join(pair)}'")
    return {name: values.removeprefix("±") for name, values in pairs}


def findings(sweep: Sweep) -> Iterator[str]:
    """Yield what a study has found, in sentences."""
    count = len(sweep.trials)
    yield f"{count} runs." if sweep.is_complete else f"Cancelled after {count} runs; run it again to go on."
    for status, words in {
        "locked": "lock",
        "unassembled": "do not assemble",
        "failed": "fail",
        "invalid": "have a bad value",
    }.items():
        if share := sweep.statuses.count(status):
            yield f"{share} ({share / count:.1%}) {words}."
            yield f"The first: {sweep.trials[sweep.statuses.index(status)].message.removesuffix('.')}."
    for warning, rows in list(sweep.warnings.items())[:_MOST_WARNINGS]:
        yield f"Warning in {len(rows)} of {count} runs: {warning}"
    if len(sweep.warnings) > _MOST_WARNINGS:
        yield f"The table has {len(sweep.warnings) - _MOST_WARNINGS} more warnings."
    for kind, words in {
        "singular": "A singular pose",
        "near-singular": "A near miss of a singular pose",
        "impact": "An impact",
    }.items():
        if share := sum(kind in trial.events for trial in sweep.trials):
            yield f"{words} comes in {share} of {count} runs."
    for name in (*(measure.name for measure in sweep.measures), "failure"):
        if ranked := sweep.influence(name):
            yield f"Influence on {name}: {', '.join(f'{factor} {slope:+.2f}' for factor, slope in ranked.items())}."
    if sweep.indeterminate:
        yield f"Indeterminate: {', '.join(sweep.indeterminate)}."


def sweep_table(sweep: Sweep) -> DataTable:
    """Return a row for each run. A measure that is unbounded, or of a run that did not finish, is missing."""
    units = list({factor.name: factor.unit for factor in (*sweep.grid, *sweep.builds)}.items())
    units += [(measure.name, measure.unit) for measure in sweep.measures]
    columns: list[Column] = [(heading_of(name, unit), sweep[name]) for name, unit in units]
    columns += [("status", np.array(sweep.statuses, str))]
    columns += [("end_time [s]", np.array([trial.end_time for trial in sweep.trials], float))]
    columns += [
        flag_column(name, np.array([name in trial.indeterminate for trial in sweep.trials], int))
        for name in sweep.indeterminate
    ]
    if sweep.warnings:
        columns += [("warnings", np.array([" ".join(trial.warnings) for trial in sweep.trials], object))]
    facts = {"status": "finished" if sweep.is_complete else "cancelled"}
    facts |= {f"warning {number}": warning for number, warning in enumerate(sweep.warnings, 1)}
    return DataTable(sweep.job.model, columns, sweep.indeterminate, facts)
