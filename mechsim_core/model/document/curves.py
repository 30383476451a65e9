"""The keys of a cam's curve."""

from collections.abc import Iterator
from typing import Annotated, Literal

from ..expressions import units
from .values import ANGLE, ANY_CASE, LENGTH, SIZE, Element, Measures, Pair, Value

ALONG = "u"
"""The name that runs along a curve in its formulas. There it hides a parameter of that name."""

LawName = Literal["cycloidal", "harmonic", "3-4-5", "4-5-6-7", "modified trapezoid", "modified sine"]


class Move(Element):
    """A part of a follower's motion, while the cam turns ``over`` an angle."""

    move: Annotated[Literal["rise", "dwell", "return"], ANY_CASE]
    over: Annotated[Value, Measures(units.ANGLE, "positive")]
    by: Annotated[Value | None, Measures(None, "positive")] = None
    """A length for a sliding follower, and an angle for a swinging one. Without it, a return goes back to the start."""
    law: Annotated[LawName, ANY_CASE] = "cycloidal"


class CamLaw(Element):
    """The follower's motion through one turn of the cam, from which the profile follows."""

    motion: tuple[Move, ...]
    base: Annotated[Value, SIZE]
    """The radius of the profile's base circle."""
    follower: Annotated[Literal["sliding", "swinging"], ANY_CASE] = "sliding"
    offset: Annotated[Value, LENGTH] = 0
    """How far a sliding follower is to the right of the cam's centre, or a swinging face in from its pivot."""
    arm: Annotated[Value | None, SIZE] = None
    """From a swinging follower's pivot to its point."""
    pivot: Annotated[Value | None, SIZE] = None
    """How far a swinging follower's pivot is from the cam's centre."""
    side: Annotated[Literal["left", "right"], ANY_CASE] = "left"
    """Where the arm touches the cam, as one looks from the cam's centre to the pivot."""
    clockwise: bool = False
    bearing: Annotated[Value, ANGLE] = "90 deg"
    """The way that a sliding follower rises, or from the centre to a pivot; in the cam's axes, as the motion starts."""
    pressure_limit: Annotated[Value | None, Measures(units.ANGLE, "positive")] = None
    """The steepest pressure angle that draws no warning: 30 deg if the follower slides, and 35 deg if it swings."""


class Curve(Element):
    """A curve in the first body's axes, from the first point: by formulas, through points, or from a law."""

    x: Annotated[Value | None, Measures(units.LENGTH, reads="along")] = None
    y: Annotated[Value | None, Measures(units.LENGTH, reads="along")] = None
    u: Annotated[Pair | None, Measures(None)] = None
    """Its first and its last value."""
    points: Annotated[tuple[Pair, ...] | None, LENGTH] = None
    closed: bool = False
    """Whether the last of the ``points`` leads back to the first. It does anyway if they are at one place."""
    law: CamLaw | None = None

    def faults(self) -> Iterator[str]:
        """Yield what is wrong with the choice of its keys."""
        formulas = [value is not None for value in (self.x, self.y, self.u)]
        if any(formulas) + (self.points is not None) + (self.law is not None) != 1:
            yield "'curve' takes either 'x', 'y' and 'u', or 'points', or 'law'"
        elif any(formulas) and not all(formulas):
            yield f"'curve' needs 'x', 'y' and 'u' = [first, last], but '{'xyu'[formulas.index(False)]}' is missing"
        elif self.closed and any(formulas):
            yield "'closed' goes with 'points'; a curve of formulas is closed if its ends meet"
