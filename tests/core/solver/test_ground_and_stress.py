"""The loads on the ground and within bars, against closed forms and balance."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.analysis.sizing.links import LinkTally, buckling, diagram
from mechsim_core.elements.bars import STRENGTHS, Bar
from mechsim_core.model.channels import SHAKING, bars_of
from mechsim_core.model.plain import from_plain
from mechsim_core.model.shapes import DENSITIES
from mechsim_core.solver.findings.marks import marks_of
from mechsim_core.solver.run.simulation import advance_to
from tests.random_machines import description

pytestmark = pytest.mark.slow
G, WIDTH, THICKNESS = 9.81, 0.02, 0.005
AREA, MODULUS = WIDTH * THICKNESS, THICKNESS * WIDTH**2 / 6
MASS = 7850 * AREA  # of a metre


def bar(length=1.0, more=None, **keys):
    points = {"A": [0, 0], "B": [length, 0]} | (more or {})
    return {"points": points, "shape": "bar", "width": WIDTH, "thickness": THICKNESS} | keys


def joint(first, second, kind="pin", **keys):
    return {"type": kind, "between": [first, second]} | keys


def model(bodies, joints, gravity=(0, -G), ground=None, **tables):
    points = {"A": [0, 0], "B": [1, 0]} | (ground or {})
    return from_plain(
        {"gravity": list(gravity), "ground": {"points": points}, "bodies": bodies, "joints": joints} | tables
    )


def links_of(machine, time=0.1):
    tally = LinkTally(machine)
    result = ms.run(machine, time=time, watch=tally.add)
    return tally.links(result.indeterminate)


ON_TWO = {"A": joint("ground.A", "beam.A"), "B": joint("ground.B", "beam.B", "slot")}
PIVOT = {"A": joint("ground.A", "beam.A")}
CLAMP = {"A": joint("ground.A", "beam.A", "weld")}


def four_bar(crank, coupler, rocker, angle=1.0, speed=3):
    """Sketch a driven four-bar on a base of 1 m."""
    a = crank * np.exp(1j * angle)
    gap = 1 - a
    turn = np.angle(gap) + math.acos((coupler**2 + abs(gap) ** 2 - rocker**2) / (2 * coupler * abs(gap)))
    bodies = {
        "crank": bar(crank, angle=angle),
        "rod": bar(coupler, position=[a.real, a.imag], angle=turn),
        "rocker": bar(rocker, position=[1, 0], angle=np.angle(a + coupler * np.exp(1j * turn) - 1)),
    }
    ends = {"O": ("ground.A", "crank.A"), "P": ("crank.B", "rod.A"), "Q": ("rod.B", "rocker.B")}
    joints = {name: joint(*pair) for name, pair in (ends | {"R": ("ground.B", "rocker.A")}).items()}
    return model(bodies, joints, drivers={"motor": {"joint": "O", "speed": speed}})


def test_a_beam_on_two_supports_bends_most_in_the_middle():
    link = links_of(model({"beam": bar()}, ON_TWO))["beam"]
    assert link.stress.value == pytest.approx(MASS * G / 8 / MODULUS, rel=1e-9)
    assert link.shear.value == pytest.approx(MASS * G / 2, rel=1e-9)
    assert link.yield_safety == pytest.approx(235e6 / link.stress.value)
    assert link.compression.value == 0 and link.in_plane.safety == math.inf
    assert link.diagram.bending.max() == pytest.approx(MASS * G / 8, rel=1e-3)


def test_a_block_loads_its_guide_where_it_is():
    bodies = {"beam": bar(mass=0), "block": {"points": {"C": [0, 0]}, "mass": 2}}
    joints = ON_TWO | {"S": joint("beam.A", "block.C", "slider")}
    result = ms.run(model(bodies, joints, drivers={"push": {"joint": "S", "position": "0.05 + 0.9*t"}}), time=1)
    x = result["S.q"]
    assert result["beam.stress"] == pytest.approx(2 * G * x * (1 - x) / MODULUS, rel=1e-8)


def test_sliding_friction_stretches_the_guide_behind_the_block():
    bodies = {"beam": bar(mass=0), "block": {"points": {"C": [0, 0]}, "mass": 2, "position": [0.2, 0]}}
    joints = ON_TWO | {"S": joint("beam.A", "block.C", "slider", friction=0.3)}
    stretch = next(advance_to(ms.Simulation(model(bodies, joints, initial={"S": {"dq": 1}})), 0.1))
    along = diagram(stretch, "beam", 0.0)
    assert along.axial[along.distance < 0.199] == pytest.approx(0.3 * 2 * G)
    assert along.axial[along.distance > 0.201] == pytest.approx(0, abs=1e-9)


def test_a_force_off_the_axis_bends_as_well_as_pulls():
    loads = {"pull": {"type": "force", "at": "beam.E", "value": [100, 0]}}
    result = ms.run(model({"beam": bar(more={"E": [0.5, 0.03]})}, CLAMP, (0, 0), loads=loads), time=0.1)
    assert result["beam.stress"] == pytest.approx(100 / AREA + 3 / MODULUS)
    assert [result[name][0] for name in SHAKING] == pytest.approx([100, 0, -3])


def test_a_bar_that_is_spun_up_bends_by_its_drivers_torque():
    machine = model({"beam": bar()}, PIVOT, (0, 0), drivers={"motor": {"joint": "A", "speed": "5*t"}})
    result = ms.run(machine, time=2)
    torque = 5 * MASS * (1 / 3 + WIDTH**2 / 12)
    assert result["beam.stress"] == pytest.approx(torque / MODULUS + MASS * (5 * result["t"]) ** 2 / 2 / AREA)
    assert result["ground.torque"] == pytest.approx(-torque)


def test_a_typed_point_mass_is_a_lump():
    link = links_of(model({"beam": bar(mass=3, center=[0.25, 0], inertia=0)}, ON_TWO))["beam"]
    assert link.bending.value == pytest.approx(3 * G * 0.25 * 0.75)


@pytest.mark.parametrize("center", [(0.5, 0), (0.5, 0.1), (0.7, -0.02), (1, 0), (-0.3, 0)])
@pytest.mark.parametrize("inertia", [0, 0.01, 0.2, 5])
def test_a_spread_has_the_mass_centre_and_inertia_and_nothing_negative(center, inertia):
    even, lump, at, offset, rotary = Bar(0j, 1 + 0j, 1.0, WIDTH, THICKNESS).spread(2.0, center, inertia)
    about_center = even * (1 / 12 + (0.5 - center[0]) ** 2) + lump * (at - center[0]) ** 2 + rotary
    assert (even + lump, (even / 2 + lump * at) / 2, offset, about_center) == pytest.approx((2, *center, inertia))
    assert min(even, lump, rotary) > -1e-12


def test_a_strut_buckles_by_euler_in_each_plane():
    loads = {"push": {"type": "force", "at": "beam.B", "value": [-50, 0]}}
    link = links_of(model({"beam": bar(modulus="200 GPa")}, ON_TWO, (0, 0), loads=loads))["beam"]
    assert link.in_plane.safety == pytest.approx(math.pi**2 * 200e9 * THICKNESS * WIDTH**3 / 12 / 50)
    assert link.safety == pytest.approx(math.pi**2 * 200e9 * WIDTH * THICKNESS**3 / 12 / 50)
    free = links_of(model({"beam": bar(modulus="200 GPa", yield_strength="1 GPa")}, CLAMP, (0, 0), loads=loads))["beam"]
    assert free.safety == pytest.approx(link.safety / 4)
    assert free.yield_safety == pytest.approx(1e9 * AREA / 50)


def test_johnsons_parabola_runs_from_yield_to_eulers_curve():
    steel = STRENGTHS["steel"]
    meeting = math.pi * math.sqrt(2 * steel.modulus / steel.yield_strength / 12)
    struts = [buckling(1.0, share * meeting, 1.0, steel, 1.0) for share in (1e-6, 0.5, 1 - 1e-9, 1 + 1e-9)]
    assert [strut.load / steel.yield_strength for strut in struts] == pytest.approx([1, 7 / 8, 0.5, 0.5])
    assert [strut.formula for strut in struts] == ["Johnson"] * 3 + ["Euler"]
    assert STRENGTHS.keys() == DENSITIES.keys()


def test_peaks_hold_between_the_rows():
    machine = four_bar(0.3, 1.1, 0.8, speed=20)
    rows = ms.run(machine, time=0.4, dt=1e-5, channels="*.stress")
    for name, link in links_of(machine, 0.4).items():
        assert link.stress.value == pytest.approx(rows[f"{name}.stress"].max(), rel=1e-6)


def test_the_ground_is_determinate_where_its_joints_are_not():
    machine = model({"beam": bar()}, PIVOT | {"B": joint("ground.B", "beam.B")}, probes={"twice": "2*beam.stress"})
    result, marks = ms.run(machine, time=0.1), marks_of(machine)
    assert [result[name][0] for name in SHAKING] == pytest.approx([0, -MASS * G, -MASS * G / 2])
    marked = [marks.is_indeterminate(name, result.indeterminate) for name in (*SHAKING, "beam.stress", "twice")]
    assert marked == [False, False, False, True, True]
    assert links_of(machine)["beam"].indeterminate


def test_the_ground_stays_finite_where_a_parallelogram_is_flat():
    machine = four_bar(0.4, 1.0, 0.4)
    crossing = next(event for event in ms.run(machine, time=1).events if event.kind == "singular")
    assert marks_of(machine).is_unbounded_at("rod.stress", crossing) and not crossing.shaken
    result = ms.run(machine, time=crossing.time)
    assert result["ground.fx"][-1] == pytest.approx(-9 * MASS * (0.4 + 2 * 0.4 * 0.2))
    assert math.isnan(result["rod.stress"][-1])
    table = ms.cycle(four_bar(0.4, 1.0, 0.4, angle=math.pi / 2), "O")
    assert np.isfinite(table["ground.torque"]).all() and np.isnan(table["rod.stress"]).any()
    link = links_of(machine, 1)["rod"]
    assert link.unbounded and link.safety == 0 and link.summary()["stress"] is None


def test_a_lock_up_shakes_the_ground_without_bound():
    lock = ms.run(four_bar(0.8, 0.7, 0.6), time=1).events[-1]
    assert lock.kind == "locked" and lock.shaken == (*SHAKING,)
    assert not set(lock.unbounded) & set(SHAKING)


@pytest.mark.parametrize(("center", "shaken"), [(0, ("ground.torque",)), (0.1, ("ground.fy", "ground.torque"))])
def test_an_impact_shakes_the_ground_only_by_the_momentum_that_changes(center, shaken):
    wheel = {"points": {"A": [0, 0]}, "mass": 1, "inertia": 0.1, "center": [center, 0]}
    drivers = {"motor": {"joint": "A", "speed": "step(t - 0.1)"}}
    machine = model({"beam": wheel}, PIVOT, drivers=drivers, probes={"lift": "2*ground.fy"})
    (impact,) = ms.run(machine, time=0.2).events
    assert impact.shaken == shaken
    assert marks_of(machine).is_unbounded_at("lift", impact) == bool(center)


def test_points_may_have_the_names_of_these_channels():
    joints = PIVOT | {"B": joint("ground.B", "beam.B")}
    probes = {"gap": "distance(ground.fx, beam.stress)"}
    machine = model({"beam": bar(more={"stress": [0.5, 0]})}, joints, ground={"fx": [0.5, 2]}, probes=probes)
    result = ms.run(machine, time=0.1)
    assert (result["gap"][0], result["beam.stress.x"][0], result["ground.fx"][0]) == pytest.approx((2, 0.5, 0))
    assert not marks_of(machine).is_indeterminate("gap", result.indeterminate)


def test_a_bar_with_no_section_or_no_length_still_runs():
    typed = {"shape": "bar", "mass": 1, "center": [0.1, 0], "inertia": 0.1}
    assert "beam.stress" not in ms.run(model({"beam": typed | {"points": {"A": [0, 0]}}}, PIVOT), time=0.1).channels
    assert not links_of(model({"beam": bar("0 mm", **typed)}, PIVOT))


def test_the_cycle_gives_the_stress_and_shaking_of_a_run():
    machine = four_bar(0.3, 1.1, 0.8)
    table, result = ms.cycle(machine, "O"), ms.run(machine, time=0.01)
    for name in ("rod.stress", *SHAKING):
        assert table[name][0] == pytest.approx(result[name][0], rel=1e-7)


def test_a_sweep_measures_the_stress_and_a_probe_of_it():
    machine = model({"beam": bar()}, PIVOT, probes={"safety": "235e6 / beam.stress"})
    study = {"vary": {"bodies.beam.width": [0.01, 0.02]}, "measures": ["max(beam.stress)", "min(safety)"], "time": 0.5}
    found = ms.sweep(machine, study)
    peak = links_of(machine, 0.5)["beam"].stress.value
    assert (found["max(beam.stress)"][1], found["min(safety)"][1]) == pytest.approx((peak, 235e6 / peak), rel=1e-5)


@pytest.mark.parametrize("seed", range(24))
def test_the_bars_of_a_random_machine_balance(seed):
    tables = description(seed)
    for body in tables["bodies"].values():
        body["points"]["tip"] = [0.07, 0.02]
        body |= {"shape": "bar", "width": WIDTH, "thickness": THICKNESS}
    machine = from_plain(tables)
    simulation = ms.Simulation(machine)
    engine = simulation.engine
    rig, stretch = engine.system.rig, [each for each in advance_to(simulation, 0.3) if not each.is_empty][-1:]
    assert stretch or simulation.status != "running"
    for each in stretch:
        time = 0.37 * each.start + 0.63 * each.end
        for name in bars_of(machine):
            parts = engine.system.signals.beam(name).polynomials()
            ends = [sum((term for _, curves in parts for term in curves[which]), rig.zero) for which in range(3)]
            along = diagram(each, name, time)
            size = max(np.abs(along[2:5]).max(), 1.0)
            assert each.motion.evaluate(engine.readout(ends), np.array([time])) == pytest.approx(0, abs=1e-7 * size)
            stress = each.sample([time], [f"{name}.stress"])[f"{name}.stress"][0]
            assert stress == pytest.approx(along.stress.max(), rel=1e-3, abs=1.0)
            assert stress >= along.stress.max() * (1 - 1e-9) - 1.0
        owners = [owner for owner in rig.actions if owner and not hasattr(machine.loads.get(owner), "at")]
        taken = [(rig.frames[body].position, *rig.wrench(owner, body)) for owner in owners for body in machine.bodies]
        parts = [(force.x, force.y, moment + at.left().dot(force)) for at, force, moment in taken]
        given = [-sum(column, rig.zero) for column in zip(*parts, strict=True)]
        row = each.sample([time], [*SHAKING])
        reactions = each.motion.evaluate(engine.readout(given), np.array([time]))[:, 0]
        assert reactions == pytest.approx([row[name][0] for name in SHAKING], rel=1e-6, abs=1e-6)
