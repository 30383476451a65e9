"""The equations of a mechanism while they are being written. Joints, drivers and loads each add theirs, in SI."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..formulas.calculus import Derivative, Gradient
from ..formulas.scalars import computed
from ..formulas.symbolic import Formula, Graph, cos, sin, step
from ..formulas.vector import Vector
from ..kernels.operations import Op
from ..model.document import GROUND, PointName, body_of
from ..model.expressions.numbers import Numbers
from ..model.expressions.units import TURNING
from .scales import scales_of

HOLD_ROUNDING = 1e-12
RowKind = Literal["joint", "rolling", "position", "speed", "hold", "initial", "initial speed", "touch", "mesh", "phase"]
"""Assembly ignores ``rolling`` and ``speed`` rows, whose constants are set to suit the pose that it finds.

The kinds from ``initial`` on hold only at the start.
"""


class RowLabel(NamedTuple):
    """A ``Row`` without its formula."""

    owner: str
    kind: RowKind
    size: float
    unit: str


class Row(NamedTuple):
    """One scaled constraint, gap = 0. A unit of ``gap`` is ``size`` metres or radians, as ``unit`` says."""

    owner: str
    kind: RowKind
    gap: Formula
    size: float
    unit: str

    @property
    def label(self) -> RowLabel:
        return RowLabel(self.owner, self.kind, self.size, self.unit)


class Reaction(NamedTuple):
    """What a constraint exerts along the growth of its gap (N or N·m).

    A force that depends on it must use the ``guess``, which the solver iterates until it equals the ``value``.
    """

    value: Formula
    guess: Formula


class Extra(NamedTuple):
    """A state beside the coordinates, with its rate and its value in the start pose."""

    value: Formula
    rate: Formula
    start: Formula


class Caution(NamedTuple):
    """A warning for the first time that ``excess`` is positive."""

    owner: str
    excess: Formula
    message: str


class HoldWords(NamedTuple):
    """What is said of a joint that strikes its stop, that is driven into it, and that starts beyond it."""

    strikes: str = "strikes its end stop"
    jams: str = "is driven into its end stop"
    starts: str = "it starts at q = {q:.6g}, outside its limits"


class Hold(NamedTuple):
    """A joint that can hold. ``mode`` are the extras: held, slipping (−1, 0, 1), at the low stop, at the high stop,
    the q that is held, and how far rounding may take it past a stop.

    ``effort`` is what holding takes, and ``grip`` the most that friction can give.
    """

    joint: str
    row: int
    mode: tuple[Formula, ...]
    effort: Formula
    grip: Formula
    speed: Formula
    limits: tuple[float, float]
    restitution: float
    size: float
    """A unit of q for tolerances: a radian, or the model's size."""
    travel: Formula
    """What it holds, which is called q here. A cam has several: its gap, its slip and the way along its curve."""
    words: HoldWords

    @property
    def watched(self) -> tuple[Formula, Formula, Formula]:
        """What tells whether its mode fits."""
        return self.effort, self.grip, self.speed

    @property
    def least_slack(self) -> float:
        return HOLD_ROUNDING * (
            self.size + max((abs(limit) for limit in self.limits if abs(limit) < math.inf), default=0)
        )


class Follower(NamedTuple):
    """A cam's follower: its ``point`` in the curve's axes (m), the ``row`` that settles u, and its ``end`` stops.

    ``copies`` are hidden coordinates (m), each with what it is held equal to.
    ``lookout`` are the extras of ``cams.surroundings``, if it needs them: adrift, where the carriage then rests, the x
    and y of the latest search, the room and the ceiling. ``datum`` is friction's copy of the carriage's travel.
    """

    cam: str
    side: int
    point: Vector
    row: Formula
    copies: list[tuple[Formula, Formula]]
    end: Hold | None
    lookout: tuple[Formula, ...]
    datum: Formula | None


class Rigging(NamedTuple):
    """A rope: its length (m) at the start, and the force of a unit tension on each point of its route.

    ``squares`` (m²) are those of its strands. A driver calls ``hold`` with the length, and gets the tension (N).
    """

    length: Formula
    pulls: list[Vector]
    squares: list[Formula]
    hold: Callable[[Formula], Formula]


@dataclass(frozen=True)
class Frame:
    """A body's motion: the world position of its ``center``, which is given in its own frame, and its angle."""

    position: Vector
    angle: Formula
    center: tuple[float, float]
    arm: float

    def direction(self, x: Formula | float, y: Formula | float) -> Vector:
        """Turn a vector from the body's axes into the world's."""
        along = Vector(cos(self.angle), sin(self.angle))
        return along * x + along.left() * y

    def point(self, x: float, y: float) -> Vector:
        return self.position + self.direction(x - self.center[0], y - self.center[1])


class Rig:
    def __init__(self, numbers: Numbers, order: list[str]) -> None:
        self.numbers = numbers
        self.model = numbers.model
        self.scales = computed(scales_of, numbers)
        self.graph = graph = Graph()
        self.zero = graph.formula(0.0)

        self.order = order
        """The bodies in the order of their coordinates: x, y and angle for each. A flexible bar has several pieces."""
        self.time = graph.input()
        self.coordinates, self.velocities, self.accelerations = (
            [graph.input() for _ in range(3 * len(self.order))] for _ in range(3)
        )
        self.gradient = Gradient(graph, self.coordinates)
        self.rate = Derivative(graph)
        """The derivative by time."""
        self.coasting_rate = Derivative(graph)
        """The derivative by time, were the accelerations zero."""
        self._set_rate(self.time, graph.formula(1.0))
        for position, velocity, acceleration in zip(self.coordinates, self.velocities, self.accelerations, strict=True):
            self._set_rate(position, velocity)
            self.rate.set_rate(velocity, acceleration)

        self.frames = {GROUND: Frame(Vector(self.zero, self.zero), self.zero, (0.0, 0.0), math.inf)}
        self.frames |= {name: self._frame(name, 3 * index) for index, name in enumerate(self.order)}
        self.sections: dict[PointName, Callable[[], Frame]] = {}
        """Gives the frame of each point of a flexible bar."""
        self._points: dict[PointName, Vector] = {}

        self.rows: list[Row] = []
        self.seats: list[Row] = []
        """The rows that would make joints with play exact and flexible bars rigid. They hold only at the start."""
        self.starts: list[Row] = []
        """More rows that hold only at the start."""
        self.rigid_rows: set[int] = set()
        """Those that only place a hidden body, and so have no part in their joint's stiffness."""
        self.followers: list[Follower] = []
        self.multipliers: list[Formula] = []
        self.guesses: list[Formula] = []
        self.extras: list[Extra] = []
        self.forces: dict[int, list[Formula]] = defaultdict(list)
        self.feedback_forces: dict[int, list[Formula]] = defaultdict(list)
        self.powers: list[Formula] = []
        self.potentials: list[Formula] = []
        self.errors: dict[int, Formula] = {}
        """By row, the gap (m) at which a joint that is made wrong would carry no load."""
        self.holds: list[Hold] = []
        self.ropes: dict[str, Rigging] = {}
        self.hold_guards: list[Formula] = []
        self.settled: dict[str, Formula] = {}
        """Channels as the loads read them: with no rounding while a joint is held, since a root has no slope at 0."""
        self.resolved: list[Formula] = []
        """Values that each step must follow closely, whatever the motion asks for."""
        self.guards: list[Formula] = []
        """A step ends where one of these changes sign, though no force shows a switch there."""
        self.late_switches: dict[int, Formula] = {}
        """By the node of each ``switch``, the guard that stands for its argument."""
        self.slip_guards: list[Formula] = []
        self.rounding = graph.input()
        """How much of a guessed multiplier may be rounding."""
        self.corners: list[Formula] = []
        """Magnitudes of reactions. A step ends where one passes through zero."""
        self.meshes: dict[str, tuple[Formula, float]] = {}
        """For each toothed joint, the distance (m) that keeps it in mesh: as it is, and as it should be."""
        self.phased: dict[str, Formula] = {}
        """The joints whose ``rolling`` row assembly must close, each with a gap to keep meanwhile if it can."""
        self.efforts: dict[str, list[Formula]] = defaultdict(list)
        """All that acts along each joint's ``q``."""
        self.actions: dict[str, list[tuple[Formula, Formula]]] = defaultdict(list)
        """The efforts of each joint, driver and load, each with what it acts along."""
        self.acting = ""
        """The element that is being written, to which ``apply`` credits its efforts."""
        self.cautions: list[Caution] = []
        self.travel: dict[str, Formula] = {}
        """Each joint's ``q``."""
        self._joint_of_travel: dict[int, str] = {}
        self.outputs: dict[str, Callable[[], Formula]] = {}
        """Channels that the elements define; most runs read few, so they are written on demand."""

    def point(self, name: PointName) -> Vector:
        """Return a point's position in world axes (m)."""
        if name not in self._points:
            self._points[name] = self.frame_at(name).point(*self.numbers.point(name))
        return self._points[name]

    def frame_at(self, point: PointName) -> Frame:
        """Return the frame that a point moves with: its body's, or in a flexible bar that of its section."""
        return self.sections[point]() if point in self.sections else self.frames[body_of(point)]

    def arm(self, joint: str) -> float:
        """Return the length (m) that makes an angle at a joint comparable with a distance."""
        return min(self.frame_at(point).arm for point in self.model.joints[joint].between)

    def arm_of_travel(self, joint: str) -> float | None:
        """Return the joint's ``arm`` if its coordinate is an angle, and None if it is a distance."""
        return self.arm(joint) if self.model.joints[joint].coordinate is TURNING else None

    def row(self, owner: str, kind: RowKind, gap: Formula, arm: float | None = None) -> Row:
        """Scale a gap, which is a distance or, given an ``arm``, an angle."""
        size = self.scales.length / (arm or 1.0)
        return Row(owner, kind, gap / size, size, "m" if arm is None else "rad")

    def constrain(self, owner: str, kind: RowKind, gap: Formula, arm: float | None = None) -> Reaction:
        """Hold a gap at zero; see ``row``."""
        self.rows.append(self.row(owner, kind, gap, arm))
        self.multipliers.append(self.graph.input())
        self.guesses.append(self.graph.input())
        reaction = self.reaction(-1)
        self.actions[owner].append((reaction.value, gap))
        return reaction

    def reaction(self, row: int) -> Reaction:
        scale = -self.energy_scale / self.rows[row].size
        return Reaction(self.multipliers[row] * scale, self.guesses[row] * scale)

    def seat(self, owner: str, kind: RowKind, gap: Formula, arm: float | None = None) -> None:
        """Start with a gap at zero, and staying so for the moment; see ``row``."""
        self.seats.append(self.row(owner, kind, gap, arm))

    def magnitude(self, *guesses: Formula) -> Formula:
        """Return the size of a guessed reaction, or of one with two parts, with a series even where it is zero."""
        nodes, weights = zip(*map(self.graph.single, guesses), strict=True)
        size = self.graph.of(self.graph.node(Op.LENGTH, self.graph.node_of(self.rounding), *nodes))
        self.corners.append(size)
        weight: float = weights[0]
        return size * abs(weight)

    def switch(self, x: Formula, band: float) -> Formula:
        """Return 1 where x ≥ 0, else 0, for forces that are alike on both sides. A step ends a ``band`` past 0.

        One that ended on 0 itself might stay short of it for ever, if it moved the bodies by less than their rounding.
        """
        side = step(x)
        self.late_switches[self.graph.node_of(side)] = x + band * (2.0 * side - 1.0)
        return side

    def set_travel(self, joint: str, q: Formula) -> None:
        self.travel[joint], self._joint_of_travel[id(q)] = q, joint

    def set_error(self, *errors: Formula | float) -> None:
        """Give the manufacturing errors (m) of the rows just added."""
        for row, error in enumerate(errors, len(self.rows) - len(errors)):
            self.errors[row] = self.graph.formula(error)

    def compliance(self) -> list[float]:
        """Return how far each scaled row gives under a unit multiplier. A joint with no stiffness is rigid."""
        stiffness = {name: joint.stiffness for name, joint in self.model.joints.items()}
        given = (None if at in self.rigid_rows else stiffness.get(row.owner) for at, row in enumerate(self.rows))
        return [0.0 if value is None else self.scales.mass / self.numbers.of(value) for value in given]

    def apply(self, effort: Formula, along: Formula, *, stores: bool = False, feedback: bool = False) -> None:
        """Apply a force or torque along the growth of a distance or angle.

        Its work is counted unless it ``stores`` it in ``potentials``. ``feedback`` says that it reads a reaction.
        """
        if not effort.terms:
            return
        self.actions[self.acting].append((effort, along))
        if joint := self._joint_of_travel.get(id(along)):
            self.efforts[joint].append(effort)
        for index, slope in self.gradient(along).items():
            (self.feedback_forces if feedback else self.forces)[index].append(effort * slope / self.energy_scale)
        if not stores:
            self.powers.append(effort * self.rate(along))

    def wrench(self, owner: str, body: str) -> tuple[Vector, Formula]:
        """Return an element's whole force on a body (N, world axes), and its moment about the frame's centre (N·m)."""
        first, actions = 3 * self.order.index(body), self.actions[owner]
        x, y, turn = (
            self.graph.total((1.0, effort * self.gradient(along).get(index, self.zero)) for effort, along in actions)
            / self.scales.length
            for index in range(first, first + 3)
        )
        return Vector(x, y), turn * self.frames[body].arm

    def extra(self, rate: Formula, start: Formula) -> Formula:
        """Return a new state that is integrated along with the motion."""
        return self.integrate(self.graph.input(), rate, start)

    def integrate(self, state: Formula, rate: Formula, start: Formula) -> Formula:
        """Make a new input of the graph an ``extra``. So its rate can depend on it."""
        self.extras.append(Extra(state, rate, start))
        self._set_rate(state, rate)
        return state

    @property
    def energy_scale(self) -> float:
        return self.scales.mass * self.scales.length**2

    def masses(self) -> list[float]:
        """Return the diagonal of the scaled mass matrix."""
        bodies = (self.scales.bodies[name] for name in self.order)
        return [
            mass / self.scales.mass for body in bodies for mass in (body.mass, body.mass, body.inertia / body.arm**2)
        ]

    def _set_rate(self, variable: Formula, rate: Formula) -> None:
        self.rate.set_rate(variable, rate)
        self.coasting_rate.set_rate(variable, rate)

    def _frame(self, name: str, first: int) -> Frame:
        body, length, origin = self.scales.bodies[name], self.scales.length, self.scales.origin
        x, y, turn = self.coordinates[first : first + 3]
        position = Vector(x * length + origin[0], y * length + origin[1])
        angle = turn if name in self.scales.largest else turn * (length / body.arm)
        return Frame(position, angle, body.center, body.arm)
