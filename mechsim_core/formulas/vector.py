"""Vectors in the plane whose components are formulas."""

from dataclasses import dataclass

from .symbolic import Formula, atan2, power


@dataclass(frozen=True, slots=True)
class Vector:
    x: Formula
    y: Formula

    def __add__(self, other: "Vector") -> "Vector":
        return Vector(self.x + other.x, self.y + other.y)

    def __sub__(self, other: "Vector") -> "Vector":
        return Vector(self.x - other.x, self.y - other.y)

    def __mul__(self, factor: Formula | float) -> "Vector":
        return Vector(self.x * factor, self.y * factor)

    def left(self) -> "Vector":
        """Return the vector turned 90° anticlockwise."""
        return Vector(-self.y, self.x)

    def dot(self, other: "Vector") -> Formula:
        return self.x * other.x + self.y * other.y

    def length(self) -> Formula:
        return power(self.dot(self), 0.5)

    def angle_to(self, other: "Vector") -> Formula:
        """Return the signed angle from this vector to the other, in (−π, π]."""
        return atan2(self.left().dot(other), self.dot(other))
