"""Works a mechanism by hand."""

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Model
from ..model.pose import Pose, Poses
from ..solver.assembly import poses_in
from ..solver.glide import Glider
from ..solver.stretch import Stretch

ROUNDS = 24
LONGEST_GLIDE = 0.6
SAMPLES = 24
CLOSE_ENOUGH = 1e-7
SHORT_OF_LIMIT = 2e-3
"""A limit is where two assemblies meet. Stopping this short of it (rad) keeps the mechanism on its own."""


class Poser:
    """One gesture: a body is gripped at a place (m, world axes) and pulled. All lengths are kept.

    The mechanism glides there along its own branch, however far the hand has jumped. It stops where the grip, or a
    driven joint, would have to turn back, and ``at_limit`` then says so.
    """

    def __init__(self, model: Model, poses: Poses, body: str, grip: tuple[float, float]) -> None:
        self._glider = Glider(model, poses, 1e-8)
        self._state = self._glider.start
        self.at_limit = False
        rig, local = self._glider.system.rig, poses[body].to_local(complex(*grip))
        point = rig.frames[body].point(local.real, local.imag)
        slopes = [rig.gradient(point.x), rig.gradient(point.y)]
        self._columns = sorted({*slopes[0], *slopes[1]})
        self._grip = [point.x, point.y, *(slope.get(column, rig.zero) for slope in slopes for column in self._columns)]
        # With several freedoms a driven joint may well turn back, and no branch is at stake.
        has_one_freedom = len(rig.coordinates) - self._glider.simulation.rank == 1
        driven = [rig.rate(rig.travel[driver.joint]) for driver in model.drivers.values() if has_one_freedom]
        self._watched = self._glider.simulation._readout(
            [point.x, point.y, rig.rate(point.x), rig.rate(point.y), *driven]
        )

    def drag(self, target: tuple[float, float]) -> dict[str, Pose]:
        """Pull the grip as near to ``target`` as it will go, and return the poses."""
        self.at_limit = False
        for _ in range(ROUNDS):
            if not self._glide_toward(np.array(target)):
                break
        return poses_in(self._glider.system, self._state)

    def _glide_toward(self, target: Floats) -> bool:
        glider, system = self._glider, self._glider.system
        values = system.evaluate(self._grip, self._state)
        pull, slopes = target - values[:2], np.zeros((2, len(system.mass)))
        slopes[:, self._columns] = values[2:].reshape(2, -1)
        # Least squares over the two ways in which the grip can be pushed, so that a chain of links follows at once.
        ways = np.array([glider.allowed(self._state, row) for row in slopes])
        response = slopes @ ways.T
        damping = 1e-4 * np.trace(response) + (1e-6 * system.rig.scales.length) ** 2
        direction = np.linalg.solve(response + damping * np.eye(2), pull) @ ways
        if (way := system.extent(direction)) < CLOSE_ENOUGH:
            return False

        glider.launch(self._state, direction)
        stretch = glider.simulation.advance(min(1.5 * way, LONGEST_GLIDE) + SHORT_OF_LIMIT)
        if stretch.is_empty:
            self.at_limit = True
            return False
        times = np.linspace(0, stretch.end, SAMPLES)
        for _ in range(3):  # narrow down the first place at which to stop
            watched = stretch._evaluate(self._watched, np.append(0.0, times))
            speeds, before = watched[2:, 1:], watched[2:, :-1]
            reverses = ((speeds[:2] * before[:2]).sum(axis=0) < 0) | (speeds[2:] * before[2:] < 0).any(axis=0)
            recedes = ((target[:, None] - watched[:2, 1:]) * speeds[:2]).sum(axis=0) < 0
            if not (reverses | recedes).any():
                return self._move(stretch, times[-1])
            stop = int((reverses | recedes).argmax())
            self.at_limit = bool(reverses[stop])
            times = np.linspace(times[max(stop - 1, 0)], times[stop], SAMPLES)
        time = max(times[0] - SHORT_OF_LIMIT * self.at_limit, 0.0)
        return self._move(stretch, time) and not self.at_limit

    def _move(self, stretch: Stretch, way: float) -> bool:
        for event in stretch.events:  # on a crossing the pose alone would not tell which branch this is
            if event.kind == "singular" and abs(event.time - way) < SHORT_OF_LIMIT:
                way = max(event.time - SHORT_OF_LIMIT, 0.0)
        self._state = self._glider.states(stretch, np.array([way]))[0]
        return way > CLOSE_ENOUGH
