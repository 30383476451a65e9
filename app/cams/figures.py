"""A cam's design as figures, against the cam's turn."""

import math

import numpy as np

from mechsim_core.model.curves.designing import Diagram
from mechsim_core.model.expressions import units

from ..live.history import Array
from ..plots.figure import Curve, Figure, Marks, Pane
from ..plots.numbers.readings import Peak, Readings
from ..plots.series import range_of
from ..widgets.shown_units import RADIAN, Shown, Spelling

_WIDEST_RADIUS = 3
"""In the cam's greatest radius. Where the profile is straight, its radius of curvature is infinite."""
_SECOND = Shown(1.0, "s")


def motion_figure(diagram: Diagram, speed: float, spelling: Spelling) -> Figure:
    """Return the follower's displacement and its three derivatives, at a ``speed`` of the cam (rad/s)."""
    swings = bool(diagram.design.follower.arm)
    travel = spelling.of(units.ANGLE if swings else units.LENGTH)
    velocity = RADIAN.per(_SECOND) if swings else spelling.of(units.SPEED)
    acceleration = RADIAN.per(_SECOND, 2) if swings else spelling.of(units.ACCELERATION)
    jerk = Shown(acceleration.size, acceleration.name.replace("²", "³"))
    shown = {"displacement": travel, "velocity": velocity, "acceleration": acceleration, "jerk": jerk}
    turn, panes = spelling.of(units.ANGLE), []
    for order, (name, unit) in enumerate(shown.items()):
        values = getattr(diagram, name) * speed**order / unit.size
        row = int(np.abs(values).argmax())
        size = diagram.peaks[name] * speed**order / unit.size
        at = diagram.angle[row] if math.isfinite(size) else diagram.shocks[0]
        peak = Peak(at, at / turn.size, math.copysign(size, values[row]), "" if math.isfinite(size) else "unbounded")
        curve = _curve(name, diagram, values, order, unit, turn, peak)
        shocks = [angle / turn.size for angle in diagram.shocks] if name == "jerk" else []
        marks = Marks("the acceleration jumps", "▲", shocks, [0.0] * len(shocks), ruled=True)
        panes.append(Pane(unit.name, range_of([values], with_zero=True), [curve], [marks]))
    return _figure(f"At {spelling.text(speed, units.ANGULAR_SPEED)}", panes, turn)


def shape_figure(diagram: Diagram, spelling: Spelling) -> Figure:
    """Return the pressure angle beside its limit, and the profile's radius of curvature."""
    turn, length = spelling.of(units.ANGLE), spelling.of(units.LENGTH)
    pressure, limit = diagram.pressure_angle / turn.size, np.full(2, diagram.design.pressure_limit / turn.size)
    ends = np.array([0, math.tau])
    curves = [
        _curve("pressure angle", diagram, pressure, 4, turn, turn, None),
        Curve("limit", ends / turn.size, limit, ends, 7, dashed=True),
    ]
    widest = _WIDEST_RADIUS * np.abs(diagram.profile).max()
    radius = np.where(np.abs(diagram.radius) < widest, diagram.radius, np.nan) / length.size
    bend = _curve("radius of curvature", diagram, radius, 5, length, turn, None)
    worst = {"pressure angle": diagram.steepest.value / turn.size, "undercut": diagram.sharpest.value / length.size}

    def marks(kind: str, label: str) -> list[Marks]:
        found = [each for each in diagram.findings if each.kind == kind]
        return [Marks(label, "◆", [each.angle / turn.size], [worst[kind]], "error", ruled=True) for each in found]

    panes = [
        Pane(turn.name, range_of([pressure, limit], with_zero=True), curves, marks("pressure angle", "too steep")),
        Pane(length.name, range_of([radius], with_zero=True), [bend], marks("undercut", "undercut")),
    ]
    return _figure("", panes, turn)


def _curve(name: str, diagram: Diagram, y: Array, colour: int, unit: Shown, turn: Shown, peak: Peak | None) -> Curve:
    """The cam's turn (rad) stands for time."""
    x, size = diagram.angle / turn.size, float(np.abs(np.nan_to_num(y)).max())
    readings = Readings(diagram.angle, y, unit.name.replace("degrees", "°"), peak, size=size)
    return Curve(name, x, y, diagram.angle, colour, readings=readings, across=x, period=math.tau / turn.size)


def _figure(title: str, panes: list[Pane], turn: Shown) -> Figure:
    ticks = {at / turn.size: turn.number(at, 3) for at in np.linspace(0, math.tau, 7).tolist()}
    label = turn.label("cam's turn").replace("degrees", "deg")
    return Figure(title, (0, math.tau / turn.size), panes, x_label=label, x_ticks=ticks, is_timed=False)
