"""Turns the canvas's mouse, key and drop events into calls on the active tool."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QDropEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from .catalogue import ENTRIES, MIME_TYPE
from .menus import context_menu, tooltip_of
from .picking import parts_at
from .tools import PlaceTool, Pointer

if TYPE_CHECKING:
    from collections.abc import Callable

    from .editor import Editor

_CLICK_SLACK = 4  # pixels
_Held = Qt.KeyboardModifier


class CanvasInput(QObject):
    """An event filter. What it does not take, the canvas uses to pan and zoom."""

    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor, self._canvas = editor, editor.canvas
        self._pressed_at: QPointF | None = None
        self._is_dragging = False
        self._handlers: dict[QEvent.Type, Callable[[Any], bool]] = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseButtonDblClick: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.Leave: self._leave,
            QEvent.Type.DragLeave: self._leave,
            QEvent.Type.KeyPress: self._key,
            QEvent.Type.DragEnter: self._carry,
            QEvent.Type.DragMove: self._carry,
            QEvent.Type.Drop: self._drop,
            QEvent.Type.ContextMenu: self._menu,
            QEvent.Type.ToolTip: self._tooltip,
        }
        self._canvas.setMouseTracking(True)
        self._canvas.setAcceptDrops(True)
        self._canvas.installEventFilter(self)

    def forget_press(self) -> None:
        """Let the rest of a drag go unheeded."""
        self._pressed_at = None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if handler := self._handlers.get(event.type()):
            with self._editor.explaining():
                return handler(event)
            return True
        return False

    def _pointer(self, event: QMouseEvent | QDropEvent) -> Pointer:
        at, held = self._canvas.view.to_world(complex(event.position().x(), event.position().y())), event.modifiers()
        extends, is_free = _Held.ShiftModifier | _Held.ControlModifier, _Held.ControlModifier | _Held.AltModifier
        return Pointer(at, bool(held & extends), bool(held & is_free))

    def _press(self, event: QMouseEvent) -> bool:
        if event.button() != Qt.MouseButton.LeftButton or not self._editor.tool.press(self._pointer(event)):
            return False
        self._pressed_at, self._is_dragging = event.position(), False
        return True

    def _move(self, event: QMouseEvent) -> bool:
        editor = self._editor
        if self._pressed_at is not None:
            self._is_dragging |= (event.position() - self._pressed_at).manhattanLength() > _CLICK_SLACK
            if self._is_dragging:
                editor.tool.drag(self._pointer(event))
            return True
        if not event.buttons() and not (editor.playback.time and editor.tool.entry.builder):
            editor.tool.hover(self._pointer(event))
        return False

    def _release(self, event: QMouseEvent) -> bool:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed_at is None:
            return False
        self._pressed_at = None
        self._editor.tool.release(self._pointer(event))
        return True

    def _leave(self, event: QEvent) -> bool:
        if not self._editor.tool.is_busy:
            self._editor.overlay.show()
        return False

    def _key(self, event: QKeyEvent) -> bool:
        editor = self._editor
        chosen = [name for name, entry in ENTRIES.items() if entry.key and entry.key == event.text().upper()]
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            editor.tool.finish()
        elif event.key() != Qt.Key.Key_Escape:
            if not chosen:
                return False
            editor.choose_tool(chosen[0])
        elif editor.tool.is_busy:
            editor.give_up()
        elif editor.tool.entry.name != "select":
            editor.choose_tool("select")
        else:
            editor.document.select([])
        return True

    def _carried_tool(self, event: QDropEvent) -> PlaceTool | None:
        entry = ENTRIES.get(bytes(event.mimeData().data(MIME_TYPE).data()).decode(errors="replace"))
        tool = entry.tool(self._editor, entry) if entry else None
        return tool if isinstance(tool, PlaceTool) else None

    def _carry(self, event: QDropEvent) -> bool:
        if tool := self._carried_tool(event):
            self._editor.rewind()
            tool.carry(self._pointer(event))
        if tool or _files(event):
            event.acceptProposedAction()
        return True

    def _drop(self, event: QDropEvent) -> bool:
        event.acceptProposedAction()
        if tool := self._carried_tool(event):
            self._editor.give_up()
            self._canvas.setFocus()
            tool.drop(self._pointer(event))
        elif files := _files(event):
            self._editor.file_dropped.emit(files[0])
        return True

    def _menu(self, event: QContextMenuEvent) -> bool:
        self._editor.give_up()
        menu = context_menu(self._editor, complex(event.x(), event.y()))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())
        return True

    def _tooltip(self, event: QHelpEvent) -> bool:
        editor = self._editor
        parts = parts_at(editor.frame, self._canvas.view.to_world(complex(event.x(), event.y())), editor.reach)
        is_wanted = parts and not editor.tool.entry.builder
        QToolTip.showText(event.globalPos(), tooltip_of(editor.scene, parts[0]) if is_wanted else "", self._canvas)
        return True


def _files(event: QDropEvent) -> list[str]:
    return [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
