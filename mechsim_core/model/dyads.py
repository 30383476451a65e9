"""Finds a mechanism's two-link groups (dyads), each of which can be assembled on either of two sides."""

from collections import Counter, defaultdict, deque
from collections.abc import Iterable
from dataclasses import dataclass

from .document import GROUND, Model, Pin, Slider, Slot
from .memory import remembered_across_numbers


@dataclass(frozen=True)
class Dyad:
    """Two ``bodies``, and three ``joints``: the first body's outer one, the inner one, the second body's outer one.

    The joints are the corners of a triangle (a slider's corner lies at infinity, across its guide). θ₁ is the signed
    angle at the first corner, from the third to the inner one; θ₂ is that at the inner corner, from the first to the
    third. The sign of sin θ₂ tells the side: Γ₁ where it is positive, Γ₂ where it is negative.
    """

    bodies: tuple[str, str]
    joints: tuple[str, str, str]

    @property
    def channels(self) -> tuple[str, str]:
        """The names of the channels that hold θ₁ and θ₂."""
        return f"{self.joints[1]}.theta1", f"{self.joints[1]}.theta2"


@remembered_across_numbers()
def driven_dyads(model: Model) -> list[Dyad]:
    """Return the dyads in assembly order, built up from the ground and the input links through joints of any kind.

    The inputs are the driven joints. Where those leave freedom, joints with an ``initial`` value serve, and then
    the ground's joints in file order.
    """
    return _Search(model, sees_all=True).run()


@remembered_across_numbers()
def find_dyads(model: Model) -> list[Dyad]:
    """Return every dyad that has channels: the driven ones, and then those of the pins and sliders taken alone."""
    driven = driven_dyads(model)
    inner = {dyad.joints[1] for dyad in driven}
    return driven + [dyad for dyad in _Search(model, sees_all=False).run() if dyad.joints[1] not in inner]


def chebyshev_count(model: Model) -> int:
    """Return three freedoms for each body, less those that its joints take. It is a lower bound on the mobility."""
    return 3 * len(model.bodies) - sum(joint.constraints for joint in model.joints.values())


class _Search:
    def __init__(self, model: Model, *, sees_all: bool) -> None:
        self.model, self.sees_all = model, sees_all
        self.inputs = {driver.joint for driver in model.drivers.values()}
        self.placed: set[str] = set()
        self.anchor: dict[str, str] = {}  # for a body not yet placed, a joint that ties it to a placed one
        self.dyads: list[Dyad] = []
        self.neighbours: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for name, joint in model.joints.items():
            if sees_all or isinstance(joint, Pin | Slider):
                first, second = joint.bodies
                self.neighbours[first].append((name, second))
                self.neighbours[second].append((name, first))

    def run(self) -> list[Dyad]:
        self.spread_from(GROUND)
        freedom = chebyshev_count(self.model) - len(self.inputs)
        for joint in (*self.model.initial, *(name for name, _ in self.neighbours[GROUND] if self.is_lower(name))):
            first, second = self.model.joints[joint].bodies
            is_first_input = not self.inputs  # redundant joints can make the count too small
            if (freedom > 0 or is_first_input) and (first in self.placed) != (second in self.placed):
                self.inputs.add(joint)
                self.spread_from(second if first in self.placed else first)
                freedom -= 1
        self.peel_from_larger_groups()
        return self.dyads

    def is_lower(self, joint: str) -> bool:
        return isinstance(self.model.joints[joint], Pin | Slider)

    def constraints(self, joints: Iterable[tuple[str, str]]) -> int:
        """Count the freedoms that joints, each with the body at its other end, take from one body."""
        bearings, others = Counter[str](), 0
        for name, carrier in joints:
            joint = self.model.joints[name]
            is_bearing = isinstance(joint, Pin | Slider | Slot)
            bearings[carrier] += joint.constraints * is_bearing
            others += joint.constraints * (not is_bearing) + (name in self.inputs)
        return others + sum(min(count, 2) for count in bearings.values())  # a second guide only repeats the first

    def is_settled(self, body: str, joint: str) -> bool:
        if not self.sees_all:
            return joint in self.inputs
        return self.constraints(pair for pair in self.neighbours[body] if pair[1] in self.placed) >= 3

    def spread_from(self, start: str) -> None:
        self.placed.add(start)
        waiting = deque([start])
        while waiting:
            for joint, body in self.neighbours[waiting.popleft()]:
                if body not in self.placed:
                    found = [body] if self.is_settled(body, joint) else self.close_dyad(body, joint)
                    self.placed.update(found)
                    waiting.extend(found)

    def close_dyad(self, body: str, outer: str) -> list[str]:
        if not self.is_lower(outer):
            return []
        self.anchor.setdefault(body, outer)
        for inner, partner in self.neighbours[body]:
            if (
                partner in self.anchor
                and partner not in self.placed
                and inner not in self.inputs
                and self.is_lower(inner)
            ):
                self.dyads += self.described((partner, body), (self.anchor[partner], inner, outer))
                return [partner, body]
        return []

    def peel_from_larger_groups(self) -> None:
        """Find the dyads that hang on a larger group, by taking them off from the outside in."""
        links = {
            body: {name: other for name, other in self.neighbours[body] if self.constraints([(name, other)])}
            for body in self.model.bodies
            if body not in self.placed
        }
        waiting, peeled = deque(links), list[Dyad]()
        while waiting:
            body = waiting.popleft()
            if self.sees_all and body in links and self.constraints(links[body].items()) == 3:  # such as an idle wheel
                for joint, carrier in links.pop(body).items():
                    links.get(carrier, {}).pop(joint, None)
                    waiting.append(carrier)
            for inner, partner in links.get(body, {}).items():
                if len(links[body]) == len(links.get(partner, ())) == 2 and all(
                    map(self.is_lower, links[body] | links[partner])
                ):
                    outer = links.pop(body) | links.pop(partner)
                    del outer[inner]
                    if len(outer) == 2:
                        first, last = outer
                        peeled += self.described((body, partner), (first, inner, last))
                    for joint, carrier in outer.items():
                        links.get(carrier, {}).pop(joint, None)
                        waiting.append(carrier)
                    break
        self.dyads += reversed(peeled)

    def described(self, bodies: tuple[str, str], joints: tuple[str, str, str]) -> list[Dyad]:
        first, inner, last = (isinstance(self.model.joints[name], Slider) for name in joints)
        if inner and (first or last):  # two sliders in a row assemble one way only
            return []
        if self.inputs.intersection(joints):
            return []
        return [Dyad(bodies[::-1], joints[::-1]) if first and not last else Dyad(bodies, joints)]
