"""Writes a cam's curve for cutting: in millimetres, in the cam's own axes, with its first point at the origin."""

from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...analysis.cams.report import cam_named
from ...model.checks import check
from ...model.curves import Profile, curve_of
from ...model.curves.designs import Design
from ...model.curves.profile import Floats, Places
from ...model.document import Model, Value
from ...model.errors import ModelError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers
from ..atomic import write_bytes
from ..results.delimited import write_delimited
from ..results.tables import Column, DataTable
from .dxf_writing import MOST_VERTICES, Drawing

TOLERANCE = "1 um"
_WITHIN = np.linspace(0.0, 1.0, 9)[1:-1, None]
"""The shares of each chord at which the curve's distance from it is measured."""
_AIM = 0.95
"""Of the tolerance, since the farthest place may lie between those."""

_Path = str | PathLike[str]


class Chords(NamedTuple):
    """Corners on a curve at ``u``, with both its ends. No chord is farther than ``error`` (m) from the curve."""

    u: Floats
    corners: Places
    error: float


def chords_of(curve: Profile, tolerance: float) -> Chords:
    """Divide a curve until its chords are within a tolerance (m) of it."""
    if not tolerance > 0:
        raise ModelError("the chordal error must be greater than zero")
    u = curve.samples(90, each=1)
    while True:
        corners = curve.at(u)
        chords, offsets = np.diff(corners), curve.at(u[:-1] + _WITHIN * np.diff(u)) - corners[:-1]
        shares = np.clip((offsets * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-300), 0, 1)
        errors = np.abs(offsets - shares * chords).max(axis=0)
        counts = np.maximum(np.ceil(np.sqrt(errors / (_AIM * tolerance))), 1)
        if counts.max() == 1:
            return Chords(u, corners, float(errors.max()) / _AIM)
        if not counts.sum() <= MOST_VERTICES:
            raise ModelError(f"the profile would have over {MOST_VERTICES:,} corners; allow a larger chordal error")
        u = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), u)


def write_profile(path: _Path, model: Model, joint: str | None = None, tolerance: Value = TOLERANCE) -> float:
    """Write a cam's profile as DXF or CSV, by the file's suffix. Return the chordal error (m)."""
    writers = {".dxf": write_profile_dxf, ".csv": write_profile_csv}
    if (suffix := Path(path).suffix.lower()) not in writers:
        raise ModelError("a profile's file must end in .dxf or .csv", file=str(path))
    return writers[suffix](path, model, joint, tolerance)


def write_profile_dxf(path: _Path, model: Model, joint: str | None = None, tolerance: Value = TOLERANCE) -> float:
    """Write the profile as one polyline, with the centre and a note on other layers. Return the chordal error (m)."""
    curve, chords = _divided(model, joint, tolerance)
    drawing = Drawing()
    drawing.start_layer("profile")
    drawing.polyline(chords.corners[:-1] if curve.is_closed else chords.corners, is_closed=curve.is_closed)
    drawing.start_layer("centre")
    drawing.point(0j)
    write_bytes(path, drawing.finish(f"Millimetres. The chordal error is at most {chords.error * 1e3:.2g} mm."))
    return chords.error


def write_profile_csv(path: _Path, model: Model, joint: str | None = None, tolerance: Value = TOLERANCE) -> float:
    """Write the ``profile_table``, and return the chordal error (m)."""
    table, error = profile_table(model, joint, tolerance)
    write_delimited(table, path)
    return error


def profile_table(model: Model, joint: str | None = None, tolerance: Value = TOLERANCE) -> tuple[DataTable, float]:
    """Return a row for each corner, and the chordal error (m). A law adds the follower's point and its motion."""
    curve, (u, corners, error) = _divided(model, joint, tolerance)
    columns: list[Column] = [("x [mm]", corners.real * 1e3), ("y [mm]", corners.imag * 1e3)]
    if isinstance(curve, Design):
        pitch, motion = curve.pitch(u) * 1e3, [curve.motion.at(u, order) for order in range(4)]
        unit, scale = ("deg", 180 / np.pi) if curve.follower.arm else ("mm", 1e3)
        titles = "displacement [{}]", "velocity [{}/rad]", "acceleration [{}/rad^2]", "jerk [{}/rad^3]"
        columns += [("cam angle [deg]", np.degrees(u)), ("pitch x [mm]", pitch.real), ("pitch y [mm]", pitch.imag)]
        columns += [(title.format(unit), values * scale) for title, values in zip(titles, motion, strict=True)]
        columns.append(("pressure angle [deg]", np.degrees(curve.follower.pressure_angle(*motion[:2]))))
        columns.append(("radius of curvature [mm]", curve.follower.radius(*motion[:3]) * 1e3))
    else:
        columns.append(("u [1]", u))
    return DataTable(model, columns, facts={"chordal error [m]": error}), error


def _divided(model: Model, joint: str | None, tolerance: Value) -> tuple[Profile, Chords]:
    check(model)
    numbers = Numbers(model)
    curve = curve_of(numbers, cam_named(model, joint))
    return curve, chords_of(curve, numbers.of(tolerance, units.LENGTH))
