"""Searches for the modes that fit: which of the joints at rest stay held, and which way the others move off.

All start held. The one that is worst overloaded is let go, and one that then moves backwards is held again.
"""

import math
from collections.abc import Callable, Container
from typing import NamedTuple

import numpy as np

from ...kernels.jit import Floats
from ..stepping.integrator import Integrator
from .holding_joints import ANCHOR, AT_LOW, HELD, SLIP, Flags, HoldingJoints, Outlook

FIRM = 0.3
"""Joints hold firmly if sigma_min is at least this share of what it is with all that are at rest held."""
MOST_TRIALS = 200
"""Of sets of modes, beyond three for each joint that can hold."""


class Choice(NamedTuple):
    """A state with its modes. If they do not fit, ``jammed`` are the joints that a driver forces into their stops."""

    state: Floats
    fits: bool
    outlook: Outlook
    jammed: tuple[str, ...] = ()


def modes_of(joints: HoldingJoints, state: Floats) -> bytes:
    return bytes(state[joints.slots[:AT_LOW]].astype(int).tobytes())


def choose_modes(
    joints: HoldingJoints,
    integrator: Integrator,
    all_held: Floats,
    look: Callable[[Floats], Outlook],
    rubs: Flags,
    rejected: Container[bytes] = (),
) -> Choice:
    """Return the first set of modes that fits the loads. A joint that ``rubs`` slips with friction when it is let go.

    A joint at a turning point of its own motion has no leverage, so a set that holds by it is a last resort.
    """
    may_hold = all_held[joints.slots[HELD]] > 0
    waiting, tried, fits = [all_held.copy()], set[bytes](), list[tuple[float, Choice]]()
    firm = FIRM * integrator.measure(all_held).sigma if may_hold.any() else 0.0
    while waiting and len(tried) < MOST_TRIALS + 3 * len(joints.rows):
        trial = waiting.pop()
        if (modes := modes_of(joints, trial)) in tried:
            continue
        tried.add(modes)
        outlook = look(trial)
        is_fitting, changes = _judged(joints, trial, outlook, may_hold)
        choice = Choice(trial, is_fitting and modes not in rejected, outlook)
        if outlook.conflict.any() and not changes:
            return choice._replace(jammed=tuple(joints.names[outlook.conflict != 0]))
        if choice.fits:
            fits.append((integrator.measure(trial).sigma if trial[joints.slots[HELD]].any() else math.inf, choice))
            if fits[-1][0] >= firm:
                break
        for joint, sense in reversed(changes):
            waiting.append(trial.copy())
            waiting[-1][joints.slots[HELD, joint]] = not sense
            waiting[-1][joints.slots[SLIP, joint]] = sense * rubs[joint]
    return max(fits, key=lambda fit: fit[0])[1] if fits else choice


def _judged(
    joints: HoldingJoints, state: Floats, outlook: Outlook, may_hold: Flags
) -> tuple[bool, list[tuple[int, float]]]:
    """Tell whether a state's modes fit, and return the changes to try, the most promising first.

    A change is a joint, and the way that it is to move: 0 to hold it.
    """
    held, slip, at_low, at_high = state[joints.slots[:ANCHOR]]

    def can_move(joint: int, sense: float) -> bool:
        return bool(held[joint] and not (at_high if sense > 0 else at_low)[joint])

    if outlook.conflict.any():
        forced = [(int(joint), float(np.sign(outlook.conflict[joint]))) for joint in np.argsort(-abs(outlook.conflict))]
        return False, [(joint, sense) for joint, sense in forced if sense and can_move(joint, sense)]

    effort, grip = np.nan_to_num(outlook.effort), np.nan_to_num(outlook.grip) * (1 + 1e-10)
    excess = np.maximum((effort - grip) * (1 - at_low), (-effort - grip) * (1 - at_high)) * held
    is_overloaded = bool((excess > 1.0).any())
    senses = np.where(at_low + at_high, at_low - at_high, np.where(effort > 0, -1.0, 1.0))
    releases = [(int(joint), sign * senses[joint]) for sign in (1.0, -1.0) for joint in np.argsort(-excess)]
    releases = [(joint, sense) for joint, sense in releases if sense and can_move(joint, sense)]
    # A joint that has been let go must move off the way it slips, and away from its stop.
    backwards = -np.where(at_low + at_high, at_low - at_high, slip) * may_hold * (1 - held) * outlook.trend
    returns = [(int(joint), 0.0) for joint in np.argsort(-backwards) if backwards[joint] > 0]
    return (
        outlook.is_balanced and not is_overloaded and not returns,
        releases + returns if is_overloaded else returns + releases,
    )
