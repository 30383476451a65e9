"""The menu that chooses how much bending and play are enlarged."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from mechsim_core.model.edits import edit
from mechsim_core.model.elasticity import is_ideal

from ..canvas.magnifier import chosen_factor
from ..document.history import Document

_FACTORS = 2, 5, 10, 20, 50, 100, 200, 500, 1000, 10_000


class MagnifierMenu(QMenu):
    """In sight only while the model has something to enlarge. A choice is an edit of its ``[view]``."""

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__("&Magnify bending and play", window)
        self._document = document
        texts: dict[float | str, str] = {"auto": "&Automatic", 1: "&True to scale"}
        texts |= {factor: f"× {factor:,}" for factor in _FACTORS}
        self.choices = {value: self.addAction(text, partial(self._choose, value)) for value, text in texts.items()}
        for action in self.choices.values():
            action.setCheckable(True)
        self.insertSeparator(self.choices[_FACTORS[0]])
        document.history_changed.connect(self._show_choice)
        self._show_choice()

    def _choose(self, factor: float | str) -> None:
        self._document.apply(edit(self._document.model, {"view.magnify": factor}), "Magnify")
        self._show_choice()

    def _show_choice(self) -> None:
        model = self._document.model
        self.menuAction().setVisible(not is_ideal(model))
        for value, action in self.choices.items():
            action.setChecked(value == (chosen_factor(model) or "auto"))
