"""What the window asks of a joint or a load, and the layout in which their symbols stand.

Each kind answers in its module of ``elements``. Places are in world axes (m), and sizes in the layout's ``unit``.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from typing import Any

import shapely

from mechsim_core.model.document import GROUND, Model, PointName, Value, body_of
from mechsim_core.model.elasticity import play_of
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses

from .bending import angle_at
from .bodies import BLOCK, BodyFacts, Shape
from .gears import Gearing, Wheel
from .geometry import Anchor, Box, Range, Row, Segment, direction, heading
from .painting import symbols
from .painting.pen import LOAD_ARROW, Label, Pen

_PLAY_RING = 1.35  # units

Rim = tuple[PointName, Key, Value]
"""A wheel's centre, and the key within its joint and the value of its radius."""


class Depth(Enum):
    """Where among the bodies a joint is painted, from the back to the front."""

    UNDER_WHEELS = auto()
    OVER_WHEELS = auto()
    UNDER_LINKS = auto()
    OVER_LINKS = auto()
    OVER_BODIES = auto()
    OVER_PINS = auto()


class Layout:
    """What the symbols of one model share. ``unit``, ``box`` and ``pivots`` are known only once all are made."""

    start: Poses
    bodies: dict[str, BodyFacts]
    joints: dict[str, "JointSymbol"]
    unit: float
    box: Box
    pivots: dict[complex, complex]
    """The ground points that are drawn as pivots, each with the direction of its foot."""

    def __init__(self, model: Model) -> None:
        self.model, self.numbers, self.gearing = model, Numbers(model), Gearing()
        self.anchors = {name: Anchor(body_of(name), complex(*self.numbers.point(name))) for name in model.point_names()}
        self.worked = {getattr(part, "joint", None) for part in (*model.drivers.values(), *model.loads.values())}
        """The joints that a driver or a load acts on."""
        self.sprung: set[str | None] = set()
        """The joints that must leave room for a spring."""
        self.pinions: dict[str, Anchor] = {}
        """For a body with straight teeth, the centre of the wheel that they face."""

    def length(self, anchor: Anchor, axis: complex) -> Range | None:
        """Return how far a body's real outline reaches from a point, along a direction in its frame (m)."""
        outline = None if anchor.body == GROUND else self.bodies[anchor.body].outline
        if outline is None:
            return None
        reach = [((complex(x, y) - anchor.local) / axis).real for x, y in shapely.get_coordinates(outline)]
        return min(reach), max(reach)

    def free_side(self, placements: Poses, points: Sequence[PointName], has_arc: bool = False) -> complex:
        """Return the direction from some points that is most free of links."""
        spokes: list[complex] = [-1 + 0.5j, 1j, 0.5 + 1j] if has_arc else []
        for point in points:
            body, local = self.anchors[point]
            if body != GROUND:
                turn = heading(angle_at(placements[body], local))
                arms = (other - local for other in self.bodies[body].extent)
                spokes += [arm * turn for arm in arms if abs(arm) > self.unit]
            elif foot := self.pivots.get(local):
                spokes += [foot * (1 + 0.8j), foot * (1 - 0.8j)]
        return symbols.widest_gap(spokes)

    def arm(self, placements: Poses, point: PointName) -> complex:
        """Return the world direction in which a link runs from one of its points; 0 for a wheel, a block or ground."""
        body, local = self.anchors[point]
        if body == GROUND or (facts := self.bodies[body]).is_round_over(facts.extent):
            return 0j
        arm = max((other - local for other in facts.extent), key=abs)
        return direction(arm) * heading(angle_at(placements[body], local)) if abs(arm) > self.unit else 0j


class JointSymbol:
    """A joint on the canvas. As it stands it is a rod, pinned at its two points; a kind overrides what differs."""

    depth = Depth.OVER_BODIES
    is_guide = False
    """Whether its first point only says where a line runs."""
    rolls = False
    """Whether it joins wheels, whose centres may overlap without being joined."""
    pulleys: Sequence[Wheel] = ()
    pinned = slice(2)
    """Which of its two points are drawn with a pin."""
    pivoted = slice(2)
    """Which of them, if on the ground, stand on a pivot."""

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout, self.name, self.joint = layout, name, layout.model.joints[name]
        self.first, self.second = (layout.anchors[point] for point in self.joint.between)
        limits = getattr(self.joint, "limits", None)
        self.limits: Range | None = layout.numbers.pair(limits) if limits else None

    @staticmethod
    def rims(joint: Any) -> list[Rim]:
        """Return the wheels that a joint of this kind sizes by radius, to be kept in step with their discs."""
        return []

    def shape_bodies(self) -> None:
        """Tell the layout's ``bodies`` what the joint makes of them."""

    def circles(self) -> Iterable[tuple[Anchor, float]]:
        """Return the centre and radius (m) of circles that hold what it adds to its bodies, for the view's fit."""
        return ()

    def shapes(self) -> Iterable[Shape]:
        """Return the outlines that it adds to its bodies. They are painted and picked as parts of those."""
        return ()

    def place(self, placements: Poses) -> complex:
        """Return where its reaction acts."""
        return self.second.at(placements)

    def rubbing(self, placements: Poses) -> Segment | None:
        """Return where the ``resistance`` of a joint with no coordinate acts, and its unit direction."""
        return None

    def segments(self, placements: Poses) -> list[Segment]:
        """Return the lines along which a click picks it; none if only its handle does."""
        return [(self.first.at(placements), self.second.at(placements))]

    def handle(self, placements: Poses) -> complex:
        """Return where it is named and ringed."""
        segments = self.segments(placements)
        return sum(segments[0]) / 2 if segments else self.place(placements)

    def coordinate(self, placements: Poses) -> float:
        """Return how far it has slid (m)."""
        return abs(self.second.at(placements) - self.first.at(placements))

    def along(self, placements: Poses) -> complex | None:
        """Return the direction in which its coordinate slides, or None if it does not."""
        slides = self.joint.coordinate is units.SLIDING
        return direction(self.second.at(placements) - self.first.at(placements)) if slides else None

    def reach(self, placements: Poses, travel: Range) -> Sequence[complex]:
        """Return the places beyond its points that the view must hold."""
        return ()

    def label(self, placements: Poses, colour: str) -> Label:
        """Return its name, and where that goes."""
        side = symbols.underside(direction(self.second.at(placements) - self.first.at(placements)))
        return Label(self.name, self.handle(placements), side, 1.6, colour)

    def paint(self, pen: Pen) -> None:
        """Paint it, but for its pins, pivots, wheels and stops."""
        pen.sheet.use(pen.theme.ink, width=3)
        pen.sheet.lines(self.segments(pen.placements))

    def paint_marks(self, pen: Pen) -> None:
        """Paint what must be seen over every body and pin."""

    def paint_play(self, pen: Pen) -> None:
        """Ring it, for giving way: with a broken ring if it has a clearance too."""
        play = play_of(self.layout.numbers, self.name)
        pen.sheet.use(pen.theme.accent, width=1, dashed=bool(play and play.clearance))
        pen.sheet.circle(self.place(pen.placements), _PLAY_RING * pen.unit)

    def paint_stops(self, pen: Pen, limits: Range) -> None:
        """Paint its end stops where the moving part meets them."""

    def paint_arrow(self, pen: Pen, name: str, amount: float, colour: str) -> None:
        """Paint the arrow of a driver or a load, round the joint or beside it, in the sense of ``amount``."""
        if not amount or math.isnan(amount):
            return
        place, sense = self.handle(pen.placements), math.copysign(1, amount)
        if along := self.along(pen.placements):
            side = -symbols.underside(along)
            middle, half = place + side * (BLOCK.imag + 1.3) * pen.unit, sense * along * LOAD_ARROW * pen.unit / 2
            points, outward = [middle - half, middle + half], side
        else:
            spot = complex(round(place.real / pen.unit), round(place.imag / pen.unit))
            pen.arcs_at[spot] = count = pen.arcs_at.get(spot, 0) + 1
            radius, top = (2.2 + 1.3 * count) * pen.unit, math.pi / 2 + (0.5 if count % 2 else -0.5)
            points = symbols.arc(place, radius, top - 0.8 * sense, top + 0.8 * sense)
            middle, outward = place + radius * heading(top), heading(top)
        pen.arrow(points, colour)
        pen.labels.append(Label(name, middle, outward, 0.3, colour, None if along else place))

    def arrow_places(self, placements: Poses) -> list[complex]:
        """Return places along that arrow, by which it is picked."""
        unit = self.layout.unit
        if along := self.along(placements):
            middle = self.handle(placements) - symbols.underside(along) * (BLOCK.imag + 1.3) * unit
            return [middle + along * unit * step for step in (-3, -1, 1, 3)]
        return [self.place(placements) + 3.5 * unit * heading(angle) for angle in (0.8, 1.4, 2.0, 2.6)]


class LoadSymbol:
    """A load on the canvas. As it stands it is an arrow on its ``joint``. Its size does not measure anything."""

    pivoted: Sequence[PointName] = ()
    """The points that, if on the ground, stand on a pivot."""
    arrowed: Sequence[PointName] = ()
    """The points round which the view must leave room for an arrow."""

    def __init__(self, layout: Layout, name: str) -> None:
        self.layout, self.name, self.load = layout, name, layout.model.loads[name]

    @property
    def joint(self) -> JointSymbol:
        return self.layout.joints[getattr(self.load, "joint", "")]

    def constant(self, value: Value) -> float:
        """Return a value that is known before a run, or else 1."""
        try:
            return self.layout.numbers.of(value)
        except ModelError:
            return 1

    def places(self, placements: Poses, row: Row) -> list[complex]:
        """Return places along it, by which it is picked."""
        return self.joint.arrow_places(placements)

    def forces(self, placements: Poses, row: Row) -> Iterator[tuple[complex, complex]]:
        """Yield where each of its forces acts, and the force (N), as far as the row says."""
        if (along := self.joint.along(placements)) and f"{self.name}.effort" in row:
            yield self.joint.place(placements), row[f"{self.name}.effort"] * along

    def paint(self, pen: Pen) -> None:
        """Paint it, and add its name to the pen's ``labels``."""
        if pen.shows_forces or not self.joint.along(pen.placements):
            effort = pen.row.get(f"{self.name}.effort", self.constant(getattr(self.load, "value", 1)))
            self.joint.paint_arrow(pen, self.name, effort, pen.theme.series[3])
