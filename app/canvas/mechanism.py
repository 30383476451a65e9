"""Paints the bodies, and the joints and supports that hold them."""

import math
from collections.abc import Collection, Mapping
from functools import partial

from mechsim_core.model.document import GROUND

from . import symbols
from .bodies import BLOCK, PIN, Layer
from .elements import ElementPainter
from .frame import Frame
from .gears import Wheel
from .geometry import Placement, heading
from .scene import Scene
from .sheet import LINE, Colour, Sheet, path_of, translucent
from .sweep import Sweep
from .tracks import Guide

_OPACITY = {Layer.DISC: 0.75, Layer.BLOCK: 1, Layer.LINK: 0.92, Layer.BOB: 1}
_SEE_THROUGH = 0.45
_SMALLEST_DETAIL = 1.2
"""Pixels in a unit, below which hatching and pins would only blot the drawing."""


class Outlines:
    """A scene's shapes as Qt paths, each with a bound on its reach (m) from its body's origin."""

    def __init__(self, scene: Scene) -> None:
        self.shapes = [
            (shape, path_of(shape.outline), 1.5 * max(map(abs, shape.outline.bounds))) for shape in scene.shapes
        ]
        largest_first = sorted(scene.gearing.teeth, key=lambda wheel: -wheel.radius)
        self.wheels = [(wheel, path_of(scene.gearing.outline(wheel))) for wheel in largest_first]
        self.order = {name: index for index, name in enumerate(scene.bodies)}
        geared = {wheel.centre.body for wheel in scene.gearing.teeth} - {GROUND}
        holders = {body for pin in scene.pins.values() if geared.intersection(pin.bodies) for body in pin.bodies}
        self.carriers = {body for body in holders - geared - {GROUND} if scene.model.bodies[body].shape == "plate"}
        """The plates that would hide the wheels they carry."""


class MechanismPainter:
    """Paints one frame. ``lit`` names the joints and bodies that are to stand out."""

    def __init__(self, sheet: Sheet, frame: Frame, outlines: Outlines, sweep: Sweep, lit: Collection[str]) -> None:
        self.sheet, self.frame, self.outlines, self.sweep = sheet, frame, outlines, sweep
        self.scene, self.theme, self.unit = frame.scene, sheet.theme, frame.scene.unit
        self.lit_joints = [name for name in lit if name in self.scene.model.joints]
        self.lit_bodies = lit_bodies(self.scene, lit)
        self.is_detailed = self.unit * sheet.view.scale >= _SMALLEST_DETAIL
        self.tints: Mapping[str, str] = {}
        self.line = LINE if self.is_detailed else 1
        self.elements = ElementPainter(sheet, frame, sweep, partial(self._use_body, line=1))

    def paint_bodies(self) -> None:
        """Paint everything but the pins, from the back to the front."""
        phases = self.scene.gearing.phases(self.frame.placements)
        self.elements.racks(phases)
        self._wheels(phases)
        self._shapes(Layer.DISC)
        for pulley in self.scene.pulleys:
            self._mark_wheel(pulley, pulley.radius)
        self.elements.belts()
        for place, foot in self.scene.pivots.items():
            if self.sheet.is_near(place, 5 * self.unit):
                self._pivot(place, foot)
        for name, guide in self.scene.guides.items():
            if not guide.is_slot:
                self._guide(name, guide)
        self._shapes(Layer.BLOCK)
        self._shapes(Layer.LINK)
        for name, guide in self.scene.guides.items():
            if guide.is_slot:
                self._slot(name, guide)
        self._shapes(Layer.BOB)
        self.elements.cylinders()
        self.elements.stops()

    def paint_pins(self) -> None:
        """Paint the pins and welds, and a dot on each point that no joint uses."""
        sheet, scene = self.sheet, self.scene
        if self.is_detailed:
            used = {point for joint in scene.model.joints.values() for point in joint.between}
            sheet.use(None, self.theme.ink)
            for point in scene.anchors.keys() - used:
                sheet.circle(self.frame.point(point), 0.35 * self.unit)
            sheet.use(self.theme.ink, self.theme.paper)
            for name in (*scene.pins, *(name for name, guide in scene.guides.items() if guide.is_slot)):
                sheet.circle(self.frame.joint(name), PIN * self.unit)
            for point in (point for name in scene.cylinders for point in scene.model.joints[name].between):
                sheet.circle(self.frame.point(point), PIN * self.unit)
            self.elements.welds()
        sheet.use(self.theme.warning, width=2.2)
        for name in self.lit_joints:
            sheet.circle(self.frame.handle(name), max(1.7 * self.unit, 6 / sheet.view.scale))

    def _use_body(self, body: str, opacity: float = 0.92, line: float | None = None) -> None:
        fill: Colour = self.theme.grid
        if body in self.lit_bodies:
            fill, opacity = self.theme.warning, 0.7 * opacity
        elif body in self.tints:
            fill, opacity = self.tints[body], 0.45 * opacity
        elif body != GROUND:
            fill = self.theme.bodies[self.outlines.order[body] % len(self.theme.bodies)]
        self.sheet.use(self.theme.ink, translucent(fill, opacity), line or self.line)

    def _shapes(self, layer: Layer) -> None:
        for shape, path, reach in self.outlines.shapes:
            placement = self.frame.placements[shape.body]
            if shape.layer is layer and self.sheet.is_near(placement.origin, reach):
                self._use_body(shape.body, _SEE_THROUGH if shape.body in self.outlines.carriers else _OPACITY[layer])
                self.sheet.path(path, placement)
                facts = self.scene.bodies.get(shape.body)
                if layer is Layer.DISC and facts and facts.radius and not facts.is_wheel_blank:
                    self._index_mark(placement, facts.radius)

    def _wheels(self, phases: Mapping[Wheel, float]) -> None:
        for wheel, path in self.outlines.wheels:
            centre = wheel.centre.at(self.frame.placements)
            self._use_body(wheel.centre.body, line=1)  # Qt strokes a line of one pixel several times faster
            self.sheet.path(path, Placement(centre, phases[wheel]))
            self.sheet.use(translucent(self.theme.muted, 0.6), width=0.7)
            self.sheet.circle(centre, wheel.radius)
            self._mark_wheel(wheel, self.scene.gearing.outer_radius(wheel))

    def _mark_wheel(self, wheel: Wheel, outer: float) -> None:
        """Show that a wheel is fixed, or how far it has turned."""
        centre = wheel.centre.at(self.frame.placements)
        if wheel.centre.body == GROUND:
            self._hatch_wheel(centre, wheel.radius, outer, wheel.internal)
        elif not wheel.internal:
            self._index_mark(Placement(centre, self.frame.placements[wheel.centre.body].angle), 0.8 * wheel.radius)

    def _hatch_wheel(self, centre: complex, pitch: float, outer: float, internal: bool) -> None:
        """Mark a wheel as fixed: a ring round its rim, a sun round its hub."""
        radius = outer if internal else 0.4 * pitch
        count = min(round(7 * radius / self.unit), 240)
        spokes = [heading(math.tau * index / count) for index in range(count)]
        self.sheet.use(self.theme.ink, width=0.9)
        self.sheet.circle(centre, radius)
        self.sheet.lines([centre + radius * out, centre + (radius + self.unit * (0.9 + 0.7j)) * out] for out in spokes)

    def _index_mark(self, placement: Placement, radius: float) -> None:
        """Draw a line on a round body, by which it is seen to turn."""
        self.sheet.use(self.theme.muted, width=1.6)
        self.sheet.lines([[placement.world(0.65 * radius), placement.world(0.95 * radius)]])

    def _pivot(self, place: complex, foot: complex) -> None:
        base, across = place + 2.9 * self.unit * foot, 1j * foot * self.unit
        self.sheet.use(self.theme.ink, self.theme.grid, self.line)
        self.sheet.polygon([place, base - 1.7 * across, base + 1.7 * across])
        self._fixed_surface(base - 2.8 * across, base + 2.8 * across, foot)

    def _fixed_surface(self, start: complex, end: complex, outward: complex) -> None:
        surface, *strokes = symbols.hatching(start, end, outward * self.unit)
        self.sheet.use(self.theme.ink, width=self.line)
        self.sheet.lines([surface])
        if self.is_detailed:
            self.sheet.use(self.theme.ink, width=0.9)
            self.sheet.lines(strokes)

    def _guide_ends(self, name: str, guide: Guide) -> tuple[complex, complex, complex]:
        origin, along = guide.line(self.frame.placements)
        low, high = self.sweep.guide_ends(name)
        return origin + low * along, origin + high * along, along

    def _guide(self, name: str, guide: Guide) -> None:
        """Draw a fixed guide as a surface under the block, and a moving one as a rod through it."""
        start, end, _ = self._guide_ends(name, guide)
        if guide.origin.body == GROUND:
            down = self.frame.support_side(name)
            drop = down * BLOCK.imag * self.unit
            self._fixed_surface(start + drop, end + drop, down)
        else:
            self._use_body(guide.origin.body)
            self.sheet.polygon(symbols.strip(start, end, 0.45 * self.unit))

    def _slot(self, name: str, guide: Guide) -> None:
        start, end, along = self._guide_ends(name, guide)
        if guide.origin.body == GROUND:
            for side in (1j * along, -1j * along):
                self._fixed_surface(start + 1.5 * self.unit * side, end + 1.5 * self.unit * side, side)
        self._use_body(guide.origin.body)
        self.sheet.polygon(symbols.stadium(start, end, 1.5 * self.unit))
        self.sheet.use(self.theme.ink, translucent(self.theme.paper, 0.85), self.line)
        self.sheet.polygon(symbols.stadium(start, end, 1.15 * PIN * self.unit))


def lit_bodies(scene: Scene, names: Collection[str]) -> set[str]:
    """Return the bodies named, and those between two of the joints named (or else all that the joints hold)."""
    held = [body for name in names if name in scene.model.joints for body in scene.model.joints[name].bodies]
    between = {body for body in held if held.count(body) > 1} - {GROUND}
    return ((between or set(held)) | set(names)) & scene.bodies.keys()
