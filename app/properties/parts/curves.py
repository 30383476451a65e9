"""A cam's curve in the inspector: one choice, which unfolds its points or its formulas."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mechsim_core import Model, edit
from mechsim_core.model.checks import problems
from mechsim_core.model.curves import curve_of
from mechsim_core.model.document import GROUND, Cam, Curve
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers

from ...canvas.geometry import heading
from ...editor.building.draft import pair
from ...elements import scene_of
from ...elements.joints.cam.symbol import CamSymbol
from ..cells import Cell, Row

POINTS, FORMULAS, LAW = "points", "formulas", "a follower's motion"
_SAMPLES = 24
_WAY = "Changing to points samples the curve. Changing to formulas starts from a circle or a line like it."
_POINTS = "A point on each line, as x; y, in the first body's axes from the first point. Or drag them on the canvas."
_FORMULA = "A formula of u, in the first body's axes from the first point. It is in metres unless it has a unit."


def way_of(curve: Curve) -> str:
    """Return how a curve is given."""
    return LAW if curve.law is not None else POINTS if curve.points is not None else FORMULAS


def curve_rows(name: str, joint: Cam) -> Iterator[Row]:
    """Yield the choice, and what it unfolds."""
    key, curve, way = ("joints", name, "curve"), joint.curve, way_of(joint.curve)
    yield Row("Curve from", (Cell(key, "choice", options=(POINTS, FORMULAS, *[LAW] * (way == LAW)), value=way),), _WAY)
    if way == POINTS:
        yield Row("Points", (Cell((*key, "points"), "grid", units.LENGTH, value=curve.points),), _POINTS)
        tip = "The last point leads back to the first. The ends of an open curve are stops."
        yield Row("Closed", (Cell((*key, "closed"), "flag", value=curve.closed),), tip)
    elif way == FORMULAS:
        for axis in "xy":
            yield Row(f"{axis}(u)", (Cell((*key, axis), "text", value=getattr(curve, axis)),), _FORMULA)
        cells = (Cell((*key, "u", end), "value", value=curve.u and curve.u[end]) for end in (0, 1))
        yield Row("u", tuple(cells), "Its first and its last value. The curve is closed if its ends meet.")


def with_curve_from(model: Model, name: str, way: str) -> Model:
    """Return the model with a cam's curve given in another way."""
    profile = curve_of(Numbers(model), name)
    places = profile.at(np.linspace(profile.first, profile.last, _SAMPLES + 1))[: _SAMPLES + 1 - profile.is_closed]
    curve: dict[str, Any]
    if way == POINTS:
        curve = {"points": [pair(complex(at)) for at in places.round(9)], "closed": profile.is_closed}
    elif profile.is_closed:
        centre = complex(places.mean().round(6))
        radius = np.abs(places - centre).mean()
        x, y = (f"{at:zg} + {radius:.4g}*{wave}(u)" for at, wave in ((centre.real, "cos"), (centre.imag, "sin")))
        curve = {"x": x, "y": y, "u": [0, "2*pi"]}
    else:
        x, y = (f"{each[0]:zg} + {each[-1] - each[0]:zg}*u" for each in (places.real.round(6), places.imag.round(6)))
        curve = {"x": x.replace("+ -", "- "), "y": y.replace("+ -", "- "), "u": [0, 1]}
    return edit(model, {("joints", name, "curve"): curve})


def with_side_kept(before: Model, after: Model, name: str) -> Model:
    """Return the model with a point that was on the curve sketched a little off it, on the side that was drawn free.

    The sketch says which side a new roller is on, and that must not be left to rounding.
    """
    if problems(before):
        return after
    scene = scene_of(before)
    symbol, body = scene.joints[name], after.joints[name].bodies[1]
    if not isinstance(symbol, CamSymbol) or not symbol.is_point or body == GROUND:
        return after
    carrier, follower, (at, left) = scene.start[symbol.first.body], scene.start[body], symbol.touch(scene.start)
    little = symbol.track.size / 1000
    if abs(carrier.to_world(at) - symbol.place(scene.start)) > little / 2:
        return after
    place = follower.to_world(0j) + little * symbol.side * left * heading(carrier.angle)
    return edit(after, {("bodies", body, "position"): pair(place)})
