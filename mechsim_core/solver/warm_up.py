"""Compiles the kernels, or loads them from disk, ahead of their first use. Importing this does not import Numba."""

from contextlib import suppress
from functools import cache

from ..kernels.cache import cache_folder
from ..model.files import loads

_STAMP = "compiled"
_PENDULUM = """
ground.points.O = [0, 0]
bodies.rod = { points.O = [0, 0], center = [1, 0], mass = 1 }
joints.O = { type = "pin", between = ["ground.O", "rod.O"] }
"""


def is_compiled() -> bool:
    """Tell whether the kernels are on disk, so that ``warm_up`` will be quick."""
    return (cache_folder() / _STAMP).exists()


@cache
def warm_up() -> None:
    """Make ready every kernel that an ordinary run needs."""
    from .simulation import Simulation

    simulation = Simulation(loads(_PENDULUM))
    simulation.advance(0.0).sample([0.0])
    if not is_compiled():  # only friction and stiff models need this one, and then it should be on disk
        simulation._integrator.accelerated(simulation._integrator.state)
    with suppress(OSError):  # without a cache the next start is slow again, and says so
        (cache_folder() / _STAMP).touch()
