"""A model that is being added to. Places are given in world axes (m), in the start pose."""

import statistics
from collections.abc import Callable, Iterator, Sequence
from itertools import count
from string import ascii_uppercase

from mechsim_core.handling.sketch import sketch_poses, tidy, with_poses
from mechsim_core.model.checks import NAMED_TABLES, RESERVED
from mechsim_core.model.document import GROUND, Model, PointName, body_of
from mechsim_core.model.edits import edit
from mechsim_core.model.pose import Pose
from mechsim_core.model.restructuring import delete

from ...canvas.frame import Frame
from ...canvas.geometry import pose_at, round_down
from ...canvas.scene import Scene
from ..picking import Key
from ..snapping import Spot


def pair(place: complex) -> list[float]:
    """Return a place as a file holds it."""
    return [tidy(place.real), tidy(place.imag)]


def poses_of(scene: Scene) -> dict[str, Pose]:
    """Return the start pose that a scene shows."""
    return {name: pose for name, pose in scene.start.items() if name != GROUND}


class Draft:
    """Gathers additions to a scene's model. ``step`` (m) is the drawing's grain, which sizes new parts."""

    def __init__(self, scene: Scene, step: float) -> None:
        self.scene, self.model, self.step = scene, scene.model, step
        self.frame = Frame(scene, scene.start)
        self.placements = dict(scene.start)
        self.added: list[Key] = []
        widths = scene.bar_widths
        self.width = statistics.median_low(widths) if widths else round_down(step)
        """Of a new bar (m): that of the others, if there are any."""
        self._changes: dict[Key, object] = {}
        self._points = {point: self.frame.point(point) for point in scene.anchors}
        self._names = {
            name for table in (*NAMED_TABLES, "parameters") for name in getattr(self.model, table)
        } | RESERVED

    def result(self) -> Model:
        """Return the model with the additions."""
        model, poses = self.model, poses_of(self.scene)
        sketch = sketch_poses(model)
        # New parts were placed against the assembled pose, so a rough sketch must give way to it.
        if any(abs(a - b) > 1e-9 for name in poses for a, b in zip(poses[name], sketch[name], strict=True)):
            model = with_poses(model, poses)
        return edit(model, self._changes)

    def set(self, key: Key, value: object) -> None:
        """Set any key of the file."""
        self._changes[key] = value

    def remove(self, keys: Sequence[Key]) -> None:
        """Delete some parts, with all that cannot exist without them."""
        if keys:
            self.model = delete(self.model, keys)

    def add(self, table: str, stem: str, value: object, *, numbered: bool = False) -> str:
        """Add an entry to a table under a free name, and return the name."""
        names = (f"{stem}{number if numbered or number > 1 else ''}" for number in count(1))
        name = next(name for name in names if name not in self._names)
        self._names.add(name)
        self.set((table, name), value)
        self.added.append((table, name))
        return name

    def body(self, stem: str, origin: complex, angle: float = 0, **shape: object) -> str:
        """Add a body that has no points yet."""
        table = {"position": pair(origin), "angle": tidy(angle), "thickness": tidy(self.width / 2), **shape}
        name = self.add("bodies", stem, table, numbered=True)
        self.placements[name] = pose_at(origin, angle)
        return name

    def point(self, body: str, at: complex, like: PointName | None = None) -> PointName:
        """Add a point to a body or the ground, named ``like`` the one that it is to join, or else with a new letter."""
        name = like.partition(".")[2] if like else None
        if name is None or f"{body}.{name}" in self._points:
            taken = self._names | {point.partition(".")[2] for point in self._points}
            name = next(letter for letter in _letters() if letter not in taken)
        owner = (GROUND,) if body == GROUND else ("bodies", body)
        self.set((*owner, "points", name), pair(self.placements[body].to_local(at)))
        self._points[f"{body}.{name}"] = at
        return f"{body}.{name}"

    def place(self, point: PointName) -> complex:
        """Return where a point is, be it old or new."""
        return self._points[point]

    def point_at(self, spot: Spot) -> PointName:
        """Return a spot's point, adding one to its body (or to the ground) if it has none."""
        return spot.point or self.point(spot.body or GROUND, spot.at)

    def spot_of(self, point: PointName) -> Spot:
        """Return the spot at which a new part would join a point."""
        return Spot(self.place(point), point, body_of(point))

    def end(self, body: str, spot: Spot) -> PointName:
        """Give a body a point at a spot, pinned to whatever is there."""
        if spot.target is None:
            return self.point(body, spot.at)
        other = self.point_at(spot)
        point = self.point(body, spot.at, like=other)
        self.pin(other, point)
        return point

    def pin(self, first: PointName, second: PointName) -> str:
        """Pin two points together. The ground comes first, so that the pin's angle is the body's."""
        if body_of(second) == GROUND:
            first, second = second, first
        name = first.partition(".")[2]
        return self.add("joints", name if name[0].isalpha() else "pin", {"type": "pin", "between": [first, second]})

    def weld(self, first: PointName, second: PointName) -> str:
        """Weld two points together, at the angle that their bodies have."""
        if body_of(second) == GROUND:
            first, second = second, first
        table = {"type": "weld", "between": [first, second], "angle": self.angle_between(first, second)}
        return self.add("joints", "weld", table, numbered=True)

    def angle_between(self, first: PointName, second: PointName) -> float:
        """Return the angle of the second point's body less that of the first's (rad)."""
        return tidy(self.placements[body_of(second)].angle - self.placements[body_of(first)].angle)

    def change(self, joint: str, **values: object) -> None:
        """Set keys of a joint that is there already, and count it among the additions so that it gets selected."""
        for key, value in values.items():
            self.set(("joints", joint, key), value)
        self.added.append(("joints", joint))

    def ground(self, point: PointName) -> str:
        """Pin a point to the ground where it is, and return the pin."""
        return self.pin(self.point(GROUND, self.place(point), like=point), point)


Builder = Callable[[Draft, Sequence[Spot]], None]
"""Adds a part for the spots of a gesture: one for a click or a drop, two for a drag. It may raise ModelError."""


def built(builder: Builder, scene: Scene, step: float, spots: Sequence[Spot]) -> tuple[Model, list[Key]]:
    """Return the scene's model with a part added, and the keys of what is new."""
    draft = Draft(scene, step)
    builder(draft, spots)
    return draft.result(), draft.added


def _letters() -> Iterator[str]:
    for lap in count():
        yield from (f"{letter}_{lap}" if lap else letter for letter in ascii_uppercase)
