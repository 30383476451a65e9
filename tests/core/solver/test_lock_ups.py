"""Which reactions are unbounded as a mechanism locks, and that a lock-up makes none indeterminate."""

import math

import pytest

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.machines import DOWN, boom
from tests.mechanisms import four_bar, motor, pin, rod
from tests.random_linkages import groups_under_load, light_linkage, linkage

pytestmark = pytest.mark.slow

LOOP = {"O", "A", "B", "C", "motor"}


def unbounded(model, time=5):
    result = ms.run(model, time, time)
    assert result.status == "locked"
    assert set(result.events[-1].unbounded) == {name for name, peak in result.peaks.items() if math.isinf(peak.value)}
    return set(result.events[-1].unbounded)


def locking(changes):
    """A crank that is too long to turn fully, with B near 1.12 + 0.69i at the start."""
    return ms.edit(four_bar(0.8, 0.6, 0.7, 1, drivers=motor(), gravity=DOWN), changes)


def tail(carrier, start, mass):
    """A two-link group from a point to the ground."""
    knee, foot = start + 3 + 3j, start + 6
    return {
        "ground.points.F": [foot.real, foot.imag],
        "bodies.thigh": rod(start, knee, mass),
        "bodies.shin": rod(knee, foot, mass),
        "joints.D": pin(carrier, "thigh.P"),
        "joints.E": pin("thigh.Q", "shin.P"),
        "joints.F": pin("shin.Q", "ground.F"),
        "loads.weight": {"type": "force", "at": "shin.P", "value": [0, -100]},
    }


@pytest.mark.parametrize("mass", [1, 1e-3])
def test_masses_beyond_the_folded_group_have_unbounded_reactions(mass):
    assert unbounded(locking(tail("rocker.B", 1 + 0.7j, mass))) == LOOP | {"D", "E", "F"}


def test_massless_links_beyond_it_only_pass_their_load_on():
    assert unbounded(locking(tail("rocker.B", 1 + 0.7j, 0))) == LOOP


def test_a_second_group_on_the_crank_notices_nothing():
    assert unbounded(locking(tail("crank.A", 0.4 + 0.7j, 1))) == LOOP


def test_a_free_pendulum_is_loaded_only_if_it_hangs_beyond_the_group():
    bodies = {"bodies.near": rod(0.4 + 0.7j, 0.4 + 0.2j), "bodies.far": rod(1 + 0.7j, 1 + 0.2j)}
    joints = {"joints.N": pin("crank.A", "near.P"), "joints.F": pin("rocker.B", "far.P")}
    assert unbounded(locking(bodies | joints)) == LOOP | {"F"}


def test_a_damper_beyond_the_group_is_unbounded_and_a_spring_is_not():
    strut = {"ground.points.S": [3, 3], "joints.strut": {"type": "actuator", "between": ["ground.S", "rocker.B"]}}
    assert unbounded(locking(strut | {"joints.strut.viscous": 5})) == LOOP | {"strut"}
    assert unbounded(locking(strut | {"loads.gas": {"type": "spring", "joint": "strut", "stiffness": 5}})) == LOOP


def test_an_actuator_is_unbounded_with_its_driver_in_a_lock_up():
    assert unbounded(boom(drivers={"pump": {"joint": "ram", "speed": 1}})) == {"O", "ram", "pump"}


def test_an_actuator_is_unbounded_with_its_driver_at_a_crossing():
    model = boom(drivers={"pump": {"joint": "ram", "position": "2*cos((t - 1)/2)"}}, gravity=[10, 0])
    result = ms.run(ms.edit(model, {"bodies.boom.angle": math.pi / 2 - 1}), 2, 0.5)
    assert [set(event.unbounded) for event in result.events] == [{"O", "ram", "pump"}]
    assert result.peaks["ram"] == ("ram.f", math.inf, pytest.approx(1))


def test_an_actuator_is_indeterminate_with_its_driver():
    twin = {"joints.twin": {"type": "actuator", "between": ["ground.A", "boom.Q"]}}
    drivers = {name: {"joint": joint, "speed": 0.1} for name, joint in (("one", "ram"), ("other", "twin"))}
    assert set(ms.Simulation(ms.edit(boom(drivers=drivers), twin)).indeterminate) == {"one", "other", "ram", "twin"}


def test_guides_that_turn_parallel_are_named():
    bodies = {"lever": rod(0j, 0.5j), "block": {"points": {"P": [0, 0]}, "position": [0, 1], "mass": 1}}
    joints = {"O": pin("ground.O", "lever.P"), "S": {"type": "slot", "between": ["lever.P", "block.P"]}}
    joints["X"] = {"type": "slider", "between": ["ground.G", "block.P"]}
    tables = {"ground": {"points": {"O": [0, 0], "G": [0, 1]}}, "bodies": bodies, "joints": joints}
    event = ms.run(from_plain(tables | {"drivers": motor()}), 2, 1).events[-1]
    assert event.message.startswith("The mechanism locks at O, S and X: motor")
    assert set(event.unbounded) == {"O", "S", "X", "motor"}


@pytest.mark.parametrize("seed", [5, 8, 9, 37, 40, 42, 60, 86, 109, 136, 139, 175])
def test_a_random_linkage_is_unbounded_where_its_structure_says(seed):
    tables = linkage(seed).tables
    event = ms.run(from_plain(tables), 3, 3, channels=["t"]).events[-1]
    assert event.kind == "locked"
    assert set(event.unbounded) == groups_under_load(tables, event.parts) | {"J0", "motor"}


@pytest.mark.parametrize("seed", range(30))
def test_a_determinate_linkage_is_never_marked_and_a_doubled_joint_always(seed):
    tables = light_linkage(seed)
    assert not ms.run(from_plain(tables), 2, 2, channels=["t"]).indeterminate
    doubled = list(tables["joints"])[seed % len(tables["joints"])]
    tables["joints"]["twin"] = tables["joints"][doubled]
    assert set(ms.Simulation(from_plain(tables)).indeterminate) == {doubled, "twin"}


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-9])
def test_the_peaks_of_a_second_group_on_the_crank_are_those_without_the_group_that_locks(tolerance):
    model = locking(tail("crank.A", 0.4 + 0.7j, 1))
    result, report = ms.run(model, 5, 5, tolerance), ms.report(model, 5, tolerance=tolerance)
    gone = dict.fromkeys(["bodies.coupler", "bodies.rocker", "joints.A", "joints.B", "joints.C"])
    alone = ms.run(ms.edit(model, gone), result.end_time).peaks
    for joint in "DEF":
        assert result.peaks[joint].value == pytest.approx(alone[joint].value, rel=2e-3)
        assert report.bearings[joint].force.peak == pytest.approx(alone[joint].value, rel=2e-3)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-5, 1e-6, 1e-7])
def test_the_rows_of_that_group_hold_all_the_way_to_the_lock_up(tolerance):
    model = locking(tail("crank.A", 0.4 + 0.7j, 1))
    gone = dict.fromkeys(["bodies.coupler", "bodies.rocker", "joints.A", "joints.B", "joints.C"])
    stretches = []
    end = ms.run(model, 5, 5, tolerance, watch=stretches.append).end_time
    alone = ms.Simulation(ms.edit(model, gone)).advance(end)
    times = stretches[-1].resolving_times()
    rows = stretches[-1].sample(times, ["D.f", "constraints.sigma_min"])
    read = rows["constraints.sigma_min"] > 1e-5
    assert rows["constraints.sigma_min"][read].min() < 1e-4
    assert rows["D.f"][read] == pytest.approx(alone.sample(times[read], ["D.f"])["D.f"], rel=1e-5)
