"""Vectors that are typed as a size and a direction."""

import cmath
import math

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Model, Value
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import ANGLE, FORCE

from .number import Made, Number, amount


def polar(model: Model, size: str, angle: float | str) -> list[Value]:
    """Return a vector's x and y as text, so that they hold, and follow any parameter that was typed."""
    turn = Numbers(model).of(angle)
    spelt = angle if isinstance(angle, str) else f"{math.degrees(turn):.12g} deg"
    along_axis: dict[float, Value] = {0: 0.0, 1: size, -1: f"-({size})"}
    is_constant = not any(name in spelt for name in model.parameters)
    shares = {"cos": round(math.cos(turn), 12), "sin": round(math.sin(turn), 12)}
    return [
        along_axis[share] if is_constant and share in along_axis else f"({size}) * {name}({spelt})"
        for name, share in shares.items()
    ]


def force_numbers(made: Made) -> list[Number]:
    """A force's size and direction."""
    name = made.names("loads")[0]

    def given(model: Model) -> tuple[float | str, float | str]:
        return tuple(dict(model.loads[name])["value"])

    def vector(model: Model) -> complex:
        return complex(*Numbers(model).pair(given(model)))

    drawn = vector(made.model)
    size = [f"{tidy(abs(drawn))} N"]  # the direction is put after the size, and keeps its text

    def put_size(model: Model, text: str) -> Model:
        amount(model, text, FORCE)
        size[0] = text
        return edit(model, {("loads", name, "value"): polar(model, text, cmath.phase(drawn))})

    def put_direction(model: Model, text: str) -> Model:
        amount(model, text, ANGLE)
        length = f"{tidy(abs(drawn))} N" if given(model) == given(made.model) else size[0]
        return edit(model, {("loads", name, "value"): polar(model, length, text)})

    return [Number("Force", FORCE, abs(drawn), put_size), Number("Direction", ANGLE, cmath.phase(drawn), put_direction)]
