"""The numbers of a cylinder's stroke. Typing one for a new actuator drives it."""

from functools import partial

from mechsim_core.model.document import Model
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.strokes import Stroke, stroke_of
from mechsim_core.model.expressions.units import LENGTH, TIME
from mechsim_core.model.restructuring import free_name

from .number import Made, Number, amount, keys

_UNDRIVEN = Stroke("0 m", "1 s")


def actuator_numbers(made: Made) -> list[Number]:
    """A new actuator's stroke and its time."""
    return _numbers(made.names("joints")[-1], _UNDRIVEN)


def motor_numbers(made: Made) -> list[Number]:
    """A new motor's speed; on an actuator, the stroke and its time."""
    driver = made.model.drivers[made.names("drivers")[-1]]
    stroke = stroke_of(driver.speed)
    return _numbers(driver.joint, stroke) if stroke else list(keys("drivers", speed="Speed")(made))


def _numbers(joint: str, stroke: Stroke) -> list[Number]:
    return [
        Number("Stroke", LENGTH, stroke.length, partial(_put_length, joint)),
        Number("Time one way", TIME, stroke.time or 0.0, partial(_put_time, joint)),
    ]


def _put_length(joint: str, model: Model, text: str) -> Model:
    if amount(model, text, LENGTH) == 0:
        raise ModelError("it cannot be zero")
    return _changed(model, joint, length=text)


def _put_time(joint: str, model: Model, text: str) -> Model:
    amount(model, text, TIME, positive=True)
    return _changed(model, joint, time=text)


def _changed(model: Model, joint: str, length: str | None = None, time: str | None = None) -> Model:
    driver = next((name for name, driver in model.drivers.items() if driver.joint == joint), None)
    if driver is None and length is None:
        raise ModelError("type the stroke first")
    old = (stroke_of(model.drivers[driver].speed) if driver else None) or _UNDRIVEN
    new = Stroke(length or old.length, time or str(old.time))
    return edit(model, {("drivers", driver or free_name(model, "pump")): {"joint": joint, "speed": new.formula()}})
