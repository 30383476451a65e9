"""A joint's clearance and contact law, as typed or else from its size."""

from typing import NamedTuple

from ..document import Contact, ElasticJoint, FittedJoint, Slider, ToothedJoint, Weld
from ..expressions.numbers import Numbers
from .ideal import has_play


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
    return {}


def _play(numbers: Numbers, name: str) -> Play:
    joint, of = numbers.model.joints[name], numbers.of
    assert isinstance(joint, ElasticJoint)
    contact, clearance, reach = joint.contact or Contact(), 0.0, 0.0
    if isinstance(joint, FittedJoint):
        clearance = of(joint.clearance or 0)
    if isinstance(joint, ToothedJoint):
        clearance = of(joint.backlash or 0) / 2
    if isinstance(joint, Slider):
        reach = of(joint.length or 0) / 2
    if isinstance(joint, Weld):
        reach = of(joint.radius or 0)
    return Play(clearance, of(contact.stiffness or 0), of(contact.exponent or 1), of(contact.damping or 0), reach)
