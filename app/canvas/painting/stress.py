"""Colours the bars by their greatest stress at the instant shown, or section by section if they bend, with a legend."""

import math
from collections.abc import Collection

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QLinearGradient

from mechsim_core.model.channels import bars_of, flexible_bars, line_channels
from mechsim_core.model.document import Model
from mechsim_core.solver.findings.marks import marks_of

from ...widgets.theme import Theme
from ..geometry import Columns, Row
from .sheet import Colour, Sheet

_STOPS = np.array([[255, 244, 194], [254, 196, 79], [240, 112, 40], [190, 30, 60], [106, 10, 90]])
"""From no stress to the top of the scale. They darken all the way, so that they read without colour vision."""
_COLOURS = [
    QColor(*(round(np.interp(place, range(len(_STOPS)), part)) for part in _STOPS.T))
    for place in np.linspace(0, len(_STOPS) - 1, 65)
]
_ROUND_TOPS = 1, 1.5, 2, 3, 4, 5, 6, 8, 10
_SAMPLES, _MOST_OF_THE_TIME, _SPIKE = 512, 98, 3
"""A peak over ``_SPIKE`` times that percentile, as beside a singular pose, does not set the scale."""
_FRAMES_BETWEEN_SCALES = 20
_WIDTH, _HEIGHT, _MARGIN = 170, 10, 8  # pixels
_MOST_NAMED = 3
_MIDDLES = (np.arange(48) + 0.5) / 48
"""Of the pieces that a flexible bar is coloured in."""


class StressColours:
    """One model's colours. ``top`` (Pa) is the end of the scale, a round number that follows the history."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._channels = {name: f"{name}.stress" for name in bars_of(model)}
        self._lines = {name: line_channels(name, "stress") for name in flexible_bars(model)}
        self.top = 0.0
        self._rows, self._frames = -1, 0

    def fills(self, row: Row, history: Columns, theme: Theme) -> dict[str, tuple[Colour, float]]:
        """Return each body's colour and a factor on its opacity. One with no stress to show is left blank."""
        self._rescale(row, history)
        stresses = self._stresses(row)
        fills: dict[str, tuple[Colour, float]] = dict.fromkeys(self._model.bodies if stresses else (), (theme.grid, 1))
        for name, stress in stresses.items():
            fills[name] = self._colour(stress), 1
        return fills

    def along(self, row: Row) -> dict[str, list[QColor]]:
        """Return colours from end to end of each flexible bar, on the scale of the last ``fills``."""
        lines = {bar: [row[name] for name in names] for bar, names in self._lines.items() if names[0] in row}
        return {
            bar: [*map(self._colour, np.interp(_MIDDLES, np.linspace(0, 1, len(stresses)), stresses).tolist())]
            for bar, stresses in lines.items()
        }

    def _colour(self, stress: float) -> QColor:
        share = min(stress / (self.top or 1.0), 1.0) if math.isfinite(stress) else 1.0
        return _COLOURS[round(max(share, 0.0) * (len(_COLOURS) - 1))]

    def notes(self, row: Row, indeterminate: Collection[str]) -> list[str]:
        """Return what the colours cannot say."""
        if not (stresses := self._stresses(row)):
            return ["Shown during a run" if self._channels else "No body has the shape of a bar"]
        marks = marks_of(self._model)
        groups = {
            "Indeterminate": [name for name in stresses if marks.is_indeterminate(self._channels[name], indeterminate)],
            "Unbounded": [name for name, stress in stresses.items() if not math.isfinite(stress)],
            "Off the scale": [name for name, stress in stresses.items() if self.top < stress < math.inf],
        }
        return [f"{what}: {_listed(names)}" for what, names in groups.items() if names]

    def paint_legend(self, sheet: Sheet, row: Row, indeterminate: Collection[str], unit: tuple[str, float]) -> None:
        """Paint it in the top right corner. ``unit`` is a stress's name and its size (Pa)."""
        title, notes, ink = "Stress in the bars", self.notes(row, indeterminate), sheet.theme.ink
        line, has_scale = sheet.text_size("").imag + 2, bool(self._stresses(row))
        width = max(_WIDTH, *(sheet.text_size(text).real for text in (title, *notes)))
        height = line * (1 + len(notes)) + (line + _HEIGHT + 2) * has_scale
        at = complex(sheet.view.width - width - 2 * _MARGIN, 1.5 * _MARGIN)
        sheet.pixel_plate(at - complex(6, 4), complex(width + 12, height + 8), 0.88)
        sheet.pixel_text(at, title, ink)
        at += 1j * line
        if has_scale:
            gradient = QLinearGradient(at.real, 0, at.real + width, 0)
            gradient.setStops([(index / (len(_COLOURS) - 1), _COLOURS[index]) for index in range(0, len(_COLOURS), 16)])
            sheet.painter.fillRect(QRectF(at.real, at.imag, width, _HEIGHT), gradient)
            at += 1j * (_HEIGHT + 2)
            top = f"{self.top / unit[1]:.3g} {unit[0]}"
            sheet.pixel_text(at, "0", ink)
            sheet.pixel_text(at + width - sheet.text_size(top).real, top, ink)
            at += 1j * line
        for index, note in enumerate(notes):
            sheet.pixel_text(at + 1j * line * index, note, sheet.theme.warning if has_scale else sheet.theme.muted)

    def _stresses(self, row: Row) -> dict[str, float]:
        return {name: row[channel] for name, channel in self._channels.items() if channel in row}

    def _rescale(self, row: Row, history: Columns) -> None:
        """Change the scale seldom, so that colours can be compared over time."""
        times, self._frames = history.get("t", np.empty(0)), self._frames + 1
        if self.top and self._frames < _FRAMES_BETWEEN_SCALES and len(times) <= 2 * self._rows:
            return
        self._rows, self._frames = len(times), 0
        columns = [history[name] for name in self._channels.values() if len(times) and name in history]
        if columns:  # the rows crowd where the motion is sharp, so they are taken evenly in time
            rows = np.searchsorted(times, np.linspace(times[0], times[-1], _SAMPLES)).clip(max=len(times) - 1)
            values = np.fmax.reduce([column[rows] for column in columns])
        else:
            values = np.array(list(self._stresses(row).values()))
        if len(values := values[np.isfinite(values) & (values > 0)]):
            wanted = min(1.02 * values.max(), _SPIKE * np.percentile(values, _MOST_OF_THE_TIME))
            if not 0.4 * self.top < wanted <= self.top:
                decade = 10.0 ** math.floor(math.log10(wanted))
                self.top = next((top * decade for top in _ROUND_TOPS if top * decade >= wanted), 10 * decade)


def _listed(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more} more" * (more > 0)
