"""The canvas, kept in step with the run, under the model's name and any notice."""

from __future__ import annotations

from html import escape
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QVBoxLayout, QWidget

from ..canvas import Canvas
from ..live.highlight import lit_parts
from ..live.history import Span
from ..live.playback import Playback
from .labels import Paragraph
from .notice import Notice

if TYPE_CHECKING:
    from mechsim_core import Event

_GLOW_SECONDS = 0.12  # of playback, on each side of an event


class Stage(QWidget):
    """Shows the mechanism at the playhead."""

    def __init__(self, playback: Playback) -> None:
        super().__init__()
        self._playback = playback
        self._session = session = playback.session
        self._lit: list[Event] = []
        self.canvas = Canvas()
        self.notice = Notice(session)
        self._heading = Paragraph("heading", rich=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self._heading)
        layout.addWidget(self.notice)
        layout.addWidget(self.canvas, 1)
        session.opened.connect(self._show_sketch)
        session.started.connect(self._show_assembly)
        session.state_changed.connect(self._show_fault)
        session.grown.connect(self._show_history)
        playback.page_changed.connect(self._show_history)
        playback.moved.connect(self._show_frame)

    def _show_sketch(self) -> None:
        model = self._session.model
        self._heading.setText(f"<big><b>{escape(model.name or self._session.source)}</b></big>")
        if model.description:
            self._heading.setText(f"{self._heading.text()}<br>{escape(model.description)}")
        self.canvas.set_model(model)

    def _show_assembly(self) -> None:
        self.canvas.set_model(self._session.model, self._session.poses, keep_view=True)
        self._lit = []

    def _show_fault(self) -> None:
        error = self._session.error
        if error and not self._session.history:
            if not error.key:  # a bad value leaves nothing to draw
                self.canvas.set_model(self._session.model, keep_view=True)
            self.canvas.set_highlight(error.parts)

    def _show_history(self) -> None:
        history, page, duration = self._session.history, self._playback.page, self._session.duration
        if history:
            self.canvas.set_indeterminate(history.indeterminate)
            self.canvas.set_history(history.columns(Span(page.start - duration, max(page.end, duration))))

    def _show_frame(self) -> None:
        history, time = self._session.history, self._playback.time
        if history:
            reach = _GLOW_SECONDS * self._playback.speed * (1 if self._playback.is_playing else 0.1)
            events = history.events_in(Span(time - reach, time + reach))
            if events != self._lit:
                self._lit = events
                self.canvas.set_highlight([part for event in events for part in lit_parts(history, event)])
            self.canvas.set_frame(history.row_at(time))
