"""Finds how far away the nearest singular pose is, before a step can pass it unseen.

The motion's own series is blind to a crossing. So a second one is expanded beside it: the multipliers that would
carry a fixed, arbitrary load. They have a pole wherever J loses rank, on the real axis at a crossing and just off it at
a near miss, and the growth of their coefficients tells how far away it is.
"""

import math

from ..algebra.linear import ONE_PASS, solve
from ..algebra.varying import subtract_known
from ..algebra.vectors import fill, largest_at, scatter
from ..jit import inner
from ..machine import Machine

PROBE_ORDER = 8  # enough for the nearest pole to stand out, and each order costs a solve
FRESH_LOAD, GROWN_LOAD = 0.5, 1.5  # the probe's mix, in which the fresh part cannot cancel the grown one's peak
RATIO_DISTRUST = 3  # the ratio test may shorten the root test's radius by no more than this factor
NEAREST_POLE = 0.3  # of the radius: a pole fitted nearer than this is only rounding


@inner
def expand_probe(machine: Machine, penalty: float, seed: int) -> None:
    """Fill ``probe``, a series for each multiplier and then one for each coordinate. Call it right after ``expand``."""
    linear, probe, series = machine.linear, machine.probe, machine.series
    rows = len(linear.target)
    # An arbitrary load may happen to spare a pole. Mixed with what grew fastest last time, it must do so twice running.
    last = largest_at(probe, 0, rows, PROBE_ORDER)
    for row in range(rows):
        grown = probe[row, PROBE_ORDER] / last if 0.0 < last < math.inf else 0.0
        probe[row, 0] = FRESH_LOAD * scatter(row, seed) + GROWN_LOAD * grown
    for k in range(1, PROBE_ORDER + 1):
        fill(linear.force, 0.0)
        fill(linear.target, 0.0)
        subtract_known(machine.varying, linear, series, probe, probe[rows:], k)
        solve(linear, machine.mass, penalty, ONE_PASS)
        for row in range(rows):
            probe[row, k] = linear.multipliers[row]
        for i in range(len(linear.motion)):
            probe[rows + i, k] = linear.motion[i]


@inner
def remove_pole(machine: Machine, place: float) -> None:
    """Multiply the probe by (1 − τ/``place``), which cancels a crossing there that is known and passed."""
    for row in range(len(machine.weak)):
        for k in range(PROBE_ORDER, 0, -1):
            machine.probe[row, k] -= machine.probe[row, k - 1] / place


@inner
def regular_radius(machine: Machine) -> float:
    """Return the distance, in the series' variable, within which J keeps its rank."""
    rows, last = len(machine.weak), PROBE_ORDER
    high, lower = largest_at(machine.probe, 0, rows, last), largest_at(machine.probe, 0, rows, last - 1)
    by_root = min(math.pow(high, -1.0 / last), math.pow(lower, -1.0 / (last - 1)))
    if not 0.0 < high < math.inf:
        return by_root
    # The root test is steady but overlooks a weak pole; the ratio test sees it, but dips when two poles cancel.
    by_ratio = math.sqrt(largest_at(machine.probe, 0, rows, last - 2) / high)
    return min(by_root, max(by_ratio, by_root / RATIO_DISTRUST))


@inner
def pole_ahead(machine: Machine) -> tuple[float, float]:
    """Fit one real pole to the last two orders. Return its place, or 0 if none lies ahead, and the share left over."""
    across, high, lower = 0.0, 0.0, 0.0
    for row in range(len(machine.weak)):
        across += machine.probe[row, PROBE_ORDER] * machine.probe[row, PROBE_ORDER - 1]
        high += machine.probe[row, PROBE_ORDER] ** 2
        lower += machine.probe[row, PROBE_ORDER - 1] ** 2
    if not (across > 0.0 and across / high > NEAREST_POLE * regular_radius(machine)):
        return 0.0, 1.0
    return across / high, math.sqrt(max(0.0, 1.0 - across / high * across / lower))


@inner
def share_of_other_poles(machine: Machine, place: float) -> float:
    """Return the share of the last order that a simple pole at ``place`` does not explain."""
    left, whole = 0.0, 0.0
    for row in range(len(machine.weak)):
        left += (machine.probe[row, PROBE_ORDER] - machine.probe[row, PROBE_ORDER - 1] / place) ** 2
        whole += machine.probe[row, PROBE_ORDER] ** 2
    return math.sqrt(left / whole)
