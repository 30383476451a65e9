"""Paints springs, motors and loads. These are symbols: their size does not measure anything."""

import cmath
import math

from mechsim_core.model.document import GROUND, Force, Motor, Spring, Value
from mechsim_core.model.errors import ModelError

from . import symbols
from .bodies import BLOCK
from .frame import Frame
from .geometry import direction, heading
from .labels import Label
from .sheet import Sheet
from .sweep import LOAD_ARROW, Sweep

_TURNS = 7
"""Of a short coil spring."""
_BADGE = 9
"""The radius of a motor's circled M, in pixels."""


def force_of(frame: Frame, name: str, load: Force) -> complex:
    """Return a force in world axes (N): from the run, or before one from the model."""
    if (force := frame.vector(f"{name}.f")) is not None:
        return force
    turn = heading(frame.placements[frame.scene.anchors[load.at].body].angle) if load.follower else 1
    return turn * complex(*(_constant(frame, value) for value in load.value))


def _constant(frame: Frame, value: Value) -> float:
    """Return a value that is known before a run, or else 1."""
    try:
        return frame.scene.numbers.of(value)
    except ModelError:
        return 1


class LoadPainter:
    """Paints one frame's drivers and loads, and gathers their ``labels``."""

    def __init__(self, sheet: Sheet, frame: Frame, sweep: Sweep) -> None:
        self.sheet, self.frame, self.sweep = sheet, frame, sweep
        self.scene, self.theme, self.unit = frame.scene, sheet.theme, frame.scene.unit
        self.labels: list[Label] = []
        self._arcs_at: dict[complex, int] = {}

    def paint(self, *, forces: bool) -> None:
        """Paint them all; ``forces`` is false where those are drawn to scale instead."""
        for name, driver in self.scene.model.drivers.items():
            self._driver(name, driver.joint)
        for name, load in self.scene.model.loads.items():
            if load.type == "spring":
                self._spring(name, load)
            elif load.type == "force":
                if forces:
                    self._force(name, load)
            elif load.type == "motor":
                self._motor(name, load)
            elif forces or load.joint in self.scene.pins:
                effort = self.frame.row.get(f"{name}.effort", _constant(self.frame, load.value))
                self._along_joint(name, load.joint, effort, self.theme.series[3])

    def _motor(self, name: str, motor: Motor) -> None:
        """Draw the arrow of its effort, through a circled M."""
        effort, colour = self.frame.row.get(f"{name}.effort", math.nan), self.theme.series[3]
        if not effort or math.isnan(effort):
            effort = _constant(self.frame, motor.stall) or 1
        self._along_joint(name, motor.joint, effort, colour)
        label, pixel = self.labels.pop(), 1 / self.sheet.view.scale
        self.labels.append(label._replace(clearance=_BADGE * pixel / self.unit))
        self.sheet.use(colour, self.theme.paper, 1.6)
        self.sheet.circle(label.at, _BADGE * pixel)
        self.sheet.pixel_text(self.sheet.view.to_screen(label.at) - self.sheet.text_size("M") / 2, "M", colour)

    def _driver(self, name: str, joint: str) -> None:
        if joint in self.scene.pins:
            self.sheet.use(self.theme.ink, self.theme.accent)
            self.sheet.circle(self.frame.joint(joint), 1.25 * self.unit)
        self._along_joint(name, joint, self.frame.row.get(f"{joint}.dq", 1) or 1, self.theme.accent)

    def _along_joint(self, name: str, joint: str, amount: float, colour: str) -> None:
        """Draw an arrow round a pin or beside a guide or a cylinder, in the sense of ``amount``."""
        if not amount or math.isnan(amount):
            return
        place, sense = self.frame.handle(joint), math.copysign(1, amount)
        if along := self.frame.along(joint):
            side = -symbols.underside(along)
            middle, half = place + side * (BLOCK.imag + 1.3) * self.unit, sense * along * LOAD_ARROW * self.unit / 2
            points, outward = [middle - half, middle + half], side
        else:
            spot = complex(round(place.real / self.unit), round(place.imag / self.unit))
            self._arcs_at[spot] = count = self._arcs_at.get(spot, 0) + 1
            radius, top = (2.2 + 1.3 * count) * self.unit, math.pi / 2 + (0.5 if count % 2 else -0.5)
            points = symbols.arc(place, radius, top - 0.8 * sense, top + 0.8 * sense)
            middle, outward = place + radius * heading(top), heading(top)
        self._arrow(points, colour)
        self.labels.append(Label(name, middle, outward, 0.3, colour, None if along else place))

    def _force(self, name: str, load: Force) -> None:
        force = force_of(self.frame, name, load)
        if force and cmath.isfinite(force):
            place, back = self.frame.point(load.at), -direction(force)
            tail = place + back * (LOAD_ARROW + 1) * self.unit
            self._arrow([tail, place + back * self.unit], self.theme.series[3])
            self.labels.append(Label(name, tail, back, 0, self.theme.series[3]))

    def _arrow(self, points: list[complex], colour: str) -> None:
        self.sheet.pixel_arrow([self.sheet.view.to_screen(point) for point in points], colour)

    def _spring(self, name: str, spring: Spring) -> None:
        self.sheet.use(self.theme.ink)
        if spring.joint in self.scene.pins:
            first, second = (self.frame.placements[body].angle for body in self.scene.pins[spring.joint].bodies)
            centre, angle = self.frame.joint(spring.joint), first + math.pi
            self.sheet.lines(symbols.spiral(centre, 3 * self.unit, angle, second + math.pi))
            self.labels.append(Label(name, centre, heading(angle), 3.8, self.theme.muted))
            return
        ends = self.scene.model.joints[spring.joint].between if spring.joint in self.scene.cylinders else spring.between
        if ends is not None:
            start, end = (self.frame.point(point) for point in ends)
            first_end, last_end = (self.scene.anchors[point].at(self.scene.start) for point in ends)
            turns = min(max(round(abs(last_end - first_end) / (1.8 * self.unit)), _TURNS), 4 * _TURNS)
        else:
            assert spring.joint is not None
            (start, end), turns = self._seat(spring.joint), _TURNS
        damped = bool(_constant(self.frame, spring.damping))
        if damped and not _constant(self.frame, spring.stiffness):
            turns = 0
        self.sheet.lines(symbols.spring_and_damper(start, end, self.unit, turns, damped=damped))
        outward = -symbols.underside(direction(end - start))
        self.labels.append(Label(name, (start + end) / 2, outward, 2, self.theme.muted))

    def _seat(self, joint: str) -> tuple[complex, complex]:
        """Draw the wall that a guide's spring stands on, and return the spring's two ends."""
        guide = self.scene.guides[joint]
        origin, along = guide.line(self.frame.placements)
        seat, rider = origin + along * self.sweep.spring_seat(joint), self.frame.joint(joint)
        inward = direction(rider - seat)
        half = 1j * inward * BLOCK.imag * self.unit
        wall, *strokes = symbols.hatching(seat - half, seat + half, -inward * self.unit)
        self.sheet.use(self.theme.ink, width=0.9)
        self.sheet.lines(strokes if guide.origin.body == GROUND else [])
        self.sheet.use(self.theme.ink)
        self.sheet.lines([wall])
        return seat, rider - (0 if guide.is_slot else inward * BLOCK.real * self.unit)
