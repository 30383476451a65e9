"""Every part of the model by name, in step with the selection."""

from collections.abc import Callable, Iterator
from functools import partial
from html import escape

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QMenu, QToolTip, QTreeWidget, QTreeWidgetItem

from mechsim_core import MechsimError, Model, edit
from mechsim_core.model import restructuring

from ..document.history import PART_SECTIONS, Document, Key

_KEY = Qt.ItemDataRole.UserRole
_NEW: dict[str, tuple[str, object]] = {
    "parameters": ("a", 1),
    "probes": ("probe", "t"),
    "tables": ("table", {"points": [[0, 0], [1, 1]]}),
}


class ModelTree(QTreeWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setEditTriggers(QTreeWidget.EditTrigger.DoubleClicked)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._document = document
        self.items_by_key: dict[Key, QTreeWidgetItem] = {}
        self.itemSelectionChanged.connect(self._select)
        self.itemChanged.connect(self._rename, Qt.ConnectionType.QueuedConnection)
        self.customContextMenuRequested.connect(self._show_menu)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._show_selection)
        self._refresh()

    def rename_selected(self) -> None:
        if (item := self.items_by_key.get(next(iter(self._document.selection), ()))) and len(_key(item)) > 1:
            self.scrollToItem(item)
            self.editItem(item)

    def menu(self) -> QMenu:
        """Return the context menu for the present selection."""
        menu, selection = QMenu(self), self._document.selection
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if any(selection):
            menu.addAction("Rename", self.rename_selected).setEnabled(len(selection) == 1)
            menu.addAction(
                "Delete", partial(self._try, "Delete", lambda model: (restructuring.delete(model, selection), ()))
            )
            menu.addSeparator()
        owner = selection[0][:2] if selection and selection[0][:1] == ("bodies",) else ("ground",)
        menu.addAction(f"Add a point to {owner[-1]}", partial(self._try, "Add point", partial(_with_point, owner)))
        for section in _NEW:
            title = f"Add a {section.removesuffix('s')}"
            menu.addAction(title, partial(self._try, title, partial(_with_new, section)))
        return menu

    def _refresh(self) -> None:
        keys = list(_keys(self._document.model))
        if keys == list(self.items_by_key):
            return
        expanded = {key: item.isExpanded() for key, item in self.items_by_key.items()}
        self.blockSignals(True)
        self.clear()
        self.items_by_key = {}
        for key in keys:
            parent = self.items_by_key.get(key[:2] if len(key) == 4 else key[:1]) if len(key) > 1 else None
            self.items_by_key[key] = item = QTreeWidgetItem(parent) if parent else QTreeWidgetItem(self)
            item.setText(0, key[-1] if len(key) > 1 else key[0].capitalize() if key else "Model settings")
            item.setData(0, _KEY, "\n".join(key))
            if len(key) == 1:
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setForeground(0, QColor("#7c828a"))  # a grey that suits both themes
            elif key:
                item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        for key, item in self.items_by_key.items():
            item.setExpanded(expanded.get(key, len(key) == 1))
        self.blockSignals(False)
        self._show_selection()

    def _select(self) -> None:
        self._document.select(key for item in self.selectedItems() if (key := _key(item)))

    def _show_selection(self) -> None:
        selection = set(self._document.selection)
        self.blockSignals(True)
        for key, item in self.items_by_key.items():
            if key or selection:
                item.setSelected(key in selection)
            if key in selection and len(selection) == 1:
                self.scrollToItem(item)
        self.blockSignals(False)

    def _rename(self, item: QTreeWidgetItem) -> None:
        key, name = _key(item), item.text(0).strip()
        self.blockSignals(True)
        item.setText(0, key[-1])
        self.blockSignals(False)
        self._try("Rename", lambda model: (restructuring.rename(model, key, name), (*key[:-1], name)))

    def _try(self, label: str, change: Callable[[Model], tuple[Model, Key]]) -> None:
        try:
            model, key = change(self._document.model)
        except MechsimError as error:
            QToolTip.showText(QCursor.pos(), escape(error.cause, quote=False), self)
        else:
            self._document.apply(model, label, select=[key] if key else [])

    def _show_menu(self, place: QPoint) -> None:
        self.menu().popup(self.viewport().mapToGlobal(place))


def _key(item: QTreeWidgetItem) -> Key:
    return tuple(item.data(0, _KEY).splitlines())


def _keys(model: Model) -> Iterator[Key]:
    yield ()
    if model.ground.points:
        yield ("ground",)
        yield from (("ground", "points", name) for name in model.ground.points)
    for section in PART_SECTIONS:
        for index, name in enumerate(getattr(model, section)):
            if index == 0:
                yield (section,)
            yield section, name
            if section == "bodies":
                yield from ((section, name, "points", point) for point in model.bodies[name].points)


def _with_new(section: str, model: Model) -> tuple[Model, Key]:
    stem, value = _NEW[section]
    key = (section, restructuring.free_name(model, stem))
    return edit(model, {key: value}), key


def _with_point(owner: Key, model: Model) -> tuple[Model, Key]:
    points = model.points_of(owner[-1])
    key = (*owner, "points", next(name for number in range(1, len(points) + 2) if (name := f"P{number}") not in points))
    return edit(model, {key: [0, 0]}), key
