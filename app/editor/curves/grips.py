"""The grips by which the points of a selected curve are dragged."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from mechsim_core.model.document import Cam, Model
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import MechsimError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Pose

from ...canvas.geometry import pose_at
from ...canvas.painting.sheet import Sheet
from ..bench import Bench, Pointer
from ..building.draft import pair
from ..snapping import Spot, rounded

MOST_GRIPS = 60
"""A curve of more points came from a table or a drawing, and moving one of them would only dent it."""
_HALF_SIDE = 3.5  # pixels


class Grip(NamedTuple):
    """A point of a joint's curve, and where it is in world axes (m)."""

    joint: str
    number: int
    at: complex


def axes_of(bench: Bench, joint: Cam) -> Pose:
    """Return the axes in which a joint's curve is given, as they are shown."""
    origin = bench.frame.point(joint.between[0])
    return pose_at(origin, bench.frame.placements[joint.bodies[0]].angle)


def grips(bench: Bench) -> Iterator[Grip]:
    """Yield those of the selected curves. They come from the document, since a faulty curve is not in the scene."""
    model = bench.document.model
    for name, joint in model.joints.items():
        if isinstance(joint, Cam) and ("joints", name) in bench.document.selection:
            points = joint.curve.points or ()
            if len(points) <= MOST_GRIPS and joint.between[0] in bench.scene.anchors:
                with suppress(MechsimError):
                    axes, numbers = axes_of(bench, joint), Numbers(model)
                    places = [axes.to_world(complex(*numbers.pair(point))) for point in points]
                    yield from (Grip(name, number, at) for number, at in enumerate(places))


def grip_at(bench: Bench, place: complex) -> Grip | None:
    """Return the nearest grip within reach."""
    near = [grip for grip in grips(bench) if abs(grip.at - place) <= 0.7 * bench.reach]
    return min(near, key=lambda grip: abs(grip.at - place), default=None)


def drag_grip(bench: Bench, grip: Grip, pointer: Pointer) -> None:
    """Preview the curve with a point at the cursor. The two ends of a closed curve move together."""
    model: Model = bench.document.model
    joint, at = model.joints[grip.joint], pointer.at
    assert isinstance(joint, Cam) and joint.curve.points
    if bench.snaps(pointer):
        at = complex(rounded(at.real, bench.step / 2), rounded(at.imag, bench.step / 2))
    points = joint.curve.points
    ends = {0, len(points) - 1}
    moved = ends if grip.number in ends and points[0] == points[-1] else {grip.number}
    local, fine = axes_of(bench, joint).to_local(at), bench.step / 100  # the body may be turned
    place = tuple(pair(complex(rounded(local.real, fine), rounded(local.imag, fine))))
    if place == points[grip.number] or place not in points:  # on another point it would join it, or close the curve
        changes = {("joints", grip.joint, "curve", "points", number): place for number in moved}
        bench.document.preview(edit(model, changes))
    bench.overlay.show(spots=[Spot(at)])


def paint_grips(bench: Bench, sheet: Sheet) -> None:
    """Paint a square at each."""
    half = _HALF_SIDE / sheet.view.scale
    sheet.use(sheet.theme.accent, sheet.theme.paper, 1.6)
    for grip in grips(bench):
        sheet.polygon(grip.at + half * corner for corner in (1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j))
