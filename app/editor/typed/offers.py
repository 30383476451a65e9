"""The numbers of the usual parts. An entry names one of these, or a function of its own, as its ``numbers``."""

from mechsim_core.model.document import GROUND, Actuator, Model, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.units import LENGTH

from .number import Made, Number, amount, keys
from .places import arm_numbers, pivot_numbers


def bar(made: Made) -> list[Number]:
    """A bar's length and angle."""
    bodies = made.names("bodies")
    return arm_numbers(made.model, *(f"{bodies[0]}.{point}" for point in list(made.model.points_of(bodies[0]))[:2]))


def pivot(made: Made) -> list[Number]:
    """A new ground pivot's place."""
    pins = [made.model.joints[name].between for name in made.names("joints")]
    points = [point for pin in pins for point in pin if body_of(point) == GROUND]
    return pivot_numbers(made.model, points[0] if points else f"{GROUND}.{list(made.model.ground.points)[-1]}")


def disc(made: Made) -> list[Number]:
    """A disc's radius."""
    name = made.names("bodies")[0]
    key = ("bodies", name, "radius")

    def put(model: Model, text: str) -> Model:
        amount(model, text, LENGTH, positive=True)
        return edit(model, {key: text})

    return [Number("Radius", LENGTH, made.model.bodies[name].radius or 0.0, put)]


def friction(made: Made) -> list[Number]:
    """A joint's coefficient of friction and a pin's radius, or an actuator's seal force."""
    is_seal = isinstance(made.model.joints[made.names("joints")[-1]], Actuator)
    return list(keys("joints", friction="Seal force" if is_seal else "Coefficient μ", radius="Pin radius")(made))
