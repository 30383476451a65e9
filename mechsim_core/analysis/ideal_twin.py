"""The analyses of pure geometry take a model with play or flexible bars as ideal, and say so."""

from ..model.checks import check
from ..model.document import Model
from ..model.elasticity import idealised, is_ideal
from ..model.errors import ModelError

AS_IDEAL = "Joints are taken as exact and bars as rigid here. For play and bending, see a run or the report."
RIGID = "with exact joints and rigid bars it is a rigid structure, which moves only by giving way"


def ideal_remark(is_idealised: bool) -> str:
    """Return the sentence that travels with a result; nothing if the model was ideal as it came."""
    return AS_IDEAL if is_idealised else ""


def moving_twin(model: Model, analysis: str) -> Model:
    """Return a model as ideal. Refuse one that then cannot move, as a flexure cannot."""
    for name, joint in model.joints.items():
        if joint.type == "rope":
            cause = f"this model has no {analysis}: the loads, and not the pose, decide whether '{name}' is taut"
            raise ModelError(f"{cause}. Run it, or put an actuator in the rope's place", parts=[name])
    if is_ideal(model):
        return model
    from ..handling.mobility import mobility_of  # it loads the kernels, which the window starts without

    check(model)
    twin = idealised(model)
    if not mobility_of(twin).mobility:
        raise ModelError(f"this model has no {analysis}: {RIGID}. Run it, or look at its modes")
    return twin
