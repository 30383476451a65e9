"""A joint as it is built in space: unit wrenches in its own axes."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Wrenches = NDArray[np.float64]
Forbids = dict[str | None, tuple[int, ...]]
AXES = ("radial", "tangential", "axial")
"""A joint's own axes. Axial is across the plane. Radial is a mesh's line of centres, a guide's direction, or for a pin
the direction of the link that it holds."""
FORCE_R, FORCE_T, FORCE_A, MOMENT_R, MOMENT_T, MOMENT_A = range(6)


class Site(NamedTuple):
    """Where a joint acts (m), and its radial direction, both as x + iy."""

    place: complex
    radial: complex


def unit_wrenches(site: Site, origin: complex, length: float) -> Wrenches:
    """Return the six wrenches of a site as rows: force, then moment about ``origin`` in units of ``length``."""
    arm, radial = (site.place - origin) / length, site.radial
    axes = np.array([[radial.real, radial.imag, 0], [-radial.imag, radial.real, 0], [0, 0, 1]])
    return np.block([[axes, np.cross([arm.real, arm.imag, 0], axes)], [np.zeros((3, 3)), axes]])
