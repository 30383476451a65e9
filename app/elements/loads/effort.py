"""A torque on a pin, or a force along a joint that slides."""

from collections.abc import Sequence
from dataclasses import replace

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import Model
from mechsim_core.model.errors import ModelError

from ...canvas.layout import LoadSymbol
from ...editor.building.draft import Draft
from ...editor.building.entry import Entry
from ...editor.building.joints import joints_at
from ...editor.building.loads import USUAL_FORCE
from ...editor.snapping import Spot
from ...editor.typed.number import Made, Number, amount, keys
from ..kind import Kind


def torque(draft: Draft, spots: Sequence[Spot]) -> None:
    """A torque on a pin, or a force along a guide or an actuator."""
    joints = joints_at(draft, spots[-1])
    if not joints:
        raise ModelError("A torque goes on a pin, or on a body that has one.")
    is_pin = joints[0] in draft.scene.pins
    value = tidy(-USUAL_FORCE * (10 * draft.step if is_pin else 1))
    draft.add("loads", "torque" if is_pin else "thrust", {"type": "effort", "joint": joints[0], "value": value})


def _numbers(made: Made) -> list[Number]:
    """A torque or a thrust: one that keeps its direction, or else one that opposes its joint's motion."""
    (constant,) = keys("loads", value="Constant")(made)
    joint = dict(made.model.loads[made.names("loads")[-1]])["joint"]

    def put(model: Model, text: str) -> Model:
        amount(model, text, constant.quantity, positive=True)
        return constant.put(model, f"-({text}) * sign({joint}.dq)")

    resisting = Number("Resisting", constant.quantity, 0.0, put, rivals=(constant.label,))
    return [replace(constant, rivals=(resisting.label,)), resisting]


_HINT = "Click a pin or its body. A constant torque keeps its sense; a resisting one opposes the motion."
KIND = Kind(
    "effort",
    LoadSymbol,
    [Entry("torque", "Torque", "rotate-right", "Q", _HINT, torque, takes="joint", numbers=_numbers)],
)
