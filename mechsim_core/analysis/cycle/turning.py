"""Turns a mechanism of one freedom through its coordinate at unit speed, so that speeds are analogues: s′ = ds/dq."""

import math
from contextlib import suppress
from copy import copy
from functools import cached_property, partial

import numpy as np

from ...formulas.symbolic import Formula
from ...handling.sketch import with_poses
from ...kernels.jit import Floats
from ...model.document import Model
from ...model.edits import edit
from ...model.errors import AssemblyError, MechsimError, ModelError
from ...model.expressions.numbers import Numbers
from ...model.expressions.units import TURNING
from ...model.pose import Pose, coordinate_of
from ...model.restructuring import free_name
from ...solver.equations.system import System
from ...solver.run.peaks import NODES, integrals, is_rough
from ...solver.run.simulation import Simulation
from .leg import TOUCH, End, Formulas, Leg
from .one_freedom import Freedom

INSIDE_LIMIT = 1e-7
"""The share of the range that is left out beside a dead point, where the analogues are infinite."""
LONGEST_PERIOD, MOST_TURNS = 60, 1000
AT_REST = 1e-9
"""A speed in SI below this is rounding."""
LONGEST_WAIT = 100.0
"""For a mechanism at rest to set off (s)."""
LONGEST_SLIDE = 50
"""In model sizes. A slider that goes further, with no stop ahead, has no end to its range."""
_SMOOTH, _NOTHING = 1e-9, 1e-4
"""A step's polynomial may miss by this share of a formula's largest value, or of the second if that is larger."""
_MOST_CUTS, _MOST_ROUGH = 14, 2000
"""Corners and noise never become smooth."""


class Turning:
    """The course from ``low`` to ``high``: some turns from the start, or all the range if it has ``limits``.

    ``ends`` tells what sets each limit. The course keeps a margin from those that are not stops. ``period`` counts the
    turns after which every body is back where it was. ``start`` is where the model's own motion begins.
    """

    def __init__(self, model: Model, joint: str, turns: int, freedom: Freedom | None = None) -> None:
        freedom, numbers = freedom or Freedom(model, joint), Numbers(model)
        self.model, self.joint, self.held = model, joint, freedom.held
        self.driver = free_name(model, "residual")
        self.q0 = self.start = self._origin = freedom.q0
        self.has_friction = any(numbers.of(getattr(other, "friction", 0)) for other in model.joints.values())
        self._stops = {
            name: numbers.pair(limits)
            for name, other in model.joints.items()
            if (limits := getattr(other, "limits", None))
        }
        if name := self._beyond_stop(freedom.poses):
            raise AssemblyError("it starts outside its limits", key=("joints", name), parts=[name])
        self._own_run: Simulation | None = None
        with suppress(MechsimError):  # without mass it has no motion of its own
            self._own_run = Simulation(model)
        self._analogues = _start_analogues(self._own_run, joint)
        poses, sides = freedom.poses, list(freedom.beside_dead_point())
        if beside := [side for side in sides if not self._beyond_stop(side)]:
            poses, self._analogues = self._side_taken(beside), {}
            self._origin = coordinate_of(numbers, poses, model.joints[joint])
        self.starts_at_dead_point = len(sides) > 1
        bare = {f"joints.{name}.{key}": None for name in model.joints for key in ("friction", "limits", "restitution")}
        self._posed = edit(with_poses(model, poses), bare | {"initial": None, "probes": None, "view": None})

        self.period: int | None = None
        self.limits: tuple[float, float] | None = None
        self.ends: tuple[End, End] | None = None
        self._legs = [self._leg(1 if turns > 0 else -1)]
        self.simulation, self.system = self._legs[0].simulation, self._legs[0].system
        if model.joints[joint].coordinate is not TURNING:
            self._cover_the_slide()
        else:
            self._cover_the_turns(turns)

    @property
    def is_limited(self) -> bool:
        return self.limits is not None

    def unit_speed(self, system: System) -> Formula:
        """Return 1 or −1: the factor that makes a speed an analogue, on whichever side of the start it is read."""
        return system.rig.graph.formula(float(next(leg.sign for leg in self._legs if leg.system is system)))

    def take_own_run(self, model: Model) -> Simulation | None:
        """Hand over a simulation of the model that has not yet begun, if one is at hand. It is slow to set up."""
        run, self._own_run = self._own_run, None
        return run if run and run.model == model else None

    def sense_at_start(self, model: Model) -> int:
        """Return the sign of the joint's speed at the start of a model's own motion: 0 at rest."""
        try:
            run = self._own_run = self.take_own_run(model) or Simulation(model)
        except ModelError:
            return 0
        speed = at_start(run, f"{self.joint}.dq")
        return int(np.sign(speed)) if abs(speed) > AT_REST else 0

    def sense(self, model: Model) -> int:
        """Return the sign of the speed with which the joint sets off in a model's own motion, or tries to; or 0."""
        if (sense := self.sense_at_start(model)) or (run := self.take_own_run(model)) is None:
            return sense
        speed = _first_motion(run, [f"{self.joint}.dq"])[0]
        if not speed and (steady := self.steady_driver(model)):  # it is drawn at the end of its stroke
            driven = [model.drivers[steady[0]].joint]
            speed = steady[1] * self.formulas(partial(self.analogues, driven), np.array([self.start]))[0, 0]
        return int(np.sign(speed))

    def steady_driver(self, model: Model) -> tuple[str, float] | None:
        """Return the name and the speed of the one driver that moves the mechanism, if that speed is constant."""
        moving = [(name, driver) for name, driver in model.drivers.items() if driver.joint not in self.held]
        if len(moving) != 1:
            return None
        (name, driver), formula = moving[0], self.system.signals.formula
        rate = formula(driver.speed or 0) if driver.position is None else self.system.rig.rate(formula(driver.position))
        return (name, rate.constant) if rate.constant else None

    def analogues(self, joints: list[str], system: System) -> list[Formula]:
        """Write some joints' first analogues."""
        return [system.rig.rate(system.rig.travel[name]) * self.unit_speed(system) for name in joints]

    def formulas(self, formulas: Formulas, q: Floats) -> Floats:
        """Return values by formula and by ``q``."""
        offsets = np.clip(q, self.low, self.high) - self._origin
        legs = [leg for leg in self._legs if leg.length] or self._legs
        which = (offsets * legs[0].sign < 0) * (len(legs) - 1)
        parts = [
            legs[index].formulas(formulas, (legs[index].sign * offsets[which == index]).clip(0))
            for index in np.unique(which)
        ]
        return np.hstack(parts)[:, np.argsort(np.argsort(which, kind="stable"))]

    def pieces(self, formulas: Formulas) -> tuple[Floats, Floats]:
        """Return q by step and node, and the formulas there, as ``extremes`` takes them."""
        nodes, values = [], []
        for leg in sorted(self._legs, key=lambda leg: leg.sign):
            first, last = sorted(leg.sign * (q - self._origin) for q in (self.low, self.high))
            if min(last, leg.length) > max(first, 0.0):
                distances, found = leg.pieces(formulas, first, last)
                nodes.append(self._origin + leg.sign * distances[:: leg.sign, :: leg.sign])
                values.append(found[:, :: leg.sign, :: leg.sign])
        return np.vstack(nodes), np.concatenate(values, axis=1)

    def fine_pieces(self, formulas: Formulas) -> tuple[Floats, Floats]:
        """As ``pieces``, with the steps cut until these formulas are smooth. The solver minds only the coordinates."""
        nodes, values = self.pieces(formulas)
        for _ in range(_MOST_CUTS):
            is_cut = np.any([is_rough(each, _SMOOTH, np.abs(each).max(initial=_NOTHING)) for each in values], axis=0)
            if not 0 < is_cut.sum() <= _MOST_ROUGH:
                break
            starts, quarters = nodes[is_cut, :1], (nodes[is_cut, -1:] - nodes[is_cut, :1]) / 4
            new = np.vstack([starts + quarters * (part + NODES) for part in range(4)])
            found = self.formulas(formulas, new.ravel()).reshape(len(values), *new.shape)
            nodes, values = np.vstack([nodes[~is_cut], new]), np.concatenate([values[:, ~is_cut], found], axis=1)
        order = nodes[:, 0].argsort()
        return nodes[order], values[:, order]

    def searched(self, turns: int | None = None) -> "Turning":
        """Return the course over the whole turns that were searched for a period, or over the first ``turns``."""
        other, leg = copy(self), self._legs[0]
        turns = turns or max(int(leg.length / math.tau + 1e-9), 1)
        other.low, other.high = sorted((self._origin, self._origin + leg.sign * math.tau * turns))
        return other

    def work(self, nodes: Floats, force: Floats, q: Floats) -> Floats:
        """Integrate a reduced force from ``low`` to each ``q``. Beside a dead point it grows as 1/√distance."""
        work = integrals(nodes, force, q.clip(self.low, self.high))
        if self.limits and self.ends:
            edges = zip(self.ends, self.limits, (self.low, self.high), (force[0, 0], force[-1, -1]), strict=True)
            for end, limit, edge, value in edges:
                if end == "dead point":
                    work += 2 * (limit - edge) * value * (1 - np.sqrt(((limit - q) / (limit - edge)).clip(0, 1)))
        return work

    def poses_at(self, q: float) -> dict[str, Pose]:
        def frames(system: System) -> list[Formula]:
            placed = [(system.rig.frames[name].point(0.0, 0.0), system.rig.frames[name]) for name in self.model.bodies]
            return [value for origin, frame in placed for value in (origin.x, origin.y, frame.angle)]

        values = self.formulas(frames, np.array([q])).reshape(-1, 3).tolist()
        return {name: Pose(*pose) for name, pose in zip(self.model.bodies, values, strict=True)}

    @cached_property
    def singular(self) -> list[float]:
        """Each q at which the mechanism crosses a singular pose. One at both ends of some turns counts once."""
        places = sorted(self._origin + leg.sign * distance for leg in self._legs for distance in leg.crossings())
        places = [q for q in places if self.low - 1e-7 <= q <= self.high + 1e-7]
        places = [q for q, before in zip(places, [-math.inf, *places], strict=False) if q - before > 1e-7]
        repeats = not self.limits and len(places) > 1 and places[-1] - places[0] > self.high - self.low - 1e-7
        return places[: len(places) - repeats]

    def _cover_the_turns(self, turns: int) -> None:
        ahead = self._legs[0]
        self.period = _search(ahead)
        is_free = ahead.go_to(math.tau * abs(turns))
        if ahead.end:
            self._legs.append(self._leg(-ahead.sign))
            _search(self._legs[1])
            if self._legs[1].end:
                self._cover_the_range()
                return
            if not is_free:
                raise ModelError(
                    f"'{self.joint}' comes to an end within these turns, and to none the other way; "
                    "give the turns the other sign, or the joint limits"
                )
            self._legs.pop()
        self.low, self.high = sorted((self.q0, self.q0 + math.tau * turns))

    def _cover_the_slide(self) -> None:
        self._legs.append(self._leg(-self._legs[0].sign))
        for leg in self._legs:
            if leg.go_to(LONGEST_SLIDE * leg.size_of(self.joint) + 2 * self._longest_stop()):
                raise ModelError(f"'{self.joint}' slides without end, so it has no cycle; give it limits")
        self._cover_the_range()

    def _longest_stop(self) -> float:
        return max(
            (abs(limit) for limits in self._stops.values() for limit in limits if abs(limit) < math.inf), default=0.0
        )

    def _cover_the_range(self) -> None:
        down, up = sorted(self._legs, key=lambda leg: leg.sign)
        assert down.end
        assert up.end
        if not (span := down.reach + up.reach):
            raise ModelError(f"'{self.joint}' cannot move either way from the start pose")
        for leg in self._legs:
            leg.find_fold(INSIDE_LIMIT * span)
        self.limits, self.ends = (self._origin - down.reach, self._origin + up.reach), (down.end, up.end)
        self.low, self.high = (
            self._origin + leg.sign * (leg.length - INSIDE_LIMIT * span * (leg.end == "dead point"))
            for leg in (down, up)
        )

    def _leg(self, sign: int) -> Leg:
        drivers = {name: driver for name, driver in self._posed.drivers.items() if driver.joint in self.held}
        changes = {
            "drivers": drivers | {self.driver: {"joint": self.joint, "speed": sign}},
            "initial": {name: {"dq": sign * dq} for name, dq in self._analogues.items()},
        }
        return Leg(edit(self._posed, changes), self.joint, sign, self._stops)

    def _beyond_stop(self, poses: dict[str, Pose]) -> str | None:
        numbers = Numbers(self.model)
        for name, (low, high) in self._stops.items():
            q = coordinate_of(numbers, poses, self.model.joints[name])
            if not low - TOUCH * (1 + abs(low)) <= q <= high + TOUCH * (1 + abs(high)):
                return name
        return None

    def _side_taken(self, sides: list[dict[str, Pose]]) -> dict[str, Pose]:
        """Return the pose on the side of a dead point to which the model's own motion sets off."""
        if len(sides) == 1 or (run := self.take_own_run(self.model)) is None:
            return sides[0]
        speeds = _first_motion(run, [f"{name}.omega" for name in self.model.bodies])
        return max(sides, key=lambda poses: float(speeds @ [poses[name].angle for name in self.model.bodies]))


def _search(leg: Leg) -> int | None:
    """Turn until the pose repeats, and return the turns; or to an end, which behind a gear may be many turns off."""
    for turn in range(1, LONGEST_PERIOD + 1):
        if not leg.go_to(math.tau * turn):
            return None
        if leg.is_back_after(math.tau * turn):
            return turn
    if leg.winds_up():
        leg.go_to(math.tau * MOST_TURNS)
    return None


def at_start(run: Simulation, channel: str) -> float:
    """Return a channel's first value in a run that has not yet begun: 0 if it is locked from the start."""
    return float(run.advance(0.0).sample(0.0, [channel])[channel].sum())


def _first_motion(run: Simulation, channels: list[str]) -> Floats:
    """Return some speeds as they are when any first differs from zero."""
    while run.status == "running" and run.time < LONGEST_WAIT:
        stretch = run.advance(2 * run.time + 0.01)
        found = stretch.sample([] if stretch.is_empty else stretch.resolving_times(), channels)
        speeds = np.array([found[name] for name in channels])
        if (is_moving := (np.abs(speeds) > AT_REST).any(axis=0)).any():
            return np.asarray(speeds[:, is_moving.argmax()])
    return np.zeros(len(channels))


def _start_analogues(simulation: Simulation | None, joint: str) -> dict[str, float]:
    """Return the joints' speeds in a singular start, for a unit speed of ``joint``: they tell which branch is meant."""
    if simulation is None or not simulation.starts_near_singular:
        return {}
    speeds = {
        name: at_start(simulation, f"{name}.dq") for name, other in simulation.model.joints.items() if other.coordinate
    }
    return {name: speed / speeds[joint] for name, speed in speeds.items()} if abs(speeds[joint]) > AT_REST else {}
