"""How the wheels that mesh with one central wheel share its load."""

import math
from collections import defaultdict
from typing import NamedTuple

from ...model.document import Gear, Model
from ...model.errors import MechsimError
from ...solver.run.simulation import Simulation
from ...solver.run.stretch import Stretch

ROUNDING = 1e-9
"""Of the forces that act, a sum under this share is no load."""


class Share(NamedTuple):
    """One mesh's tangential force (N), and its share of all those on ``wheel``, at the start of a run.

    It is ``decided`` unless it rests on the assumption that all joints are equally stiff.
    """

    wheel: str
    mesh: str
    partner: str
    force: float
    share: float
    decided: bool


def load_shares(model: Model) -> tuple[Share, ...]:
    """Return the shares at each first wheel that has several meshes; none if the model cannot run or has no load."""
    meshes = defaultdict(list)
    for name, joint in model.joints.items():
        if isinstance(joint, Gear):
            meshes[joint.between[0], joint.internal].append(name)
    groups = [names for names in meshes.values() if len(names) > 1]
    if not groups:
        return ()
    try:
        simulation = Simulation(model)
        start = simulation.advance(0)
        row = start.sample([0], [f"{name}.ft" for names in groups for name in names])
    except MechsimError:  # the structure needs no masses, but the forces do
        return ()
    shares, own = [], _own_forces(simulation, start)
    for names in groups:
        forces = [float(row[f"{name}.ft"].sum()) for name in names]
        if abs(total := sum(forces)) > ROUNDING * (own + sum(map(abs, forces))):
            for name, force in zip(names, forces, strict=True):
                wheel, partner = model.joints[name].bodies
                shares.append(Share(wheel, name, partner, force, force / total, name not in simulation.indeterminate))
    return tuple(shares)


def _own_forces(simulation: Simulation, start: Stretch) -> float:
    """Return about how great the bodies' weight and inertia forces are (N). Their rounding is on unloaded teeth too."""
    model, system = simulation.model, simulation.engine.system
    row = start.sample([0], [f"{body}.{rate}" for body in model.bodies for rate in ("omega", "alpha")])
    turning = max(float((row[f"{body}.omega"] ** 2 + abs(row[f"{body}.alpha"])).sum()) for body in model.bodies)
    return system.scales.mass * (system.scales.length * turning + math.hypot(*system.numbers.pair(model.gravity)))
