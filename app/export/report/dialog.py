"""Exports the sizing report. The model runs in a thread; the pages hold widgets, so they are set between frames."""

from collections.abc import Generator
from concurrent.futures import Future, wait
from io import BytesIO
from time import perf_counter

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QComboBox, QWidget

from mechsim_core import Model, Report, Stretch, report
from mechsim_core.analysis.sizing.duty import DEFAULT_LIFE
from mechsim_core.analysis.sizing.steady import Span
from mechsim_core.exchange.atomic import write_bytes
from mechsim_core.exchange.results.tables import Progress
from mechsim_core.solver.settings import resolve

from ...widgets.unit_line import UnitLine
from ..dialog import ExportDialog, Job
from .document import print_report

_SLICE = 0.008
"""Seconds of typesetting, after which the window has its turn."""


class SizingReportDialog(ExportDialog):
    def __init__(self, model: Model, stem: str, parent: QWidget) -> None:
        super().__init__("Export the report", f"{stem}-report", {"PDF, on A4 pages": "pdf"}, parent)
        self._model, self._press = model, _Press(model.name or stem, self)
        self.span = QComboBox()
        self.span.addItems(["One steady cycle, if there is one", "The times below"])
        self.after, self.time = UnitLine("0 s", unit="s"), UnitLine(f"{resolve(model).time:.12g} s", unit="s")
        self.life = UnitLine(f"{DEFAULT_LIFE:g} h", unit="h")
        for label, field in {
            "Covers": self.span,
            "From": self.after,
            "To": self.time,
            "Bearing life": self.life,
        }.items():
            self.form.addRow(label, field)
        self.span.currentIndexChanged.connect(self._enable_times)
        self._enable_times()

    def job(self) -> Job:
        model, life, press = self._model, self.life.completed(), self._press
        time, after = (self.time.completed(), self.after.completed()) if self.span.currentIndex() else (None, None)

        def run_and_write(path: str, progress: Progress) -> str:
            def watch(stretch: Stretch, span: Span) -> None:
                progress((stretch.end - span.start) / (span.end - span.start) / 2)

            result = report(model, time, after, life, watch=watch)
            write_bytes(path, press.content(result, lambda share: progress((1 + share) / 2)))
            count = len(result.warnings)
            return f"Wrote the report to {path}." + f" It has {count} warning{'s' * (count > 1)}." * bool(count)

        return run_and_write

    def done(self, code: int) -> None:
        self._press.stop()
        super().done(code)

    def _enable_times(self) -> None:
        for field in (self.after, self.time):
            field.setEnabled(bool(self.span.currentIndex()))


class _Press:
    """Sets pages in the main thread, a slice at a time, for a thread that waits."""

    def __init__(self, name: str, parent: QWidget) -> None:
        self._name, self._share = name, 0.0
        self._order: tuple[Generator[float], Future[None]] | None = None
        self._asked: tuple[Report, BytesIO, Future[None]] | None = None
        self._timer = QTimer(parent, interval=10)
        self._timer.timeout.connect(self._work)
        self._timer.start()

    def content(self, report: Report, progress: Progress) -> bytes:
        """Wait for a report's PDF. Call it from another thread than the main one."""
        file, printed = BytesIO(), Future[None]()
        self._share, self._asked = 0.0, (report, file, printed)
        while not wait([printed], 0.03).done:
            progress(self._share)
        printed.result()
        progress(1)
        return file.getvalue()

    def stop(self) -> None:
        self._timer.stop()
        if self._order:
            self._order[0].close()

    def _work(self) -> None:
        if self._asked:
            (report, file, printed), self._asked = self._asked, None
            self._order = print_report(report, self._name, file), printed
        if self._order:
            (steps, printed), until = self._order, perf_counter() + _SLICE
            try:
                while perf_counter() < until:
                    self._share = next(steps)
                return
            except StopIteration:
                printed.set_result(None)
            except Exception as error:  # the waiting thread raises it
                printed.set_exception(error)
            self._order = None
