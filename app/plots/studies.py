"""The figures of a study. A curve's ``times`` are the rows of its runs, so that a click can open one."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ..live.history import Array
from ..widgets.shown_units import Shown
from .figure import Curve, Figure, Marks, Pane, Range
from .series import range_of, unit_text

if TYPE_CHECKING:
    from mechsim_core import Sweep
    from mechsim_core.analysis.study.factors import Factor
    from mechsim_core.analysis.study.measures import Measure

_MOST_LABELS = 8
UnitFor = Callable[[str], Shown]
"""Gives the unit to show in place of an SI one."""


def _in_si(unit: str) -> Shown:
    return Shown(1.0, unit_text(unit))


def study_figures(sweep: Sweep, unit_for: UnitFor = _in_si) -> dict[str, Callable[[], Figure]]:
    """Return what can be drawn, by title."""
    if not sweep.trials:
        return {}
    # A factor that follows the other has no levels of its own, and so makes no grid.
    is_grid = len(sweep.grid) == 2 and all(np.isin(sweep[each.name], each.values).all() for each in sweep.grid)
    draw = _histogram if sweep.builds else _heat_map if is_grid else _against_factor
    figures: dict[str, Callable[[], Figure]] = {
        measure.name: partial(draw, sweep, measure, unit_for) for measure in sweep.measures
    }
    if sweep.job.curve:
        figures[f"{sweep.job.curve} of each run"] = partial(_curves, sweep, unit_for)
    return figures


def _against_factor(sweep: Sweep, measure: Measure, unit_for: UnitFor) -> Figure:
    factor, values = sweep.grid[0], sweep[measure.name] / unit_for(measure.unit).size
    finite = values[np.isfinite(values)]
    is_log = bool(len(finite) and finite.min() > 0 and factor.is_logarithmic and finite.max() > 20 * finite.min())
    x, x_range, x_ticks = _axis(sweep[factor.name] / unit_for(factor.unit).size, factor.is_logarithmic)
    y, y_range, y_ticks = _axis(values, is_log)
    lines: dict[str, list[int]] = {}
    for row in np.argsort(x, kind="stable").tolist():
        lines.setdefault(_named(sweep.grid[1:], sweep.points[row], unit_for), []).append(row)
    curves = [
        Curve(
            label if len(lines) <= _MOST_LABELS else "",
            x[rows],
            y[rows],
            np.array(rows, float),
            colour,
            measure.name in sweep.indeterminate,
        )
        for colour, (label, rows) in enumerate(lines.items())
    ]
    has_stopped = np.array(sweep.statuses) != "finished"
    is_warned = np.array([bool(trial.warnings) for trial in sweep.trials]) & np.isfinite(y)
    marks = [
        Marks("run", "●", list(x[np.isfinite(y)]), list(y[np.isfinite(y)]), "muted"),
        Marks("warning", "◆", list(x[is_warned]), list(y[is_warned]), "error"),
        Marks("unbounded", "▲", list(x[np.isinf(values)]), [y_range[1]] * int(np.isinf(values).sum()), "error"),
        Marks("did not finish", "▼", list(x[has_stopped]), [y_range[0]] * int(has_stopped.sum()), "error", ruled=True),
    ]
    note = _doubt(sweep, measure)
    if is_log and len(lines) == 1 and len(finite) > 1:
        note += f" Slope {np.polyfit(x[np.isfinite(y)], y[np.isfinite(y)], 1)[0]:.3g}".replace("-", "−")
    pane = Pane(unit_for(measure.unit).name, y_range, curves, marks, ticks=y_ticks)
    return Figure(measure.name, x_range, [pane], note, _label(factor, unit_for), x_ticks=x_ticks)


def _heat_map(sweep: Sweep, measure: Measure, unit_for: UnitFor) -> Figure:
    levels = [sorted(set(factor.values)) for factor in sweep.grid]
    x, y = (np.searchsorted(level, sweep[factor.name]) for level, factor in zip(levels, sweep.grid, strict=True))
    tiles = np.full([len(level) for level in levels], np.nan)
    tiles[x, y] = sweep[measure.name] / unit_for(measure.unit).size
    finite = tiles[np.isfinite(tiles)]
    note = (
        f"dark {finite.min():.4g} to bright {finite.max():.4g} {unit_for(measure.unit).name}. " if len(finite) else ""
    )
    note += "Blank: stopped or unbounded. " * (len(finite) < tiles.size) + _doubt(sweep, measure)
    x_ticks, y_ticks = (
        {
            float(index): unit_for(factor.unit).number(level[index], 3)
            for index in range(0, len(level), math.ceil(len(level) / 5))
        }
        for level, factor in zip(levels, sweep.grid, strict=True)
    )
    centres = np.column_stack([x, np.full(len(x), np.nan)]).ravel()  # unseen, but there to be clicked
    runs = Curve("", centres, np.repeat(y, 2).astype(float), np.arange(len(x), dtype=float).repeat(2), 0)
    pane = Pane(_label(sweep.grid[1], unit_for), (-0.5, tiles.shape[1] - 0.5), [runs], ticks=y_ticks, tiles=tiles)
    return Figure(
        measure.name, (-0.5, tiles.shape[0] - 0.5), [pane], note, _label(sweep.grid[0], unit_for), x_ticks=x_ticks
    )


def _histogram(sweep: Sweep, measure: Measure, unit_for: UnitFor) -> Figure:
    values = sweep[measure.name] / unit_for(measure.unit).size
    rows = np.flatnonzero(np.isfinite(values))
    if not len(rows):
        return Figure(measure.name, (0, 1), [], "No build gave a value.")
    shown = range_of([values])
    counts, edges = np.histogram(values[rows], max(5, min(40, round(math.sqrt(len(rows))))), shown)
    x, y = edges.repeat(2), np.concatenate([[0], counts.repeat(2), [0]]).astype(float)
    nearest = rows[np.abs(values[rows] - x[:, None]).argmin(axis=1)].astype(float)
    note = f"mean {values[rows].mean():.5g}, standard deviation {values[rows].std():.3g}. {_doubt(sweep, measure)}"
    pane = Pane("builds", (0, 1.08 * counts.max()), [Curve("", x, y, nearest, 0)])
    return Figure(measure.name, shown, [pane], note, unit_for(measure.unit).name or measure.name)


def _curves(sweep: Sweep, unit_for: UnitFor) -> Figure:
    measure = next(measure for measure in sweep.measures if measure.subject == sweep.job.curve)
    size = unit_for(measure.unit).size
    curves, time = [], max(trial.duration for trial in sweep.trials) or 1.0
    for row, (point, trial) in enumerate(zip(sweep.points, sweep.trials, strict=True)):
        label = _named(sweep.grid, point, unit_for) if len(sweep.trials) <= _MOST_LABELS else ""
        times = (np.arange(len(trial.curve)) + 0.5) * trial.duration / max(len(trial.curve), 1)
        curves.append(Curve(label, times, np.array(trial.curve, float) / size, np.full(len(times), float(row)), row))
    pane = Pane(unit_for(measure.unit).name, range_of(curve.y for curve in curves), curves)
    return Figure(sweep.job.curve, (0, time), [pane], _doubt(sweep, measure), "t, s")


def _axis(values: Array, is_log: bool) -> tuple[Array, Range, dict[float, str] | None]:
    if not is_log:
        return values, range_of([values]), None
    logs = np.log10(values)
    low, high = range_of([logs])
    steps = (1,) if high - low > 2 else (1, 2, 5)
    rounds = [step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps]
    return logs, (low, high), {math.log10(value): f"{value:g}" for value in rounds if low <= math.log10(value) <= high}


def _label(factor: Factor, unit_for: UnitFor) -> str:
    return unit_for(factor.unit).label(factor.name)


def _named(factors: tuple[Factor, ...], point: dict[str, float], unit_for: UnitFor) -> str:
    return ", ".join(f"{factor.name} = {unit_for(factor.unit).text(point[factor.name], 4)}" for factor in factors)


def _doubt(sweep: Sweep, measure: Measure) -> str:
    warned = sum(bool(trial.warnings) for trial in sweep.trials)
    notes = {
        "Indeterminate.": measure.name in sweep.indeterminate,
        f"{warned} of {len(sweep.trials)} runs gave a warning.": warned,
    }
    return " ".join(note for note, applies in notes.items() if applies)
