"""The tools that add parts. A tool turns presses, moves and releases into edits, and says what it is about to do."""

import cmath
from functools import partial

from mechsim_core.model.errors import MechsimError
from mechsim_core.model.expressions.units import ANGLE, LENGTH

from ..cams.opening import design_cam
from ..canvas.frame import Frame
from ..canvas.scene import Scene
from ..widgets.display_units import DisplayUnits
from .aiming import words_for
from .bench import Bench, Pointer
from .building import groups, links
from .building.draft import Builder, built
from .building.entry import Entry
from .building.planetary_dialog import PlanetaryDialog
from .snapping import REACH, Spot
from .typed import offers


def measure(arm: complex) -> str:
    """Return a vector's length and direction in the display units."""
    shown = DisplayUnits()
    angle = f"{round(cmath.phase(arm), 9) / shown.factor(ANGLE):z.4g} {shown.unit(ANGLE)}".replace(" deg", "°")
    return f"{shown.text(abs(arm), LENGTH)}, {angle}" if arm else ""


def seat_of(scene: Scene, spot: Spot) -> str:
    """Say how far along a bar a new point would be, from the bar's first point; of any other spot, nothing."""
    if spot.point or spot.choice or spot.body not in scene.bodies or scene.bodies[spot.body].line is None:
        return ""
    first = next(iter(scene.model.points_of(spot.body)))
    distance = abs(spot.at - Frame(scene, scene.start).point(f"{spot.body}.{first}"))
    return f", {DisplayUnits().text(distance, LENGTH)} from {first}"


class Tool:
    """A tool that does nothing. A new one is made whenever a gesture is given up, so none has to clean up."""

    def __init__(self, bench: Bench, entry: Entry) -> None:
        self.bench, self.entry = bench, entry

    @property
    def is_busy(self) -> bool:
        """Whether a gesture has begun."""
        return False

    def hover(self, pointer: Pointer) -> None:
        """The cursor moves with no button down."""

    def press(self, pointer: Pointer) -> bool:
        """The button goes down. Return whether the tool takes the gesture; if not, the canvas pans."""
        return False

    def drag(self, pointer: Pointer) -> None:
        """The cursor moves with the button down, and has gone too far for a click."""

    def release(self, pointer: Pointer) -> None:
        """The button comes up."""

    def finish(self) -> None:
        """Enter is pressed."""


class PlaceTool(Tool):
    """Adds its entry's part with one click, drag or drop."""

    def __init__(self, bench: Bench, entry: Entry) -> None:
        super().__init__(bench, entry)
        self.spots: list[Spot] = []
        self._pressed = Pointer(0)

    @property
    def is_busy(self) -> bool:
        return bool(self.spots)

    @property
    def builder(self) -> Builder:
        assert self.entry.builder is not None
        return self.entry.builder

    @property
    def is_pointed(self) -> bool:
        """Whether the part goes on the first spot, and a drag only gives its direction."""
        return self.entry.takes in ("load", "guide")

    def aim(self, pointer: Pointer, origin: complex | None = None) -> Spot:
        """Return the spot that the cursor means, on the body or joint that is to take the part."""
        return self.bench.aimed(pointer, self.entry.takes, origin)

    def hover(self, pointer: Pointer) -> None:
        self.show([self.aim(pointer)])

    def press(self, pointer: Pointer) -> bool:
        self.bench.rewind()
        self.spots, self._pressed = [self.aim(pointer)], pointer
        return True

    def drag(self, pointer: Pointer) -> None:
        if self.is_pointed:
            start = self.aim(self._pressed)
            end = Spot(self.bench.snap(pointer, origin=start.at).at)
        else:
            start = self.spots[0]
            end = self.aim(pointer, start.at)
        self.spots = [start] if self.is_same(start, end) else [start, end]
        self.show(self.spots)

    def release(self, pointer: Pointer) -> None:
        spots, self.spots = self.spots, []
        self.place(spots)

    def finish(self) -> None:
        if self.spots:
            spots, self.spots = self.spots, []
            self.place(spots)

    def carry(self, pointer: Pointer) -> None:
        """The part is being dragged from the palette."""
        self.show([self.aim(pointer)], is_carried=True)

    def drop(self, pointer: Pointer) -> None:
        """The part is dropped from the palette."""
        self.place([self.aim(pointer)])

    def is_same(self, first: Spot, second: Spot) -> bool:
        return abs(first.at - second.at) * self.bench.canvas.view.scale < REACH / 2

    def show(self, spots: list[Spot], *, ghost: bool = True, is_carried: bool = False) -> None:
        """Show what these spots would make."""
        bench, target = self.bench, words_for(spots[0 if self.is_pointed else -1], is_carried=is_carried)
        target += seat_of(bench.scene, spots[0 if self.is_pointed else -1])
        words = [measure(spots[-1].at - spots[-2].at) if len(spots) > 1 else "", target]
        try:
            model, added = built(self.builder, bench.scene, bench.step, spots) if ghost else (None, [])
        except MechsimError:
            model, added = None, []
        if self.is_busy and model is not None and self.entry.numbers:
            bench.offer(self.entry.numbers, self.builder, model, added, spots)
            model = bench.fields.typed() or model
            if any(number.label in ("Angle", "Radius") for number in bench.fields.numbers):
                words[0] = ""  # the fields say it
        bench.overlay.show(spots=spots, ghost=model, note="  ".join(filter(None, words)))

    def place(self, spots: list[Spot], builder: Builder | None = None) -> None:
        self.bench.overlay.show()
        self.bench.build(builder or self.builder, spots, f"Add {self.entry.title.lower()}", self.entry.numbers)


class BarTool(PlaceTool):
    """Draws bars; a click on a free end grounds it."""

    def hover(self, pointer: Pointer) -> None:
        spot = self.aim(pointer)
        if links.is_free_end(self.bench.scene.model, spot):
            self.bench.overlay.show(spots=[spot], note="Drag: next bar.  Click: fix to the ground.")
        else:
            self.show([spot], ghost=False)

    def release(self, pointer: Pointer) -> None:
        if len(self.spots) == 1 and links.is_free_end(self.bench.scene.model, self.spots[0]):
            spots, self.spots = self.spots, []
            self.bench.overlay.show()
            self.bench.build(links.pivot, spots, "Add ground pivot", offers.pivot)
        else:
            super().release(pointer)


class PlateTool(PlaceTool):
    """Takes corners one by one, until one is clicked again."""

    def hover(self, pointer: Pointer) -> None:
        spot = self._next(pointer)
        self.show(self.spots if self._is_corner(spot) else [*self.spots, spot], ghost=bool(self.spots))

    def press(self, pointer: Pointer) -> bool:
        self.bench.rewind()
        if self._is_corner(spot := self._next(pointer)):
            self.finish()
        else:
            self.spots.append(spot)
        return True

    def drag(self, pointer: Pointer) -> None:
        self.hover(pointer)

    def release(self, pointer: Pointer) -> None:
        if self.spots and not self._is_corner(spot := self._next(pointer)):
            self.spots.append(spot)

    def _next(self, pointer: Pointer) -> Spot:
        return self.aim(pointer, self.spots[-1].at if self.spots else None)

    def _is_corner(self, spot: Spot) -> bool:
        return any(abs(spot.at - corner.at) * self.bench.canvas.view.scale < REACH for corner in self.spots)


class PlanetaryTool(PlaceTool):
    """Asks for the tooth counts before it places the stage."""

    def place(self, spots: list[Spot], builder: Builder | None = None) -> None:
        dialog, place = PlanetaryDialog(self.bench.canvas), super().place
        dialog.accepted.connect(lambda: place(spots, partial(groups.planetary, teeth=dialog.teeth)))
        dialog.open()


class DesignerTool(PlaceTool):
    """Opens the cam designer, which adds its cam about the spot."""

    def place(self, spots: list[Spot], builder: Builder | None = None) -> None:
        bench = self.bench
        bench.overlay.show()
        with bench.explaining():
            bench.check_drawn()
            model, added = built(self.builder, bench.scene, bench.step, spots)
            design_cam(bench.document, model, added[0][1], bench.canvas).accepted.connect(bench.canvas.fit)
