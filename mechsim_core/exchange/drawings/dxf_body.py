"""Makes a body of a DXF drawing: its outline, its holes, and a point in each hole."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ...model.document import Model, Value
from ...model.edits import edit
from ...model.errors import ModelError, suggestion
from ...model.expressions.numbers import Numbers
from ...model.expressions.units import LENGTH
from ...model.restructuring import free_name
from .contours import Points, circle_of, contours_of
from .dxf_reading import UNITS, DxfDrawing

MOST_CORNERS = 10_000
_DETAIL = 1e-5  # of a ring's size: corners that add less are left out
_DECIMALS = 10  # of a metre


@dataclass(frozen=True)
class Part:
    """A flat part: the keys of a body that give its geometry (m), its width and height (m), and what was left out."""

    keys: dict[str, Any]
    size: tuple[float, float]
    left_out: str


def part_of(drawing: DxfDrawing, unit: str | None = None, layers: Collection[str] | None = None) -> Part:
    """Return the part on some ``layers``, by default all. A ``unit`` overrides the file's own.

    Its frame has the drawing's axes, and its origin at the centre of a disc, or else of the leftmost hole or the part.
    """
    unit = unit or drawing.unit
    if unit not in UNITS:
        raise ModelError(f"the drawing does not give its unit as one of {', '.join(UNITS)}; choose the unit")
    chosen = list(drawing.layers if layers is None else layers)
    for layer in chosen:
        if layer not in drawing.layers:
            hint = suggestion(layer, drawing.layers) or f"; the layers are {', '.join(drawing.layers)}"
            raise ModelError(f"there are no edges on a layer '{layer}'{hint}")
    left_out = ", ".join(f"{count} {kind}" for kind, count in drawing.left_out.items())
    left_out = left_out and f"Left out: {left_out}."
    try:
        contours = contours_of([curve for layer in chosen for curve in drawing.layers[layer]])
    except ModelError as error:
        raise ModelError(f"{error.cause}. {left_out}".strip(" .")) from None
    outline, *holes = (ring * UNITS[unit] for ring in (contours.outline, *contours.holes))
    return Part(_geometry(outline, holes), (float(np.ptp(outline.real)), float(np.ptp(outline.imag))), left_out)


def with_part(model: Model, part: Part, stem: str, thickness: Value, material: str) -> tuple[Model, str]:
    """Return the model with the part as a new body, and that body's name, which is made from ``stem``."""
    try:
        if Numbers(model).of(thickness, LENGTH) <= 0:
            raise ModelError("it must be greater than zero")
    except ModelError as error:
        raise ModelError(error.cause, key=("thickness",)) from None
    word = re.sub(r"\W+", "_", stem).strip("_")[:40]
    name = free_name(model, word if word[:1].isalpha() else f"part_{word}".rstrip("_"))
    model = edit(model, {("bodies", name): part.keys | {"thickness": thickness, "material": material}})
    Numbers(model).mass_properties(name)  # refuses an outline that has no section
    return model, name


def _geometry(outline: Points, holes: list[Points]) -> dict[str, Any]:
    disc, circles = circle_of(outline), [circle_of(hole) for hole in holes]
    centres = [circle[0] if circle else _centroid(hole) for hole, circle in zip(holes, circles, strict=True)]
    centres.sort(key=_pair)
    origin = disc[0] if disc else centres[0] if centres else _centroid(outline)
    points = {f"H{number}": _pair(centre - origin) for number, centre in enumerate(centres, 1)}
    keys: dict[str, Any] = {
        "position": _pair(origin),
        "points": points if [0, 0] in points.values() else {"O": [0, 0]} | points,
        "holes": sorted([*_pair(centre - origin), round(size, _DECIMALS)] for centre, size in filter(None, circles)),
        "cutouts": [_corners(hole - origin) for hole, circle in zip(holes, circles, strict=True) if not circle],
    }
    if disc:
        keys |= {"shape": "disc", "radius": round(disc[1], _DECIMALS)}
    else:
        keys |= {"shape": "plate", "outline": _corners(outline - origin)}
    count = len(keys.get("outline", ())) + sum(map(len, keys["cutouts"])) + 20 * len(keys["holes"])
    if count > MOST_CORNERS:
        raise ModelError(f"the part comes to {count:,} corners, at 20 a round hole; the limit is {MOST_CORNERS:,}")
    return keys


def _polygon(ring: Points) -> shapely.Polygon:
    return shapely.Polygon(np.column_stack([ring.real, ring.imag]))


def _centroid(ring: Points) -> complex:
    return complex(*_polygon(ring).centroid.coords[0])


def _corners(ring: Points) -> list[list[float]]:
    simple = _polygon(ring).simplify(_DETAIL * max(np.ptp(ring.real), np.ptp(ring.imag)))
    return [_pair(complex(x, y)) for x, y in shapely.get_coordinates(simple)[:-1]]


def _pair(place: complex) -> list[float]:
    return [round(float(place.real), _DECIMALS) + 0.0, round(float(place.imag), _DECIMALS) + 0.0]
