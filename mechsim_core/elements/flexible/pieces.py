"""Cuts a flexible bar into rigid pieces, and shares its mass among them.

A *hub* is the section at which joints or loads act. Between two hubs, or a hub and a free end, lies a *span* of equal
*segments*. Every piece has a copy of the body's frame, so a bar is straight when all its pieces have one pose.
"""

import math
from itertools import pairwise
from typing import NamedTuple

from ...model.channels import STATIONS
from ...model.document import PointName, body_of
from ...model.errors import ModelError
from ...model.expressions.numbers import Numbers
from ..bars import Bar, Spread, bar_of, strength_of

Point = tuple[float, float]
USUAL_SEGMENTS = 8
"""Between the two joints that are furthest apart with none between them."""
_MOST_REFINED = 1.5
"""How many times as many the whole bar may have for that."""
_ONE_SECTION = 1e-3
"""Points within this share of the length are on one hub."""
_STUB = 0.5
"""A free end that is shorter than this many segments is part of its hub: it carries only itself."""
_HEAVY_LUMP = 0.1
"""A lump with this share of the mass gets a hub. A lighter one rides on its segment."""
_LEAST_EVEN = 1e-6
_END_WEIGHTS = (-1 / 8, 1 / 6, -1 / 24)
"""Gregory's corrections to the trapezoid rule. With them, masses at the nodes have the moments of the even bar."""
_HUB_MASS, _HUB_INERTIA = 1 / 12, 1 / 16
"""What a hub takes over from a segment beside it, in the segment's units, so that it rings no faster than the rest."""


class Piece(NamedTuple):
    """Its mass (kg), its ``center`` in the body's frame, its inertia about that, and its own size (m)."""

    name: str
    mass: float
    center: Point
    inertia: float
    arm: float


class Span(NamedTuple):
    """Its ``segments`` and the hubs at its two ends are places among the pieces; a free end has None.

    ``nodes`` are the segments' ends in the body's frame. The span stretches only at those that are its ``gaps``.
    """

    hubs: tuple[int | None, int | None]
    segments: list[int]
    nodes: list[Point]
    pitch: float
    gaps: list[int]


class Place(NamedTuple):
    """A section: its piece, how far along that it is if it is a segment, and its middle in the body's frame."""

    piece: int
    share: float
    middle: Point


class Cut(NamedTuple):
    """A section at a share of the bar's length, with the count of the pieces ``before`` it.

    ``missing`` is what the real bar has before it and those pieces have not: mass, and its two moments about it.
    """

    at: float
    place: Place
    before: int
    missing: tuple[float, float, float]


class Layout(NamedTuple):
    """A bar's pieces from its start to its end, in SI. ``parts`` are the lengths that lie between two cuts."""

    pieces: list[Piece]
    spans: list[Span]
    places: dict[PointName, Place]
    stations: list[Place]
    parts: list[tuple[Cut, Cut]]
    along: Point
    length: float
    offset: float
    """Of the mass, to the left of the axis."""
    area: float
    section_modulus: float
    stretching: float
    """EA"""
    bending: float
    """EI"""
    waves: tuple[float, float]
    """√(EI/μ) and √(EA/μ), with μ the mass in a metre."""
    yield_strength: float


class _Mass:
    """A piece from ``low`` to ``high`` (m) along the bar, with its mass and the moments of that about ``low``."""

    def __init__(self, low: float, high: float, arm: float) -> None:
        self.low, self.high, self.arm = low, high, arm
        self.mass = self.first = self.second = 0.0

    def add(self, mass: float, at: float, inertia: float = 0.0) -> None:
        self.mass += mass
        self.first += mass * (at - self.low)
        self.second += mass * (at - self.low) ** 2 + inertia

    @property
    def center(self) -> float:
        return self.low + self.first / self.mass

    @property
    def inertia(self) -> float:
        return self.second - self.first**2 / self.mass


def layout_of(numbers: Numbers, name: str) -> Layout:
    """Cut a flexible bar up."""
    body, bar = numbers.model.bodies[name], bar_of(numbers, name)
    strength, cutting = strength_of(body, numbers), _Cutting(numbers, name, bar)
    stretching, bending = strength.modulus * bar.area, strength.modulus * bar.section_modulus * bar.width / 2
    density = cutting.spread.even / bar.length
    return Layout(
        [cutting.piece(index) for index in range(len(cutting.masses))],
        cutting.spans,
        {point: cutting.place(at, on_hub=point in cutting.loaded) for point, at in cutting.distances.items()},
        [cutting.place(bar.length * station / (STATIONS - 1)) for station in range(STATIONS)],
        cutting.parts(),
        (bar.along.real, bar.along.imag),
        bar.length,
        cutting.spread.offset,
        bar.area,
        bar.section_modulus,
        stretching,
        bending,
        (math.sqrt(bending / density), math.sqrt(stretching / density)),
        strength.yield_strength,
    )


class _Cutting:
    def __init__(self, numbers: Numbers, name: str, bar: Bar) -> None:
        self._name, self._bar, model = name, bar, numbers.model
        self.spread = spread = _spread(numbers, name, bar)
        places = {f"{name}.{point}": complex(*numbers.pair(at)) for point, at in model.bodies[name].points.items()}
        local = {point: bar.local(at.real, at.imag) for point, at in places.items()}
        self.distances = {point: _within(bar, at.real) for point, at in local.items()}
        self._exact = {self.distances[point]: places[point] for point, at in local.items() if _is_on(bar, at)}
        joined = {point for joint in model.joints.values() for point in joint.route if body_of(point) == name}
        self.loaded = joined | (self.distances.keys() & _loaded_points(numbers))

        pitch = _pitch(bar, model.bodies[name].segments, [self.distances[point] for point in joined])
        lumps = [_within(bar, spread.lump_at)] if spread.lump > _HEAVY_LUMP * spread.even else []
        sections = _distinct(bar, [*(self.distances[point] for point in self.loaded), *lumps]) or [0.0]
        self._hubs = {at: _Mass(at, at, pitch / 2) for at in sections}
        self.masses: list[_Mass] = []
        self.spans: list[Span] = []
        for low, high in pairwise([0.0, *sections, bar.length]):
            if low in self._hubs and self._hubs[low] not in self.masses:
                self.masses.append(self._hubs[low])
            ends = [self._hubs[at] for at in (low, high) if at in self._hubs]
            if len(ends) == 1 and high - low < _STUB * pitch:
                ends[0].add(*self._even(low, high))
            elif high > low:
                self._add_span(low, high, math.ceil((high - low) / pitch - 1e-6))
        self.masses[self.place(spread.lump_at, on_hub=bool(lumps)).piece].add(spread.lump, spread.lump_at)

    def piece(self, index: int) -> Piece:
        own = self.masses[index]
        center = self._point(own.center, self.spread.offset)
        return Piece(f"{self._name}.{index}", own.mass, center, own.inertia, own.arm)

    def place(self, at: float, on_hub: bool = False) -> Place:
        """Return the section at a distance from the start. One beyond all segments is on the nearest hub."""
        for index, own in enumerate(self.masses):
            if not on_hub and own.low < own.high and own.low <= at <= own.high and at not in self._hubs:
                return Place(index, (at - own.low) / (own.high - own.low), self._point(at))
        hub = min(self._hubs.values(), key=lambda hub: abs(hub.low - at))
        return Place(self.masses.index(hub), 0.0, self._point(at))

    def parts(self) -> list[tuple[Cut, Cut]]:
        count, length = len(self.masses), self._bar.length
        edges = [
            ((own.low, index, 0.0, index), (own.high, index, 1.0, index + 1))
            for index, own in enumerate(self.masses)
            if own.high > own.low
        ]
        if (first := self.masses[0].low) > 0:
            edges.insert(0, ((0.0, 0, 0.0, 0), (first, 0, 0.0, 0)))
        if (last := self.masses[-1].high) < length:
            edges.append(((last, count - 1, 0.0, count), (length, count - 1, 0.0, count)))
        return [(self._cut(*start), self._cut(*end)) for start, end in edges]

    def _cut(self, at: float, piece: int, share: float, before: int) -> Cut:
        spread, missing = self.spread, _Mass(at, at, 0.0)
        missing.add(*self._even(0.0, at))
        if self.place(spread.lump_at, on_hub=spread.lump > _HEAVY_LUMP * spread.even).piece < before:
            missing.add(spread.lump, spread.lump_at)
        for own in self.masses[:before]:
            missing.add(-own.mass, own.center, -own.inertia)
        whole, length = spread.even + spread.lump, self._bar.length
        moments = enumerate((missing.mass, missing.first, missing.second))
        mass, first, second = (part if abs(part) > 1e-12 * whole * length**order else 0.0 for order, part in moments)
        return Cut(at / length, Place(piece, share, self._point(at)), before, (mass, first, second))

    def _add_span(self, low: float, high: float, count: int) -> None:
        pitch, first = (high - low) / count, len(self.masses)
        nodes = [*(low + pitch * node for node in range(count)), high]
        segments = [_Mass(start, end, pitch / 2) for start, end in pairwise(nodes)]
        mass, rotary = (part * pitch / self._bar.length for part in (self.spread.even, self.spread.rotary))
        if count == 1:
            segments[0].add(*self._even(low, high))
        else:
            shares = _node_shares(count)
            for node, segment in enumerate(segments):
                segment.add(mass * shares[node], segment.low, rotary)
                segment.add(mass * shares[node + 1], segment.high)
        beside = [(self._hubs[at], segments[end]) for at, end in ((low, 0), (high, -1)) if at in self._hubs]
        for hub, segment in beside:
            hub.add(_HUB_MASS * mass, hub.low)
            segment.add(-_HUB_MASS * mass, hub.low)
        for hub, segment in beside:
            inertia = min(_HUB_INERTIA * mass * pitch**2, segment.inertia / 3)
            hub.add(0.0, hub.low, inertia)
            segment.add(0.0, hub.low, -inertia)
        self.masses += segments
        hubs = (first - 1 if low in self._hubs else None, first + count if high in self._hubs else None)
        gaps = _gaps(count, self._bar.width / pitch, hubs[0] is None)
        self.spans.append(Span(hubs, list(range(first, first + count)), list(map(self._point, nodes)), pitch, gaps))

    def _even(self, low: float, high: float) -> tuple[float, float, float]:
        """Return the mass that is spread between two sections, its middle, and its inertia about that."""
        share = (high - low) / self._bar.length
        mass = self.spread.even * share
        return mass, (low + high) / 2, mass * (high - low) ** 2 / 12 + self.spread.rotary * share

    def _point(self, at: float, left: float = 0.0) -> Point:
        """Where the body has a point, it is given to the last digit, or rounding would become a lever."""
        place = self._exact.get(at, self._bar.start + self._bar.along * at) + self._bar.along * 1j * left
        return place.real, place.imag


def _spread(numbers: Numbers, name: str, bar: Bar) -> Spread:
    spread = bar.spread(*numbers.mass_properties(name))
    if spread.even <= _LEAST_EVEN * spread.lump:
        cause = (
            "a flexible bar needs some mass along its length, and its mass, centre and inertia leave none there; "
            "leave them to its shape, and weld a body to it for a bob or a counterweight"
        )
        raise ModelError(cause, key=("bodies", name, "flexible"), parts=[name])
    return spread


def _loaded_points(numbers: Numbers) -> set[PointName | None]:
    loads = map(vars, numbers.model.loads.values())
    return {point for load in loads for point in load.get("between") or [load.get("at")]}


def _within(bar: Bar, distance: float) -> float:
    """What is beyond an end, or all but at it, acts through it."""
    margin = _ONE_SECTION * bar.length
    return 0.0 if distance < margin else bar.length if distance > bar.length - margin else distance


def _is_on(bar: Bar, place: complex) -> bool:
    return not place.imag and not bar.without_rounding(place.real - _within(bar, place.real))


def _distinct(bar: Bar, distances: list[float]) -> list[float]:
    sections: list[float] = []
    for at in sorted(distances):
        if not sections or at - sections[-1] >= _ONE_SECTION * bar.length:
            sections.append(at)
    return sections


def _pitch(bar: Bar, segments: int | None, joints: list[float]) -> float:
    """Return the greatest length (m) of a segment."""
    longest = max(high - low for low, high in pairwise([0.0, *sorted(joints), bar.length]))
    return bar.length / segments if segments else max(longest, bar.length / _MOST_REFINED) / USUAL_SEGMENTS


def _node_shares(count: int) -> list[float]:
    """Return what a segment has at each node, as a share of its own mass. An inner node lies in two segments."""
    weights = [0.5, *[1.0] * (count - 1), 0.5]
    for node, correction in enumerate(_END_WEIGHTS):
        weights[node] += correction
        weights[-1 - node] += correction
    return [weights[0], *(weight / 2 for weight in weights[1:-1]), weights[-1]]


def _gaps(count: int, stoutness: float, starts_free: bool) -> list[int]:
    """Return the nodes at which a span stretches. ``stoutness`` is the width over a segment's length.

    Two follow an axial force that changes along the span. A finer span has one in four nodes, and more if they
    ring no faster than it bends.
    """
    if count == 1:
        return [int(starts_free)]
    wanted = min(max(2 if count > 2 else 1, count // 4, int(stoutness * count)), count - 1)
    places = [(gap + 0.5) * count / wanted for gap in range(wanted)]
    return [math.ceil(at - 0.5) if at > count / 2 else math.floor(at + 0.5) for at in places]
