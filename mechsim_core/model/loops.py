"""The loops that a model's joints close."""

from .document import GROUND, Model


def count_loops(model: Model) -> int:
    """Return the number of independent loops: the joints that connect what is already connected."""
    leaders = {body: body for body in (GROUND, *model.bodies)}

    def leader(body: str) -> str:
        while leaders[body] != body:
            leaders[body] = leaders[leaders[body]]
            body = leaders[body]
        return body

    loops = 0
    for joint in model.joints.values():
        first, second = map(leader, joint.bodies)
        leaders[second] = first
        loops += first == second
    return loops
