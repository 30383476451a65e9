"""Finds the links that hang by one pin from a machine, as one does whose other end has missed its mark."""

from mechsim_core.model.document import GROUND, PointName, body_of

from ..canvas.scene import Scene
from .picking import joints_of, pinned_to


def dangling_ends(scene: Scene) -> list[PointName]:
    """Return the free end of each link that dangles. An open chain that nothing drives is a pendulum, and has none."""
    model = scene.model
    is_driven = model.drivers or any(load.type == "motor" for load in model.loads.values())
    has_loop = len(model.joints) > len(model.bodies)
    if not (is_driven or has_loop):
        return []
    return [end for body in model.bodies if (end := _free_end(scene, body)) and not _is_pendulum(scene, body)]


def _free_end(scene: Scene, body: str) -> PointName | None:
    """Return the point of a link that is furthest from its one pin, unless something else has a hold on it."""
    model, joints = scene.model, joints_of(scene.model, [body])
    held = {point for name in joints for point in model.joints[name].route if body_of(point) == body}
    is_sprung = any(body_of(point) == body for load in scene.loads.values() for point in load.pivoted)
    if len(held) != 1 or is_sprung or any(name not in scene.pins or scene.joints[name].limits for name in joints):
        return None
    if scene.worked.issuperset(joints):
        return None
    pin = scene.anchors[held.pop()].local
    points = [f"{body}.{name}" for name in model.points_of(body)]
    end = max(points, key=lambda point: abs(scene.anchors[point].local - pin))
    return end if scene.anchors[end].local != pin else None


def _is_pendulum(scene: Scene, body: str) -> bool:
    """A body is meant to swing if it was given a mass or a start, or hangs from the ground, a trolley or a rope."""
    model, joints = scene.model, joints_of(scene.model, [body])
    if model.bodies[body].shape not in ("bar", "plate") or model.initial.keys() & set(joints):
        return True
    holders = set(map(body_of, pinned_to(model, model.joints[joints[0]].between))) - {body}
    on_trolley = len(holders) == 1 and any(scene.bodies[name].blocks for name in holders - {GROUND})
    on_rope = any(model.joints[name].type == "rope" for name in joints_of(model, holders))
    return GROUND in holders or ((on_trolley or on_rope) and bool(scene.gravity))
