"""A report's plots. A curve that is indeterminate is dashed, and one that is unbounded leaves its axes."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from mechsim_core import Report
from mechsim_core.analysis.sizing.duty import Drive
from mechsim_core.analysis.sizing.links import Link
from mechsim_core.analysis.sizing.tally import Figures
from mechsim_core.model.expressions import units
from mechsim_core.solver.findings.marks import marks_of

from ...live.history import Array, Span
from ...plots.chart import paint_figures
from ...plots.conversion import in_units
from ...plots.figure import Curve, Figure, Marks, Pane
from ...plots.series import away_from, range_of, run_off_scale, unit_text
from ...widgets.theme import LIGHT
from .blocks import Block, Heading, Paint, Plates, Text
from .polar import paint_polar
from .spelling import Spelling, mark_of, noise_of, quantity_of
from .tables import effort_word

_MOST_CURVES, _POLARS_ABREAST = 6, 4
_HEIGHT, _POLAR_HEIGHT = 210, 186
Loads = Mapping[str, Figures | Link]
"""By the label of each curve."""


def plots(report: Report, spelling: Spelling) -> Iterator[Block]:
    if len(report.curves["t"]) < 2 or report.span.end <= report.span.start:
        return
    plotter = _Plotter(report, spelling)
    parts = {
        "Reactions": plotter.reactions(),
        "Drivers": plotter.drivers(),
        "Polar loads on the pins": plotter.polars(),
        "Stress": plotter.stress(),
        "Shaking force": plotter.shaking(),
    }
    yield Heading("Plots")
    for title, part in parts.items():
        if blocks := list(part):
            yield from (Heading(title, 2), *blocks)


class _Plotter:
    def __init__(self, report: Report, spelling: Spelling) -> None:
        self._report, self._spelling, self._marks = report, spelling, marks_of(report.model)
        slack = 1e-7 * (report.span.end - report.span.start)  # or a tick at a cycle's end is lost to rounding
        self._times, self._span = report.curves["t"], Span(report.span.start - slack, report.span.end + slack)

    def reactions(self) -> Iterator[Block]:
        bearings = self._report.bearings.items()
        yield from self._groups("Force in each joint", "force", units.FORCE, {n: each.force for n, each in bearings})
        moments = {name: each.torque for name, each in bearings if each.torque}
        yield from self._groups("Moment in each joint", "moment", units.TORQUE, moments)

    def drivers(self) -> Iterator[Block]:
        for name, drive in self._report.drivers.items():
            word, mark = effort_word(drive.effort), mark_of(drive.effort)
            pane = self._pane(word, quantity_of(drive.effort.unit), {"": drive.effort})
            against_time = Figure(f"{name}: {word}", self._span, [pane], mark)
            path = self._path(f"{name}: {word} against speed", drive, pane)
            yield Plates([self._paint(against_time), self._paint(path)], _HEIGHT, 2)

    def polars(self) -> Iterator[Block]:
        report, size, paints = self._report, self._spelling.shown.factor(units.FORCE), list[Paint]()
        unit = self._spelling.unit(units.FORCE)
        for name, bearing in report.bearings.items():
            if report.model.joints[name].joins_points:
                x, y = (self._clear(f"{name}.{axis}", bearing.force) / size for axis in ("fx", "fy"))
                peak = f": peak {self._spelling.of(bearing.force, bearing.force.peak)} {unit}"
                title = name + peak * (bearing.force.peak is not None)
                paints.append(partial(paint_polar, title=title, mark=mark_of(bearing.force), x=x, y=y))
        for first in range(0, len(paints), _POLARS_ABREAST):
            yield Plates(paints[first : first + _POLARS_ABREAST], _POLAR_HEIGHT, _POLARS_ABREAST)
        if paints:
            yield Text(
                f"The force on each joint's second body, in the world's axes and in {unit}. "
                "A dot marks the peak. An unbounded path is cut off.",
                "muted",
            )

    def stress(self) -> Iterator[Block]:
        links = self._report.links
        yield from self._groups("Greatest stress along each bar", "stress", units.PRESSURE, links)
        name = min(links, key=lambda name: links[name].safety, default="")
        if name and (diagram := links[name].diagram):
            forces = {"axial": units.FORCE, "shear": units.FORCE, "bending": units.TORQUE}
            noise, panes = 1e-9 * links[name].stress.value * links[name].bar.area, []
            for part, quantity in forces.items():
                values = _denoised(getattr(diagram, part), noise)
                curve = Curve("", diagram.distance, values, diagram.distance, 0, links[name].indeterminate)
                shown = range_of([values], with_zero=True)
                panes.append(Pane(_label(part, quantity), shown, [curve], quantity=quantity))
            title = f"Along the weakest link, {name}, at t = {diagram.time:.5g} s"
            along = Figure(title, (0, links[name].bar.length), panes, mark_of(links[name]), "distance, m", units.LENGTH)
            yield Plates([self._paint(along)], 1.6 * _HEIGHT)

    def shaking(self) -> Iterator[Block]:
        if parts := self._report.shaking:
            panes = [
                self._pane("force", units.FORCE, {"along x": parts["fx"], "along y": parts["fy"]}),
                self._pane("moment", units.TORQUE, {"about the origin": parts["torque"]}, first_colour=2),
            ]
            yield Plates([self._paint(Figure("On the frame", self._span, panes))], 1.3 * _HEIGHT)

    def _groups(self, title: str, word: str, quantity: units.Quantity, loads: Loads) -> Iterator[Block]:
        """Loads that are unbounded would flatten the others, so they come apart."""
        for is_unbounded in (False, True):
            names = [name for name in loads if loads[name].unbounded == is_unbounded]
            for group in np.array_split(names, -(-len(names) // _MOST_CURVES)) if names else ():
                pane = self._pane(word, quantity, {str(name): loads[name] for name in group})
                yield Plates([self._paint(Figure(title, self._span, [pane]))], _HEIGHT)

    def _pane(self, word: str, quantity: units.Quantity, loads: Loads, first_colour: int = 0) -> Pane:
        shown = range_of((self._clear(_channel(each), each) for each in loads.values()), with_zero=True)
        curves = []
        for colour, (name, each) in enumerate(loads.items(), first_colour):
            times, values = run_off_scale(self._times, self._column(_channel(each), each), self._poles(each), shown)
            label = f"{name} ({mark_of(each)})" if name and mark_of(each) else name
            curves.append(Curve(label, times, values, times, colour, each.indeterminate))
        poles = sorted({time for each in loads.values() for time in self._poles(each)})
        top = shown[1] - 0.03 * (shown[1] - shown[0])
        marks = Marks("no finite value", "▲", poles, [top] * len(poles), "error", ruled=True)
        return Pane(_label(word, quantity), shown, curves, [marks], quantity=quantity)

    def _path(self, title: str, drive: Drive, efforts: Pane) -> Figure:
        speeds, effort = self._report.curves[drive.speed.channel], self._clear(drive.effort.channel, drive.effort)
        curve, quantity = (
            Curve("", speeds, effort, self._times, 0, drive.effort.indeterminate),
            quantity_of(drive.speed.unit),
        )
        rows = [np.nanargmax(np.abs(effort))] if drive.effort.peak is not None and np.isfinite(effort).any() else []
        peak = Marks("peak", "●", list(speeds[rows]), list(effort[rows]), "muted")
        pane = Pane(efforts.label, efforts.y_range, [curve], [peak], quantity=efforts.quantity)
        shown = range_of([self._clear(drive.speed.channel, drive.speed)], with_zero=True)
        return Figure(title, shown, [pane], mark_of(drive.effort), _label("speed", quantity), quantity)

    def _poles(self, load: Figures | Link) -> list[float]:
        """Return the instants in the span at which a load is unbounded."""
        if not load.unbounded:
            return []
        times = [event.time for event in self._report.events if self._marks.is_unbounded_at(_channel(load), event)]
        times.append(load.stress.time if isinstance(load, Link) else load.time)
        slack = 1e-4 * self._span.length
        near = [time for time in times if self._span.start - slack <= time <= self._span.end + slack]
        return sorted({float(np.clip(time, *self._span)) for time in near})

    def _column(self, channel: str, load: Figures | Link) -> Array:
        return _denoised(self._report.curves[channel], noise_of(load) if isinstance(load, Figures) else 0)

    def _clear(self, channel: str, load: Figures | Link) -> Array:
        """Return a column without the rows beside its load's poles, whose size is an accident."""
        return np.where(away_from(self._poles(load), self._times, self._span), self._column(channel, load), np.nan)

    def _paint(self, figure: Figure) -> Paint:
        return partial(paint_figures, figures=[in_units(figure, self._spelling.shown)], theme=LIGHT)


def _channel(load: Figures | Link) -> str:
    return load.stress.channel if isinstance(load, Link) else load.channel


def _label(word: str, quantity: units.Quantity) -> str:
    return f"{word}, {unit_text(quantity.unit)}"


def _denoised(values: Array, noise: float) -> Array:
    return np.where(np.abs(values) < noise, 0.0, values)
