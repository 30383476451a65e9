"""What can be wrong with a joint's play or a flexible bar, and what to change."""

from collections.abc import Iterator

from ..document import Body
from ..errors import Key
from ..expressions.numbers import Numbers
from .ideal import has_play


def body_faults(body: Body, numbers: Numbers) -> Iterator[tuple[str, str]]:
    """Yield the key and the cause of what keeps a body from bending."""
    if body.flexible and body.shape != "bar":
        yield "flexible", "only a bar can be flexible: give it shape = \"bar\", a 'width' and a 'thickness'"


def joint_faults(numbers: Numbers, name: str) -> Iterator[tuple[Key, str]]:
    """Yield the key within a joint, and the cause, of what is wrong with its play. Only the first is asked for."""
    joint = numbers.model.joints[name]
    given = vars(joint)
    is_loose = any(numbers.of(given.get(key) or 0) for key in ("clearance", "backlash"))
    if (has_play(joint) or is_loose) and (not given["contact"] or given["contact"].stiffness is None):
        yield (), "its play needs a stiffness: give contact = { stiffness = … }"
