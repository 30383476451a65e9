"""The Rank plot: the constraint matrix's rank, and its smallest singular value on a log axis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..live.history import Columns, History, Span
from .channels import timed_curve
from .figure import Curve, Figure, Marks, Pane
from .numbers.readings import Readings
from .series import away_from

if TYPE_CHECKING:
    from mechsim_core import Event

_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_SMALLEST = 1e-16


def rank(history: History, span: Span, _: Sequence[str]) -> Figure:
    """Plot both against time. A drop lasts an instant, so it is drawn from its event and not from the rows."""
    if not history.rank:
        return Figure("Rank", span, [], "This mechanism has no constraints.")
    columns = history.columns(span)
    events = history.events_in(span)
    drops = [event for event in events if event.kind == "singular"]
    misses = [event for event in events if event.kind == "near-singular"]
    return Figure("Rank", span, [_rank_pane(history.rank, columns, drops), _sigma_pane(span, columns, drops, misses)])


def _rank_pane(ordinary: int, columns: Columns, drops: list[Event]) -> Pane:
    instants, ranks = [event.time for event in drops], [float(event.rank) for event in drops]
    sampled = timed_curve("rank", columns["t"], columns["constraints.rank"], 7)
    is_kept = ~np.isin(sampled.x, instants)
    places = np.repeat(np.searchsorted(sampled.x[is_kept], instants), 3)
    times = np.insert(sampled.x[is_kept], places, np.repeat(instants, 3))
    values = np.insert(sampled.y[is_kept], places, [value for low in ranks for value in (ordinary, low, ordinary)])
    lowest = float(np.nanmin(values, initial=ordinary - 1))
    highest = float(np.nanmax(values, initial=ordinary))
    margin = 0.45 * (highest - lowest)
    apart = times.copy()  # a drop is read at its own instant, and at no other
    for row in places[::3] + 3 * np.arange(len(drops)):
        apart[[row, row + 2]] = np.nextafter(times[row], [-np.inf, np.inf])
    return Pane(
        "rank",
        (lowest - margin, highest + margin),
        [Curve("rank", times, values, times, sampled.colour, readings=Readings(apart, values))],
        [Marks("rank drop", "▼", instants, ranks, "error")],
        ticks={value: f"{value:.0f}" for value in (lowest, highest)},
        weight=1,
    )


def _sigma_pane(span: Span, columns: Columns, drops: list[Event], misses: list[Event]) -> Pane:
    instants = [event.time for event in drops]
    logs = np.log10(columns["constraints.sigma_min"].clip(min=_SMALLEST))
    depths = [math.log10(max(event.sigma_min, _SMALLEST)) for event in misses]
    clear = np.concatenate([logs[away_from(instants, columns["t"], span) & np.isfinite(logs)], depths])
    top = math.ceil(clear.max()) if len(clear) else 0
    bottom = min(math.floor(clear.min(initial=top)) - bool(drops), top - 2)
    margin = 0.08 * (top - bottom)
    logs[np.isin(columns["t"], instants)] = bottom - 1  # zero is off any log axis
    curve = timed_curve("smallest singular value σ", columns["t"], logs.clip(min=bottom - 1), 0)
    sigma = np.where(np.isin(columns["t"], instants), 0, columns["constraints.sigma_min"])
    curve = replace(curve, readings=Readings(columns["t"].copy(), sigma))
    marks = [
        Marks("rank drop", "▼", instants, [bottom] * len(instants), "error"),
        Marks("near miss", "●", [event.time for event in misses], depths),
    ]
    powers = range(top, bottom - 1, -math.ceil((top - bottom) / 4))
    ticks = {float(power): "10" + str(power).translate(_SUPERSCRIPT) if power else "1" for power in powers}
    return Pane("σ", (bottom - margin, top + margin), [curve], marks, ticks=ticks)
