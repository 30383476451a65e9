"""A model's drawing in its bodies' own frames. It is built once for each model."""

import statistics
from collections.abc import Mapping
from functools import cached_property
from itertools import combinations

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.channels import flexible_bars
from mechsim_core.model.document import GROUND, Model, body_of
from mechsim_core.model.expressions import units
from mechsim_core.model.pose import Pose, Poses, sketch_of
from mechsim_core.model.shapes import outline_of

from .bending import Bent, Strip
from .bodies import BodyFacts, Layer, Shape, disc, shapes_of
from .geometry import Anchor, Box
from .layout import Layout, LoadSymbol


class Scene(Layout):
    """The shapes of a model. ``unit`` (m), half a bar's width, sizes every symbol, for a watch as for a crane."""

    def __init__(
        self, model: Model, symbols: Mapping[str, type], poses: Poses | None, usual_unit: float | None
    ) -> None:
        """``elements.scene_of`` makes one, with the class of ``symbols`` for each type of joint and load."""
        super().__init__(model)
        self.gravity = complex(*self.numbers.pair(model.gravity))
        self.masses = {name: self.numbers.mass_properties(name) for name in model.bodies}
        given = poses or {}
        known = {**sketch_of(self.numbers, model.bodies.keys() - given.keys()), **given}
        self.start = {GROUND: Pose(0, 0, 0)} | {name: Pose(*known[name]) for name in model.bodies}
        self.joints = {name: symbols[joint.type](self, name) for name, joint in model.joints.items()}
        self.loads: dict[str, LoadSymbol] = {name: symbols[load.type](self, name) for name, load in model.loads.items()}
        self.pins = {name: joint for name, joint in model.joints.items() if joint.coordinate is units.TURNING}
        self.pulleys = list(dict.fromkeys(each for symbol in self.joints.values() for each in symbol.pulleys))
        self.gearing.cut_teeth(self.start)
        self.strips = {name: Strip(name, model.bodies[name], self.numbers.of) for name in flexible_bars(model)}
        self.bodies = self._body_facts()
        for symbol in self.joints.values():
            symbol.shape_bodies()
        self.spans = {name: symbol for name, symbol in self.joints.items() if symbol.segments(self.start)}
        """The joints that are drawn along lines, and not at a point."""
        self.circles = self._circles()
        """The centre and radius of each point, disc and wheel: the mechanism lies within them."""
        self.box = self.box_at(self.start)
        self.unit = self._steady_unit(usual_unit)
        for name, strip in self.strips.items():
            self.bodies[name].outline = strip.outline(self.unit)
        self.pivots = self._pivots()
        self.behind = self._discs_behind()
        """The plain discs that lie behind the gears, since each would hide a smaller one on its axle."""

    @cached_property
    def shapes(self) -> list[Shape]:
        """The outlines, from the back to the front."""
        shapes = [shape for body in self.bodies.values() for shape in shapes_of(body, self.unit)]
        shapes += [Shape(each.centre.body, Layer.DISC, disc(each.centre.local, each.radius)) for each in self.pulleys]
        shapes += [shape for symbol in self.joints.values() for shape in symbol.shapes()]
        return sorted(shapes, key=lambda shape: (shape.layer, -shape.outline.area))

    @property
    def bar_widths(self) -> list[float]:
        """Of the rigid links (m). A flexure is no measure of the others."""
        bodies = self.model.bodies.values()
        return [self.numbers.of(body.width) for body in bodies if body.width is not None and not body.flexible]

    def box_at(self, placements: Poses) -> Box:
        """Return the box round the mechanism in a pose."""
        if not self.circles:
            return Box.around([])
        bodies, owners, local, radii = self._circle_table
        x, y, angles = np.array([[*placements[body]] for body in bodies]).T
        centres = (x + 1j * y)[owners] + local * np.exp(1j * angles)[owners]
        for placement in placements.values() if self.strips else ():
            if isinstance(placement, Bent):
                centres, radii = np.append(centres, placement.places), np.append(radii, 0 * placement.angles)
        axes = np.array([centres.real, centres.imag])
        return Box(complex(*(axes - radii).min(axis=1)), complex(*(axes + radii).max(axis=1)))

    @cached_property
    def _circle_table(self) -> tuple[list[str], NDArray[np.intp], NDArray[np.complex128], NDArray[np.float64]]:
        """The circles as arrays, since every frame asks for their box: bodies, indices into those, centres, radii."""
        bodies = {body: index for index, body in enumerate(self.start)}
        owners, local, radii = zip(*((bodies[at.body], at.local, radius) for at, radius in self.circles), strict=True)
        return list(bodies), np.array(owners), np.array(local, complex), np.array(radii, float)

    @cached_property
    def placed_by(self) -> dict[str, tuple[complex, tuple[str, str, str]]]:
        """Each body's first point in its own frame, and the channels of that point's x and y and the body's angle."""
        firsts = {name: f"{name}.{next(iter(body.points))}" for name, body in self.model.bodies.items() if body.points}
        return {
            name: (self.anchors[point].local, (f"{point}.x", f"{point}.y", f"{name}.angle"))
            for name, point in firsts.items()
        }

    def _discs_behind(self) -> set[str]:
        return {
            name
            for name, body in self.bodies.items()
            for wheel in self.gearing.teeth
            if wheel.centre.body != name
            and wheel.radius < (body.radius or 0)
            and not self.model.bodies[name].holes
            and abs(self.start[name].to_local(wheel.centre.at(self.start))) < 0.01 * wheel.radius
        }

    def _body_facts(self) -> dict[str, BodyFacts]:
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
                has_guide=False,
                outline=self._outline(name),
            )
        for wheel in (*self.gearing.teeth, *self.pulleys):
            if wheel.centre.body != GROUND:
                facts[wheel.centre.body].wheels.append((wheel.centre.local, wheel.radius))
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
        circles += [circle for symbol in self.joints.values() for circle in symbol.circles()]
        for name, body in self.bodies.items():
            if body.parts:
                circles += [(Anchor(name, centre), radius) for centre, radius in body.wheels]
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
        if widths := self.bar_widths:
            unit = min(max(statistics.median_low(widths) / 2, unit / 2), 6 * unit)
        return usual if usual and (not self.box.size or 0.3 < unit / usual < 2) else unit

    def _unit(self) -> float:
        """Keep bars slender beside the whole mechanism, and beside its typical link."""
        spans = [
            max([abs(a - b) for a, b in combinations(body.extent, 2)] + [2 * radius for _, radius in body.wheels] + [0])
            for body in self.bodies.values()
        ]
        links = [span for span in spans if span > 0]
        strokes = [each.limits[1] - each.limits[0] for each in self.joints.values() if each.is_guide and each.limits]
        whole = max([abs(self.box.size), *links, *strokes]) or 1.0
        typical = statistics.median(links) if links else whole
        return min(whole / (70 if len(links) > 1 else 40), max(typical / 16, min(whole / 110, typical / 6)))

    def _pivots(self) -> dict[complex, complex]:
        held = [point for symbol in self.joints.values() for point in symbol.joint.between[symbol.pivoted]]
        held += [point for joint in self.model.joints.values() for point in joint.route[1:-1]]
        held += [point for load in self.loads.values() for point in load.pivoted]
        used = {point for joint in self.model.joints.values() for point in joint.route}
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
