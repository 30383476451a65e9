"""What lies at a place on the canvas, and which points are joined. Places are in world axes (m)."""

from collections.abc import Collection, Iterable, Iterator
from itertools import combinations

import shapely

from mechsim_core.model.document import GROUND, Model, PointName, body_of

from ..canvas.frame import Frame
from ..canvas.geometry import Box, distance_to

Key = tuple[str, ...]
"""A part, as the document's selection names it."""


def key_of_point(point: PointName) -> Key:
    """Return the selection key of ``body.POINT``."""
    body, _, name = point.partition(".")
    return (GROUND, "points", name) if body == GROUND else ("bodies", body, "points", name)


def points_of_keys(model: Model, keys: Iterable[Key]) -> list[PointName]:
    """Return the points that move when the keyed parts do."""
    points: list[PointName] = []
    for key in keys:
        match key:
            case ("bodies", str(body)):
                points += [f"{body}.{point}" for point in model.points_of(body)]
            case ("bodies", body, "points", point) | ("ground" as body, "points", point):
                points.append(f"{body}.{point}")
            case ("joints", str(joint)) if model.joints[joint].type in ("pin", "weld", "slider", "slot"):
                first, second = model.joints[joint].between
                points += [second, first] if body_of(first) == GROUND else [second]  # a fixed guide moves too
    return list(dict.fromkeys(points))


def pinned_to(model: Model, points: Iterable[PointName]) -> set[PointName]:
    """Return the points, with all that share a pin or a weld with them."""
    pins = [set(joint.between) for joint in model.joints.values() if joint.type in ("pin", "weld")]
    found = set(points)
    while more := {point for pin in pins if pin & found for point in pin} - found:
        found |= more
    return found


def welded_to(model: Model, points: Iterable[PointName]) -> set[PointName]:
    """Return the points, with all that share a weld with them."""
    welds = {name: joint for name, joint in model.joints.items() if joint.type == "weld"}
    return pinned_to(model.model_copy(update={"joints": welds}), points)


def visible_points(frame: Frame) -> dict[PointName, complex]:
    """Return where each point is, but for those that only say where a guide runs."""
    scene = frame.scene
    hidden = {symbol.joint.between[0] for symbol in scene.joints.values() if symbol.is_guide}
    hidden -= {
        point for each in scene.joints.values() if not (each.is_guide or each.rolls) for point in each.joint.between
    }
    return {point: frame.point(point) for point in scene.anchors if point not in hidden or body_of(point) != GROUND}


def points_at(frame: Frame, place: complex, reach: float) -> list[PointName]:
    """Return the points within reach, the nearest first. Of those that coincide, the ground's leads."""
    distances = {point: abs(at - place) / reach for point, at in visible_points(frame).items()}
    return sorted((point for point in distances if distances[point] <= 1), key=lambda p: round(distances[p], 3))


def bodies_at(frame: Frame, place: complex, reach: float = 0) -> list[str]:
    """Return the bodies that cover a place, the topmost first."""
    scene, found = frame.scene, []
    for shape in reversed(scene.shapes):
        local = frame.placements[shape.body].to_local(place)
        if shape.outline.distance(shapely.Point(local.real, local.imag)) <= reach:
            found.append(shape.body)
    for wheel in sorted(scene.gearing.teeth, key=lambda wheel: wheel.radius):
        inner = wheel.radius if wheel.internal else 0
        if inner <= abs(place - wheel.centre.at(frame.placements)) <= scene.gearing.outer_radius(wheel):
            found.append(wheel.centre.body)
    return sorted((body for body in dict.fromkeys(found) if body != GROUND), key=lambda body: body in scene.behind)


def carriers_at(frame: Frame, place: complex, rider: PointName | None) -> list[str]:
    """Return the bodies that could carry a guide for a point: those that lie under it, and then the ground."""
    riders = set(map(body_of, pinned_to(frame.scene.model, [rider] if rider else [])))
    return [*(body for body in bodies_at(frame, place) if body not in riders), GROUND]


def spans_at(frame: Frame, place: complex, reach: float) -> list[str]:
    """Return the joints whose lines pass within reach, the nearest first."""
    distances = {
        name: min(distance_to(segment, place) for segment in span.segments(frame.placements))
        for name, span in frame.scene.spans.items()
    }
    return sorted((name for name in distances if distances[name] <= reach), key=distances.__getitem__)


def parts_at(frame: Frame, place: complex, reach: float) -> list[Key]:
    """Return all that a click may mean, the likeliest first."""
    model = frame.scene.model
    joints = [name for name in model.joints if abs(frame.handle(name) - place) <= reach]
    joints.sort(key=lambda name: (round(abs(frame.handle(name) - place) / reach, 3), name not in frame.scene.pins))
    symbols = [key for key, at in symbol_places(frame) if abs(at - place) <= reach]
    return [
        *(("joints", name) for name in joints),
        *map(key_of_point, points_at(frame, place, reach)),
        *(("joints", name) for name in spans_at(frame, place, max(reach / 2, frame.scene.unit)) if name not in joints),
        *(("bodies", body) for body in bodies_at(frame, place, reach / 4) if not symbols or _is_link(frame, body)),
        *dict.fromkeys(symbols),
    ]


def parts_within(frame: Frame, box: Box) -> list[Key]:
    """Return the parts that lie wholly in a box."""
    model, (low, high) = frame.scene.model, box

    def holds(at: complex) -> bool:
        return low.real <= at.real <= high.real and low.imag <= at.imag <= high.imag

    inside = {point for point in frame.scene.anchors if holds(frame.point(point))}
    bodies = [name for name, body in model.bodies.items() if body.points]
    bodies = [name for name in bodies if inside.issuperset(points_of_keys(model, [("bodies", name)]))]
    joints = [name for name in model.joints if holds(frame.handle(name))]
    used = {point for name in joints for point in model.joints[name].route}
    return [
        *(("bodies", name) for name in bodies),
        *(("joints", name) for name in joints),
        *(key_of_point(point) for point in sorted(inside - used) if body_of(point) not in bodies),
        *dict.fromkeys(key for key, at in symbol_places(frame) if holds(at)),
    ]


def symbol_places(frame: Frame) -> Iterator[tuple[Key, complex]]:
    """Yield places along the symbol of each driver and load."""
    scene = frame.scene
    for name, driver in scene.model.drivers.items():
        yield from ((("drivers", name), at) for at in scene.joints[driver.joint].arrow_places(frame.placements))
    for name, load in scene.loads.items():
        yield from ((("loads", name), at) for at in load.places(frame.placements, frame.row))


def joints_of(model: Model, bodies: Collection[str]) -> list[str]:
    """Return the joints that hold any of the bodies."""
    return [name for name, joint in model.joints.items() if any(body in bodies for body in joint.all_bodies)]


def false_joints(frame: Frame) -> list[tuple[PointName, PointName]]:
    """Return the pairs of points that overlap as if joined, but are not."""
    model, reach = frame.scene.model, 1.5 * frame.scene.unit
    related = [set(joint.between) for joint in model.joints.values() if joint.type != "pin"]
    axles = {point for symbol in frame.scene.joints.values() if symbol.rolls for point in symbol.joint.between}
    pairs, seen = [], set()
    for (first, here), (second, there) in combinations(visible_points(frame).items(), 2):
        if abs(here - there) <= reach and body_of(first) != body_of(second) and not {first, second} <= axles:
            group = frozenset(pinned_to(model, [first, second]))
            is_joined = second in pinned_to(model, [first]) or any(pair <= group for pair in related)
            if not is_joined and group not in seen:
                seen.add(group)
                pairs.append((first, second))
    return pairs


def _is_link(frame: Frame, body: str) -> bool:
    """A link is narrow enough to win a click from a symbol that is drawn over it; a wheel would always win."""
    facts = frame.scene.bodies[body]
    return not (facts.radius or facts.wheels)
