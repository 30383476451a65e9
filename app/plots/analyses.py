"""The figures of the cycle, the configuration space and the modes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.model import units
from mechsim_core.model.groups import driven_dyads
from mechsim_core.solver.marks import marks_of

from ..live.history import Array
from .figure import Curve, Figure, Marks, Pane
from .series import envelope, range_of, unit_text

if TYPE_CHECKING:
    from mechsim_core import Cycle, Modes, Space

_DEGREES = math.degrees(1)


def cycle_topics(cycle: Cycle) -> dict[str, list[list[str]]]:
    """Return what can be plotted: for each topic, the columns of each pane."""
    model, columns = cycle.model, cycle.channels
    joints = model.view.reactions or list(model.joints)[:4]
    efforts: dict[str, list[str]] = {}  # a pane for torques, and one for forces
    for effort in (f"{name}.effort" for name in model.drivers):
        if effort in columns:
            efforts.setdefault(columns[effort].unit, []).append(effort)
    topics = {
        "Inertia and force": [["V"], ["W"], ["Q"]],
        "Motion": [["dq"], ["ddq"], ["residual"]],
        "Reactions": [[f"{name}.f" for name in joints], *efforts.values()],
        "Transmission angles": [[f"{name}.transmission" for name in cycle.transmission]],
    }
    primes = ("", "'", "''")
    topics |= {f"Body {name}": [[f"{name}.angle{prime}"] for prime in primes] for name in model.bodies}
    for point in model.point_names():
        topics[f"Point {point}"] = [[f"{point}.{axis}{prime}" for axis in "xy"] for prime in primes]
    topics = {title: [pane for pane in panes if pane and pane[0] in columns] for title, panes in topics.items()}
    return {title: panes for title, panes in topics.items() if panes}


def cycle_figure(cycle: Cycle, topic: str) -> Figure:
    """Plot a topic against q. A curve's ``times`` are its q in SI."""
    q, panes, colour = cycle["q"], [], 0
    scale, unit = _shown(cycle.channels["q"].quantity)
    crossings = np.array(cycle.singular)
    poles = {at for places in cycle.unbounded.values() for at in places}
    # Beside a crossing or a pole, the size of a sample is an accident.
    edges = np.concatenate([crossings, crossings + q[-1] - q[0], sorted(poles)])
    is_clear = np.abs(q[:, None] - edges).min(axis=1, initial=np.inf) > 0.015 * (q[-1] - q[0])
    for names in cycle_topics(cycle)[topic]:
        factor, label = _shown(cycle.channels[names[0]].quantity)
        shown = range_of(factor * cycle[name][is_clear] for name in names)
        curves = []
        for name in names:
            rows = envelope(q, cycle[name])
            is_open = "." in name and marks_of(cycle.model).is_indeterminate(name, cycle.indeterminate)
            title = {"dq": "dq/dt", "ddq": "d²q/dt²"}.get(name, name) + " (indeterminate)" * is_open
            title += " → ∞" * (name in cycle.unbounded)
            curves.append(Curve(title, scale * q[rows], factor * cycle[name][rows], q[rows], colour, is_open))
            colour += 1
        marks = Marks("singular pose", "◆", list(scale * crossings), [shown[1]] * len(crossings), ruled=True)
        panes.append(Pane(label, shown, curves, [marks]))
    is_short = topic in ("Motion", "Reactions") and np.isnan(cycle["dq"][1:-1]).any()
    note = "The motion does not reach the rest of the cycle." if is_short else ""
    if topic == "Reactions" and cycle.singular:
        note += " At a singular pose a reaction may be unbounded: read no peak there."
    if cycle.held:
        note += f" Held still: {', '.join(cycle.held)}."
    return Figure(topic, (scale * q[0], scale * q[-1]), panes, note.strip(), f"q of {cycle.joint}, {unit}")


def space_axes(space: Space) -> tuple[str, str]:
    """Return the coordinates to plot at first: the model's own choice, or its first and last joint on the ground."""
    model = space.model
    if len(model.view.space) == 2 and set(model.view.space) <= space.channels.keys():
        return model.view.space[0], model.view.space[1]
    joints = [name for name, joint in model.joints.items() if joint.coordinate]
    grounded = [name for name in joints if "ground" in model.joints[name].bodies]
    names = [f"{name}.q" for name in (grounded if len(grounded) > 1 else joints)]
    return names[0], names[-1]


def on_axis(space: Space, name: str, values: Array) -> Array:
    """Return a coordinate as it is plotted: an angle in degrees on the torus, from −180 to 180."""
    return (values * _DEGREES + 180) % 360 - 180 if space.channels[name].quantity == units.ANGLE else values


def space_figure(space: Space, across: str, up: str) -> Figure:
    """Plot the branches, coloured by side. A curve's ``times`` count the rows through all branches."""
    dyads = driven_dyads(space.model)

    def flatness(channel: str) -> float:
        return min(float(np.abs(np.sin(branch[channel])).min()) for branch in space.branches)

    telling = min(dyads, key=lambda dyad: flatness(dyad.channels[1]), default=None)
    curves, singular, first = [], (list[float](), list[float]()), 0
    for branch in space.branches:
        x, y = (on_axis(space, name, branch[name]) for name in (across, up))
        rows = np.arange(first, first + len(x), dtype=float)
        first += len(x)
        wraps = sum(
            (np.abs(np.diff(values)) > 180) * (space.channels[name].quantity == units.ANGLE)
            for name, values in ((across, x), (up, y))
        )
        breaks = np.flatnonzero(wraps) + 1
        sines = np.sin(branch[telling.channels[1]]) if telling else np.ones(len(x))
        for side, sign in enumerate((1, -1)):
            if (sign * sines > 1e-6).any():
                label = f"Γ{'₁₂'[side]} of {telling.joints[1]}" if telling else "branch"
                own = np.where(sign * sines > -1e-6, x, np.nan)
                across_line, up_line, numbers = [
                    np.insert(values, breaks, filler)
                    for values, filler in ((own, np.nan), (y, np.nan), (rows, rows[breaks]))
                ]
                curves.append(
                    Curve(
                        label + " (other assembly)" * (not branch.is_reachable),
                        across_line,
                        up_line,
                        numbers,
                        side,
                        not branch.is_reachable,
                    )
                )
        for values, kept in zip((x, y), singular, strict=True):
            kept.extend(values[list(branch.singular)])
    (x_range, x_label), (y_range, y_label) = (_axis(space, name) for name in (across, up))
    pane = Pane(y_label, y_range, curves, [Marks("singular pose", "◆", *singular, tone="error")])
    return Figure(
        "Configuration space",
        x_range,
        [pane],
        "" if space.is_complete else "There are more branches than these.",
        x_label,
    )


def mode_figures(modes: Modes) -> Sequence[Figure]:
    """Plot each of the first modes' coordinates over one period."""
    phase, figures = np.linspace(0, 360, 181), []
    for number, (omega, shape) in enumerate(zip(modes.omega[:6], modes.shapes, strict=False), 1):
        curves = [
            Curve(name, phase, size * (np.sin(np.radians(phase)) if omega else phase / 360), phase, colour)
            for colour, (name, size) in enumerate(zip(modes.coordinates[:8], shape, strict=False))
        ]
        title = f"Mode {number}: {omega:.5g} rad/s" if omega else f"Mode {number} does not oscillate"
        across, ticks = ("phase, degrees", None) if omega else ("displacement", {0.0: "none", 360.0: "whole"})
        figures.append(Figure(title, (0, 360), [Pane("shape", (-1.1, 1.1), curves)], x_label=across, x_ticks=ticks))
    return figures


def _shown(quantity: units.Quantity) -> tuple[float, str]:
    return (_DEGREES, "degrees") if quantity == units.ANGLE else (1.0, unit_text(quantity.unit))


def _axis(space: Space, name: str) -> tuple[tuple[float, float], str]:
    quantity = space.channels[name].quantity
    shown = (-180.0, 180.0) if quantity == units.ANGLE else range_of(branch[name] for branch in space.branches)
    return shown, ", ".join(filter(None, [name, _shown(quantity)[1]]))
