"""The tool that draws a curve through points, and then takes its follower."""

from contextlib import suppress
from functools import partial

from mechsim_core.model.errors import MechsimError

from ...elements.joints.cam.building import through
from ..bench import Bench, Pointer
from ..building.draft import Builder, built
from ..building.entry import Entry
from ..snapping import REACH, Spot
from ..tools import PlaceTool


class CurveTool(PlaceTool):
    """Takes points until the first or the last is clicked again. The next click is on the follower."""

    def __init__(self, bench: Bench, entry: Entry) -> None:
        super().__init__(bench, entry)
        self._is_closed: bool | None = None
        """None until the curve is ended."""

    def hover(self, pointer: Pointer) -> None:
        spot = self._aim(pointer)
        if self._is_closed is not None:
            note = "Click the follower, or press Enter"
            self._preview(partial(through, is_closed=self._is_closed, follower=spot), self.spots, spot, note)
        elif not self.spots:
            self.bench.overlay.show(spots=[spot], note=f"A curve on {spot.body or 'ground'}")
        elif (closes := self._ending(pointer)) is not None:
            self._preview(partial(through, is_closed=closes), self.spots, spot, "Close" if closes else "End here")
        else:
            spots = self.spots if self._is_at(self.spots[-1], spot.at) else [*self.spots, spot]
            self._preview(partial(through, is_closed=False), spots, spot, "")

    def press(self, pointer: Pointer) -> bool:
        self.bench.rewind()
        spot = self._aim(pointer)
        if self._is_closed is not None:
            self._build(spot)
        elif (closes := self._ending(pointer)) is not None:
            self._is_closed = closes
            self.hover(pointer)
        elif not (self.spots and self._is_at(self.spots[-1], spot.at)):
            self.spots.append(spot)
        return True

    def drag(self, pointer: Pointer) -> None:
        if self.spots:
            self.hover(pointer)

    def release(self, pointer: Pointer) -> None:
        """Only a press counts."""

    def finish(self) -> None:
        if len(self.spots) == 1:
            super().finish()
        elif self.spots:
            self._build(None)

    def _aim(self, pointer: Pointer) -> Spot:
        """Only the first spot and the follower belong to a body, so the rest must not be drawn to a bar's middle."""
        spot = self.aim(pointer)
        is_between = self.spots and self._is_closed is None
        return Spot(pointer.at) if is_between and abs(spot.at - pointer.at) > 1.5 * self.bench.reach else spot

    def _ending(self, pointer: Pointer) -> bool | None:
        """Say whether a click would close the curve or leave it open; None if it would not end it."""
        if len(self.spots) > 2 and self._is_at(self.spots[0], pointer.at):
            return True
        return False if len(self.spots) > 1 and self._is_at(self.spots[-1], pointer.at) else None

    def _is_at(self, spot: Spot, place: complex) -> bool:
        return abs(spot.at - place) * self.bench.canvas.view.scale < REACH

    def _preview(self, builder: Builder, spots: list[Spot], cursor: Spot, note: str) -> None:
        ghost = None
        with suppress(MechsimError):
            ghost = built(builder, self.bench.scene, self.bench.step, spots)[0] if len(spots) > 1 else None
        self.bench.overlay.show(spots=[*(Spot(spot.at) for spot in self.spots), cursor], ghost=ghost, note=note)

    def _build(self, follower: Spot | None) -> None:
        builder = partial(through, is_closed=bool(self._is_closed), follower=follower)
        built(builder, self.bench.scene, self.bench.step, self.spots)  # a refusal must not lose the points
        spots, self.spots, self._is_closed = self.spots, [], None
        self.place(spots, builder)
