"""Ordinary machines drawn from a seed: some of friction, stops, belts, gears, racks, actuators, springs and drivers.

Places are complex numbers in metres. Each body is drawn with its frame level, so every pin and guide starts at q = 0.
"""

import cmath
import math
import random

from mechsim_core.model.plain import from_plain

TIME = 1.5
"""The length of a run, in seconds."""


def machine(seed):
    return from_plain(description(seed))


def description(seed):
    """Return a machine as the tables of a model file. Its ``name`` tells its kind."""
    kind = KINDS[seed % len(KINDS)]
    draft = Draft(seed)
    kind(draft)
    if kind is not chain and draft.chance(0.4):
        rider(draft, draft.choice(list(draft.tables["bodies"])))
    return draft.tables | {"name": kind.__name__}


def pair(place):
    return [place.real, place.imag]


class Draft(random.Random):
    """A machine being drawn, and the dice that draw it."""

    def __init__(self, seed):
        super().__init__(seed)
        self.tables = {name: {} for name in ("bodies", "joints", "drivers", "loads", "tables", "initial")}
        gravity = [0, -9.81] if self.chance(0.85) else [0, 0]
        self.tables |= {"ground": {"points": {}}, "gravity": gravity, "run": {"time": TIME, "dt": TIME / 301}}
        self.roughness = self.choice([0, 0.4, 0.7, 1])

    def chance(self, share):
        return self.random() < share

    def either_way(self, low, high):
        return self.uniform(low, high) * self.choice([-1, 1])

    def span(self, low, high):
        return cmath.rect(self.uniform(low, high), self.uniform(-math.pi, math.pi))

    def place(self, body):
        return 0j if body == "ground" else complex(*self.tables["bodies"][body]["position"])

    def body(self, place, size):
        """Add a body with its centre of mass near ``place``, and return its name."""
        mass, center = self.uniform(0.5, 4), self.span(0, 0.2 * size) * self.chance(0.7)
        inertia = mass * (size * self.uniform(0.3, 0.7)) ** 2
        return self._add(
            "bodies", "b", points={}, position=pair(place), center=pair(center), mass=mass, inertia=inertia
        )

    def point(self, body, place):
        points = (self.tables["ground"] if body == "ground" else self.tables["bodies"][body])["points"]
        name = f"P{len(points)}"
        points[name] = pair(place - self.place(body))
        return f"{body}.{name}"

    def joint(self, kind, first, second, place, second_place=None, **keys):
        ends = [self.point(first, place), self.point(second, place if second_place is None else second_place)]
        if kind in ("pin", "slider", "slot", "actuator"):
            if self.chance(self.roughness):
                keys |= self._friction(kind)
            if self.chance(0.1):
                keys["viscous"] = self.uniform(0.005, 0.05) if kind == "pin" else self.uniform(0.5, 5)
        return self._add("joints", "J", type=kind, between=ends, **keys)

    def load(self, kind, **keys):
        self._add("loads", "L", type=kind, **keys)

    def turns(self, joint):
        return self.tables["joints"][joint]["type"] == "pin"

    def stops(self, joint, reach, start=0.0):
        """Give a joint end stops within ``reach`` of its start. Some start on one."""
        low, high = self.uniform(0.3, 1) * self.chance(0.75), self.uniform(0.3, 1)
        low, high = (low, high) if self.chance(0.5) else (high, low)
        self.tables["joints"][joint]["limits"] = [start - low * reach, start + high * reach]
        self.tables["joints"][joint]["restitution"] = self.choice([0, self.uniform(0.1, 0.8)])
        self.tables["initial"].setdefault(joint, {})["q"] = start

    def drive(self, joint, speed, start=0.0):
        """Drive a joint from ``start``, never faster than ``speed``."""
        a, b, c, d = (round(TIME * (fifth + self.uniform(0.5, 1.3)) / 5, 2) for fifth in range(4))
        rate = self.uniform(3, 9)
        laws = {
            "steady": ("speed", speed),
            "ramp": ("speed", f"{speed} * min(t / {b}, 1)"),
            "dwell": ("speed", f"{speed} * profile(t)"),
            "start": ("speed", f"{speed} * step(t - {a})"),
            "halt": ("speed", f"{speed} * step({c} - t)"),
            "reversal": ("speed", f"{speed} * (1 - 1.5 * step(t - {b}) + 0.5 * step(t - {d}))"),
            "eased": ("position", f"{start} + {speed / rate} * (1 - cos({rate} * t))"),
            "shaken": ("position", f"{start} + {speed / rate} * sin({rate} * t)"),
        }
        law = self.choice(list(laws))
        if law == "dwell":
            points = [[0, 0], [a, 1], [b, 0], [c, 0], [d, self.choice([-1, 1])]]
            self.tables["tables"]["profile"] = {"points": points, "smooth": self.chance(0.3)}
        self._add("drivers", "D", joint=joint, **dict([laws[law]]))

    def leave_free(self, joint, reach):
        """Let an undriven joint have some of stops, a spring, a push and a speed at the start."""
        effort = 1.5 if self.turns(joint) else 15
        if self.chance(0.6):
            self.stops(joint, reach)
        if self.chance(0.3):
            stiffness, rest = self.uniform(0.5, 3) * effort / reach, self.either_way(0, reach)
            self.load("spring", joint=joint, stiffness=stiffness, rest=rest, damping=self.choice([0, stiffness / 50]))
        if self.chance(0.3):
            self.load(
                "effort", joint=joint, value=f"{self.either_way(0.2, 1) * effort} * sin({self.uniform(3, 9)} * t)"
            )
        if self.chance(0.5):
            self.tables["initial"].setdefault(joint, {})["dq"] = self.either_way(1, 6) * reach

    def power(self, shaft):
        """Turn a shaft by a driver or a motor, or leave it free."""
        how = self.random()
        if how < 0.55:
            self.drive(shaft, self.either_way(2, 8))
        elif how < 0.7:
            speed = self.either_way(4, 12)
            self.load("motor", joint=shaft, stall=math.copysign(self.uniform(1, 6), speed), free_speed=speed)
        else:
            self.leave_free(shaft, 1.2)

    def _friction(self, kind):
        if kind == "actuator":
            return {"friction": self.uniform(1, 15)}
        return {"friction": self.uniform(0.03, 0.3)} | ({"radius": self.uniform(0.004, 0.015)} if kind == "pin" else {})

    def _add(self, table, letter, **keys):
        name = f"{letter}{len(self.tables[table])}"
        self.tables[table][name] = keys
        return name


def rider(draft, carrier, driven=False):
    """Hang one more body on a pin, slider or slot, and return it."""
    kind, place = draft.choice(["pin", "pin", "slider", "slider", "slot"]), draft.place(carrier) + draft.span(0.05, 0.2)
    body = draft.body(place + (draft.span(0.02, 0.05) if kind == "slider" else draft.span(0.08, 0.15)), 0.3)
    guide = {} if kind == "pin" else {"axis": draft.choice([0, math.pi / 2, draft.uniform(-3, 3)])}
    joint, reach = draft.joint(kind, carrier, body, place, **guide), 1.0 if kind == "pin" else 0.15
    if driven:
        draft.drive(joint, draft.either_way(2, 5) * reach)
    else:
        draft.leave_free(joint, reach)
        if guide and "limits" not in draft.tables["joints"][joint]:  # or it would fly off along its guide
            draft.stops(joint, 2 * reach)
    return body


def chain(draft):
    body = rider(draft, "ground", driven=draft.chance(0.5))
    for _ in range(draft.randint(0, 2)):
        body = rider(draft, body)


def carriage(draft):
    """A conveyor, a lift or a ramp, with one or two loads on it."""
    axis = draft.choice([0, math.pi / 2, draft.uniform(-1, 1)])
    below = draft.body(0j, 0.4)
    draft.drive(draft.joint("slider", "ground", below, 0j, axis=axis), draft.either_way(0.3, 1.5))
    for level in range(1, draft.randint(2, 3)):
        load = draft.body(0.1j * level, 0.1)
        draft.stops(draft.joint("slider", below, load, 0.1j * level, axis=draft.choice([axis, axis, 0])), 0.3)
        below = load


def crank(draft):
    """Return a crank about the origin, and the place of its pin."""
    tip = draft.span(0.06, 0.1)
    body = draft.body(tip / 2, 0.3)
    draft.power(draft.joint("pin", "ground", body, 0j))
    return body, tip


def rocker(draft, body, center, tip):
    """Close a crank-rocker on a body that turns about ``center``. Its transmission angle stays wide."""
    pivot = center + draft.span(3.5, 4.5) * abs(tip - center)
    coupler, arm = (abs(pivot - center) * draft.uniform(0.7, 0.85) for _ in range(2))
    apart = abs(pivot - tip)
    angle = math.acos((coupler**2 + apart**2 - arm**2) / (2 * coupler * apart)) * draft.choice([-1, 1])
    knee = tip + (pivot - tip) / apart * cmath.rect(coupler, angle)
    first, second = draft.body((tip + knee) / 2, coupler), draft.body((knee + pivot) / 2, arm)
    draft.joint("pin", body, first, tip)
    draft.joint("pin", first, second, knee)
    joint = draft.joint("pin", "ground", second, pivot)
    if not draft.tables["drivers"] and draft.chance(0.3):
        draft.stops(joint, 0.2)
    if draft.chance(0.3):
        ends = [draft.point("ground", knee + draft.span(0.4, 0.5)), draft.point(second, knee)]
        draft.load("spring", between=ends, stiffness=draft.uniform(20, 200), rest=draft.uniform(0.3, 0.5))


def piston(draft, body, center, tip):
    """Close an offset slider-crank on a body that turns about ``center``."""
    along, throw = cmath.rect(1, draft.choice([0, math.pi / 2, draft.uniform(-3, 3)])), abs(tip - center)
    wrist = center + along * throw * complex(draft.uniform(4, 5), draft.choice([0, draft.uniform(-0.5, 0.5)]))
    rod = draft.body((tip + wrist) / 2, 4 * throw)
    draft.joint("pin", body, rod, tip)
    if draft.chance(0.3):
        guide = draft.joint("slot", "ground", rod, wrist, axis=cmath.phase(along))
    else:
        block = draft.body(wrist, throw)
        draft.joint("pin", rod, block, wrist)
        guide = draft.joint("slider", "ground", block, wrist, axis=cmath.phase(along))
    if not draft.tables["drivers"] and draft.chance(0.3):
        draft.stops(guide, throw)
    if draft.chance(0.4):
        draft.load("force", at=draft.point(rod, wrist), value=pair(draft.span(5, 30)), follower=draft.chance(0.3))


def four_bar(draft):
    body, tip = crank(draft)
    rocker(draft, body, 0j, tip)


def slider_crank(draft):
    body, tip = crank(draft)
    piston(draft, body, 0j, tip)


def slotted_lever(draft):
    body, tip = crank(draft)
    pivot = draft.span(0.2, 0.3)
    lever = draft.body((pivot + tip) / 2, 0.4)
    draft.joint("pin", "ground", lever, pivot)
    draft.joint("slot", lever, body, tip, axis=cmath.phase(tip - pivot))


def wheel(draft, carrier, center):
    """Return a wheel and its pin."""
    body = draft.body(center, 0.2)
    return body, draft.joint("pin", carrier, body, center)


def transmission(draft, kind, radii, center, **keys):
    """Two wheels on the ground, with a brake or a linkage on the second."""
    (first, shaft), (second, output) = wheel(draft, "ground", 0j), wheel(draft, "ground", center)
    draft.joint(kind, first, second, 0j, center, radii=radii, **keys)
    draft.power(shaft)
    if draft.chance(0.4):
        draft.choice([rocker, piston])(draft, second, center, center + draft.span(0.05, 0.08))
    elif draft.chance(0.6):
        draft.load("effort", joint=output, value=draft.either_way(0.2, 2))


def gears(draft):
    first, second, internal = draft.uniform(0.06, 0.12), draft.uniform(0.06, 0.12), draft.chance(0.2)
    first += second * internal
    center = draft.span(1, 1) * (first - second if internal else first + second)
    transmission(draft, "gear", [first, second], center, internal=internal)


def belt_keys(draft):
    radii = [draft.uniform(0.04, 0.1), draft.uniform(0.04, 0.1)]
    return {"radii": radii, "crossed": draft.chance(0.25), "tension": draft.choice([0, draft.uniform(10, 100)])}


def belt(draft):
    transmission(draft, "belt", center=draft.span(0.3, 0.5), **belt_keys(draft))


def planet(draft):
    """An arm carries a wheel that is geared or belted to the ground, or to a free sun."""
    center = draft.span(0.22, 0.3)
    arm = draft.body(center / 2, 0.3)
    draft.power(draft.joint("pin", "ground", arm, 0j))
    sun, body = "ground" if draft.chance(0.6) else wheel(draft, "ground", 0j)[0], wheel(draft, arm, center)[0]
    if draft.chance(0.5):
        radius = abs(center) * draft.uniform(0.35, 0.65)
        draft.joint("gear", sun, body, 0j, center, radii=[radius, abs(center) - radius])
    else:
        draft.joint("belt", sun, body, 0j, center, **belt_keys(draft))


def motor_base(draft):
    """A motor on a hinged base hangs in its belt."""
    center = complex(draft.uniform(-0.1, 0.1), -draft.uniform(0.35, 0.5))
    hinge = center + draft.either_way(0.2, 0.3)
    base = draft.body((center + hinge) / 2, 0.3)
    draft.joint("pin", "ground", base, hinge)
    (first, shaft), (second, _) = wheel(draft, base, center), wheel(draft, "ground", 0j)
    draft.joint("belt", first, second, center, 0j, **belt_keys(draft) | {"tension": 0})
    draft.tables["gravity"] = [0, -9.81]
    draft.drive(shaft, draft.either_way(1, 3))


def rack(draft):
    radius, axis = draft.uniform(0.04, 0.1), draft.choice([0, math.pi / 2, draft.uniform(-3, 3)])
    pitch = cmath.rect(radius, axis) * draft.choice([-1j, 1j])
    (pinion, shaft), bar = wheel(draft, "ground", 0j), draft.body(1.3 * pitch, 0.4)
    guide = draft.joint("slider", "ground", bar, 1.5 * pitch, axis=axis)
    draft.joint("rack", bar, pinion, pitch, 0j, radius=radius, axis=axis)
    draft.power(shaft)
    if not draft.tables["drivers"] and draft.chance(0.5):
        draft.stops(guide, 0.1)


def boom(draft):
    """A boom on a ram that is driven, or is a gas spring."""
    tip = cmath.rect(draft.uniform(0.5, 0.8), draft.uniform(-0.3, 0.3))
    body, foot, eye = draft.body(tip / 2, 0.7), -1j * draft.uniform(0.25, 0.35), tip * draft.uniform(0.5, 0.7)
    hinge, ram = draft.joint("pin", "ground", body, 0j), draft.joint("actuator", "ground", body, foot, eye)
    length = abs(eye - foot)
    if draft.chance(0.5):
        draft.drive(ram, draft.either_way(0.02, 0.05), length)
    else:
        draft.load("spring", joint=ram, stiffness=draft.uniform(50, 400), rest=length + draft.uniform(0, 0.2))
        draft.stops(*((ram, 0.07, length) if draft.chance(0.5) else (hinge, 0.5)))


KINDS = (chain, carriage, four_bar, slider_crank, slotted_lever, chain, gears, belt, planet, rack, boom, motor_base)
