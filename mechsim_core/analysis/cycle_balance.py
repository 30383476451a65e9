"""Steady running over a whole cycle: the parameter that brings it about, and the flywheel that smooths it."""

import math

import numpy as np

from ..kernels.jit import Floats
from ..model.document import Model
from ..model.edits import with_parameters
from ..model.errors import ModelError
from ..model.numbers import Numbers
from ..solver.extremes import integrals, maxima
from .cycle_motion import Reduced
from .turning import Turning

_LOADS_REPEAT_WITHIN = 4
"""Periods of the pose. A four-stroke engine's loads take two."""
_PLACES = math.tau * (np.arange(90) + 0.618) / 90


def profile(course: Turning, q: float) -> Floats:
    """Return V and Q over the turn that follows ``q``."""
    reduced = Reduced(course)
    return course.formulas([reduced.inertia, reduced.force], q + _PLACES)


def are_alike(first: Floats, second: Floats) -> bool:
    """Tell whether two profiles are the same."""
    sizes = np.abs(first).max(axis=1) + 1e-6 * first[0].max()
    return bool((np.abs(first - second).max(axis=1) <= 1e-6 * sizes).all())


def whole_cycle(model: Model, course: Turning, turns: int) -> int:
    """Return the least multiple of ``turns`` after which the pose, V and Q repeat, or failing that the pose alone."""
    if course.is_limited:
        return turns
    least = math.lcm(turns, course.period or 1)
    longer = Turning(model, course.joint, _LOADS_REPEAT_WITHIN * least + 1)
    first = profile(longer, longer.low)
    counts = range(least, _LOADS_REPEAT_WITHIN * least + 1, least)
    repeat = next((count for count in counts if are_alike(first, profile(longer, longer.low + math.tau * count))), None)
    if repeat is None and course.period is None and turns == 1:
        raise ModelError(
            "the mechanism does not repeat, so it has no cycle to balance; give the turns that are to count"
        )
    return repeat or least


def first_guess(model: Model, name: str) -> float:
    with_parameters(model, {name: 0})  # which refuses an unknown name
    return Numbers(model).of(name) * 1.01 or 1.0


def _work(course: Turning, purpose: str) -> tuple[Floats, Floats, Floats]:
    """Return q, V and ∫Q dq by step and node."""
    if course.is_limited:
        raise ModelError(f"{purpose} needs a joint that turns fully, and '{course.joint}' does not")
    if not (reduced := Reduced(course)).is_of_position:
        raise ModelError(f"{purpose} needs loads that depend on position alone, and some here depend on speed or time")
    nodes, (inertia, force) = course.pieces([reduced.inertia, reduced.force])
    return nodes, inertia, integrals(nodes, force, nodes.ravel()).reshape(nodes.shape)


def solved(model: Model, joint: str, turns: int, name: str, gain: float) -> float:
    """Find a parameter by the secant method; a load that is linear in it takes one step."""

    def excess(value: float) -> tuple[float, float]:
        course = Turning(with_parameters(model, {name: value}), joint, turns)
        work = _work(course, "solving for a parameter")[2]
        return float(work[-1, -1]) - gain, float(np.abs(work).max()) + abs(gain)

    before = Numbers(model).of(name)
    value, (old, _) = first_guess(model, name), excess(before)
    for _ in range(40):
        new, size = excess(value)
        if abs(new - old) <= 1e-12 * size and abs(value - before) > 1e-6 * abs(value):
            raise ModelError(f"the work of the loads over a cycle does not depend on '{name}'")
        if abs(new) <= 1e-9 * size:
            return value - new * (value - before) / (new - old) if new != old else value
        before, old, value = value, new, value - new * (value - before) / (new - old)
    raise ModelError(f"no value of '{name}' was found that gives this work over a cycle")


def flywheel(course: Turning, speed: float, fluctuation: float) -> float:
    """Wittenbauer's construction, exact for a V that varies. A steady torque makes up the loads' net work."""
    if not (speed and 0 < fluctuation < 2):
        raise ModelError("a flywheel needs a mean speed that is not zero, and a fluctuation between 0 and 2")
    nodes, inertia, work = _work(course, "a flywheel")
    work = work - work[-1, -1] * (nodes - course.low) / (course.high - course.low)
    fastest, slowest = (speed * (1 + sign * fluctuation / 2) for sign in (1, -1))
    tops, _ = maxima(nodes, np.array([work - inertia * fastest**2 / 2, inertia * slowest**2 / 2 - work]))
    return max(float(tops.sum()) / (fluctuation * speed**2), 0.0)
