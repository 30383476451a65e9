"""The canvas, kept in step with the run, under the model's name."""

from __future__ import annotations

import math
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QVBoxLayout, QWidget

from mechsim_core.model.checks import problems
from mechsim_core.model.document import Model
from mechsim_core.model.pose import Poses

from ...canvas.scene import Scene
from ...canvas.widget import Canvas
from ...live.highlight import lit_parts
from ...live.history import Span
from ...live.playback import Playback
from ...widgets.labels import Paragraph
from .assumed import Assumed
from .notice import Notice

if TYPE_CHECKING:
    from mechsim_core import Event

_ROUNDING = 1e-12
_GLOW_SECONDS = 0.12  # of playback, on each side of an event


def _drawable(model: Model) -> Model | None:
    """Return a model, or as much of it as has no bad name or value. With None, the last picture stays."""
    if not problems(model):
        return model
    bare = Model(parameters=model.parameters, tables=model.tables, ground=model.ground, bodies=model.bodies)
    choices = bare.model_copy(update={"joints": model.joints}), bare
    return next((choice for choice in choices if not problems(choice)), None)


def _is_sketched_alike(new: Model, old: Model, body: str) -> bool:
    first, second = new.bodies[body], old.bodies[body]
    return (first.position, first.angle) == (second.position, second.angle)


def _starts_in(scene: Scene, poses: Poses) -> bool:
    """Tell whether assembly has left a scene as it was drawn, but for rounding."""
    size = abs(scene.box.size)
    return all(
        math.dist(pose[:2], scene.start[name][:2]) <= _ROUNDING * size
        and abs(pose.angle - scene.start[name].angle) <= _ROUNDING
        for name, pose in poses.items()
    )


class Stage(QWidget):
    """Shows the mechanism at the playhead."""

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self._playback = playback
        self._session = session = playback.session
        self._lit: list[Event] = []
        self._pointed_at: dict[float, str] = {}
        self._lit_joint: str | None = None
        self.canvas = Canvas()
        self.notice, self.assumed = Notice(session), Assumed(session.document)
        """For the window to place, away from the canvas, which must not shift when a notice comes."""
        self._heading = Paragraph("heading", rich=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._heading)
        layout.addWidget(self.canvas, 1)
        session.opened.connect(self._show_sketch)
        session.changed.connect(self._show_edit)
        session.started.connect(self._show_assembly)
        session.state_changed.connect(self._show_fault)
        session.grown.connect(self._show_history)
        session.latest_changed.connect(self._show_earlier_traces)
        playback.page_changed.connect(self._show_history)
        playback.moved.connect(self._show_frame)

    def show_heading(self) -> None:
        model = self._session.model
        title = f"<big><b>{escape(model.name or Path(self._session.source).stem or 'Untitled')}</b></big>"
        self._heading.setText(f"{title}<br>{escape(model.description)}" if model.description else title)

    def point_at(self, joint: str, time: float) -> None:
        """Go to an instant, and select a joint and light it there."""
        self._session.document.select([("joints", joint)])
        self._playback.visit(time)
        self._pointed_at = {time: joint}
        self._show_frame()

    def _show_sketch(self) -> None:
        self.canvas.set_model(Model())
        self._draw(None, keep_view=False)

    def _show_edit(self) -> None:
        """Show a new version at once. While the sketch is unchanged, the bodies stay where they were assembled."""
        model, scene = self._session.model, self.canvas.picture.scene
        self.show_heading()
        self._pointed_at = {}
        poses = {}
        if all(_is_sketched_alike(model, scene.model, name) for name in model.bodies.keys() & scene.bodies.keys()):
            poses = dict(scene.start)
        self._draw(poses, keep_view=True)
        self._show_earlier_traces()

    def _show_earlier_traces(self) -> None:
        """Keep the last run's traces up until the new run has its own, so that a drag does not flicker."""
        latest = self._session.latest
        if latest and not self._session.history:
            self.canvas.set_earlier_history(latest.columns(Span(0, self._session.duration)))

    def _draw(self, poses: Poses | None, *, keep_view: bool) -> None:
        if (model := _drawable(self._session.model)) is not None:
            self.canvas.set_model(model, poses, keep_view=keep_view)

    def _show_assembly(self) -> None:
        model, poses, scene = self._session.model, self._session.poses, self.canvas.picture.scene
        if scene.model is not model or not poses or not _starts_in(scene, poses):
            self.canvas.set_model(model, poses, keep_view=True)
        self._show_earlier_traces()
        self._lit, self._lit_joint = [], None
        self.canvas.set_highlight(())

    def _show_fault(self) -> None:
        error = self._session.error
        if error and not self._session.history:
            self.canvas.set_highlight(error.parts)

    def _show_history(self) -> None:
        history, page, duration = self._session.history, self._playback.page, self._session.duration
        if history:
            self.canvas.set_indeterminate(history.indeterminate)
            span = Span(page.start - duration, max(page.end, duration))
            ahead = Span(span.start, max(span.end, self._playback.time + page.length))  # not all as the page turns
            unseen = history.columns(ahead, after=self.canvas.picture.sweep.surveyed)
            self.canvas.set_history(history.columns(span), unseen)

    def _show_frame(self) -> None:
        history, time = self._session.history, self._playback.time
        if history:
            reach = _GLOW_SECONDS * self._playback.speed * (1 if self._playback.is_playing else 0.1)
            events = history.events_in(Span(time - reach, time + reach))
            joint = self._pointed_at.get(time)
            if (events, joint) != (self._lit, self._lit_joint):
                self._lit, self._lit_joint = events, joint
                parts = [part for event in events for part in lit_parts(history, event)]
                self.canvas.set_highlight([*parts, joint] if joint else parts)
            self.canvas.set_frame(history.row_at(time))
