"""The fields beside the pointer: what they show, and what has been typed into them."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from mechsim_core.model.document import Model
from mechsim_core.model.errors import MechsimError
from mechsim_core.model.expressions.numbers import Numbers

from ...canvas.painting.sheet import Sheet, translucent
from ...canvas.widget import Canvas
from ...widgets.display_units import DisplayUnits, unit_in
from ...widgets.spelling import spelt_out
from .number import Number

_STARTERS = "0123456789.-+(="
"""What begins a number. A letter chooses a tool, so a name needs "=" before it."""
_OFFSET, _PAD = 18 + 20j, 4 + 2j  # pixels
_SHORTCUT = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.MetaModifier


class Fields(QWidget):
    """A clear sheet over the canvas, which keeps the mouse and the keys: a drag must go on while one types."""

    def __init__(self, canvas: Canvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.numbers: Sequence[Number] = ()
        self.texts: dict[str, str] = {}
        """What has been typed, by label."""
        self.index: int = 0
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.withdraw()

    def offer(self, model: Model, numbers: Sequence[Number], at: complex) -> None:
        """Show the numbers of a ``model`` as it is drawn, beside a place (m). What was typed stays with its label."""
        if not numbers:
            self.withdraw()
            return
        self.drawn, self.numbers, self.at = model, numbers, at
        self.texts = {label: text for label, text in self.texts.items() if any(label == n.label for n in numbers)}
        self.index = min(self.index, len(numbers) - 1)
        self.setGeometry(self._canvas.rect())
        self.show()
        self.update()

    def withdraw(self) -> None:
        """Take the fields away, with all that was typed."""
        self.drawn, self.at = Model(), 0j
        self.numbers, self.texts = (), {}
        self.index, self.problem, self.is_typing, self._replaces = 0, "", False, True
        self.hide()

    def wants(self, event: QKeyEvent) -> bool:
        """Say whether a key is for the fields, and so no shortcut."""
        text, key = event.text(), event.key()
        is_character = bool(text) and text.isprintable()
        is_alt_gr = is_character and event.modifiers() & Qt.KeyboardModifier.AltModifier
        if not self.numbers or (event.modifiers() & _SHORTCUT and not (is_alt_gr or text.isdigit())):
            return False
        if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            return True
        if self.is_typing:
            return is_character or key in (Qt.Key.Key_Backspace, Qt.Key.Key_Delete)
        return is_character and text in _STARTERS

    def take(self, event: QKeyEvent) -> None:
        """Act on a key that it `wants`."""
        key, number = event.key(), self.numbers[self.index]
        self.is_typing, self.problem = True, ""
        if key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            self._replaces = True
            if self.checked() is not None:
                is_back = key == Qt.Key.Key_Backtab or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
                self.index = (self.index + (-1 if is_back else 1)) % len(self.numbers)
        else:
            old = self.texts.get(number.label, "")
            edits: dict[int, str] = {Qt.Key.Key_Backspace: old[:-1], Qt.Key.Key_Delete: ""}
            self.texts = {label: text for label, text in self.texts.items() if label not in number.rivals}
            self.texts[number.label] = edits.get(key, ("" if self._replaces else old) + event.text())
            self._replaces = False
        self.update()

    def typed(self, refused: Callable[[int, str], None] | None = None) -> Model | None:
        """Return the model with all that was typed in force, or None if something cannot be."""
        model = self.drawn
        for index, number in enumerate(self.numbers):
            if text := self.texts.get(number.label, "").lstrip("=").strip():
                try:
                    model = number.put(model, _spelt_out(text, number, model))
                except MechsimError as error:
                    if refused:
                        refused(index, f"{number.label}: {error.cause}")
                    return None
        return model

    def checked(self) -> Model | None:
        """As `typed`, but go to the field that is at fault and say why."""
        return self.typed(self._refuse)

    def _refuse(self, index: int, problem: str) -> None:
        self.index, self.problem, self._replaces = index, problem, True
        self.update()

    def shown(self) -> list[tuple[str, str, str]]:
        """Return each field's label, its text, and the unit that follows the text."""
        units, rows = DisplayUnits(), []
        for number in self.numbers:
            text, unit = self.texts.get(number.label), units.unit(number.quantity)
            value = number.value
            if isinstance(value, str) and unit_in(value):
                value = Numbers(self.drawn).of(value)
            if text:
                unit = unit if _spelt_out(text, number).endswith(unit) and not text.endswith(unit) else ""
            elif any(map(self.texts.get, number.rivals)):
                text = ""  # as drawn, it would no longer be true
            elif isinstance(value, str):
                text, unit = value, ""
            else:
                text = f"{round(value, 12) / units.factor(number.quantity):z.5g}"
            rows.append((number.label, text, unit.replace("deg", "°")))
        return rows

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._paint(Sheet(painter, self._canvas.view, self._canvas.options.theme))

    def _paint(self, sheet: Sheet) -> None:
        theme, rows, view = sheet.theme, self.shown(), sheet.view
        if not rows:
            return
        left, box, right = (max(sheet.text_size(row[column]).real for row in rows) for column in range(3))
        left, box, pitch = left + _PAD.real, max(box, 44) + 2 * _PAD.real, sheet.text_size("0").imag + 3 * _PAD.imag
        size = complex(left + box + right, pitch * len(rows)) + 2 * _PAD
        corner = _fitted(sheet, view.to_screen(self.at), size)
        sheet.pixel_plate(corner, size, 0.92)
        for index, (label, text, unit) in enumerate(rows):
            at, is_current = corner + _PAD + 1j * (index * pitch + _PAD.imag), index == self.index
            is_typed = bool(self.texts.get(label))
            edge = (theme.error if self.problem else theme.accent) if is_current else translucent(theme.muted, 0.4)
            sheet.pixel_text(at, label, theme.muted)
            sheet.pixel_text(at + left + box + 1, unit, theme.muted)
            sheet.use(edge, theme.paper, 1.6 if is_current and self.is_typing else 1)
            sheet.painter.drawRoundedRect(QRectF(at.real + left, at.imag - 1, box, pitch - _PAD.imag - 2), 3, 3)
            start, extent = at + left + _PAD.real, sheet.text_size(text)
            if is_current and (self._replaces or not is_typed):
                sheet.use(None, translucent(theme.accent, 0.2))
                sheet.painter.drawRect(QRectF(start.real, start.imag + 1, extent.real, extent.imag - 2))
            elif is_current:
                sheet.use(theme.ink, width=1)
                sheet.pixel_line([start + extent.real + 1j, start + extent - 1j])
            sheet.pixel_text(start, text, theme.ink if is_typed else theme.accent)
        if self.problem:
            extent = sheet.text_size(self.problem)
            below = corner.imag + size.imag
            top = below if below + extent.imag <= view.height else corner.imag - extent.imag
            at = complex(max(min(corner.real, view.width - extent.real), 0), top)
            sheet.pixel_plate(at, extent, 0.92)
            sheet.pixel_text(at, self.problem, theme.error)


def _fitted(sheet: Sheet, pointer: complex, size: complex) -> complex:
    """Return the corner of a plate that stands beside the pointer, and within the canvas."""
    corner, view = pointer + _OFFSET, sheet.view
    x = corner.real if corner.real + size.real <= view.width else pointer.real - _OFFSET.real - size.real
    return complex(max(min(x, view.width - size.real), 0), max(min(corner.imag, view.height - size.imag), 0))


def _spelt_out(text: str, number: Number, model: Model | None = None) -> str:
    return spelt_out(text.lstrip("="), DisplayUnits().unit(number.quantity), model)
