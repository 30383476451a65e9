"""Finds the reactions that grow without bound on the way to a lock-up.

There each reaction is a series in powers of sigma_min. Where two links fold, it starts at σ⁻⁴ in that group and in all
that drives it, at σ⁻³ where it only accelerates masses beyond the group, and at σ⁰ where it is bounded. So each time
that σ is halved, a bounded reaction changes by less than the time before, and an unbounded one by more.
"""

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...kernels.machine import SIGMA
from ...kernels.stepping.track import Track
from ...model.channels import SHAKING
from ..equations.system import System
from ..stepping.integrator import Integrator
from ..stepping.readout import Readout

APPROACH_STEPS = 300
"""So many steps hold the whole approach, in which each is shorter than the last."""
LEAST_SIGMA = 1e-5
"""Nearer to the lock than this, rounding spoils the reactions."""
ROUNDING = 1e-9
"""A change under this share of the largest reaction tells nothing."""
GROWTH = 1.15
"""From one change to the next, between the √2 of the weakest pole and the 1/√2 of the slowest convergence."""


def growing_reactions(integrator: Integrator, approach: Track) -> tuple[str, ...] | None:
    """Return the joints, drivers and ground's channels that are unbounded at a lock-up; None with too few steps."""
    times = _halving_times(integrator, approach)
    reactions = _reactions(integrator.system)
    which = np.searchsorted(approach.steps["start"], times, side="right").clip(1) - 1
    values = Readout(integrator, [force for _, force in reactions])(approach, which, times)
    values = values[:, np.isfinite(values).all(axis=0)]
    if values.shape[1] < 3:
        return None
    changes, noise = np.diff(values), ROUNDING * np.abs(values).max(axis=0)[1:]
    owners = np.array([owner for owner, _ in reactions], object)
    return tuple(name for name in dict.fromkeys(owners) if _grows(changes[owners == name], noise))


def _halving_times(integrator: Integrator, approach: Track) -> Floats:
    """Return times from each of which to the next σ is halved, in its last fall."""
    steps, shares = approach.steps, np.arange(4) / 4
    times = (steps["start"][:, None] + (steps["end"] - steps["start"])[:, None] * shares).ravel()
    which = np.repeat(np.arange(len(steps)), len(shares))
    sigma = Readout(integrator, [integrator.system.equations.diagnostics[SIGMA]])(approach, which, times)[0]
    times, levels = times[sigma > LEAST_SIGMA], -np.log2(sigma[sigma > LEAST_SIGMA])
    if not len(levels):
        return np.zeros(0)
    # So near the lock, σ jumps a little wherever a step's end is put back on the constraints.
    first = np.flatnonzero(levels[:-1] > np.minimum.accumulate(levels[::-1])[-2::-1] + 0.5).max(initial=-1) + 1
    first += int(levels[first:].argmin())
    times, levels = times[first:], np.maximum.accumulate(levels[first:])
    return np.asarray(np.interp(np.arange(levels[-1], levels[0], -1.0)[::-1], levels, times), float)


def _reactions(system: System) -> list[tuple[str, Formula]]:
    """Return the parts of every reaction and effort, with their owners. A torque counts as a force on its arm."""
    rig, channel = system.rig, system.signals.channel
    reactions = [(name, channel(f"{name}.{axis}")) for name in system.model.joints for axis in ("fx", "fy")]
    for name, joint in system.model.joints.items():
        if joint.keeps_angle:
            reactions.append((name, channel(f"{name}.torque") / rig.arm(name)))
    for name, driver in system.model.drivers.items():
        reactions.append((name, channel(f"{name}.effort") / (rig.arm_of_travel(driver.joint) or 1.0)))
    reach = rig.scales.length + float(np.hypot(*rig.scales.origin))
    return reactions + [(name, channel(name) / arm) for name, arm in zip(SHAKING, (1.0, 1.0, reach), strict=True)]


def _grows(changes: Floats, noise: Floats) -> bool:
    """Judge by the last change that stands out of the noise, and by the one after it."""
    sizes = np.linalg.norm(changes, axis=0)
    last = np.flatnonzero(sizes > noise).max(initial=0)
    return bool(last and (np.diff(np.log(sizes[last - 1 : last + 2] + 1e-300)) > np.log(GROWTH)).all())
