"""A cam, a rail or a groove on the canvas, with its follower."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from PySide6.QtGui import QPainterPath
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.document import GROUND, Cam
from mechsim_core.model.pose import Poses

from ....canvas.bodies import PIN, Layer, Shape, disc
from ....canvas.geometry import Anchor, Segment, direction, heading
from ....canvas.layout import Depth, JointSymbol, Layout
from ....canvas.painting import symbols
from ....canvas.painting.pen import STOP, Label, Pen
from ....canvas.painting.sheet import path_of, translucent
from ....widgets.polylines import line_of, pixels_of, polygon_of
from .track import Touch, Track

_WALL, _BEAD, _FACE, _HUB = 0.9, 1.5, 1.0, 1.8  # units
_MOST_HATCHES = 300


class CamSymbol(JointSymbol):
    """A closed curve on a body is filled. A held follower has a wall to each side, and a free one a wall behind."""

    joint: Cam
    is_guide = True
    pivoted = slice(1, 2)

    def __init__(self, layout: Layout, name: str) -> None:
        super().__init__(layout, name)
        numbers, joint = layout.numbers, self.joint
        self.track = Track(numbers, name)
        self.roller = numbers.of(joint.roller or 0)
        self.face = None if joint.face is None else heading(numbers.of(joint.face))
        self.is_point = self.face is None and not self.roller
        self.has_groove = self.face is None and not joint.lift_off
        self.pinned = slice(1, 2) if self.face is None else slice(0)
        self.side = self._side()
        """1 if the follower is to the left of the curve, and -1 if it is to the right."""
        self.is_filled = self.track.is_closed and self.first.body != GROUND and self.side == self.track.outside

    def shape_bodies(self) -> None:
        bodies = self.layout.bodies
        for end in (self.first, self.second):
            if end.body != GROUND:
                bodies[end.body].has_guide = True
        carrier = bodies.get(self.first.body)
        is_cut_in_a_link = carrier and len(carrier.points) > 1 and not (self.is_filled or carrier.radius)
        self.depth = Depth.OVER_LINKS if is_cut_in_a_link else Depth.OVER_WHEELS

    def circles(self) -> Iterator[tuple[Anchor, float]]:
        track, margin = self.track, 2 * self.roller * self.has_groove
        if track.is_closed and self.first.body != GROUND:  # it is likely to go round, and the view need not chase it
            yield self.first, float(np.abs(track.points - self.first.local).max()) + margin
        else:
            yield from ((Anchor(self.first.body, at), margin) for at in track.coarse)
        yield self.second, self.roller

    def shapes(self) -> Iterator[Shape]:
        unit, follower = self.layout.unit, self.layout.bodies.get(self.second.body)
        if self.first.body != GROUND or self.has_groove:
            yield Shape(self.first.body, Layer.DISC, self._material())
        if self.face is not None:
            yield Shape(self.second.body, Layer.BLOCK, self._foot(self.face))
            return
        layer = Layer.BLOCK if self.depth is Depth.OVER_WHEELS else Layer.BOB
        if self.roller:
            yield Shape(self.second.body, layer, disc(self.second.local, self.roller))
        elif follower and len(follower.points) == 1 and (follower.radius or follower.outline is None):
            bead = disc(0j, follower.radius) if follower.radius else disc(self.second.local, _BEAD * unit)
            yield Shape(self.second.body, layer, bead)  # the body's own disc would lie under the groove

    def touch(self, placements: Poses) -> Touch:
        """Return where the follower touches the curve, or would touch it, in the first body's frame."""
        carrier = placements[self.first.body]
        place = carrier.to_local(self.second.at(placements))
        if self.face is None:
            return self.track.nearest(place)
        return self.track.under_face(place, self.face * heading(placements[self.second.body].angle - carrier.angle))

    def place(self, placements: Poses) -> complex:
        if self.is_point:
            return self.second.at(placements)
        return placements[self.first.body].to_world(self.touch(placements).at)

    def rubbing(self, placements: Poses) -> Segment:
        """Friction acts at the contact. Without any, only a stop resists, and that meets a roller squarely."""
        along = -1j * self.touch(placements).left * heading(placements[self.first.body].angle)
        is_rough = self.layout.numbers.of(self.joint.friction) > 0
        return self.place(placements) if is_rough or self.face is not None else self.second.at(placements), along

    def segments(self, placements: Poses) -> list[Segment]:
        return list(pairwise(map(placements[self.first.body].to_world, self.track.coarse)))

    def handle(self, placements: Poses) -> complex:
        """Keep clear of a point that follows, so that a click there takes the point."""
        if not self.is_point:
            return self.place(placements)
        place = placements[self.first.body].to_local(self.second.at(placements))
        return placements[self.first.body].to_world(max(self._thirds, key=lambda at: abs(at - place)))

    def label(self, placements: Poses, colour: str) -> Label:
        carrier, (at, left) = placements[self.first.body], self.touch(placements)
        return Label(self.name, carrier.to_world(at), -self.side * left * heading(carrier.angle), 2.4, colour)

    def paint(self, pen: Pen) -> None:
        carrier, sheet = pen.placements[self.first.body], pen.sheet
        if self.has_groove:
            sheet.use(pen.theme.ink, translucent(pen.theme.paper, 0.85), pen.line)
            sheet.path(path_of(self._groove), carrier)
        if self.first.body == GROUND and pen.is_detailed:
            sheet.use(pen.theme.ink, width=0.9)
            sheet.lines(self._hatching)
        if not self.has_groove:
            sheet.use(pen.theme.ink, width=1.5 * pen.line)
            sheet.path(self._edge, carrier)
        for start, end, half_width in self._stops:
            pen.solid(carrier.to_world(start), carrier.to_world(end), half_width)
        if self.is_filled:
            reach = self.track.nearest(self.first.local + self.track.size).at - self.first.local
            self._paint_spoke(pen, self.first, 0.6 * reach, 0.85 * reach)

    def paint_marks(self, pen: Pen) -> None:
        """Paint a line by which a roller is seen to turn, and the point of contact: hollow while there is a gap."""
        if self.roller > 2 * pen.unit:
            self._paint_spoke(pen, self.second, 0.6 * self.roller, 0.9 * self.roller)
        carrier, (at, left) = pen.placements[self.first.body], self.touch(pen.placements)
        offset = carrier.to_local(self.second.at(pen.placements)) - at
        gap = (abs(offset) if self.face is None else abs((offset / left).real)) - self.roller
        is_apart = self.joint.lift_off and gap > 1e-4 * self.track.size
        pen.sheet.use(pen.theme.accent if is_apart else pen.theme.paper, None if is_apart else pen.theme.accent, 1.2)
        pen.sheet.circle(carrier.to_world(at), min(0.45 * pen.unit, 4 / pen.sheet.view.scale))

    def _paint_spoke(self, pen: Pen, hub: Anchor, inner: complex, outer: complex) -> None:
        pen.sheet.use(pen.theme.muted, width=1.6)
        pen.sheet.lines([[pen.placements[hub.body].to_world(hub.local + arm) for arm in (inner, outer)]])

    def _side(self) -> int:
        """A point on the curve does not tell: it is then outside a closed curve, and above an open one."""
        start, track = self.layout.start, self.track
        carrier, (at, left) = start[self.first.body], self.touch(start)
        height = ((carrier.to_local(self.second.at(start)) - at) / left).real
        if self.face is not None and track.is_closed:
            return track.outside
        if self.face is not None:  # a face lies where the curve bends away from it
            height = -((track.points - at) / left).real.mean()
        if abs(height) > 1e-5 * track.size and not (self.is_point and self.has_groove):
            return 1 if height > 0 else -1
        upward = (left * heading(carrier.angle)).imag
        return track.outside if track.is_closed else 1 if upward >= 0 else -1

    @property
    def _half_groove(self) -> float:
        return self.roller or 1.15 * PIN * self.layout.unit

    @cached_property
    def _groove(self) -> BaseGeometry:
        return self.track.band(self.side * self.roller, self._half_groove)

    @cached_property
    def _edge(self) -> QPainterPath:
        """The curve, run on to meet its stops."""
        track, path = self.track, QPainterPath()
        run = 0 if track.is_closed else self._half_groove
        points = np.r_[
            track.points[0] - run * track.tangents[0], track.points, track.points[-1] + run * track.tangents[-1]
        ]
        path.addPolygon(polygon_of(pixels_of(line_of(points).simplify(track.size / 20000))))
        return path

    @cached_property
    def _thirds(self) -> list[complex]:
        return [complex(self.track.points[len(self.track.points) * share // 3]) for share in (1, 2)]

    def _material(self) -> BaseGeometry:
        """Return the walls, with what they enclose, or with arms to a body that has nothing else to hold them."""
        track, unit = self.track, self.layout.unit
        wall, body = _WALL * unit, self.layout.bodies.get(self.first.body)
        if self.has_groove:
            parts = [track.band(self.side * self.roller, self._half_groove + wall)]
        else:
            parts = [] if self.is_filled else [track.band(-self.side * wall, wall, is_round=False)]
        if self.is_filled:
            parts.append(track.inside())
        hub = disc(self.first.local, _HUB * unit)
        if body and body.outline is None and not any(part.intersects(hub) for part in parts):
            feet = (track.touch(len(track.points) * share // 3) for share in (1, 2))
            arms = [np.array([self.first.local, at]) for at, _ in feet]
            parts += [hub, *(line_of(arm).buffer(0.45 * unit, cap_style="flat") for arm in arms)]
        return shapely.union_all(parts)

    def _foot(self, face: complex) -> BaseGeometry:
        """Return the plate of a flat face, as long as the contact may wander, and behind the face."""
        start, unit, track = self.layout.start, self.layout.unit, self.track
        carrier, follower, (at, left) = start[self.first.body], start[self.second.body], self.touch(start)
        behind = self.side * left * heading(carrier.angle - follower.angle)
        back = 1j * face * math.copysign(_FACE * unit / 2, (behind / face).imag)
        hub, contact = (
            ((follower.to_local(carrier.to_world(each)) - self.second.local) / face).real
            for each in (self.first.local, at)
        )
        wander = float(np.abs(((track.points - self.first.local) / track.tangents).real).max())
        middle = hub if track.is_closed else contact
        half = min(wander, track.size / 2) + 2.5 * unit
        ends = min(middle - half, -unit), max(middle + half, unit)
        line = np.array([self.second.local + back + face * end for end in ends])
        return line_of(line).buffer(abs(back), cap_style="flat")

    @cached_property
    def _hatching(self) -> list[symbols.Polyline]:
        """The strokes behind a fixed curve."""
        unit = self.layout.unit
        depth = (self._half_groove - self.roller + _WALL * unit) * self.has_groove
        strokes = []
        for at, left in self.track.spaced(0.9 * unit, _MOST_HATCHES):
            back = -self.side * left
            strokes.append([at + depth * back, at + (depth + unit * (1 - 0.8j)) * back])
        return strokes

    @cached_property
    def _stops(self) -> list[tuple[complex, complex, float]]:
        """The two faces and the half width of the block at each end of an open curve."""
        track, unit = self.track, self.layout.unit
        stops = []
        for index, sense in () if track.is_closed else ((0, -1), (-1, 1)):
            along = direction(complex(track.tangents[index]))
            middle = complex(track.points[index]) + 1j * along * self.side * self.roller
            face = middle + sense * along * self._half_groove
            half_width = self._half_groove + _WALL * unit if self.has_groove else max(self.roller, 1.5 * unit)
            stops.append((face, face + sense * along * STOP * unit, half_width))
        return stops
