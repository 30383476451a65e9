"""A torque or force along a joint's q.

effort = value
"""

from ...model.document import Effort
from ..equations import Rig
from ..kind import FormulaOf, LoadKind


class EffortKind(LoadKind[Effort], type="effort"):
    def add_to(self, rig: Rig, formula: FormulaOf) -> None:
        load = self.load
        effort = formula(load.value)
        rig.apply(effort, rig.travel[load.joint])
        rig.outputs[f"{self.name}.effort"] = lambda: effort
