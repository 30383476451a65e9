"""Units, and the kinds of quantity that they measure.

The list is closed on purpose. A general library knows ``t``, ``d``, ``h`` and ``a`` as tonne, day, hour and year,
which would turn ``30 deg*t`` into a mass.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple


class Dimension(NamedTuple):
    """Exponents of the base quantities. Angles have none; ``cycles`` keeps hertz from passing as rad/s."""

    length: float = 0
    mass: float = 0
    time: float = 0
    cycles: float = 0

    def times(self, other: "Dimension", power: float = 1) -> "Dimension":
        """Return the dimension of ``self * other^power``."""
        length, mass, time, cycles = other
        return Dimension(
            self.length + power * length,
            self.mass + power * mass,
            self.time + power * time,
            self.cycles + power * cycles,
        )


@dataclass(frozen=True)
class Quantity:
    """A kind of value: what a message calls it, its SI unit, and its dimension."""

    name: str
    unit: str
    dimension: Dimension


ANGLE = Quantity("an angle", "rad", Dimension())
COUNT = Quantity("a plain number", "", Dimension())
LENGTH = Quantity("a length", "m", Dimension(1))
MASS = Quantity("a mass", "kg", Dimension(0, 1))
TIME = Quantity("a time", "s", Dimension(0, 0, 1))
SPEED = Quantity("a speed", "m/s", Dimension(1, 0, -1))
SLOWNESS = Quantity("a time per length", "s/m", Dimension(-1, 0, 1))
ANGULAR_SPEED = Quantity("an angular speed", "rad/s", Dimension(0, 0, -1))
ACCELERATION = Quantity("an acceleration", "m/s^2", Dimension(1, 0, -2))
ANGULAR_ACCELERATION = Quantity("an angular acceleration", "rad/s^2", Dimension(0, 0, -2))
INERTIA = Quantity("a moment of inertia", "kg*m^2", Dimension(2, 1))
FORCE = Quantity("a force", "N", Dimension(1, 1, -2))
TORQUE = Quantity("a torque", "N*m", Dimension(2, 1, -2))
STIFFNESS = Quantity("a stiffness", "N/m", Dimension(0, 1, -2))
ANGULAR_STIFFNESS = Quantity("an angular stiffness", "N*m/rad", TORQUE.dimension)
DAMPING = Quantity("a damping rate", "N*s/m", Dimension(0, 1, -1))
ANGULAR_DAMPING = Quantity("an angular damping rate", "N*m*s/rad", Dimension(2, 1, -1))
ENERGY = Quantity("an energy", "J", TORQUE.dimension)
POWER = Quantity("a power", "W", Dimension(2, 1, -3))
PRESSURE = Quantity("a pressure", "Pa", Dimension(-1, 1, -2))
DENSITY = Quantity("a density", "kg/m^3", Dimension(-3, 1))
FREQUENCY = Quantity("a frequency", "Hz", Dimension(0, 0, -1, 1))


def contact_stiffness(exponent: float) -> Quantity:
    """Return what the stiffness measures in a force that goes as a power of the depth."""
    if exponent == 1:
        return STIFFNESS
    power = "(10/9)" if exponent == 10 / 9 else str(exponent).removesuffix(".0")
    return Quantity("a contact stiffness", f"N/m^{power}", FORCE.dimension.times(LENGTH.dimension, -exponent))


class Coordinate(NamedTuple):
    """The quantities that go with a coordinate, which either turns or slides."""

    position: Quantity
    speed: Quantity
    acceleration: Quantity
    effort: Quantity
    stiffness: Quantity
    damping: Quantity


TURNING = Coordinate(ANGLE, ANGULAR_SPEED, ANGULAR_ACCELERATION, TORQUE, ANGULAR_STIFFNESS, ANGULAR_DAMPING)
SLIDING = Coordinate(LENGTH, SPEED, ACCELERATION, FORCE, STIFFNESS, DAMPING)

_POUND, _INCH, _STANDARD_GRAVITY = 0.45359237, 0.0254, 9.80665
_POUND_FORCE = _POUND * _STANDARD_GRAVITY
_SIZES: dict[Quantity, dict[str, float]] = {
    ANGLE: {"rad": 1, "mrad": 1e-3, "deg": math.pi / 180, "°": math.pi / 180, "rev": math.tau, "turn": math.tau},
    LENGTH: {"m": 1, "km": 1e3, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "um": 1e-6, "μm": 1e-6, "nm": 1e-9}
    | {"in": _INCH, "inch": _INCH, "ft": 12 * _INCH},
    MASS: {"kg": 1, "g": 1e-3, "mg": 1e-6, "ug": 1e-9, "μg": 1e-9, "tonne": 1e3, "lb": _POUND, "oz": _POUND / 16},
    TIME: {"s": 1, "sec": 1, "ms": 1e-3, "us": 1e-6, "μs": 1e-6, "ns": 1e-9, "min": 60, "h": 3600, "hour": 3600},
    ANGULAR_SPEED: {"rpm": math.tau / 60, "rps": math.tau},
    FREQUENCY: {"Hz": 1, "kHz": 1e3},
    FORCE: {"N": 1, "uN": 1e-6, "μN": 1e-6, "mN": 1e-3, "kN": 1e3, "MN": 1e6, "GN": 1e9}
    | {"kgf": _STANDARD_GRAVITY, "lbf": _POUND_FORCE},
    TORQUE: {"Nm": 1, "Nmm": 1e-3, "mNm": 1e-3, "kNm": 1e3},
    ENERGY: {"J": 1, "mJ": 1e-3, "kJ": 1e3},
    POWER: {"W": 1, "mW": 1e-3, "kW": 1e3, "MW": 1e6, "hp": 550 * 12 * _INCH * _POUND_FORCE},
    PRESSURE: {"Pa": 1, "kPa": 1e3, "MPa": 1e6, "GPa": 1e9, "bar": 1e5, "psi": _POUND_FORCE / _INCH**2},
    Quantity("an impulse", "N*s", Dimension(1, 1, -1)): {"Ns": 1},
}
_SPELLED_OUT = {
    "rad": ("radian",),
    "deg": ("degree",),
    "m": ("meter", "metre"),
    "cm": ("centimeter", "centimetre"),
    "mm": ("millimeter", "millimetre"),
    "kg": ("kilogram",),
    "g": ("gram",),
    "s": ("second",),
    "min": ("minute",),
    "N": ("newton",),
}
_CYRILLIC = {"м": "m", "см": "cm", "мм": "mm", "мкм": "um", "кг": "kg", "г": "g", "с": "s", "мс": "ms", "мин": "min"}
_CYRILLIC |= {"рад": "rad", "град": "deg", "об": "rev", "Н": "N", "кН": "kN", "Па": "Pa", "кПа": "kPa", "МПа": "MPa"}


class Unit(NamedTuple):
    """A unit's size in SI, and its dimension."""

    size: float
    dimension: Dimension


UNITS = {name: Unit(size, kind.dimension) for kind, sizes in _SIZES.items() for name, size in sizes.items()}
UNITS |= {word + plural: UNITS[name] for name, words in _SPELLED_OUT.items() for word in words for plural in ("", "s")}
UNITS |= {alias: UNITS[name] for alias, name in (_CYRILLIC | {"RPM": "rpm"}).items()}


def describe(dimension: Dimension) -> str:
    """Name a dimension for a message: "a mass", or its base units where it has no name."""
    for kind in (*_SIZES, SPEED, ACCELERATION, INERTIA, STIFFNESS, DAMPING, DENSITY):
        if kind.dimension == dimension:
            return kind.name
    powers = zip(("m", "kg", "s", "cycle"), dimension, strict=True)
    return "a quantity in " + "*".join(unit if power == 1 else f"{unit}^{power:g}" for unit, power in powers if power)
