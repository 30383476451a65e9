"""Coulomb's friction between parts that give way.

    trial = stiffness · shear + damping · slip        friction = trial, cut off at ± grip
    rate(shear) = (friction − stiffness · shear) / damping

Surfaces that yield along their normal yield along their tangent too. While they stick, the shear follows the slip.
While they slide, the friction is exactly the grip. So such joints share a load by their stiffness, and no search for
modes is needed. The shear is about the depth times the coefficient, and vanishes as the stiffness grows.
"""

from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, step
from ...model.elasticity import Play
from ..equations import Rig
from .pressing import LATE, SKIN, Pressure

USUAL_DEPTH = 1e-5
"""In model sizes. A contact that is not linear is as stiff in shear as it is, on average, down to this depth."""


def rub(rig: Rig, name: str, play: Play, grip: Pressure, slip: Formula, radius: float | None = None) -> Formula:
    """Return the friction (N) along a ``slip`` (m/s) of a joint, which is at most the ``grip``'s force.

    Give a ``radius`` (m) if the friction only turns the bodies. The caller applies it, and so counts its work.
    """
    size = rig.scales.length
    bodies = [rig.scales.bodies[body] for body in rig.model.joints[name].bodies if body in rig.scales.bodies]
    masses = [body.inertia if radius else body.mass for body in bodies]
    stiffness, damping = computed(_shear_law, play.stiffness, play.exponent, size, rig.scales.mass, radius, *masses)

    state = rig.graph.input()
    shear = state * size
    trial = grip.touching * (stiffness * shear + damping * slip)
    over, under = (1.0 - rig.switch(grip.force - sense * trial, stiffness * LATE * size) for sense in (1.0, -1.0))
    friction = (1.0 - over - under) * trial + (over - under) * grip.force
    rate = (friction - stiffness * shear) / (damping * size)
    if grip.touching.constant is None:  # in flight it fades, and is then left alone so that the steps can grow
        fading = (1.0 - grip.touching) * state * state - SKIN**2
        rate *= grip.touching + step(fading)
        rig.guards.append(fading)
    rig.integrate(state, rate, start=rig.zero)
    return -friction


def _shear_law(
    stiffness: float, exponent: float, size: float, heaviest: float, radius: float | None, *inertias: float
) -> tuple[float, float]:
    """Return the stiffness in shear (N/m), and the damping (N·s/m) that is critical for the lighter body."""
    linear = stiffness * (USUAL_DEPTH * size) ** (exponent - 1)
    mass = min((inertia / (radius or 1.0) ** 2 for inertia in inertias if inertia), default=heaviest)
    return linear, 2 * (linear * mass) ** 0.5
