"""Puts a two-link group together the other way."""

import cmath

from ..model.document import GROUND, Model, Slider, Weld
from ..model.dyads import Dyad
from ..model.errors import ModelError
from ..model.expressions.numbers import Numbers
from ..model.pose import Pose, Poses, coordinate_of, pose_of, world_point
from ..solver.assembly.closing import assemble
from .sketch import with_poses


def flip(model: Model, poses: Poses, dyad: Dyad) -> Model:
    """Return the model with the group's triangle mirrored, and whatever hangs on it assembled again."""
    numbers = Numbers(model)
    first, inner, last = (model.joints[name] for name in dyad.joints)
    if isinstance(first, Slider):
        raise ModelError("a group between two guides goes together in only one way")
    start, middle, end = (world_point(numbers, poses, joint.between[0]) for joint in (first, inner, last))

    def normal(slider: Slider) -> complex:
        return 1j * cmath.rect(1.0, pose_of(poses, slider.bodies[0]).angle + numbers.of(slider.axis))

    def turned(body: str, about: complex, arm: complex, mirror: complex) -> Pose:
        turn, old = 2 * cmath.phase(mirror / arm) if arm else 0.0, poses[body]
        turn = cmath.phase(cmath.rect(1.0, turn))
        origin = about + (complex(old.x, old.y) - about) * cmath.rect(1.0, turn)
        return Pose(origin.real, origin.imag, old.angle + turn)

    near, far = dyad.bodies
    if isinstance(inner, Slider):
        flipped = {
            near: turned(near, start, normal(inner), end - start),
            far: turned(far, end, normal(inner), end - start),
        }
    elif isinstance(last, Slider):
        flipped = {near: turned(near, start, middle - start, normal(last))}
        shift = flipped[near].to_world(poses[near].to_local(middle)) - middle
        flipped[far] = poses[far]._replace(x=poses[far].x + shift.real, y=poses[far].y + shift.imag)
    else:
        flipped = {
            near: turned(near, start, middle - start, end - start),
            far: turned(far, end, middle - end, start - end),
        }
    sketched = with_poses(model, {**poses, **_with_welded(model, poses, flipped)})
    assembled = assemble(sketched)
    for name, joint in model.joints.items():
        if limits := getattr(joint, "limits", None):
            low, high = numbers.pair(limits)
            if not abs(coordinate_of(numbers, assembled, joint) - (low + high) / 2) <= (0.5 + 1e-9) * (high - low):
                raise ModelError(f"in the other assembly '{name}' would be beyond its end stops", parts=[name])
    return with_poses(sketched, assembled)


def _with_welded(model: Model, poses: Poses, moved: dict[str, Pose]) -> dict[str, Pose]:
    """Return the poses of the bodies that have moved, and of those that are welded to them."""
    moved, waiting = dict(moved), list(moved)
    welds = [set(joint.bodies) for joint in model.joints.values() if isinstance(joint, Weld)]
    for body in waiting:
        for other in {other for weld in welds if body in weld for other in weld} - {GROUND, *moved}:
            old = poses[other]
            origin = moved[body].to_world(poses[body].to_local(complex(old.x, old.y)))
            moved[other] = Pose(origin.real, origin.imag, old.angle + moved[body].angle - poses[body].angle)
            waiting.append(other)
    return moved
