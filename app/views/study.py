"""Sweeps and tolerance studies. A study runs when asked, since it may be long."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QLabel, QMenu, QProgressBar, QPushButton, QWidget

from mechsim_core import MechsimError, Model, Sweep, edit
from mechsim_core.analysis.study.factors import at_point
from mechsim_core.analysis.study.sweep import study_of
from mechsim_core.handling.lengths import length_names, length_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH
from mechsim_core.model.plain import to_plain

from ..commands.studies import assignments, findings, run_study, sweep_table
from ..export.pictures import of_figures
from ..plots.chart import Chart
from ..plots.studies import study_figures
from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph
from ..widgets.unit_line import UnitLine
from .base import AnalysisView
from .controls import chooser, offer, stack
from .pane import Context
from .study_units import with_units

_FIELDS = {
    "vary": (
        "Vary",
        "r = 10 mm:20 mm:11 | m = 1, 2, 5",
        "A parameter or LINK.length = a list, or FIRST:LAST:COUNT with :log for equal ratios. Put | between them.",
    ),
    "tolerances": ("Tolerances", "r = 0.1 mm | l = 0.2 mm", "NAME = a ± band. Put | between dimensions."),
    "measures": (
        "Measure",
        "max(A.f), count(singular)",
        "mean, rms, min, max or final of a channel; or a count of events",
    ),
    "time": ("Time", "as run", "The length of each run"),
    "after": ("from", "0 s", "When the measures start"),
    "samples": ("Builds", "200", "How many a tolerance study draws"),
}


class StudyView(AnalysisView[Sweep]):
    is_asked_for = True
    _progressed = Signal(int, int)

    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context, title)
        self.saved, self.topic = (
            chooser("The studies that are saved in the model; type a new name to add one"),
            chooser(),
        )
        self.saved.setEditable(True)
        self.saved.setInsertPolicy(self.saved.InsertPolicy.NoInsert)
        self.fields = {key: UnitLine(placeholder=example) for key, (_, example, _) in _FIELDS.items()}
        self.fields["time"].unit = self.fields["after"].unit = "s"
        self.run, self.save, self.bar = QPushButton("Run"), QPushButton("Save"), QProgressBar()
        self.save.setToolTip("Keep this study in the model file")
        form = QFormLayout()
        form.setVerticalSpacing(4)
        form.addRow("Name", _in_a_row(self.saved, self.save, self.run))
        self.offers, add = QMenu(self), QPushButton("Add")
        self.offers.aboutToShow.connect(self._offer_factors)
        add.setMenu(self.offers)
        add.setToolTip("Vary a parameter, or a link's length")
        form.addRow(_FIELDS["vary"][0], _in_a_row(self.fields["vary"], add))
        for key in ("tolerances", "measures"):
            form.addRow(_FIELDS[key][0], self.fields[key])
        form.addRow(
            "Time",
            _in_a_row(
                self.fields["time"], QLabel("from"), self.fields["after"], QLabel("Builds"), self.fields["samples"]
            ),
        )
        form.addRow(self.bar)
        self.controls.addLayout(form)
        self.chart, self.text = Chart(self.theme), Paragraph("")
        stack(self.body, self.topic, self.chart, self.text, stretched=self.chart)
        self.add_table(sweep_table)
        self.add_picture(lambda result: of_figures([self.chart.figure], result.indeterminate))
        self._stop = threading.Event()
        self._began = 0.0, 0
        self._expected: Model | None = None
        for key, field in self.fields.items():
            field.setToolTip(_FIELDS[key][2])
            field.returnPressed.connect(self.start)
        self.saved.activated.connect(self._fill)
        self.saved.activated.connect(self.start)
        self.run.clicked.connect(lambda: self._stop.set() if self.bar.isVisible() else self.start())
        self.save.clicked.connect(self._keep)
        self.topic.activated.connect(self.redraw)
        self.chart.clicked.connect(self.open_run)
        self._progressed.connect(self._show_progress)
        self.document.opened.connect(self._start_over)
        context.closing.connect(lambda: self._stop.set())
        self._start_over()

    def start(self) -> None:
        self._stop.set()
        self._began, self._expected = (time.monotonic(), 0), self.document.model
        self._set_running(True)
        self.recompute()

    def follow_document(self) -> None:
        self.redraw()
        if self.result and self.document.model != self._expected:
            self.say("The model has changed since this study ran.", is_problem=True)

    def job(self, model: Model) -> Callable[[], Sweep]:
        self._stop = stop = threading.Event()
        texts, base = self._texts(), self._saved_table()
        return lambda: run_study(model, _table(base, texts), self._progressed.emit, stop)

    def take(self, outcome: Sweep | MechsimError) -> None:
        self._set_running(False)
        super().take(outcome)

    def show_result(self, result: Sweep) -> None:
        figures = study_figures(result, self.spelling.of_unit)
        self.chart.setVisible(bool(figures))
        if figures:
            self.chart.draw(figures[offer(self.topic, figures)]())
        self.text.setText(" ".join([*findings(result), "Click a point to open its run."]))

    def open_run(self, row: float) -> None:
        """Give the model the values of one run, as an edit."""
        if self.result:
            try:
                model = at_point(self.document.model, self.result.edits(int(row)))
            except MechsimError as error:
                self.say(str(error), is_problem=True)
                return
            self._expected = model if self.document.model == self._expected else None
            self.document.apply(model, "Open a run of the study")
            self.playback.set_playing(True)

    def _offer_factors(self) -> None:
        """List the lengths and the parameters, each with a range of a tenth to either side."""
        model, shown = self.document.model, DisplayUnits()
        self.offers.clear()
        with suppress(MechsimError):
            numbers = Numbers(model)
            for name in length_names(model):
                length = numbers.of(length_of(numbers, name.partition(".")[0]))
                ends = ":".join(shown.text(share * length, LENGTH) for share in (0.9, 1.1))
                self.offers.addAction(name, partial(self._vary, f"{name} = {ends}:11"))
        for name in model.parameters:
            self.offers.addAction(name, partial(self._vary, f"{name} = 0.9*{name}:1.1*{name}:11"))
        if self.offers.isEmpty():
            self.offers.addAction("The model has no link or parameter").setEnabled(False)

    def _vary(self, factor: str) -> None:
        field, name = self.fields["vary"], factor.partition(" =")[0]
        others = [text.strip() for text in field.text().split("|") if text.partition("=")[0].strip() not in ("", name)]
        field.setText(" | ".join([*others, factor]))
        field.setFocus()

    def _start_over(self) -> None:
        self._stop.set()
        self.forget()
        self._set_running(False)
        self.saved.clear()
        self.saved.addItems(list(self.document.model.studies))
        self._fill()

    def _saved_table(self) -> dict[str, Any]:
        study = self.document.model.studies.get(self.saved.currentText())
        return to_plain(study) if study else {}

    def _texts(self) -> dict[str, str]:
        """Return what the fields say, once each bare number in them has been given its unit."""
        for field in (self.fields["vary"], self.fields["tolerances"]):
            with suppress(MechsimError):  # it is explained when the study is read
                field.setText(self._spelt(assignments(field.text().split("|")), DisplayUnits()))
        return {key: field.completed() for key, field in self.fields.items()}

    def _spelt(self, factors: dict[str, Any], shown: DisplayUnits | None) -> str:
        model = self.document.model
        return " | ".join(f"{name} = {with_units(model, name, str(text), shown)}" for name, text in factors.items())

    def _fill(self) -> None:
        table = self._saved_table()
        for key, field in self.fields.items():
            value = table.get(key, "")
            if isinstance(value, dict):
                value = self._spelt(value, None)
            field.setText(", ".join(value) if isinstance(value, list) else str(value))
            field.setCursorPosition(0)
        self.say(table.get("description", "Say what to vary and what to measure, and press Run."))

    def _keep(self) -> None:
        name = self.saved.currentText().strip() or "study"
        try:
            study = study_of(self.document.model, _table(self._saved_table(), self._texts()))
        except MechsimError as error:
            self.say(str(error), is_problem=True)
            return
        model = edit(self.document.model, {("studies", name): study})
        self._expected = model if self.document.model == self._expected else None
        self.document.apply(model, "Save the study")
        offer(self.saved, model.studies, name)

    def _set_running(self, is_running: bool) -> None:
        self.run.setText("Cancel" if is_running else "Run")
        self.bar.setRange(0, 0)
        self.bar.setVisible(is_running)

    def _show_progress(self, done: int, total: int) -> None:
        if not self._began[1]:
            self._began = time.monotonic(), done
        rate = (done - self._began[1]) / max(time.monotonic() - self._began[0], 1e-9)
        self.bar.setRange(0, total)
        self.bar.setValue(done)
        self.bar.setFormat(f"%v of %m runs, {(total - done) / rate:.0f} s left" if rate else "%v of %m runs")


def _table(base: dict[str, Any], texts: dict[str, str]) -> dict[str, Any]:
    given: dict[str, Any] = texts | {key: assignments(texts[key].split("|")) for key in ("vary", "tolerances")}
    given["measures"] = [measure.strip() for measure in texts["measures"].split(",") if measure.strip()]
    return {key: value for key, value in (base | given).items() if value or key not in given}


def _in_a_row(*widgets: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.setSpacing(6)
    for widget in widgets:
        row.addWidget(widget, not isinstance(widget, QLabel | QPushButton))
    return row
