"""Tells a small channel from one that is only the rounding of large ones, as a balanced rotor's torque is."""

from collections.abc import Sequence

import numpy as np

from ...kernels.jit import Floats

_ARM, _AREA = 0.1, 1e-3
"""In m and m²: roughly those of a machine. Only their order of magnitude matters."""
_KIN = {"N*m": ("N", 1 / _ARM), "Pa": ("N", _AREA), "m/s": ("rad/s", 1 / _ARM), "m": ("rad", 1 / _ARM)}


def above_noise(sizes: Floats, units: Sequence[str], share: float, smallest: float) -> Floats:
    """Raise sizes, by channel and piece, to a ``share`` of the largest of their kind, and to ``smallest`` in SI."""
    kin = [_KIN.get(unit, (unit, 1.0)) for unit in units]
    kinds, factors = np.array([kind for kind, _ in kin]), np.array([[factor] for _, factor in kin])
    raised = sizes * factors
    for kind in set(kinds):
        raised[kinds == kind] = raised[kinds == kind].max(axis=0)
    return np.asarray(np.maximum(np.maximum(sizes, share * raised / factors), smallest), float)
