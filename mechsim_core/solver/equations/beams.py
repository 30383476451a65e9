"""The forces within a bar, from the balance of the part between its start and a section.

Between two loads the axial force and the shear are quadratic in the distance along the bar, and the bending moment is
cubic. So their greatest values have closed forms, and a stress is a formula like any other channel.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import zip_longest
from typing import NamedTuple

from ...elements.bars import Spread, bar_of
from ...elements.equations import Rig
from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, power, step
from ...formulas.vector import Vector
from ...model.document import Model, PointName, body_of
from ...model.expressions.numbers import Numbers

Polynomial = Sequence[Formula]
"""Coefficients, the constant first, in the share of the bar's length from its start."""
_DIGITS = 12
"""Loads whose shares of the length agree to so many digits are at one section."""


class Internal(NamedTuple):
    """``axial`` (N) is positive in tension. ``shear`` (N) is the force to the left on all before the section.

    ``bending`` (N·m) is positive where it shortens the bar's left side, looking from its start.
    """

    axial: Polynomial
    shear: Polynomial
    bending: Polynomial


class _Load(NamedTuple):
    """What a force and a couple at a share of the length add to every section beyond."""

    at: Formula
    adds: Internal


class Span(NamedTuple):
    low: Formula
    high: Formula
    internal: Internal


class _Measures(NamedTuple):
    """A bar's numbers, in SI. Places are in its own axes, from its start, but ``along`` is in the body's."""

    along: tuple[float, float]
    length: float
    area: float
    section_modulus: float
    spread: Spread
    center: tuple[float, float]
    """Of the body's frame."""
    lump_beyond_center: float
    lump_share: float
    shares: dict[str, float]
    """Of the length, at each point."""


def _measures(numbers: Numbers, body: str, *frame_center: float) -> _Measures:
    bar = bar_of(numbers, body)
    spread, center = bar.spread(*numbers.mass_properties(body)), bar.local(*frame_center)
    points = numbers.model.bodies[body].points
    return _Measures(
        (bar.along.real, bar.along.imag),
        bar.length,
        bar.area,
        bar.section_modulus,
        spread,
        (center.real, center.imag),
        bar.without_rounding(spread.lump_at - center.real),
        _share(spread.lump_at / bar.length),
        {f"{body}.{name}": _share(bar.local(*numbers.pair(at)).real / bar.length) for name, at in points.items()},
    )


def _share(share: float) -> float:
    """What is beyond an end acts through it."""
    return round(min(max(share, 0.0), 1.0), _DIGITS)


def acting_points(model: Model, bar: str) -> dict[str, list[PointName]]:
    """Return where each joint, driver and load acts on a bar. A guide is loaded at the other body's point."""
    places: dict[str, list[PointName]] = {}
    for name, joint in model.joints.items():
        if joint.type == "rope":
            places |= {name: own} if (own := [point for point in joint.route if body_of(point) == bar]) else {}
        elif bar in joint.bodies:
            is_guide = hasattr(joint, "axis") and joint.bodies[0] == bar
            places[name] = [joint.between[1 if is_guide else joint.bodies.index(bar)]]
    for name, element in (*model.drivers.items(), *model.loads.items()):
        if (joint_name := getattr(element, "joint", None)) in places:
            places[name] = places[joint_name]
        points = getattr(element, "between", None) or [getattr(element, "at", None)]
        if own := [point for point in points if point and body_of(point) == bar]:
            places[name] = own
    return places


class Forces(ABC):
    """The forces along a bar of a given ``area`` (m²) and ``section_modulus`` (m³)."""

    def __init__(self, rig: Rig, area: float, section_modulus: float) -> None:
        self._rig, self._area, self._section_modulus = rig, area, section_modulus

    @property
    @abstractmethod
    def spans(self) -> list[Span]:
        """The lengths within which they are polynomials."""

    @abstractmethod
    def polynomials(self) -> list[tuple[Formula, Internal]]:
        """Return shares of the length, each with what is added to the internal forces from there on."""

    def greatest(self, what: str) -> Formula:
        """Return the greatest ``stress`` (Pa) along the bar, or the greatest of one of ``BAR_LOADS``."""
        found = [self._rig.zero] if what in ("tension", "compression") else []
        for low, high, (axial, shear, bending) in self.spans:
            if what == "stress":  # |a| + |b| is the larger of |a + b| and |a − b|
                direct = [term / self._area for term in axial]
                sides = ([term * (side / self._section_modulus) for term in bending] for side in (1.0, -1.0))
                curves = [sum_of([direct, side]) for side in sides]
            else:
                curves = [{"shear": shear, "bending": bending}.get(what, axial)]
            values = [_value(curve, at) for curve in curves for at in (low, high, *_turns(curve, low, high))]
            signed = {"tension": lambda value: value, "compression": lambda value: -value}.get(what, _size)
            found += map(signed, values)
        return reduce(_larger, found)

    def stress_at(self, span: Span, share: float) -> Formula:
        """Return the stress (Pa) at a share of the length, which lies in a span."""
        axial, _, bending = (_size(_value(curve, self._rig.graph.formula(share))) for curve in span.internal)
        return axial / self._area + bending / self._section_modulus


class Beam(Forces):
    """One rigid bar of a rig whose equations are all written."""

    def __init__(self, rig: Rig, body: str) -> None:
        self._body, self._frame = body, rig.frames[body]
        self._bar = bar = computed(_measures, rig.numbers, body, *self._frame.center)
        super().__init__(rig, bar.area, bar.section_modulus)
        self._along = self._frame.direction(*bar.along)
        self._sections = [0.0, 1.0]
        self._loads = [self._load_of(owner, *place) for owner, place in self._places().items()]
        self._loads += self._rope_loads()
        if bar.spread.lump:
            at, offset = bar.spread.lump_at, bar.spread.offset
            force = self._felt(bar.lump_beyond_center) * bar.spread.lump
            self._loads.append(self._load(self._section(bar.lump_share), force, force.y * at - force.x * offset))

    def polynomials(self) -> list[tuple[Formula, Internal]]:
        return [(self._rig.zero, self._own), *self._loads]

    def _places(self) -> dict[str, tuple[PointName, bool]]:
        """Return the point at which each joint, driver and load acts on the bar, and whether it moves along it."""
        acting = acting_points(self._rig.model, self._body)
        acting = {owner: points for owner, points in acting.items() if owner not in self._rig.ropes}
        return {owner: (points[-1], body_of(points[-1]) != self._body) for owner, points in acting.items()}

    def _rope_loads(self) -> Iterator[_Load]:
        """A rope may load the bar at several points. A pulley passes its load on through its centre."""
        rig, (along, left) = self._rig, self._bar.center
        for name, rope in rig.ropes.items():
            for point, pull in zip(rig.model.joints[name].route, rope.pulls, strict=True):
                if body_of(point) == self._body:
                    force = self._in_bar_axes(pull * rig.outputs[f"{name}.f"]())
                    arm = self._in_bar_axes(rig.point(point) - self._frame.position)
                    moment = arm.left().dot(force).as_node() + force.y * along - force.x * left
                    yield self._load(self._section(self._bar.shares[point]), force, moment)

    def _load_of(self, owner: str, point: PointName, moves: bool) -> _Load:
        rig, bar, (along, left) = self._rig, self._bar, self._bar.center
        force, moment = rig.wrench(owner, self._body)
        force = self._in_bar_axes(force)
        if moves:
            at = (self._along.dot(rig.point(point) - self._frame.position) + along) / bar.length
            at = _clamped(at, rig.zero, rig.graph.formula(1.0))
        else:
            at = self._section(bar.shares[point])
        # As a node, the moment cannot cancel against the rest for some lengths and miss by rounding for others.
        return self._load(at, force, moment.as_node() + force.y * along - force.x * left)

    def _section(self, share: float) -> Formula:
        """Return one formula for all equal shares, so that they start one span."""
        if share not in self._sections:
            self._sections.append(share)
        return self._rig.graph.formula(self._sections[self._sections.index(share)])

    def _load(self, at: Formula, force: Vector, moment: Formula) -> _Load:
        """Take a force in the bar's axes and its moment about the start."""
        return _Load(at, Internal([-force.x], [force.y], [-moment, force.y * self._bar.length]))

    def _in_bar_axes(self, vector: Vector) -> Vector:
        return Vector(self._along.dot(vector), self._along.left().dot(vector))

    @cached_property
    def _turning(self) -> Vector:
        """How the acceleration grows along the bar (1/s²), in its axes."""
        omega = self._rig.rate(self._frame.angle)
        return Vector(-omega * omega, self._rig.rate(omega))

    def _felt(self, beyond_center: float) -> Vector:
        """Return gravity less the acceleration, in the bar's axes, at a place on the line of its mass."""
        rig, position = self._rig, self._frame.position
        gx, gy = rig.numbers.pair(rig.model.gravity)
        at_center = Vector(gx - rig.rate(rig.rate(position.x)), gy - rig.rate(rig.rate(position.y)))
        return self._in_bar_axes(at_center) - self._turning * beyond_center

    @cached_property
    def _own(self) -> Internal:
        """What the evenly spread weight and inertia add."""
        zero, length, (mass, _, _, offset, rotary) = self._rig.zero, self._bar.length, self._bar.spread
        first, second = self._felt(-self._bar.center[0]) * mass, self._turning * (-mass * length / 2)
        bending = [
            zero,
            first.x * offset + self._turning.y * rotary,
            second.x * offset + first.y * (length / 2),
            second.y * (length / 3),
        ]
        return Internal([zero, -first.x, -second.x], [zero, first.y, second.y], bending)

    @cached_property
    def spans(self) -> list[Span]:
        """A span starts at each load and ends at the next. Which that is may change, where a load slides."""
        graph, spans = self._rig.graph, []
        starts = {graph.node_of(at): at for at in (self._rig.zero, *(load.at for load in self._loads))}
        for low in starts.values():
            if low.constant == 1.0:
                continue
            parts, high = [self._own], graph.formula(1.0)
            for at, adds in self._loads:
                gap = (low - at).constant
                is_behind = step(low - at) if gap is None else graph.formula(float(gap >= 0))
                parts.append(Internal(*([term * is_behind for term in curve] for curve in adds)))
                if gap is None or gap < 0:
                    high = _smaller(high, at + is_behind * (1.0 - at))
            spans.append(Span(low, high, Internal(*map(sum_of, zip(*parts, strict=True)))))
        return spans


def sum_of(curves: Iterable[Polynomial]) -> Polynomial:
    """Add polynomials. Each coefficient becomes one node, so that it is computed once."""
    columns = ([term for term in column if term is not None] for column in zip_longest(*curves))
    return [column[0].graph.total((1.0, term) for term in column).as_node() for column in columns]


def _value(curve: Polynomial, at: Formula) -> Formula:
    return reduce(lambda total, term: total * at + term, reversed(curve))


def _turns(curve: Polynomial, low: Formula, high: Formula) -> list[Formula]:
    """Return places within a span, among which are all where a quadratic or a cubic is level."""
    c, half_b = curve[1], curve[2]
    if len(curve) == 3 or not curve[3].terms:
        return [_clamped(_ratio(c * -0.5, half_b), low, high)] if half_b.terms else []
    a = curve[3] * 3.0
    root = power(_size(half_b * half_b - a * c), 0.5)  # with no real root, any place will do
    far = (root * (1.0 - 2.0 * step(half_b)) - half_b).as_node()
    return [_clamped(_ratio(far, a), low, high), _clamped(_ratio(c, far), low, high)]


def _ratio(top: Formula, bottom: Formula) -> Formula:
    """Divide. A quotient of about 1 is good to twelve digits, and none is over a million."""
    return top * bottom / (bottom * bottom + 1e-12 * top * top + 1e-200)


def _size(x: Formula) -> Formula:
    return power(x * x, 0.5) if x.constant is None else x.graph.formula(abs(x.constant))


def _larger(x: Formula, y: Formula) -> Formula:
    return ((x + y + _size(x - y)) * 0.5).as_node()


def _smaller(x: Formula, y: Formula) -> Formula:
    if x.constant is not None and y.constant is not None:
        return x if x.constant <= y.constant else y
    return ((x + y - _size(x - y)) * 0.5).as_node()


def _clamped(x: Formula, low: Formula, high: Formula) -> Formula:
    return ((low + high + _size(x - low) - _size(x - high)) * 0.5).as_node()
