"""The rows at the ends of a range that the joint cannot drive through. Each value there is a limit, or is unbounded.

Beside a dead point every column is a series in √distance, and beside infinity a series in the distance, perhaps with
a pole. Rows that shrink that variable by a fixed ratio show the poles, and lead to the limits of the other columns.
"""

import math
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ...kernels.jit import Floats
from ...model.channels import Channel
from ...model.expressions import units
from .turning import Turning

ROWS, RATIO = 11, math.sqrt(2)
NEAREST = 2.5e-7
"""To a dead point, as a share of the range."""
NOISE, ROUNDING = 1e-8, 1e-13
"""Shares of the largest column of the same kind: the most that a true zero shows, and the least."""
TRUSTED = 1e-4
"""A limit is given only if the choice of rows changes it by less than this share of the column."""


def approaches(course: Turning) -> dict[int, Floats]:
    """Return the q of the rows that lead up to the first row (0) and the last (−1), nearest first. A stop has none."""
    if not (course.limits and course.ends):
        return {}
    found, span = {}, course.high - course.low
    for row, inward, edge in ((0, 1, course.low), (-1, -1, course.high)):
        if course.ends[row] == "dead point":
            found[row] = course.limits[row] + inward * NEAREST * span * RATIO ** (2 * np.arange(ROWS))
        elif course.ends[row] == "infinity":
            found[row] = course.limits[row] + (edge - course.limits[row]) * RATIO ** np.arange(ROWS)
    return found


def with_ends(
    course: Turning, table: dict[str, Floats], channels: Mapping[str, Channel]
) -> tuple[dict[str, Floats], dict[str, tuple[float, ...]], list[str]]:
    """Turn the ``approaches``, which follow a table's rows, into its end rows.

    Tell what is unbounded where, and warn of the limits that are in doubt.
    """
    ends = approaches(course)
    if not ends:
        return table, {}, []
    count = len(table["q"]) - ROWS * len(ends)
    rows = {name: values[:count] for name, values in table.items()}
    q, unbounded = rows["q"].copy(), dict[str, tuple[float, ...]]()
    for values in rows.values():
        values[(q < course.low) | (q > course.high)] = math.nan
    rows["q"] = q
    kinds = {name: _kind(channel.unit, course.system.rig.scales.length) for name, channel in channels.items()}
    warnings = []
    for index, row in enumerate(ends):
        approach = {name: table[name][count + ROWS * index :][:ROWS] for name in table if name != "q"}
        sizes = {name: float(np.fmax.reduce(np.abs([approach[name][-1], rows[name][count // 2]]))) for name in approach}
        limits, poles = _limits_of(approach, sizes, kinds)
        for name, limit in limits.items():
            rows[name][row] = limit
        for name in poles:
            if name != "residual":  # it is rounding, which a dead point magnifies
                unbounded[name] = (*unbounded.get(name, ()), float(q[row]))
        if doubtful := [
            name
            for name, limit in limits.items()
            if math.isnan(limit) and name not in (*poles, "residual") and np.isfinite(approach[name]).any()
        ]:
            warnings.append(
                f"At q = {q[row]:.6g} these limits are in doubt, and are left empty: {', '.join(doubtful)}."
            )
    return rows, unbounded, warnings


def _limits_of(
    approach: Mapping[str, Floats], sizes: Mapping[str, float], kinds: Mapping[str, tuple[str, float]]
) -> tuple[dict[str, float], list[str]]:
    """Return each column's limit or NaN, and the unbounded columns. ``sizes`` are their ordinary magnitudes."""
    ordinary, largest = defaultdict[str, float](float), defaultdict[str, float](float)
    for name, values in approach.items():
        kind, scale = kinds[name]
        ordinary[kind] = float(np.fmax(ordinary[kind], scale * sizes[name]))
        largest[kind] = float(np.fmax.reduce([largest[kind], ordinary[kind], scale * abs(values[0])]))
    limits, unbounded = {}, []
    for name, values in approach.items():
        kind, scale = kinds[name]
        limit, doubt = _extrapolated(values)
        is_sure = doubt <= TRUSTED * np.fmax(sizes[name], abs(limit)) + NOISE * ordinary[kind] / scale
        if _pole(values) > TRUSTED * sizes[name] + (NOISE if is_sure else ROUNDING) * largest[kind] / scale:
            unbounded.append(name)
            is_sure = False
        limits[name] = limit if is_sure else math.nan
    return limits, unbounded


def _extrapolated(values: Floats) -> tuple[float, float]:
    """Return a series' limit and its likely error. The nearest rows have the most noise, the furthest the most tail."""
    estimates = [values]
    for power in range(1, ROWS - 2):
        estimates.append(_without_power(estimates[-1], RATIO**power))
    firsts = np.concatenate([row[:-2] for row in estimates])
    doubts = np.concatenate([np.maximum(np.abs(row[:-2] - row[1:-1]), np.abs(row[:-2] - row[2:])) for row in estimates])
    best = np.nan_to_num(doubts, nan=np.inf).argmin()
    return float(firsts[best]), float(doubts[best])


def _pole(values: Floats) -> float:
    """Return the last rise of a series that rises ever faster towards the end, and otherwise 0."""
    nearest, further, furthest = np.abs(np.diff(_without_power(values[::2], RATIO**2)))[:3]
    return float(nearest) if nearest > 1.5 * further > 1.5**2 * furthest else 0.0


def _kind(unit: str, length: float) -> tuple[str, float]:
    """Return a unit that angles share with lengths and torques with forces, and the factor into it."""
    if unit.startswith("rad"):
        return "m" + unit.removeprefix("rad"), length
    return ("N", 1 / length) if unit == units.TORQUE.unit else (unit, 1.0)


def _without_power(values: Floats, growth: float) -> Floats:
    """Take out of a series the term that grows by this factor from row to row (Richardson)."""
    return (growth * values[:-1] - values[1:]) / (growth - 1)
