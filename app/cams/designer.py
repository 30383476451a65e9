"""The cam designer's dialog: the law on the left, and what follows from it on the right."""

import math

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGraphicsOpacityEffect,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from mechsim_core import MechsimError
from mechsim_core.analysis.cams.jump import Jump
from mechsim_core.model.curves.designing import Diagram, diagram_of
from mechsim_core.model.document import Model
from mechsim_core.model.expressions import units

from ..document.history import Document
from ..plots.chart import Chart
from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph, for_font
from ..widgets.shown_units import Spelling
from ..widgets.style import preferred_theme
from .export import ProfileDialog
from .figures import motion_figure, shape_figure
from .form import LawForm
from .jumping import JumpFinder, jump_words
from .sketch import CamSketch
from .train import Train

_PAUSE_MILLISECONDS = 80
_FINDING = "Finding the speed at which the follower jumps…"
_SIZE = 1280, 680


class CamDesigner(QDialog):
    """Works on a copy of a model that has the cam ``name``. Applying it is one edit of the document."""

    def __init__(self, document: Document, model: Model, name: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Cam designer")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._document, self._name, self._is_new = document, name, model is not document.model
        self._is_edited = False
        self._shown, theme = DisplayUnits(), preferred_theme()
        self.train: Train | None = None
        """What the fields give; None while they give nothing."""
        self._diagram: Diagram | None = None
        self.form = LawForm(model, name, self._shown)
        self.sketch, self.motion, self.shape = CamSketch(theme), Chart(theme), Chart(theme)
        self.figures, self.jump, self.problem = Paragraph("figures"), Paragraph("section"), Paragraph("problem")
        self.least_button = QPushButton(autoDefault=False)
        self.least_button.setToolTip("The least base radius with no undercut, and no pressure angle over the limit.")
        self.least_button.clicked.connect(self._take_least_base)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", buttons.ButtonRole.RejectRole)
        self.apply_button = buttons.addButton("Add the cam" if self._is_new else "Apply", buttons.ButtonRole.AcceptRole)
        self.export_button = buttons.addButton("Export the profile…", buttons.ButtonRole.ResetRole)
        self.export_button.setAutoDefault(False)
        self.export_button.clicked.connect(self._export)
        buttons.accepted.connect(self._apply)
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.apply_button.setDefault(True)
        self._finder = JumpFinder(self)
        self._finder.found.connect(self._show_jump)
        self.finished.connect(self._stop)
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._soon.timeout.connect(self.refresh)
        self.form.changed.connect(self._note_edit)
        for chart in (self.motion, self.shape):
            chart.scrubbed.connect(self._turn_to)
        self.refresh()
        self._turn_to(0.0)
        self.form.moves.rows[0].over.setFocus(Qt.FocusReason.TabFocusReason)

    def refresh(self) -> None:
        """Show what the fields give. While they give nothing, the last design stays in sight, greyed."""
        self._soon.stop()
        self._finder.cancel()
        try:
            self.train = self.form.train()
        except MechsimError as error:
            self.train = None
            self.problem.setText(error.cause[:1].upper() + error.cause[1:])
            for part in (self.figures, self.jump):
                part.clear()
            self.least_button.hide()
        else:
            self._show(self.train)
        self.problem.setVisible(bool(self.problem.text()))
        for button in (self.apply_button, self.export_button):
            button.setEnabled(self.train is not None)
        self._veil.setEnabled(self.train is None)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        for chart in (self.motion, self.shape):  # the peaks' labels were placed before the charts had their sizes
            QTimer.singleShot(0, chart, lambda chart=chart: chart.draw(chart.figure))

    def _show(self, train: Train) -> None:
        self._diagram = diagram = diagram_of(train.design)
        spelling, speed = Spelling(self._shown), train.values().get("speed")
        self.sketch.show_diagram(diagram, train.design.bearing)
        self.motion.draw(motion_figure(diagram, speed or math.tau, spelling))
        self.shape.draw(shape_figure(diagram, spelling))
        self.figures.setText(_shape_words(diagram, spelling))
        self.jump.setText(_FINDING)
        self._finder.ask(train)
        faults, least = [finding.message for finding in diagram.findings], diagram.least_base
        if faults and least is None:
            faults.append("No base circle mends that: lengthen the move, or change the follower.")
        self.problem.setText("\n".join(faults))
        self.least_button.setVisible(least is not None and not math.isclose(least, train.design.follower.base))
        self.least_button.setText(f"Take the least base radius, {spelling.text(least or 0, units.LENGTH)}")

    def _show_jump(self, jump: Jump) -> None:
        self.jump.setText(
            jump_words(jump, self.train.values().get("speed") if self.train else None, Spelling(self._shown))
        )

    def _stop(self) -> None:
        self._soon.stop()
        self._finder.cancel()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(for_font(470))
        left = QVBoxLayout()
        left.addWidget(scroll, 1)
        for part in (self.figures, self.problem, self.least_button, self.jump):
            left.addWidget(part)
        results = QWidget()
        self._veil = QGraphicsOpacityEffect(results, opacity=0.35)
        results.setGraphicsEffect(self._veil)
        panes = QGridLayout(results)
        panes.setContentsMargins(0, 0, 0, 0)
        panes.addWidget(self.motion, 0, 0, 2, 1)
        panes.addWidget(self.sketch, 0, 1)
        panes.addWidget(self.shape, 1, 1)
        for index, (height, width) in enumerate(((4, 1), (5, 1))):
            panes.setRowStretch(index, height)
            panes.setColumnStretch(index, width)
        grid = QGridLayout(self)
        grid.addLayout(left, 0, 0)
        grid.addWidget(results, 0, 1)
        grid.addWidget(buttons, 1, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        self.resize(QSize(*_SIZE).boundedTo(self.screen().availableSize().expandedTo(QSize(1000, 600))))

    def _note_edit(self) -> None:
        self._is_edited = True
        self._finder.cancel()
        self.jump.setText(_FINDING)
        self._soon.start()

    def _turn_to(self, turn: float) -> None:
        self.sketch.turn_to(turn)
        for chart in (self.motion, self.shape):
            chart.set_time(turn)

    def _take_least_base(self) -> None:
        self.refresh()
        if self.train and self._diagram and (least := self._diagram.least_base):
            size = least / self._shown.factor(units.LENGTH)
            digits = 3 - math.floor(math.log10(size))  # in inches it must still be rounded up
            size = math.ceil(size * 10**digits - 1e-6) / 10**digits
            self.form.fields["base"].show_value(f"{size:g} {self._shown.unit(units.LENGTH)}")
            self._is_edited = True
            self.refresh()

    def _export(self) -> None:
        self.refresh()
        if self.train:
            dialog = ProfileDialog(self.train, self)
            dialog.exported.connect(self.figures.setText)
            dialog.open()

    def _apply(self) -> None:
        self.refresh()
        if self.train:
            if self._is_new or self._is_edited:
                label = "Add a designed cam" if self._is_new else "Change the cam's design"
                self._document.apply(self.train.model, label, select=[("joints", self._name)])
            self.accept()


def _shape_words(diagram: Diagram, spelling: Spelling) -> str:
    steepest = spelling.text(diagram.steepest.value, units.ANGLE, 3)
    sharpest = spelling.text(diagram.sharpest.value, units.LENGTH, 3)
    return f"Greatest pressure angle {steepest}. Least radius of curvature {sharpest}."
