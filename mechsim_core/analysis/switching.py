"""What it costs to leave the smooth branch at a crossing."""

from typing import NamedTuple

import numpy as np

from ..handling.sketch import with_poses
from ..kernels.jit import Floats
from ..model.document import Model
from ..model.edits import edit
from ..model.elasticity import is_ideal
from ..model.errors import ModelError
from ..model.plain import from_plain
from ..model.references import is_expression, rewritten
from ..solver.assembly.closing import poses_in
from ..solver.run.continuation import Glider
from ..solver.run.simulation import Simulation, advance_to


class Switch(NamedTuple):
    """A ``model`` that starts at the crossing on another branch, and the kinetic energy (J) ``lost`` of that
    ``before``.

    The change of velocity is a perfectly inelastic impact. A driver keeps its speed through it.
    """

    model: Model
    lost: float
    before: float


def other_branches(model: Model, time: float) -> list[Switch]:
    """Return the ways to go on from the crossing that a run meets at ``time``, the gentlest first."""
    if not is_ideal(model):
        raise ModelError("a mechanism with play or flexible bars finds its own branch, so there is none to choose")
    simulation = Simulation(model)
    *_, stretch = advance_to(simulation, time)
    system, rig = simulation.engine.system, simulation.engine.system.rig
    if len(system.mass) - simulation.rank + len(model.drivers) != 1:
        raise ModelError("another branch can be offered only for a mechanism with one degree of freedom")
    state = stretch.motion.states(np.array([simulation.time]))[0]
    poses, velocity = poses_in(system, state), state[system.velocities]
    rates = [rig.rate(travel) for travel in rig.travel.values()]

    def joint_speeds(velocity: Floats) -> dict[str, float]:
        moving = state.copy()
        moving[system.velocities] = velocity
        return dict(zip(rig.travel, system.evaluate(rates, moving).tolist(), strict=True))

    later = from_plain(
        rewritten(model, lambda key, name: f"(t + {time!r})" if name == "t" and is_expression(key) else name)
    )
    posed = with_poses(later, poses)
    glider, switches = Glider(model, poses, 1e-9), []
    for direction in glider.branches(glider.start):
        if abs(direction @ velocity) > 0.9999 * np.linalg.norm(velocity):
            continue
        share = (system.mass * direction) @ velocity / ((system.mass * direction) @ direction)
        for driver in model.drivers.values():
            own = joint_speeds(direction)[driver.joint] * (rig.arm_of_travel(driver.joint) or 1.0)
            share = (
                joint_speeds(velocity)[driver.joint] / joint_speeds(direction)[driver.joint]
                if abs(own) > 1e-4 * rig.scales.length
                else np.nan
            )
        if np.isfinite(share):
            speeds = {
                ("initial", name, "dq"): float(f"{dq:.9g}") for name, dq in joint_speeds(share * direction).items()
            }
            lost, before = (
                rig.energy_scale * float(system.mass @ part**2) / 2 for part in (share * direction - velocity, velocity)
            )
            switches.append(Switch(edit(posed, speeds), lost, before))
    return sorted(switches, key=lambda switch: switch.lost)
