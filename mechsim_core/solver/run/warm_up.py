"""Compiles the kernels, or loads them from disk, ahead of their first use.

A first run needs what ``prepare_start`` and ``prepare_steps`` make ready. Neither calls a kernel of the other's that
takes long to compile, and they take about equally long, so two processes can share the work.
"""

from functools import cache

import numpy as np

from ...kernels.cache import is_compiled, note_compiled
from ...model.storage.files import loads

_TOLERANCE = 1e-9
_PENDULUM = """
ground.points.O = [0, 0]
bodies.rod = { points.O = [0, 0], center = [1, 0], mass = 1 }
joints.O = { type = "pin", between = ["ground.O", "rod.O"] }
"""


@cache
def warm_up() -> None:
    """Make ready every kernel that an ordinary run needs. The first time, put all others on disk too."""
    from .peaks import PeakFinder
    from .simulation import Simulation

    was_compiled = is_compiled()
    simulation = Simulation(loads(_PENDULUM))
    PeakFinder(simulation.model).watch(simulation.advance(0.0))
    if not was_compiled:
        _prepare_the_rare()
        note_compiled()


def prepare_start() -> None:
    """Make ready the kernels that assemble a model, set it moving and read its channels."""
    from .simulation import Simulation

    engine = Simulation(loads(_PENDULUM)).engine
    still = np.zeros((len(engine.system.mass), 1))
    engine.rows(engine.pose[engine.system.stored, None], still, still, None)


def prepare_steps() -> None:
    """Make ready the kernel that takes steps. With no state to go on from, it returns at once."""
    from ..assembly.closing import system_of
    from ..stepping.integrator import Integrator

    Integrator(system_of(loads(_PENDULUM)), _TOLERANCE, ordinary_rank=2).advance(0.0)


def _prepare_the_rare() -> None:
    """Call what only friction, stiff models and singular starts need, so that no later edit waits for it."""
    from ...kernels.singularity.nearest_pose import is_crossing, locate_dip
    from ...kernels.stepping.reach import best_truncation, first_switch, loads_reach, motion_reach
    from .simulation import Simulation

    integrator = Simulation(loads(_PENDULUM)).engine.integrator
    machine, degree = integrator.machine, integrator.degree
    integrator.accelerated(integrator.state)
    integrator.expand_about(integrator.state)
    for reach in (motion_reach, loads_reach, best_truncation):
        reach(machine, degree, _TOLERANCE)
    first_switch(machine.series, machine.guards, degree, 1.0)
    locate_dip(machine, degree, 0.0, 1.0, integrator.ordinary_rank)
    is_crossing(machine, 1.0)
