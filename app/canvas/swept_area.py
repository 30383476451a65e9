"""How far a mechanism has been seen to move: the area for a fit, and the length of each guide."""

import math

import numpy as np

from mechsim_core.model.document import GROUND
from mechsim_core.model.pose import Poses

from ..live import history
from .frame import Frame
from .geometry import Box, Columns
from .painting.pen import LOAD_ARROW
from .scene import Scene

_ROWS_A_SURVEY = 24


def _table(columns: Columns, names: list[str]) -> history.Array:
    return columns.table(names) if isinstance(columns, history.Columns) else np.array([columns[name] for name in names])


class Sweep:
    """The box that a scene has filled, and the range (m) of each joint that slides. They only grow."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.surveyed = -math.inf
        """The time (s) of the last row that has been taken in."""
        self._loaded = [scene.anchors[point] for load in scene.loads.values() for point in load.arrowed]
        self._tracks = {name: symbol for name, symbol in scene.joints.items() if symbol.along(scene.start)}
        self.travel = {name: (track.coordinate(scene.start),) * 2 for name, track in self._tracks.items()}
        self.travel |= {name: each.limits for name, each in self._tracks.items() if each.limits and not each.is_guide}
        least = Box.around([scene.box.centre]).grown(12 * scene.unit)
        self.box = Box.around([*scene.box, *least, *self._crank_circles()])
        self.include(scene.start)

    def include(self, placements: Poses) -> None:
        """Take in one pose."""
        corners = [*self.box, *self._scene.box_at(placements).grown(4 * self._scene.unit)]
        for name, track in self._tracks.items():
            coordinate, (low, high) = track.coordinate(placements), self.travel[name]
            self.travel[name] = min(low, coordinate), max(high, coordinate)
            corners += track.reach(placements, self.travel[name])
        for anchor in self._loaded:
            corners += Box.around([anchor.at(placements)]).grown((LOAD_ARROW + 1) * self._scene.unit)
        self.box = Box.around(corners)

    def survey(self, columns: Columns) -> None:
        """Take in the rows that are later than those already seen."""
        times = columns.get("t", np.empty(0))
        first = int(np.searchsorted(times, self.surveyed, side="right"))
        if first == len(times):
            return
        self.surveyed = float(times[-1])
        names = [name for _, channels in self._scene.placed_by.values() for name in channels if name in columns]
        names += [name for strip in self._scene.strips.values() for name in strip.channels if name in columns]
        if not names:
            return
        table = _table(columns, names)[:, first:]
        for index in self._telling_rows(columns, first):
            row = dict(zip(names, table[:, index].tolist(), strict=True))
            self.include(Frame.of_row(self._scene, row).placements)

    def _telling_rows(self, columns: Columns, first: int) -> set[int]:
        """Return the rows, counted from ``first``, that reach furthest each way and along each track."""
        axes = [[name for point in self._scene.anchors if (name := f"{point}.{axis}") in columns] for axis in "xy"]
        for axis, names in zip("xy", axes, strict=True):
            names += [name for strip in self._scene.strips.values() for name in strip.names[axis] if name in columns]
        travels = [[f"{name}.q"] for name in self._tracks if f"{name}.q" in columns]
        count = len(columns["t"]) - first
        lacks_q = any(not track.joint.coordinate for track in self._tracks.values())
        rows = set(range(0, count, count // _ROWS_A_SURVEY + 1) if lacks_q else ())
        for names in filter(None, axes + travels):
            values = _table(columns, names)[:, first:]
            rows |= {int(values.argmin()) % count, int(values.argmax()) % count}
        return rows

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
