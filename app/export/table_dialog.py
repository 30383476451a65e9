"""Exports a table as CSV or XLSX: an analysis's, or the channels of a run."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.results.delimited import write_delimited
from mechsim_core.exchange.results.reactions import OWN_BODIES, with_turning_channels
from mechsim_core.exchange.results.tables import DataTable, Progress, run_table
from mechsim_core.exchange.results.workbook import check_size, write_workbook
from mechsim_core.model.channels import channels_of
from mechsim_core.solver.settings import resolve

from ..widgets.picker import Picker
from ..widgets.unit_line import UnitLine
from .dialog import ExportDialog, Job

if TYPE_CHECKING:
    from mechsim_core import Stretch

Writer = Callable[[DataTable, str, Progress], None]

_FORMATS: dict[str, tuple[str, Writer]] = {
    "CSV": ("csv", write_delimited),
    "CSV with decimal commas, for Excel": ("csv", partial(write_delimited, decimal_comma=True)),
    "Excel workbook": ("xlsx", write_workbook),
}


class _TableDialog(ExportDialog):
    def __init__(self, stem: str, reacting: Model | None, parent: QWidget) -> None:
        """With a ``reacting`` model, it asks for the axes of that model's reactions."""
        super().__init__("Export a table", stem, {name: suffix for name, (suffix, _) in _FORMATS.items()}, parent)
        self.axes = QComboBox()
        self.axes.addItem("World")
        if reacting:
            for choice in OWN_BODIES:
                self.axes.addItem(f"Each joint’s {choice.removeprefix('each-')} body", choice)
            for body in reacting.bodies:
                self.axes.addItem(f"Body {body}", body)
            self.axes.setToolTip("The axes of each reaction’s x and y")
            self.form.addRow("Axes", self.axes)

    @property
    def writer(self) -> Writer:
        return _FORMATS[self.format.currentText()][1]


class AnalysisTableDialog(_TableDialog):
    """``table`` is given the axes for the reactions."""

    def __init__(
        self, stem: str, table: Callable[[str | None], DataTable], reacting: Model | None, parent: QWidget
    ) -> None:
        super().__init__(stem, reacting, parent)
        self._table = table

    def job(self) -> Job:
        table, writer = self._table(self.axes.currentData()), self.writer

        def write(path: str, progress: Progress) -> str:
            writer(table, path, progress)
            return f"Wrote the table to {path}."

        return write


class RunTableDialog(_TableDialog):
    """The model is run again at the spacing asked for, so the rows are exact, however long ago they were shown."""

    def __init__(self, model: Model, stem: str, shown_until: float, parent: QWidget) -> None:
        super().__init__(stem, model, parent)
        self._model = model
        channels = channels_of(model)
        reactions = [name for name, channel in channels.items() if channel.role == "reaction"]
        self.picker = Picker(dict.fromkeys(reactions + list(channels)[1:]), reactions)
        shortcuts = QHBoxLayout()
        for text, names in {"Reactions": reactions, "All": list(channels), "None": []}.items():
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, names=names: self.picker.choose(set(names)))
            shortcuts.addWidget(button)
        settings = resolve(model)
        self.time = UnitLine(f"{max(settings.time, shown_until):.12g} s", unit="s")
        self.dt = UnitLine(f"{settings.dt:.12g} s", unit="s")
        self.form.addRow("Channels", shortcuts)
        self.form.addRow("", self.picker)
        self.form.addRow("From 0 to", self.time)
        self.form.addRow("A row every", self.dt)

    def job(self) -> Job:
        model, names, axes, writer = self._model, ["t", *self.picker.chosen], self.axes.currentData(), self.writer
        if not self.picker.chosen:
            raise MechsimError("Tick at least one channel.")
        settings = resolve(model, self.time.text(), self.dt.text())
        if self.suffix == "xlsx":
            check_size(settings.intervals + 1, len(names))

        def run_and_write(path: str, progress: Progress) -> str:
            from mechsim_core import run

            def watch(stretch: Stretch) -> None:
                progress(stretch.end / (settings.time or 1) / 2)

            needed = with_turning_channels(model, names, axes)
            result = run(model, settings.time, settings.dt, channels=needed, watch=watch)
            writer(run_table(result, axes, names), path, lambda share: progress((1 + share) / 2))
            early = "" if result.status == "finished" else f" The run ends early, at t = {result.end_time:.6g} s."
            return f"Wrote {len(result['t'])} rows to {path}.{early}"

        return run_and_write
