"""What can be wrong with a joint's play or a flexible bar, and what to change."""

import math
from collections.abc import Iterator

from ..document import Body, ElasticJoint, FittedJoint, Gear, Slider, SolidJoint, ToothedJoint
from ..errors import Key, ModelError
from ..expressions import units
from ..expressions.numbers import Numbers
from .fits import clearance_of
from .ideal import has_play
from .play import module_of, play_of

MOST_SEGMENTS = 100
GREATEST_EXPONENT = 5

Fault = tuple[Key, str]


def body_faults(body: Body, numbers: Numbers) -> Iterator[tuple[str, str]]:
    """Yield the key and the cause of what keeps a body from bending."""
    if not body.flexible:
        return
    if body.shape != "bar":
        yield "flexible", "only a bar can be flexible: give it shape = \"bar\", a 'width' and a 'thickness'"
    elif body.width is None or body.thickness is None:
        yield "flexible", "a flexible bar needs a 'width' and a 'thickness', which make its stiffness"
    if body.segments is not None and not 1 <= body.segments <= MOST_SEGMENTS:
        yield "segments", f"give 1 to {MOST_SEGMENTS} segments, or leave the key out to have them chosen"
    if numbers.of(body.damping) > 1:
        yield "damping", "it is a share of the critical damping, so at most 1; write 0.02 for 2 %"


def joint_faults(numbers: Numbers, name: str) -> Iterator[Fault]:
    """Yield the key within a joint, and the cause, of what is wrong with its play. Only the first is asked for."""
    joint = numbers.model.joints[name]
    if hasattr(joint, "axis") and (guide := numbers.model.bodies.get(joint.bodies[0])) and guide.flexible:
        cause = f"its guide runs along {joint.bodies[0]}, which is flexible, and a guide cannot bend"
        yield ("between",), f"{cause}; make that bar rigid, or weld a rigid body to it to carry the guide"
    if not isinstance(joint, ElasticJoint):
        return
    if isinstance(joint, FittedJoint) and joint.fit:
        yield from _fit_faults(numbers, joint, joint.fit)
    if has_play(joint):
        yield from _missing(joint)
        yield from _law_faults(numbers, name, joint)
        return
    given = vars(joint)
    for key in ("clearance", "backlash", "fit"):
        if given.get(key) and (key == "fit" or numbers.of(given[key])):
            aside = ". The joint's own 'stiffness' only shares redundant loads" if joint.stiffness else ""
            yield (key,), f"a {key} needs a stiffness for the parts to meet with: {_ways_to_stiffness(joint)}{aside}"


def _ways_to_stiffness(joint: ElasticJoint) -> str:
    missing = " and ".join(repr(key) for key in joint.size_keys if getattr(joint, key) is None)
    return f"give {f'its {missing}, or ' if missing else ''}contact = {{ stiffness = … }}"


def _fit_faults(numbers: Numbers, joint: FittedJoint, fit: str) -> Iterator[Fault]:
    try:
        clearance_of(fit, 2 * numbers.of(joint.radius or 0))
    except ModelError as error:
        yield ("fit",), error.cause
    if joint.radius is None:
        size = "half the height of the block" if isinstance(joint, Slider) else "the pin's"
        yield ("fit",), f"a fit depends on the size: give the 'radius', which is {size}"


def _missing(joint: ElasticJoint) -> Iterator[Fault]:
    if isinstance(joint, SolidJoint) and joint.width is not None:
        for key in joint.size_keys:
            if getattr(joint, key) is None:
                yield (key,), f"its contact is worked out from its 'width' and its '{key}': give that too"
    elif joint.contact is None or joint.contact.stiffness is None:
        yield ("contact", "stiffness"), f"its contact has no stiffness: {_ways_to_stiffness(joint)}"


def _law_faults(numbers: Numbers, name: str, joint: ElasticJoint) -> Iterator[Fault]:
    typed = joint.contact
    if typed and typed.exponent is not None and not 1 <= numbers.of(typed.exponent) <= GREATEST_EXPONENT:
        is_low = numbers.of(typed.exponent) < 1
        why = "under 1 the first touch is infinitely stiff" if is_low else f"it can be at most {GREATEST_EXPONENT}"
        yield ("contact", "exponent"), f"{why}; use 1 for a linear spring, or 1.5 for Hertz's law"
    play = play_of(numbers, name)
    assert play is not None
    if typed and typed.stiffness is not None:
        yield from _unit_faults(numbers.amount_of(typed.stiffness).dimension, play.exponent)
    if isinstance(joint, FittedJoint):
        key = "fit" if joint.clearance is None else "clearance"
        for size in ("radius", "length"):
            if (value := getattr(joint, size, None)) is not None and play.clearance >= numbers.of(value):
                found = f"a clearance of {play.clearance * 1e3:g} mm is as large as the '{size}'"
                yield (key,), f"{found}; it is usually near a thousandth of that (a bare number is in metres)"
    if isinstance(joint, ToothedJoint):
        is_known = isinstance(joint, Gear) and joint.module is not None
        tooth = (
            math.pi / 2 * module_of(numbers, joint) if is_known else min(filter(None, joint.wheel_radii(numbers.of)))
        )
        if 2 * play.clearance >= tooth:
            found = f"a backlash of {play.clearance * 2e3:g} mm leaves nothing of the teeth"
            yield ("backlash",), f"{found}; it is usually near 4 % of the module (a bare number is in metres)"


def _unit_faults(dimension: units.Dimension | None, exponent: float) -> Iterator[Fault]:
    wanted = units.contact_stiffness(exponent)
    if dimension is None or all(abs(a - b) < 1e-9 for a, b in zip(dimension, wanted.dimension, strict=True)):
        return
    suited = 1 - dimension.length
    is_force_law = dimension[1:] == wanted.dimension[1:] and suited >= 1
    advice = f"; for this unit give exponent = {suited:g}" if is_force_law else f", not {units.describe(dimension)}"
    yield ("contact", "stiffness"), f"with an exponent of {exponent:.4g} it is in {wanted.unit}{advice}"
