"""Finds the places on a cam's curve that its follower cannot pass as it is modelled."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from ..document import Cam
from ..expressions.numbers import Numbers
from ..pose import pose_of, sketch_of, world_point
from .designing import diagram_of
from .designs import Design
from .profile import MEETING, Floats, Places, Profile
from .reading import curve_of

_SAMPLES = 2000
_LEAST_KINK = 1e-4
"""In radians. Formulas that are joined with constants of five digits still pass."""
_BESIDE = 1e-9
"""Of the range of u: how far to each side of a break the curve is looked at."""
_ON_THE_CURVE = 1e-3
"""Of its size."""
_MOST_OF_A_KIND = 20
_ZOOM = np.linspace(0.0, 1.0, 17)[:, None]

Kind = Literal["gap", "kink", "cusp", "stall", "end", "crossing", "hollow", "narrow", "not convex"]


class Flaw(NamedTuple):
    """A fault at ``u``, whose ``place`` is x + iy (m) in the first body's axes, from the first point."""

    kind: Kind
    u: float
    place: complex
    message: str

    @property
    def is_refused(self) -> bool:
        """Whether the model cannot run with it. Any other flaw is a warning."""
        return self.kind in ("gap", "kink", "cusp", "stall")


def flaws_of(numbers: Numbers, name: str) -> list[Flaw]:
    """Return the flaws of a cam's curve for its follower, those that are refused first."""
    joint, curve = numbers.model.joints[name], curve_of(numbers, name)
    assert isinstance(joint, Cam)
    found = list(roughness(curve))
    if any(flaw.is_refused for flaw in found):
        return found
    found += _crossings(curve)
    if joint.face is not None:
        found += _not_convex(curve)
    elif radius := numbers.of(joint.roller or 0):
        for side in _sketched_sides(numbers, joint, curve):
            found += _too_tight(curve, radius * side)
    return found


@lru_cache(maxsize=64)
def roughness(curve: Profile) -> tuple[Flaw, ...]:
    """Return the places where a curve has no single direction, whatever follows it."""
    if isinstance(curve, Design):
        return tuple(_undercut(curve))
    with np.errstate(all="ignore"):
        found = [*_at_breaks(curve), *_at_standstills(curve)]
    near = 1e-4 * (curve.last - curve.first)
    kept: list[Flaw] = []
    for flaw in found:
        if len(kept) < _MOST_OF_A_KIND and all(abs(flaw.u - other.u) > near for other in kept):
            kept.append(flaw)
    return (*kept, *_at_ends(curve))


def _undercut(design: Design) -> Iterator[Flaw]:
    """A designed profile is smooth but for this."""
    diagram = diagram_of(design)
    if diagram.sharpest.value <= 0:
        _, angle, place, message = diagram.findings[0]
        least = diagram.least_base
        cure = f"A base radius of {1000 * least:.3g} mm is sound" if least else "Lengthen that move, or lessen it"
        yield Flaw("cusp", angle, place, f"{message[0].lower()}{message[1:]} {cure}")


def _flaw(kind: Kind, curve: Profile, u: float, message: str) -> Flaw:
    place = complex(curve.at(u))
    x, y = (round(1000 * part, 3) + 0.0 for part in (place.real, place.imag))
    return Flaw(kind, float(u), place, message.format(place=f"({x:.6g}, {y:.6g}) mm, u = {round(u, 7) + 0.0:.5g}"))


def _at_breaks(curve: Profile) -> Iterator[Flaw]:
    u, beside = np.array([*[curve.first] * curve.is_closed, *curve.breaks]), _BESIDE * (curve.last - curve.first)
    size = np.abs(curve.at(np.linspace(curve.first, curve.last, 100)) - curve.at(curve.first)).max()
    before, after = curve.at(u - beside, 1), curve.at(u + beside, 1)
    gaps, turns = np.abs(curve.at(u + beside) - curve.at(u - beside)), np.abs(np.angle(after * before.conj()))
    is_apart = ~(gaps <= 10 * MEETING * size)
    for at in np.flatnonzero(is_apart | (turns > _LEAST_KINK)):
        if is_apart[at]:
            yield _flaw("gap", curve, u[at], f"the curve jumps by {1000 * gaps[at]:.3g} mm at {{place}}")
        elif turns[at] > np.pi - _LEAST_KINK:
            yield _flaw("cusp", curve, u[at], _CUSP)
        else:
            cause = f"the curve has a corner of {np.degrees(turns[at]):.3g}° at {{place}}; round it off"
            yield _flaw("kink", curve, u[at], cause)


_CUSP = "the curve has a cusp at {place}: it turns back on itself, and no follower can pass"


def _at_standstills(curve: Profile) -> Iterator[Flaw]:
    """Look closer wherever the pace of the curve against u dips or peaks between samples."""
    u = curve.samples(_SAMPLES)
    u = np.append(u[-2] - (curve.last - curve.first), u) if curve.is_closed else u
    for sign in (1.0, -1.0):
        paces = _log_pace(curve, u) * sign
        before, here, after = paces[:-2], paces[1:-1], paces[2:]
        dips = np.flatnonzero((here <= before) & (here <= after) & (np.maximum(before, after) > here + 0.05))
        low, high, each = u[dips], u[dips + 2], np.arange(len(dips))
        for _ in range(10 if dips.size else 0):
            grid = low + _ZOOM * (high - low)
            least = (_log_pace(curve, grid) * sign).argmin(axis=0)
            low, high = grid[np.maximum(least - 1, 0), each], grid[np.minimum(least + 1, len(_ZOOM) - 1), each]
        middles = (low + high) / 2
        depths = np.minimum(before, after)[dips] - _log_pace(curve, middles) * sign
        for dip, at, depth in zip(dips, middles, depths, strict=True):
            if depth < 5 and paces[dip + 1] > -_STILL:
                continue
            step = (u[dip + 2] - u[dip]) / 100
            if sign < 0:
                yield _flaw("gap", curve, u[dip], "the curve's slope against u is infinite just beyond {place}")
            elif (curve.at(at - step, 1) * curve.at(at + step, 1).conj()).real < 0:
                yield _flaw("cusp", curve, at, _CUSP)
            else:
                yield _flaw("stall", curve, at, "the curve stands still at {place}; let x or y go on changing with u")


_STILL = 200.0


def _log_pace(curve: Profile, u: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(np.log(np.abs(curve.at(u, 1))), nan=_STILL).clip(-_STILL, _STILL))


def _at_ends(curve: Profile) -> Iterator[Flaw]:
    step = (curve.last - curve.first) / _SAMPLES
    for end, inward in () if curve.is_closed else ((curve.first, step), (curve.last, -step)):
        if np.ptp(_log_pace(curve, np.array([end, end + inward]))) > 5:
            cause = "the curve has no direction against u at its end, {place}, so the follower must not get there"
            yield _flaw("end", curve, end, f"{cause}; end it a little sooner")


@lru_cache(maxsize=64)
def _crossings(curve: Profile) -> tuple[Flaw, ...]:
    import shapely

    u = curve.samples(_SAMPLES)
    places = curve.at(u)
    pairs = np.column_stack([places.real, places.imag])
    if shapely.LineString(pairs).is_simple:
        return ()
    chords = np.asarray(shapely.linestrings(np.stack([pairs[:-1], pairs[1:]], axis=1)))
    first, second = shapely.STRtree(chords).query(chords, "intersects")
    is_apart = (second > first + 1) & ~(curve.is_closed & (second - first == len(chords) - 1))
    found: list[Flaw] = []
    for one, other in list(zip(first[is_apart], second[is_apart], strict=True))[:_MOST_OF_A_KIND]:
        place = complex(*shapely.get_coordinates(chords[one].intersection(chords[other]))[0])
        length = abs(places[one + 1] - places[one])
        if all(abs(place - known.place) > 2 * length for known in found):
            at = u[one] + (u[one + 1] - u[one]) * abs(place - places[one]) / length
            cause = "the curve crosses itself at {place}; the follower keeps to its own stretch, through the other"
            found.append(_flaw("crossing", curve, at, cause))
    return tuple(found)


def _sketched_sides(numbers: Numbers, joint: Cam, curve: Profile) -> list[float]:
    """Return 1 if the sketch has the second point to the left of the curve, −1 if to the right, and both if on it."""
    poses = sketch_of(numbers, joint.bodies)
    start, end = (world_point(numbers, poses, point) for point in joint.between)
    point = (end - start) * np.exp(-1j * pose_of(poses, joint.bodies[0]).angle)
    u = curve.samples()
    places = curve.at(u)
    nearest = u[np.abs(places - point).argmin()]
    left = ((point - curve.at(nearest)) * np.exp(-1j * np.angle(curve.at(nearest, 1)))).imag
    doubt = min(_ON_THE_CURVE * np.abs(places - places[0]).max(), numbers.of(joint.roller or 0) / 2)
    return [side for side in (1.0, -1.0) if side * left >= -doubt]


def _inner_samples(curve: Profile) -> Floats:
    u = curve.samples(_SAMPLES)
    return u[:-1] if curve.is_closed else u[1:-1]


def _worst_of_each_stretch(curve: Profile, excess: Floats) -> list[int]:
    """Return where ``excess`` is greatest in each stretch in which it is positive, the worst first."""
    is_in = excess > 0
    stretch = np.cumsum(~is_in)
    if curve.is_closed:
        stretch[stretch == stretch[-1]] = 0
    worst = [np.where(is_in & (stretch == each), excess, 0).argmax() for each in np.unique(stretch[is_in])]
    return sorted(map(int, worst), key=lambda at: -excess[at])[:_MOST_OF_A_KIND]


@lru_cache(maxsize=64)
def _too_tight(curve: Profile, leftward: float) -> tuple[Flaw, ...]:
    """``leftward`` is the roller's radius (m), negative if it is on the right."""
    from scipy.spatial import KDTree

    u, radius = _inner_samples(curve), abs(leftward)
    tightness = curve.curvature(u) * leftward
    roller = f"the roller of radius {1000 * radius:.4g} mm"
    if hollows := _worst_of_each_stretch(curve, tightness - 1):
        cause = roller + " is too large for the hollow of radius {:.4g} mm at {{place}}, and cannot follow it"
        return tuple(_flaw("hollow", curve, u[at], cause.format(1000 * radius / tightness[at])) for at in hollows)
    if _crossings(curve):
        return ()
    places, tangents = curve.at(u), curve.at(u, 1)
    centres = places + 1j * leftward * tangents / np.abs(tangents)
    room = np.asarray(KDTree(_pairs(places)).query(_pairs(centres), distance_upper_bound=0.999 * radius)[0])
    cause = roller + " has no room at {place}: it cuts into another stretch of the curve, which is not felt"
    return tuple(_flaw("narrow", curve, u[at], cause) for at in _worst_of_each_stretch(curve, radius - room))


def _pairs(places: Places) -> Floats:
    return np.column_stack([places.real, places.imag])


@lru_cache(maxsize=64)
def _not_convex(curve: Profile) -> tuple[Flaw, ...]:
    u = _inner_samples(curve)
    bends = curve.curvature(u)
    lengths = np.abs(np.gradient(curve.at(u)))
    outward = bends * (-1.0 if bends @ lengths < 0 else 1.0)
    cause = "the curve is not convex at {place}, so a flat face cannot touch it there; use a roller"
    hollows = _worst_of_each_stretch(curve, 1e-6 / lengths.sum() - outward)
    return tuple(_flaw("not convex", curve, u[at], cause) for at in hollows)
