"""The table of loads: the peak, RMS and mean of every joint and driver."""

from __future__ import annotations

from functools import cache
from html import escape
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QFont
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QToolButton,
    QToolTip,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from mechsim_core import MechsimError

from ..live.realism import MAKE_REAL, WHY_REAL, link_for
from ..live.reporter import Reporter
from ..widgets.labels import ElidedLine, for_font
from ..widgets.theme import LIGHT, Theme
from .rows import Row, rows_of
from .spelling import Spelling

if TYPE_CHECKING:
    from mechsim_core import Report

NAME, PEAK, RMS, MEAN, UNIT, NOTE = range(6)
_ROWS_IN_SIGHT = 5
_NAME_WIDTH = 90
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def span_text(report: Report) -> str:
    """Say what time the figures cover."""
    span = report.span
    times = f"{span.start:.4g} to {span.end:.4g} s"
    if report.status != "finished":
        return f"{times}, until it {'locks' if report.status == 'locked' else 'fails'}"
    if report.chaos:
        return f"{times}, {'chaotic' if report.chaos.is_lasting else 'erratic at first'}"
    return f"one steady cycle, {times}" if span.kind == "cycle" else times


@cache
def _brush(colour: str) -> QBrush:
    return QBrush(QColor(colour))


class LoadTable(QWidget):
    """In sight whenever a model with joints runs. It never shows an earlier model's numbers."""

    peak_chosen = Signal(str, float)
    """A joint, and the time (s) of the peak."""

    def __init__(self, reporter: Reporter, spelling: Spelling) -> None:
        super().__init__()
        self._reporter, self._spelling, self._theme = reporter, spelling, LIGHT
        self.rows: list[Row] = []
        self.fold = QToolButton()
        self.fold.setText("▾ Loads")
        self.fold.setCheckable(True)
        self.fold.setToolTip("Fold or unfold the table")
        self.fold.setStyleSheet("border: none; font-weight: bold; padding: 2px 4px;")
        self.fold.toggled.connect(self._fold)
        self.span = ElidedLine("hint")
        self.warnings = QToolButton()
        self.warnings.clicked.connect(self._show_warnings)
        self.offer = QToolButton()
        self.offer.setText(MAKE_REAL)
        self.offer.setToolTip(WHY_REAL)
        self.list = QTreeWidget()
        self._set_up_list()
        self._heading = heading = QHBoxLayout()
        for widget in (self.fold, self.span, self.offer, self.warnings):
            heading.addWidget(widget, int(widget is self.span))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(heading)
        layout.addWidget(self.list)
        self.setMinimumSize(1, 1)  # on a small screen it gives way, and never makes the window grow
        self.hide()
        reporter.changed.connect(self.refresh)
        spelling.units.changed.connect(self.refresh)

    def sizeHint(self) -> QSize:
        rows = min(self.list.topLevelItemCount(), _ROWS_IN_SIGHT)
        body = self.list.header().sizeHint().height() + rows * self.list.sizeHintForRow(0)
        return QSize(1, self._heading.sizeHint().height() + (0 if self.list.isHidden() else body))

    def set_theme(self, theme: Theme) -> None:
        self._theme = theme
        self.warnings.setStyleSheet(f"border: none; padding: 2px 6px; color: {theme.warning};")
        self.offer.setStyleSheet(f"border: none; padding: 2px 4px; color: {theme.accent};")
        self.refresh()

    def refresh(self) -> None:
        outcome = self._reporter.outcome
        if outcome is None and self._reporter.is_working:
            self._blank()
            return
        self.list.clear()
        self.rows = []
        if isinstance(outcome, MechsimError):
            self._say(f"none: {outcome}", "", ())
        elif outcome:
            self.rows = rows_of(outcome)
            self.list.addTopLevelItems([self._item(row) for row in self.rows])
            from mechsim_core.analysis.sizing.report import UNCHECKED

            self._say(
                span_text(outcome) + ", checking for chaos…" * (UNCHECKED in outcome.warnings),
                outcome.span.reason,
                outcome.warnings,
            )
            doubted = (row.figures.channel for row in self.rows if row.figures.unbounded or row.figures.indeterminate)
            self.offer.setVisible(bool(link_for(outcome.model, doubted)))
            self._fit_columns()
            self.list.setColumnWidth(NAME, min(self.list.columnWidth(NAME), for_font(_NAME_WIDTH)))
        self.setVisible(outcome is not None)
        self.updateGeometry()

    def _set_up_list(self) -> None:
        rows, header = self.list, self.list.header()
        rows.setRootIsDecorated(False)
        rows.setUniformRowHeights(True)
        rows.setFrameShape(QFrame.Shape.NoFrame)
        rows.setAccessibleName("Loads")
        rows.setStyleSheet("QTreeView::item { padding: 1px 4px; } QHeaderView::section { padding: 0 7px; }")
        rows.setHeaderLabels(["", "Peak", "RMS", "Mean", "", ""])
        for column in (PEAK, RMS, MEAN):
            rows.headerItem().setTextAlignment(column, _RIGHT)
        header.setSectionsMovable(False)
        header.setMinimumSectionSize(1)
        header.setSectionResizeMode(NOTE, QHeaderView.ResizeMode.Stretch)
        rows.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        rows.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        rows.setMinimumHeight(1)
        rows.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        rows.itemClicked.connect(self._choose)
        rows.itemActivated.connect(self._choose)

    def _fit_columns(self) -> None:
        """Ask only the rows that may be widest: a large model's table would hold the window up."""
        rows, metrics = self.list, self.list.fontMetrics()
        items = list(filter(None, map(rows.topLevelItem, range(len(self.rows)))))
        bold = [item for item, row in zip(items, self.rows, strict=True) if row.is_driver or row.is_worst]
        for column in (NAME, PEAK, RMS, MEAN, UNIT):
            by_text = {item.text(column): item for item in items}
            widest = [by_text[max(by_text, key=metrics.horizontalAdvance)]] if items else []
            hints = (rows.sizeHintForIndex(rows.indexFromItem(item, column)).width() for item in bold + widest)
            rows.setColumnWidth(column, max([rows.header().sectionSizeHint(column), *hints]))

    def _item(self, row: Row) -> QTreeWidgetItem:
        theme, figures = self._theme, row.figures
        numbers = [self._spelling.number(value, row.quantity) for value in row.values]
        item = QTreeWidgetItem([row.name, *numbers, self._spelling.unit(row.quantity), row.note])
        tip = [f"{figures.channel} {'is unbounded' if figures.unbounded else 'peaks'} at {figures.time:.5g} s."]
        tip += ["Indeterminate: rigid bodies do not decide it."] * figures.indeterminate
        if row.spread:
            low, high = (self._spelling.number(value, row.quantity) for value in row.spread)
            unit = self._spelling.unit(row.quantity)
            item.setText(NOTE, f"{row.note}: {low} to {high}")
            tip.append(f"Chaotic: from all but equal starts the peak was {low} to {high} {unit}, and may be more.")
        words = "\n".join([*tip, "Click to go there."])
        for column in range(NOTE + 1):
            item.setToolTip(column, words)
        for column in (PEAK, RMS, MEAN):
            item.setTextAlignment(column, _RIGHT)
        mark = theme.error if figures.unbounded else theme.warning if figures.indeterminate or row.spread else None
        colours = {PEAK: theme.accent, RMS: theme.ink, MEAN: theme.ink, NOTE: theme.muted}
        for column, colour in colours.items():
            item.setForeground(column, _brush(mark or colour))
        item.setForeground(UNIT, _brush(theme.muted))
        if row.is_driver or row.is_worst:
            bold = QFont(self.list.font())
            bold.setBold(True)
            for column in (NAME, PEAK):
                item.setFont(column, bold)
        return item

    def _blank(self) -> None:
        """Take the numbers away but keep their room, so that the plots do not jump at each edit."""
        for item in filter(None, map(self.list.topLevelItem, range(len(self.rows)))):
            for column in range(NOTE + 1):
                item.setText(column, "")
                item.setToolTip(column, "")
        self.rows = []
        self._say("working… play and bending can take minutes" if self._reporter.is_slow else "working…", "", ())
        if self._reporter.is_slow:
            self.show()

    def _say(self, span: str, reason: str, warnings: tuple[str, ...]) -> None:
        self.span.setText(span)
        self.offer.hide()
        self.list.header().setToolTip(reason)
        self.warnings.setText(f"{len(warnings)} warning{'s' * (len(warnings) > 1)}")
        self.warnings.setToolTip("".join(f"<p>{escape(warning)}</p>" for warning in warnings))
        self.warnings.setVisible(bool(warnings))

    def _show_warnings(self) -> None:
        QToolTip.showText(self.warnings.mapToGlobal(self.warnings.rect().bottomLeft()), self.warnings.toolTip())

    def _fold(self, is_folded: bool) -> None:
        self.fold.setText(f"{'▸' if is_folded else '▾'} Loads")
        self.list.setHidden(is_folded)
        self.updateGeometry()

    def _choose(self, item: QTreeWidgetItem) -> None:
        if self.rows:
            row = self.rows[self.list.indexOfTopLevelItem(item)]
            self.peak_chosen.emit(row.joint, row.figures.time)
