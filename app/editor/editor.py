"""The editor: holds the active tool, and gives the tools what they share."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QAction

from mechsim_core.model.errors import MechsimError, ModelError

from ..canvas import Canvas
from ..canvas.frame import Frame
from ..canvas.scene import Scene
from ..document import Document
from ..live.playback import Playback
from .catalogue import ENTRIES
from .draft import Builder, built, poses_of
from .input import CanvasInput
from .menus import dyads_of
from .overlay import Overlay
from .snapping import REACH, Spot, snap, snap_step
from .tools import Pointer, Tool


class Editor(QObject):
    """Edits a document through a canvas. Edits are made in the start pose, and never move the view."""

    hint = Signal(str)
    """What the active tool does, or why it did nothing."""
    file_dropped = Signal(str)
    tool_changed = Signal(str)

    def __init__(self, document: Document, playback: Playback, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.document, self.playback, self.canvas = document, playback, canvas
        self.context_actions: list[QAction] = []
        self.overlay = Overlay(canvas, document)
        self.tool: Tool = ENTRIES["select"].tool(self, ENTRIES["select"])
        self._snaps = True
        self._input = CanvasInput(self)
        document.selection_changed.connect(canvas.update)
        document.opened.connect(self._begin)
        document.history_changed.connect(self._drop_stale_gesture)
        playback.changed.connect(self.overlay.show)
        self._begin()

    @property
    def scene(self) -> Scene:
        return self.canvas.picture.scene

    @property
    def frame(self) -> Frame:
        """The instant that is shown."""
        return self.canvas.picture.frame

    @property
    def step(self) -> float:
        """The spacing (m) to which places snap."""
        return snap_step(self.canvas.view.scale)

    @property
    def reach(self) -> float:
        """How near (m) the cursor must be to a point."""
        return REACH / self.canvas.view.scale

    def choose_tool(self, name: str) -> None:
        """Make an entry of the catalogue the active tool. It stays so until another is chosen."""
        if name != "select":
            self.rewind()
        self._take_tool(name)
        self.canvas.setFocus()

    def give_up(self) -> None:
        """Drop the gesture that has begun."""
        self._take_tool(self.tool.entry.name)

    def set_snap(self, snaps: bool) -> None:
        """Switch snapping to the grid, lines and angles. Ends join either way."""
        self._snaps = snaps

    def select_all(self) -> None:
        model = self.document.model
        keys = [(table, name) for table in ("bodies", "joints", "drivers", "loads") for name in getattr(model, table)]
        self.document.select([*keys, *(("ground", "points", name) for name in model.ground.points)])

    def flip(self) -> None:
        """Flip the selected two-link group, or the only one, to its other assembly."""
        from mechsim_core.handling.flip import flip  # loads the kernels, which the window starts without

        with self.explaining():
            self.check_drawn()
            dyads = dyads_of(self.scene.model, self.document.selection) or dyads_of(self.scene.model, ())
            if not dyads:
                raise ModelError("This mechanism has no two-link group to flip.")
            if len(dyads) > 1:
                raise ModelError("Select a link of the one two-link group that is to flip.")
            if self.is_solver_ready():
                self.rewind()
                self.document.apply(flip(self.scene.model, poses_of(self.scene), dyads[0]), "Flip")

    def rewind(self) -> None:
        """Pause in the start pose, and hold the view still."""
        self.canvas.hold_view()
        if self.playback.is_playing or self.playback.time:
            self.playback.set_playing(False)
            self.playback.reset()

    def check_drawn(self) -> None:
        """Refuse to edit through a picture that shows only part of the model."""
        if self.scene.model != self.document.model:
            raise ModelError("The model cannot be drawn as it stands. Mend its problems first.")

    def is_solver_ready(self) -> bool:
        """Say whether the solver can be called without a long wait, and if not, tell the user."""
        if self.playback.session.is_compiling:
            self.hint.emit("The solver is still being compiled. Try again in a moment.")
        return not self.playback.session.is_compiling

    def snaps(self, pointer: Pointer) -> bool:
        return self._snaps and not pointer.is_free

    def snap(
        self, pointer: Pointer, origin: complex | None = None, ignore: Collection[str] = (), frame: Frame | None = None
    ) -> Spot:
        """Return the spot that the cursor means, in the start pose or the frame given."""
        frame = frame or Frame(self.scene, self.scene.start)
        spot = snap(frame, pointer.at, self.canvas.view.scale, origin=origin, ignore=ignore)
        return spot if self.snaps(pointer) or (spot.target and not pointer.is_free) else Spot(pointer.at)

    def can_build(self, builder: Builder, spots: Sequence[Spot]) -> bool:
        try:
            built(builder, self.scene, self.step, spots)
        except MechsimError:
            return False
        return True

    def build(self, builder: Builder, spots: Sequence[Spot], label: str) -> None:
        """Add a part as one undo step, and select it."""
        with self.explaining():
            self.check_drawn()
            self.canvas.hold_view()
            model, added = built(builder, self.scene, self.step, spots)
            parts = [key for key in added if key[0] == "drivers"] or added
            self.document.apply(model, label, select=parts[:1])
            self._show_hint()

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Put the cause of a refusal in the hint line; a half-built model is no reason for a dialog."""
        try:
            yield
        except MechsimError as error:
            self.hint.emit(error.cause)

    def _take_tool(self, name: str) -> None:
        if self.tool.is_busy:
            self.document.cancel()
        entry = ENTRIES[name]
        self.tool = entry.tool(self, entry)
        self._input.forget_press()
        self.overlay.show()
        shapes = {"select": Qt.CursorShape.ArrowCursor, "pose": Qt.CursorShape.OpenHandCursor}
        self.canvas.setCursor(shapes.get(name, Qt.CursorShape.CrossCursor))
        self.tool_changed.emit(name)
        self._show_hint()

    def _drop_stale_gesture(self) -> None:
        """An undo or a deletion may have taken away what the gesture began on."""
        if self.tool.is_busy:
            self.give_up()
        self.overlay.show()

    def _show_hint(self) -> None:
        entry = self.tool.entry
        self.hint.emit(entry.hint + (" Ctrl: no snap. Esc: done." if entry.builder else ""))

    def _begin(self) -> None:
        self._take_tool("select" if self.document.model.point_names() else "bar")
