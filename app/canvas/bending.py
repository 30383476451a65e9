"""A flexible bar's centre line, and the placement that carries every point of the bar along with it."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from mechsim_core.model.channels import LINE_PARTS, STATIONS, line_channels
from mechsim_core.model.document import Body, Value
from mechsim_core.model.pose import Pose
from mechsim_core.model.shapes import ends_of

from .geometry import Columns, Row, direction

Places = NDArray[np.complexfloating]
Reals = NDArray[np.float64]

_THINNEST = 0.35
"""Half the width, in units, that a strip is drawn with at least: a leaf spring must still be seen and picked."""
_PIECES = 64
_SEARCHED = np.linspace(0, 1, 8 * (STATIONS - 1) + 1)


class Strip:
    """A flexible bar as it lies in its own frame (m). Arrays along it have a row for each station."""

    def __init__(self, name: str, body: Body, in_si: Callable[[Value], float]) -> None:
        self.start, end = ends_of(body, in_si)
        self.along, self.length, self.width = direction(end - self.start), abs(end - self.start), in_si(body.width or 0)
        self.rest: Places = np.linspace(self.start, end, STATIONS, dtype=complex)
        self.names = {part: line_channels(name, part) for part in LINE_PARTS}
        self.channels = [*self.names["x"], *self.names["y"], *self.names["angle"]]
        """Those that place it."""

    def half_width(self, unit: float) -> float:
        """Return half the width (m) that it is drawn with."""
        return max(self.width / 2, _THINNEST * unit)

    def outline(self, unit: float) -> BaseGeometry:
        """Return its outline while it is straight, with enough corners to bend smoothly."""
        line = shapely.LineString([(end.real, end.imag) for end in self.rest[[0, -1]]])
        return line.buffer(self.half_width(unit), quad_segs=8).segmentize(self.length / _PIECES)

    def read(self, values: Row | Columns) -> tuple[Places, Reals]:
        """Return the stations' places in world axes, and the angles that their sections give the body."""
        x, y, angles = np.split(np.array([values[name] for name in self.channels]), 3)
        return x + 1j * y, angles

    def written(self, places: Places, angles: Reals) -> dict[str, Reals]:
        """Return the channels that ``read`` takes."""
        return dict(zip(self.channels, [*places.real, *places.imag, *angles], strict=True))

    def chord(self, places: Places, angles: Reals) -> tuple[Any, Any]:
        """Return the origin and the angle that would lay the straight bar along the bent one's chord."""
        mean = angles.mean(axis=0)
        angle = mean + np.angle((places[-1] - places[0]) / (self.along * np.exp(1j * mean)))
        return places[0] - self.start * np.exp(1j * angle), angle

    def angle_at(self, local: complex, angles: Reals) -> Any:
        """Return the angle of the section that a point lies on."""
        before, share = self.between(np.array(((local - self.start) / self.along).real))
        return angles[before] + share * (angles[before + 1] - angles[before])

    def between(self, lengths: Reals) -> tuple[NDArray[np.intp], Reals]:
        """Return the station before each length along it, and the share of the way to the next."""
        stations = np.clip(lengths / self.length, 0, 1) * (STATIONS - 1)
        before = np.minimum(stations.astype(np.intp), STATIONS - 2)
        return before, stations - before


class Bent(Pose):
    """A strip at one instant. As a ``Pose`` it is that of its chord. Between stations its line is a cubic."""

    strip: Strip
    places: Places
    angles: Reals

    @classmethod
    def of(cls, strip: Strip, places: Places, angles: Reals) -> "Bent":
        origin, angle = strip.chord(places, angles)
        bent = cls(float(origin.real), float(origin.imag), float(angle))
        bent.strip, bent.places, bent.angles = strip, places, angles
        return bent

    @classmethod
    def placed(cls, strip: Strip, pose: Pose) -> "Bent":
        """Return a placement that is bent already, or else the straight strip in it."""
        if isinstance(pose, Bent):
            return pose
        return cls.of(strip, pose.to_world(0j) + strip.rest * np.exp(1j * pose.angle), np.full(STATIONS, pose.angle))

    def all_to_world(self, points: Places) -> Places:
        """Return where many points of the bar are. Each keeps its place in its section."""
        strip, tangents = self.strip, self.strip.along * np.exp(1j * self.angles)
        own = (points - strip.start) / strip.along
        before, share = strip.between(own.real)
        start, step = self.places[before], self.places[before + 1] - self.places[before]
        leaving, arriving = tangents[before] * np.abs(step) - step, tangents[before + 1] * np.abs(step) - step
        line = start + share * (step + (1 - share) * ((1 - share) * leaving - share * arriving))
        angles = self.angles[before] + share * (self.angles[before + 1] - self.angles[before])
        return np.asarray(line + (own - own.real.clip(0, strip.length)) * strip.along * np.exp(1j * angles))

    def to_world(self, local: complex) -> complex:
        return complex(self.all_to_world(np.array(local, complex)))

    def to_local(self, world: complex) -> complex:
        strip = self.strip
        line = strip.start + strip.along * strip.length * _SEARCHED
        places = self.all_to_world(line)
        nearest = int(np.abs(places - world).argmin())
        return complex(line[nearest] + (world - places[nearest]) * np.exp(-1j * self.angle_at(line[nearest])))

    def angle_at(self, local: complex) -> float:
        """Return the angle (rad) of the section that a point lies on."""
        return float(self.strip.angle_at(local, self.angles))

    @property
    def centre(self) -> complex:
        """The centroid of its line, in world axes."""
        return complex((self.places[1:] + self.places[:-1]).mean() / 2)


def angle_at(placement: Pose, local: complex) -> float:
    """Return a body's angle (rad) at one of its points."""
    return placement.angle_at(local) if isinstance(placement, Bent) else placement.angle
