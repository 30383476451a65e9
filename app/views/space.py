"""The configuration space, with the live position on it, and the choice of branch at each crossing."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QCheckBox, QPushButton

from mechsim_core import MechsimError, Model, Space, configuration_space
from mechsim_core.analysis.ideal_twin import ideal_remark
from mechsim_core.analysis.switching import Switch, other_branches
from mechsim_core.handling.sketch import with_poses
from mechsim_core.model.elasticity import idealised

from ..commands.space import on_axis, space_axes, space_figure, space_table
from ..export.pictures import of_figures
from ..live.history import Span
from ..plots.chart import Chart
from ..widgets.labels import Paragraph
from .base import AnalysisView
from .controls import chooser, offer, stack
from .pane import Context

_HINT = "Click a curve to put the mechanism there."


class SpaceView(AnalysisView[Space]):
    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context, title)
        self.axes = chooser(), chooser()
        for label, box in zip(("Across", "Up"), self.axes, strict=True):
            self.add_control(label, box)
            box.activated.connect(self.redraw)
            self.document.opened.connect(box.clear)
        self.chart, self.text = Chart(self.theme), Paragraph("", _HINT)
        self.pauses, self.switch = QCheckBox("Pause at each singular pose"), QPushButton("Take the other branch")
        self.switch.hide()
        stack(self.body, self.chart, self.pauses, self.text, self.switch, stretched=self.chart)
        self.add_table(space_table)
        self.add_picture(lambda result: of_figures([self.chart.figure]).remarking(ideal_remark(result.is_idealised)))
        self._offered: Switch | None = None
        self._last_time = 0.0
        self.chart.clicked.connect(self.put_at)
        self.switch.clicked.connect(self._take_other_branch)
        self.playback.moved.connect(self._follow_run)

    def job(self, model: Model) -> Callable[[], Space]:
        return partial(configuration_space, model)

    def show_result(self, result: Space) -> None:
        across, up = (
            offer(box, result.channels, usual) for box, usual in zip(self.axes, space_axes(result), strict=True)
        )
        self.chart.draw(space_figure(result, across, up, self.spelling))
        self.say(ideal_remark(result.is_idealised))
        self._follow_run()

    def put_at(self, row: float) -> None:
        """Start the model from a row, counted through all branches."""
        if self.result is None or self.result.model != idealised(self.document.model):
            return
        for branch in self.result.branches:
            count = len(branch[self.axes[0].currentText()])
            if row < count:
                clear = [index for index in range(count) if index not in branch.singular]
                poses = branch.poses(min(clear, key=lambda index: abs(index - row)))
                self.playback.set_playing(False)
                self.document.apply(with_poses(self.document.model, poses), "Pose")
                return
            row -= count

    def _follow_run(self) -> None:
        playback, history = self.playback, self.session.history
        before, self._last_time = self._last_time, playback.time
        if not (self.isVisible() and self.result and history):
            return
        row, names = history.row_at(playback.time), [box.currentText() for box in self.axes]
        if all(name in row for name in names):
            x, y = (float(on_axis(self.result, name, np.array(row[name]), self.spelling)) for name in names)
            self.chart.set_dot(x, y)
        if before != playback.time and self._offered:
            self._offer(None, _HINT)
        if self.pauses.isChecked() and playback.is_playing:
            passed = [
                event.time for event in history.events_in(Span(before, playback.time)) if event.kind == "singular"
            ]
            if times := [time for time in passed if time > before]:
                playback.scrub(times[0])
                self._pause_at(times[0])
            elif passage := next((each for each in history.passages if before < each.time <= playback.time), None):
                playback.scrub(passage.time)
                self._offer(None, passage.message)

    def _pause_at(self, time: float) -> None:
        try:
            switches = other_branches(self.session.model, time)
        except MechsimError as error:
            self._offer(None, f"{error.cause.capitalize()}.")
            return
        if not switches:
            self._offer(None, "The drivers cannot follow any other branch from here.")
            return
        lost, before = switches[0].lost, switches[0].before
        self._offer(
            switches[0],
            (
                "Play goes on smoothly. The other branch needs an impact that loses "
                f"{lost:.4g} J; the mechanism has {before:.4g} J."
            ),
        )

    def _offer(self, switch: Switch | None, text: str) -> None:
        self._offered = switch
        self.switch.setVisible(switch is not None)
        self.text.setText(text)

    def _take_other_branch(self) -> None:
        if switch := self._offered:
            self._offer(None, f"The impact lost {switch.lost:.4g} J. The model now starts from it; Undo goes back.")
            self.document.apply(switch.model, "Take the other branch")
            self.playback.set_playing(True)
