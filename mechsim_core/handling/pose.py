"""Works a mechanism by hand."""

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Model
from ..model.pose import Pose, Poses
from ..solver.assembly.closing import poses_in
from ..solver.run.continuation import Glider
from ..solver.run.simulation import advance_to
from ..solver.run.stretch import Stretch

ROUNDS = 24
LONGEST_GLIDE = 0.6
SAMPLES = 24
CLOSE_ENOUGH = 1e-7
SHORT_OF_LIMIT = 2e-3
"""A limit is where two assemblies meet. Stopping this short of it (rad) keeps the mechanism on its own."""
SHORT_OF_STOP = 1e-6
"""So that rounding cannot leave a joint beyond its end stop (rad)."""


class Poser:
    """One gesture: a body is gripped at a place (m, world axes) and pulled. All lengths are kept.

    The mechanism glides there along its own branch, however far the hand has jumped. It stops where the grip, or a
    driven joint, would have to turn back, or at an end stop, and ``at_limit`` then says so.
    """

    def __init__(self, model: Model, poses: Poses, body: str, grip: tuple[float, float]) -> None:
        self._glider = Glider(model, poses, 1e-8)
        self._state = self._glider.start
        self.at_limit = False
        rig, local = self._glider.system.rig, poses[body].to_local(complex(*grip))
        point = rig.frames[body].point(local.real, local.imag)
        cut_to_fit = {name for name, joint in model.joints.items() if joint.type == "rope" and joint.length is None}
        self._stops = [hold for hold in rig.holds if hold.joint not in cut_to_fit]
        places = [point.x, point.y, *(stop.travel for stop in self._stops)]
        slopes = [rig.gradient(place) for place in places]
        self._columns = sorted({column for slope in slopes for column in slope})
        self._places = [*places, *(slope.get(column, rig.zero) for slope in slopes for column in self._columns)]
        # With several freedoms a driven joint may well turn back, and no branch is at stake.
        has_one_freedom = len(rig.coordinates) - self._glider.simulation.rank == 1
        driven = [rig.rate(rig.travel[driver.joint]) for driver in model.drivers.values() if has_one_freedom]
        self._watched = self._glider.simulation.engine.readout(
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
        glider = self._glider
        direction, resting = self._direction_to(target)
        self.at_limit = bool(resting)
        if (way := glider.system.extent(direction)) < CLOSE_ENOUGH:
            return False

        glider.launch(self._state, direction)
        for stretch in advance_to(glider.simulation, min(1.5 * way, LONGEST_GLIDE) + SHORT_OF_LIMIT):
            if stretch.is_empty:
                self.at_limit = True
                return False
            strikes = [event for event in stretch.events if event.kind == "impact" and not resting >= set(event.parts)]
            end = max(strikes[0].time - SHORT_OF_STOP, stretch.start) if strikes else stretch.end
            if stop := self._first_stop(stretch, end, target):
                at, turns_back = stop
                self.at_limit |= turns_back
                return self._move(stretch, at - SHORT_OF_LIMIT * turns_back) and not turns_back
            has_moved = self._move(stretch, end)
            if strikes:
                return True
        return has_moved

    def _first_stop(self, stretch: Stretch, end: float, target: Floats) -> tuple[float, bool] | None:
        """Return where the grip begins to recede from the target, if it does, and whether it is turning back."""
        times = np.linspace(stretch.start, end, SAMPLES)
        for _ in range(3):  # each round narrows it down
            watched = stretch.motion.evaluate(self._watched, np.append(stretch.start, times))
            speeds, before = watched[2:, 1:], watched[2:, :-1]
            reverses = ((speeds[:2] * before[:2]).sum(axis=0) < 0) | (speeds[2:] * before[2:] < 0).any(axis=0)
            recedes = ((target[:, None] - watched[:2, 1:]) * speeds[:2]).sum(axis=0) < 0
            if not (reverses | recedes).any():
                return None
            stop = int((reverses | recedes).argmax())
            times = np.linspace(times[max(stop - 1, 0)], times[stop], SAMPLES)
        return float(times[0]), bool(reverses[stop])

    def _direction_to(self, target: Floats) -> tuple[Floats, set[str]]:
        """Return the change of coordinates that brings the grip nearest, and the joints that their stops hold."""
        system, count = self._glider.system, 2 + len(self._stops)
        values, slopes = system.evaluate(self._places, self._state), np.zeros((count, len(system.mass)))
        slopes[:, self._columns] = values[count:].reshape(count, -1)
        ways, resting = np.array([self._glider.allowed(self._state, row) for row in slopes]), set[str]()
        # Least squares over the two ways in which the grip can be pushed, so that a chain of links follows at once.
        damping = 1e-4 * np.trace(slopes[:2] @ ways[:2].T) + (1e-6 * system.rig.scales.length) ** 2
        while True:
            direction = np.linalg.solve(slopes[:2] @ ways[:2].T + damping * np.eye(2), target - values[:2]) @ ways[:2]
            for row, stop in enumerate(self._stops, 2):
                rate = slopes[row] @ direction / stop.size
                gap = abs(values[row] - stop.limits[int(rate > 0)]) / stop.size
                if stop.joint not in resting and abs(rate) > CLOSE_ENOUGH and gap < 100 * SHORT_OF_STOP:
                    ways -= np.outer(ways @ slopes[row], ways[row]) / (ways[row] @ slopes[row])
                    resting.add(stop.joint)
                    break
            else:
                return direction, resting

    def _move(self, stretch: Stretch, way: float) -> bool:
        for event in stretch.events:  # on a crossing the pose alone would not tell which branch this is
            if event.kind == "singular" and abs(event.time - way) < SHORT_OF_LIMIT:
                way = event.time - SHORT_OF_LIMIT
        way = max(way, stretch.start)
        self._state = stretch.motion.states(np.array([way]))[0]
        return way > CLOSE_ENOUGH
