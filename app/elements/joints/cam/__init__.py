"""A follower on a curve: a cam, a rail or a groove."""

from typing import Any

from mechsim_core.model.document import Joint
from mechsim_core.model.expressions.numbers import Numbers

from ....canvas.geometry import heading
from ....editor.building.draft import pair
from ....editor.building.entry import Entry
from ...kind import USUAL_RADIUS, Kind
from .building import cam
from .symbol import CamSymbol


def _circle(centre: complex, radius: float) -> dict[str, Any]:
    x, y = (f"{value:.9g} + " * bool(value) for value in pair(centre))
    return {"curve": {"x": f"{x}{radius:.9g}*cos(u)", "y": f"{y}{radius:.9g}*sin(u)", "u": [0, "2*pi"]}}


def _fitted(numbers: Numbers, old: Joint, offset: complex) -> dict[str, Any]:
    """Return a curve through the second point: a guide's line, ready to be bent, or else a circle."""
    if old.type in ("slot", "slider"):
        along = heading(numbers.of(old.axis))
        reach = max(2 * abs(offset), 5 * USUAL_RADIUS)
        return {"curve": {"points": [pair(offset + along * reach * step / 2) for step in range(-2, 3)]}}
    return _circle(0j, abs(offset)) if abs(offset) > 1e-9 else _circle(-1j * USUAL_RADIUS, USUAL_RADIUS)


_WORDS = {
    "between": ("Curve and follower", "The curve is measured from the first point. The second point follows it."),
    "roller": ("Roller radius", "Of a circle about the second point. With no roller or face, the point follows."),
    "face": ("Flat face at", "The angle, in the follower's frame, of a flat face through the second point."),
    "lift_off": ("Can lift off", "The follower can leave the curve and land. Otherwise it is held, as in a groove."),
    "restitution": ("Rebound", "The share of its speed that the follower keeps on landing, or at an end: 0 to 1."),
}
_HINT = "Click points of a curve, and end on the last, or on the first to close it. Then click the follower."
KIND = Kind(
    "cam",
    CamSymbol,
    [Entry("cam", "Cam, rail", "egg-outline", "", _HINT, cam, "curve")],
    _WORDS,
    _circle(0j, USUAL_RADIUS),
    _fitted,
)
