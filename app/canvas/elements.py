"""Paints the machine elements: racks, belts, cylinders, welds and end stops."""

import cmath
import math
from collections.abc import Callable, Mapping
from functools import lru_cache

from PySide6.QtGui import QPainterPath

from mechsim_core.model.document import GROUND, PointName

from . import symbols
from .frame import Frame
from .gears import Wheel, rack_outline
from .geometry import Placement, direction, heading
from .sheet import Sheet, path_of, translucent
from .sweep import STOP, Sweep
from .tracks import BeltLoop

_BORE, _ROD, _EYE = 1.25, 0.4, 1.0
"""Half the width of a cylinder's barrel and of its rod, and the radius of an eye, in units."""
_STOP_CIRCLE = 5.5
"""The radius, in units, at which a pin's end stops stand."""
_MARKS_A_STRAND = 40
"""At most. They run with a belt, by which it is seen to move."""


@lru_cache(maxsize=64)
def _rack_path(module: float, teeth: int, pressure_angle: float, side: float) -> QPainterPath:
    return path_of(rack_outline(module, teeth, pressure_angle, side))


class ElementPainter:
    """Paints one frame. ``use_body`` chooses a body's colours."""

    def __init__(self, sheet: Sheet, frame: Frame, sweep: Sweep, use_body: Callable[[str], None]) -> None:
        self.sheet, self.frame, self.sweep, self.use_body = sheet, frame, sweep, use_body
        self.scene, self.theme, self.unit = frame.scene, sheet.theme, frame.scene.unit

    def racks(self, phases: Mapping[Wheel, float]) -> None:
        """Paint each rack with a gap for the tooth that its pinion, drawn at its phase, turns to it."""
        placements, gearing = self.frame.placements, self.scene.gearing
        for name, rack in self.scene.racks.items():
            origin, along = rack.guide.line(placements)
            module, (low, high) = gearing.module(rack.pinion), self.sweep.rack_ends(name)
            pitch, gap = math.pi * module, rack.gap(placements, phases[rack.pinion])
            first, last = (round((end - gap) / pitch + 1e-3) for end in (low, high))  # a tie would flicker
            path = _rack_path(module, max(last - first, 1), gearing.pressure_angle(rack.pinion), rack.side)
            self.use_body(rack.guide.origin.body)
            self.sheet.path(path, Placement(origin + along * (gap + first * pitch), cmath.phase(along)))
            if rack.guide.origin.body == GROUND:
                down = -1j * rack.side * along
                back = origin + down * gearing.rack_depth(rack.pinion)
                self.sheet.use(self.theme.ink, width=0.9)
                self.sheet.lines(symbols.hatching(back + low * along, back + high * along, down * self.unit))

    def belts(self) -> None:
        """Paint each belt: an arc on each pulley, and the strands between."""
        for belt in self.scene.belts.values():
            (left, left_end), (right, right_end) = strands = belt.segments(self.frame.placements)
            wraps = [(belt.first, left, right), (belt.second, right_end, left_end)]
            if belt.crossed:
                wraps[1] = belt.second, left_end, right_end
            self.sheet.use(self.theme.ink, width=3)
            self.sheet.lines(strands)
            for pulley, start, end in wraps:
                centre = pulley.centre.at(self.frame.placements)
                angle, wrap = cmath.phase(start - centre), cmath.phase((end - centre) / (start - centre)) % math.tau
                self.sheet.arc(centre, pulley.radius, angle, wrap)
            self._belt_marks(belt)

    def cylinders(self) -> None:
        """Paint each actuator: a barrel of fixed length, cut open to show its piston, and the rod."""
        for name, cylinder in self.scene.cylinders.items():
            ((base, eye),) = cylinder.segments(self.frame.placements)
            along, length, (low, high) = direction(eye - base), abs(eye - base), self.sweep.travel[name]
            unit = min(self.unit, max(low, high / 4) / 8)
            bottom, mouth = 1.8 * unit, min(max(0.72 * low, 0.3 * high), length - 1.2 * unit)
            room = max(mouth - bottom - 1.6 * unit, 0)
            # A stroke that is longer than the barrel is shown shortened, as a telescopic one's would be.
            piston = (bottom + mouth) / 2 + (length - (low + high) / 2) * min(room / (high - low or 1), 1)
            self.sheet.use(self.theme.ink, self.theme.grid)
            self.sheet.polygon(symbols.strip(base, base + along * bottom, _ROD * unit))
            self.sheet.polygon(symbols.strip(base + along * bottom, base + along * mouth, _BORE * unit))
            self.sheet.use(None, translucent(self.theme.accent, 0.3))
            self.sheet.polygon(symbols.strip(base + along * bottom, base + along * piston, _BORE * unit))
            self.sheet.use(self.theme.ink, self.theme.paper)
            self.sheet.polygon(symbols.strip(base + along * piston, eye, _ROD * unit))
            for end in (base, eye):
                self.sheet.circle(end, _EYE * unit)
            self._solid(base + along * (piston - 0.3 * unit), base + along * (piston + 0.3 * unit), _BORE * unit)

    def welds(self) -> None:
        """Paint each weld as a solid square, with a fillet in the corner between two links or a wall at the ground."""
        for name, weld in self.scene.welds.items():
            place, arms = self.frame.joint(name), [arm for point in weld.between if (arm := self._arm(point))]
            along = arms[0] if arms else heading(self.frame.placements[weld.bodies[1]].angle)
            if GROUND in weld.bodies:
                wall, half = place - along * self.unit, 3.2j * along * self.unit
                self.sheet.use(self.theme.ink, width=1.1)
                self.sheet.lines(symbols.hatching(wall - half, wall + half, -along * self.unit))
            self._solid(place - 0.8 * along * self.unit, place + 0.8 * along * self.unit, 0.8 * self.unit)
            if len(arms) == 2 and 0.3 < abs(cmath.phase(arms[1] / arms[0])) < 2.7:
                self.sheet.polygon([place, *(place + 3.6 * self.unit * arm for arm in arms)])

    def stops(self) -> None:
        """Paint the end stops of pins and guides where the moving part meets them. A cylinder's are its barrel's."""
        for name, limits in self.scene.limits.items():
            if name in self.scene.pins:
                self._pin_stops(name, *limits)
            elif name in self.scene.guides:
                origin, along = self.scene.guides[name].line(self.frame.placements)
                for face, outward in zip(self.scene.stop_faces[name], (-along, along), strict=True):
                    at = origin + along * face
                    self._solid(at, at + outward * STOP * self.unit, 1.8 * self.unit)

    def _pin_stops(self, name: str, low: float, high: float) -> None:
        holder, turner = self.scene.pins[name].between
        if self.scene.anchors[turner].body == GROUND:
            holder, turner, low, high = turner, holder, -high, -low
        held, turned = (self.frame.placements[self.scene.anchors[point].body].angle for point in (holder, turner))
        centre, radius, arm = self.frame.joint(name), _STOP_CIRCLE * self.unit, self._arm(turner)
        zero = held + (cmath.phase(arm) - turned if arm else 0)
        self.sheet.use(self.theme.muted, width=1, dashed=True)
        self.sheet.arc(centre, radius, zero + low, min(high - low, math.tau))
        if not arm:  # a wheel gets a dog to meet them with
            self._solid(centre, centre + (radius + self.unit) * heading(turned), 0.25 * self.unit)
        for limit, outward in ((low, -1j), (high, 1j)):
            ray = heading(zero + limit)
            face = centre + ray * (radius + outward * (1 if arm else 0.25) * self.unit)
            self._solid(face, face + ray * outward * STOP * self.unit, self.unit)

    def _belt_marks(self, belt: BeltLoop) -> None:
        placements, pulley = self.frame.placements, belt.first
        self.sheet.use(None, self.theme.paper)
        for (start, end), sense in zip(belt.segments(placements), (-1, 1), strict=True):
            spacing = max(math.tau * pulley.radius / 4, abs(end - start) / _MARKS_A_STRAND)
            turned = placements[pulley.centre.body].angle - cmath.phase(start - pulley.centre.at(placements))
            way = sense * pulley.radius * turned % spacing
            while way < abs(end - start):
                self.sheet.circle(start + way * direction(end - start), 1.2 / self.sheet.view.scale)
                way += spacing

    def _solid(self, start: complex, end: complex, half_width: float) -> None:
        self.sheet.use(None, self.theme.ink)
        self.sheet.polygon(symbols.strip(start, end, half_width))

    def _arm(self, point: PointName) -> complex:
        """Return the world direction in which a link runs from one of its points; 0 for a wheel, a block or ground."""
        body, local = self.scene.anchors[point]
        if body == GROUND or (facts := self.scene.bodies[body]).is_round_over(facts.extent):
            return 0j
        arm = max((other - local for other in facts.extent), key=abs)
        return direction(arm) * heading(self.frame.placements[body].angle) if abs(arm) > self.unit else 0j
