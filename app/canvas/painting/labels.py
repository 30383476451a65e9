"""Decides what is named on the drawing, and finds each name a place where it covers no other."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ..bodies import PIN
from ..frame import Frame
from ..geometry import direction, heading
from ..viewport import Viewport
from .pen import Label

_CELL = 6
_TURNS = [heading(math.radians(degrees)) for degrees in (0, 40, -40, 80, -80, 130, -130, 180)]


class Callout(NamedTuple):
    """The names at the axle of a ring gear, set out beside the ring: a ``leader`` and their corners, in pixels."""

    leader: list[complex]
    corners: dict[Label, complex]


def part_labels(frame: Frame, colour: str) -> Iterator[Label]:
    """Yield the name of each joint, and of each point that no joint uses, on the side that is free of links."""
    scene = frame.scene
    used = {point for joint in scene.model.joints.values() for point in joint.route}
    yield from (symbol.label(frame.placements, colour) for symbol in scene.joints.values())
    for point in scene.anchors:
        if point not in used:
            side = scene.free_side(frame.placements, [point])
            yield Label(point.partition(".")[2], frame.point(point), side, 1.4, colour)


def callouts(frame: Frame, labels: Sequence[Label], view: Viewport, size_of: Callable[[str], complex]) -> list[Callout]:
    """Move the names out of the crowded middle of each planetary stage, if they stay in view."""
    gearing, found, left = frame.scene.gearing, [], list(labels)
    for ring in sorted((wheel for wheel in gearing.teeth if wheel.internal), key=lambda wheel: -wheel.radius):
        axle = ring.centre.at(frame.placements)
        crowd = [label for label in left if label.axle is not None and abs(label.axle - axle) < frame.scene.unit]
        if len(crowd) < 2:
            continue
        centre, radius = view.to_screen(axle), (gearing.outer_radius(ring) + 2 * frame.scene.unit) * view.scale
        line = size_of("").imag
        lowest = max(radius - line * len(crowd), 0)
        top = centre + complex(max(math.sqrt(radius**2 - lowest**2), 0.75 * radius) + line, -radius)
        corners = {label: top + 1j * line * row for row, label in enumerate(crowd)}
        if view.shows(top) and all(view.shows(at + size_of(label.text)) for label, at in corners.items()):
            bracket = top - 2, top - 2 + 1j * line * len(crowd)
            middle = sum(bracket) / 2
            start = centre + direction(middle - centre) * 1.3 * frame.scene.unit * view.scale
            found.append(Callout([start, middle, *bracket], corners))
            left = [label for label in left if label not in corners]
    return found


def place_labels(
    labels: Iterable[Label],
    view: Viewport,
    unit: float,
    size_of: Callable[[str], complex],
    fixed: Mapping[Label, complex] | None = None,
) -> Iterator[tuple[Label, complex, complex]]:
    """Yield each label with its top left corner and size in pixels. One that finds no room is left out.

    None covers a pin or another label. Those that are ``fixed`` have their corners already.
    """
    labels, fixed, half = list(labels), fixed or {}, min(PIN * unit * view.scale, _CELL) * (1 + 1j)
    pins = {view.to_screen(label.axle) for label in labels if label.axle is not None}
    taken = {cell for pin in pins if view.shows(pin) for cell in _cells(pin - half, 2 * half)}
    for label, corner in fixed.items():
        taken.update(_cells(corner, size := size_of(label.text)))
        yield label, corner, size
    for label in labels:
        pixel = view.to_screen(label.at)
        if label not in fixed and view.shows(pixel):
            size = size_of(label.text)
            for corner in _corners(pixel, label.outward.conjugate(), label.clearance * unit * view.scale + 4, size):
                cells = _cells(corner, size)
                if view.shows(corner) and view.shows(corner + size) and taken.isdisjoint(cells):
                    taken.update(cells)
                    yield label, corner, size
                    break


def _corners(pixel: complex, outward: complex, clearance: float, size: complex) -> Iterator[complex]:
    for distance in (clearance, clearance + size.imag):
        for turn in _TURNS:
            side = outward * turn
            to_edge = side / max(abs(side.real), abs(side.imag))
            yield pixel + distance * side + complex(to_edge.real * size.real, to_edge.imag * size.imag) / 2 - size / 2


def _cells(corner: complex, size: complex) -> list[tuple[int, int]]:
    low, high = corner / _CELL, (corner + size) / _CELL
    columns, rows = range(int(low.real), int(high.real) + 1), range(int(low.imag), int(high.imag) + 1)
    return [(column, row) for column in columns for row in rows]
