"""Builders of drivers and tracers, and what those of loads share."""

from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, PointName
from mechsim_core.model.errors import ModelError

from ...canvas.geometry import round_down
from ..picking import pinned_to
from ..snapping import Spot
from .draft import Draft
from .joints import joints_at
from .links import link

MOTOR_SPEED = "30 rpm"
USUAL_FORCE = 10.0  # N


def drive(draft: Draft, pin: str) -> None:
    """Turn a pin at the usual speed."""
    draft.add("drivers", "motor", {"joint": pin, "speed": MOTOR_SPEED})


def motor(draft: Draft, spots: Sequence[Spot]) -> None:
    """A motor on a joint. A free end is grounded first; on empty canvas the motor comes with a crank."""
    spot, driven = spots[-1], {driver.joint for driver in draft.model.drivers.values()}
    joints = joints_at(draft, spot)
    if joints and GROUND not in draft.model.joints[joints[0]].bodies and spot.point is None:
        joints = []  # which end of a floating link was meant is not clear
    if free := [joint for joint in joints if joint not in driven]:
        if free[0] in draft.scene.pins:
            drive(draft, free[0])
        elif draft.model.joints[free[0]].type == "rope":
            draft.add("drivers", "winch", {"joint": free[0], "speed": f"{tidy(-draft.step)} m/s * pi*sin(pi*t)"})
        elif cylinder := draft.scene.spans.get(free[0]):
            stroke = round_down(cylinder.coordinate(draft.placements) / 5)
            draft.add("drivers", "pump", {"joint": free[0], "speed": f"{tidy(stroke / 2)} m/s * pi*sin(pi*t)"})
        else:
            draft.add("drivers", "motor", {"joint": free[0], "speed": tidy(2 * draft.step)})
    elif joints:
        raise ModelError(f"'{joints[0]}' has a motor already.")
    elif spot.body in (None, GROUND):
        hub = draft.point_at(spot)
        link(draft, [draft.spot_of(hub), Spot(spot.at + 5j * draft.step)], "crank")
        drive(draft, str(draft.added[-1][1]))
    else:
        assert spot.body is not None
        own = [f"{spot.body}.{point}" for point in draft.model.points_of(spot.body)]
        is_disc = draft.scene.bodies[spot.body].radius and own
        drive(draft, draft.ground(own[0] if is_disc and not spot.point else draft.point_at(spot)))


def tracer(draft: Draft, spots: Sequence[Spot]) -> None:
    """Trace a point's path. On a point that is traced already, stop."""
    point, traces = moving_point(draft, spots[0], "A tracer goes on a body."), draft.model.view.traces
    others = [name for name in traces if name not in pinned_to(draft.model, [point])]
    draft.set(("view", "traces"), others if len(others) < len(traces) else [*traces, point])


def moving_point(draft: Draft, spot: Spot, refusal: str) -> PointName:
    """Return a point of the body at a spot, or refuse in the words given."""
    if spot.body in (None, GROUND):
        raise ModelError(refusal)
    return draft.point_at(spot)
