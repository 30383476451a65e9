"""Which of a channel's rows may set an axis or stand as its peak."""

import math
from dataclasses import dataclass, replace

import numpy as np

from mechsim_core.solver.findings.marks import marks_of

from ...live.history import Array, Columns, History, Span
from ..series import away_from, unit_text
from .readings import Peak, Readings

_APPROACH, _LAST_MOMENT = 0.1, 1e-3  # shares of the time that leads up to a lock-up
_RUNAWAY = 3  # times the largest value before the approach
_JUMP = 10  # times the rate of change on either side
_NOISE = 1e-9


@dataclass(frozen=True)
class Judged:
    """A channel over a span."""

    readings: Readings
    clear: Array
    """Its values, with NaN beside each pole that the motion passes: there their size is an accident of sampling."""
    calm: Array
    """Those that may set an axis: the same, with NaN too where it runs away into a lock-up."""


def judged(history: History, span: Span, name: str, columns: Columns) -> Judged:
    """Judge a channel, out of the span's ``columns``."""
    marks = marks_of(history.model)
    events = history.events_in(span)
    speeds = [columns[speed] for speed in marks.speeds_under(name)]
    unbounded = [
        event.time
        for event in events
        if marks.is_unbounded_at(name, event)
        or (event.kind == "impact" and any(_jumps(columns["t"], speed, event.time) for speed in speeds))
    ]
    return judged_values(
        history,
        span,
        Readings(
            columns["t"].copy(),
            columns[name].copy(),
            unit_text(history.channels[name].unit),
            channel=name,
            is_indeterminate=marks.is_indeterminate(name, history.indeterminate),
            unbounded=tuple(unbounded),
        ),
    )


def judged_values(history: History, span: Span, rows: Readings) -> Judged:
    """Find the peak and the calm part of rows whose unbounded instants are known."""
    times, values, stop = rows.times, rows.values, history.stop
    is_calm = np.isfinite(values)
    poles, peak = list(rows.unbounded), None
    if stop and span.start <= stop.time <= span.end:
        left = (stop.time - times) / (min(stop.time, span.length) or 1)
        is_early = is_calm & (left >= min(_APPROACH, left.max(initial=0)))
        before, last = (np.abs(values[which]).max(initial=0) for which in (is_early, is_calm & (left < _LAST_MOMENT)))
        if stop.time in poles or last > _RUNAWAY * before + _NOISE:
            is_calm, poles = is_early, [time for time in poles if time != stop.time]
            peak = Peak(stop.time, stop.time, math.inf, "runs away")
    clear = np.where(away_from(poles, times, span), values, np.nan)
    is_calm &= np.isfinite(clear)
    sizes = np.where(is_calm & (times >= span.start) & (times <= span.end), np.abs(values), -1)
    if rows.unbounded:
        peak = Peak(rows.unbounded[0], rows.unbounded[0], math.inf, "unbounded")
    elif not peak and sizes.max(initial=-1) >= 0:
        row = np.argmax(sizes >= sizes.max() * (1 - _NOISE))  # the first of equals
        peak = Peak(float(times[row]), float(times[row]), float(values[row]))
    readings = replace(rows, peak=peak, size=float(sizes.max(initial=0)))
    return Judged(readings, clear, np.where(is_calm, values, np.nan))


def _jumps(times: Array, speed: Array, time: float) -> bool:
    """Tell whether a speed changes far faster across an instant than in the rows on either side of it."""
    row = int(np.searchsorted(times, time))
    rows = np.clip([row - 2, row - 1, row + 1, row + 2], 0, len(times) - 1)
    changes, lengths = np.abs(np.diff(speed[rows])), np.diff(times[rows])
    before, across, after = changes / np.where(lengths > 0, lengths, np.inf)
    return bool(across > _JUMP * max(before, after) and changes[1] > _NOISE)
