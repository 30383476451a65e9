"""The widget that edits one cell."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QPlainTextEdit, QSizePolicy, QWidget

from ..widgets.labels import Paragraph
from ..widgets.unit_line import UnitLine
from .cells import Cell
from .entry import Units, spelt, unit_of

Enter = Callable[[str | bool], None]


class _Line(UnitLine):
    """One value. Typing replaces it, Esc brings it back, and once it is entered, undo is the document's."""

    _shown = ""

    def show_text(self, text: str) -> None:
        self._shown = text
        self.setText(text)
        self.setCursorPosition(0)
        if self.hasFocus():
            self._select_from_the_start()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() == Qt.FocusReason.MouseFocusReason:
            QTimer.singleShot(0, self, self._select_from_the_start)  # after the press, which places the cursor

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            keys = QKeySequence.StandardKey
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.show_text(self._shown)
            self.editingFinished.emit()  # which takes away the explanation of a bad entry
        else:
            super().keyPressEvent(event)

    def _select_from_the_start(self) -> None:
        """Select all, with the cursor at the start so that a long value shows its first digits."""
        self.setSelection(len(self.text()), -len(self.text()))


class _Lines(QPlainTextEdit):
    """Several lines, entered when the focus leaves or with Ctrl+Enter."""

    finished = Signal()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() != Qt.FocusReason.PopupFocusReason:
            self.finished.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Return and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.finished.emit()
        else:
            super().keyPressEvent(event)


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the sheet must not change the model


class _OpenChoice(_Choice):
    """A list to choose from, and a line for anything else."""

    def __init__(self, cell: Cell, enter: Enter) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.addItems(cell.captions)
        meant, line = dict(zip(cell.captions, cell.options, strict=True)), self.lineEdit()
        assert line is not None
        self.setCompleter(None)  # type: ignore[arg-type]
        line.setPlaceholderText("none")
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0))

        def take(text: str) -> None:
            if not self.signalsBlocked():  # which does not reach its line
                line.setText(meant.get(text, text))
                enter(line.text())

        self.textActivated.connect(take)
        line.editingFinished.connect(lambda: take(line.text()))


def make_editor(cell: Cell, enter: Enter) -> QWidget:
    """Return an editor that calls ``enter`` when the user has finished with it."""
    editor: QWidget
    if cell.kind == "flag":
        editor = flag = QCheckBox()
        flag.clicked.connect(lambda: enter(flag.isChecked()))
    elif cell.kind == "choice":
        editor = choice = _Choice(placeholderText=" ")
        for caption, option in zip(cell.captions or cell.options, cell.options, strict=True):
            choice.addItem(caption, option)
        meant = dict(zip(cell.captions, cell.options, strict=False))
        choice.textActivated.connect(lambda text: enter(meant.get(str(text), str(text))))
    elif cell.kind == "open choice":
        editor = _OpenChoice(cell, enter)
    elif cell.kind == "note":
        return Paragraph("hint")
    elif cell.kind in ("grid", "paragraph"):
        editor = lines = _Lines(tabChangesFocus=True)
        lines.finished.connect(lambda: enter(lines.toPlainText()))
    else:
        editor = line = _Line()
        line.editingFinished.connect(lambda: enter(line.text()))
    editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    return editor


def show_cell(editor: QWidget, cell: Cell, units: Units) -> None:
    """Put a cell's value in its editor. What holds by default is greyed."""
    in_force = cell.default if cell.value is None else cell.value
    if isinstance(editor, QCheckBox):
        editor.setChecked(bool(in_force))
    elif isinstance(editor, Paragraph):
        editor.setText(cell.value)
    elif isinstance(editor, _OpenChoice):
        editor.setCurrentIndex(cell.options.index(cell.value) if cell.value in cell.options else -1)
        editor.setEditText(cell.value or "")
    elif isinstance(editor, QComboBox):
        editor.setCurrentIndex(editor.findData(in_force or ""))
    elif isinstance(editor, QPlainTextEdit):
        text = spelt(cell.value, cell, units)
        editor.setPlainText(text)
        editor.setPlaceholderText(unit_of(cell, units))
        rows = min(max(text.count("\n") + 1 + bool(text), 3 if cell.kind == "paragraph" else 1), 9)
        editor.setFixedHeight(rows * editor.fontMetrics().lineSpacing() + 12)
    elif isinstance(editor, _Line):
        editor.show_text(spelt(cell.value, cell, units))
        editor.unit = unit_of(cell, units)
        editor.setPlaceholderText(spelt(cell.default, cell, units) or editor.unit)
