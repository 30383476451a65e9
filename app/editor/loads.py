"""Builders of motors, loads and tracers."""

from collections.abc import Sequence

from mechsim_core.handling.sketch import tidy
from mechsim_core.model.document import GROUND, PointName
from mechsim_core.model.errors import ModelError

from ..canvas.geometry import direction, round_down
from .draft import Draft, pair
from .joints import joints_at
from .links import link
from .picking import pinned_to
from .snapping import Spot

MOTOR_SPEED = "30 rpm"
_FORCE = 10.0  # N
_GRAVITY = 9.81  # m/s²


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
        elif cylinder := draft.scene.cylinders.get(free[0]):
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


def curve_motor(draft: Draft, spots: Sequence[Spot]) -> None:
    """A motor with a torque-speed curve on a joint. It replaces the joint's driver, which would overrule it."""
    joints = joints_at(draft, spots[-1])
    if not joints:
        raise ModelError("A DC motor goes on a joint, or on a body that has one.")
    draft.remove([("drivers", name) for name, driver in draft.model.drivers.items() if driver.joint == joints[0]])
    # Strong enough to lift all that there is, and so to be seen to work.
    scene = draft.scene
    push = round_down(max(5 * sum(mass for mass, _, _ in scene.masses.values()) * _GRAVITY, _FORCE))
    is_pin = joints[0] in scene.pins
    stall, free_speed = (round_down(push * 5 * draft.step), "60 rpm") if is_pin else (push, tidy(5 * draft.step))
    table = {"type": "motor", "joint": joints[0], "stall": tidy(stall), "free_speed": free_speed}
    draft.add("loads", "dc_motor", table)


def torque(draft: Draft, spots: Sequence[Spot]) -> None:
    """A torque on a pin, or a force along a guide or an actuator."""
    joints = joints_at(draft, spots[-1])
    if not joints:
        raise ModelError("A torque goes on a pin, or on a body that has one.")
    is_pin = joints[0] in draft.scene.pins
    value = tidy(-_FORCE * (10 * draft.step if is_pin else 1))
    draft.add("loads", "torque" if is_pin else "thrust", {"type": "effort", "joint": joints[0], "value": value})


def force(draft: Draft, spots: Sequence[Spot]) -> None:
    """A force on a body: downwards, or the way of the drag."""
    along = direction(spots[1].at - spots[0].at) if len(spots) > 1 else -1j
    at = _moving_point(draft, spots[0], "A force goes on a body.")
    draft.add("loads", "force", {"type": "force", "at": at, "value": pair(_FORCE * along)})


def spring(draft: Draft, spots: Sequence[Spot]) -> None:
    """A spring and damper between two spots, at rest as drawn. From one spot it goes to the ground."""
    first, second = spots if len(spots) > 1 else (spots[0], Spot(spots[0].at + 8j * draft.step))
    if (first.body or GROUND) == (second.body or GROUND):
        raise ModelError("A spring goes from a body to another, or to the ground.")
    mass = max(draft.scene.masses[body].mass for body in (first.body, second.body) if body and body != GROUND) or 1
    stiffness = round_down(400 * mass)  # about 3 Hz, lightly damped
    table = {"type": "spring", "between": [draft.point_at(first), draft.point_at(second)]}
    rates = {"stiffness": tidy(stiffness), "damping": tidy(stiffness / 100), "rest": tidy(abs(second.at - first.at))}
    draft.add("loads", "spring", table | rates)


def tracer(draft: Draft, spots: Sequence[Spot]) -> None:
    """Trace a point's path. On a point that is traced already, stop."""
    point, traces = _moving_point(draft, spots[-1], "A tracer goes on a body."), draft.model.view.traces
    others = [name for name in traces if name not in pinned_to(draft.model, [point])]
    draft.set(("view", "traces"), others if len(others) < len(traces) else [*traces, point])


def _moving_point(draft: Draft, spot: Spot, refusal: str) -> PointName:
    if spot.body in (None, GROUND):
        raise ModelError(refusal)
    return draft.point_at(spot)
