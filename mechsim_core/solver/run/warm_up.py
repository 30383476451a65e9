"""Compiles the kernels, or loads them from disk, ahead of their first use. Importing this does not import Numba."""

from functools import cache

from ...kernels.cache import is_compiled, note_compiled
from ...model.storage.files import loads

_PENDULUM = """
ground.points.O = [0, 0]
bodies.rod = { points.O = [0, 0], center = [1, 0], mass = 1 }
joints.O = { type = "pin", between = ["ground.O", "rod.O"] }
"""


@cache
def warm_up() -> None:
    """Make ready every kernel that an ordinary run needs."""
    from .peaks import PeakFinder
    from .simulation import Simulation

    was_compiled = is_compiled()
    simulation = Simulation(loads(_PENDULUM))
    PeakFinder(simulation.model).watch(simulation.advance(0.0))
    if not was_compiled:  # only friction and stiff models need this one, and then it should be on disk
        simulation.engine.integrator.accelerated(simulation.engine.integrator.state)
        simulation.engine.integrator.expand_about(simulation.engine.integrator.state)
        note_compiled()
