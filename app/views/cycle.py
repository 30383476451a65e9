"""The cycle of a mechanism with one freedom. Dragging over the plot moves the mechanism."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from mechsim_core import Cycle, MechsimError, Model, cycle
from mechsim_core.analysis.cycle.output import outputs_of
from mechsim_core.analysis.ideal_twin import ideal_remark
from mechsim_core.exchange.results.tables import cycle_table
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import PRESSURE, Dimension, Quantity

from ..commands.cycle import cycle_lines, output_lines
from ..export.pictures import of_figures
from ..plots.chart import Chart
from ..widgets.display_units import CHOICES, DisplayUnits
from ..widgets.labels import Paragraph
from ..widgets.unit_line import UnitLine
from .base import AnalysisView
from .controls import chooser, offer, stack
from .cycle_figures import INERTIA, OUTPUT, cycle_figure, cycle_topics
from .pane import Context

_STEPS = 720
_NOTHING = "nothing"


class CycleView(AnalysisView[Cycle]):
    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context, title)
        self.joint, self.topic = chooser("The coordinate q. Any other actuators are held where they start."), chooser()
        self.output = chooser("The joint, body or point whose stroke, ratios and mechanical advantage are wanted")
        self._output: str | None = None  # until the user chooses, the analysis does
        self.unknown = chooser("A parameter to set so that the loads put in the gain over a cycle")
        self.speed, self.gain, self.fluctuation = (
            UnitLine(placeholder=text) for text in ("as modelled", "0 J", "no flywheel")
        )
        self.speed.setToolTip("Let the mechanism coast from this speed, such as 60 rpm")
        self.fluctuation.setToolTip("Size a flywheel for this (max − min)/mean of the speed, such as 0.05")
        fields: dict[str, QWidget] = {
            "Input": self.joint,
            "Output": self.output,
            "Solve for": self.unknown,
            "Gain": self.gain,
        }
        grid = QGridLayout()
        for index, (label, field) in enumerate(
            (fields | {"Speed": self.speed, "Fluctuation": self.fluctuation}).items()
        ):
            grid.addWidget(QLabel(label), index // 2, index % 2 * 2)
            grid.addWidget(field, index // 2, index % 2 * 2 + 1)
            grid.setColumnStretch(index % 2 * 2 + 1, 1)
        grid.addWidget(QLabel("Show"), 3, 0)
        grid.addWidget(self.topic, 3, 1, 1, 3)
        self.controls.addLayout(grid)
        self.chart, self.text = Chart(self.theme), Paragraph("")
        self.answers = Paragraph("")
        stack(self.body, self.chart, self.answers, self.text, stretched=self.chart)
        self.add_export("Table…", lambda result: self.export_table(partial(cycle_table, result), result.model))
        self.add_picture(
            lambda result: of_figures([self.chart.figure], result.indeterminate).remarking(
                ideal_remark(result.is_idealised)
            )
        )
        for box in (self.joint, self.unknown):
            box.activated.connect(self.recompute)
        for line in (self.speed, self.gain, self.fluctuation):
            line.editingFinished.connect(self.recompute)
            self.document.opened.connect(line.clear)
        for box in (self.joint, self.unknown):
            self.document.opened.connect(box.clear)
        self.document.opened.connect(self._forget_output)
        self.joint.activated.connect(self._forget_output)
        self.output.activated.connect(self._choose_output)
        self.topic.activated.connect(self.redraw)
        self.chart.scrubbed.connect(self.move_to)

    def job(self, model: Model) -> Callable[[], Cycle]:
        usual = [*(driver.joint for driver in model.drivers.values()), *model.initial, ""][0]
        joint = offer(self.joint, (name for name, joint in model.joints.items() if joint.coordinate), usual)
        unknown = offer(self.unknown, [_NOTHING, *model.parameters])
        coordinate = model.joints[joint].coordinate if joint in model.joints else None
        self.speed.unit, self.gain.unit = DisplayUnits().unit(coordinate.speed) if coordinate else "", "J"
        speed, gain, fluctuation = (line.completed() for line in (self.speed, self.gain, self.fluctuation))

        output = self._output if self._output in outputs_of(model, joint) else None

        def over(turns: int) -> Cycle:
            return cycle(
                model,
                joint,
                _STEPS,
                turns=turns,
                speed=speed or None,
                solve_for=unknown if unknown != _NOTHING else None,
                gain=gain or 0,
                fluctuation=Numbers(model).of(fluctuation) if fluctuation else None,
                output=output,
            )

        return lambda: over(-1) if (found := over(1)).is_left_behind else found

    def show_result(self, result: Cycle) -> None:
        offer(self.output, (name.removesuffix(".q") for name in outputs_of(result.model, result.joint)))
        self.output.setCurrentIndex(
            self.output.findText(result.output.name.removesuffix(".q")) if result.output else -1
        )
        self.chart.draw(
            cycle_figure(
                result, offer(self.topic, cycle_topics(result), OUTPUT if result.output else INERTIA), self.spelling
            )
        )
        self.answers.setText(" ".join(output_lines(result, self.spelling)))
        self.text.setText(" ".join(cycle_lines(result, self.spelling, self._quantity_of)))

    def _quantity_of(self, parameter: str) -> Quantity | None:
        """Return what a parameter measures, if its units tell."""
        with suppress(MechsimError, KeyError):  # the model may have been edited since
            dimension = Numbers(self.document.model).parameters[parameter].dimension
            return next((kind for kind in (*CHOICES, PRESSURE) if kind.dimension == dimension != Dimension()), None)
        return None

    def _choose_output(self) -> None:
        name = self.output.currentText()
        self._output = name if "." in name else f"{name}.q"
        self.recompute()

    def _forget_output(self) -> None:
        self._output = None

    def move_to(self, q: float) -> None:
        """Show the mechanism at the row nearest to q, with its arrows."""
        if self.result:
            places = [
                self.result[f"{point}.x"]
                for point in self.result.model.point_names()
                if f"{point}.x" in self.result.channels
            ]
            has_pose = np.isfinite(places).all(axis=0)  # none where a body has gone to infinity
            row = int(np.where(has_pose, np.abs(self.result["q"] - q), np.inf).argmin())
            self.playback.set_playing(False)
            self.chart.set_time(float(self.result["q"][row]))
            values = {name: float(self.result[name][row]) for name in self.result.channels}
            is_reached = np.isfinite(values["dq"])
            self.canvas.set_frame({name: value for name, value in values.items() if is_reached or np.isfinite(value)})
