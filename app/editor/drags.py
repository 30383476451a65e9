"""The tools that work on what is there: one selects and reshapes, the other poses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from mechsim_core.handling.sketch import with_poses
from mechsim_core.model.document import GROUND, body_of

from ..canvas.frame import Frame
from ..canvas.geometry import Box
from ..elements import scene_of
from .bench import Bench, Pointer
from .building.draft import Draft, poses_of
from .building.entry import Entry
from .curves.grips import Grip, drag_grip, grip_at
from .moving import moved
from .picking import Key, bodies_at, parts_at, parts_within, pinned_to, points_at, points_of_keys
from .snapping import Spot, rounded
from .tools import Tool, measure
from .typed.places import place_of, point_numbers

if TYPE_CHECKING:
    from mechsim_core.handling.pose import Poser


class SelectTool(Tool):
    """A click selects. A drag moves the selection's points, or on empty canvas draws a rubber band."""

    def __init__(self, bench: Bench, entry: Entry) -> None:
        super().__init__(bench, entry)
        self._pressed: Pointer | None = None
        self._part: Key | None = None
        self._kept: tuple[Key, ...] = ()
        self._start: Frame | None = None
        self._target: Spot | None = None
        self._grip: Grip | None = None

    @property
    def is_busy(self) -> bool:
        return self._pressed is not None

    def hover(self, pointer: Pointer) -> None:
        parts = parts_at(self.bench.frame, pointer.at, self.bench.reach)
        self.bench.overlay.show(hovered=parts[:1])

    def press(self, pointer: Pointer) -> bool:
        bench, selection = self.bench, self.bench.document.selection
        self._pressed, self._start, self._target = pointer, None, None
        self._grip = grip_at(bench, pointer.at)
        if self._grip:
            bench.rewind()
            return True
        self._part = part = next(iter(parts_at(bench.frame, pointer.at, bench.reach)), None)
        self._kept = selection if pointer.extends else ()
        if part is not None:
            bench.rewind()
        if part is None or part not in selection:
            # Ctrl adds to the selection on a click, but on a drag it only suspends snapping.
            bench.document.select([*(() if pointer.is_free else self._kept), *([part] if part else [])])
        return True

    def drag(self, pointer: Pointer) -> None:
        assert self._pressed is not None
        bench = self.bench
        if self._grip:
            drag_grip(bench, self._grip, pointer)
        elif self._part is None:
            band = Box.around([self._pressed.at, pointer.at])
            bench.document.select(list(dict.fromkeys([*self._kept, *parts_within(bench.frame, band)])))
            bench.overlay.show(band=band)
        else:
            bench.check_drawn()
            self._start = self._start or Frame(bench.scene, bench.scene.start)
            self._reshape(self._start, pointer, pointer.at - self._pressed.at)

    def release(self, pointer: Pointer) -> None:
        document, part = self.bench.document, self._part
        self._pressed = None
        self.bench.overlay.show()
        if self._grip:
            document.commit("Reshape curve")
        elif self._start is not None:
            drawn = self.bench.fields.drawn if self.bench.fields.numbers else document.model
            self.bench.finish(drawn, "Join" if self._target else "Reshape")
        elif part is not None:
            document.select([key for key in self._kept if key != part] + ([] if part in self._kept else [part]))

    def finish(self) -> None:
        if self._pressed is not None and self._start is not None:
            self.release(self._pressed)

    def _reshape(self, start: Frame, pointer: Pointer, shift: complex) -> None:
        bench, model = self.bench, start.scene.model
        points = points_of_keys(model, bench.document.selection)
        if not points:
            return
        moving = pinned_to(model, points)
        is_one_point = moving == pinned_to(model, points[:1])
        spot = None
        if is_one_point:
            here = start.point(points[0])
            neighbour = next(
                (start.point(p) for p in start.scene.anchors if body_of(p) == body_of(points[0]) and p not in moving),
                None,
            )
            spot = bench.snap(Pointer(here + shift, is_free=pointer.is_free), neighbour, moving, start)
            shift = spot.at - here
        elif bench.snaps(pointer):
            shift = complex(rounded(shift.real, bench.step), rounded(shift.imag, bench.step))
        model = moved(start, {point: start.point(point) + shift for point in points})
        self._target, note = None, measure(shift) if spot is None else ""
        if spot is not None:
            at = place_of(model, points[0])
            if abs(at - spot.at) > bench.step / 100:
                note, spot = "Held by a typed length, a guide or a mesh", Spot(at)
            elif spot.target and self._joins(draft := Draft(scene_of(model), bench.step), spot, moving):
                draft.pin(draft.point_at(spot), points[0])
                model, self._target, note = draft.result(), spot, f"Join to {spot.target}"
            else:
                spot = Spot(at, aligned_with=spot.aligned_with)
            numbers = point_numbers(model, [points[0], *sorted(pinned_to(model, points[:1]))])
            bench.fields.offer(model, numbers, spot.at)
            model = bench.fields.typed() or model
        bench.document.preview(model)
        bench.overlay.show(spots=[spot or Spot(pointer.at)], note=note)

    @staticmethod
    def _joins(draft: Draft, spot: Spot, moving: set[str]) -> bool:
        """Any point joins another point, but only a free end joins a body that it is dropped on."""
        if spot.point is None:
            return len(moving) == 1 and spot.body in bodies_at(draft.frame, spot.at)
        return not set(map(body_of, moving)) & set(map(body_of, pinned_to(draft.model, [spot.point])))


class PoseTool(Tool):
    """Works the mechanism by hand, with all its lengths kept. The pose in which it is left becomes the start."""

    def __init__(self, bench: Bench, entry: Entry) -> None:
        super().__init__(bench, entry)
        self._poser: Poser | None = None
        self._model = bench.document.model
        self._offset = 0j

    @property
    def is_busy(self) -> bool:
        return self._poser is not None

    def hover(self, pointer: Pointer) -> None:
        body = self._body_at(pointer)
        self.bench.overlay.show(hovered=[("bodies", body)] if body else [])

    def press(self, pointer: Pointer) -> bool:
        from mechsim_core.handling.pose import Poser  # loads the kernels, which the window starts without

        bench, body = self.bench, self._body_at(pointer)
        if body is None:
            return False
        bench.check_drawn()
        local = bench.frame.placements[body].to_local(pointer.at)
        bench.rewind()
        bench.document.select([("bodies", body)])
        grip = bench.scene.start[body].to_world(local)
        self._model, self._offset = bench.document.model, grip - pointer.at
        if bench.is_solver_ready():
            self._poser = Poser(self._model, poses_of(bench.scene), body, (grip.real, grip.imag))
        return True

    def drag(self, pointer: Pointer) -> None:
        if self._poser:
            at = pointer.at + self._offset
            self.bench.document.preview(with_poses(self._model, self._poser.drag((at.real, at.imag))))
            self.bench.overlay.show(spots=[Spot(pointer.at)], note="At a limit" if self._poser.at_limit else "")

    def release(self, pointer: Pointer) -> None:
        self._poser = None
        self.bench.overlay.show()
        self.bench.document.commit("Pose")

    def _body_at(self, pointer: Pointer) -> str | None:
        frame, reach = self.bench.frame, self.bench.reach
        bodies = [*bodies_at(frame, pointer.at, reach / 4), *map(body_of, points_at(frame, pointer.at, reach))]
        return next((body for body in bodies if body != GROUND), None)
