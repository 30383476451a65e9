"""The numbers that say where along a link a part sits."""

from functools import partial

from mechsim_core.model.document import GROUND, Model, PointName
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH

from .number import Made, Number, amount


def link_ends(model: Model, body: str) -> list[PointName]:
    """Return the two points between which a link has its length: its origin, and the next on its x axis."""
    ends = list(model.points_of(body).items())[:2]
    is_link = len(ends) == 2 and ends[0][1] == (0, 0) and ends[1][1][1] == 0
    return [f"{body}.{name}" for name, _ in ends] if is_link else []


def seat_numbers(made: Made) -> list[Number]:
    """Return how far along a link each new point is. For parts that close no loop, such as a force or an actuator."""
    numbers = []
    for body in (spot.body for spot in made.spots if spot.body and not spot.point):
        if body != GROUND and (ends := link_ends(made.model, body)):
            name, place = list(made.model.points_of(body).items())[-1]
            along, across = Numbers(made.model).pair(place)
            if abs(across) < 1e-9:
                label = f"On {body} from {ends[0].partition('.')[2]}"
                numbers.append(Number(label, LENGTH, along, partial(_put_seat, body, name)))
    return numbers


def _put_seat(body: str, name: str, model: Model, text: str) -> Model:
    amount(model, text, LENGTH)
    return edit(model, {("bodies", body, "points", name): [text, 0.0]})
