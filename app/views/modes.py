"""The equilibrium and its modes. Choosing a mode sets it swinging on the canvas."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from html import escape
from itertools import cycle

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QTextBrowser

from mechsim_core import Model, Modes, modes
from mechsim_core.exchange.results.tables import Cell, html_table
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Poses, world_point

from ..commands.modes import mode_figures, modes_table, static_rows, verdict
from ..export.pictures import of_figures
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
        names = [name.removesuffix(".q") for name in result.coordinates]
        rows = list(modes_table(result).rows())
        parts = [
            f"<p><b>{verdict(result)}</b></p>",
            _section("Frequencies", ["mode", "rad/s", "Hz", "damping ratio", "growth, 1/s"], (row[:5] for row in rows)),
        ]
        if len(names) <= _LARGEST_MATRIX:
            parts.append(_section("Shapes", ["mode", *names], (row[:1] + row[5:] for row in rows)))
            for title, matrix in (
                ("Inertia", result.inertia),
                ("Damping", result.damping),
                ("Stiffness", result.stiffness),
            ):
                tidy = matrix * (abs(matrix) > 1e-11 * abs(matrix).max()) + 0.0
                parts.append(
                    _section(
                        f"{title} matrix, SI",
                        ["", *names],
                        ([name, *row] for name, row in zip(names, tidy.tolist(), strict=True)),
                    )
                )
        parts.append(_section("At rest", [], static_rows(result)))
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
            self._frames = cycle([_row(result.model, poses) for poses in result.swing(mode)] if mode >= 0 else [rest])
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
            self.canvas.set_frame(next(self._frames))


def _row(model: Model, poses: Poses) -> dict[str, float]:
    """Return the channels that place the bodies."""
    numbers, row = Numbers(model), {f"{name}.angle": pose.angle for name, pose in poses.items()}
    for point in model.point_names():
        place = world_point(numbers, poses, point)
        row |= {f"{point}.x": place.real, f"{point}.y": place.imag}
    return row


def _section(title: str, header: list[str], rows: Iterable[Iterable[Cell]]) -> str:
    def spelt(cell: Cell) -> str:
        return escape(cell) if isinstance(cell, str) else "–" if cell is None else f"{cell:.5g}"

    return f"<h4>{title}</h4>" + html_table(([*map(spelt, row)] for row in rows), [*map(escape, header)])
