"""The Branches plot: a two-link group's signed angles, the side that it is on, and each switch of side."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from mechsim_core.model.dyads import Dyad, driven_dyads

from ..live.history import Array, Columns, History, Span
from .channels import timed_curve
from .figure import Curve, Figure, Marks, Pane, Shading
from .numbers.readings import Readings

_FLAT = 1e-7  # below this, the sign of sin θ₂ is noise
_TICKS: dict[float, str] = {-180: "−180", -90: "−90", 0: "0", 90: "90", 180: "180"}


def branches(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot the groups whose inner joints are chosen, or else the group that comes nearest to a switch."""
    dyads = driven_dyads(history.model)
    if not dyads:
        return Figure("Branches", span, [], "This mechanism has no two-link group.")
    columns = history.columns(span)
    shown = [dyad for dyad in dyads if dyad.joints[1] in chosen]
    shown = shown or [dyads[_clearances(columns.table([dyad.channels[1] for dyad in dyads])).argmin()]]
    crossings = [event.time for event in history.events_in(span) if event.kind == "singular"]
    return Figure("Branches", span, [_pane(dyad, 2 * n, columns, crossings) for n, dyad in enumerate(shown)])


def sides(times: Array, theta2: Array, crossings: Sequence[float]) -> list[tuple[Span, int]]:
    """Return the spans spent on Γ₁ (0) and on Γ₂ (1). A switch at one of the ``crossings`` takes its exact time."""
    sines = np.sin(theta2)
    rows = np.flatnonzero(np.abs(sines) > _FLAT)
    if not len(rows):
        return []
    side = (sines[rows] < 0).astype(int)
    changes = np.flatnonzero(np.diff(side))
    switches = []
    for before, after in zip(rows[changes], rows[changes + 1], strict=True):
        share = sines[before] / (sines[before] - sines[after])
        estimate = float(times[before] + share * (times[after] - times[before]))
        switches.append(next((time for time in crossings if times[before] <= time <= times[after]), estimate))
    edges = pairwise([float(times[0]), *switches, float(times[-1])])
    return [(Span(*edge), (int(side[0]) + count) % 2) for count, edge in enumerate(edges)]


def _clearances(theta2: Array) -> Array:
    sines = np.abs(np.sin(theta2.astype(np.float32)))  # enough to choose by, and many times as quick
    return np.asarray(np.fmin.reduce(sines, axis=1, initial=1).clip(min=0.01))


def _pane(dyad: Dyad, colour: int, columns: Columns, crossings: list[float]) -> Pane:
    times = columns["t"]
    curves = [
        _angle_curve(f"{symbol} at {dyad.joints[n]}", times, columns[dyad.channels[n]], colour + n)
        for n, symbol in enumerate(("θ₁", "θ₂"))
    ]
    spans = sides(times, columns[dyad.channels[1]], crossings)
    switches = [span.start for span, _ in spans[1:]]
    shadings = [
        Shading(label, side, [span for span, taken in spans if taken == side])
        for side, label in enumerate(("Γ₁", "Γ₂"))
    ]
    marks = Marks("switch", "◆", switches, [205] * len(switches), ruled=True)
    return Pane("degrees", (-195, 230), curves, [marks], shadings, _TICKS, subject=dyad.joints[1])


def _angle_curve(label: str, times: Array, angles: Array, colour: int) -> Curve:
    jumps = np.flatnonzero(np.abs(np.diff(angles)) > np.pi / 2) + 1  # a wrap, or two corners passing through each other
    times, degrees = np.insert(times, jumps, times[jumps]), np.insert(np.degrees(angles), jumps, np.nan)
    return replace(timed_curve(label, times, degrees, colour), readings=Readings(times, degrees, "°", size=180))
