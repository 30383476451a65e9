"""Where several bodies or joints share a place, says which one a part will go on, and lets the user take another."""

from dataclasses import replace

from mechsim_core.model.document import GROUND, body_of

from ..canvas.bodies import BLOCK
from ..canvas.frame import Frame
from .building.draft import Draft
from .building.entry import Takes
from .building.joints import joints_at
from .picking import bodies_at, carriers_at, pinned_to
from .snapping import Spot, onto_line, snap_step

NEXT_KEY = "N"
HINT = f" {NEXT_KEY}: another target."


class Aim:
    """Remembers how far the user has stepped through the targets, for as long as the same ones are on offer."""

    def __init__(self) -> None:
        self._offered: list[str] = []
        self._steps = 0

    def step(self) -> None:
        """Take the next target."""
        self._steps += 1

    def forget(self) -> None:
        """Go back to the likeliest target."""
        self._offered, self._steps = [], 0

    def at(self, frame: Frame, spot: Spot, takes: Takes, scale: float, *, skips: bool = False) -> Spot:
        """Return the target that is meant at a spot. With ``skips`` it is the one after that."""
        options = targets_at(frame, spot, takes, snap_step(scale))
        names = [option.choice or option.body or "" for option in options]
        if names != self._offered:
            self._offered, self._steps = names, 0
        if not options:
            return spot
        index = (self._steps + skips) % len(options)
        rival = names[(index + (-1 if skips else 1)) % len(names)] if len(names) > 1 else None
        return replace(options[index], rival=rival, is_shifted=skips)


def words_for(spot: Spot, *, is_carried: bool = False) -> str:
    """Say what a spot will join, and how to take another. No key but Shift reaches a drag from the palette."""
    if spot.crosses and not (spot.point or spot.rival):
        return f"where {spot.body} crosses {spot.crosses}"
    name = spot.choice or (spot.body if spot.rival else spot.target)
    key = "without Shift" if spot.is_shifted else "Shift" if is_carried else NEXT_KEY
    other = f"  ({key}: {spot.rival})" if spot.rival else ""
    return f"on {name}{other}" if name else ""


def targets_at(frame: Frame, spot: Spot, takes: Takes, step: float) -> list[Spot]:
    """Return a spot for each body or joint that could take a part there, the likeliest first."""
    if takes in ("joint", "undriven joint", "smooth joint"):
        return [replace(spot, choice=name) for name in _joints(frame, spot, step, takes)]
    if takes == "guide":
        return [replace(spot, choice=body) for body in carriers_at(frame, spot.at, spot.point)]
    if spot.target is None:
        return []
    options = _bodies(frame, spot)
    if takes == "load":
        options = [_centred(frame, option) for option in options if option.body != GROUND]
    return sorted(options, key=lambda option: _rank(frame, option))


def _joints(frame: Frame, spot: Spot, step: float, takes: Takes) -> list[str]:
    """Name the joints that share a point. Elsewhere each builder has its own way of telling what was meant."""
    model = frame.scene.model
    names = joints_at(Draft(frame.scene, step), spot) if spot.point else []
    if takes == "undriven joint":
        return [name for name in names if all(driver.joint != name for driver in model.drivers.values())]
    if takes == "smooth joint":
        return [name for name in names if not getattr(model.joints[name], "friction", 0)]
    return names


def _bodies(frame: Frame, spot: Spot) -> list[Spot]:
    """Return the spot, then the points that are pinned to it, then the bodies that merely lie there."""
    options = {spot.body: spot}
    shared = pinned_to(frame.scene.model, [spot.point] if spot.point else [])
    for point in frame.scene.anchors:
        if point in shared:
            options.setdefault(body_of(point), Spot(spot.at, point, body_of(point)))
    for body in bodies_at(frame, spot.at):
        options.setdefault(body, Spot(spot.at if spot.point else onto_line(frame, body, spot.at), body=body))
    return list(options.values())


def _centred(frame: Frame, spot: Spot) -> Spot:
    """Move a spot on a small block to its point: a load a little to one side would tilt the block in its guide."""
    scene, body = frame.scene, spot.body or GROUND
    points = [f"{body}.{name}" for name in scene.model.points_of(body)]
    if spot.point or not scene.bodies[body].blocks or len(points) != 1:
        return spot
    centre = frame.point(points[0])
    return Spot(centre, points[0], body) if abs(centre - spot.at) < 1.2 * abs(BLOCK) * scene.unit else spot


def _rank(frame: Frame, spot: Spot) -> tuple[bool, int]:
    """The ground leads. Then comes what a machine works with, a piston or a platform, and last its links.

    Where there is a point, a body that merely passes behind it comes after them all.
    """
    if spot.body is None or spot.body == GROUND:
        return False, 0
    facts = frame.scene.bodies[spot.body]
    return spot.point is None, 1 if facts.blocks else 2 if facts.has_guide else 3
