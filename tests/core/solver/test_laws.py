"""Random machines obey the laws of mechanics, and each check of a law notices when it is broken."""

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests import laws
from tests.likenesses import mirrored
from tests.mechanisms import pin
from tests.random_machines import description

pytestmark = pytest.mark.slow

SEEDS = [*range(36), 84, 187, 549, 738, 1295, 1492]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_machine_obeys_every_law(seed):
    assert laws.faults(description(seed)) == []


def workshop():
    """Side by side: a block that slides to rest, a weight that bounces onto its stop, and a belt drive."""

    def body(x):
        return {"points": {"O": [0, 0]}, "position": [x, 0], "center": [0, 0], "mass": 2, "inertia": 0.1}

    joints = {
        "floor": {"type": "slider", "between": ["ground.O", "block.O"], "friction": 0.2},
        "shaft": {"type": "slider", "between": ["ground.O", "weight.O"], "axis": np.pi / 2},
        "A": pin("ground.O", "small.O"),
        "C": pin("ground.B", "large.O"),
        "strap": {"type": "belt", "between": ["small.O", "large.O"], "radii": [0.05, 0.1]},
    }
    joints["shaft"] |= {"limits": [-0.1, 0.1], "restitution": 0.3}
    return {
        "gravity": [0, -10],
        "ground": {"points": {"O": [0, 0], "B": [0.4, 0]}},
        "bodies": {"block": body(0), "weight": body(0), "small": body(0), "large": body(0.4)},
        "joints": joints,
        "drivers": {},
        "loads": {"motor": {"type": "effort", "joint": "A", "value": 0.1}},
        "initial": {"floor": {"dq": 1}},
        "run": {"time": 1, "dt": 1 / 97},
    }


@pytest.mark.parametrize(
    ("law", "table", "channel", "doctor", "complaint"),
    [
        (laws.newton_and_euler, "rows", "floor.fy", lambda force: force * 1.001, "forces on block"),
        (laws.newton_and_euler, "rows", "floor.torque", lambda torque: torque + 0.001, "moments on block"),
        (laws.newton_and_euler, "rows", "strap.ft", lambda force: force * np.nan, "moments on small"),
        (laws.coulomb, "rows", "floor.resistance", lambda force: force * 0.999, "wrong friction"),
        (laws.coulomb, "rows", "floor.resistance", lambda force: np.where(force < -1, force, 4.01), "more than it can"),
        (laws.stops, "rows", "shaft.resistance", lambda force: -force, "pulls"),
        (laws.stops, "rows", "shaft.q", lambda q: q - 1e-6, "passes its stop"),
        (laws.belts, "rows", "large.O.x", lambda x: x + np.linspace(0, 1e-5, len(x)), "stretches"),
        (laws.momentum, "after", "large.omega", lambda omega: omega + 0.1, "no lawful impulses"),
        (laws.momentum, "after", "weight.O.vy", lambda speed: speed - 3, "no lawful impulses"),
        (laws.momentum, "after", "block.O.vx", lambda speed: speed - 0.01, "no lawful impulses"),
        (laws.impacts_lose_energy, "after", "weight.O.vy", lambda speed: speed * 4, "gains energy"),
        (laws.energy, "rows", "block.O.vx", lambda speed: speed * 1.001, "work and energy"),
        (laws.energy, "rows", "energy.error", lambda error: error + 0.001, "drifts"),
    ],
)
def test_a_doctored_run_is_caught(law, table, channel, doctor, complaint):
    trial = laws.Trial(from_plain(workshop()))
    assert not list(law(trial))
    rows = getattr(trial, table)
    rows[channel] = doctor(rows[channel])
    assert complaint in " ".join(law(trial))


def test_a_run_that_stops_is_caught():
    model = ms.edit(from_plain(workshop()), {"drivers.hoist": {"joint": "shaft", "speed": 1}})
    assert "locked" in next(laws.finishes(laws.Trial(model)))


def test_a_false_likeness_is_caught():
    def mirrored_but_for_gravity(tables):
        translate = mirrored(tables)
        tables["gravity"] = [0, -10]
        return translate

    assert not list(laws.same_motion(workshop()))
    assert "moves differently" in next(laws.same_motion(workshop(), [mirrored_but_for_gravity]))
