"""The loops that a model's joints close."""

from collections import defaultdict
from collections.abc import Iterator

from .document import GROUND, Model
from .memory import remembered_across_numbers


@remembered_across_numbers()
def closing_joints(model: Model) -> list[str]:
    """Return a joint for each independent loop. The others form a tree, of pins and sliders as far as can be."""
    leaders = {body: body for body in (GROUND, *model.bodies)}

    def leader(body: str) -> str:
        while leaders[body] != body:
            leaders[body] = leaders[leaders[body]]
            body = leaders[body]
        return body

    closing = set()
    for name, joint in sorted(model.joints.items(), key=lambda item: -item[1].constraints):  # an actuator comes last
        first, second = map(leader, joint.bodies)
        leaders[second] = first
        if first == second:
            closing.add(name)
    return [name for name in model.joints if name in closing]


def independent_loops(model: Model) -> Iterator[tuple[str, ...]]:
    """Yield each loop as its joints in walking order, the closing joint last.

    They come one at a time, since together they can be far longer than the model.
    """
    closing = closing_joints(model)
    branches: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name in model.joints.keys() - closing:
        first, second = model.joints[name].bodies
        branches[first].append((name, second))
        branches[second].append((name, first))
    depths: dict[str, int] = {}
    parents: dict[str, tuple[str, str]] = {}
    for root in (GROUND, *model.bodies):
        waiting = [] if root in depths else [root]
        depths.setdefault(root, 0)
        while waiting:
            body = waiting.pop()
            for joint, other in branches[body]:
                if other not in depths:
                    depths[other], parents[other] = depths[body] + 1, (joint, body)
                    waiting.append(other)
    for name in closing:
        first, second = model.joints[name].bodies
        back, out = [], []
        while first != second:
            if depths[first] >= depths[second]:
                joint, first = parents[first]
                back.append(joint)
            else:
                joint, second = parents[second]
                out.append(joint)
        yield (*back, *reversed(out), name)
