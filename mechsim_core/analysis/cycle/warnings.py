"""What a run would warn of in the motion that a cycle shows."""

from ...kernels.jit import Floats
from ...solver.run.simulation import Simulation
from ...solver.run.stretch import Stretch
from ...solver.stepping.readout import Readout


class Listener:
    """Gathers the messages of a run: its ``warnings``, and what ``stops`` it."""

    def __init__(self, run: Simulation) -> None:
        self._run, self._excesses = run, _excesses(run)
        self.warnings: list[str] = []
        self.stops: list[str] = []

    def hear(self, stretch: Stretch, times: Floats) -> None:
        """Note what is amiss at these times, or was said by the last. The run may go on beyond the cycle."""
        if len(times):
            said = (event for event in stretch.events if event.kind == "warning" and event.time <= times.max())
            self.warnings += [event.message for event in said]
            if self._run.engine.system.rig.cautions:
                self.warnings += _exceeded(self._run, stretch.motion.evaluate(self._excesses, times))

    def hear_stops(self, stretch: Stretch) -> None:
        self.stops += [event.message for event in stretch.events if event.kind in ("locked", "failed")]


def cautions_in(run: Simulation, stored: Floats, velocities: Floats, accelerations: Floats) -> list[str]:
    """Return the warnings for some states, given as columns of coordinates and extras, and of their rates."""
    return _exceeded(run, run.engine.evaluate(_excesses(run), stored, velocities, accelerations))


def _excesses(run: Simulation) -> Readout:
    return run.engine.readout([caution.excess for caution in run.engine.system.rig.cautions])


def _exceeded(run: Simulation, excesses: Floats) -> list[str]:
    cautions = run.engine.system.rig.cautions
    return [caution.message for caution, excess in zip(cautions, excesses, strict=True) if (excess > 0).any()]
