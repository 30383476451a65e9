"""Says in plain words why a model will not run, or has stopped."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from mechsim_core import MechsimError
from mechsim_core.model.checks import problems

from ..canvas.frame import Frame
from ..document.history import Document, Key, exists, keys_of_parts
from ..editor.picking import false_joints, key_of_point
from ..elements import scene_of
from ..live.session import Session
from .words import label_of


class ProblemList(QListWidget):
    """A click on a problem selects the guilty parts."""

    count_changed = Signal(int)

    def __init__(self, document: Document, session: Session) -> None:
        super().__init__()
        self.setWordWrap(True)
        self.setSpacing(3)
        self.setFrameShape(QListWidget.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._document, self._session = document, session
        self.found: list[tuple[str, tuple[Key, ...]]] = []
        self.itemClicked.connect(self._select)
        self.itemActivated.connect(self._select)
        session.state_changed.connect(self._refresh)
        session.started.connect(self._refresh)  # a run that goes well has no other news
        document.history_changed.connect(self._refresh)
        self._show()

    def _refresh(self) -> None:
        session, model = self._session, self._session.model
        if not (session.error or session.history is not None or not model.bodies):
            return  # the run has yet to say
        errors: Sequence[MechsimError] = problems(model) if session.error else []
        errors = errors or list(filter(None, [session.error]))
        found = [self._described(error) for error in errors]
        if history := session.history:
            events = [*history.warnings, *filter(None, [history.stop])]
            found += [
                (f"At {event.time:.4g} s: {event.message}", keys_of_parts(model, event.parts)) for event in events
            ]
        found += self._loose_ends()
        if found != self.found:
            self.found = found
            self._show()
            self.count_changed.emit(len(found))

    def _loose_ends(self) -> list[tuple[str, tuple[Key, ...]]]:
        if self._document.in_gesture or problems(self._session.model):
            return []
        scene = scene_of(self._session.model, self._session.poses)
        return [
            (
                f"{' and '.join(ends)} look joined, but are not. Right-click there to pin them.",
                tuple(map(key_of_point, ends)),
            )
            for ends in false_joints(Frame(scene, scene.start))
        ]

    def _described(self, error: MechsimError) -> tuple[str, tuple[Key, ...]]:
        model, key = self._session.model, tuple(step for step in error.key if isinstance(step, str))
        guilty = keys_of_parts(model, error.parts) or ((key[:2],) if len(key) > 1 and exists(model, key[:2]) else ())
        place = ", ".join([*key[1:2], *(label_of(step).lower() for step in key[2:3])] or map(label_of, key))
        if not place or error.cause.startswith(place):
            return f"{error.cause if place else error.cause[:1].upper() + error.cause[1:]}.", guilty
        return f"{place}: {error.cause}.", guilty

    def _show(self) -> None:
        self.clear()
        self.addItems([text for text, _ in self.found] or ["None."])
        if not self.found:
            self.item(0).setFlags(Qt.ItemFlag.NoItemFlags)

    def _select(self, item: QListWidgetItem) -> None:
        if self.found:
            self._document.select(self.found[self.row(item)][1])
