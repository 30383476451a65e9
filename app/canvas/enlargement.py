"""Chooses the magnifier's factor for a picture, and gives the frames and the traces that are drawn with it."""

import math

import numpy as np

from .frame import Frame
from .geometry import Columns, Row
from .magnifier import Magnifier, chosen_factor
from .scene import Scene

_SAMPLES = 64
_MOST_TRACED, _TRACING_WORK = 1500, 60_000
"""Rows of a trace; and that count times the square of the count of bodies."""


class Enlargement:
    """For a scene that has flexible bars or play. An automatic factor only falls, so that shapes can be compared."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._magnifier, self._chosen = scene, Magnifier(scene), chosen_factor(scene.model)
        self._suitable = math.inf
        self._traced: tuple[Columns | None, float, Columns] = None, 1, {}

    def caption(self, factor: float) -> str:
        """Return what the picture must say of itself at a factor."""
        parts = ["bending"] * bool(self._scene.strips) + ["play"] * self._magnifier.has_play
        return f"{' and '.join(parts).capitalize()} drawn × {factor:,g}" if parts and factor != 1 else ""

    def survey(self, history: Columns) -> list[Frame]:
        """Suit the factor to a run. Return some enlarged frames of it, for the view to hold."""
        if self._chosen == 1 or not (sample := self._sample(history, _SAMPLES)):
            return []
        self._suitable = min(self._suitable, self._magnifier.suitable(sample))
        if (factor := self._factor(self._suitable)) == 1:
            return []
        shown = self._magnifier.enlarged(sample, factor)
        places = np.nan_to_num([values for name, values in shown.items() if name.endswith((".x", ".y"))])
        furthest = {*places.argmin(axis=1).tolist(), *places.argmax(axis=1).tolist()}
        return [Frame.of_row(self._scene, _row(shown, index)) for index in sorted(furthest)[:: 1 + len(furthest) // 8]]

    def frame(self, row: Row) -> Frame:
        """Return the frame that is drawn for a row."""
        if self._chosen == 1 or not self._magnifier.can_read(row):
            return Frame.of_row(self._scene, row)
        columns = {name: np.array([row[name]]) for name in self._magnifier.channels}
        suitable = min(self._suitable, self._magnifier.suitable(columns))
        if "t" in row:  # an analysis's pose is no part of the run
            self._suitable = suitable
        if (factor := self._factor(suitable)) == 1:
            return Frame.of_row(self._scene, row)
        placements = Frame.of_row(self._scene, _row(self._magnifier.enlarged(columns, factor), 0)).placements
        return Frame(self._scene, placements, row, factor)

    def traces(self, history: Columns, factor: float) -> Columns:
        """Return the times and the points' places through a run, as they are drawn at a factor."""
        if self._traced[0] is not history or self._traced[1] != factor:
            sample = self._sample(history, min(_MOST_TRACED, _TRACING_WORK // len(self._scene.bodies) ** 2 + 2))
            self._traced = history, factor, sample and {"t": sample["t"], **self._magnifier.enlarged(sample, factor)}
        return self._traced[2]

    def _factor(self, suitable: float) -> float:
        return self._chosen or (suitable if math.isfinite(suitable) else 1)

    def _sample(self, history: Columns, count: int) -> Columns:
        rows = len(history.get("t", ()))
        if not rows or not self._magnifier.can_read(history):
            return {}
        # Steps of the golden ratio cannot fall in time with a periodic motion.
        chosen = (
            np.arange(rows) if rows <= count else np.unique((np.arange(count) * 0.6180339887 % 1 * rows).astype(int))
        )
        return {name: history[name][chosen] for name in ("t", *self._magnifier.channels)}


def _row(columns: Columns, index: int) -> Row:
    return {name: float(values[index]) for name, values in columns.items()}
