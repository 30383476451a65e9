"""A mechanism that is written down, assembled and ready to be run or examined."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...kernels.stepping.track import STEP, Track
from ...model.channels import Channel, bar_loads, centre_lines, channels_of
from ...model.checks import check
from ...model.document import Model, Value
from ...model.errors import ModelError, suggestion
from ..assembly.closing import start_constraints, start_pose, system_of
from ..assembly.start import check_inertia, ordinary_pose, undecided
from ..equations.equations import Equations
from ..equations.system import Channels, Written
from ..settings import resolve
from ..stepping.integrator import Integrator
from ..stepping.readout import Readout


class Engine:
    """All that does not change in a run. It is open to the analyses, and no part of the public API.

    ``pose`` is the start state, at rest. ``rank`` and ``indeterminate`` are those of an ``ordinary`` pose.
    The ``exact`` constraints, by which it starts, also hold the joints that have play and the flexible bars.
    """

    def __init__(self, model: Model, tolerance: Value | None = None) -> None:
        check(model)
        if not model.bodies:
            raise ModelError("the model has no bodies, so there is nothing to move")
        self.model, self.system = model, system_of(model)
        self.exact = start_constraints(self.system)
        self.constraints = start_constraints(self.system, exact=False) if self.system.gives_way else self.exact
        self.pose = start_pose(self.exact)
        self.ordinary = ordinary_pose(self.constraints, self.pose)
        check_inertia(self.constraints, self.ordinary)
        self.rank, self.indeterminate = self.ordinary.rank, undecided(self.constraints, self.ordinary)
        self.integrator = Integrator(self.system, resolve(model, tolerance=tolerance).tolerance, self.rank)
        self._readouts: dict[tuple[str, ...], Readout] = {}

    @cached_property
    def channels(self) -> dict[str, Channel]:
        return channels_of(self.model)

    def readout(self, formulas: Written[Formula]) -> Readout:
        return Readout(self.integrator, formulas)

    def reader(self, channels: Sequence[str] | None) -> tuple[tuple[str, ...], Readout]:
        """Return the names of some channels, or of all, and what reads them."""
        names = tuple(self.channels if channels is None else channels)
        if names not in self._readouts:
            unlisted = {*bar_loads(self.model), *centre_lines(self.model)}
            for name in names:
                if name not in self.channels and name not in unlisted:
                    raise ModelError(f"there is no channel '{name}'{suggestion(name, self.channels)}")
            self._readouts[names] = self.readout(Channels(names))
        return names, self._readouts[names]

    @cached_property
    def state_readout(self) -> Readout:
        return self.readout(_state)

    def evaluate(self, readout: Readout, stored: Floats, speeds: Floats | float, rates: Floats | float) -> Floats:
        """Return formulas at t = 0 for any motions: a column each of coordinates and extras, speeds and their rates."""
        count, size = stored.shape[1], len(self.system.mass)
        track = Track(np.zeros(count, STEP), np.zeros((count, len(stored), 3)))
        track.steps["unit"], track.steps["degree"] = 1.0, 2
        track.coefficients[:, :, 0] = stored.T
        track.coefficients[:, :size, 1] = np.transpose(speeds)
        track.coefficients[:, :size, 2] = np.transpose(rates) / 2
        return readout(track, np.arange(count), np.zeros(count))

    def rows(
        self, stored: Floats, speeds: Floats | float, rates: Floats | float, channels: Sequence[str] | None
    ) -> dict[str, Floats]:
        """Do as ``evaluate`` for channels."""
        names, readout = self.reader(channels)
        return dict(zip(names, self.evaluate(readout, stored, speeds, rates), strict=True))


def _state(equations: Equations) -> list[Formula]:
    rig = equations.rig
    return [rig.graph.formula(1.0), rig.time, *rig.coordinates, *(extra.value for extra in rig.extras), *rig.velocities]
