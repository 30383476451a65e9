"""The dimensions on the editor's canvas, and the clicks that they take."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from mechsim_core.model.edits import edit
from mechsim_core.model.errors import MechsimError, ModelError

from ...canvas.painting.sheet import Sheet, translucent
from ...widgets.display_units import DisplayUnits
from ..bench import Bench
from ..picking import key_of_point, points_at
from .changing import as_parameter, as_typed, changed, exactly, kept, unit_of
from .field import DimensionField
from .measuring import Dimension, dimensions_of_selection, saved_distances
from .painting import paint_dimensions

_PRESSES = QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick
_HOW = "Double-click to type a number, an expression, or NAME = VALUE for a parameter"


class Button(NamedTuple):
    """A word beside a dimension, to click."""

    text: str
    tip: str
    act: Callable[[], None]


class DimensionLayer(QObject):
    """Saved distances always show. The selection's dimensions show, and all take clicks, while ``is_selecting``."""

    def __init__(self, bench: Bench, is_selecting: Callable[[], bool]) -> None:
        super().__init__(bench)
        self._bench, self._is_selecting = bench, is_selecting
        self.boxes: dict[Dimension, QRectF] = {}
        self.buttons: list[tuple[Button, QRectF]] = []
        """These and the ``boxes`` of the texts are as they were last painted."""
        self.field = DimensionField(bench.canvas)
        bench.overlay.layers.append(self.paint)
        bench.canvas.installEventFilter(self)
        bench.document.changed.connect(self.field.give_up)

    def paint(self, sheet: Sheet) -> None:
        bench, self.boxes, self.buttons = self._bench, {}, []
        if bench.frame.magnified != 1 and bench.frame.row.get("t") != 0:
            return  # they would measure the enlarged drawing
        is_wanted = self._is_selecting() and bench.scene.model == bench.document.model and not bench.playback.is_playing
        with suppress(MechsimError):  # a value that cannot be read is in the list of problems
            lit = dimensions_of_selection(bench.frame, bench.document.selection) if is_wanted else []
            if dimensions := dict.fromkeys([*saved_distances(bench.frame), *lit]):
                self.boxes = paint_dimensions(sheet, bench.frame, dimensions, DisplayUnits(), lit)
            for dimension in [] if bench.document.in_gesture else lit:
                self._paint_buttons(sheet, dimension)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            if (found := self._at(QPointF(event.pos()))) is not None:
                QToolTip.showText(event.globalPos(), found.tip if isinstance(found, Button) else _HOW)
            return found is not None
        if not isinstance(event, QMouseEvent) or event.type() not in _PRESSES:
            return False
        found = self._at(event.position()) if event.button() == Qt.MouseButton.LeftButton else None
        is_double = event.type() == QEvent.Type.MouseButtonDblClick
        with self._bench.explaining():
            if isinstance(found, Button) and not is_double:
                found.act()
            elif isinstance(found, Dimension) and is_double:
                self._ask(found)
            elif isinstance(found, Dimension) and found.kind == "distance" and found.name:
                self._bench.document.select(map(key_of_point, found.points))
        return found is not None

    def _at(self, pixel: QPointF) -> Button | Dimension | None:
        """A point under a text is still there to be dragged."""
        bench = self._bench
        at = bench.canvas.view.to_world(complex(pixel.x(), pixel.y()))
        found: list[Button | Dimension] = [button for button, box in self.buttons if box.contains(pixel)]
        found += [dimension for dimension, box in self.boxes.items() if box.contains(pixel)]
        return found[0] if found and self._is_selecting() and not points_at(bench.frame, at, bench.reach / 2) else None

    def _ask(self, dimension: Dimension) -> None:
        bench, middle = self._bench, self.boxes[dimension].center().toPoint()
        dimension = self._at_start(dimension)
        text = as_typed(bench.scene.model, dimension, DisplayUnits())
        self.field.line.unit = unit_of(bench.scene.model, dimension, DisplayUnits())
        self.field.ask(text, middle, bench.canvas.options.theme.error, partial(self._type, dimension))

    def _at_start(self, dimension: Dimension) -> Dimension:
        """Rewind, and return the dimension as it is there."""
        bench = self._bench
        bench.check_drawn()
        bench.rewind()
        start, end = (bench.scene.anchors[point].at(bench.scene.start) for point in dimension.points)
        return dimension if dimension.kind in ("x", "y") else replace(dimension, start=start, end=end)

    def _type(self, dimension: Dimension, text: str, label: str = "") -> None:
        bench = self._bench
        if not bench.is_solver_ready():
            raise ModelError("The solver is still being compiled. Try again in a moment.")
        bench.document.apply(changed(bench.scene, dimension, text, DisplayUnits()), label or "Change a dimension")

    def _make_parameter(self, dimension: Dimension) -> None:
        dimension = self._at_start(dimension)
        self._type(dimension, as_parameter(self._bench.scene, dimension, DisplayUnits()), "Make a parameter")

    def _fix(self, dimension: Dimension) -> None:
        dimension = self._at_start(dimension)
        self._type(dimension, exactly(dimension, DisplayUnits()), "Fix a distance")

    def _buttons(self, dimension: Dimension) -> list[Button]:
        document, found = self._bench.document, []

        def keep() -> None:
            document.apply(
                kept(document.model, dimension), "Release a distance" if dimension.name else "Show a distance"
            )

        def remove() -> None:
            document.apply(edit(document.model, {("distances", dimension.name): None}), "Remove a distance")

        if dimension.kind != "angle" and dimension.written not in document.model.parameters:
            found.append(Button("ƒx", "Make this a parameter", partial(self._make_parameter, dimension)))
        if dimension.kind != "distance":
            return found
        if dimension.is_broken:
            found.append(Button("Restore", "Reshape the links to this distance", partial(self._fix, dimension)))
        if dimension.written is None:
            found.append(Button("Fix", "Hold this distance when links are reshaped", partial(self._fix, dimension)))
        else:
            found.append(Button("Release", "Show this distance, but let it change", keep))
        if dimension.name:
            return [*found, Button("Remove", "Take this dimension off the drawing", remove)]
        return [*found, Button("Keep", "Leave this dimension on the drawing", keep)]

    def _paint_buttons(self, sheet: Sheet, dimension: Dimension) -> None:
        """In a row beyond the text, on the side away from the part."""
        buttons, box, accent = self._buttons(dimension), self.boxes[dimension], sheet.theme.accent
        widths = [sheet.text_size(button.text).real + 8 for button in buttons]
        whole = sum(widths) + 3 * (len(widths) - 1)
        part = dimension.end if dimension.kind in ("x", "y") else (dimension.start + dimension.end) / 2
        is_above = box.center().y() < sheet.view.to_screen(part).imag
        y = box.top() + (box.height() + 2) * (-1 if is_above else 1)
        if not 0 <= y <= sheet.view.height - box.height():
            y = 2 * box.top() - y
        x = max(min(box.center().x() - whole / 2, sheet.view.width - whole), 0)
        for button, width in zip(buttons, widths, strict=True):
            place = QRectF(x, y, width, box.height())
            sheet.pixel_plate(complex(x, y), complex(width, box.height()), 1)
            sheet.use(translucent(accent, 0.5), translucent(accent, 0.12), 1)
            sheet.painter.drawRoundedRect(place, 4, 4)
            sheet.pixel_text(complex(x + 4, y), button.text, accent)
            self.buttons.append((button, place))
            x += width + 3
