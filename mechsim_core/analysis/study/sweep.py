"""Parameter sweeps and tolerance studies."""

import hashlib
import json
import math
import threading
from collections import Counter
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from ...kernels.jit import Floats
from ...model.checks import check
from ...model.document import Model, Study
from ...model.edits import edit
from ...model.errors import ModelError, suggestion
from ...model.plain import to_plain
from .factors import Factor, Point, at_point, choices_of, point_of, scattered, values_at, varied
from .measures import STATISTICS, Measure, measure_of
from .one_run import Job, Trial
from .pools import WorkersLostError
from .workers import Workers

MOST_CURVES = 64


@dataclass(frozen=True)
class Sweep:
    """``sweep["max(M.f)"]`` is a column with a row for each finished run: infinite if unbounded, NaN if the run
    stopped.

    It ``is_complete`` unless it was cancelled. ``journal`` is the file that still holds all its runs, if one does.
    """

    job: Job = field(repr=False)
    grid: tuple[Factor, ...]
    builds: tuple[Factor, ...] = field(repr=False)
    choices: tuple[tuple[int, ...], ...] = field(repr=False)
    points: tuple[dict[str, float], ...] = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    is_complete: bool
    journal: Path | None = field(default=None, repr=False, compare=False)

    @property
    def measures(self) -> tuple[Measure, ...]:
        return self.job.measures

    @property
    def statuses(self) -> list[str]:
        return [trial.status for trial in self.trials]

    @property
    def indeterminate(self) -> list[str]:
        """The measures that rest on an indeterminate reaction in some run."""
        return list(dict.fromkeys(name for trial in self.trials for name in trial.indeterminate))

    @property
    def warnings(self) -> dict[str, list[int]]:
        """Each warning that a run gave, with the rows that gave it."""
        rows: dict[str, list[int]] = {}
        for row, trial in enumerate(self.trials):
            for warning in trial.warnings:
                rows.setdefault(warning, []).append(row)
        return rows

    def __getitem__(self, column: str) -> Floats:
        for index, measure in enumerate(self.measures):
            if measure.name == column:
                return np.array([trial.values[index] for trial in self.trials], float)
        return np.array([point[column] for point in self.points], float)

    def model(self, row: int) -> Model:
        """Return the model of one run."""
        return at_point(self.job.model, self.edits(row))

    def edits(self, row: int) -> Point:
        """Return the edits that make the model of one run."""
        return point_of((*self.grid, *self.builds), self.choices[row])

    def influence(self, column: str) -> dict[str, float]:
        """Rank the toleranced dimensions by their standardised regression slope on a measure, or on ``failure``."""
        outcome = (
            np.array([status != "finished" for status in self.statuses], float) if column == "failure" else self[column]
        )
        factors, usable = [*self.grid, *self.builds], np.isfinite(outcome)
        if not self.builds or usable.sum() < len(factors) + 2 or not np.ptp(outcome[usable]):
            return {}
        # A dimension's own error counts, and not what it inherits from a parameter that it follows.
        drawn = (
            np.take(factor.values, chosen) for factor, chosen in zip(factors, np.transpose(self.choices), strict=True)
        )
        inputs = np.column_stack([*drawn, outcome])[usable]
        scaled = (inputs - inputs.mean(axis=0)) / np.where(inputs.std(axis=0) > 0, inputs.std(axis=0), np.inf)
        slopes = np.linalg.lstsq(scaled[:, :-1], scaled[:, -1], rcond=None)[0][len(self.grid) :].tolist()
        return dict(
            sorted(zip((factor.name for factor in self.builds), slopes, strict=True), key=lambda pair: -abs(pair[1]))
        )

    def summary(self) -> dict[str, Any]:
        """Return the result, ready for JSON. A measure that is unbounded or missing is None."""
        names = [measure.name for measure in self.measures]
        runs = [
            {
                "parameters": _finite(point),
                "status": trial.status,
                "end_time": trial.end_time,
                "message": trial.message,
                "measures": _finite(dict(zip(names, trial.values, strict=True))),
                "unbounded": [name for name, value in zip(names, trial.values, strict=True) if math.isinf(value)],
                "indeterminate": trial.indeterminate,
                "warnings": trial.warnings,
                "events": trial.events,
                "chaotic_since": trial.chaotic_since,
            }
            for point, trial in zip(self.points, self.trials, strict=True)
        ]
        return {
            "status": "finished" if self.is_complete else "cancelled",
            "shares": {status: count / len(runs) for status, count in Counter(self.statuses).items()},
            "influence": {name: self.influence(name) for name in (*names, "failure") if self.builds},
            "indeterminate": self.indeterminate,
            "warnings": list(self.warnings),
            "runs": runs,
        }


def sweep(
    model: Model,
    study: str | dict[str, Any] | Study,
    *,
    workers: int | None = None,
    processes: bool | None = None,
    scheduler: str | None = None,
    journal: str | PathLike[str] | None = None,
    keep_journal: bool = False,
    progress: Callable[[int, int], None] | None = None,
    stop: threading.Event | None = None,
) -> Sweep:
    """Run a study: one of the model's by name, or a table of the same keys.

    It uses all cores, as ``processes`` where those are worth their start and otherwise as threads, or else a Dask
    ``scheduler``. ``progress`` gets the runs done and their total. Setting ``stop`` returns what has finished.
    ``journal`` is a folder in which finished runs are kept until the study is complete, so that it can resume.
    With ``keep_journal`` they stay even then: delete the result's ``journal`` once the results are safe.
    Losing the workers or the scheduler raises a ``MechsimError``, and leaves the journal.
    """
    check(model)
    study = study_of(model, study)
    grid, builds = varied(model, study), scattered(model, study)
    choices = choices_of(grid, builds)
    factors = grid + builds
    points = [point_of(factors, choice) for choice in choices]
    job = _job(model, study, points)
    path = Path(journal) / _journal_name(job, points) if journal else None
    done = _finished_before(path) if path else {}
    values = {number: values_at(model, factors, choices[number]) for number in done}
    with ExitStack() as cleanup:
        log = None
        with suppress(OSError):  # without a journal the study still runs
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
                log = cleanup.enter_context(path.open("a", encoding="utf-8"))
        left = {number: point for number, point in enumerate(points) if number not in done}
        crew = cleanup.enter_context(closing(Workers(workers, processes, scheduler)))
        arriving = cleanup.enter_context(closing(crew.trials(job, left, stop or threading.Event())))
        try:
            for number, trial in arriving:
                done[number] = trial
                values[number] = values_at(model, factors, choices[number])  # here, while the workers are busy
                if log:
                    with suppress(OSError):
                        print(f"\n{json.dumps([number, *trial])}", end="", file=log, flush=True)
                if progress:
                    progress(len(done), len(points))
        except WorkersLostError as error:
            kept = len(_finished_before(path)) if path else 0
            advice = f"{kept} of {len(points)} runs are kept, and the same study goes on from there"
            raise WorkersLostError(f"{error}; {advice if kept else 'run the study again'}") from None
    if path and len(done) == len(points) and not keep_journal:
        with suppress(OSError):
            path.unlink()
    rows = sorted(done)
    return Sweep(
        job,
        tuple(grid),
        tuple(builds),
        tuple(choices[row] for row in rows),
        tuple(values[row] for row in rows),
        tuple(done[row] for row in rows),
        len(done) == len(points),
        path if path and done and _finished_before(path).keys() >= done.keys() else None,
    )


def study_of(model: Model, study: str | dict[str, Any] | Study) -> Study:
    if not isinstance(study, str):
        return edit(Model(), {"studies.study": study}).studies["study"]
    if study not in model.studies:
        raise ModelError(
            "there is no study "
            f"'{study}'{suggestion(study, model.studies) or '; the model has ' + (', '.join(model.studies) or 'none')}"
        )
    return model.studies[study]


def _finite(values: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in values.items()}


def _job(model: Model, study: Study, points: list[Point]) -> Job:
    if not study.measures:
        raise ModelError("a study needs a measure, such as max(A.f)")
    measures = tuple(measure_of(model, text) for text in study.measures)
    curves = (measure.subject for measure in measures if measure.statistic in STATISTICS and len(points) <= MOST_CURVES)
    job = Job(model, measures, study.time, study.after, study.tolerance, next(curves, ""))
    for point in (points[0], points[-1]):
        with suppress(ModelError):
            job.timing(at_point(model, point))
            return job
    job.timing(model)  # times that suit neither end of the study, nor the model itself, are a mistake in it
    return job


def _journal_name(job: Job, points: list[Point]) -> str:
    """The name stands for everything that a result depends on, the solver included."""
    mechanics = {
        key: value
        for key, value in to_plain(job.model).items()
        if key not in ("view", "studies", "name", "description")
    }
    return hashlib.sha256(repr((_source_digest(), mechanics, job[1:], points)).encode()).hexdigest()[:24] + ".jsonl"


@cache
def _source_digest() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parents[2].rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def _finished_before(path: Path) -> dict[int, Trial]:
    done = {}
    with suppress(OSError):
        for line in path.read_text(encoding="utf-8", errors="replace").splitlines():
            with suppress(ValueError, TypeError):  # a line that was cut short
                number, *trial = json.loads(line)
                done[number] = Trial(*trial)
    return done
