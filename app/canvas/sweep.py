"""How far a mechanism has been seen to move: the area for a fit, and the length of each guide."""

import math

import numpy as np

from mechsim_core.model.document import GROUND

from .bodies import BLOCK
from .frame import Frame
from .geometry import Box, Columns, Placements
from .scene import Scene
from .tracks import Cylinder, Guide, Range

SPRING = 11
"""The length, in units, of a spring along a guide when it is shortest."""
LOAD_ARROW = 7
"""The length of a load's arrow, in units."""
STOP = 1.1
"""The thickness of an end stop, in units."""
_ROWS_A_SURVEY = 24


class Sweep:
    """The box that a scene has filled, and the range (m) of each guide, rack and cylinder. They only grow."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._surveyed = -math.inf
        self._sprung = {load.joint for load in scene.model.loads.values() if load.type == "spring"}
        self._loaded = [scene.anchors[load.at] for load in scene.model.loads.values() if load.type == "force"]
        pitch_lines = {name: rack.guide for name, rack in scene.racks.items()}
        self._tracks: dict[str, Guide | Cylinder] = {**scene.guides, **pitch_lines, **scene.cylinders}
        self.travel = {name: (track.coordinate(scene.start),) * 2 for name, track in self._tracks.items()}
        self.travel |= {name: scene.limits[name] for name in scene.cylinders if name in scene.limits}
        least = Box.around([scene.box.centre]).grown(12 * scene.unit)
        self.box = Box.around([*scene.box, *least, *self._crank_circles()])
        self.include(scene.start)

    def include(self, placements: Placements) -> None:
        """Take in one pose."""
        corners = [*self.box, *self._scene.box_at(placements).grown(4 * self._scene.unit)]
        for name, track in self._tracks.items():
            coordinate, (low, high) = track.coordinate(placements), self.travel[name]
            self.travel[name] = min(low, coordinate), max(high, coordinate)
            if isinstance(track, Guide):
                origin, along = track.line(placements)
                ends = self.rack_ends(name) if name in self._scene.racks else self.guide_ends(name)
                corners += [origin + along * end for end in ends]
        for anchor in self._loaded:
            corners += Box.around([anchor.at(placements)]).grown((LOAD_ARROW + 1) * self._scene.unit)
        self.box = Box.around(corners)

    def survey(self, columns: Columns) -> None:
        """Take in the rows that are later than those already seen."""
        times = columns.get("t", np.empty(0))
        first = int(np.searchsorted(times, self._surveyed, side="right"))
        if first == len(times):
            return
        self._surveyed = float(times[-1])
        names = [name for name in columns if name.endswith((".x", ".y", ".angle"))]
        for index in self._telling_rows(columns, first):
            row = {name: float(columns[name][first + index]) for name in names}
            self.include(Frame.of_row(self._scene, row).placements)

    def _telling_rows(self, columns: Columns, first: int) -> set[int]:
        """Return the rows, counted from ``first``, that reach furthest each way and along each track."""
        axes = [[name for name in columns if name.endswith(axis)] for axis in (".x", ".y")]
        travels = [[f"{name}.q"] for name in self._tracks if f"{name}.q" in columns]
        count = len(columns["t"]) - first
        rows = set(
            range(0, count, count // _ROWS_A_SURVEY + 1) if self._scene.racks else ()
        )  # a rack has no coordinate
        for names in filter(None, axes + travels):
            values = np.array([columns[name][first:] for name in names])
            rows |= {int(values.argmin()) % count, int(values.argmax()) % count}
        return rows

    def guide_ends(self, name: str) -> tuple[float, float]:
        """Return the coordinates (m) between which a guide is drawn."""
        guide, unit, (low, high) = self._scene.guides[name], self._scene.unit, self.travel[name]
        overrun = (2 if guide.is_slot else BLOCK.real + 2) * unit
        ends = [low - overrun, high + overrun]
        if faces := self._scene.stop_faces.get(name):
            ends = [faces[0] - STOP * unit, faces[1] + STOP * unit]
        if guide.origin.body != GROUND:
            ends.append(0)  # the guide must reach the body that carries it
        if name in self._sprung:
            ends.append(self.spring_seat(name))
        return min(ends), max(ends)

    def rack_ends(self, name: str) -> Range:
        """Return the coordinates (m) between which a rack has teeth. The pinion never runs off them."""
        rack, (low, high) = self._scene.racks[name], self.travel[name]
        return min(rack.span[0], low - rack.pinion.radius / 2), max(rack.span[1], high + rack.pinion.radius / 2)

    def spring_seat(self, name: str) -> float:
        """Return the coordinate (m) of the wall that a spring along a guide stands on."""
        guide, unit, (low, high) = self._scene.guides[name], self._scene.unit, self.travel[name]
        _, along = guide.line(self._scene.start)
        low, high = self._scene.limits.get(name, (low, high))
        room = (SPRING + BLOCK.real) * unit
        if guide.origin.body != GROUND and abs(start := guide.coordinate(self._scene.start)) > room:
            return low - room if start > 0 else high + room
        outward = ((guide.rider.at(self._scene.start) - self._scene.box.centre) / along).real
        return high + room if outward > unit else low - room

    def _crank_circles(self) -> list[complex]:
        """Expect a link that is turned about a ground pivot to go round, so that the view need not chase it."""
        scene = self._scene
        turned = {driver.joint for driver in scene.model.drivers.values() if driver.speed is not None}
        turned |= {name for name, initial in scene.model.initial.items() if initial.dq}
        corners: list[complex] = []
        for name, pin in scene.pins.items():
            if name in turned and GROUND in pin.bodies:
                hub = next(scene.anchors[point] for point in pin.between if scene.anchors[point].body != GROUND)
                reach = max(abs(point - hub.local) for point in scene.bodies[hub.body].extent)
                corners += Box.around([hub.at(scene.start)]).grown(reach + 4 * scene.unit)
        return corners
