"""A motor on a joint.

effort = stall · (1 − rate(travel) / free_speed)
"""

from ...model.document import Motor
from ..equations import Rig
from ..kind import FormulaOf, LoadKind


class MotorKind(LoadKind[Motor], type="motor"):
    def add_to(self, rig: Rig, formula: FormulaOf) -> None:
        motor = self.load
        travel = rig.travel[motor.joint]
        effort = formula(motor.stall) * (1.0 - rig.rate(travel) / formula(motor.free_speed))
        rig.apply(effort, travel)
        rig.outputs[f"{self.name}.effort"] = lambda: effort
