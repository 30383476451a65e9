"""What each joint forbids once it is built in space, as unit wrenches in the joint's own axes."""

import cmath
from typing import NamedTuple

import numpy as np

from ..kernels.jit import Floats
from ..model.document import GROUND, Belt, Gear, Pin, Rack, body_of
from ..model.numbers import Numbers
from ..model.pose import Poses, pose_of, world_point

AXES = ("radial", "tangential", "axial")
"""A joint's own axes. Axial is across the plane. Radial is a mesh's line of centres, a guide's direction, or for a pin
the direction of the link that it holds."""
FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A = range(6)

_TEETH: dict[str | None, tuple[int, ...]] = {
    "aligned": (FORCE_T, MOMENT_R, MOMENT_T),
    "line": (FORCE_T, MOMENT_R),
    "crowned": (FORCE_T,),
}
FORBIDS: dict[str, dict[str | None, tuple[int, ...]]] = {
    "pin": {
        "revolute": (FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T),
        "cylindrical": (FORCE_R, FORCE_T, MOMENT_R, MOMENT_T),
        "universal": (FORCE_R, FORCE_T, FORCE_A, MOMENT_R),
        "spherical": (FORCE_R, FORCE_T, FORCE_A),
    },
    "slider": {
        "prismatic": (FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A),
        "cylindrical": (FORCE_T, FORCE_A, MOMENT_T, MOMENT_A),
    },
    "weld": {None: (FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A)},
    "actuator": {None: ()},
    "belt": {None: (FORCE_T,)},
    "rack": _TEETH,
    "slot": {None: (FORCE_T, MOMENT_R)},
    "gear": _TEETH,
}
"""By the joint's type and its ``spatial`` kind."""


class Site(NamedTuple):
    """Where a joint acts (m), and its radial direction, both as x + iy."""

    place: complex
    radial: complex


def site_of(numbers: Numbers, poses: Poses, name: str) -> Site:
    joint = numbers.model.joints[name]
    first, second = (world_point(numbers, poses, point) for point in joint.between)
    if isinstance(joint, Gear):
        radial = (second - first) / abs(second - first)
        return Site(
            first + radial * abs(second - first) * numbers.pitch_radii(joint)[0] / numbers.center_distance(joint),
            radial,
        )
    if isinstance(joint, Rack):
        normal = 1j * cmath.rect(1, pose_of(poses, joint.bodies[0]).angle + numbers.of(joint.axis))
        return Site(second - normal * ((second - first) / normal).real, normal)
    if isinstance(joint, Belt):  # where a strand leaves the first pulley
        near, far = numbers.pair(joint.radii)
        slant = (near + far if joint.crossed else near - far) / abs(second - first)
        radial = (second - first) / abs(second - first) * cmath.exp(1j * cmath.acos(slant).real)
        return Site(first + near * radial, radial)
    if not isinstance(joint, Pin):
        return Site(
            second, cmath.rect(1, pose_of(poses, joint.bodies[0]).angle + numbers.of(getattr(joint, "axis", 0)))
        )
    for body in reversed(joint.bodies):
        ends = (
            end for other in numbers.model.joints.values() for end in other.between if body_of(end) == body != GROUND
        )
        arms = (
            world_point(numbers, poses, end) - second
            for end in ends
            if numbers.point(end) != numbers.point(joint.between[joint.bodies.index(body)])
        )
        if arm := max(arms, key=abs, default=0j):
            return Site(second, arm / abs(arm))
    return Site(second, 1 + 0j)


def carrying_belt_wrenches(numbers: Numbers, poses: Poses, name: str, origin: complex, length: float) -> Floats:
    """As ``unit_wrenches``, for a belt that holds its centres: the radial force is the pull of its second strand."""
    site, (first, second) = site_of(numbers, poses, name), numbers.model.joints[name].between
    center = world_point(numbers, poses, first)
    along = world_point(numbers, poses, second) - center
    mirrored = along * (site.radial / along).conjugate()
    wrenches = unit_wrenches(site, origin, length)
    other = Site(center + abs(site.place - center) * mirrored, mirrored)
    wrenches[FORCE_R] = unit_wrenches(other, origin, length)[FORCE_T]
    return wrenches


def unit_wrenches(site: Site, origin: complex, length: float) -> Floats:
    """Return the six wrenches of a site as rows: force, then moment about ``origin`` in units of ``length``."""
    arm, radial = (site.place - origin) / length, site.radial
    axes = np.array([[radial.real, radial.imag, 0], [-radial.imag, radial.real, 0], [0, 0, 1]])
    return np.block([[axes, np.cross([arm.real, arm.imag, 0], axes)], [np.zeros((3, 3)), axes]])
