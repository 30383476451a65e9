"""Plots of channels as they are: the reactions, the energy, and any channel against any other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mechsim_core import Model
from mechsim_core.model.expressions.units import ENERGY, Quantity

from ..live.history import Array, History, Span
from .figure import Curve, Figure, Marks, Pane, Range
from .numbers.readings import Readings
from .numbers.trust import Judged, judged, judged_values
from .series import envelope, envelope_of_path, range_of, run_off_scale, unit_text

_PATH_BUCKETS = 1000
_FIRST_REACTIONS = 4
_OFF_SCALE = 100  # heights of a pane; a line that goes much further is slow to paint


def reaction_channels(model: Model) -> list[str]:
    """Return the reactions that are plotted until the user chooses."""
    owners = model.view.reactions or list(model.joints)[:_FIRST_REACTIONS]
    return [f"{name}.effort" if name in model.drivers else f"{name}.f" for name in owners]


def free_channels(model: Model) -> list[str]:
    """Return the free plot's x axis and its curves, until the user chooses."""
    return list(model.view.plot) or ["t", *(f"{body}.omega" for body in list(model.bodies)[:1])]


def reactions(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot reaction channels against time, in a pane for each unit."""
    panes = timed_panes(history, span, chosen, with_zero=True)
    return Figure("Reactions", span, panes, "" if panes else "None is chosen.")


def energy(history: History, span: Span, _: Sequence[str]) -> Figure:
    """Plot the kinetic and the potential energy and their sum, over the drift of the energy balance."""
    columns = history.columns(span)
    kinetic, potential, error = (columns[f"energy.{part}"] for part in ("kinetic", "potential", "error"))
    parts = {"kinetic": kinetic, "potential": potential, "sum": kinetic + potential, "drift of the balance": error}
    times = columns["t"].copy()
    rows = [judged_values(history, span, Readings(times, values.copy(), "J")) for values in parts.values()]
    ranges = range_of(each.calm for each in rows[:3]), range_of([rows[3].calm], with_zero=True)
    curves = [against_time(label, rows[n].readings, n, ranges[n // 3]) for n, label in enumerate(parts)]
    panes = [
        Pane("J", ranges[0], curves[:3], quantity=ENERGY),
        Pane("drift, J", ranges[1], curves[3:], weight=2, quantity=ENERGY),
    ]
    return Figure("Energy", span, panes)


def free(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot the other channels against the first."""
    across, *names = chosen
    note = "" if names else "No channel is chosen."
    if across == "t":
        return Figure("Channels", span, timed_panes(history, span, names), note)
    columns = history.columns(span)
    x, *others = (judged(history, span, name, columns) for name in chosen)
    if x.readings.unbounded or any(each.readings.unbounded and np.isnan(each.clear).any() for each in others):
        note = "The gaps hide unbounded values."
    x_label = ", ".join(filter(None, [across, x.readings.unit, "indeterminate" * x.readings.is_indeterminate]))
    panes = path_panes(history, x.calm, others)
    return Figure("Channels", range_of([x.calm]), panes, note, x_label, history.channels[across].quantity)


def timed_curve(label: str, times: Array, values: Array, colour: int) -> Curve:
    """Return a curve against time, with no more points than a screen can show."""
    rows = envelope(times, values)
    return Curve(label, times[rows], values[rows], times[rows], colour)


def timed_panes(history: History, span: Span, names: Sequence[str], *, with_zero: bool = False) -> list[Pane]:
    """Plot channels against time, in a pane for each unit."""
    columns = history.columns(span)
    panes = []
    for quantity, group in _by_quantity(history, [judged(history, span, name, columns) for name in names]).items():
        shown = range_of((each.calm for each in group.values()), with_zero=with_zero)
        curves = [against_time(each.readings.channel, each.readings, n, shown) for n, each in group.items()]
        instants = sorted({time for each in group.values() for time in each.readings.unbounded})
        panes.append(Pane(unit_text(quantity.unit), shown, curves, [poles(instants, shown)], quantity=quantity))
    return panes


def path_panes(
    history: History,
    across: Array,
    channels: Sequence[Judged],
    *,
    with_zero: bool = False,
    rows: slice = slice(None),
    period: float = 0.0,
) -> list[Pane]:
    """Plot some ``rows`` of channels against other values, which wrap round if they have a ``period``."""
    panes = []
    for quantity, group in _by_quantity(history, channels).items():
        shown = range_of((each.calm for each in group.values()), with_zero=with_zero)
        curves = [_path(across, each, n, shown, rows, period) for n, each in group.items()]
        places = {c.place_at(time)[0] for c in curves if c.readings for time in c.readings.unbounded}
        marks = poles(sorted(x for x in places if np.isfinite(x)), shown)
        panes.append(Pane(unit_text(quantity.unit), shown, curves, [marks], quantity=quantity))
    return panes


def against_time(label: str, readings: Readings, colour: int, shown: Range) -> Curve:
    """Return a channel's curve for a pane with the range ``shown``, which it leaves wherever it is unbounded."""
    curve = timed_curve(label, readings.times, readings.values, colour)
    times, values = run_off_scale(curve.x, curve.y, readings.unbounded, shown)
    return _flagged(replace(curve, x=times, y=_near(values, shown), times=times), readings)


def _near(values: Array, shown: Range) -> Array:
    reach = _OFF_SCALE * (shown[1] - shown[0])
    return values.clip(shown[0] - reach, shown[1] + reach)


def _path(across: Array, channel: Judged, colour: int, shown: Range, rows: slice, period: float) -> Curve:
    readings = channel.readings
    times, x, y = readings.times[rows], across[rows], _near(channel.clear[rows], shown)
    kept = envelope_of_path(times, x, y, _PATH_BUCKETS)
    times, x, y = times[kept], x[kept], y[kept]
    if period:
        times, x, y = _wrapped(times, x, y, period)
    curve = _flagged(Curve(readings.channel, x, y, times, colour, across=across, period=period), readings)
    if readings.peak is None:
        return curve
    peak = replace(readings.peak, x=curve.place_at(readings.peak.time)[0])
    return replace(curve, readings=replace(readings, peak=peak))


def _wrapped(times: Array, x: Array, y: Array, period: float) -> tuple[Array, Array, Array]:
    """Fold a line into one period. It runs out over one edge, breaks, and comes in over the other."""
    turns = np.floor(x / period)
    after = np.flatnonzero(np.diff(turns)) + 1
    places, copied = np.repeat(after, 3), np.column_stack([after, after, after - 1]).ravel()
    turns = np.insert(turns, places, np.column_stack([turns[after - 1], after * np.nan, turns[after]]).ravel())
    times, x, y = (np.insert(axis, places, axis[copied]) for axis in (times, x, y))
    return times, x - turns * period, np.where(np.isnan(turns), np.nan, y)


def poles(places: list[float], shown: Range) -> Marks:
    """Return the marks, at the top of a pane, of the places where a curve is unbounded."""
    return Marks("unbounded", "▲", places, [shown[1] - 0.04 * (shown[1] - shown[0])] * len(places), "error")


def _by_quantity(history: History, channels: Sequence[Judged]) -> dict[Quantity, dict[int, Judged]]:
    """Group channels, each under its place in the list."""
    groups: dict[Quantity, dict[int, Judged]] = {}
    for number, channel in enumerate(channels):
        groups.setdefault(history.channels[channel.readings.channel].quantity, {})[number] = channel
    return groups


def _flagged(curve: Curve, readings: Readings) -> Curve:
    label = curve.label + " (indeterminate)" * readings.is_indeterminate + " → ∞" * bool(readings.unbounded)
    return replace(curve, label=label, dashed=readings.is_indeterminate, readings=readings)
