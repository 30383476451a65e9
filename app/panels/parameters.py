"""The model's parameters, each a field that takes a number, a unit or an expression."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QFormLayout, QFrame, QLineEdit, QScrollArea, QWidget

from mechsim_core import MechsimError, Model, with_parameters
from mechsim_core.model.checks import check
from mechsim_core.model.numbers import Numbers, expression_of
from mechsim_core.model.syntax import names_in

from ..live.session import Session
from .labels import Paragraph


class ParameterPanel(QScrollArea):
    """Entering a value runs the model again. A bad one is explained under its field, and changes nothing."""

    def __init__(self, session: Session) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._session = session
        self.fields: dict[str, QLineEdit] = {}
        self._build()
        session.opened.connect(self._build)
        session.changed.connect(self._show_values)

    def _build(self) -> None:
        model = self._session.model
        for field in self.fields.values():
            field.blockSignals(True)  # losing the focus must not enter its text into the next model
        sheet = QWidget()
        self._form = form = QFormLayout(sheet)
        self.problem = Paragraph("problem")
        self.fields = {name: QLineEdit() for name in model.parameters}
        derived = _derived(model)
        for name, field in self.fields.items():
            field.editingFinished.connect(partial(self._enter, name))
            if name not in derived:
                form.addRow(name, field)
        if derived:
            switch = QCheckBox(f"Show {len(derived)} derived")
            switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            form.addRow(switch)
            for name in derived:
                form.addRow(name, self.fields[name])
                form.setRowVisible(self.fields[name], False)
                switch.toggled.connect(partial(form.setRowVisible, self.fields[name]))
        if not self.fields:
            form.addRow(Paragraph("hint", "This model has no parameters."))
        form.addRow(self.problem)
        self.setWidget(sheet)
        self._show_values()

    def _show_values(self) -> None:
        model = self._session.model
        if model.parameters.keys() != self.fields.keys():
            self._build()
            return
        self._form.setRowVisible(self.problem, False)
        numbers = Numbers(model)
        for name, field in self.fields.items():
            field.setText(str(model.parameters[name]))
            field.setCursorPosition(0)
            field.setToolTip(f"{name} = {numbers.parameters[name].value:.9g} in SI units")

    def _enter(self, name: str) -> None:
        model, text = self._session.model, self.fields[name].text().strip()
        if text == str(model.parameters[name]):
            self._form.setRowVisible(self.problem, False)
            return
        try:
            edited = with_parameters(model, {name: text})
            check(edited)
        except MechsimError as error:
            self._explain(name, error.cause if error.key == ("parameters", name) else str(error))
        else:
            self._session.edit(edited)

    def _explain(self, name: str, problem: str) -> None:
        self._form.takeRow(self.problem)
        self._form.insertRow(self._form.getWidgetPosition(self.fields[name])[0] + 1, self.problem)  # type: ignore[index]
        self.problem.setText(problem)
        self.problem.show()


def _derived(model: Model) -> list[str]:
    """Return the parameters that are computed from others."""
    values = model.parameters
    return [name for name, value in values.items() if any(used in values for used in names_in(expression_of(value)))]
