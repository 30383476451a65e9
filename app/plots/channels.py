"""Plots of channels as they are: the reactions, the energy, and any channel against any other."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mechsim_core import Model
from mechsim_core.model.expressions.units import ENERGY, Quantity
from mechsim_core.solver.findings.marks import marks_of

from ..live.history import Array, History, Span
from .figure import Curve, Figure, Marks, Pane
from .series import away_from, envelope, range_of, run_off_scale, unit_text

_PATH_BUCKETS = 1000
_FIRST_REACTIONS = 4


def reaction_channels(model: Model) -> list[str]:
    """Return the reactions that are plotted until the user chooses."""
    owners = model.view.reactions or list(model.joints)[:_FIRST_REACTIONS]
    return [f"{name}.effort" if name in model.drivers else f"{name}.f" for name in owners]


def free_channels(model: Model) -> list[str]:
    """Return the free plot's x axis and its curves, until the user chooses."""
    return list(model.view.plot) or ["t", *(f"{body}.omega" for body in list(model.bodies)[:1])]


def reactions(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot reaction channels against time, in a pane for each unit."""
    panes = _panes(history, span, chosen, with_zero=True)
    return Figure("Reactions", span, panes, "" if panes else "None is chosen.")


def energy(history: History, span: Span, _: Sequence[str]) -> Figure:
    """Plot the kinetic and the potential energy and their sum, over the drift of the energy balance."""
    columns = history.columns(span)
    kinetic, potential, error = (columns[f"energy.{part}"] for part in ("kinetic", "potential", "error"))
    parts = {"kinetic": kinetic, "potential": potential, "sum": kinetic + potential}
    curves = [timed_curve(label, columns["t"], parts[label], colour) for colour, label in enumerate(parts)]
    drift = timed_curve("drift of the balance", columns["t"], error, 3)
    panes = [
        Pane("J", range_of(parts.values()), curves, quantity=ENERGY),
        Pane("drift, J", range_of([error], with_zero=True), [drift], weight=2, quantity=ENERGY),
    ]
    return Figure("Energy", span, panes)


def free(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot the other channels against the first."""
    across, *names = chosen
    note = "" if names else "No channel is chosen."
    if across == "t":
        return Figure("Channels", span, _panes(history, span, names), note)
    columns = history.columns(span)
    times = columns["t"]
    instants = sorted({time for name in chosen for time in _unbounded_times(history, span, name)})
    clear = {name: np.where(away_from(instants, times, span), columns[name], np.nan) for name in chosen}
    panes = []
    for quantity, group in _by_quantity(history, names).items():
        curves = []
        for name in group:
            rows = np.union1d(*(envelope(times, clear[axis], _PATH_BUCKETS) for axis in (across, name)))
            curve = Curve(name, clear[across][rows], clear[name][rows], times[rows], names.index(name))
            curves.append(_flagged(history, curve, _unbounded_times(history, span, name)))
        panes.append(Pane(unit_text(quantity.unit), range_of(curve.y for curve in curves), curves, quantity=quantity))
    if instants:
        note = "The gaps hide unbounded values."
    unit = unit_text(history.channels[across].unit)
    x_label = ", ".join(filter(None, [across, unit, "indeterminate" * _is_indeterminate(history, across)]))
    return Figure("Channels", range_of([clear[across]]), panes, note, x_label, history.channels[across].quantity)


def timed_curve(label: str, times: Array, values: Array, colour: int) -> Curve:
    """Return a curve against time, with no more points than a screen can show."""
    rows = envelope(times, values)
    return Curve(label, times[rows], values[rows], times[rows], colour)


def _panes(history: History, span: Span, names: Sequence[str], *, with_zero: bool = False) -> list[Pane]:
    columns = history.columns(span)
    panes = []
    for quantity, group in _by_quantity(history, names).items():
        unbounded = {name: _unbounded_times(history, span, name) for name in group}
        trusted = (columns[name][away_from(unbounded[name], columns["t"], span)] for name in group)
        shown = range_of(trusted, with_zero=with_zero)
        curves = []
        for name in group:
            curve = timed_curve(name, columns["t"], columns[name], names.index(name))
            times, values = run_off_scale(curve.x, curve.y, unbounded[name], shown)
            curves.append(_flagged(history, replace(curve, x=times, y=values, times=times), unbounded[name]))
        instants = sorted(set().union(*unbounded.values()))
        top = shown[1] - 0.04 * (shown[1] - shown[0])
        marks = Marks("unbounded", "▲", instants, [top] * len(instants), "error")
        panes.append(Pane(unit_text(quantity.unit), shown, curves, [marks], quantity=quantity))
    return panes


def _by_quantity(history: History, names: Sequence[str]) -> dict[Quantity, list[str]]:
    groups: dict[Quantity, list[str]] = {}
    for name in names:
        groups.setdefault(history.channels[name].quantity, []).append(name)
    return groups


def _flagged(history: History, curve: Curve, unbounded: list[float]) -> Curve:
    is_indeterminate = _is_indeterminate(history, curve.label)
    label = curve.label + " (indeterminate)" * is_indeterminate + " → ∞" * bool(unbounded)
    return replace(curve, label=label, dashed=is_indeterminate)


def _is_indeterminate(history: History, name: str) -> bool:
    return marks_of(history.model).is_indeterminate(name, history.indeterminate)


def _unbounded_times(history: History, span: Span, name: str) -> list[float]:
    marks = marks_of(history.model)
    return [event.time for event in history.events_in(span) if marks.is_unbounded_at(name, event)]
