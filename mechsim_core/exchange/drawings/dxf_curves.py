"""Turns each kind of DXF edge into points along it."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any

import numpy as np
from ezdxf.lldxf import const
from ezdxf.math import BSpline, Vec3, closed_uniform_bspline
from numpy.typing import NDArray
from scipy import interpolate

from ...model.errors import ModelError

EDGES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}

_Floats = NDArray[np.float64]

_ARC_STEP = math.radians(1.5)
_SPLINE_SAG = 5e-5  # of the spline's size
_SPAN_STEPS = [2**power for power in range(2, 11)]
_LEAST_BULGE = 1e-6  # a flatter arc has its centre so far off that rounding would move its ends
_FRAME_ORDERS = {5: 3, 6: 4}  # by a polyline's smooth type: quadratic, cubic


def curves_of(entity: Any) -> Iterator[Iterable[Vec3]]:
    """Yield points along an entity in its block's axes; ezdxf undoes a mirrored extrusion."""
    kind, given = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield given.start, given.end
    elif kind in ("CIRCLE", "ARC"):
        start, end = (given.start_angle, given.end_angle) if kind == "ARC" else (0, 360)
        yield entity.vertices(np.degrees(_steps(math.radians(start), math.radians(end))))
    elif kind == "ELLIPSE":
        yield entity.vertices(_steps(given.start_param, given.end_param))
    elif kind == "SPLINE":
        yield _spline(entity)
    elif kind == "POLYLINE":
        yield from _polyline(entity)
    else:
        entity.set_points([(x, y, _bulge(bulge)) for x, y, bulge in entity.get_points("xyb")], "xyb")
        yield from _pieces(entity)


def _pieces(polyline: Any) -> Iterator[Iterable[Vec3]]:
    for piece in polyline.virtual_entities():
        yield from curves_of(piece)


def _bulge(bulge: float) -> float:
    return 0.0 if abs(bulge) < _LEAST_BULGE else bulge


def _polyline(entity: Any) -> Iterator[Iterable[Vec3]]:
    """A spline-fit polyline lists the frame that steers its curve among the vertices that lie on it."""
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        raise ModelError("it holds a mesh; save a flat view of the part")
    drawn = [vertex for vertex in entity.vertices if not vertex.dxf.flags & const.VTX_SPLINE_FRAME_CONTROL_POINT]
    if entity.vertices and not drawn:
        frame = list(entity.points_in_wcs())
        order = min(_FRAME_ORDERS.get(entity.dxf.smooth_type, 4), len(frame))
        yield _flattened(closed_uniform_bspline(frame, order) if entity.is_closed else BSpline(frame, order))
        return
    for vertex in drawn:
        vertex.dxf.bulge = _bulge(vertex.dxf.bulge)
    entity.vertices[:] = drawn
    yield from _pieces(entity)


def _spline(entity: Any) -> Iterable[Vec3]:
    is_closed = bool(entity.dxf.flags & (const.CLOSED_SPLINE | const.PERIODIC_SPLINE))
    frame = Vec3.list(entity.control_points)
    if not frame:
        tangents = [entity.dxf.get(name) for name in ("start_tangent", "end_tangent")]
        return _through(Vec3.list(entity.fit_points), tangents, is_closed)
    if is_closed and not len(entity.knots) and not frame[0].isclose(frame[-1]):
        degree, weights = entity.dxf.degree, list(entity.weights)
        if frame[:degree] == frame[-degree:]:  # the overlap that closes it is written out
            frame, weights = frame[:-degree], weights[:-degree]
        return _flattened(closed_uniform_bspline(frame, degree + 1, weights or None))
    return _flattened(entity.construction_tool())


def _flattened(spline: BSpline) -> Iterable[Vec3]:
    """Keep to the curve's own range of knots; ezdxf's flattening runs past it where the ends are not clamped."""
    places, knots = np.array([point.xyz for point in spline.control_points]), np.array(spline.knots())
    weights = np.array(spline.weights() or np.ones(len(places)))[:, None]
    weighted = interpolate.BSpline(knots, np.hstack([places * weights, weights]), spline.degree)

    def curve(along: _Floats) -> _Floats:
        values = weighted(along)
        return np.asarray(values[:, :3] / values[:, 3:])

    size = float(np.ptp(places, axis=0).max())
    return _sampled(curve, np.unique(knots[spline.degree : len(places) + 1]), size) if size else []


def _through(points: list[Vec3], tangents: Sequence[Vec3 | None], is_closed: bool) -> Iterable[Vec3]:
    """Follow the cubic that CAD programs draw through fit points: by chord length, and unbent at a free end."""
    if is_closed:
        points = [*(points[:-1] if points[0].isclose(points[-1]) else points), points[0]]
    places = np.array([place for place, _ in groupby(point.xyz for point in points)])
    if len(places) < 2:
        return []
    knots = np.cumsum([0, *np.linalg.norm(np.diff(places, axis=0), axis=1)])
    start, end = tangents
    if is_closed:
        start, end = start or end, end or start
    ends: Any = [(1, tangent.normalize().xyz) if tangent else "natural" for tangent in (start, end)]
    cubic = interpolate.CubicSpline(knots, places, bc_type="periodic" if is_closed and not start else ends)
    return _sampled(cubic, knots, float(np.ptp(places, axis=0).max()))


def _sampled(curve: Callable[[_Floats], Any], knots: _Floats, size: float) -> Iterator[Vec3]:
    """Halve the steps between each two knots until the chords lie close to the curve."""
    for start, end in pairwise(knots):
        for steps in _SPAN_STEPS:
            places = curve(np.linspace(start, end, 2 * steps + 1))
            sags = places[1::2] - (places[:-1:2] + places[2::2]) / 2
            if np.linalg.norm(sags, axis=1).max() <= size * _SPLINE_SAG:
                break
        yield from Vec3.generate(places[:-1:2].tolist())
    yield Vec3(curve(knots[-1:])[0].tolist())


def _steps(start: float, end: float) -> list[float]:
    """Return angles (rad) anticlockwise from one to another. Ends that are a turn apart make a whole turn."""
    span = (end - start) % math.tau
    if span < 1e-6 and abs(end - start) > 1:
        span += math.tau
    count = max(math.ceil(span / _ARC_STEP - 1e-6), 4)
    return [start + span * step / count for step in range(count + 1)]
