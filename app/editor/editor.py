"""The editor: holds the active tool, and turns the canvas's mouse, key and drop events into calls on it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QAction, QContextMenuEvent, QDropEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QToolTip

from mechsim_core.model.errors import ModelError

from ..cams.opening import design_cam
from ..canvas.widget import Canvas
from ..document.history import Document
from ..live.playback import Playback
from . import aiming
from .bench import Bench, Pointer
from .building.cams import designed_among
from .building.catalogue import ENTRIES, MIME_TYPE
from .building.draft import poses_of
from .building.entry import ToolName
from .curves.flaws import FlawMarks
from .curves.grips import paint_grips
from .curves.tool import CurveTool
from .dimensions.layer import DimensionLayer
from .drags import PoseTool, SelectTool
from .menus import context_menu, dyads_of, tooltip_of
from .picking import parts_at
from .snapping import Spot
from .tools import BarTool, DesignerTool, PlaceTool, PlanetaryTool, PlateTool, Tool

_CLICK_SLACK = 4  # pixels
_CAM_ROOM = 0.08  # m
_Held = Qt.KeyboardModifier
_TOOLS: dict[ToolName, type[Tool]] = {
    "select": SelectTool,
    "pose": PoseTool,
    "place": PlaceTool,
    "bar": BarTool,
    "plate": PlateTool,
    "planetary": PlanetaryTool,
    "designer": DesignerTool,
    "curve": CurveTool,
}


class Editor(QObject):
    """An event filter. What it does not take, the canvas uses to pan and zoom."""

    hint = Signal(str)
    """What the active tool does, or why it did nothing."""
    file_dropped = Signal(str)
    tool_changed = Signal(str)

    def __init__(self, document: Document, playback: Playback, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.document, self.canvas = document, canvas
        self.context_actions: list[QAction] = []
        self.part_actions: list[QAction] = []
        """For the menu of a joint or a body, while they are enabled."""
        self.bench = Bench(document, playback, canvas)
        self.tool: Tool = SelectTool(self.bench, ENTRIES["select"])
        self._pressed_at: QPointF | None = None
        self._is_dragging = False
        self._cursor: Pointer | None = None
        self._handlers: dict[QEvent.Type, Callable[[Any], bool]] = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseButtonDblClick: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.Leave: self._leave,
            QEvent.Type.DragLeave: self._leave,
            QEvent.Type.KeyPress: self._key,
            QEvent.Type.ShortcutOverride: self._claim_key,
            QEvent.Type.FocusOut: self._lose_focus,
            QEvent.Type.DragEnter: self._carry,
            QEvent.Type.DragMove: self._carry,
            QEvent.Type.Drop: self._drop,
            QEvent.Type.ContextMenu: self._menu,
            QEvent.Type.ToolTip: self._tooltip,
        }
        canvas.setMouseTracking(True)
        canvas.setAcceptDrops(True)
        canvas.installEventFilter(self)
        self.dimensions = DimensionLayer(self.bench, lambda: self.tool.entry.name == "select")  # sees events first
        self.flaws = FlawMarks(self.bench)
        self.bench.overlay.layers += [self.flaws.paint, partial(paint_grips, self.bench)]
        self.bench.refused.connect(self.hint)
        self.bench.part_added.connect(self._show_hint)
        document.selection_changed.connect(canvas.update)
        document.opened.connect(self._begin)
        document.history_changed.connect(self._drop_stale_gesture)
        playback.changed.connect(self.bench.overlay.show)
        playback.changed.connect(self._withdraw_offer)
        self._begin()

    def choose_tool(self, name: str) -> None:
        """Make an entry of the catalogue the active tool. It stays so until another is chosen."""
        if not self.tool.is_busy:
            self._enter_typed()
        if name != "select":
            self.bench.rewind()
        self._take_tool(name)
        self.canvas.setFocus()

    def give_up(self) -> None:
        """Drop the gesture that has begun."""
        self._take_tool(self.tool.entry.name)

    def set_snap(self, snaps: bool) -> None:
        """Switch snapping to the grid, lines and angles. Ends join either way."""
        self.bench.is_snapping = snaps

    def select_all(self) -> None:
        model = self.document.model
        keys = [(table, name) for table in ("bodies", "joints", "drivers", "loads") for name in getattr(model, table)]
        self.document.select([*keys, *(("ground", "points", name) for name in model.ground.points)])

    def design_cam(self) -> None:
        """Open the designer on the selected cam, or else on a new one: at the origin, or beside the drawing."""
        bench, model = self.bench, self.document.model
        self.choose_tool("select")
        if name := designed_among(model, self.document.selection):
            design_cam(self.document, model, name, self.canvas)
        else:
            bench.rewind()
            edge = max((bench.frame.point(point).real for point in bench.scene.anchors), default=-_CAM_ROOM)
            DesignerTool(bench, ENTRIES["cam_design"]).place([Spot(complex(round(edge + _CAM_ROOM, 2)))])

    def flip(self) -> None:
        """Flip the selected two-link group, or the only one, to its other assembly."""
        from mechsim_core.handling.flip import flip  # loads the kernels, which the window starts without

        with self.bench.explaining():
            self.bench.check_drawn()
            dyads = dyads_of(self.bench.scene.model, self.document.selection) or dyads_of(self.bench.scene.model, ())
            if not dyads:
                raise ModelError("This mechanism has no two-link group to flip.")
            if len(dyads) > 1:
                raise ModelError("Select a link of the one two-link group that is to flip.")
            if self.bench.is_solver_ready():
                self.bench.rewind()
                self.document.apply(flip(self.bench.scene.model, poses_of(self.bench.scene), dyads[0]), "Flip")

    def _take_tool(self, name: str) -> None:
        if self.tool.is_busy:
            self.document.cancel()
        self.bench.fields.withdraw()
        entry = ENTRIES[name]
        self.tool = _TOOLS[entry.tool](self.bench, entry)
        self._pressed_at = None  # the rest of a drag goes unheeded
        self.bench.aim.forget()
        self.bench.overlay.is_drawing = entry.tool in ("bar", "plate")
        self.bench.overlay.show()
        shapes = {"select": Qt.CursorShape.ArrowCursor, "pose": Qt.CursorShape.OpenHandCursor}
        self.canvas.setCursor(shapes.get(name, Qt.CursorShape.CrossCursor))
        self.tool_changed.emit(name)
        self._show_hint()

    def _drop_stale_gesture(self) -> None:
        """An undo or a deletion may have taken away what the gesture began on."""
        if self.tool.is_busy:
            self.give_up()
        if self.bench.fields.drawn != self.document.model:
            self.bench.fields.withdraw()
        self.bench.overlay.show()

    def _withdraw_offer(self) -> None:
        """The fields speak of the start pose."""
        if self.bench.playback.time and not self.bench.fields.is_typing:
            self.bench.fields.withdraw()

    def _show_hint(self) -> None:
        entry = self.tool.entry
        self.hint.emit(
            entry.hint + aiming.HINT * bool(entry.takes) + (" Ctrl: no snap. Esc: done." if entry.builder else "")
        )

    def _begin(self) -> None:
        self._take_tool("select" if self.document.model.point_names() else "bar")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if handler := self._handlers.get(event.type()):
            with self.bench.explaining():
                return handler(event)
            return True
        return False

    def _pointer(self, event: QMouseEvent | QDropEvent) -> Pointer:
        at, held = self.canvas.view.to_world(complex(event.position().x(), event.position().y())), event.modifiers()
        extends, is_free = _Held.ShiftModifier | _Held.ControlModifier, _Held.ControlModifier | _Held.AltModifier
        return Pointer(at, bool(held & extends), bool(held & is_free))

    def _press(self, event: QMouseEvent) -> bool:
        if event.button() != Qt.MouseButton.LeftButton:
            return False
        if not self._enter_typed():
            return True
        if not self.tool.press(self._pointer(event)):
            return False
        self._pressed_at, self._is_dragging = event.position(), False
        return True

    def _move(self, event: QMouseEvent) -> bool:
        self._cursor = self._pointer(event)
        if self._pressed_at is not None:
            self._is_dragging |= (event.position() - self._pressed_at).manhattanLength() > _CLICK_SLACK
            if self._is_dragging:
                self.tool.drag(self._pointer(event))
            return True
        if self.bench.fields.is_typing:
            return False
        if not event.buttons() and not (self.bench.playback.time and self.tool.entry.builder):
            self.tool.hover(self._pointer(event))
        return False

    def _release(self, event: QMouseEvent) -> bool:
        if event.button() != Qt.MouseButton.LeftButton or self._pressed_at is None:
            return False
        self._pressed_at = None
        self.tool.release(self._pointer(event))
        return True

    def _leave(self, event: QEvent) -> bool:
        if not self.tool.is_busy and not self.bench.fields.is_typing:
            self.bench.overlay.show()
        return False

    def _claim_key(self, event: QKeyEvent) -> bool:
        """Keep Space, Backspace, F and the like from the menus while they are part of a number."""
        if is_wanted := self.bench.fields.wants(event):
            event.accept()
        return is_wanted

    def _lose_focus(self, event: QFocusEvent) -> bool:
        if not self.tool.is_busy and event.reason() != Qt.FocusReason.ActiveWindowFocusReason:
            self._enter_typed()
        return False

    def _enter_typed(self) -> bool:
        """Put in force what was typed after a gesture. Return False if it is refused, and so stays to be mended."""
        fields = self.bench.fields
        if any(fields.texts.values()):
            labels = " and ".join(label for label, text in fields.texts.items() if text)
            self.bench.rewind()
            self.bench.finish(fields.drawn, f"Type {labels[0].lower()}{labels[1:]}")
            if fields.problem:
                self.hint.emit(fields.problem)
                return False
        fields.withdraw()
        self.bench.overlay.show()
        return True

    def _type(self, event: QKeyEvent) -> bool:
        """Give a key to the fields beside the pointer, if it is theirs."""
        fields, is_enter = self.bench.fields, event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if fields.wants(event):
            fields.take(event)
            self.bench.show_typed()
        elif not fields.is_typing:
            return False
        elif event.key() == Qt.Key.Key_Escape:
            self.give_up()
        elif not is_enter:
            return False
        elif not self.tool.is_busy:
            self._enter_typed()
        elif fields.checked() is not None:
            self._pressed_at = None  # the rest of the drag goes unheeded
            self.tool.finish()
        return True

    def _key(self, event: QKeyEvent) -> bool:
        if self._type(event):
            return True
        chosen = [name for name, entry in ENTRIES.items() if entry.key and entry.key == event.text().upper()]
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.tool.finish()
        elif event.text().upper() == aiming.NEXT_KEY and self.tool.entry.takes:
            self._next_target()
        elif event.key() != Qt.Key.Key_Escape:
            if not chosen:
                return False
            self.choose_tool(chosen[0])
        elif self.tool.is_busy:
            self.give_up()
        elif self.tool.entry.name != "select":
            self.choose_tool("select")
        else:
            self.bench.fields.withdraw()
            self.document.select([])
        return True

    def _next_target(self) -> None:
        if self._cursor is not None:
            self.bench.aim.step()
            (self.tool.hover if self._pressed_at is None else self.tool.drag)(self._cursor)

    def _carried_tool(self, event: QDropEvent) -> PlaceTool | None:
        entry = ENTRIES.get(bytes(event.mimeData().data(MIME_TYPE).data()).decode(errors="replace"))
        tool = _TOOLS[entry.tool](self.bench, entry) if entry else None
        return tool if isinstance(tool, PlaceTool) else None

    def _carry(self, event: QDropEvent) -> bool:
        if tool := self._carried_tool(event):
            self.bench.rewind()
            tool.carry(self._pointer(event))
        if tool or _files(event):
            event.acceptProposedAction()
        return True

    def _drop(self, event: QDropEvent) -> bool:
        event.acceptProposedAction()
        if tool := self._carried_tool(event):
            self._enter_typed()
            self.give_up()
            self.canvas.setFocus()
            tool.drop(self._pointer(event))
        elif files := _files(event):
            self.file_dropped.emit(files[0])
        return True

    def _menu(self, event: QContextMenuEvent) -> bool:
        self.give_up()
        menu = context_menu(
            self.bench, complex(event.x(), event.y()), self.flip, self.context_actions, self.part_actions
        )
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())
        return True

    def _tooltip(self, event: QHelpEvent) -> bool:
        parts = parts_at(self.bench.frame, self.canvas.view.to_world(complex(event.x(), event.y())), self.bench.reach)
        is_wanted = parts and not self.tool.entry.builder
        QToolTip.showText(event.globalPos(), tooltip_of(self.bench.scene, parts[0]) if is_wanted else "", self.canvas)
        return True


def _files(event: QDropEvent) -> list[str]:
    return [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
