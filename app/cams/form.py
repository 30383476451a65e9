"""Everything that is typed in the cam designer."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLabel, QVBoxLayout, QWidget

from mechsim_core.model.curves.building import with_law
from mechsim_core.model.curves.designs import SLIDING_LIMIT, SWINGING_LIMIT, design_of
from mechsim_core.model.document import Cam, CamLaw, Model
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers

from ..widgets.display_units import DisplayUnits
from ..widgets.labels import Paragraph
from .fields import ValueField
from .moves import MoveTable
from .train import Train

_CHOICES = {
    "follower": ("Follower", ["sliding", "swinging"], "It slides in a guide, or swings on a pivot."),
    "contact": ("Touches with", ["roller", "flat face", "point"], "What of the follower bears on the cam."),
    "turning": ("Cam turns", ["anticlockwise", "clockwise"], "The motor is turned round with it."),
    "side": ("Arm lies", ["left", "right"], "As one looks from the cam's centre to the pivot."),
}
_FIELDS = {
    "base": ("Base radius", units.LENGTH, "The cam's least radius."),
    "roller": ("Roller radius", units.LENGTH, "Of the roller on the follower."),
    "offset": ("Offset", units.LENGTH, "Of a sliding follower, to the right; of a swinging face, in from its pivot."),
    "arm": ("Arm length", units.LENGTH, "From the pivot to the follower's point."),
    "pivot": ("Pivot distance", units.LENGTH, "From the cam's centre."),
    "bearing": ("Direction", units.ANGLE, "The way that the follower rises, or from the cam's centre to the pivot."),
    "pressure_limit": ("Steepest angle", units.ANGLE, "A greater pressure angle draws a warning."),
    "speed": ("Cam speed", units.ANGULAR_SPEED, "Of the cam's motor."),
    "mass": ("Follower mass", units.MASS, "With all that moves with it."),
    "stiffness": ("Spring rate", units.STIFFNESS, "Of the spring that holds the follower on."),
    "preload": ("Preload", units.FORCE, "What the spring gives with the follower on the base circle."),
}
_RUNNING = "speed", "mass", "stiffness", "preload"
_SECTIONS = {
    "Cam and follower": (
        *("follower", "contact", "base", "roller", "turning", "offset"),
        *("bearing", "pressure_limit", "arm", "pivot", "side"),
    ),
    "Running": _RUNNING,
}


class LawForm(QWidget):
    """Starts from the cam ``name`` of a model, and gives that model as the fields would have it."""

    changed = Signal()

    def __init__(self, model: Model, name: str, shown: DisplayUnits) -> None:
        super().__init__()
        self._model, self._name, self._shown = model, name, shown
        self.moves = MoveTable(model, shown)
        self.fields = {key: ValueField(title, kind, model, shown) for key, (title, kind, _) in _FIELDS.items()}
        self.choices = {key: QComboBox() for key in _CHOICES}
        self._editors: dict[str, QWidget] = {**self.fields, **self.choices}
        self._labels: dict[str, QLabel] = {}
        self._lay_out()
        self._fill()
        self.choices["follower"].currentTextChanged.connect(self._change_follower)
        for choice in self.choices.values():
            choice.currentTextChanged.connect(self._suit_follower)
            choice.currentTextChanged.connect(self.changed)
        for signal in (self.moves.changed, *(field.changed for field in self.fields.values())):
            signal.connect(self.changed)

    @property
    def swings(self) -> bool:
        return self.choices["follower"].currentText() == "swinging"

    def train(self) -> Train:
        """Return the model with what is typed, or raise a ModelError that says what is amiss."""
        contact = self.choices["contact"].currentText()
        roller = self.fields["roller"].checked() if contact == "roller" else None
        model = with_law(self._model, self._name, self._law(), roller=roller, flat=contact == "flat face")
        joint = model.joints[self._name]
        assert isinstance(joint, Cam)
        train = Train(model, self._name, design_of(joint, Numbers(model)))
        values, typed = train.values(), {}
        for key in _RUNNING:
            field = self.fields[key]
            self._show(key, key in values)
            if key in values and field.is_retyped:
                typed[key] = field.checked()
            elif key in values:
                field.show_value(values[key])
        self.choices["follower"].setEnabled(train.guide is not None)
        return Train(train.changed(typed), self._name, train.design)

    def _law(self) -> CamLaw:
        fields, choices = self.fields, self.choices
        table: dict[str, object] = {"motion": self.moves.moves(), "base": fields["base"].checked()}
        if self.swings:
            table |= {key: fields[key].checked() for key in ("arm", "pivot")}
            table |= {"follower": "swinging", "side": choices["side"].currentText()}
        for key in ("offset", "bearing", "pressure_limit"):
            if not fields[key].isHidden() and fields[key].value() is not None:
                table[key] = fields[key].checked()
        if choices["turning"].currentText() == "clockwise":
            table["clockwise"] = True
        return CamLaw.model_validate(table)

    def _lay_out(self) -> None:
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 6, 0)
        column.addWidget(Paragraph("section", "The follower's motion, through one turn"))
        column.addWidget(self.moves)
        for heading, keys in _SECTIONS.items():
            column.addWidget(Paragraph("section", heading))
            column.addLayout(grid := QGridLayout())
            grid.setVerticalSpacing(4)
            for place, key in enumerate(keys):
                title, _, tip = _FIELDS.get(key) or _CHOICES[key]
                editor, (row, half) = self._editors[key], divmod(place, 2)
                self._labels[key] = QLabel(title)
                self._labels[key].setToolTip(tip)
                self._labels[key].setMinimumWidth(self.fontMetrics().horizontalAdvance("Steepest angle"))
                editor.setToolTip(tip)
                editor.setAccessibleName(title)
                grid.addWidget(self._labels[key], row, 2 * half)
                grid.addWidget(editor, row, 2 * half + 1)
                grid.setColumnStretch(2 * half + 1, 1)
        column.setAlignment(Qt.AlignmentFlag.AlignTop)

    def _fill(self) -> None:
        joint = self._model.joints[self._name]
        assert isinstance(joint, Cam) and joint.curve.law
        law = joint.curve.law
        chosen = {
            "follower": law.follower,
            "contact": "flat face" if joint.face is not None else "roller" if joint.roller else "point",
            "turning": "clockwise" if law.clockwise else "anticlockwise",
            "side": law.side,
        }
        for key, choice in self.choices.items():
            choice.addItems(_CHOICES[key][1])
            choice.setCurrentText(chosen[key])
        for key in ("base", "offset", "arm", "pivot", "bearing", "pressure_limit"):
            self.fields[key].show_value(getattr(law, key))
        self.fields["roller"].show_value(joint.roller or "5 mm")
        self.moves.show_moves(law.motion, units.ANGLE if self.swings else units.LENGTH)
        self._suit_follower()

    def _change_follower(self) -> None:
        """Strokes and the spring are of another kind now, and an arm needs sizes with which it reaches the cam."""
        self.moves.measure_strokes(units.ANGLE if self.swings else units.LENGTH)
        for key in ("stiffness", "preload"):
            self.fields[key].show_value(None)
        if self.swings and not (self.fields["arm"].text() and self.fields["pivot"].text()):
            reach = sum(self.fields[key].number_or(0.0) for key in ("base", "roller")) or 0.03
            for key, share in (("arm", 2.0), ("pivot", 2.3)):  # the arm then lies across the cam's radius
                self.fields[key].show_value(self._shown.text(float(f"{share * reach:.2g}"), units.LENGTH))

    def _suit_follower(self) -> None:
        contact = self.choices["contact"].currentText()
        for key in ("arm", "pivot", "side"):
            self._show(key, self.swings)
        self._show("roller", contact == "roller")
        self._show("offset", not self.swings or contact == "flat face")
        self.fields["stiffness"].measure(units.ANGULAR_STIFFNESS if self.swings else units.STIFFNESS)
        self.fields["preload"].measure(units.TORQUE if self.swings else units.FORCE)
        usual = SWINGING_LIMIT if self.swings else SLIDING_LIMIT
        self.fields["pressure_limit"].setPlaceholderText(self._shown.text(usual, units.ANGLE))

    def _show(self, key: str, is_shown: bool) -> None:
        for widget in (self._labels[key], self._editors[key]):
            widget.setVisible(is_shown)
