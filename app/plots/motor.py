"""The Motor plot: a motor's torque over a revolution of its crank, or an actuator's force over its stroke."""

import math
from collections.abc import Sequence

import numpy as np

from mechsim_core import Model
from mechsim_core.model.expressions.units import ANGLE

from ..live.history import Array, History, Span
from .channels import path_panes, timed_panes
from .figure import Figure
from .numbers.trust import judged
from .series import range_of, unit_text

_STILL = 1e-9  # m or rad
_WHOLE_TURN = math.tau * (1 - 1e-6)
_QUARTERS = {quarter * math.pi / 2: f"{quarter * math.pi / 2:.3g}" for quarter in range(5)}


def effort_channels(model: Model) -> list[str]:
    return [f"{name}.effort" for name in model.drivers]


def motor(history: History, span: Span, chosen: Sequence[str]) -> Figure:
    """Plot efforts against the travel of the first of their drivers that moves, or against time if none does."""
    if not chosen:
        return Figure("Motor", span, [], "None is chosen." if history.model.drivers else "Nothing drives this model.")
    columns = history.columns(span)
    joints = {name: history.model.drivers[history.channels[name].owner].joint for name in chosen}
    leader = next((name for name in chosen if np.ptp(columns[f"{joints[name]}.q"]) > _STILL), None)
    if leader is None:
        return Figure("Holding effort", span, timed_panes(history, span, chosen, with_zero=True))
    joint = joints[leader]
    travel, quantity = columns[f"{joint}.q"].copy(), history.channels[f"{joint}.q"].quantity
    efforts = [judged(history, span, name, columns) for name in chosen]
    title, measure = ("Motor torque", "angle") if quantity == ANGLE else ("Actuator force", "stroke")
    label = f"{measure} of {joint}, {unit_text(quantity.unit)}"
    if quantity != ANGLE or np.ptp(travel) < _WHOLE_TURN:
        panes = path_panes(history, travel, efforts, with_zero=True)
        return Figure(title, range_of([travel]), panes, "", label, quantity)
    peak = efforts[chosen.index(leader)].readings.peak
    rows = revolution(travel, int(np.searchsorted(columns["t"], peak.time)) if peak else 0)
    panes = path_panes(history, travel, efforts, with_zero=True, rows=rows, period=math.tau)
    return Figure(title, (0, math.tau), panes, "", label, quantity, _QUARTERS)


def revolution(angles: Array, row: int) -> slice:
    """Return rows that hold a given one and a whole turn: from zero to zero where the rows allow it."""
    row = min(row, len(angles) - 1)
    turns = np.floor(angles / math.tau)
    others = np.flatnonzero(turns != turns[row])
    first, last = others[others < row].max(initial=0), others[others > row].min(initial=len(angles) - 1)
    # The turn may be cut short by an end of the rows, or by a reversal.
    ahead = angles[first:]
    swept = np.maximum.accumulate(ahead) - np.minimum.accumulate(ahead)
    last = min(max(last, first + np.searchsorted(swept, math.tau)), len(angles) - 1)
    behind = angles[last::-1]
    swept = np.maximum.accumulate(behind) - np.minimum.accumulate(behind)
    return slice(int(max(min(first, last - np.searchsorted(swept, math.tau)), 0)), int(last) + 1)
