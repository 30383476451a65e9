"""A list of names to tick, with a filter."""

from collections.abc import Collection, Iterable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QListWidget, QListWidgetItem, QVBoxLayout, QWidget


class Picker(QWidget):
    """Lets the user choose any number of names."""

    changed = Signal()

    def __init__(self, names: Iterable[str], chosen: Collection[str]) -> None:
        super().__init__()
        self.list = QListWidget()
        self.list.setUniformItemSizes(True)
        self._items = [QListWidgetItem(name, self.list) for name in names]
        self.choose(chosen)
        search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        search.textChanged.connect(self._filter)
        self.list.itemChanged.connect(self.changed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(search)
        layout.addWidget(self.list)

    @property
    def chosen(self) -> list[str]:
        return [item.text() for item in self._items if item.checkState() == Qt.CheckState.Checked]

    def choose(self, names: Collection[str]) -> None:
        """Tick these names and no others."""
        with QSignalBlocker(self.list):
            for item in self._items:
                item.setCheckState(Qt.CheckState.Checked if item.text() in names else Qt.CheckState.Unchecked)
        self.changed.emit()

    def _filter(self, text: str) -> None:
        for item in self._items:
            item.setHidden(text.casefold() not in item.text().casefold())
