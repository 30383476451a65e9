"""The numbers of the ready-made four-bar: its four lengths and its speed."""

import cmath
import math
from functools import partial

from mechsim_core.handling.sketch import with_poses
from mechsim_core.model.document import Model
from mechsim_core.model.edits import edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.units import LENGTH

from ...canvas.geometry import direction, heading, pose_at
from ..snapping import Spot
from .number import Made, Number, amount, keys
from .places import place_of
from .seats import link_ends


def four_bar_numbers(made: Made) -> list[Number]:
    """The frame's length, unless it ends on something; the crank's, the coupler's and the rocker's; and the speed."""
    links = made.names("bodies")
    hub, pivot = _pivots(made.model, links)

    def put_frame(model: Model, text: str) -> Model:
        length = amount(model, text, LENGTH, positive=True)
        return made.again([made.spots[0], Spot(hub + length * direction(pivot - hub))])

    is_free = len(made.spots) == 1 or made.spots[1].target is None
    numbers = [Number("Frame", LENGTH, abs(pivot - hub), put_frame)] if is_free else []
    for label, link in zip(("Crank", "Coupler", "Rocker"), links, strict=True):
        numbers.append(Number(label, LENGTH, _length(made.model, link), partial(_put_length, links, link)))
    return [*numbers, *keys("drivers", speed="Speed")(made)]


def _pivots(model: Model, links: list[str]) -> tuple[complex, complex]:
    return place_of(model, link_ends(model, links[0])[0]), place_of(model, link_ends(model, links[2])[0])


def _length(model: Model, link: str) -> float:
    return Numbers(model).point(link_ends(model, link)[1])[0]


def _put_length(links: list[str], link: str, model: Model, text: str) -> Model:
    amount(model, text, LENGTH, positive=True)
    tip = link_ends(model, link)[1].partition(".")[2]
    return _closed(edit(model, {("bodies", link, "points", tip): [text, 0.0]}), links)


def _closed(model: Model, links: list[str]) -> Model:
    """Pose the loop, with the crank as nearly square to the frame as it can be.

    A loop that cannot close is left open: the next length may mend it, and if none does, the run says so.
    """
    hub, pivot = _pivots(model, links)
    crank, coupler, rocker = (_length(model, link) for link in links)
    for degrees in sorted(range(1, 180), key=lambda each: abs(each - 90)):
        tip = hub + crank * direction(pivot - hub) * heading(math.radians(degrees))
        gap = abs(pivot - tip)
        cosine = (coupler**2 + gap**2 - rocker**2) / (2 * coupler * gap)
        if abs(cosine) < 1 - 1e-9:
            knee = tip + coupler * direction(pivot - tip) * heading(math.acos(cosine))
            ends = zip(links, (hub, tip, pivot), (tip, knee, knee), strict=True)
            return with_poses(model, {link: pose_at(start, cmath.phase(end - start)) for link, start, end in ends})
    return model
