"""A cam's diagram, its faults and its jump speed, together."""

import math
from dataclasses import dataclass, field
from typing import Any

from ...model.checks import check
from ...model.curves import curve_of
from ...model.curves.designing import Diagram, diagram_of
from ...model.curves.designs import Design
from ...model.curves.flaws import flaws_of
from ...model.document import Cam, Model
from ...model.errors import ModelError, suggestion
from ...model.expressions.numbers import Numbers
from .jump import Jump, jump_of


@dataclass(frozen=True)
class CamReport:
    """Only a cam with a law has a ``diagram``. ``warnings`` are sentences."""

    model: Model = field(repr=False)
    joint: str
    diagram: Diagram | None = field(repr=False)
    jump: Jump
    warnings: tuple[str, ...]

    def summary(self) -> dict[str, Any]:
        """Return all but the curves, in SI and ready for JSON. An unbounded jerk is None."""
        found: dict[str, Any] = {"joint": self.joint, "jump": self.jump._asdict(), "warnings": list(self.warnings)}
        if diagram := self.diagram:
            found["peaks"] = {name: peak if math.isfinite(peak) else None for name, peak in diagram.peaks.items()}
            found["pressure_angle"], found["radius"] = diagram.steepest._asdict(), diagram.sharpest._asdict()
            found["least_base"] = diagram.least_base
        return found


def cam_report(model: Model, joint: str | None = None) -> CamReport:
    """Report on a cam, which need not be named if the model has only one."""
    check(model)
    name, numbers = cam_named(model, joint), Numbers(model)
    curve = curve_of(numbers, name)
    diagram = diagram_of(curve) if isinstance(curve, Design) else None
    warnings = [f"{flaw.message[0].upper()}{flaw.message[1:]}." for flaw in flaws_of(numbers, name)]
    warnings += [finding.message for finding in diagram.findings] if diagram else []
    return CamReport(model, name, diagram, jump_of(model, name), tuple(warnings))


def cam_named(model: Model, name: str | None) -> str:
    """Return the name of a cam that is in the model: the only one, if none is named."""
    cams = [key for key, joint in model.joints.items() if isinstance(joint, Cam)]
    if not cams:
        raise ModelError("the model has no cam")
    if name is None and len(cams) > 1:
        raise ModelError(f"the model has several cams; name one of {', '.join(cams)}")
    if name is not None and name not in cams:
        raise ModelError(f"there is no cam '{name}'{suggestion(name, cams) or '; the model has ' + ', '.join(cams)}")
    return name or cams[0]
