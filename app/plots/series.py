"""Turns columns of numbers into lines that are quick to draw and do not mislead."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from mechsim_core.model.expressions import units

from ..live.history import Array, Span
from .figure import Figure, Pane, Range

_BUCKETS = 500
_MARGIN = 0.06
_HEADROOM, _LEAST_FILL = 0.2, 0.4  # shares of a range that is held still
_NOTHING = 1e-30  # below any quantity of a mechanism, in any display unit


def envelope(times: Array, values: Array, buckets: int = _BUCKETS) -> NDArray[np.intp]:
    """Return the rows to draw: the least, the greatest and a gap in each short interval, so that spikes survive."""
    if len(times) <= 3 * buckets:  # as quick to draw as to thin
        return np.arange(len(times))
    starts = np.unique(np.searchsorted(times, np.linspace(times[0], times[-1], buckets, endpoint=False)))
    sizes = np.diff(starts, append=len(times))
    least, greatest = (np.repeat(extreme.reduceat(values, starts), sizes) for extreme in (np.fmin, np.fmax))
    is_kept = np.zeros(len(times), bool)
    is_kept[[0, -1]] = True
    for is_wanted in (values == least, values == greatest, np.isnan(values)):
        rows = np.flatnonzero(is_wanted)
        if len(rows):
            is_kept[rows[np.searchsorted(rows, starts).clip(max=len(rows) - 1)]] = True
    return np.flatnonzero(is_kept)


def envelope_of_path(times: Array, x: Array, y: Array, buckets: int = _BUCKETS) -> NDArray[np.intp]:
    """Return the rows to draw of one channel against another."""
    is_kept = np.zeros(len(times), bool)
    for values in (x, y):
        is_kept[envelope(times, values, buckets)] = True
    return np.flatnonzero(is_kept)


def away_from(instants: Sequence[float], times: Array, span: Span) -> NDArray[np.bool_]:
    """Tell which rows lie clear of the instants. Beside a singularity, a sample's size is an accident."""
    if not instants:
        return np.ones(len(times), bool)
    reach = span.length * min(0.01, 0.1 / len(instants))
    return np.asarray(np.searchsorted(instants, times - reach) == np.searchsorted(instants, times + reach, "right"))


def run_off_scale(times: Array, values: Array, instants: Sequence[float], shown: Range) -> tuple[Array, Array]:
    """Return a line that leaves the range at each instant where it is unbounded, and so shows no peak there."""
    if not instants:
        return times, values
    is_kept = np.isfinite(values) & ~np.isin(times, instants)
    times, values = times[is_kept], values[is_kept]
    if not len(times):
        return times, values
    low, high = 2 * shown[0] - shown[1], 2 * shown[1] - shown[0]
    after = np.searchsorted(times, instants)
    left, right = (np.where(values.take(rows, mode="clip") < 0, low, high) for rows in (after - 1, after))
    inserted = np.column_stack([left, np.full(len(after), np.nan), right]).ravel()
    places = np.repeat(after, 3)
    return np.insert(times, places, np.repeat(instants, 3)), np.insert(values.clip(low, high), places, inserted)


def range_of(columns: Iterable[Array], *, with_zero: bool = False) -> Range:
    """Return a range that holds every finite value with a margin, and does not magnify rounding noise."""
    values = np.concatenate([[0.0] if with_zero else [], *(column[np.isfinite(column)] for column in columns)])
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 0.0)
    size = max(abs(low), abs(high))
    if size < _NOTHING:
        return -1, 1
    margin = _MARGIN * (high - low) if high - low > 1e-5 * size else _MARGIN * size
    return low - margin, high + margin


def steadied(figure: Figure, last: Figure) -> Figure:
    """Return a figure with the y ranges of the last one wherever they still suit it, and elsewhere room to grow."""
    if [pane.label for pane in figure.panes] != [pane.label for pane in last.panes]:
        return figure
    return replace(
        figure, panes=[_steadied(new, old.y_range) for new, old in zip(figure.panes, last.panes, strict=True)]
    )


def _steadied(pane: Pane, held: Range) -> Pane:
    if pane.ticks or any(marks.x for marks in pane.marks):  # these are placed for the pane's own range
        return pane
    low, high = pane.y_range
    if held[0] <= low and high <= held[1] and high - low >= _LEAST_FILL * (held[1] - held[0]):
        return replace(pane, y_range=held)
    room = _HEADROOM * (high - low)
    return replace(pane, y_range=(low - room, high + room))


def x_ticks(figure: Figure, width: float) -> dict[float, str]:
    """Return the labels of an x axis that is ``width`` pixels long."""
    return figure.x_ticks or round_ticks(figure.x_range, max(width / 75, 4), "" if figure.x_label else " s")


def y_ticks(pane: Pane, height: float) -> dict[float, str]:
    """Return the labels of a y axis that is ``height`` pixels long: two at least, or it would have no scale."""
    ticks = round_ticks(pane.y_range, min(max(height / 20, 2.5), 8))
    return pane.ticks or (ticks if len(ticks) > 1 else round_ticks(pane.y_range, 5))


def round_ticks(shown: Range, most: float, suffix: str = "") -> dict[float, str]:
    """Return labels at round values, with at most ``most`` intervals over the range."""
    low, high = shown
    least_step = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least_step))
    step = next(decade * size for size in (1, 2, 5, 10) if decade * size >= least_step * (1 - 1e-9))
    values = [count * step for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    is_scientific = not 1e-3 <= max(map(abs, values), default=0) < 1e6  # one notation for the whole axis
    return {value: _number_text(value, is_scientific) + suffix for value in values}


def _number_text(value: float, is_scientific: bool) -> str:
    if value and is_scientific:
        digits, exponent = f"{value:.9e}".split("e")
        return f"{float(digits):.10g}e{int(exponent)}".replace("-", "−")
    return f"{value:.11g}".replace("-", "−")


def unit_text(unit: str) -> str:
    """Spell a unit as it is printed: N·m, m/s²."""
    return unit.replace("*", "·").replace("^2", "²")


def shown_unit(quantity: units.Quantity) -> tuple[float, str]:
    """Return the factor from SI and the label of an analysis's axis."""
    return (math.degrees(1), "degrees") if quantity == units.ANGLE else (1.0, unit_text(quantity.unit))
