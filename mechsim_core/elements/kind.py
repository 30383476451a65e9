"""What the core asks of a kind of joint or load. The defaults suit a joint that acts along the line of its points."""

import cmath
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any, ClassVar, Generic, Protocol, TypeVar, cast

from ..formulas.symbolic import Formula
from ..formulas.vector import Vector
from ..model.curves.profile import Floats, Places
from ..model.document import Joint, Load, Value
from ..model.elasticity import Play, play_of
from ..model.expressions.numbers import Numbers
from ..model.pose import Poses, pose_of, world_point
from .equations import Rig
from .wrenches import FORCE_R, Forbids, Site, Wrenches, unit_wrenches

J = TypeVar("J", bound=Joint)
L = TypeVar("L", bound=Load)
JointForce = Callable[[], Vector]
"""Gives a joint's force on its second body (N, world axes), once all the equations are written."""
CurveMiss = Callable[[Places, Places], Floats]
"""From the second point and the second body's x axis, in the first body's axes, to a gap (m), for nearby trials."""
FormulaOf = Callable[[Value], Formula]


class Reshaping(Protocol):
    """What a joint can ask to have kept while points are dragged, in m and rad."""

    def keep_distance(self, joint: Joint, distance: float) -> None: ...
    def keep_on_guide(self, joint: Joint, axis: float, offset: float = 0.0) -> None: ...
    def keep_angle(self, joint: Joint) -> None: ...
    def keep_on_curve(self, joint: Joint, miss: CurveMiss) -> None: ...
    def keep_phase(self, joint: Joint) -> None: ...


class JointKind(ABC, Generic[J]):
    """One joint of a model. A subclass names the file's ``type`` that it answers for, and needs only ``constrain``."""

    forbids: ClassVar[Forbids] = {None: (FORCE_R,)}
    """The wrenches of its site that it carries when built in space, for each value of its ``spatial`` key."""
    has_optional_row: ClassVar[bool] = False
    """Whether it holds its points' distance only where nothing else does. The solver then sets ``carries``."""

    def __init_subclass__(cls, type: str = "") -> None:
        super().__init_subclass__()
        if type:
            JOINT_KINDS[type] = cls

    def __init__(self, numbers: Numbers, name: str, carries: bool) -> None:
        self.numbers, self.name, self.carries = numbers, name, carries
        self.joint = cast(J, numbers.model.joints[name])

    @property
    def play(self) -> Play | None:
        """How it gives way; None if it is exact."""
        return play_of(self.numbers, self.name)

    @abstractmethod
    def constrain(self, rig: Rig) -> JointForce:
        """State its gaps, its ``q`` if it has one, and its ``more_channels``. All derivatives follow exactly."""

    def add_to(self, rig: Rig) -> None:
        name, force = self.name, self.constrain(rig)
        rig.outputs |= {
            f"{name}.fx": lambda: force().x,
            f"{name}.fy": lambda: force().y,
            f"{name}.f": lambda: force().length(),
        }
        if viscous := self.numbers.of(self.joint.viscous):
            rig.apply(-viscous * rig.rate(rig.travel[name]), rig.travel[name])

    def keep(self, shape: Reshaping) -> None:
        """Say what a reshape must keep of it, beyond the document's ``joins_points`` and ``keeps_angle``."""

    def site(self, poses: Poses) -> Site:
        """Return where it acts in these poses."""
        first, second = self.points(poses)
        return Site(second, cmath.rect(1, cmath.phase(second - first)))

    def wrenches(self, poses: Poses, origin: complex, length: float) -> Wrenches:
        """Return the six wrenches that ``forbidden`` chooses from; see ``unit_wrenches``."""
        return unit_wrenches(self.site(poses), origin, length)

    def forbidden(self) -> tuple[int, ...]:
        return self.forbids[getattr(self.joint, "spatial", None)]

    def stress_in(self, force: complex, poses: Poses, channel: Callable[[str], float]) -> complex:
        """Return the part of its ``force`` that belongs to a self-stress. ``channel`` reads one of its own."""
        return force

    def relief(self, force: complex, row: int, loaded: Iterable[str]) -> tuple[str, str]:
        """Return the joint that must give way, and in words how, when its own ``row`` (from 0) is surplus.

        ``force`` is its part in that self-stress, and ``loaded`` are all the joints that have one.
        """
        angle = round(math.degrees(cmath.phase(force))) % 180
        return self.name, f"translation at {angle}° to the x axis" if force else "rotation"

    def points(self, poses: Poses) -> tuple[complex, complex]:
        """Return its two points in world axes (m)."""
        first, second = (world_point(self.numbers, poses, point) for point in self.joint.between)
        return first, second

    def direction(self, poses: Poses, axis: Value = 0) -> complex:
        """Return the unit vector, in world axes, at an angle in its first body."""
        return cmath.rect(1, pose_of(poses, self.joint.bodies[0]).angle + self.numbers.of(axis))


class LoadKind(ABC, Generic[L]):
    """One load of a model. A subclass names the file's ``type`` that it answers for."""

    def __init_subclass__(cls, type: str) -> None:
        super().__init_subclass__()
        LOAD_KINDS[type] = cls

    def __init__(self, numbers: Numbers, name: str) -> None:
        self.name, self.load = name, cast(L, numbers.model.loads[name])

    @abstractmethod
    def add_to(self, rig: Rig, formula: FormulaOf) -> None:
        """Add its forces and channels. ``formula`` reads a value, which may vary with the time and the state."""


AnyJointKind = JointKind[Any]
AnyLoadKind = LoadKind[Any]
JOINT_KINDS: dict[str, type[AnyJointKind]] = {}
LOAD_KINDS: dict[str, type[AnyLoadKind]] = {}
