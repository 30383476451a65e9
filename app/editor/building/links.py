"""Builders of bodies, and what those of joints share."""

import cmath
from collections.abc import Callable, Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, Model, PointName, body_of
from mechsim_core.model.errors import ModelError

from ..picking import bodies_at, pinned_to, points_at
from ..snapping import Spot, rounded
from .draft import Draft, pair


def link(draft: Draft, spots: Sequence[Spot], stem: str = "bar", shape: str = "bar") -> list[PointName]:
    """Add a body with a point at each spot and its x axis through the first two, and return the points."""
    body = draft.body(stem, spots[0].at, cmath.phase(spots[1].at - spots[0].at), shape=shape, width=draft.width)
    points, held = [], set()
    for spot in spots:
        # Merely lying over a body twice is not meant to weld the two.
        is_repeat = spot.point is None and spot.body in held
        points.append(draft.end(body, Spot(spot.at) if is_repeat else spot))
        held.add(spot.body)
    return points


def bar(draft: Draft, spots: Sequence[Spot]) -> None:
    """A bar between two spots, or of a usual length from one."""
    link(draft, spots if len(spots) > 1 else [spots[0], Spot(spots[0].at + 10 * draft.step)])


def is_free_end(model: Model, spot: Spot) -> bool:
    """Say whether a spot is on a body's point that no joint uses."""
    used = {point for joint in model.joints.values() for point in joint.route}
    return spot.point is not None and spot.body != GROUND and spot.point not in used


def plate(draft: Draft, spots: Sequence[Spot]) -> None:
    """A plate with a point at each corner. Fewer than three are made up to a triangle."""
    corners = list(spots)
    if len(corners) == 1:
        corners.append(Spot(corners[0].at + 10 * draft.step))
    if len(corners) == 2:
        corners.append(Spot(corners[0].at + (corners[1].at - corners[0].at) * (0.5 + 0.6j)))
    link(draft, corners, "plate", "plate")


def radius_of(draft: Draft, spots: Sequence[Spot], usual_steps: int) -> float:
    """Return the radius (m) that a drag from the centre asks for."""
    if len(spots) == 1:
        return tidy(usual_steps * draft.step)
    return tidy(max(rounded(abs(spots[1].at - spots[0].at), draft.step / 2), draft.step))


def disc(draft: Draft, spots: Sequence[Spot]) -> None:
    """A disc about the first spot."""
    draft.end(draft.body("disc", spots[0].at, shape="disc", radius=radius_of(draft, spots, 4)), spots[0])


def pivot(draft: Draft, spots: Sequence[Spot]) -> None:
    """A ground point, pinned to whatever is there."""
    spot = spots[-1]
    if spot.target is None:
        draft.point(GROUND, spot.at)
    elif spot.point and GROUND in map(body_of, pinned_to(draft.model, [spot.point])):
        raise ModelError("This point is on the ground already.")
    else:
        draft.ground(draft.point_at(spot))


def join_overlapping(draft: Draft, spot: Spot, join: Callable[[PointName, PointName], object]) -> PointName | None:
    """Join the bodies that overlap at a spot and are not yet joined there. Return the spot's point, if it is on any."""
    reach = 1.5 * draft.scene.unit
    first = draft.point_at(spot) if spot.target else None
    joined = {body_of(point) for point in pinned_to(draft.model, [first] if first else [])}
    for point in points_at(draft.frame, spot.at, reach):
        if first and body_of(point) not in joined:
            for twin in pinned_to(draft.model, [point]):
                _bring(draft, twin, spot.at)
                joined.add(body_of(twin))
            join(first, point)
    for body in bodies_at(draft.frame, spot.at) if not draft.added else ():
        if first and body not in joined:
            join(first, draft.point(body, spot.at, like=first))
    return first


def _bring(draft: Draft, point: PointName, at: complex) -> None:
    """Close the small gap to a new pin, where the point was drawn. A typed point is left for assembly to bring."""
    body, _, name = point.partition(".")
    if not any(isinstance(value, str) for value in draft.model.points_of(body)[name]):
        owner = (GROUND,) if body == GROUND else ("bodies", body)
        draft.set((*owner, "points", name), pair(draft.placements[body].to_local(at)))
