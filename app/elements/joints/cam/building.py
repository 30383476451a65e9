"""Builds a curve through places on the canvas, and its follower."""

import cmath
import math
from collections.abc import Sequence

import shapely

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, PointName, body_of
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers

from ....canvas.geometry import direction, heading
from ....editor.building.draft import Draft, pair
from ....editor.building.links import radius_of
from ....editor.picking import pinned_to
from ....editor.snapping import Spot, rounded
from .track import Track

_CORNERS = 12


def egg(radius: float) -> list[complex]:
    """Return points round an egg, about the centre of its blunt end, which has about the radius given."""
    angles = (math.tau * index / _CORNERS for index in range(_CORNERS))
    return [radius * (1 + 0.6 * math.cos(angle / 2) ** 8) * heading(angle) for angle in angles]


def cam(draft: Draft, spots: Sequence[Spot]) -> None:
    """An egg-shaped cam about a spot, with a roller on a slide. It is on the body there, or on a new one."""
    spot, radius = spots[0], radius_of(draft, spots, 4)
    is_on_a_body = spot.body not in (None, GROUND)
    hub = draft.point_at(spot) if is_on_a_body else _new_shaft(draft, draft.point_at(spot), radius / 3)
    _add(draft, hub, [spot.at + at for at in egg(radius)], True, None)


def through(draft: Draft, spots: Sequence[Spot], *, is_closed: bool, follower: Spot | None = None) -> None:
    """A curve through spots, and the follower at another, or else a usual one."""
    places = [spot.at for spot in spots]
    _add(draft, _origin(draft, spots, is_closed), places, is_closed, follower)


def _origin(draft: Draft, spots: Sequence[Spot], is_closed: bool) -> PointName:
    """Return the first point: the axle that a closed curve goes round, or one of what lies under its first spot."""
    spot, carrier = spots[0], spots[0].body or GROUND
    if is_closed:
        ring = shapely.Polygon([(each.at.real, each.at.imag) for each in spots])
        within = [p for p in draft.scene.anchors if shapely.contains_xy(ring, *pair(draft.place(p)))]
        axles = [point for point in within if GROUND in map(body_of, pinned_to(draft.model, [point]))]
        turning = [point for point in axles if body_of(point) != GROUND and carrier in (GROUND, body_of(point))]
        if turning:
            return turning[0]
        if bare := [point for point in axles if point in _unused(draft) and carrier == GROUND]:
            at = draft.place(bare[0])
            return _new_shaft(draft, bare[0], ring.exterior.distance(shapely.Point(at.real, at.imag)) / 3)
    if carrier == GROUND:
        return draft.point(GROUND, spot.at)
    return next((point for point in draft.scene.anchors if body_of(point) == carrier), "") or draft.point_at(spot)


def _unused(draft: Draft) -> set[PointName]:
    return draft.scene.anchors.keys() - {point for joint in draft.model.joints.values() for point in joint.between}


def _new_shaft(draft: Draft, pivot: PointName, radius: float) -> PointName:
    at, size = draft.place(pivot), max(rounded(radius, draft.step / 2), draft.step / 2)
    hub = draft.point(draft.body("shaft", at, shape="disc", radius=tidy(size)), at, like=pivot)
    draft.pin(pivot, hub)
    return hub


def _add(draft: Draft, origin: PointName, places: Sequence[complex], is_closed: bool, spot: Spot | None) -> None:
    carrier = draft.placements[body_of(origin)]
    points = [pair(carrier.to_local(at) - carrier.to_local(draft.place(origin))) for at in places]
    curve = {"points": points} | ({"closed": True} if is_closed else {})
    table = {"type": "cam", "between": [origin, origin], "curve": curve}
    name = draft.add("joints", "cam" if is_closed and body_of(origin) != GROUND else "rail", table)
    track = Track(Numbers(draft.result()), name)  # the follower is placed by the smooth curve
    if spot is None and is_closed and body_of(origin) != GROUND:
        point, keys = _tappet(draft, track, origin)
    else:
        usual = Spot(carrier.to_world(track.touch(len(track.points) // 8).at))
        point, keys = _follower(draft, track, body_of(origin), spot or usual)
    draft.set(("joints", name), table | {"between": [origin, point]} | keys)
    draft.added.insert(0, draft.added.pop(draft.added.index(("joints", name))))


def _follower(draft: Draft, track: Track, carrier: str, spot: Spot) -> tuple[PointName, dict[str, object]]:
    """What is at the spot follows, with a roller that reaches the curve. Elsewhere a bead or a wheel is made."""
    pose = draft.placements[carrier]
    foot = pose.to_world(track.nearest(pose.to_local(spot.at)).at)
    is_on = abs(spot.at - foot) < 0.75 * draft.step
    if spot.body not in (None, GROUND, carrier):
        point = spot.point or draft.point(str(spot.body), foot if is_on else spot.at)
        return point, {} if is_on else {"roller": tidy(abs(spot.at - foot))}
    if spot.point and spot.body == carrier != GROUND and not is_on:
        raise ModelError("The follower must be on another body than the curve.")
    if is_on:
        return draft.point(draft.body("bead", foot, shape="disc", radius=tidy(draft.step)), foot), {}
    radius = tidy(rounded(abs(spot.at - foot), draft.step / 2))
    centre = foot + radius * direction(spot.at - foot)
    wheel = draft.body("wheel", centre, shape="disc", radius=radius)
    return draft.point(wheel, centre), {"roller": radius, "lift_off": True}


def _tappet(draft: Draft, track: Track, hub: PointName) -> tuple[PointName, dict[str, object]]:
    """Add a roller above a cam, on a rod that slides towards the cam's axle."""
    pose, axle = draft.placements[body_of(hub)], draft.place(hub)
    radius = tidy(max(rounded(track.size / 14, draft.step / 2), draft.step / 2))
    centres = [pose.to_world(complex(at)) for at in track.beside(track.outside * radius)]
    centre = max(centres, key=lambda at: direction(at - axle).imag)
    centre = complex(axle.real, centre.imag) if centre.imag > axle.imag else centre
    top, upright = centre + 1j * rounded(0.6 * track.size, draft.step), tidy(cmath.phase(1j))
    rod = draft.body("follower", centre, upright, shape="bar", width=draft.width)
    point, rider = draft.point(rod, centre), draft.point(rod, top)
    between = [draft.point(GROUND, top, like=rider), rider]
    draft.add("joints", "slider", {"type": "slider", "between": between, "axis": upright, "angle": upright})
    return point, {"roller": radius}
