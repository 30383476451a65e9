"""What the tools work with: the drawing, snapping, the overlay, and a way to add a part."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from mechsim_core.model.document import Model
from mechsim_core.model.errors import MechsimError, ModelError

from ..canvas.frame import Frame
from ..canvas.geometry import Box
from ..canvas.scene import Scene
from ..canvas.widget import Canvas
from ..document.history import Document, Key
from ..live.playback import Playback
from .aiming import Aim
from .building.draft import Builder, built
from .building.entry import Takes
from .overlay import Overlay
from .snapping import REACH, Spot, snap, snap_step
from .typed.fields import Fields
from .typed.number import Made, Offer
from .typed.places import place_of


@dataclass(frozen=True)
class Pointer:
    """The cursor in world axes (m), and the keys that are held."""

    at: complex
    extends: bool = False
    """A click adds to the selection."""
    is_free: bool = False
    """Nothing is to snap."""


class Bench(QObject):
    """Edits a document through a canvas.

    Edits are made in the start pose. They leave the view still, unless a typed number takes a point out of it.
    """

    refused = Signal(str)
    part_added = Signal()

    def __init__(self, document: Document, playback: Playback, canvas: Canvas) -> None:
        super().__init__(canvas)
        self.document, self.playback, self.canvas = document, playback, canvas
        self.overlay = Overlay(canvas, document)
        self.fields = Fields(canvas)
        self.is_snapping = True
        self.aim = Aim()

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
            self.refused.emit("The solver is still being compiled. Try again in a moment.")
        return not self.playback.session.is_compiling

    def snaps(self, pointer: Pointer) -> bool:
        return self.is_snapping and not pointer.is_free

    def snap(
        self, pointer: Pointer, origin: complex | None = None, ignore: Collection[str] = (), frame: Frame | None = None
    ) -> Spot:
        """Return the spot that the cursor means, in the start pose or the frame given."""
        frame = frame or Frame(self.scene, self.scene.start)
        spot = snap(frame, pointer.at, self.canvas.view.scale, origin=origin, ignore=ignore)
        return spot if self.snaps(pointer) or (spot.target and not pointer.is_free) else Spot(pointer.at)

    def aimed(self, pointer: Pointer, takes: Takes | None, origin: complex | None = None) -> Spot:
        """Snap, and pick among the bodies or joints that share the place. With Shift, pick the next."""
        spot, frame = self.snap(pointer, origin), Frame(self.scene, self.scene.start)
        if takes is None or pointer.is_free:
            return spot
        return self.aim.at(frame, spot, takes, self.canvas.view.scale, skips=pointer.extends)

    def can_build(self, builder: Builder, spots: Sequence[Spot]) -> bool:
        try:
            built(builder, self.scene, self.step, spots)
        except MechsimError:
            return False
        return True

    def build(self, builder: Builder, spots: Sequence[Spot], label: str, offer: Offer | None = None) -> None:
        """Add a part as one undo step, with what was typed for it, and select it. Then ``offer`` its numbers."""
        with self.explaining():
            self.check_drawn()
            self.canvas.hold_view()
            model, added = built(builder, self.scene, self.step, spots)
            parts = [key for key in added if key[0] == "drivers"] or added
            self.offer(offer, builder, model, added, spots)
            self.finish(model, label, parts[:1])
            self.aim.forget()
            self.part_added.emit()

    def offer(
        self, offer: Offer | None, builder: Builder, model: Model, added: Sequence[Key], spots: Sequence[Spot]
    ) -> None:
        """Show the numbers of the part that a builder has made of some spots."""
        scene, step = self.scene, self.step
        made = Made(model, added, spots, lambda others: built(builder, scene, step, others)[0])
        self.fields.offer(model, offer(made) if offer else (), spots[-1].at)

    def finish(self, drawn: Model, label: str, select: Sequence[Key] | None = None) -> None:
        """End a gesture as one undo step, with what was typed. The fields stay if nothing was, or if it is refused."""
        fields = self.fields
        typed = fields.checked() if any(fields.texts.values()) else None
        if typed is not None:
            fields.withdraw()
        self.document.apply(drawn if typed is None else typed, label, select=select)
        if typed is not None:
            self._keep_in_view(drawn)

    def _keep_in_view(self, drawn: Model) -> None:
        """Show the whole drawing if typing has taken a point out of sight."""
        view, frame = self.canvas.hold_view(), Frame(self.scene, self.scene.start)

        def is_seen(at: complex) -> bool:
            pixel = view.to_screen(at)
            return 0 <= pixel.real <= view.width and 0 <= pixel.imag <= view.height

        places = {point: frame.point(point) for point in self.scene.anchors}
        if any(not is_seen(places[p]) and is_seen(place_of(drawn, p)) for p in drawn.point_names() if p in places):
            view.fit(Box.around(list(places.values())))

    def show_typed(self) -> None:
        """Show what the numbers typed so far would make."""
        overlay = self.overlay
        if self.document.in_gesture:
            self.document.preview(self.fields.typed() or self.fields.drawn)
        else:
            overlay.show(spots=overlay.spots[:1], ghost=self.fields.typed() or self.fields.drawn)

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Put the cause of a refusal in the hint line; a half-built model is no reason for a dialog."""
        try:
            yield
        except MechsimError as error:
            self.refused.emit(error.cause)
