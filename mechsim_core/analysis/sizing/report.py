"""The loads that size a machine's bearings, drivers and links."""

import math
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Literal

import numpy as np

from ...kernels.jit import Floats
from ...model.document import Model, Value
from ...model.errors import ModelError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers, check_kind, expression_of
from ...solver.findings.events import Event
from ...solver.run.chaos import Chaos, PeakLog, find_chaos, may_be_chaotic
from ...solver.run.passages import Passage, PassageFinder, giving_groups, passage_lines
from ...solver.run.rattle import Rattle, RattleCounter, loose_joints
from ...solver.run.simulation import Simulation, advance_to
from ...solver.run.stretch import Stretch
from ...solver.run.warm_up import warm_up
from ...solver.settings import resolve
from . import notes
from .duty import DEFAULT_LIFE, Bearing, Drive, bearings_of, drives_of
from .links import Link, LinkTally
from .steady import Span, default_span
from .tally import Figures, Tally

UNCHECKED = "It is not known yet whether these peaks repeat: the check for chaos is still running."
_EVEN_ROWS, _MOST_ROWS = 360, 4000
_SEAM = 1e-4
"""Of a cycle."""


@dataclass(frozen=True)
class Report:
    """The loads over a ``span`` of a run, in SI, with ratings for a ``life`` in hours.

    ``shaking`` has the ``force`` on the ground, its parts ``fx`` and ``fy``, and the ``torque`` about the origin.
    ``events`` are those from the start of the run. ``curves`` are columns to plot over the span, ``t`` first, with NaN
    where a value is unbounded; the figures do not come from them. ``rattle``, ``passages`` and ``chaos`` are as in
    a run's result, but of the span.
    """

    model: Model = field(repr=False)
    status: Literal["finished", "locked", "failed"]
    span: Span
    life: float
    bearings: dict[str, Bearing]
    drivers: dict[str, Drive]
    shaking: dict[str, Figures]
    links: dict[str, Link]
    events: tuple[Event, ...]
    indeterminate: tuple[str, ...]
    warnings: tuple[str, ...]
    assumptions: tuple[str, ...]
    curves: dict[str, Floats] = field(repr=False)
    rattle: dict[str, Rattle] = field(default_factory=dict)
    passages: tuple[Passage, ...] = ()
    chaos: Chaos | None = None

    @property
    def happenings(self) -> tuple[str, ...]:
        """The events as sentences, but for those that are among the ``warnings``."""
        events = notes.event_sentences(event for event in self.events if not _is_warning(event))
        return (*events, *passage_lines(self.passages))

    def path(self, driver: str) -> tuple[Floats, Floats]:
        """Return a driver's or a motor's speed and effort through the span."""
        drive = self.drivers[driver]
        return self.curves[drive.speed.channel], self.curves[drive.effort.channel]

    def summary(self) -> dict[str, Any]:
        """Return all but the curves, ready for JSON. A bearing's force and a driver's effort are at its top level."""
        paths = {
            name: {"path": dict(zip(("speed", "effort"), map(_listed, self.path(name)), strict=True))}
            for name in self.drivers
        }
        return {
            "status": self.status,
            "span": asdict(self.span),
            "life": self.life,
            "bearings": {name: _flattened(each, "force") for name, each in self.bearings.items()},
            "drivers": {name: _flattened(each, "effort") | paths[name] for name, each in self.drivers.items()},
            "shaking": {name: asdict(each) for name, each in self.shaking.items()},
            "links": {name: each.summary() for name, each in self.links.items()},
            "indeterminate": list(self.indeterminate),
            "warnings": list(self.warnings),
            "events": [asdict(event) for event in self.events],
            "assumptions": list(self.assumptions),
            "rattle": {name: each._asdict() for name, each in self.rattle.items()},
            "passages": [each._asdict() for each in self.passages],
            "chaos": self.chaos and self.chaos.summary(),
        }


def report(
    model: Model,
    time: Value | None = None,
    after: Value | None = None,
    life: Value = DEFAULT_LIFE,
    tolerance: Value | None = None,
    watch: Callable[[Stretch, Span], None] | None = None,
) -> Report:
    """Return the loads from ``after`` to ``time``; with neither, over one steady cycle if there is one.

    ``life`` is in hours unless it has a unit. ``watch`` sees each stretch of the span.
    A lock-up is no error: the report has its status, and the figures up to it.
    """
    *_, last = report_in_stages(model, time, after, life, tolerance, watch)
    return last


def report_in_stages(
    model: Model,
    time: Value | None = None,
    after: Value | None = None,
    life: Value = DEFAULT_LIFE,
    tolerance: Value | None = None,
    watch: Callable[[Stretch, Span], None] | None = None,
) -> Iterator[Report]:
    """Yield the ``report``. If a check for chaos is to come, yield its figures before that too, with a warning."""
    settings, hours = resolve(model, time, None, tolerance), _hours(model, life)
    start = _start(model, after, settings.time)
    warm_up()
    if time is None and after is None:
        span = default_span(model, settings.time, settings.tolerance)
    else:
        span = Span(start, settings.time, "chosen", "The span that was asked for.")

    simulation, tally, before = Simulation(model, settings.tolerance), Tally(model), Tally(model)
    events, bars, curves = list[Event](), LinkTally(model), _Curves(tally, span)
    counter, sides, passages = RattleCounter(loose_joints(model)), PassageFinder(giving_groups(model)), list[Passage]()
    log = PeakLog(model, span.end, span.start) if may_be_chaotic(model) and span.kind != "cycle" else None
    for stretch in advance_to(simulation, span.start) if span.start else ():
        events += stretch.events
        before.add(stretch)
        sides.watch(stretch)
        if log:
            log.watch(stretch)
    for stretch in _stretches(simulation, span):
        events += stretch.events
        for each in (tally, bars, curves):
            each.add(stretch)
        counter.watch(stretch)
        passages += (each for each in sides.watch(stretch) if each.time >= span.start)
        if log:
            log.watch(stretch)
        if watch:
            watch(stretch, span)

    undecided = simulation.indeterminate
    bearings, drivers = bearings_of(tally, undecided, hours), drives_of(tally, undecided)
    parts = {"force": "ground.f", "fx": "ground.fx", "fy": "ground.fy", "torque": "ground.torque"}
    shaking = {part: tally.figures(name, undecided) for part, name in parts.items()}
    links, figures = bars.links(undecided), [tally.figures(name, undecided) for name in tally.names]
    warnings = [
        *notes.event_sentences(filter(_is_warning, events)),
        *notes.mark_warnings(figures),
        *notes.start_up_warnings(map(before.figures, before.names), figures),
        *notes.link_warnings(links),
        *notes.lump_warnings(model, links),
        *notes.bearing_warnings(bearings),
        *notes.drive_warnings(drivers),
    ]
    if span.kind == "run" and simulation.status == "running":
        warnings += notes.part_turn_warnings(drivers, bearings)
    if simulation.status != "running":
        span = replace(span, start=min(span.start, simulation.time), end=simulation.time)
        extent = "The figures cover only the time up to then" if tally.duration else "There are no figures"
        warnings.insert(0, f"The run {simulation.status} at {simulation.time:.6g} s. {extent}.")
    found = Report(
        model,
        "finished" if simulation.status == "running" else simulation.status,
        span,
        hours,
        bearings,
        drivers,
        shaking,
        links,
        tuple(events),
        undecided,
        tuple(warnings),
        tuple(notes.assumptions(model, bearings, links, hours)),
        curves.columns(),
        counter.rattle,
        tuple(sorted(passages, key=lambda passage: passage.time)),
    )
    if log and simulation.status == "running":
        yield replace(found, warnings=(UNCHECKED, *warnings))
        if chaos := find_chaos(log, settings.tolerance):
            found = replace(found, chaos=chaos, warnings=(chaos.warning(model), *warnings))
    yield found


def _stretches(simulation: Simulation, span: Span) -> Iterator[Stretch]:
    """Yield a span's stretches. A cycle's last has the event at its seam, which rounding may put just beyond it."""
    for stretch in advance_to(simulation, span.end):
        if span.kind == "cycle" and stretch.end >= span.end:
            beyond = advance_to(simulation, span.end + _SEAM * (span.end - span.start))
            yield replace(stretch, events=stretch.events + tuple(event for each in beyond for event in each.events))
        else:
            yield stretch


class _Curves:
    """Rows that are closest where the loads change fastest. A long span's are thinned, but keep each extreme."""

    def __init__(self, tally: Tally, span: Span) -> None:
        self._tally, self._even = tally, np.linspace(span.start, span.end, _EVEN_ROWS + 1)
        self._pins = [f"{name}.{part}" for name in tally.model.joints for part in ("fx", "fy")]
        self._names = ["t", *tally.names, *self._pins]
        self._table, self._stride = np.empty((len(self._names), 0)), 1

    def add(self, stretch: Stretch) -> None:
        if stretch.is_empty:
            return
        even, tally = self._even, self._tally
        times = np.union1d(stretch.resolving_times(), even[(even > stretch.start) & (even <= stretch.end)])
        read = stretch.motion.read([*tally.channels, *self._pins], *stretch.motion.placed(times))[1]
        table = np.vstack([times, tally.columns(read[: len(tally.channels)]), read[len(tally.channels) :]])
        self._table = np.hstack([self._table, _thinned(table, self._stride)])
        while self._table.shape[1] > _MOST_ROWS + 4 * len(self._names):
            self._table, self._stride = _thinned(self._table, 2), 2 * self._stride

    def columns(self) -> dict[str, Floats]:
        return dict(zip(self._names, self._table, strict=True))


def _thinned(table: Floats, stride: int) -> Floats:
    if stride == 1 or not table.size:
        return table
    finite = np.nan_to_num(table)
    return table[:, np.union1d(np.arange(0, table.shape[1], stride), [finite.argmin(axis=1), finite.argmax(axis=1)])]


def _start(model: Model, after: Value | None, end: float) -> float:
    try:
        start = 0.0 if after is None else Numbers(model).of(after, units.TIME)
    except ModelError as error:
        raise ModelError(error.cause, key=("after",)) from None
    if not 0 <= start < end:
        raise ModelError(f"the report must start at 0 or later, and before the run ends at {end:g} s")
    return start


def _hours(model: Model, life: Value) -> float:
    try:
        amount = Numbers(model).amount(expression_of(life))
        check_kind(amount, units.TIME)
    except ModelError as error:
        raise ModelError(error.cause, key=("life",)) from None
    hours = (amount.value or 0.0) / (1 if amount.dimension is None else 3600)
    if not 0 < hours <= 1e12:
        raise ModelError(f"it must be over 0 and at most 1e12 hours, not {hours:g}", key=("life",))
    return hours


def _is_warning(event: Event) -> bool:
    return event.kind in ("warning", "locked", "failed")


def _flattened(duty: Bearing | Drive, main: str) -> dict[str, Any]:
    rest = asdict(duty)
    return {**rest.pop(main), **rest}


def _listed(values: Floats) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]
