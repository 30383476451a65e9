"""A cycle and a run agree wherever they overlap, on random machines and from any of their joints."""

import random

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from tests.random_machines import machine

pytestmark = pytest.mark.slow

SHARE = 1e-5
"""Of the largest value in the same unit."""


def first_stroke(run, joint):
    """Return the rows of a run before its joint first turns back, anything is struck, or a singular pose comes near."""
    speeds = run[f"{joint}.dq"]
    moving = np.flatnonzero(np.abs(speeds) > 1e-6)
    if not len(moving):
        return moving
    is_over = speeds * speeds[moving[0]] < 0
    is_over |= run["t"] >= min((event.time for event in run.events if event.kind != "warning"), default=np.inf)
    return moving[moving < np.append(is_over, True).argmax()]


def sampled_where(model, cycle, run, rows):
    """Run the model again, and read it at the instants when the joint passes the cycle's rows."""
    joint, sense = cycle.joint, np.sign(run[f"{cycle.joint}.dq"][rows[0]])
    places = sense * run[f"{joint}.q"][rows]
    shared = np.flatnonzero((sense * cycle["q"] > places[0]) & (sense * cycle["q"] < places[-1]))[:: int(sense)]
    simulation, found = ms.Simulation(model), []
    stretches = []
    while simulation.time < run["t"][rows[-1]]:
        stretches.append(simulation.advance(run["t"][rows[-1]]))
    for row in shared:
        time = np.interp(sense * cycle["q"][row], places, run["t"][rows])
        for _ in range(5):
            state = next(each for each in stretches if each.end >= time).sample(time)
            time -= (state[f"{joint}.q"][0] - cycle["q"][row]) / state[f"{joint}.dq"][0]
        found.append(state)
    return shared, found


def compare(model, joint):
    """Return how many rows were compared."""
    cycle = ms.cycle(model, joint, 48)
    run = ms.run(cycle.model, 1.5, 0.002)
    if len(rows := first_stroke(run, joint)) < 3:
        return 0
    if cycle.limits:
        slack = 1e-8 * np.ptp(cycle.limits)
        assert cycle.limits[0] - slack <= run[f"{joint}.q"][rows].min()
        assert run[f"{joint}.q"][rows].max() <= cycle.limits[1] + slack
    elif run[f"{joint}.dq"][rows[0]] < 0:
        cycle = ms.cycle(model, joint, 48, turns=-1)
    shared, states = sampled_where(cycle.model, cycle, run, rows)
    names = [name for name in cycle.channels if name in run.channels and not name.startswith("constraints")]
    sizes = {}
    for name in names:
        unit = cycle.channels[name].unit
        sizes[unit] = max([sizes.get(unit, 1.0), *(abs(state[name][0]) for state in states)])
    for name in names:
        wanted = [state[name][0] for state in states]
        assert_allclose(
            cycle[name][shared], wanted, rtol=0, atol=SHARE * sizes[cycle.channels[name].unit], err_msg=name
        )
    return len(shared)


def compare_from_a_joint(seed):
    model = machine(seed)
    joints = [name for name, joint in model.joints.items() if joint.coordinate]
    joint = random.Random(seed).choice(joints)
    coasting = ms.edit(model, {"drivers": None} | {f"joints.{name}.friction": None for name in joints})
    try:
        return compare(model, joint) + compare(coasting, joint)
    except ms.ModelError as error:
        if not any(reason in str(error) for reason in ("degree of freedom", "without end", "stays still")):
            raise
        return 0


def test_a_cycle_has_the_values_of_a_run():
    assert sum(compare_from_a_joint(seed) for seed in range(30, 48)) > 100
