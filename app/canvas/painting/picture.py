"""Everything that is on the canvas, painted with any QPainter: on a widget, an image or a page."""

import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from mechsim_core.model.document import Model
from mechsim_core.model.elasticity import is_ideal
from mechsim_core.model.pose import Poses

from ...elements import scene_of
from ...widgets.theme import Theme
from ..arrows import Arrow, reference_sizes
from ..enlargement import Enlargement
from ..frame import Frame
from ..geometry import Columns, Row
from ..swept_area import Sweep
from ..viewport import Viewport
from . import annotations
from .backdrop import PlacedImage
from .labels import callouts, part_labels, place_labels
from .mechanism import MechanismPainter, Outlines, fills_of
from .pen import Label, Pen
from .sheet import Sheet
from .stress import StressColours

_SMALLEST_LABELLED = 2
"""Pixels in a unit, below which names would hide the mechanism."""
_FRAMES_BETWEEN_SCALES = 20
_TRACE_COLOURS = 0, 2, 6, 4, 5, 3


@dataclass
class Options:
    """What the user has chosen to see, whichever model is open."""

    theme: Theme
    grid: bool = True
    scale_bar: bool = True
    labels: bool = True
    arrows: set[Arrow] = field(default_factory=set)
    tints: Mapping[str, str] = field(default_factory=dict)
    """Colours for bodies, in place of the usual ones."""
    stress: tuple[str, float] | None = None
    """To colour the bars by their stress: the legend's unit, and its size (Pa)."""
    marks: Callable[[Sheet], None] | None = None
    """Paints an analysis over the mechanism."""
    backdrop: PlacedImage | None = None
    """An aid to drawing: it is on the screen, but not in exports."""


class Picture:
    """One model, at one instant of its history."""

    def __init__(self, model: Model, poses: Poses | None = None, usual_unit: float | None = None) -> None:
        self.scene = scene_of(model, poses, usual_unit)
        self.frame = Frame(self.scene, self.scene.start)
        self.sweep = Sweep(self.scene)
        self.traces = model.view.traces
        self.indeterminate: Collection[str] = ()
        self.highlight: Collection[str] = ()
        self.labelled: list[tuple[complex, complex]] = []
        """The corner and the size, in pixels, of each label as it was last painted."""
        self._circles = [[self.scene.numbers.of(value) for value in circle] for circle in model.view.circles]
        self._history: Columns = {}
        self._outlines = Outlines(self.scene)
        self._stress = StressColours(model)
        self._enlargement = None if is_ideal(model) else Enlargement(self.scene)
        self._is_history_own = True
        self._arrow_sizes: dict[str, float] = {}
        self._sized_for: tuple[set[Arrow], int] = set(), 0
        self._frames_since_sized = 0

    def set_row(self, row: Row, *, as_given: bool = False) -> None:
        """Move to the instant of a row of channels. ``as_given`` keeps the magnifier off it."""
        self.frame = (
            self._enlargement.frame(row) if self._enlargement and not as_given else Frame.of_row(self.scene, row)
        )
        self.sweep.include(self.frame.placements)
        self._frames_since_sized += 1

    def set_history(self, columns: Columns, unseen: Columns | None = None) -> None:
        """Take the rows from which traces and arrow scales come. The swept area takes in those ``unseen``, or all."""
        self._history = columns
        self._is_history_own = True
        self.sweep.survey(columns if unseen is None else unseen)
        if self._enlargement:
            for frame in self._enlargement.survey(columns):
                self.sweep.include(frame.placements)
            if "t" in self.frame.row:
                self.set_row(self.frame.row)

    def set_earlier_history(self, columns: Columns) -> None:
        """Take the rows of an earlier version of the model, for traces alone."""
        self._history, self._is_history_own = columns, False

    def paint(self, painter: QPainter, view: Viewport, options: Options) -> None:
        """Paint over the viewport's whole rectangle."""
        sheet = Sheet(painter, view, options.theme)
        if options.backdrop and isinstance(painter.device(), QWidget):
            options.backdrop.paint(painter, view, options.theme.paper)
        else:
            painter.fillRect(QRectF(0, 0, view.width, view.height), QColor(options.theme.paper))
        if options.grid:
            annotations.paint_grid(sheet)
        scene, placements, row = self.scene, self.frame.placements, self.frame.row
        fills = fills_of(scene, options.theme, options.tints, self.highlight)
        shows_stress = options.stress is not None and not options.tints
        if shows_stress:
            fills |= self._stress.fills(row, self._history, options.theme)
        shows_forces = Arrow.APPLIED not in options.arrows or not row
        pen = Pen(
            sheet, scene.unit, placements, row, self.sweep.travel, scene.gearing.phases(placements), fills, shows_forces
        )
        mechanism = MechanismPainter(pen, self.frame, self._outlines, self.highlight)
        if shows_stress:
            mechanism.colours_along = self._stress.along(row)
        sheet.use(options.theme.muted, width=1, dashed=True)
        for x, y, radius in self._circles:
            sheet.circle(complex(x, y), abs(radius))
        mechanism.paint_bodies()
        self._paint_traces(sheet)
        mechanism.paint_loads()
        mechanism.paint_pins()
        if options.labels and self.scene.unit * view.scale >= _SMALLEST_LABELLED:
            self._paint_labels(sheet, [*part_labels(self.frame, options.theme.ink), *pen.labels])
        if options.arrows and self.frame.row:
            annotations.paint_arrows(sheet, self.frame, options.arrows, self._sizes(options.arrows), self.indeterminate)
        if shows_stress and options.stress:
            self._stress.paint_legend(sheet, row, self.indeterminate, options.stress)
        if options.marks:
            options.marks(sheet)
        if self._enlargement and (caption := self._enlargement.caption(self.frame.magnified)):
            annotations.paint_caption(sheet, caption)
        if options.scale_bar:
            annotations.paint_scale_bar(sheet)
            annotations.paint_gravity(sheet, scene.gravity)

    def view(self, width: float, height: float, shown: Viewport | None = None) -> Viewport:
        """Return a viewport of a size that holds what another has ``shown``, or else the swept area."""
        view = Viewport(width, height)
        if shown is None:
            view.fit(self.sweep.box)
        else:
            view.centre, view.scale = shown.centre, shown.scale * min(width / shown.width, height / shown.height)
        return view

    def to_image(self, width: int, height: int, options: Options, density: float = 1) -> QImage:
        """Return an image of the swept area, with ``density`` pixels for each of the drawing's."""
        image = QImage(width, height, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(density, density)
            self.paint(painter, self.view(width / density, height / density), options)
        return image

    def _paint_traces(self, sheet: Sheet) -> None:
        history = self._history
        if self.traces and self._enlargement and self.frame.magnified != 1:
            history = self._enlargement.traces(history, self.frame.magnified) if self._is_history_own else {}
        end = np.searchsorted(history.get("t", np.empty(0)), self.frame.row.get("t") or math.inf, side="right")
        for index, point in enumerate(self.traces):
            if f"{point}.x" in history and f"{point}.y" in history:
                path = history[f"{point}.x"][:end] + 1j * history[f"{point}.y"][:end]
                colour = sheet.theme.series[_TRACE_COLOURS[index % len(_TRACE_COLOURS)]]
                annotations.paint_trace(sheet, path.astype(np.complex128), colour)

    def _paint_labels(self, sheet: Sheet, labels: list[Label]) -> None:
        moved_out = callouts(self.frame, labels, sheet.view, sheet.text_size)
        sheet.use(sheet.theme.muted, width=0.8)
        for callout in moved_out:
            sheet.pixel_line(callout.leader)
        fixed = {label: corner for callout in moved_out for label, corner in callout.corners.items()}
        self.labelled = []
        for label, corner, size in place_labels(labels, sheet.view, self.scene.unit, sheet.text_size, fixed):
            self.labelled.append((corner, size))
            sheet.pixel_plate(corner, size, 0.75)
            sheet.pixel_text(corner, label.text, label.colour)

    def _sizes(self, kinds: set[Arrow]) -> dict[str, float]:
        """Return the arrows' scales. They change only when far out, so that lengths can be compared over time."""
        old_kinds, old_rows = self._sized_for
        rows = len(self._history.get("t", ()))
        is_stale = self._frames_since_sized >= _FRAMES_BETWEEN_SCALES or rows > 2 * old_rows
        if kinds != old_kinds or is_stale or not self._arrow_sizes:
            old = self._arrow_sizes if kinds == old_kinds else {}
            self._arrow_sizes = {
                unit: old[unit] if 0.3 < old.get(unit, 0) / size < 3 else size
                for unit, size in reference_sizes(kinds, self.frame, self._history).items()
            }
            self._sized_for, self._frames_since_sized = (set(kinds), rows), 0
        return self._arrow_sizes


def picture_of_run(model: Model, row: Row, columns: Columns) -> Picture:
    """Return a picture of one row (if empty, of the sketch) whose traces run through all the columns."""
    placements = Frame.of_row(scene_of(model), row).placements
    picture = Picture(model, placements)
    picture.set_history(columns)
    picture.set_row({name: value for name, value in row.items() if name != "t"})
    return picture
