"""Decides which diagrams lie over the mechanism."""

import math
from collections.abc import Callable, Collection

from mechsim_core.model.dyads import driven_dyads
from mechsim_core.solver.findings.marks import marks_of

from ..canvas.frame import Frame
from ..canvas.free_body import Action, actions_on
from ..canvas.painting.angles import paint_angles
from ..canvas.painting.free_body import paint_actions, paint_values
from ..canvas.painting.sheet import Sheet
from ..canvas.widget import Canvas
from ..editor.overlay import Overlay
from ..live.history import History, Span
from ..live.session import Session
from ..plots.figure import Pane
from .spelling import Spelling

_CARD_SHARE = 0.45  # of the canvas's height, at its top


class Diagrams:
    """Paints the selected body's free-body diagram, and the angles of the groups that are the subjects of ``panes``."""

    def __init__(
        self,
        session: Session,
        canvas: Canvas,
        overlay: Overlay,
        spelling: Spelling,
        panes: Callable[[], Collection[Pane]],
    ) -> None:
        self._session, self._document = session, session.document
        self._canvas, self._overlay, self._spelling, self._panes = canvas, overlay, spelling, panes
        self._shows_free_body = True
        self._just_drawn: object = None
        overlay.layers.insert(0, self.paint)
        self._document.changed.connect(self._note_edit)
        self._document.selection_changed.connect(self._note_selection)
        spelling.units.changed.connect(canvas.update)

    def set_free_body(self, shown: bool) -> None:
        self._shows_free_body = shown
        self._canvas.update()

    @property
    def free_body(self) -> str | None:
        """The body that is selected alone, unless it has only just been drawn: the next link starts from there."""
        selection = self._document.selection
        if not self._shows_free_body or len(selection) != 1 or selection[0][0] != "bodies":
            return None
        return None if self._overlay.is_drawing and selection == self._just_drawn else str(selection[0][1])

    def paint(self, sheet: Sheet) -> None:
        frame, history = self._canvas.picture.frame, self._session.history
        if not history or "t" not in frame.row or self._document.in_gesture:
            return
        body = self.free_body
        if body in frame.scene.bodies and frame.scene.bodies[body].points:
            self._paint_free_body(sheet, body, frame, history)
        else:  # both at once could not be read
            self._paint_angles(sheet, frame)

    def _paint_free_body(self, sheet: Sheet, body: str, frame: Frame, history: History) -> None:
        actions, marks = marked_actions(body, frame.to_scale(), history), marks_of(history.model)
        doubtful = [each for each in actions if marks.is_indeterminate(each.channel, history.indeterminate)]
        size = abs(frame.scene.box.size) or 1
        drawn = {each: each._replace(at=shown.at) for each, shown in zip(actions, actions_on(body, frame), strict=True)}
        paint_actions(sheet, list(drawn.values()), size, [drawn[each] for each in doubtful])
        # The start pose chooses the corner, so that the card does not hop about.
        pixels = (sheet.view.to_screen(frame.scene.start[body].to_world(at)) for at in frame.scene.bodies[body].points)
        is_high = all(pixel.imag < _CARD_SHARE * sheet.view.height for pixel in pixels)
        paint_values(sheet, body, actions, size, doubtful, self._spelling, at_foot=is_high)

    def _paint_angles(self, sheet: Sheet, frame: Frame) -> None:
        groups, series = {dyad.joints[1]: dyad for dyad in driven_dyads(frame.scene.model)}, sheet.theme.series
        for pane in self._panes():
            if pane.subject in groups:
                first, second = (series[curve.colour % len(series)] for curve in pane.curves[-2:])
                paint_angles(sheet, groups[pane.subject], frame, (first, second))

    def _note_edit(self) -> None:
        self._just_drawn = self._document.selection

    def _note_selection(self) -> None:
        if self._document.selection != self._just_drawn:
            self._just_drawn = None


def marked_actions(body: str, frame: Frame, history: History) -> list[Action]:
    """Return what acts on a body, with no finite value for what an event at this instant leaves unbounded."""
    marks, events = marks_of(history.model), history.events_in(Span(frame.row["t"], frame.row["t"]))
    actions = actions_on(body, frame)
    soaring = [each for each in actions if any(marks.is_unbounded_at(each.channel, event) for event in events)]
    if soaring and any(event.kind == "impact" for event in events):  # a blow changes its speed in no time
        soaring += (each for each in actions if each.source == "inertia")
    return [each._replace(force=math.inf) if each in soaring else each for each in actions]
