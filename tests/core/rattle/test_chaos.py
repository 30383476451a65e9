"""Chaos is told both ways, on systems whose behaviour is published or follows from a closed form."""

import pytest

import mechsim_core as ms
from mechsim_core.solver.run import chaos
from tests.mechanisms import known

pytestmark = pytest.mark.slow


def pendulum(drive, start=0):
    """Baker and Gollub's driven pendulum. A speck of unbalance loads a soft bushing, and hardly changes the motion."""
    return ms.loads(f"""
        format = 1
        parameters = {{ drive = {drive} }}
        ground.points = {{ O = [0, 0] }}
        bodies.bob = {{ points = {{ O = [0, 0] }}, mass = 1e-3, center = [0.01, 0], inertia = 1 }}
        loads.torque = {{ type = "effort", joint = "O", value = "drive*cos(2*t/3) - sin(O.q)" }}
        initial.O = {{ q = {start} }}
        run.time = 600
        [joints.O]
        type = "pin"
        between = ["ground.O", "bob.O"]
        viscous = 0.5
        contact = {{ stiffness = 0.05, damping = 1e3 }}
    """)


@pytest.mark.parametrize("drive", [1.15, 1.2, 1.5])
def test_the_driven_pendulum_is_chaotic_where_it_is_known_to_be(drive):
    found = ms.run(pendulum(drive)).chaos
    assert found.is_lasting
    assert 60 < found.since < 350  # growth by e¹⁴, at Lyapunov exponents of 0.04 to 0.2 a second


@pytest.mark.parametrize("drive", [0, 0.9, 1.07, 1.35, 1.45, 1.47])
def test_it_is_not_where_it_comes_to_rest_or_repeats_after_one_two_or_four_periods(drive):
    assert ms.run(pendulum(drive, start=0.1)).chaos is None


@pytest.mark.parametrize("name", ["gears-rattle", "bushing-takes-a-weight", "journal-bounces"])
def test_regular_rattle_ringing_and_dying_bounces_are_no_chaos(name):
    assert ms.run(known(name), 0.6).chaos is None


def test_a_lossless_bounce_from_the_centre_of_a_bore_is_unstable():
    """A ball in a bowl keeps to the vertical only if it rises less than half the radius."""
    found = ms.run(known("journal-strikes"), 0.5).chaos
    assert found.is_lasting
    assert not found.scattered  # energy sets the greatest peak


@pytest.mark.parametrize("time", [1, 3])
def test_rounding_at_a_singular_pose_of_the_exact_joints_is_no_chaos(time):
    bushed = ms.edit(known("third-crank"), {"joints.T.contact": {"stiffness": 1e6, "damping": 50}})
    assert ms.run(bushed, time).chaos is None


def loose():
    return ms.edit(known("loose-wrist-pin"), {"joints.B.contact.damping": 0.1, "joints.B.clearance": 1e-3})


def test_the_spread_holds_the_runs_own_peak_and_leaves_its_rows_alone():
    checked, unchecked = ms.run(loose(), 0.6), ms.run(ms.edit(loose(), {"run.check_chaos": False}), 0.6)
    low, high = checked.summary()["chaos"]["spread"]["S.f"]
    assert low * (1 - 1e-6) <= checked.peaks["S"].value <= high * (1 + 1e-6)
    assert checked.chaos.scattered
    assert unchecked.chaos is None
    assert (checked["B.f"] == unchecked["B.f"]).all()


def test_the_extra_runs_are_counted(monkeypatch):
    made, twin = [], chaos.Simulation
    monkeypatch.setattr(chaos, "Simulation", lambda *given: made.append(1) or twin(*given))

    def extra(model, time):
        made.clear()
        ms.run(model, time)
        return len(made)

    assert extra(ms.load("four-bar"), 1) == 0
    assert extra(ms.edit(loose(), {"run.check_chaos": False}), 0.01) == 0
    assert extra(known("gears-rattle"), 0.1) == 1
    assert extra(known("journal-strikes"), 0.3) == 4
    monkeypatch.setattr(chaos, "MOST_STEPS", 10)
    assert extra(known("journal-strikes"), 0.3) == 1


def test_a_study_marks_only_its_chaotic_runs():
    study = ms.sweep(pendulum(1), {"vary": {"drive": "0.9, 1.5"}, "measures": ["max(O.f)"]}, workers=1)
    assert list(study.warnings.values()) == [[1]]
    assert [run["chaotic_since"] is None for run in study.summary()["runs"]] == [True, False]


def test_a_report_finds_the_cycle_of_a_periodic_run_and_warns_of_a_chaotic_one():
    periodic, chaotic = ms.report(pendulum(0.9)), ms.report(pendulum(1.5))
    assert periodic.span.end - periodic.span.start == pytest.approx(3 * 3.14159265, rel=1e-5)
    assert periodic.chaos is None
    assert chaotic.span.kind == "run"
    assert "single peaks do not repeat" in chaotic.warnings[0]
