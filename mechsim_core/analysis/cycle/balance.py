"""Steady running over a whole cycle: the parameter that brings it about, and the flywheel that smooths it."""

import math

import numpy as np

from ...kernels.jit import Floats
from ...model.channels import channels_of
from ...model.document import Model, Spring
from ...model.edits import with_parameters
from ...model.errors import ModelError
from ...model.expressions import units
from ...model.expressions.numbers import Numbers
from ...model.expressions.tables import curve_of
from ...model.references import references
from ...solver.run.peaks import integrals, maxima
from .motion import Reduced
from .one_freedom import followers
from .turning import LONGEST_PERIOD, MOST_TURNS, Turning

_PLACES = math.tau * np.append(0.0, (np.arange(90) + 0.618) / 90)


def profiles(course: Turning) -> Floats:
    """Return V and the work since the turn began, by turn and by place in it. The work misses no pulse in between."""
    terms, turns = Reduced(course).terms, round((course.high - course.low) / math.tau)
    q = course.low + math.tau * np.arange(turns)[:, None] + np.append(_PLACES, math.tau)
    nodes, (_, _, force) = course.pieces(terms)
    work = course.work(nodes, force, q.ravel()).reshape(q.shape)
    return np.array([course.formulas(terms, q.ravel())[0].reshape(q.shape), work - work[:, :1]])


def are_alike(first: Floats, second: Floats) -> bool:
    """Tell whether two sets of profiles are the same."""
    sizes = np.abs(first).max(axis=(1, 2)) + 1e-6 * first[0].max()
    return bool((np.abs(first - second).max(axis=(1, 2)) <= 1e-6 * sizes).all())


def whole_cycle(model: Model, course: Turning, turns: int) -> tuple[int, bool]:
    """Return the least multiple of ``turns`` after which the pose, V and Q repeat, and whether there is one.

    Failing that, the multiple is that for the pose alone.
    """
    if course.is_limited:
        return turns, True
    least, longest = math.lcm(turns, course.period or 1), _longest_load(model, course)
    if course.period and not longest:
        return least, True
    # Idle turns are alike too, so a count must hold for all the turns in view, and fit into them twice.
    most = max(min(max(longest, LONGEST_PERIOD, 4 * least), MOST_TURNS), least)
    if not (longer := Turning(model, course.joint, 2 * most)).is_limited:
        found = profiles(longer)
        for count in range(least, most + 1, least):
            if are_alike(found[:, :-count], found[:, count:]):
                return count, True
    if course.period is None and turns == 1:
        raise ModelError(
            "the mechanism does not repeat, so it has no cycle to balance; give the turns that are to count"
        )
    return least, False


def _longest_load(model: Model, course: Turning) -> int:
    """Return 0 if no load can count turns. Otherwise return at least 1, and enough turns to pass through any table."""
    channels, loads = channels_of(model), model.loads.values()
    read = {name for key, name in references(model) if key[0] == "loads"}
    names = [name for name in read if name in channels and channels[name].quantity == units.ANGLE]
    names += [f"{load.joint}.q" for load in loads if isinstance(load, Spring) and load.joint]
    if not names:
        return 0
    ends = course.formulas(
        lambda system: [system.signals.channel(name) for name in names], np.array([course.low, course.high])
    )
    rates = np.abs(np.diff(ends)) * math.tau / (course.high - course.low)
    slowest = rates[rates > 1e-6].min(initial=math.tau)
    spans = [np.ptp(curve_of(Numbers(model), name).knots) for name in model.tables]
    return max(math.ceil(max(spans, default=0.0) / slowest), 1)


def first_guess(model: Model, name: str) -> float:
    with_parameters(model, {name: 0})  # which refuses an unknown name
    return Numbers(model).of(name) * 1.01 or 1.0


def _work(course: Turning, purpose: str) -> tuple[Floats, Floats, Floats]:
    """Return q, V and ∫Q dq by step and node."""
    if course.is_limited:
        raise ModelError(f"{purpose} needs a joint that turns fully, and '{course.joint}' does not")
    if following := followers(course.model, course.held):
        raise ModelError(
            f"{purpose} needs one source of power, and '{following[0]}' moves its own joint; "
            "couple it by a joint such as a gear, or take it out"
        )
    if not (reduced := Reduced(course)).is_of_position:
        raise ModelError(f"{purpose} needs loads that depend on position alone, and some here depend on speed or time")
    nodes, (inertia, _, force) = course.pieces(reduced.terms)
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
