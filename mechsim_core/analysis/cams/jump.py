"""The speed at which a cam's follower leaves it.

The follower is held to the cam, which is turned once at each of three steady speeds. At each angle the contact force
is a + b·ω + c·ω², and the least root over the turn is the answer. Friction bends that law, so the three speeds are
moved to the answer until it stays put.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...elements.cams.placing import layout_of
from ...kernels.jit import Floats
from ...model.checks import check
from ...model.curves import curve_of
from ...model.document import GROUND, Cam, Model, Pin
from ...model.edits import edit
from ...model.elasticity import is_ideal
from ...model.errors import Key, MechsimError
from ...model.expressions.numbers import Numbers
from ...model.following import followed_by
from ...solver.run.runs import Result, run
from ..ideal_twin import moving_twin

_ROWS = 2880
_SHARES = np.array([0.5, 0.75, 1.0])
_FIRST_SPEED = 30.0
"""In rad/s: fast enough for inertia to show beside a stiff spring."""
_NOISE = 1e-7
"""Of the greatest contact force."""
_SETTLED, _MOST_ROUNDS = 1e-5, 8


class Jump(NamedTuple):
    """The cam's least steady ``speed`` (rad/s) at which its follower leaves it, at the turn ``angle`` (rad).

    Both are None if it never does, or if that cannot be told: the ``message`` says which. The angle is from the
    sketched pose.
    """

    speed: float | None
    angle: float | None
    message: str


class _UnknownError(Exception):
    """Says why no speed can be given."""


def jump_of(model: Model, name: str) -> Jump:
    """Return the speed at which a cam's follower jumps, from all of the model's masses, springs and loads."""
    check(model)
    try:
        twin = _Twin(moving_twin(model, "jump speed"), name)
        speed, angle = _least_speed(twin)
    except (_UnknownError, MechsimError) as error:
        return Jump(None, None, f"The jump speed is not known: {getattr(error, 'cause', error)}.")
    joint = model.joints[name]
    does = "jumps" if isinstance(joint, Cam) and joint.lift_off else "crosses to the groove's other wall"
    where = f"at {math.degrees(angle):.1f}° of the cam's turn"
    if math.isinf(speed):
        lines = ["The follower stays on the cam at any speed."]
    elif speed:
        lines = [f"The follower {does} from {speed * 30 / math.pi:.4g} rpm ({speed:.4g} rad/s), {where}."]
    else:
        lines = [f"The follower {does} at any speed: nothing presses it on {where}."]
    if not twin.repeats:
        lines.append("The forces differ from turn to turn, so this holds for the first turn only.")
    if not is_ideal(model):
        lines.append("This is for rigid parts without play; vibration can make it jump sooner.")
    message = " ".join(lines)
    return Jump(None, None, message) if math.isinf(speed) else Jump(speed, angle, message)


def _least_speed(twin: "_Twin") -> tuple[float, float]:
    speed = _FIRST_SPEED
    for _ in range(_MOST_ROUNDS):
        forces = np.array([twin.push(share * speed) for share in _SHARES])
        noise = _NOISE * np.abs(forces).max()
        terms = np.polynomial.polynomial.polyfit(_SHARES, forces, 2)
        shares = _first_roots(*np.where(np.abs(terms) > noise, terms, 0.0))
        row = int(shares.argmin())
        if not shares[row]:
            # Friction can feign this at speeds over the jump, so it is believed only when the cam crawls.
            if speed > _FIRST_SPEED / 100:
                speed /= 20
                continue
            return 0.0, math.tau * int(terms[0].argmin()) / _ROWS
        speed *= float(shares[row])
        if math.isinf(speed) or abs(shares[row] - 1) < _SETTLED:
            return speed, math.tau * row / _ROWS
    raise _UnknownError("the contact force does not fall steadily with the speed, as near a resonance; sweep the speed")


def _first_roots(a: Floats, b: Floats, c: Floats) -> Floats:
    """Return the least x ≥ 0 at which each a + b·x + c·x² turns negative, or infinity."""
    with np.errstate(all="ignore"):
        roots = 2 * a / (np.sqrt(b * b - 4 * a * c) - b)
    is_off = (a < 0) | ((a == 0) & (np.where(b == 0, c, b) < 0))
    return np.where(is_off, 0.0, np.where(roots > 0, roots, np.inf))


class _Twin:
    """The model with the follower held to its cam, and a steady motor on the cam's shaft."""

    def __init__(self, model: Model, name: str) -> None:
        joint, numbers = model.joints[name], Numbers(model)
        assert isinstance(joint, Cam)
        self._name, self._joint, self._curve = name, joint, curve_of(numbers, name)
        self._layout, self._face = layout_of(numbers, name), None if joint.face is None else numbers.of(joint.face)
        self.repeats = True
        self._shaft = shaft = _shaft_of(model, joint)
        if not self._curve.is_closed:
            raise _UnknownError("the curve is open, so the cam cannot turn on")
        if not self._layout.touches:
            raise _UnknownError("the follower is not sketched on the cam")
        held = edit(model, {("joints", name, "lift_off"): False})
        self._sense = _sense_of(held, joint, shaft)
        motors = [key for key, driver in model.drivers.items() if driver.joint == shaft]
        motors = motors or [key for key, driver in model.drivers.items() if not followed_by(driver)]
        if len(motors) > 1:
            raise _UnknownError(f"several drivers may turn the cam; put one on '{shaft}'")
        self._motor = motors[0] if motors else f"{shaft}_steady_motor"
        speeds: dict[Key, None] = {("initial", key, "dq"): None for key in model.initial}
        self._model = edit(held, speeds)

    def push(self, speed: float) -> Floats:
        """Return the force (N) with which the cam pushes, through one turn at a speed (rad/s)."""
        name, period = self._name, math.tau / speed
        model = edit(self._model, {("drivers", self._motor): {"joint": self._shaft, "speed": self._sense * speed}})
        result = run(model, period, period / _ROWS, channels=self._channels())
        if result.status != "finished":
            raise _UnknownError("with its follower held to it, the cam cannot make a whole turn")
        if name in result.indeterminate and self._is_redundant:
            raise _UnknownError("the cam's force is indeterminate")
        force = result[f"{name}.fx"] + 1j * result[f"{name}.fy"]
        push = np.asarray((force * self._normals(result).conj()).real)
        if not np.isfinite(push).all():
            raise _UnknownError("the cam's force is unbounded somewhere in the turn")
        # The first row may be stuck by friction, or lie on a jump of the acceleration.
        self.repeats = bool(abs(push[-1] - push[0]) <= 1e-3 * np.abs(push).max() + 2 * np.abs(np.diff(push)).max())
        return push

    @cached_property
    def _is_redundant(self) -> bool:
        """Friction that sticks in a dwell leaves the force open too, but the follower cannot leave while it sticks."""
        rubbing = [key for key, joint in self._model.joints.items() if "friction" in joint.model_fields_set]
        smooth = edit(self._model, {("joints", key, "friction"): None for key in rubbing})
        return not rubbing or self._name in run(smooth, 1e-3, 1e-3, channels=["t"]).indeterminate

    def _channels(self) -> list[str]:
        places = [f"{point}.{axis}" for point in self._joint.between for axis in "xy"]
        return [f"{self._name}.fx", f"{self._name}.fy", *places, *(f"{body}.angle" for body in self._joint.bodies)]

    def _normals(self, result: Result) -> np.typing.NDArray[np.complex128]:
        """Return directions from the cam to its follower, which are near enough to tell a push from a pull."""
        from scipy.spatial import KDTree

        cam, follower = (np.exp(1j * result[f"{body}.angle"]) for body in self._joint.bodies)
        if self._face is not None:
            return np.asarray(follower * np.exp(1j * self._face) * 1j * self._layout.sense * self._layout.side)
        first, second = (result[f"{point}.x"] + 1j * result[f"{point}.y"] for point in self._joint.between)
        u, points = self._curve.samples(), (second - first) / cam
        places = self._curve.at(u)
        _, nearest = KDTree(np.c_[places.real, places.imag]).query(np.c_[points.real, points.imag])
        force = result[f"{self._name}.fx"] + 1j * result[f"{self._name}.fy"]
        rough = cam * self._curve.at(u[nearest], 1) * 1j * self._layout.side
        return np.asarray(np.exp(1j * np.angle(force)) * np.sign((force * rough.conj()).real))


def _shaft_of(model: Model, cam: Cam) -> str:
    """Return the pin on which a cam turns, or on which a body that it is welded to does."""
    if GROUND in cam.bodies:
        raise _UnknownError("the curve or its follower is on the ground")
    bodies = {cam.bodies[0]}
    for _ in model.bodies:
        welds = (set(joint.bodies) for joint in model.joints.values() if joint.type == "weld")
        bodies = bodies.union(*(pair for pair in welds if pair & bodies))
    for name, joint in model.joints.items():
        if isinstance(joint, Pin) and GROUND in joint.bodies and bodies & set(joint.bodies) - {GROUND}:
            return name
    raise _UnknownError("the cam does not turn on a pin in the ground")


def _sense_of(model: Model, cam: Cam, shaft: str) -> float:
    """Return the sign of the shaft's speed as the model sets off, or else as the cam's law has it."""
    speed = float(run(model, 1e-3, 1e-3, channels=[f"{shaft}.dq"])[f"{shaft}.dq"][-1])
    has_drive = model.drivers or model.initial or any(load.type == "motor" for load in model.loads.values())
    if has_drive and abs(speed) > 1e-12:
        return math.copysign(1.0, speed)
    is_clockwise = bool(cam.curve.law and cam.curve.law.clockwise)
    return -1.0 if is_clockwise == (model.joints[shaft].bodies[0] == GROUND) else 1.0
