"""A motor whose effort falls with its speed."""

import math
from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Motor
from mechsim_core.model.errors import ModelError

from ...canvas.geometry import round_down
from ...canvas.layout import LoadSymbol
from ...canvas.painting.pen import Pen
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.joints import joints_at
from ...editor.building.loads import USUAL_FORCE
from ...editor.snapping import Spot
from ...editor.typed.number import keys
from ..kind import Kind

_BADGE = 9
"""The radius of the circled M, in pixels."""
_GRAVITY = 9.81  # m/s²


class MotorSymbol(LoadSymbol):
    load: Motor

    def paint(self, pen: Pen) -> None:
        """Draw the arrow of its effort, through a circled M."""
        effort, colour = pen.row.get(f"{self.name}.effort", math.nan), pen.theme.series[3]
        if not effort or math.isnan(effort):
            effort = self.constant(self.load.stall) or 1
        self.joint.paint_arrow(pen, self.name, effort, colour)
        label, pixel = pen.labels.pop(), 1 / pen.sheet.view.scale
        pen.labels.append(label._replace(clearance=_BADGE * pixel / pen.unit))
        pen.sheet.use(colour, pen.theme.paper, 1.6)
        pen.sheet.circle(label.at, _BADGE * pixel)
        pen.sheet.pixel_text(pen.sheet.view.to_screen(label.at) - pen.sheet.text_size("M") / 2, "M", colour)


def curve_motor(draft: Draft, spots: Sequence[Spot]) -> None:
    """A motor with a torque-speed curve on a joint. It replaces the joint's driver, which would overrule it."""
    joints = joints_at(draft, spots[-1])
    if not joints:
        raise ModelError("A DC motor goes on a joint, or on a body that has one.")
    draft.remove([("drivers", name) for name, driver in draft.model.drivers.items() if driver.joint == joints[0]])
    # Strong enough to lift all that there is, and so to be seen to work.
    scene = draft.scene
    push = round_down(max(5 * sum(mass for mass, _, _ in scene.masses.values()) * _GRAVITY, USUAL_FORCE))
    is_pin = joints[0] in scene.pins
    stall, free_speed = (round_down(push * 5 * draft.step), "60 rpm") if is_pin else (push, tidy(5 * draft.step))
    table = {"type": "motor", "joint": joints[0], "stall": tidy(stall), "free_speed": free_speed}
    draft.add("loads", "dc_motor", table)


_NUMBERS = keys("loads", stall="Stall", free_speed="Free speed")
_HINT = "Click a joint to give it a motor whose torque falls with its speed."
KIND = Kind(
    "motor",
    MotorSymbol,
    [Entry("dc_motor", "DC motor", "alpha-m-circle-outline", "C", _HINT, curve_motor, takes="joint", numbers=_NUMBERS)],
)
