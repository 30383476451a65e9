"""A cycle holds each follower on its curve. This says where a real one would leave."""

import cmath
from collections.abc import Iterator, Mapping

import numpy as np

from ...elements.cams.placing import layout_of, push_in
from ...kernels.jit import Floats
from ...model.document import GROUND, Model, body_of
from ...model.expressions.numbers import Numbers
from ...model.pose import Pose

MOST_ROWS = 720


def lift_offs(model: Model, cams: list[str], table: Mapping[str, Floats]) -> Iterator[str]:
    """Yield a warning for each of some cams that pulls on its follower in a row of a cycle's table."""
    numbers = Numbers(model)
    for cam in (name for name in cams if f"{name}.fx" in table):
        forces, side = table[f"{cam}.fx"] + 1j * table[f"{cam}.fy"], layout_of(numbers, cam).side
        rows = np.flatnonzero(np.isfinite(forces))
        rounding = 1e-9 * np.abs(forces[rows]).max(initial=0.0)
        ends = [point for point in model.joints[cam].between if body_of(point) != GROUND]
        for row in rows[:: 1 + len(rows) // MOST_ROWS].tolist():
            poses = {body_of(point): _pose(numbers, point, table, row) for point in ends}
            if side * push_in(numbers, cam, poses, forces[row]) < -rounding:
                yield (
                    f"{cam} would have to pull, first at q = {table['q'][row]:.4g}, so its follower lifts off. "
                    "The cycle holds it on the curve; run the model to see it jump."
                )
                break


def _pose(numbers: Numbers, point: str, table: Mapping[str, Floats], row: int) -> Pose:
    angle, place = table[f"{body_of(point)}.angle"][row], complex(table[f"{point}.x"][row], table[f"{point}.y"][row])
    origin = place - complex(*numbers.point(point)) * cmath.rect(1.0, angle)
    return Pose(origin.real, origin.imag, angle)
