"""Moves points of a mechanism by changing its links, while the dimensions that were typed hold.

A coordinate that is text was typed or is an expression, and holds. One that is a plain number was drawn, and is free.
"""

import cmath
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..elements.kind import CurveMiss
from ..elements.registry import joint_kind
from ..model.document import GROUND, Joint, Model, PointName
from ..model.edits import edit
from ..model.errors import Key, ModelError
from ..model.expressions.numbers import Numbers
from ..model.pose import Pose, Poses, pose_of, world_point
from .sketch import sketch_poses, tidy, with_poses

Places = NDArray[np.complex128]
_STAGES = 6
_FOLLOW = 1e-8
"""How readily a dragged point gives way, against 1 for the others."""
_KEPT = 1e-12
"""A rule that is missed by less than this share of the drawing's size holds."""


@dataclass(frozen=True)
class _Rule:
    """Something that must hold between some nodes: ``miss`` is zero. It works on many trial placings at once."""

    nodes: tuple[int, ...]
    miss: Callable[[Places], NDArray[np.float64]]


def reshape(model: Model, poses: Poses, targets: Mapping[PointName, tuple[float, float]]) -> Model:
    """Return the model with some points at ``targets`` (m, world axes), or as near as its typed dimensions allow."""
    shape = _Shape(model, poses)
    return shape.rebuilt(shape.solve({shape.node[point]: complex(*place) for point, place in targets.items()}))


def settled(before: Model, after: Model) -> Model:
    """Return ``after``, which has other typed places than ``before``, with its links given way so that all hold.

    ``before`` is sketched as it is assembled. The ground stays. Raises ModelError if the links cannot reach.
    """
    old, new, model = Numbers(before), Numbers(after), before
    changed = [point for point in after.point_names() if old.point(point) != new.point(point)]
    for stage in range(1, _STAGES + 1):  # in stages, so that the links keep their side
        changes = dict[Key, object]()
        for point in after.point_names():
            body, _, name = point.partition(".")
            key, given = (*((GROUND,) if body == GROUND else ("bodies", body)), "points", name), after.points_of(body)
            if stage < _STAGES and point in changed:
                between = np.add(old.point(point), np.subtract(new.point(point), old.point(point)) * stage / _STAGES)
                changes[key] = [f"{value:.17g} m" for value in between]
            elif stage == _STAGES and (point in changed or given[name] != before.points_of(body)[name]):
                changes[key] = given[name]
        last = _Shape(model, sketch_poses(model))
        shape = _Shape(edit(model, changes), last.poses, distances_as=last.start)
        model = shape.rebuilt(shape.closed(last.start))
    return model


def spread(model: Model, poses: Poses, between: tuple[PointName, PointName], distance: float) -> Model:
    """Return the model reshaped so that two points are a distance (m) apart, if its typed dimensions allow it.

    The second point moves rather than the first, and a point of the ground only if both are.
    """
    shape = _Shape(model, poses)
    return shape.rebuilt(shape.spread(shape.node[between[0]], shape.node[between[1]], distance))


class _Shape:
    """The mechanism as nodes: a node is a point, or several that are pinned or welded together."""

    def __init__(self, model: Model, poses: Poses, distances_as: Places | None = None) -> None:
        self.model, self.poses, self.numbers = model, poses, Numbers(model)
        self.node = {point: index for index, point in enumerate(model.point_names())}
        self.start: Places = np.array([world_point(self.numbers, poses, point) for point in self.node], complex)
        members = {index: [point] for point, index in self.node.items()}
        for joint in model.joints.values():
            kept, merged = sorted(self.node[point] for point in joint.between)
            if joint.joins_points and kept != merged:
                self.node |= dict.fromkeys(members[merged], kept)
                members[kept] += members.pop(merged)
        self.size = float(np.abs(self.start - self.start.mean()).max()) or 1.0
        self._helds = {body: self._held(body) for body in model.bodies}
        self._axes = {GROUND: None} | {body: self._axis(body) for body in model.bodies}
        self.rules: list[_Rule] = []
        for name in model.joints:
            joint_kind(self.numbers, name).keep(self)
        self.rules[:0] = [rule for body in model.bodies for rule in self._rigid(body)]
        places = self.start if distances_as is None else distances_as
        for distance in model.distances.values():
            if distance.fixed is not None:  # as it is now: a drag is no time to mend one that is broken
                first, second = (self.node[point] for point in distance.between)
                self.rules.append(_apart(first, second, abs(places[second] - places[first])))

    def solve(self, targets: dict[int, complex]) -> Places:
        give = np.ones((len(self.start), 2))
        for name, point in self.model.ground.points.items():
            node = self.node[f"{GROUND}.{name}"]
            give[node] *= [node in targets and not isinstance(value, str) for value in point]
        wanted = self.start.copy()
        for node, target in targets.items():
            wanted[node] = complex(
                *np.where(give[node] > 0, [target.real, target.imag], [wanted[node].real, wanted[node].imag])
            )
            give[node] *= _FOLLOW
        rules, nodes = self._rules_reaching(set(targets), np.asarray(give.any(axis=1)))
        if not rules:
            return wanted
        # Go there in stages, so that the links keep their side.
        places, stages = self.start, int(np.clip(np.ceil(8 * np.abs(wanted - self.start).max() / self.size), 1, 12))
        for stage in range(1, stages + 1):
            goal = self.start + (wanted - self.start) * stage / stages
            places = _nearest(places, goal, rules, nodes, give, self.size)
        return places

    def closed(self, start: Places) -> Places:
        """Return the places nearest to ``start`` that keep the rules, with the ground's points where they are."""
        places, give = start.copy(), np.ones((len(start), 2))
        for name in self.model.ground.points:
            node = self.node[f"{GROUND}.{name}"]
            places[node], give[node] = complex(*self.numbers.point(f"{GROUND}.{name}")), 0
        self.start = start
        if self.rules:
            places = _nearest(places, places, self.rules, sorted(set(self.node.values())), give, self.size, far=True)
        if not all(abs(rule.miss(places[:, None])[0]) < 1e-9 * self.size for rule in self.rules):
            raise ModelError("the links cannot reach that with their typed lengths")
        return places

    def spread(self, first: int, second: int, distance: float) -> Places:
        give, now = np.ones((len(self.start), 2)), abs(self.start[second] - self.start[first])
        pivots = [(self.node[f"{GROUND}.{name}"], point) for name, point in self.model.ground.points.items()]
        are_pivots = {first, second} <= {node for node, _ in pivots}
        for node, point in pivots:
            give[node] *= [are_pivots and node in (first, second) and not isinstance(value, str) for value in point]
        give[first] *= _FOLLOW
        rules, nodes = self._rules_reaching({first, second}, np.asarray(give.any(axis=1)))
        places = self.start
        for goal in np.linspace(now, distance, _STAGES + 1)[1:]:  # in stages, so that the links keep their side
            places = _nearest(places, places, [*rules, _apart(first, second, goal)], nodes, give, self.size, far=True)
        return places

    def rebuilt(self, places: Places) -> Model:
        model, changes = self.model, dict[Key, object]()
        poses = {body: self._pose(body, places) for body in model.bodies}
        for joint in model.joints.values():  # a block turns with its guide, and a hub with what it is welded to
            if joint.keeps_angle and (block := joint.bodies[1]) != GROUND and not self._axes[block]:
                angle = (
                    poses[block].angle
                    + pose_of(poses, joint.bodies[0]).angle
                    - pose_of(self.poses, joint.bodies[0]).angle
                )
                origin = places[self.node[joint.between[1]]] - complex(
                    *self.numbers.point(joint.between[1])
                ) * cmath.rect(1, angle)
                poses[block] = Pose(origin.real, origin.imag, angle)
        for point, node in self.node.items():
            body, _, name = point.partition(".")
            local, given = pose_of(poses, body).to_local(complex(places[node])), model.points_of(body)[name]
            values = [
                old if isinstance(old, str) or abs(new - old) < 1e-11 * self.size else tidy(new, self.size)
                for old, new in zip(given, (local.real, local.imag), strict=True)
            ]
            if values != list(given):
                changes[(GROUND, "points", name) if body == GROUND else ("bodies", body, "points", name)] = values
        for name, joint in model.joints.items():
            first, second = (pose_of(poses, body).angle - pose_of(self.poses, body).angle for body in joint.bodies)
            if joint.keeps_angle and abs(second - first) > 1e-11:
                changes["joints", name, "angle"] = tidy(self.numbers.of(dict(joint)["angle"]) + second - first, 1.0)
        return with_poses(edit(model, changes), poses)

    def _held(self, body: str) -> list[PointName]:
        """Return the points that are fixed in a body: the typed ones, and the origin that they are measured from."""
        points = self.model.points_of(body)
        typed = [name for name, point in points.items() if any(isinstance(value, str) for value in point)]
        origins = [name for name, point in points.items() if point == (0, 0)]
        return [f"{body}.{name}" for name in (origins + typed if typed else ())]

    def _axis(self, body: str) -> tuple[int, int] | None:
        """Return two nodes whose line the body's frame follows."""
        points = self._helds[body] + [f"{body}.{name}" for name in self.model.points_of(body)]
        nodes = [self.node[point] for point in points]
        apart = [node for node in nodes if abs(self.start[node] - self.start[nodes[0]]) > 1e-9 * self.size]
        return (nodes[0], apart[0]) if apart else None

    def _turn(self, body: str, places: Places) -> Places:
        """Return how a body has turned, as a unit number."""
        if not (axis := self._axes[body]):
            return np.ones(places.shape[1:], complex)
        ratio = (places[axis[1]] - places[axis[0]]) / (self.start[axis[1]] - self.start[axis[0]])
        return np.asarray(np.exp(1j * np.arctan2(ratio.imag, ratio.real)))

    def _pose(self, body: str, places: Places) -> Pose:
        old, points = self.poses[body], self._helds[body] or [f"{body}.{name}" for name in self.model.points_of(body)]
        if not points:
            return old
        angle = old.angle + float(np.angle(self._turn(body, places)))
        origin = complex(places[self.node[points[0]]]) - complex(*self.numbers.point(points[0])) * cmath.rect(1, angle)
        return Pose(origin.real, origin.imag, angle)

    def _rigid(self, body: str) -> list[_Rule]:
        held, axis = self._helds[body], self._axes[body] or ()

        def rule(point: PointName, part: Callable[[Places], NDArray[np.float64]]) -> _Rule:
            base, node = self.node[held[0]], self.node[point]
            arm = (complex(*self.numbers.point(point)) - complex(*self.numbers.point(held[0]))) * cmath.rect(
                1, self.poses[body].angle
            )
            return _Rule(
                (base, node, *axis), lambda places: part(places[node] - places[base] - arm * self._turn(body, places))
            )

        return [rule(point, part) for point in held[1:] for part in (np.real, np.imag)]

    def keep_distance(self, joint: Joint, distance: float) -> None:
        start, end = (self.node[point] for point in joint.between)
        self.rules.append(_apart(start, end, distance))

    def keep_on_guide(self, joint: Joint, axis: float, offset: float = 0.0) -> None:
        """Keep the second point ``offset`` from a line of the first body, on the side where it is."""
        (start, end), guide = (self.node[point] for point in joint.between), joint.bodies[0]
        along = cmath.rect(1, pose_of(self.poses, guide).angle + axis)
        offset *= np.sign(((self.start[end] - self.start[start]) / along).imag)

        def miss(places: Places) -> NDArray[np.float64]:
            return np.asarray(np.imag((places[end] - places[start]) / (along * self._turn(guide, places))) - offset)

        self.rules.append(_Rule((start, end, *(self._axes[guide] or ())), miss))

    def keep_on_curve(self, joint: Joint, miss: CurveMiss) -> None:
        """Keep a follower's gap from a curve of the first body."""
        start, end = (self.node[point] for point in joint.between)

        def gap(places: Places) -> NDArray[np.float64]:
            first, second = (
                cmath.rect(1, pose_of(self.poses, body).angle) * self._turn(body, places) for body in joint.bodies
            )
            return miss((places[end] - places[start]) / first, second / first)

        axes = (node for body in joint.bodies for node in self._axes[body] or ())
        self.rules.append(_Rule((start, end, *axes), gap))

    def keep_angle(self, joint: Joint) -> None:
        """Keep the bodies' relative angle, if both have a direction."""
        first, second = joint.bodies

        def miss(places: Places) -> NDArray[np.float64]:
            return self.size * np.angle(self._turn(second, places) / self._turn(first, places))

        if all(body == GROUND or self._axes[body] for body in joint.bodies):
            self.rules.append(_Rule((*(self._axes[first] or ()), *(self._axes[second] or ())), miss))

    def keep_phase(self, joint: Joint) -> None:
        """Have both bodies' frames turn with the line between the joint's points."""
        start, end = (self.node[point] for point in joint.between)
        if abs(self.start[end] - self.start[start]) > 1e-9 * self.size:
            self._axes |= {body: (start, end) for body in joint.bodies if body != GROUND}

    def _rules_reaching(self, moved: set[int], can_move: NDArray[np.bool_]) -> tuple[list[_Rule], list[int]]:
        """Return the rules that a move of some nodes can disturb, and the nodes that may have to give way."""
        found, others = list[_Rule](), self.rules
        while touched := [rule for rule in others if not moved.isdisjoint(rule.nodes)]:
            found, others = found + touched, [rule for rule in others if moved.isdisjoint(rule.nodes)]
            moved = moved | {node for rule in touched for node in rule.nodes if can_move[node]}
        return found, sorted(moved)


def _apart(start: int, end: int, distance: float) -> _Rule:
    return _Rule((start, end), lambda places: np.abs(places[end] - places[start]) - distance)


def _nearest(
    start: Places,
    goal: Places,
    rules: list[_Rule],
    nodes: list[int],
    give: NDArray[np.float64],
    size: float,
    *,
    far: bool = False,
) -> Places:
    """Return the places nearest to ``goal`` that keep the rules, from a ``start`` that does unless ``far``."""
    nudges = np.zeros((len(start), 2 * len(nodes)), complex)
    nudges[np.repeat(nodes, 2), np.arange(2 * len(nodes))] = np.tile([1e-7 * size, 1e-7j * size], len(nodes))
    nudges = np.hstack([nudges[:, :1] * 0, nudges, -nudges])
    root = np.sqrt(give[nodes].ravel())

    def moved(places: Places, pull: Places) -> tuple[Places, float]:
        """Take ``pull`` and the least further move that keeps the rules to first order; give how far they were off."""
        trials = places[:, None] + nudges
        misses = np.array([rule.miss(trials) for rule in rules])
        miss = float(np.abs(misses[:, 0]).max())
        if miss < _KEPT * size and not pull.any():
            return places, miss
        slopes = (misses[:, 1 : 1 + len(root)] - misses[:, 1 + len(root) :]) / (2e-7 * size)
        step = pull[nodes].view(float)
        step = step + root * np.linalg.lstsq(slopes * root, -misses[:, 0] - slopes @ step, rcond=1e-8)[0]
        places = places.copy()
        places[nodes] += step.view(complex)
        return places, miss

    def cost(places: Places) -> float:
        return float(np.sum(((places - goal)[nodes].view(float)[root > 0] / root[root > 0]) ** 2))

    places, share = start, 1.0
    for _ in range(30):
        trial, miss = moved(places, share * (goal - places))
        for _ in range(8):
            trial, miss = moved(trial, 0 * trial)
            if miss < _KEPT * size:
                break
        if miss < 1e-9 * size and (far or np.abs(trial - places).max() < 1e-9 * size):
            return trial
        if miss < 1e-9 * size and cost(trial) < cost(places):
            places = trial
        elif (share := share / 3) < 1e-3:
            break
    return places
