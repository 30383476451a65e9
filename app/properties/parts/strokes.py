"""The stroke of an actuator or a driven guide, as fields in place of a formula."""

from collections.abc import Iterator
from contextlib import suppress

from mechsim_core import Model, ModelError, edit
from mechsim_core.model.errors import Key
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.strokes import Stroke, stroke_of
from mechsim_core.model.restructuring import delete, free_name

from ...widgets.spelling import spelt_out
from ..cells import Cell, Row

STROKE_KEYS = ("stroke", "stroke time", "stroke speed", "return", "steady speed")
"""The last step of these cells' keys. The file has no such keys."""
_TIPS = (
    "How far it moves from where it starts. A negative stroke draws it in.",
    "The time of one way. Type this or the speed.",
    "The stroke over its time. Type this or the time.",
    "Out and back, again and again. Otherwise it goes out and stays.",
    "One speed all the way, with an impact at each end, which has no finite force. "
    "Otherwise it starts and stops smoothly, and peaks at π/2 of the mean speed.",
)


def stroke_rows(model: Model, key: Key) -> Iterator[Row]:
    """Yield the rows for the joint or the driver at ``key``. Until there is a stroke, there is only one."""
    stroke = _stroke(model, _driver(model, key))
    cells = [Cell((*key, "stroke"), "value", units.LENGTH, value=stroke and stroke.length)]
    if stroke:
        time = speed = None
        with suppress(ModelError, ZeroDivisionError):
            numbers = Numbers(model)
            time = speed = abs(numbers.of(stroke.length)) / numbers.of(stroke.time or stroke.speed or 0)
        cells += [
            Cell((*key, "stroke time"), "value", units.TIME, value=stroke.time, default=stroke.speed and time),
            Cell((*key, "stroke speed"), "value", units.SPEED, value=stroke.speed, default=stroke.time and speed),
            Cell((*key, "return"), "flag", value=stroke.returns),
            Cell((*key, "steady speed"), "flag", value=stroke.is_steady),
        ]
    labels = ("Stroke", "Time one way", "Mean speed", "And back", "Steady speed")
    yield from (Row(label, (cell,), tip) for label, cell, tip in zip(labels, cells, _TIPS, strict=False))


def with_stroke(model: Model, cell: Cell, value: str | bool | None) -> Model:
    """Return the model with one of a stroke's cells changed. A joint that has no driver gets one."""
    owner, field = cell.key[:-1], cell.key[-1]
    driver = _driver(model, owner)
    stroke = _stroke(model, driver) or Stroke("", "1 s")
    if isinstance(value, bool):
        stroke = stroke._replace(returns=value) if field == "return" else stroke._replace(is_steady=value)
    elif value is None:
        if field != "stroke":
            raise ModelError("a stroke needs its time or its speed: type the other one to replace this")
        return delete(model, [("drivers", driver)]) if driver and stroke.length else model
    else:
        amount = Numbers(model).of(value, cell.quantity)
        if amount == 0 or (amount < 0 and field != "stroke"):
            raise ModelError("it cannot be zero" if field == "stroke" else "it must be greater than zero")
        text = spelt_out(value, "")  # a comma would part arguments
        if field == "stroke":
            stroke = stroke._replace(length=text)
        else:
            stroke = (
                stroke._replace(time=text, speed=None)
                if field == "stroke time"
                else stroke._replace(time=None, speed=text)
            )
    joint = model.drivers[driver].joint if driver else owner[1]
    return edit(model, {("drivers", driver or free_name(model, "pump")): {"joint": joint, "speed": stroke.formula()}})


def _driver(model: Model, key: Key) -> str | None:
    if key[0] == "drivers":
        return str(key[1])
    return next((name for name, driver in model.drivers.items() if driver.joint == key[1]), None)


def _stroke(model: Model, driver: str | None) -> Stroke | None:
    return stroke_of(model.drivers[driver].speed) if driver else None
