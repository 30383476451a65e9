"""What the editor paints over the mechanism: the selection, warnings, and what a gesture is about to do."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from mechsim_core.model.document import GROUND, Model, body_of

from ..canvas.frame import Frame
from ..canvas.geometry import Box, chained
from ..canvas.painting.picture import Picture
from ..canvas.painting.sheet import Sheet, path_of, translucent
from ..canvas.scene import Scene
from ..canvas.widget import Canvas
from ..document.history import Document
from .dangling import dangling_ends
from .picking import Key, false_joints, joints_of, points_of_keys, symbol_places
from .snapping import Spot

_WELCOME = (
    "Drag here to draw a bar, and on from its end for the next.",
    "Or drag a part from the palette,",
    "or drop a model file.",
)


class Overlay:
    """Paints on a canvas after its picture."""

    def __init__(self, canvas: Canvas, document: Document) -> None:
        self._canvas, self._document = canvas, document
        self._warnings: tuple[Scene | None, list[tuple[str, str]]] = None, []
        self._dangling: tuple[Scene | None, list[str]] = None, []
        self.is_drawing = False
        """Whether links are being drawn, so that the newest may still be waiting for the next."""
        self.layers: list[Callable[[Sheet], None]] = []
        """What else is painted, over the selection and under the marks of a gesture."""
        canvas.overlay = self.paint
        self.show()

    def show(
        self,
        *,
        spots: Sequence[Spot] = (),
        ghost: Model | None = None,
        note: str = "",
        band: Box | None = None,
        hovered: Sequence[Key] = (),
    ) -> None:
        """Replace the marks of the gesture. The ``note`` stands by the last spot; the ``ghost`` is the model to be."""
        self.spots, self.note, self._band, self._hovered = spots, note, band, hovered
        self._ghost = None if ghost is None else Picture(ghost, usual_unit=self._canvas.usual_unit)
        self._canvas.update()

    @property
    def false_joints(self) -> list[tuple[str, str]]:
        """The pairs of points that look joined in the start pose, but are not."""
        scene = self._canvas.picture.scene
        if self._warnings[0] is not scene:
            self._warnings = scene, false_joints(Frame(scene, scene.start))
        return self._warnings[1]

    @property
    def dangling_ends(self) -> list[str]:
        """The free ends of the links that hang by one pin, but for a link that has just been drawn."""
        scene = self._canvas.picture.scene
        if self._dangling[0] is not scene:
            self._dangling = scene, dangling_ends(scene)
        newest = self._document.selection if self.is_drawing else ()
        return [end for end in self._dangling[1] if ("bodies", body_of(end)) not in newest]

    def paint(self, sheet: Sheet) -> None:
        frame = self._canvas.picture.frame
        if self._ghost:
            sheet.painter.setOpacity(0.55)
            self._ghost.paint(sheet.painter, sheet.view, replace(self._canvas.options, arrows=set()))
            sheet.painter.setOpacity(1)
        elif not frame.scene.anchors and not frame.scene.bodies and not self._canvas.options.backdrop:
            self._welcome(sheet)
        self._parts(sheet, frame, self._hovered, 1.4)
        self._parts(sheet, frame, self._document.selection, 2.4)
        for layer in self.layers:
            layer(sheet)
        self._warn(sheet, frame)
        if self._band:
            low, high = self._band
            sheet.use(sheet.theme.accent, translucent(sheet.theme.accent, 0.1), 1)
            sheet.polygon([low, complex(high.real, low.imag), high, complex(low.real, high.imag)])
        for spot in self.spots:
            self._spot(sheet, frame, spot)
        if self.spots and self.note:
            caption(sheet, self.spots[-1].at, self.note, sheet.theme.accent)

    def _welcome(self, sheet: Sheet) -> None:
        for index, line in enumerate(_WELCOME):
            size = sheet.text_size(line)
            corner = complex(sheet.view.width - size.real, 0.7 * sheet.view.height) / 2 + 1.4j * index * size.imag
            sheet.pixel_plate(corner, size, 0.9)
            sheet.pixel_text(corner, line, sheet.theme.muted if index else sheet.theme.ink)

    def _parts(self, sheet: Sheet, frame: Frame, keys: Sequence[Key], width: float) -> None:
        """Outline the bodies and ring their joints; ring any other part."""
        if not keys:
            return
        scene, model = frame.scene, frame.scene.model
        bodies = {name for name in model.bodies if ("bodies", name) in keys}
        ring = max(1.5 * scene.unit, 8 / sheet.view.scale)
        sheet.use(sheet.theme.accent, width=width)
        for shape in scene.shapes:
            if shape.body in bodies:
                sheet.path(path_of(shape.outline), frame.placements[shape.body])
        for wheel in scene.gearing.teeth:
            if wheel.centre.body in bodies:
                sheet.circle(wheel.centre.at(frame.placements), wheel.radius)
        for name in {*joints_of(model, bodies), *(name for name in model.joints if ("joints", name) in keys)}:
            if name not in scene.spans or scene.joints[name].is_guide:
                sheet.circle(frame.joint(name), ring)
        for point in points_of_keys(model, [key for key in keys if len(key) > 2]):
            if point in scene.anchors:
                sheet.circle(frame.point(point), ring)
        symbols: dict[Key, list[complex]] = {}
        for key, at in symbol_places(frame):
            symbols.setdefault(key, []).append(at)
        sheet.use(translucent(sheet.theme.accent, 0.25), width=6 * width)
        sheet.lines(places for key, places in symbols.items() if key in keys)
        for name, span in scene.spans.items():
            if ("joints", name) in keys:
                sheet.lines(chained(span.segments(frame.placements)))

    def _warn(self, sheet: Sheet, frame: Frame) -> None:
        for first, second in self.false_joints:
            at = frame.point(first)
            if abs(frame.point(second) - at) <= 1.5 * frame.scene.unit:
                sheet.use(sheet.theme.warning, width=2.2, dashed=True)
                sheet.circle(at, max(2.2 * frame.scene.unit, 12 / sheet.view.scale))
                caption(sheet, at, "Not joined", sheet.theme.warning, below=True)
        marked = {point for pair in self.false_joints for point in pair}
        for end in self.dangling_ends if not (self._ghost and self.is_drawing) else ():
            if end not in marked:
                sheet.use(sheet.theme.warning, width=2.2, dashed=True)
                sheet.circle(frame.point(end), max(2.2 * frame.scene.unit, 12 / sheet.view.scale))
                caption(sheet, frame.point(end), f"{body_of(end)} dangles", sheet.theme.warning, below=True)

    def _tint(self, sheet: Sheet, frame: Frame, bodies: set[str]) -> None:
        """Fill the bodies that will take a part, over any that hide them."""
        sheet.use(sheet.theme.accent, translucent(sheet.theme.accent, 0.45), 3)
        for shape in frame.scene.shapes:
            if shape.body in bodies - {GROUND}:
                sheet.path(path_of(shape.outline), frame.placements[shape.body])
        for wheel in frame.scene.gearing.teeth:
            if wheel.centre.body in bodies - {GROUND} and not wheel.internal:
                sheet.circle(wheel.centre.at(frame.placements), wheel.radius)

    def _spot(self, sheet: Sheet, frame: Frame, spot: Spot) -> None:
        accent, pixel = sheet.theme.accent, 1 / sheet.view.scale
        sheet.use(accent, width=1, dashed=True)
        sheet.lines([other, spot.at] for other in spot.aligned_with)
        joint = frame.scene.model.joints.get(spot.choice or "")
        if spot.rival:
            self._tint(sheet, frame, set(joint.bodies) if joint else {spot.choice or spot.body or GROUND})
        elif body := (spot.choice or (None if spot.point else spot.body)):
            self._parts(sheet, frame, [("bodies", body), ("bodies", spot.crosses or body)], 1.4)
        sheet.use(accent, translucent(accent, 0.3), 2)
        sheet.circle(spot.at, (11 if spot.target else 2.5) * pixel)


def caption(sheet: Sheet, at: complex, text: str, colour: str, *, below: bool = False) -> None:
    """Write a text beside a world point, and keep it in view."""
    size, corner = sheet.text_size(text), sheet.view.to_screen(at) + (14 + 12j if below else 14 - 30j)
    corner = complex(max(min(corner.real, sheet.view.width - size.real), 0), max(corner.imag, 0))
    sheet.pixel_plate(corner, size, 0.92)
    sheet.pixel_text(corner, text, colour)
