"""The damping of flexible bars, which gives each mode of the mechanism in its start pose their ratio of critical.

In the strains, with their stiffness K = LLᵀ and their accelerations W under unit efforts:

    LᵀWL = U ω² Uᵀ        damping = 2ζ · LU ω⁻¹ UᵀLᵀ

A damping in proportion to the stiffness would be simpler, but would hold for one mode and make the others stiff.
Only the modes that are too fine for the segments, and so are not true anyway, get a greater ratio. Left to ring, they
would shorten every step to less than half.
"""

import numpy as np

from ...elements.flexible.spans import Matrix
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ..equations.equations import Equations
from .constraints import Constraints
from .start import MOTION

UNRESOLVED_RATIO = 0.05
"""The least for a mode at twice the frequency that the segments resolve. It rises to this from that frequency."""
_LOCKED = 1e-14
"""Of the highest ω²: under it the joints forbid a strain."""
_UNCOUPLED = 1e-7
"""Of the geometric mean of two strains' own damping: a coupling under it is left out."""


def modal_damping(constraints: Constraints, state: Floats, ratios: dict[str, float]) -> Matrix:
    """Return the viscous effort on each strain by the rate of each, in SI. ``ratios`` are by bar."""
    from scipy.linalg import block_diag, null_space

    system = constraints.system
    owners, resolved, blocks, places = system.kept(_strains)
    slopes = np.zeros((len(owners), len(system.mass)))
    slopes[tuple(np.transpose(places))] = system.evaluate(_slopes, state)
    held = constraints.of_kind(MOTION) * ~constraints.straightening()
    motions = null_space(constraints.matrix(state, held).toarray(), rcond=1e-9)
    masses, shapes = np.linalg.eigh(system.energy_scale * (motions.T * system.mass) @ motions)
    has_mass = masses > 1e-15 * masses.max(initial=0.0)
    root = block_diag(*(np.linalg.cholesky(np.array(block, np.float64)) for block in blocks if block))
    strained, omega, _ = np.linalg.svd(root.T @ slopes @ motions @ (shapes[:, has_mass] / np.sqrt(masses[has_mass])))
    omega = np.pad(omega, (0, len(owners) - len(omega)))
    if not omega.any():
        return []
    omega[omega**2 < _LOCKED * omega[0] ** 2] = omega[0]
    own = np.array([ratios[owner] for owner in owners])[:, None]
    fineness = np.sum(strained**2 * (omega / np.array(resolved)[:, None] - 1).clip(0, 1), axis=0)
    half = np.sqrt(2 * np.maximum(own, UNRESOLVED_RATIO * fineness**2 * (own > 0)) / omega) * (root @ strained)
    damping = half @ half.T
    damping[damping**2 <= _UNCOUPLED**2 * np.outer(damping.diagonal(), damping.diagonal())] = 0.0
    return [[float(entry) for entry in row] for row in damping]


def _strains(equations: Equations) -> tuple[list[str], list[float], list[Matrix], list[tuple[int, int]]]:
    """Return each strain's bar and resolved frequency, their stiffness in blocks, and the places of the ``_slopes``."""
    spans = [(name, span) for name, bar in equations.bars.items() for span in bar.spans]
    return (
        [name for name, span in spans for _ in span.strains],
        [omega for _, span in spans for omega in span.resolved()],
        [block for _, span in spans for block in span.stiffness()],
        list(_gradients(equations)),
    )


def _slopes(equations: Equations) -> list[Formula]:
    return list(_gradients(equations).values())


def _gradients(equations: Equations) -> dict[tuple[int, int], Formula]:
    """While a bar is straight its elongations change as its gaps do."""
    strains = [strain for bar in equations.bars.values() for span in bar.spans for strain in (*span.kinks, *span.gaps)]
    gradients = enumerate(map(equations.rig.gradient, strains))
    return {(row, column): slope for row, gradient in gradients for column, slope in gradient.items()}
