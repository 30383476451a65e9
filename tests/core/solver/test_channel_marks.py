"""Rows, peaks, tables and studies give a channel the same marks."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.exchange.results.tables import run_table
from mechsim_core.solver.findings.marks import marks_of
from tests.mechanisms import four_bar, motor, pin

PROBES = {"load": "2*O.f", "again": "gain(load) + k", "aside": "S.f", "reach": "k*crank.A.x"}


def with_a_rotor(model):
    """Add an unbalanced rotor, which shares only the ground with the rest, and probes of both."""
    rotor = {"points": {"O": [0, 0]}, "mass": 2, "center": [0.5, 0], "inertia": 1}
    parts = {"bodies.rotor": rotor, "joints.S": pin("ground.O", "rotor.O"), "initial.S.dq": 3, "gravity": [0, -10]}
    gain = {"points": [[0, 0], [1e12, 1e12]]}
    return ms.edit(model, parts | {"probes": PROBES, "parameters.k": 1, "tables.gain": gain})


def maxima(model, time):
    return ms.sweep(model, {"vary": {"k": "1"}, "measures": [f"max({name})" for name in PROBES], "time": time})


def test_a_table_and_a_study_mark_the_same_probes():
    model = with_a_rotor(
        ms.edit(four_bar(0.3, 1, 0.8, 1, drivers=motor()), {"joints.twin": pin("ground.O", "crank.O")})
    )
    header = run_table(ms.run(model, 0.5, channels=list(PROBES))).header
    assert header[len(PROBES) + 1 :] == ["load.indeterminate [1]", "again.indeterminate [1]"]
    assert maxima(model, 0.5).indeterminate == ["max(load)", "max(again)"]


def test_only_a_probe_of_an_unbounded_reaction_is_unbounded():
    model = with_a_rotor(four_bar(0.5, 1, 0.5, math.pi - 1, drivers=motor()))  # a parallelogram, flat at t = 1
    run, sweep = ms.run(model, 2, 0.5), maxima(model, 2)
    assert [name for name in PROBES if np.isnan(run[name][2])] == ["load", "again"]
    assert [name for name in PROBES if math.isinf(sweep[f"max({name})"][0])] == ["load", "again"]
    assert sweep["max(aside)"][0] == pytest.approx(run.peaks["S"].value)


def rammed(position):
    ram = {"type": "actuator", "between": ["ground.R", "crank.A"]}
    drivers = {"pump": {"joint": "ram", "position": position}}
    changes = {"ground.points.R": [0, -1], "joints.ram": ram, "drivers": drivers, "initial": None, "parameters.k": 1}
    return ms.edit(four_bar(0.3, 1, 0.8, 0.2), changes)


def test_an_actuators_force_rests_on_its_driver():
    model = rammed("1.1 + 0.05*min(t, 0.5)")
    assert marks_of(model).rests_on("ram.fx") == {"ram", "pump"}
    assert marks_of(model).rests_on("ram.q") == set()
    assert ms.run(model, 1).peaks["ram"] == ("ram.f", math.inf, pytest.approx(0.5))
    assert ms.sweep(model, {"vary": {"k": "1"}, "measures": ["max(ram.f)"], "time": 1})["max(ram.f)"] == [math.inf]


def test_only_the_acceleration_of_a_speed_that_jumps_is_unbounded():
    model = with_a_rotor(rammed("1.1 + 0.05*min(t, 0.5)"))
    model = ms.edit(model, {"probes.shock": "abs(crank.A.ay)/9.81"})
    measures = ["min(ram.ddq)", "max(shock)", "max(crank.O.ax)", "max(S.ddq)", "max(ram.dq)"]
    study = {"vary": {"run.time": "0.4, 1"}, "measures": measures}
    assert [run["unbounded"] for run in ms.sweep(model, study).summary()["runs"]] == [[], measures[:2]]
