"""Decides what is named on the drawing, and finds each name a place where it covers no other."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from mechsim_core.model.document import GROUND

from .bodies import BLOCK, PIN
from .frame import Frame
from .geometry import direction, heading
from .symbols import underside, widest_gap
from .viewport import Viewport

_CELL = 6
_TURNS = [heading(math.radians(degrees)) for degrees in (0, 40, -40, 80, -80, 130, -130, 180)]


class Label(NamedTuple):
    """A text for a world point ``at``, best put ``clearance`` units from it towards the unit vector ``outward``.

    ``axle`` is where the pin is that it names, or that its motor or torque turns.
    """

    text: str
    at: complex
    outward: complex
    clearance: float
    colour: str
    axle: complex | None = None


class Callout(NamedTuple):
    """The names at the axle of a ring gear, set out beside the ring: a ``leader`` and their corners, in pixels."""

    leader: list[complex]
    corners: dict[Label, complex]


def part_labels(frame: Frame, colour: str) -> Iterator[Label]:
    """Yield the name of each joint, and of each point that no joint uses, on the side that is free of links."""
    scene = frame.scene
    worked = {driver.joint for driver in scene.model.drivers.values()}
    worked |= {load.joint for load in scene.model.loads.values() if load.type != "force" and load.joint}
    used: set[str] = set()
    for name, joint in scene.model.joints.items():
        used.update(joint.between)
        place = frame.handle(name)
        if name in scene.pins or name in scene.welds:
            on_block = any(body != GROUND and scene.bodies[body].blocks for body in joint.bodies)
            has_arc = name in worked
            clearance = BLOCK.real if on_block or has_arc else 1.4
            yield Label(name, place, _free_side(frame, joint.between, has_arc), clearance, colour, place)
        elif name in scene.guides:
            yield Label(name, place, frame.support_side(name), BLOCK.imag + 1.2, colour)
        elif name in scene.racks:
            pinion = scene.racks[name].pinion
            yield Label(name, place, direction(pinion.centre.at(frame.placements) - place), 1.5, colour)
        elif name in scene.spans:
            start, end = scene.spans[name].segments(frame.placements)[0]
            along = direction(end - start)
            yield Label(name, place, 1j * along if name in scene.belts else underside(along), 1.6, colour)
        elif mesh := scene.gearing.meshes.get(name):
            outward = direction(place - mesh.first.centre.at(frame.placements))
            rim = (scene.gearing.outer_radius(mesh.first) - mesh.first.radius) / scene.unit
            yield Label(name, place, outward if mesh.first.internal else outward * heading(-0.9), rim + 1.2, colour)
        else:
            yield Label(name, place, _free_side(frame, joint.between), 1.4, colour)
    for point in scene.anchors:
        if point not in used:
            yield Label(point.partition(".")[2], frame.point(point), _free_side(frame, [point]), 1.4, colour)


def _free_side(frame: Frame, points: Iterable[str], has_arc: bool = False) -> complex:
    scene = frame.scene
    spokes: list[complex] = [-1 + 0.5j, 1j, 0.5 + 1j] if has_arc else []
    for point in points:
        body, local = scene.anchors[point]
        if body != GROUND:
            turn = heading(frame.placements[body].angle)
            arms = (other - local for other in scene.bodies[body].extent)
            spokes += [arm * turn for arm in arms if abs(arm) > scene.unit]
        elif foot := scene.pivots.get(local):
            spokes += [foot * (1 + 0.8j), foot * (1 - 0.8j)]
    return widest_gap(spokes)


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
