"""The equations of dry friction and end stops.

Such a joint gets one more row, which holds its coordinate while it is stuck or against a stop and vanishes otherwise.
Its mode is a few extras that never change within a step. ``solver.contact`` sets them whenever a guard turns negative.
"""

import math

from ..formulas.symbolic import Formula
from .equations import HOLD_ROUNDING, Hold, HoldWords, Rig

STILL = 1e-11
"""A joint slower than this, in radians or model sizes a second, has stopped."""
AT_REST = 100 * STILL
"""One slower than this is tried for whether it can hold."""
_STOP = HoldWords()


def add_resistance(rig: Rig, name: str, grip: Formula, limits: tuple[float, float], restitution: float) -> None:
    """Add a joint's hold. ``grip`` is its friction's limit (N or N·m), in terms of the guessed reactions."""
    hold = add_hold(rig, name, rig.travel[name], rig.arm_of_travel(name), grip, limits, restitution)
    held, slip, _, _, anchor, _ = hold.mode
    rig.efforts[name].append(hold.effort)
    rig.settled |= {f"{name}.q": held * anchor + (1.0 - held) * hold.travel, f"{name}.dq": (1.0 - held) * hold.speed}
    rig.outputs[f"{name}.resistance"] = lambda: hold.effort - slip * grip


def add_hold(
    rig: Rig,
    name: str,
    travel: Formula,
    arm: float | None,
    grip: Formula,
    limits: tuple[float, float],
    restitution: float,
    words: HoldWords = _STOP,
) -> Hold:
    """Give friction and stops to any distance of a joint or, with an ``arm``, any angle."""
    held, slip, at_low, at_high, anchor, slack = mode = tuple(rig.extra(rig.zero, start=rig.zero) for _ in range(6))
    effort = rig.constrain(name, "hold", held * (travel - anchor), arm).value
    size = 1.0 if arm else rig.scales.length
    hold = Hold(name, len(rig.rows) - 1, mode, effort, grip, rig.rate(travel), limits, restitution, size, travel, words)
    rig.holds.append(hold)
    rig.apply(-slip * grip, travel, feedback=True)

    most = grip * (1 + 1e-9) + (10 * HOLD_ROUNDING + 100 * rig.rounding) * (rig.energy_scale / hold.size)
    rig.hold_guards += [held * (1.0 - at_low) * (most - effort), held * (1.0 - at_high) * (most + effort)]
    if grip.terms:
        rig.hold_guards.append((1.0 - held) * (slip * hold.speed + STILL * hold.size * (2.0 * slip * slip - 1.0)))
        rig.slip_guards.append(slip * hold.speed - slip * slip * (AT_REST * hold.size))
    for sign, limit in zip((1.0, -1.0), limits, strict=True):
        if -math.inf < limit < math.inf:
            rig.hold_guards.append(sign * (travel - limit) + hold.least_slack + slack)
    return hold
