"""A model's drawing in its bodies' own frames. It is built once for each model, and needs no Qt."""

import math
import statistics
from collections.abc import Mapping
from itertools import combinations

import shapely
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.document import GROUND, Actuator, Belt, Model, Pin, Rack, Slider, Slot, Weld, body_of
from mechsim_core.model.numbers import Numbers
from mechsim_core.model.shapes import outline_of

from .bodies import BLOCK, PIN, BodyFacts, Layer, Shape, disc, shapes_of
from .gears import Gearing, Wheel
from .geometry import Anchor, Box, Placement, Placements, heading
from .tracks import BeltLoop, Cylinder, Guide, Range, ToothedRack

Poses = Mapping[str, tuple[float, float, float]]
"""The x, y (m) and angle (rad) of each body's frame, as ``assemble`` gives them."""


class Scene:
    """The shapes of a model. ``unit`` (m), half a bar's width, sizes every symbol, for a watch as for a crane."""

    def __init__(self, model: Model, poses: Poses | None = None, usual_unit: float | None = None) -> None:
        """Bodies without a pose are where the sketch has them. The ``usual_unit`` is kept unless it is far out."""
        self.model = model
        self.numbers = numbers = Numbers(model)
        self.gravity = complex(*numbers.pair(model.gravity))
        self.masses = {name: numbers.mass_properties(name) for name in model.bodies}
        self.anchors = {name: Anchor(body_of(name), complex(*numbers.point(name))) for name in model.point_names()}
        self.start = {GROUND: Placement()} | {name: self._start_of(name, poses) for name in model.bodies}
        self.gearing = Gearing(numbers, self.start)
        self.guides = {
            name: self._guide(joint) for name, joint in model.joints.items() if isinstance(joint, Slider | Slot)
        }
        self.pins = {name: joint for name, joint in model.joints.items() if isinstance(joint, Pin)}
        self.welds = {name: joint for name, joint in model.joints.items() if isinstance(joint, Weld)}
        self.belts = {name: self._belt(joint) for name, joint in model.joints.items() if isinstance(joint, Belt)}
        self.pulleys = list(dict.fromkeys(each for belt in self.belts.values() for each in (belt.first, belt.second)))
        self.cylinders = {
            name: Cylinder(*(self.anchors[point] for point in joint.between))
            for name, joint in model.joints.items()
            if isinstance(joint, Actuator)
        }
        self.limits = {
            name: numbers.pair(limits)
            for name, joint in model.joints.items()
            if (limits := getattr(joint, "limits", None))
        }
        self.bodies = self._body_facts()
        self.racks = {name: self._rack(name, joint) for name, joint in model.joints.items() if isinstance(joint, Rack)}
        self._hang_links_on_rack_backs()
        self.spans: Mapping[str, ToothedRack | BeltLoop | Cylinder] = {**self.racks, **self.belts, **self.cylinders}
        """The joints that are drawn along lines, and not at a point."""
        self.circles = self._circles()
        """The centre and radius of each point, disc and wheel: the mechanism lies within them."""
        self.box = self.box_at(self.start)
        self.unit = self._steady_unit(usual_unit)
        shapes = [shape for body in self.bodies.values() for shape in shapes_of(body, self.unit)]
        shapes += [Shape(each.centre.body, Layer.DISC, disc(each.centre.local, each.radius)) for each in self.pulleys]
        self.shapes = sorted(shapes, key=lambda shape: (shape.layer, -shape.outline.area))
        self.stop_faces = {name: self._stop_faces(name) for name in self.guides if name in self.limits}
        """The coordinates (m) at which the ends of a guide's block, or its pin, meet its stops."""
        self.pivots = self._pivots()
        """The ground points that carry a pin, a spring or a cylinder, each with the direction of its foot."""

    def box_at(self, placements: Placements) -> Box:
        """Return the box round the mechanism in a pose."""
        reach = [(anchor.at(placements), radius * (1 + 1j)) for anchor, radius in self.circles]
        return Box.around(corner for centre, half in reach for corner in (centre - half, centre + half))

    def _start_of(self, name: str, poses: Poses | None) -> Placement:
        body = self.model.bodies[name]
        x, y, angle = (
            poses[name] if poses and name in poses else (*self.numbers.pair(body.position), self.numbers.of(body.angle))
        )
        return Placement(complex(x, y), angle)

    def _guide(self, joint: Slider | Slot | Rack) -> Guide:
        origin, rider = (self.anchors[point] for point in joint.between)
        return Guide(origin, heading(self.numbers.of(joint.axis)), rider, isinstance(joint, Slot))

    def _belt(self, joint: Belt) -> BeltLoop:
        ends = zip(joint.between, self.numbers.pair(joint.radii), strict=True)
        first, second = (Wheel.about(self.numbers, point, radius) for point, radius in ends)
        return BeltLoop(first, second, joint.crossed)

    def _rack(self, name: str, joint: Rack) -> ToothedRack:
        """Its teeth run the length of its body's outline, or else a little way past the pinion."""
        guide, pinion = self._guide(joint), self.gearing.pinions[name]
        offset = guide.offset(self.start)
        around = min(offset.real - 2 * pinion.radius, 0), max(offset.real + 2 * pinion.radius, 0)
        return ToothedRack(
            guide, pinion, math.copysign(1, offset.imag), self._length(guide.origin, guide.axis) or around
        )

    def _hang_links_on_rack_backs(self) -> None:
        """A link that reached a rack's pitch line would hide the teeth."""
        for rack in self.racks.values():
            body, local = rack.guide.origin
            if body != GROUND and (facts := self.bodies[body]).outline is None:
                back = local - 1j * rack.side * rack.guide.axis * self.gearing.rack_depth(rack.pinion)
                facts.points = [back if point == local else point for point in facts.points]
                facts.centre_of_mass = back if facts.centre_of_mass == local else facts.centre_of_mass

    def _stop_faces(self, name: str) -> Range:
        guide, (low, high) = self.guides[name], self.limits[name]
        _, along = guide.line(self.start)
        half = (PIN if guide.is_slot else BLOCK.real) * self.unit
        real = (
            None if guide.is_slot else self._length(guide.rider, along * heading(-self.start[guide.rider.body].angle))
        )
        back, front = real or (-half, half)
        return low + back, high + front

    def _length(self, anchor: Anchor, axis: complex) -> Range | None:
        """Return how far a body's real outline reaches from a point, along a direction in its frame (m)."""
        outline = None if anchor.body == GROUND else self.bodies[anchor.body].outline
        if outline is None:
            return None
        reach = [((complex(x, y) - anchor.local) / axis).real for x, y in shapely.get_coordinates(outline)]
        return min(reach), max(reach)

    def _body_facts(self) -> dict[str, BodyFacts]:
        guiding = {joint.bodies[0] for joint in self.model.joints.values() if isinstance(joint, Slider | Slot | Rack)}
        facts = {}
        for name, body in self.model.bodies.items():
            mass, centre, inertia = self.masses[name]
            facts[name] = BodyFacts(
                name,
                points=[self.anchors[f"{name}.{point}"].local for point in body.points],
                centre_of_mass=complex(*centre) if mass > 0 else None,
                is_point_mass=mass > 0 and inertia == 0,
                radius=None if body.radius is None else self.numbers.of(body.radius),
                blocks=[],
                wheels=[],
                has_guide=name in guiding,
                outline=self._outline(name),
            )
        for wheel in (*self.gearing.teeth, *self.pulleys):
            if wheel.centre.body != GROUND:
                facts[wheel.centre.body].wheels.append((wheel.centre.local, wheel.radius))
        for joint in self.model.joints.values():
            if isinstance(joint, Slider) and joint.bodies[1] != GROUND:
                angle = self.numbers.of(joint.axis) - self.numbers.of(joint.angle)
                facts[joint.bodies[1]].blocks.append((self.anchors[joint.between[1]].local, angle))
        return facts

    def _outline(self, name: str) -> BaseGeometry | None:
        """A bar's mass ends at its end points; it is drawn with an eye round each, to hold the pin."""
        body, outline = self.model.bodies[name], outline_of(self.model.bodies[name], self.numbers.of)
        if outline is None or body.shape != "bar" or body.width is None:
            return outline
        eyes = shapely.MultiPoint([self.numbers.pair(point) for point in body.points.values()])
        ends = eyes.buffer(self.numbers.of(body.width) / 2, quad_segs=8).difference(outline.convex_hull.buffer(-1e-9))
        return outline.union(ends)

    def _circles(self) -> list[tuple[Anchor, float]]:
        circles = [(anchor, 0.0) for anchor in self.anchors.values()]
        circles += [(wheel.centre, self.gearing.outer_radius(wheel)) for wheel in self.gearing.teeth]
        circles += [(pulley.centre, pulley.radius) for pulley in self.pulleys]
        for name, body in self.bodies.items():
            if body.centre_of_mass is not None:
                circles.append((Anchor(name, body.centre_of_mass), 0))
            if body.radius is not None:
                circles.append((Anchor(name, 0j), body.radius))
            elif body.outline is not None and self.model.bodies[name].outline:
                hull = body.outline.convex_hull.simplify(body.outline.length / 200)
                circles += [(Anchor(name, complex(x, y)), 0) for x, y in shapely.get_coordinates(hull)]
        return circles

    def _steady_unit(self, usual: float | None) -> float:
        """Match the real bars, if there are any, and do not let every edit resize the symbols."""
        unit = self._unit()
        if widths := [self.numbers.of(body.width) for body in self.model.bodies.values() if body.width is not None]:
            unit = min(max(statistics.median_low(widths) / 2, unit / 2), 6 * unit)
        return usual if usual and (not self.box.size or 0.3 < unit / usual < 2) else unit

    def _unit(self) -> float:
        """Keep bars slender beside the whole mechanism, and beside its typical link."""
        spans = [
            max([abs(a - b) for a, b in combinations(body.extent, 2)] + [2 * radius for _, radius in body.wheels] + [0])
            for body in self.bodies.values()
        ]
        links = [span for span in spans if span > 0]
        strokes = [high - low for name, (low, high) in self.limits.items() if name in self.guides]
        whole = max([abs(self.box.size), *links, *strokes]) or 1.0
        typical = statistics.median(links) if links else whole
        return min(whole / (70 if len(links) > 1 else 40), max(typical / 16, min(whole / 110, typical / 6)))

    def _pivots(self) -> dict[complex, complex]:
        held = [point for pin in self.pins.values() for point in pin.between]
        held += [point for load in self.model.loads.values() if load.type == "spring" for point in load.between or ()]
        held += [joint.between[1] for name, joint in self.model.joints.items() if name in self.guides]
        held += [point for name in self.cylinders for point in self.model.joints[name].between]
        used = {point for joint in self.model.joints.values() for point in joint.between}
        held += self.anchors.keys() - used  # a bare ground point is a pivot that waits for its link
        places = [self.anchors[point].local for point in held if body_of(point) == GROUND]
        high = self.box.centre.imag + 0.3 * self.box.size.imag + self.unit
        # A pivot that was drawn keeps its foot down, or it would turn over as the drawing grows.
        shaped = {name for name, body in self.model.bodies.items() if body.shape}
        upright = {
            self.anchors[pin.between[0]].local
            for pin in self.pins.values()
            if pin.bodies[0] == GROUND and pin.bodies[1] in shaped
        }
        return {place: 1j if place.imag > high and place not in upright else -1j for place in places}
