"""What the mechanism exerts on the ground, from the balance of the whole.

All that acts between two bodies cancels in that sum. So it reads no reaction, and is known where single ones are not.
"""

from ...elements.equations import Rig
from ...formulas.symbolic import Formula
from ...model.channels import SHAKING
from ...model.document import GROUND, body_of


def momenta(rig: Rig) -> list[Formula]:
    """Return the whole momentum along x and y (N·s), and its moment about the origin (N·m·s)."""
    parts = []
    for name, body in rig.scales.bodies.items():
        frame = rig.frames[name]
        x, y = frame.position.x, frame.position.y
        px, py = rig.rate(x) * body.mass, rig.rate(y) * body.mass
        parts.append((px, py, x * py - y * px + rig.rate(frame.angle) * body.inertia))
    return _totals(rig, parts)


def shaking(rig: Rig) -> dict[str, Formula]:
    """Return the ground's channels: the weights and the forces from outside, less what accelerates the bodies."""
    (gx, gy), parts = rig.numbers.pair(rig.model.gravity), []
    for name, body in rig.scales.bodies.items():
        frame = rig.frames[name]
        x, y = frame.position.x, frame.position.y
        fx, fy = (gx - rig.rate(rig.rate(x))) * body.mass, (gy - rig.rate(rig.rate(y))) * body.mass
        parts.append((fx, fy, x * fy - y * fx - rig.rate(rig.rate(frame.angle)) * body.inertia))
    for name, load in rig.model.loads.items():
        if (point := getattr(load, "at", None)) and body_of(point) != GROUND:
            at, fx, fy = rig.point(point), rig.outputs[f"{name}.fx"](), rig.outputs[f"{name}.fy"]()
            parts.append((fx, fy, at.x * fy - at.y * fx))
    return dict(zip(SHAKING, _totals(rig, parts), strict=True))


def _totals(rig: Rig, parts: list[tuple[Formula, Formula, Formula]]) -> list[Formula]:
    return [rig.graph.total((1.0, part[axis]) for part in parts) for axis in range(3)]
