"""A massless rope that only pulls, over eyes and over pulleys that have neither mass nor friction.

    q = Σ tangents + Σ radius · wrap ≤ length

An exact rope is a stop on q − length. A driver sets the length, as a winch does, and leaves q free below it.
"""

import math
from functools import partial
from itertools import pairwise
from typing import ClassVar, NamedTuple

from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, power
from ...formulas.vector import Vector
from ...model.document import Rope
from ..contact.pressing import press
from ..equations import Caution, HoldWords, Rig, Rigging
from ..gaps import unwrapped_direction
from ..kind import JointForce, JointKind
from ..reeving import as_sketched, sheaves_of
from ..resistance import add_hold
from ..wrenches import Forbids

RUN_OUT = 0.01
"""The share of its sketched length under which a strand has all but run out."""
_NO_WRAP = 1e-9
_WORDS = HoldWords(strikes="snaps taut", jams="is taut, and a driver would stretch it")


class _Strand(NamedTuple):
    """Its ``share`` (m) of the path takes in part of each arc. ``square`` (m²) is that of its own length."""

    share: Formula
    way: Vector
    square: Formula
    angle: Formula


class RopeKind(JointKind[Rope], type="rope"):
    forbids: ClassVar[Forbids] = {None: ()}

    def constrain(self, rig: Rig) -> JointForce:
        """Its force is that on its second end."""
        name, rope = self.name, self.joint
        strands = self._strands(rig, [rig.point(point) for point in rope.route])
        self._add_cautions(rig, strands)
        shares, ways, squares, _ = map(list, zip(*strands, strict=True))
        path = sum(shares, rig.zero)
        rig.set_travel(name, self._over_sheaves(rig, shares))
        ends = [Vector(rig.zero, rig.zero), *ways, Vector(rig.zero, rig.zero)]
        pulls = [out - into for into, out in pairwise(ends)]
        start = path if rope.length is None else rig.graph.formula(self.numbers.of(rope.length))
        rig.ropes[name] = Rigging(start, pulls, squares, partial(self._hold, rig))
        if all(driver.joint != name for driver in rig.model.drivers.values()):
            self._hold(rig, rig.extra(rig.zero, start=start))
        return lambda: pulls[-1] * self._tension

    def add_to(self, rig: Rig) -> None:
        super().add_to(rig)
        rig.outputs[f"{self.name}.f"] = lambda: self._tension

    def _hold(self, rig: Rig, length: Formula) -> Formula:
        """Keep the path within a length (m), and return the tension (N)."""
        name, travel = self.name, rig.travel[self.name]
        acting, rig.acting = rig.acting, name
        if play := self.play:
            self._tension = press(rig, play, travel - length).force
            rig.apply(-self._tension, travel, stores=True)
            rig.outputs[f"{name}.depth"] = lambda: travel - length
        else:
            restitution = self.numbers.of(self.joint.restitution)
            self._tension = -add_hold(
                rig, name, travel - length, None, rig.zero, (-math.inf, 0.0), restitution, _WORDS
            ).effort
        rig.outputs[f"{name}.slack"] = lambda: length - travel
        rig.acting = acting
        return self._tension

    def _strands(self, rig: Rig, places: list[Vector]) -> list[_Strand]:
        """Return the tangents between the pulleys about some places."""
        bends, sketched, _ = computed(as_sketched, rig.numbers, self.name)
        strands = []
        for (start, end), (near, far), drawn in zip(pairwise(places), pairwise(bends), sketched, strict=True):
            span, step = end - start, far - near
            square = span.dot(span) - step * step
            if square.constant is not None and square.constant <= 0:  # assembly refuses it
                strands.append(_Strand(rig.zero, span, square, rig.zero))
                continue
            tangent = power(square, 0.5)
            way = (span * tangent - span.left() * step) * power(span.dot(span), -1)
            angle = _direction(rig, way, drawn) if near or far else rig.zero
            strands.append(_Strand(tangent - angle * step, way, square, angle))
        return strands

    def _add_cautions(self, rig: Rig, strands: list[_Strand]) -> None:
        name, route = self.name, self.joint.route
        bends, _, sizes = computed(as_sketched, rig.numbers, name)
        for (start, end), strand, size in zip(pairwise(route), strands, sizes, strict=True):
            if strand.square.constant is None:
                message = f"{name} runs out between {start} and {end}. They would strike, so what follows is not real."
                rig.cautions.append(Caution(name, (RUN_OUT * size) ** 2 - strand.square, message))
                rig.guards.append((RUN_OUT * size) ** 2 / 4 - strand.square)
        for point, bend, (into, out) in zip(route[1:-1], bends[1:-1], pairwise(strands), strict=True):
            if bend:
                message = f"{name} would leave its pulley at {point}. It is kept on, so what follows is not real."
                unwrapped = (into.angle - out.angle) * (1.0 if bend > 0 else -1.0)
                rig.cautions.append(Caution(name, unwrapped - _NO_WRAP, message))

    def _over_sheaves(self, rig: Rig, shares: list[Formula]) -> Formula:
        """Return the length of the path (m), as a formula of no more than two bodies."""
        sheaves, route = sheaves_of(rig.model, self.name), self.joint.route
        if not sheaves:
            return sum(shares, rig.zero)
        places = [rig.frames[sheaves[i]].position if i in sheaves else rig.point(at) for i, at in enumerate(route)]
        passed = rig.zero
        for index, strand in enumerate(self._strands(rig, places), 1):
            passed += strand.share
            if index in sheaves:
                gap, turn = (
                    places[index] - rig.point(route[index]),
                    rig.frames[sheaves[index]].angle * rig.scales.length,
                )
                rig.constrain(self.name, "joint", gap.x)
                rig.constrain(self.name, "joint", gap.y)
                counted = turn - rig.extra(rig.zero, start=turn - sum(shares[:index], rig.zero))
                rig.constrain(self.name, "rolling", counted - passed)
                passed = counted
        return passed


def _direction(rig: Rig, way: Vector, sketched: float) -> Formula:
    """Return a unit vector's angle (rad), counted on from the one that it has in the sketch."""
    x, y = computed(math.cos, sketched), computed(math.sin, sketched)
    return unwrapped_direction(rig, way * x - way.left() * y) + sketched
