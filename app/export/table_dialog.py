"""Exports channels as CSV. The model is run again at the spacing asked for, so the rows are exact."""

from __future__ import annotations

import threading
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QProgressBar, QPushButton, QWidget

from mechsim_core import MechsimError, Model
from mechsim_core.exchange.tables import write_csv
from mechsim_core.model.channels import channels_of
from mechsim_core.solver.settings import Settings, resolve

from ..panels.picker import Picker
from .dialog import ExportDialog

if TYPE_CHECKING:
    from mechsim_core import Result, Stretch


class TableDialog(ExportDialog):
    """Asks for the channels, the time and the spacing, and then runs and writes in another thread."""

    def __init__(self, model: Model, stem: str, parent: QWidget) -> None:
        super().__init__("Export CSV", f"{stem}.csv", parent)
        self._model = model
        self._job: Future[Result] | None = None
        self._cancelled = threading.Event()
        self._percent = 0
        self._path = ""
        channels = channels_of(model)
        reactions = [name for name, channel in channels.items() if channel.role == "reaction"]
        self.picker = Picker(dict.fromkeys(reactions + list(channels)[1:]), reactions)
        shortcuts = QHBoxLayout()
        for text, names in {"Reactions": reactions, "All": list(channels), "None": []}.items():
            button = QPushButton(text, autoDefault=False)
            button.clicked.connect(lambda _=False, names=names: self.picker.choose(set(names)))
            shortcuts.addWidget(button)
        settings = resolve(model)
        self.time, self.dt = QLineEdit(f"{settings.time:.12g} s"), QLineEdit(f"{settings.dt:.12g} s")
        self._progress = QProgressBar(self)
        self._progress.hide()
        self.form.addRow("Channels", shortcuts)
        self.form.addRow("", self.picker)
        self.form.addRow("From 0 to", self.time)
        self.form.addRow("A row every", self.dt)
        self.form.addRow(self._progress)
        self._poll = QTimer(self, interval=30)
        self._poll.timeout.connect(self._check_job)

    def check(self) -> None:
        if not self.picker.chosen:
            raise MechsimError("Tick at least one channel.")
        self._settings()

    def export(self, path: str) -> None:
        self._path = path
        workers = ThreadPoolExecutor(1, "export")
        self._job = workers.submit(self._run_and_write, self._settings(), self.picker.chosen)
        workers.shutdown(wait=False)
        self._set_busy(True)

    def done(self, code: int) -> None:
        self._cancelled.set()
        self._poll.stop()
        super().done(code)

    def _settings(self) -> Settings:
        return resolve(self._model, self.time.text(), self.dt.text())

    def _run_and_write(self, settings: Settings, channels: list[str]) -> Result:
        from mechsim_core import run

        def watch(stretch: Stretch) -> None:
            if self._cancelled.is_set():
                raise CancelledError
            self._percent = round(100 * stretch.end / (settings.time or 1))

        result = run(self._model, settings.time, settings.dt, channels=channels, watch=watch)
        write_csv(result, self._path)
        return result

    def _set_busy(self, busy: bool) -> None:
        self.export_button.setEnabled(not busy)
        self._progress.setVisible(busy)
        (self._poll.start if busy else self._poll.stop)()

    def _check_job(self) -> None:
        self._progress.setValue(self._percent)
        if not self._job or not self._job.done():
            return
        self._set_busy(False)
        with self.explaining():
            result = self._job.result()
            early = "" if result.status == "finished" else f" The run ends early, at t = {result.end_time:.6g} s."
            self.finish(f"Wrote {len(result['t'])} rows to {self._path}.{early}")
