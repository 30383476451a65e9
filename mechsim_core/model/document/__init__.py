"""The model: what a model file says, as frozen objects.

Numbers stay as they were written (``Value``), so expressions survive editing; ``Numbers`` evaluates them.
Each numeric field is annotated with what it measures, which the checks and the editor read.
"""

from .curves import ALONG, CamLaw, Curve, Move
from .joints import (
    Actuator,
    Belt,
    Cam,
    Contact,
    ElasticJoint,
    FittedJoint,
    Gear,
    Joint,
    MovingJoint,
    Pin,
    Rack,
    Slider,
    Slot,
    SolidJoint,
    ToothedJoint,
    Weld,
)
from .loads import Driver, Effort, Force, Load, Motor, Spring
from .mechanism import FORMAT, Body, Ground, Initial, Model, Table
from .settings import Backdrop, Distance, RunSettings, Study, View
from .values import (
    GROUND,
    Element,
    Evaluate,
    Material,
    Measures,
    Pair,
    PointName,
    Value,
    body_of,
)

__all__ = [
    "ALONG",
    "FORMAT",
    "GROUND",
    "Actuator",
    "Backdrop",
    "Belt",
    "Body",
    "Cam",
    "CamLaw",
    "Contact",
    "Curve",
    "Distance",
    "Driver",
    "Effort",
    "ElasticJoint",
    "Element",
    "Evaluate",
    "FittedJoint",
    "Force",
    "Gear",
    "Ground",
    "Initial",
    "Joint",
    "Load",
    "Material",
    "Measures",
    "Model",
    "Motor",
    "Move",
    "MovingJoint",
    "Pair",
    "Pin",
    "PointName",
    "Rack",
    "RunSettings",
    "Slider",
    "Slot",
    "SolidJoint",
    "Spring",
    "Study",
    "Table",
    "ToothedJoint",
    "Value",
    "View",
    "Weld",
    "body_of",
]
