"""A spring and damper. Its effort counts along the joint's q, or as pushing the two points apart.

effort = −stiffness · (length − rest) − damping · rate(length)
"""

from ...formulas.symbolic import power
from ...model.document import Spring
from ..equations import Rig
from ..kind import FormulaOf, LoadKind


class SpringKind(LoadKind[Spring], type="spring"):
    def add_to(self, rig: Rig, formula: FormulaOf) -> None:
        spring = self.load
        stiffness, rest, damping = map(formula, (spring.stiffness, spring.rest, spring.damping))
        stores = stiffness.constant is not None and rest.constant is not None
        if spring.between is None:
            assert spring.joint is not None
            length = rig.travel[spring.joint]
            square = length * length
        else:
            span = rig.point(spring.between[1]) - rig.point(spring.between[0])
            square = span.dot(span)
            length = power(square + (1e-12 * rig.scales.length) ** 2, 0.5)  # finite slopes where the points meet
        elastic, viscous = -stiffness * (length - rest), -damping * rig.rate(length)
        if spring.between and rest.constant == 0:  # this one passes smoothly through zero length
            rig.apply(-0.5 * stiffness, square, stores=stores)
        else:
            rig.apply(elastic, length, stores=stores)
        rig.apply(viscous, length)
        if stores:
            rig.potentials.append(0.5 * stiffness * (length - rest) * (length - rest))
        rig.outputs[f"{self.name}.effort"] = lambda: elastic + viscous
