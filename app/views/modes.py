"""The equilibrium and its modes. Choosing a mode sets it swinging on the canvas."""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from html import escape
from itertools import cycle

import numpy as np
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QTextBrowser

from mechsim_core import Model, Modes, modes
from mechsim_core.exchange.results.tables import Cell, html_table
from mechsim_core.model.channels import flexible_bars
from mechsim_core.model.expressions import units

from ..commands.modes import (
    coordinate_sizes,
    frequency_rows,
    mode_figures,
    modes_table,
    static_rows,
    verdict,
    without_noise,
)
from ..export.pictures import of_figures
from ..widgets.shown_units import Spelling
from .base import AnalysisView
from .controls import chooser, offer, stack
from .pane import Context

_AT_REST = "Equilibrium"
_LARGEST_MATRIX = 12


class ModesView(AnalysisView[Modes]):
    def __init__(self, context: Context, title: str) -> None:
        super().__init__(context, title)
        self.coordinates, self.mode = QLineEdit(), chooser("What the canvas shows")
        self.coordinates.setToolTip("Joints or position channels, separated by commas")
        self.add_control("Coordinates", self.coordinates)
        self.add_control("Show", self.mode)
        self.page = QTextBrowser()
        self.page.setFrameShape(QTextBrowser.Shape.NoFrame)
        stack(self.body, self.page, stretched=self.page)
        self.add_table(modes_table)
        self.add_picture(lambda result: of_figures(mode_figures(result), result.indeterminate))
        self._frames: Iterator[dict[str, float]] = iter(())
        self._swing = QTimer(self, interval=25)
        self._swing.timeout.connect(self._next_frame)
        self.coordinates.editingFinished.connect(self.recompute)
        self.mode.activated.connect(self.animate)
        self.document.opened.connect(self.coordinates.clear)
        self.document.changed.connect(self._swing.stop)

    def job(self, model: Model) -> Callable[[], Modes]:
        return partial(modes, model, self.coordinates.text().replace(",", " ").split() or None)

    def show_result(self, result: Modes) -> None:
        self.coordinates.setPlaceholderText(", ".join(name.removesuffix(".q") for name in result.coordinates))
        offer(self.mode, [_AT_REST, *(f"Mode {number + 1}" for number in range(len(result.omega)))], "Mode 1")
        parts = [
            f"<p><b>{escape(verdict(result))}</b></p>",
            _section("Frequencies", ["mode", "rad/s", "Hz", "damping ratio", "growth, 1/s"], frequency_rows(result)),
        ]
        if 0 < len(result.coordinates) <= _LARGEST_MATRIX and not flexible_bars(result.model):  # theirs are drawn
            parts += [_shapes(result, self.spelling), *_matrices(result, self.spelling)]
        parts.append(_section("At rest", [], static_rows(result, self.spelling)))
        self.page.document().setDefaultStyleSheet(
            f"td, th {{ padding: 1px 16px 1px 0 }} th {{ color: {self.theme.muted}; font-weight: normal }}"
        )
        self.page.setHtml("".join(parts))
        self.animate()

    def animate(self) -> None:
        """Show the chosen mode, or the equilibrium with its reactions, until the run is played again."""
        if result := self.result:
            mode = self.mode.currentIndex() - 1
            rest = {name: value for name, value in result.equilibrium.items() if name != "t"}
            self._frames = cycle(result.swing_rows(mode) if mode >= 0 else [rest])
            self.playback.set_playing(False)
            self._swing.start()

    def leave(self) -> None:
        if self._swing.isActive():
            self._swing.stop()
            self.playback.seek(self.playback.time)

    def _next_frame(self) -> None:
        if self.playback.is_playing:
            self._swing.stop()
        else:
            self.canvas.set_frame(next(self._frames), as_given=self.mode.currentText() != _AT_REST)


def _shapes(modes: Modes, spelling: Spelling) -> str:
    """Tabulate the shapes in the display units, each with a largest entry of 1."""
    shown = [spelling.of(modes.channels[name].quantity) for name in modes.coordinates]
    shapes = without_noise(modes.shapes, 1.0) / [unit.size for unit in shown]
    rows = ([number, *shape / shape[np.abs(shape).argmax()] + 0.0] for number, shape in enumerate(shapes, 1))
    header = [unit.label(name.removesuffix(".q")) for name, unit in zip(modes.coordinates, shown, strict=True)]
    return _section("Shapes", ["mode", *header], rows)


def _matrices(modes: Modes, spelling: Spelling) -> Iterator[str]:
    """Yield a table for each matrix. An entry's unit depends on how many of its two coordinates are angles."""
    names, sizes = [name.removesuffix(".q") for name in modes.coordinates], coordinate_sizes(modes)
    angles = [modes.channels[name].quantity != units.LENGTH for name in modes.coordinates]
    scale = np.outer(sizes, sizes)
    for title, matrix, si_units in (
        ("Inertia (A)", modes.inertia, ("kg", "kg*m", "kg*m^2")),
        ("Damping (B)", modes.damping, ("N*s/m", "N*s", "N*m*s/rad")),
        ("Stiffness (C)", modes.stiffness, ("N/m", "N/rad", "N*m/rad")),
    ):
        shown = [spelling.of_unit(unit) for unit in si_units]
        tidy = without_noise(matrix, np.abs(matrix * scale).max() / scale)
        rows = (
            [name, *(shown[first + second].text(value) for value, second in zip(row, angles, strict=True))]
            for name, row, first in zip(names, tidy.tolist(), angles, strict=True)
        )
        yield _section(title, ["", *names], rows) if tidy.any() else f"<h4>{title}</h4><p>None.</p>"


def _section(title: str, header: list[str], rows: Iterable[Iterable[Cell]]) -> str:
    def spelt(cell: Cell) -> str:
        return escape(cell) if isinstance(cell, str) else "–" if cell is None or math.isnan(cell) else f"{cell:.5g}"

    return f"<h4>{title}</h4>" + html_table(([*map(spelt, row)] for row in rows), [*map(escape, header)])
