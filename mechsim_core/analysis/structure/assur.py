"""Splits a driven mechanism into Assur groups: the smallest sets of links whose poses follow from those before them."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, maximum_bipartite_matching

from ...model.document import GROUND, Actuator, Model, Weld
from ...solver.cancelling import checkpoint


class Group(NamedTuple):
    """``order`` is the group's class: 1 for an input link, and 0 for a link that only redundant joints hold."""

    bodies: tuple[str, ...]
    joints: tuple[str, ...]
    order: int


def assur_groups(model: Model, rows: Mapping[str, int], inputs: Sequence[str]) -> list[Group]:
    """Return the groups in assembly order, given each joint's number of independent constraints, an input's included.

    Links that the inputs leave free to move are in no group. Bodies that are welded together count as one link, and
    those welded to the ground are passive.
    """
    link_of = {body: body for body in (GROUND, *model.bodies)}
    for name, joint in model.joints.items():
        if isinstance(joint, Weld) and rows[name] == joint.constraints:
            checkpoint()
            kept, merged = sorted((link_of[body] for body in joint.bodies), key=lambda link: link != GROUND)
            link_of = {body: kept if link == merged else link for body, link in link_of.items()}
    # Only the bodies of a joint matter here, so its points are left out.
    joints = {
        name: joint.model_copy(update={"between": ends})
        for name, joint in model.joints.items()
        if len(set(ends := tuple(link_of[body] for body in joint.bodies))) == 2
    }
    links = {name: body for name, body in model.bodies.items() if link_of[name] == name}
    linkage = model.model_copy(update={"bodies": links, "joints": joints})
    groups, members = [], defaultdict(list)
    for place, body in enumerate(model.bodies):
        members[link_of[body]].append((place, body))
    joints_at = _joint_finder(model)
    for group in (Group((GROUND,), (), 0), *_groups(linkage, {name: rows[name] for name in joints}, inputs)):
        bodies = tuple(body for _, body in sorted(member for link in group.bodies for member in members[link]))
        inner = [name for name in joints_at(bodies) if name not in joints]
        if bodies:
            groups.append(Group(bodies, (*group.joints, *inner), group.order))
    return groups


def _joint_finder(model: Model) -> Callable[[Iterable[str]], list[str]]:
    """Return a function from some bodies to their joints, in the file's order."""
    joints = defaultdict(list)
    for place, (name, joint) in enumerate(model.joints.items()):
        for body in joint.bodies:
            joints[body].append((place, name))
    return lambda bodies: [name for _, name in sorted({joint for body in bodies for joint in joints[body]})]


def _groups(model: Model, rows: Mapping[str, int], inputs: Sequence[str]) -> list[Group]:
    number = {name: index for index, name in enumerate(model.bodies)}
    ends = [
        [number[body] for body in model.joints[name].bodies if body != GROUND]
        for name in rows
        for _ in range(rows[name])
    ]
    if not ends:
        return []
    # Each constraint settles one freedom of one of its bodies, which then depends on the other.
    able = [(row, 3 * body + freedom) for row, bodies in enumerate(ends) for body in bodies for freedom in range(3)]
    settles = maximum_bipartite_matching(_pattern(able, (len(ends), 3 * len(number))), perm_type="column") // 3
    needs = [(int(body), other) for body, bodies in zip(settles, ends, strict=True) for other in bodies if body >= 0]
    _, labels = connected_components(_pattern(sorted(set(needs)), (len(number), len(number))), connection="strong")
    before: dict[int, set[int]] = {label: set() for label in labels.tolist()}
    for body, other in needs:
        if labels[body] != labels[other]:
            before[labels[body]].add(int(labels[other]))

    settled = Counter(settles.tolist())
    members = defaultdict(list)
    for name, label in zip(model.bodies, labels.tolist(), strict=True):
        members[label].append(name)
    groups, placed, done = [], {GROUND}, set[int]()
    joints_at = _joint_finder(model)
    for label in TopologicalSorter(before).static_order():
        bodies = members[label]
        if before[label] <= done and all(settled[number[body]] == 3 for body in bodies):
            done.add(label)
            placed.update(bodies)
            joints = [name for name in joints_at(bodies) if placed.issuperset(model.joints[name].bodies)]
            groups.append(
                Group(
                    tuple(bodies),
                    tuple(joints),
                    _class_of(model, bodies, [name for name in joints if rows[name]], rows, inputs),
                )
            )
    return groups


def _pattern(entries: list[tuple[int, int]], shape: tuple[int, int]) -> "csr_array[np.float64]":
    return csr_array((np.ones(len(entries)), tuple(np.array(entries, np.int32).T)), shape=shape)


def _class_of(
    model: Model, bodies: list[str], joints: list[str], rows: Mapping[str, int], inputs: Sequence[str]
) -> int:
    """Return the most inner joints on any closed contour, be it one link or a ring of links (after Artobolevsky)."""
    if len(bodies) == 1 and not set(inputs).isdisjoint(joints):
        return 1
    if len(bodies) == 1 and any(rows[name] < model.joints[name].constraints for name in joints):
        return 0
    welded = {body: body for body in bodies}  # a driven joint holds its two links as one
    for name in set(inputs).intersection(joints):
        if isinstance(model.joints[name], Actuator):
            continue
        first, second = (welded.get(body) for body in model.joints[name].bodies)
        welded = (
            {body: link if link != second else first or GROUND for body, link in welded.items()} if second else welded
        )
    inner: list[tuple[str, str]] = []
    for name in joints:
        links = [welded[body] for body in model.joints[name].bodies if welded.get(body, GROUND) != GROUND]
        if model.joints[name].constraints <= 1:  # a higher pair or a held actuator counts as a link with two pins
            inner += [(link, name) for link in links]
        elif len(set(links)) == 2:
            inner.append((links[0], links[1]))
    neighbours = defaultdict(list)
    for index, (one, other) in enumerate(inner):
        neighbours[one].append((index, other))
        neighbours[other].append((index, one))
    rings = (_shortest_ring(neighbours, index, *pair) for index, pair in enumerate(inner))
    return max([2, *map(len, neighbours.values()), *rings])


def _shortest_ring(neighbours: Mapping[str, list[tuple[int, str]]], through: int, start: str, goal: str) -> int:
    checkpoint()
    lengths, waiting = {start: 1}, deque([start])
    while waiting and goal not in lengths:
        link = waiting.popleft()
        for index, other in neighbours[link]:
            if index != through and other not in lengths:
                lengths[other] = lengths[link] + 1
                waiting.append(other)
    return lengths.get(goal, 0)
