"""The numbers that are a size or a direction: of a force, of a guide, or from one pivot to another."""

import cmath
import math
from collections.abc import Callable

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Model, Value
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import ANGLE, FORCE, Quantity

from ...widgets.display_units import DisplayUnits
from ..snapping import Spot
from .number import Made, Number, amount


def spelt(value: float, quantity: Quantity) -> str:
    """Return an SI value as it would be typed, with all its digits."""
    shown = DisplayUnits()
    return f"{tidy(value / shown.factor(quantity)):z.12g} {shown.unit(quantity)}"


def polar_numbers(
    drawn: Model, vector: complex, label: str, quantity: Quantity, write: Callable[[Model, list[Value]], Model]
) -> list[Number]:
    """Return a vector's size and angle. ``write`` gets x and y as text, which holds and follows its parameters."""
    typed_size = ""

    def put_size(model: Model, text: str) -> Model:
        nonlocal typed_size
        amount(model, text, quantity, positive=quantity != FORCE)
        typed_size = text
        return write(model, _components(model, text, spelt(cmath.phase(vector), ANGLE)))

    def put_angle(model: Model, text: str) -> Model:
        amount(model, text, ANGLE)
        size = spelt(abs(vector), quantity) if model is drawn else typed_size  # a size is put first
        return write(model, _components(model, size, text))

    return [Number(label, quantity, abs(vector), put_size), Number("Angle", ANGLE, cmath.phase(vector), put_angle)]


def _components(model: Model, size: str, angle: str) -> list[Value]:
    turn, is_constant = Numbers(model).of(angle), not any(name in angle for name in model.parameters)
    along_axis: dict[float, Value] = {0: 0.0, 1: size, -1: f"-({size})"}
    shares = {"cos": math.cos(turn), "sin": math.sin(turn)}
    if is_constant and min(map(abs, shares.values())) < 1e-11:
        return [along_axis[round(share)] for share in shares.values()]
    return [f"({size}) * {name}({angle})" for name in shares]


def force_numbers(made: Made) -> list[Number]:
    """A force's size and direction."""
    name = made.names("loads")[0]
    vector = complex(*Numbers(made.model).pair(dict(made.model.loads[name])["value"]))
    return polar_numbers(
        made.model, vector, "Force", FORCE, lambda model, value: edit(model, {("loads", name, "value"): value})
    )


def guide_numbers(made: Made) -> list[Number]:
    """The direction of a slider's or a slot's guide."""
    guide, numbers, start = made.model.joints[made.names("joints")[-1]], Numbers(made.model), made.spots[0]
    carrier = made.model.bodies.get(guide.bodies[0])
    angle = numbers.of(dict(guide)["axis"]) + (numbers.of(carrier.angle) if carrier else 0)

    def put(model: Model, text: str) -> Model:
        return made.again([start, Spot(start.at + cmath.rect(1, amount(model, text, ANGLE)))])

    return [Number("Angle", ANGLE, math.remainder(angle, math.tau), put)]
