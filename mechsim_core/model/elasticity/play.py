"""A joint's clearance and contact law, as typed or else from its size."""

import math
from typing import NamedTuple

from ..document import (
    GROUND,
    Contact,
    ElasticJoint,
    FittedJoint,
    Gear,
    Pin,
    Slider,
    Slot,
    SolidJoint,
    ToothedJoint,
    Weld,
)
from ..expressions.numbers import Numbers
from . import laws
from .fits import clearance_of
from .ideal import has_play
from .materials import POISSON, STRENGTHS

USUAL_TEETH = 20
"""Of the smaller wheel, where only radii are given."""


class Play(NamedTuple):
    """How a joint gives way: at a depth δ the force is ``stiffness * δ^exponent * (1 + damping * dδ/dt)``."""

    clearance: float
    """To each side (m), so half of a backlash."""
    stiffness: float
    """In N/m^exponent."""
    exponent: float
    damping: float
    """In s/m."""
    reach: float = 0.0
    """How far (m) from its point a slider or a weld bears: half the block's length, or the weld's radius."""


def play_of(numbers: Numbers, name: str) -> Play | None:
    """Return a joint's play in SI, or None if the joint is exact. The numbers may be traced."""
    return numbers.worked_out(_play, name) if has_play(numbers.model.joints[name]) else None


def assumptions(numbers: Numbers, name: str) -> dict[str, str]:
    """Return in words where each value of a joint's play comes from that was not typed, by its field in ``Play``."""
    return _with_reasons(numbers, name)[1] if has_play(numbers.model.joints[name]) else {}


def module_of(numbers: Numbers, mesh: ToothedJoint) -> float:
    """Return the module (m) of a mesh: as typed, or else that of a smaller wheel with the usual number of teeth."""
    if isinstance(mesh, Gear) and mesh.module is not None:
        return numbers.of(mesh.module)
    return 2 * min(filter(None, mesh.wheel_radii(numbers.of))) / USUAL_TEETH


def _play(numbers: Numbers, name: str) -> Play:
    return _with_reasons(numbers, name)[0]


def _with_reasons(numbers: Numbers, name: str) -> tuple[Play, dict[str, str]]:
    joint, of = numbers.model.joints[name], numbers.of
    assert isinstance(joint, ElasticJoint)
    typed = joint.contact or Contact()
    clearance, reason = _clearance(numbers, joint)
    reasons = {"clearance": reason} if reason else {}
    exponent, damping, stiffness = of(typed.exponent or 1), of(typed.damping or 0), of(typed.stiffness or 0)
    if isinstance(joint, SolidJoint) and joint.width is not None:
        law, source = _law(numbers, joint, of(joint.width), clearance)
        if typed.exponent is None and typed.stiffness is None:
            exponent, reasons["exponent"] = law.exponent, source
        if typed.stiffness is None:
            stiffness, reasons["stiffness"] = law.stiffness(exponent), source
        if typed.damping is None:
            damping, reasons["damping"] = laws.DAMPING, "a guess for an oiled joint; dry metal has about 0.3 s/m"
    reach = of(joint.length or 0) / 2 if isinstance(joint, Slider) else 0.0
    reach = of(joint.radius or 0) if isinstance(joint, Weld) else reach
    return Play(clearance, stiffness, exponent, damping, reach), reasons


def _clearance(numbers: Numbers, joint: ElasticJoint) -> tuple[float, str]:
    if isinstance(joint, ToothedJoint):
        if joint.backlash is not None or joint.width is None:
            return numbers.of(joint.backlash or 0) / 2, ""
        module = module_of(numbers, joint)
        return laws.USUAL_BACKLASH * module / 2, f"{laws.USUAL_BACKLASH:.0%} of a module of {module * 1e3:.3g} mm"
    if not isinstance(joint, FittedJoint):
        return 0.0, ""
    if joint.clearance is not None or not joint.fit:
        return numbers.of(joint.clearance or 0), ""
    size = 2 * numbers.of(joint.radius or 0)
    limits = clearance_of(joint.fit, size)
    taken: float = getattr(limits, joint.fit_at)
    reason = f"{joint.fit} at {size * 1e3:g} mm leaves {limits.least:g} to {limits.most:g} µm in all"
    outcome = f"half of the {joint.fit_at} is taken" if taken > 0 else f"the {joint.fit_at} is tight: a bushing"
    return max(taken, 0) * 1e-6 / 2, f"{reason}; {outcome}"


def _law(numbers: Numbers, joint: SolidJoint, width: float, clearance: float) -> tuple[laws.Law, str]:
    of, sides = numbers.of, _materials(numbers, joint)
    modulus = 1 / sum((1 - POISSON[material] ** 2) / young for material, young in sides)
    pair = " on ".join(material for material, _ in sides)
    if isinstance(joint, Pin | Weld):
        law = laws.pin_in_bore(of(joint.radius or 0), width, clearance, modulus)
        return law, f"a pin in its bore, {pair}, after Liu, Zhang and Yang"
    if isinstance(joint, Slot):
        return laws.pin_on_flat(width, modulus), f"a pin on a flat, {pair}, after Palmgren"
    if isinstance(joint, Slider):
        return laws.flat_block(of(joint.length or 0), width, modulus), f"a flat block, {pair}, after Boussinesq"
    assert isinstance(joint, ToothedJoint)
    first, second = (2 * radius / module_of(numbers, joint) for radius in joint.wheel_radii(numbers.of))
    is_open = not first or (isinstance(joint, Gear) and joint.internal)  # a straight row of teeth, or a ring
    young = 2 / sum(1 / young for _, young in sides)
    law = laws.mesh((math.inf if is_open else first, second), width, of(vars(joint)["pressure_angle"]), young)
    teeth = f"{first:.0f} and {second:.0f}" if first else f"{second:.0f}"
    return law, f"spur wheels with {teeth} teeth, {pair}, after ISO 6336-1"


def _materials(numbers: Numbers, joint: SolidJoint) -> list[tuple[str, float]]:
    """Return the name and Young's modulus (Pa) of each of the two parts that touch. The ground is of steel."""
    sides: list[tuple[str, float]] = []
    for name, named in zip(joint.bodies, (joint.material, joint.against or joint.material), strict=True):
        body = None if named or name == GROUND else numbers.model.bodies[name]
        material = body.material if body else named or "steel"
        sides.append((material, numbers.of(body.modulus) if body and body.modulus else STRENGTHS[material].modulus))
    return sides
