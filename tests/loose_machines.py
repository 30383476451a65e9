"""The random machines with play in their joints, and the laws that they must still obey.

``python -m tests.loose_machines FIRST LAST`` tries those seeds.
"""

import random
import sys

import numpy as np

from mechsim_core.model.plain import from_plain
from tests import laws
from tests.free_bodies import FreeBodies
from tests.random_machines import description

TIME = 0.25
DEPTH = 1e-4
"""At which a contact has its nominal stiffness, whatever its exponent."""


def loosened(seed, stiffness=1e6, gap=2e-4):
    """Return the tables of a machine in which about half of the joints give way."""
    tables, dice = description(seed), random.Random(seed)
    tables["run"] = {"time": TIME, "dt": TIME / 97, "check_chaos": False}
    joints = [joint for joint in tables["joints"].values() if joint["type"] != "actuator"]
    for joint in dice.sample(joints, (len(joints) + 1) // 2):
        exponent, kind = dice.choice([1, 1.5]), joint["type"]
        law = {"stiffness": stiffness * DEPTH ** (1 - exponent), "exponent": exponent, "damping": dice.choice([0, 5])}
        joint["contact"] = law
        if kind not in ("weld", "belt"):
            joint["backlash" if kind in ("gear", "rack") else "clearance"] = dice.choice([0, gap])
        if kind == "slider" and dice.random() < 0.7:
            joint["length"] = 0.1
    return tables


def never_pulls(trial):
    rows = trial.rows
    for name, joint in trial.model.joints.items():
        if f"{name}.depth" in rows and joint.type != "belt":
            force = rows[f"{name}.f"] * (rows[f"{name}.depth"] < -1e-11)
            yield from laws.worst(rows, force, 0.0, f"{name} carries a load in flight")


def within_grip(trial):
    rows = trial.rows
    for name, joint, resistance, grip, allowed in laws.resisting(trial):
        if not joint.limits and not getattr(joint, "length", None):  # a tilted block rubs on both walls
            yield from laws.worst(rows, np.abs(resistance) - grip, allowed, f"{name} holds more than it can")


def energy_is_counted(trial):
    rows = trial.rows
    size = FreeBodies(trial.model, rows).kinetic_energy().max() + np.ptp(rows["energy.potential"])
    yield from laws.worst(rows, np.abs(rows["energy.error"]), 1e-6 * size + 1e-9, "energy.error drifts")


LAWS = (laws.finishes, laws.newton_and_euler, never_pulls, within_grip, energy_is_counted)


def faults(tables):
    trial = laws.Trial(from_plain(tables))
    return [line for law in (LAWS if trial.stretches else [laws.finishes]) for line in law(trial)]


if __name__ == "__main__":
    for seed in range(int(sys.argv[1]), int(sys.argv[2]) + 1):
        if broken := faults(loosened(seed)):
            print(seed, "; ".join(broken[:2]), flush=True)
