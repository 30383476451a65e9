"""A joint's play in the inspector: one choice, which unfolds the fields of its size or of its contact."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from mechsim_core import MechsimError, Model, edit
from mechsim_core.model.document import ElasticJoint, FittedJoint, Slider, SolidJoint, ToothedJoint
from mechsim_core.model.elasticity import Play, assumptions, has_play, play_of
from mechsim_core.model.elasticity.faults import joint_faults
from mechsim_core.model.elasticity.fits import USUAL_FITS
from mechsim_core.model.elasticity.ideal import idealised, play_keys
from mechsim_core.model.elasticity.real import sized
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers

from ...widgets.display_units import NUMBER_AND_UNIT
from ..cells import Cell, Row

EXACT, SIZED, TYPED = "none: exact", "from size and fit", "typed"
_OF_THE_SIZE = ("radius", "length", "width", "material", "against", "fit", "fit_at")
_GAPS = ("clearance", "backlash")
_LAW = {
    "stiffness": "The force is this times the depth to the power of the exponent, so its unit follows the exponent.",
    "exponent": "1 for a linear spring, and 1.5 for Hertz's law.",
    "damping": "The force grows by this share for each m/s at which the parts press in.",
}
_WORDS = {
    "radius": ("Pin radius", "Half the diameter of the pin, or of the stud that stands for a weld."),
    "length": ("Block length", "Its corners touch the guide, so it can tilt."),
    "width": ("Bearing width", "Of the parts that touch, across the plane."),
    "material": ("Material", "Of both parts that touch, unless the next field names another."),
    "against": ("Against", "The other part's material."),
    "fit": ("Fit", "Of ISO 286. Choose one, or type any other, such as F8/h6. Empty, or a tight one, makes a bushing."),
    "fit_at": ("Fit taken at", "Which of the clearances that the fit allows is taken."),
    "clearance": ("Clearance", "Radial, or to each side: half the difference in size. It overrides the fit."),
    "backlash": ("Backlash", "The whole play along the pitch line."),
}
_HALF_HEIGHT = "Half height", "Of the block. The fit is taken at twice this."
_FACE_WIDTH = "Face width", "Of the narrower of the two rows of teeth."


def way_of(joint: ElasticJoint) -> str:
    """Return where a joint's play comes from."""
    if isinstance(joint, SolidJoint) and joint.width is not None:
        return SIZED
    return EXACT if joint.contact is None else TYPED


def play_rows(model: Model, name: str, plain: dict[str, Cell]) -> Iterator[Row]:
    """Yield the choice, and what it unfolds. ``plain`` has a cell for each of the joint's ``play_keys``."""
    joint, key = model.joints[name], ("joints", name, "contact")
    if not isinstance(joint, ElasticJoint):
        return
    way, ways = way_of(joint), (EXACT, SIZED, TYPED) if isinstance(joint, SolidJoint) else (EXACT, TYPED)
    tip = "A real joint gives way under load, and may have a clearance. Its reaction is then always finite."
    yield Row("Play", (Cell(key, "choice", options=ways, value=way),), tip)
    play, reasons = _worked_out(model, name)
    wanted = {EXACT: (), SIZED: (*_OF_THE_SIZE, *_GAPS), TYPED: ("length", *_GAPS)}[way]
    for field in (*_OF_THE_SIZE, *_GAPS):
        cell = plain.get(field)
        if cell and (cell.value is not None or field in wanted) and (field != "fit_at" or plain["fit"].value):
            label, tip = _words(joint, field)
            yield Row(label, (_dressed(cell, play),), tip)
    if way == EXACT:
        return
    quantities = units.contact_stiffness(play.exponent if play else 1), units.COUNT, units.SLOWNESS
    for (field, tip), quantity in zip(_LAW.items(), quantities, strict=True):
        value, default = getattr(joint.contact, field, None), getattr(play, field, None)
        label = "Contact stiffness" if field == "stiffness" else field.capitalize()
        yield Row(label, (Cell((*key, field), "value", quantity, value=value, default=default),), tip)
    if way == SIZED:
        gap = "backlash" if isinstance(joint, ToothedJoint) else "clearance"
        words = {
            gap: reasons.get("clearance"),
            "stiffness": reasons.get("stiffness"),
            "damping": reasons.get("damping"),
        }
        note = "\n".join(f"{field.capitalize()}: {reason}." for field, reason in words.items() if reason)
        yield Row("", (Cell(("joints", name, "assumed"), "note", value=note),))


def with_way(model: Model, name: str, way: str) -> Model:
    """Return the model with a joint's play from another source. From sized to typed, its numbers stay the same."""
    joint, key = model.joints[name], ("joints", name)
    assert isinstance(joint, ElasticJoint)
    if way == EXACT:
        return idealised(model, [name])
    if way == SIZED:
        return sized(edit(model, {(*key, "contact"): None}), [name])
    model = model if has_play(joint) else sized(model, [name])
    play = play_of(Numbers(model), name)
    assert play is not None
    kept = ("length", *_GAPS, *["radius"] * (joint.type == "weld"))
    changes: dict[str, Any] = {field: None for field in play_keys(joint) if field not in kept}
    law: dict[str, Any] = {
        "stiffness": _stiffness_text(play.stiffness, play.exponent),
        "damping": f"{play.damping:.6g} s/m",
    }
    law |= {"exponent": _exponent_value(play.exponent)}
    typed = vars(model.joints[name])["contact"]
    changes["contact"] = law | {field: value for field, value in (typed or ()) if value is not None}
    gap, share = ("backlash", 2) if isinstance(joint, ToothedJoint) else ("clearance", 1)
    if isinstance(joint, FittedJoint | ToothedJoint) and getattr(joint, gap) is None and play.clearance:
        changes[gap] = f"{share * play.clearance * 1e3:.6g} mm"
    return edit(model, {(*key, field): value for field, value in changes.items()})


def with_law_in_step(before: Model, after: Model, key: Key) -> Model:
    """Follow up an entry in a joint's ``contact``, so that the stiffness and its unit go on meaning what is shown."""
    name, table = str(key[1]), key[:3]
    joint, (shown, _) = after.joints[name], _worked_out(before, name)
    assert isinstance(joint, ElasticJoint) and joint.contact is not None
    contact = joint.contact
    if not contact.model_fields_set and way_of(joint) == SIZED:
        return edit(after, {table: None})
    if contact.stiffness is None:
        return after
    if key[-1] == "stiffness" and contact.exponent is None and shown and shown.exponent != 1:
        return edit(after, {(*table, "exponent"): _exponent_value(shown.exponent)})
    if key[-1] == "exponent" and (found := NUMBER_AND_UNIT.fullmatch(str(contact.stiffness))) and found[2]:
        power = units.contact_stiffness(Numbers(after).of(contact.exponent or 1)).unit.removeprefix("N/m")
        return edit(after, {(*table, "stiffness"): f"{found[1]} {found[2].partition('^')[0]}{power}"})
    return after


def _worked_out(model: Model, name: str) -> tuple[Play | None, dict[str, str]]:
    """A half-built joint has no values to show, but its exponent must be known if only its unit is at fault."""
    with suppress(MechsimError, KeyError, ArithmeticError, AssertionError):
        numbers = Numbers(model)
        if has_play(model.joints[name]) and all(key[:1] == ("contact",) for key, _ in joint_faults(numbers, name)):
            return play_of(numbers, name), assumptions(numbers, name)
    return None, {}


def _words(joint: ElasticJoint, field: str) -> tuple[str, str]:
    if field == "radius" and isinstance(joint, Slider):
        return _HALF_HEIGHT
    return _FACE_WIDTH if field == "width" and isinstance(joint, ToothedJoint) else _WORDS[field]


def _dressed(cell: Cell, play: Play | None) -> Cell:
    match cell.key[-1]:
        case "fit":
            captions = tuple(f"{fit}  {use}" for fit, use in USUAL_FITS.items())
            return replace(cell, kind="open choice", options=tuple(USUAL_FITS), captions=captions)
        case "material" | "against":
            unnamed = "as the bodies" if cell.key[-1] == "material" else "the same"
            return replace(cell, captions=tuple(option or unnamed for option in cell.options))
        case "fit_at":
            return replace(cell, captions=tuple(f"{option} clearance" for option in cell.options))
        case "clearance" | "backlash" if play:
            return replace(cell, default=play.clearance * (2 if cell.key[-1] == "backlash" else 1))
    return cell


def _stiffness_text(stiffness: float, exponent: float) -> str:
    return f"{stiffness:.6g} {units.contact_stiffness(exponent).unit}"


def _exponent_value(exponent: float) -> float | str:
    return "10/9" if exponent == 10 / 9 else exponent
