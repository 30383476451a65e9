"""Writes the bodies' outlines and the points' traces as a DXF drawing in millimetres."""

from __future__ import annotations

import cmath
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import Any

import ezdxf
import numpy as np
import shapely
from ezdxf.filemanagement import new

from ...model.curves import curve_of
from ...model.document import GROUND, Cam, Model, body_of
from ...model.errors import MechsimError
from ...model.expressions.numbers import Numbers
from ...model.pose import Pose, Poses, pose_of
from ...model.shapes import outline_of
from ..atomic import write_bytes
from ..results.reactions import indeterminate_note
from .contours import Points, circle_of

MOST_VERTICES = 200_000
_MILLIMETRES = 1000
_TRACE_TOLERANCE = 1e-6  # of a trace's size: vertices that add less are left out
_CURVE_SAMPLES = 4000
_GUIDE = "CENTER"  # the line type of what is not an edge of a part


def write_dxf(
    path: str | PathLike[str], model: Model, poses: Poses, traces: Mapping[str, Points], indeterminate: Sequence[str]
) -> None:
    """Write each body in its pose on a layer of its own, and each trace (m, as x + iy) on another."""
    lines = {point: _thinned(trace) for point, trace in traces.items()}
    if (count := sum(map(len, lines.values()))) > MOST_VERTICES:
        raise MechsimError(
            f"the traces have {count:,} vertices, and the limit is {MOST_VERTICES:,}; choose a shorter time",
            file=str(path),
        )
    drawing, numbers = Drawing(), Numbers(model)
    for name in (GROUND, *model.bodies):
        drawing.start_layer(name)
        _draw_body(drawing, numbers, name, pose_of(poses, name))
    for point, line in lines.items():
        drawing.start_layer(f"trace-{point.replace('.', '-')}")
        drawing.polyline(line)
    write_bytes(path, drawing.finish(indeterminate_note(indeterminate)))


def _draw_body(drawing: Drawing, numbers: Numbers, name: str, pose: Pose) -> None:
    model = numbers.model
    points = [pose.to_world(complex(*numbers.pair(point))) for point in model.points_of(name).values()]
    for point in points:
        drawing.point(point)
    for joint in model.joints.values():
        for centre, radius in zip(joint.between, numbers.wheel_radii(joint), strict=True):
            if radius and body_of(centre) == name:
                drawing.circle(pose.to_world(complex(*numbers.point(centre))), radius, _GUIDE)
    _draw_cams(drawing, numbers, name, pose)
    if name == GROUND:
        return
    if outline := outline_of(numbers.model.bodies[name], numbers.of):
        for ring in shapely.get_rings(shapely.get_parts(outline)):
            corners = np.array([pose.to_world(complex(*corner)) for corner in ring.coords])
            if circle := circle_of(corners):  # a shape's circles are polygons of the same area
                drawing.circle(circle[0], math.sqrt(shapely.Polygon(ring).area / math.pi))
            else:
                drawing.polyline(corners[:-1], is_closed=True)
        return
    if (size := model.bodies[name].radius) is not None:
        drawing.circle(pose.to_world(0j), numbers.of(size), _GUIDE)
    drawing.polyline(points, is_closed=len(points) > 2, linetype=_GUIDE)


def _draw_cams(drawing: Drawing, numbers: Numbers, body: str, pose: Pose) -> None:
    """Draw the curves that a body carries, and its rollers and flat faces."""
    for name, joint in numbers.model.joints.items():
        if isinstance(joint, Cam) and body in joint.bodies:
            curve, point = curve_of(numbers, name), complex(*numbers.point(joint.between[joint.bodies.index(body)]))
            line = _thinned(curve.at(curve.samples(_CURVE_SAMPLES)))
            if body == joint.bodies[0]:
                corners = line[:-1] if curve.is_closed else line
                drawing.polyline((pose.to_world(point + at) for at in corners), is_closed=curve.is_closed)
            elif joint.face is not None:
                half = cmath.rect(np.abs(line - line[0]).max() / 2, numbers.of(joint.face))
                drawing.polyline([pose.to_world(point - half), pose.to_world(point + half)], linetype=_GUIDE)
            elif radius := numbers.of(joint.roller or 0):
                drawing.circle(pose.to_world(point), radius)


def _thinned(trace: Points) -> Points:
    trace = trace[np.isfinite(trace)]
    if len(trace) < 3:
        return trace
    size = math.hypot(np.ptp(trace.real), np.ptp(trace.imag))
    line = shapely.linestrings(trace.real, trace.imag)
    x, y = shapely.get_coordinates(shapely.simplify(line, _TRACE_TOLERANCE * size, preserve_topology=False)).T
    return np.asarray(x + 1j * y)


class Drawing:
    """Takes world points (m), and keeps the extent of what it is given."""

    def __init__(self) -> None:
        self._document = new("R2010", setup=["linetypes"], units=ezdxf.units.MM)
        self._space = self._document.modelspace()
        self._layer = "0"
        self._reach: list[complex] = []
        self._circles: set[tuple[str, complex, float]] = set()

    def start_layer(self, name: str) -> None:
        layers = self._document.layers
        while layers.has_entry(name):  # layers' names ignore case
            name += "-"
        layers.add(name, color=len(layers) % 6 + 1)
        self._layer = name

    def point(self, at: complex) -> None:
        self._space.add_point(self._placed([at])[0], dxfattribs=self._style())

    def circle(self, centre: complex, radius: float, linetype: str = "BYLAYER") -> None:
        if (self._layer, centre, radius) not in self._circles:  # a wheel may be in several meshes
            self._circles.add((self._layer, centre, radius))
            middle, *_ = self._placed([centre, centre - radius * (1 + 1j), centre + radius * (1 + 1j)])
            self._space.add_circle(middle, radius * _MILLIMETRES, dxfattribs=self._style(linetype))

    def polyline(self, points: Iterable[complex], *, is_closed: bool = False, linetype: str = "BYLAYER") -> None:
        if len(placed := self._placed(points)) > 1:
            line = self._space.add_lwpolyline([], close=is_closed, dxfattribs=self._style(linetype))
            line.lwpoints.extend([(x, y, 0, 0, 0) for x, y in placed])  # one at a time, the cost is quadratic

    def finish(self, note: str) -> bytes:
        """Add a note under the drawing, have the file open on all of it, and return the file's content."""
        reach = np.array(self._reach or [0j])
        low, high = complex(reach.real.min(), reach.imag.min()), complex(reach.real.max(), reach.imag.max())
        size, middle = abs(high - low) or 100.0, (low + high) / 2
        if note:
            self.start_layer("mechsim-notes")
            place = {"insert": (low.real, low.imag - size / 20), "char_height": size / 60, "width": size * 0.8}
            self._space.add_mtext(note, self._style() | place)
        self._document.header["$LTSCALE"] = size / 50
        self._document.set_modelspace_vport(1.2 * size, (middle.real, middle.imag))
        text = io.StringIO()
        self._document.write(text)
        return self._document.encode(text.getvalue())

    def _placed(self, points: Iterable[complex]) -> list[tuple[float, float]]:
        scaled = [complex(point) * _MILLIMETRES for point in points]
        self._reach += scaled
        return [(point.real, point.imag) for point in scaled]

    def _style(self, linetype: str = "BYLAYER") -> dict[str, Any]:
        return {"layer": self._layer, "linetype": linetype}
