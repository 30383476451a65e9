"""Paints the bodies, and the joints and supports that hold them."""

import math
from collections.abc import Collection, Mapping, Sequence

from PySide6.QtGui import QPainterPath

from mechsim_core.model.document import GROUND
from mechsim_core.model.elasticity import has_play
from mechsim_core.model.pose import Pose

from ...widgets.theme import Theme
from ..bending import Bent
from ..bodies import PIN, Layer
from ..frame import Frame
from ..gears import Wheel
from ..geometry import heading, pose_at
from ..layout import Depth
from ..scene import Scene
from . import strips
from .pen import Pen
from .sheet import Colour, path_of, translucent

_OPACITY = {Layer.DISC: 0.75, Layer.BLOCK: 1, Layer.LINK: 0.92, Layer.BOB: 1}
_SEE_THROUGH, _STACKED = 0.45, 0.65


class Outlines:
    """A scene's shapes as Qt paths, each with a bound on its reach (m) from its body's origin."""

    def __init__(self, scene: Scene) -> None:
        self.shapes = [
            (shape, path_of(shape.outline), 1.5 * max(map(abs, shape.outline.bounds))) for shape in scene.shapes
        ]
        largest_first = sorted(scene.gearing.teeth, key=lambda wheel: -wheel.radius)
        self.wheels = [(wheel, path_of(scene.gearing.outline(wheel))) for wheel in largest_first]
        self.with_play = [name for name, joint in scene.model.joints.items() if has_play(joint)]
        self.stacked = scene.gearing.stacked(scene.start)
        geared = {wheel.centre.body for wheel in scene.gearing.teeth} - {GROUND}
        holders = {body for pin in scene.pins.values() if geared.intersection(pin.bodies) for body in pin.bodies}
        self.carriers = {body for body in holders - geared - {GROUND} if scene.model.bodies[body].shape == "plate"}
        """The plates that would hide the wheels they carry."""


class MechanismPainter:
    """Paints one frame. ``lit`` names the joints and bodies that are to stand out."""

    def __init__(self, pen: Pen, frame: Frame, outlines: Outlines, lit: Collection[str]) -> None:
        self.pen, self.sheet, self.frame, self.outlines = pen, pen.sheet, frame, outlines
        self.scene, self.theme, self.unit = frame.scene, pen.theme, pen.unit
        self.lit_joints = [name for name in lit if name in self.scene.joints]
        self.colours_along: Mapping[str, Sequence[Colour]] = {}
        """For the flexible bars whose colour varies from end to end."""

    def paint_bodies(self) -> None:
        """Paint everything but the loads and the pins, from the back to the front."""
        self._joints(Depth.UNDER_WHEELS)
        self._shapes(Layer.DISC, behind=True)
        self._wheels(self.pen.phases)
        self._shapes(Layer.DISC)
        for pulley in self.scene.pulleys:
            self._mark_wheel(pulley, pulley.radius)
        self._joints(Depth.OVER_WHEELS)
        for place, foot in self.scene.pivots.items():
            if self.sheet.is_near(place, 5 * self.unit):
                self._pivot(place, foot)
        self._joints(Depth.UNDER_LINKS)
        self._shapes(Layer.BLOCK)
        self._shapes(Layer.LINK)
        self._joints(Depth.OVER_LINKS)
        self._shapes(Layer.BOB)
        self._joints(Depth.OVER_BODIES)
        for symbol in self.scene.joints.values():
            if symbol.limits:
                symbol.paint_stops(self.pen, symbol.limits)

    def paint_loads(self) -> None:
        """Paint the drivers and the loads."""
        for name, driver in self.scene.model.drivers.items():
            if driver.joint in self.scene.pins:
                self.sheet.use(self.theme.ink, self.theme.accent)
                self.sheet.circle(self.frame.joint(driver.joint), 1.25 * self.unit)
            speed = self.frame.row.get(f"{driver.joint}.dq", 1) or 1
            self.scene.joints[driver.joint].paint_arrow(self.pen, name, speed, self.theme.accent)
        for load in self.scene.loads.values():
            load.paint(self.pen)

    def paint_pins(self) -> None:
        """Paint the pins and what lies over them, and a dot on each point that no joint uses."""
        sheet, scene = self.sheet, self.scene
        if self.pen.is_detailed:
            used = {point for joint in scene.model.joints.values() for point in joint.route}
            sheet.use(None, self.theme.ink)
            for point in scene.anchors.keys() - used:
                sheet.circle(self.frame.point(point), 0.35 * self.unit)
            sheet.use(self.theme.ink, self.theme.paper)
            for symbol in scene.joints.values():
                for point in symbol.joint.between[symbol.pinned]:
                    sheet.circle(self.frame.point(point), PIN * self.unit)
            self._joints(Depth.OVER_PINS)
            for symbol in scene.joints.values():
                symbol.paint_marks(self.pen)
            for name in self.outlines.with_play:
                scene.joints[name].paint_play(self.pen)
        sheet.use(self.theme.warning, width=2.2)
        for name in self.lit_joints:
            sheet.circle(self.frame.handle(name), max(1.7 * self.unit, 6 / sheet.view.scale))

    def _joints(self, depth: Depth) -> None:
        for symbol in self.scene.joints.values():
            if symbol.depth is depth:
                symbol.paint(self.pen)

    def _shapes(self, layer: Layer, *, behind: bool = False) -> None:
        for shape, path, reach in self.outlines.shapes:
            placement = self.frame.placements[shape.body]
            is_due = shape.layer is layer and behind == (layer is Layer.DISC and shape.body in self.scene.behind)
            if is_due and layer is Layer.LINK and shape.body in self.scene.strips:
                self._strip(shape.body, path)
            elif is_due and self.sheet.is_near(complex(placement.x, placement.y), reach):
                is_carrier = shape.body in self.outlines.carriers
                self.pen.use_body(shape.body, _SEE_THROUGH if is_carrier else _OPACITY[layer])
                self.sheet.path(path, placement)
                facts = self.scene.bodies.get(shape.body)
                if layer is Layer.DISC and facts and facts.radius and not facts.is_wheel_blank:
                    self._index_mark(placement, facts.radius)

    def _strip(self, body: str, path: QPainterPath) -> None:
        strip = self.scene.strips[body]
        bent = Bent.placed(strip, self.frame.placements[body])
        self.pen.use_body(body)
        self.sheet.path(path, bent)
        if colours := self.colours_along.get(body):
            strips.paint_colours(self.pen, strip, bent, colours)
            self.sheet.use(self.theme.ink, width=1)
            self.sheet.path(path, bent)
        elif self.pen.is_detailed:
            strips.paint_ribs(self.pen, strip, bent)

    def _wheels(self, phases: Mapping[Wheel, float]) -> None:
        for wheel, path in self.outlines.wheels:
            centre = wheel.centre.at(self.frame.placements)
            opacity = _STACKED if wheel in self.outlines.stacked else _OPACITY[Layer.LINK]
            self.pen.use_body(wheel.centre.body, opacity, line=1)  # Qt strokes a line of one pixel several times faster
            self.sheet.path(path, pose_at(centre, phases[wheel]))
            self.sheet.use(translucent(self.theme.muted, 0.6), width=0.7)
            self.sheet.circle(centre, wheel.radius)
            self._mark_wheel(wheel, self.scene.gearing.outer_radius(wheel))

    def _mark_wheel(self, wheel: Wheel, outer: float) -> None:
        """Show that a wheel is fixed, or how far it has turned."""
        centre = wheel.centre.at(self.frame.placements)
        if wheel.centre.body == GROUND:
            self._hatch_wheel(centre, wheel.radius, outer, wheel.internal)
        elif not wheel.internal:
            self._index_mark(pose_at(centre, self.frame.placements[wheel.centre.body].angle), 0.8 * wheel.radius)

    def _hatch_wheel(self, centre: complex, pitch: float, outer: float, internal: bool) -> None:
        """Mark a wheel as fixed: a ring round its rim, a sun round its hub."""
        radius = outer if internal else 0.4 * pitch
        count = min(round(7 * radius / self.unit), 240)
        spokes = [heading(math.tau * index / count) for index in range(count)]
        self.sheet.use(self.theme.ink, width=0.9)
        self.sheet.circle(centre, radius)
        self.sheet.lines([centre + radius * out, centre + (radius + self.unit * (0.9 + 0.7j)) * out] for out in spokes)

    def _index_mark(self, placement: Pose, radius: float) -> None:
        """Draw a line on a round body, by which it is seen to turn."""
        self.sheet.use(self.theme.muted, width=1.6)
        self.sheet.lines([[placement.to_world(0.65 * radius), placement.to_world(0.95 * radius)]])

    def _pivot(self, place: complex, foot: complex) -> None:
        base, across = place + 2.9 * self.unit * foot, 1j * foot * self.unit
        self.sheet.use(self.theme.ink, self.theme.grid, self.pen.line)
        self.sheet.polygon([place, base - 1.7 * across, base + 1.7 * across])
        self.pen.fixed_surface(base - 2.8 * across, base + 2.8 * across, foot)


def fills_of(
    scene: Scene, theme: Theme, tints: Mapping[str, str], lit: Collection[str]
) -> dict[str, tuple[Colour, float]]:
    """Return each body's colour, and a factor on its opacity."""
    fills: dict[str, tuple[Colour, float]] = {GROUND: (theme.grid, 1)}
    fills |= {body: (theme.bodies[index % len(theme.bodies)], 1) for index, body in enumerate(scene.bodies)}
    fills |= {body: (tint, 0.45) for body, tint in tints.items()}
    return fills | dict.fromkeys(lit_bodies(scene, lit), (theme.warning, 0.7))


def lit_bodies(scene: Scene, names: Collection[str]) -> set[str]:
    """Return the bodies named, and those between two of the joints named (or else all that the joints hold)."""
    held = [body for name in names if name in scene.model.joints for body in scene.model.joints[name].bodies]
    between = {body for body in held if held.count(body) > 1} - {GROUND}
    return ((between or set(held)) | set(names)) & scene.bodies.keys()
