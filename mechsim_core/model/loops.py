"""The loops that a model's joints close."""

from collections import defaultdict

from .document import GROUND, Model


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


def independent_loops(model: Model) -> list[tuple[str, ...]]:
    """Return each loop as its joints in walking order, the closing joint last."""
    closing = closing_joints(model)
    branches: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for name in model.joints.keys() - closing:
        first, second = model.joints[name].bodies
        branches[first].append((name, second))
        branches[second].append((name, first))
    paths: dict[str, tuple[str, ...]] = {}
    for root in (GROUND, *model.bodies):
        waiting = [(root, tuple[str, ...]())]
        while waiting:
            body, path = waiting.pop()
            if body not in paths:
                paths[body] = path
                waiting += [(other, (*path, joint)) for joint, other in branches[body]]
    loops = []
    for name in closing:
        back, out = (paths[body] for body in model.joints[name].bodies)
        shared = len(set(back) & set(out))
        loops.append((*reversed(back[shared:]), *out[shared:], name))
    return loops
