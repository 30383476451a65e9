"""Flexible bars against the closed forms of beam theory, and against the rigid bar."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk

import mechsim_core as ms
from mechsim_core.analysis.sizing.links import diagram
from mechsim_core.handling.mobility import mobility_of
from mechsim_core.model.channels import BAR_LOADS, STATIONS, line_channels
from mechsim_core.model.elasticity import idealised
from mechsim_core.solver.equations import reuse
from mechsim_core.solver.run.simulation import advance_to

pytestmark = pytest.mark.slow

LENGTH, WIDTH, THICKNESS, MODULUS = 0.5, 0.002, 0.02, 210e9
EA, EI = MODULUS * WIDTH * THICKNESS, MODULUS * THICKNESS * WIDTH**3 / 12
SECTION_MODULUS = THICKNESS * WIDTH**2 / 6
MASS = 7850 * WIDTH * THICKNESS * LENGTH
BENDING = math.sqrt(EI / MASS / LENGTH**3)
EULER = math.pi**2 * EI / LENGTH**2
SECTION = f'shape = "bar", width = {WIDTH}, thickness = {THICKNESS}, flexible = true, yield_strength = 1e10'
CANTILEVER, HINGED, CLAMPED = {"O": "weld"}, {"O": "pin", "T": "slot"}, {"O": "weld", "T": "slider"}


def strip(joints, *lines, keys="", gravity=0):
    """A strip from O to T, with M in its middle and P beside it."""
    points = f"O = [0, 0], T = [{LENGTH}, 0], M = [{LENGTH / 2}, 0], P = [{0.3 * LENGTH}, 0.02]"
    held = (f'joints.{at} = {{ type = "{kind}", between = ["ground.{at}", "s.{at}"] }}' for at, kind in joints.items())
    body = f"bodies.s = {{ points = {{ {points} }}, {SECTION}{keys and ', '}{keys} }}"
    return ms.loads("\n".join([f"gravity = [0, {-gravity}]", f"ground.points = {{ {points} }}", body, *held, *lines]))


def force(x, y, at="T"):
    return f'loads.F = {{ type = "force", at = "s.{at}", value = ["{x}", "{y}"] }}'


def four_bar(keys="", pin="", speed=20):
    return ms.loads(f"""
        gravity = [0, -9.81]
        ground.points = {{ O = [0, 0], C = [0.3, 0] }}
        bodies.crank = {{ points = {{ O = [0, 0], A = [0.1, 0] }}, mass = 0.1, inertia = 1e-4 }}
        joints.O = {{ type = "pin", between = ["ground.O", "crank.O"] }}
        joints.A = {{ type = "pin", between = ["crank.A", "rod.A"]{pin} }}
        joints.B = {{ type = "pin", between = ["rod.B", "rocker.B"] }}
        joints.C = {{ type = "pin", between = ["ground.C", "rocker.C"] }}
        drivers.motor = {{ joint = "O", speed = {speed} }}
        [bodies.rocker]
        points = {{ C = [0, 0], B = [0.2, 0] }}
        position = [0.3, 0]
        angle = 1.4
        mass = 0.1
        inertia = 2e-3
        [bodies.rod]
        points = {{ A = [0, 0], B = [0.3, 0], P = [0.13, 0.03] }}
        position = [0.1, 0]
        angle = 0.7
        shape = "bar"
        width = 0.004
        thickness = 0.005
        flexible = true
        {keys}
    """)


def stage(*lines, keys="damping = 0.02"):
    """Two upright strips that carry a table of 1 kg."""
    legs = (
        f"""bodies.{leg} = {{ points = {{ F = [0, 0], H = [0, {LENGTH}] }}, position = [{x}, 0], {SECTION}, {keys} }}
        joints.{leg}_foot = {{ type = "weld", between = ["ground.{leg}", "{leg}.F"] }}
        joints.{leg}_head = {{ type = "weld", between = ["{leg}.H", "table.{leg}"] }}"""
        for leg, x in (("a", 0), ("b", 0.3))
    )
    points = "points = { a = [0, 0], b = [0.3, 0] }"
    table = f"bodies.table = {{ {points}, position = [0, {LENGTH}], mass = 1, inertia = 0.01 }}"
    ground = f"ground.points = {{ a = [0, 0], b = [0.3, 0], R = [-10, {LENGTH}] }}"
    return ms.loads("\n".join([ground, table, *legs, *lines]))


@pytest.mark.parametrize(
    ("joints", "roots"),
    [
        (CANTILEVER, (1.875104, 4.694091)),
        (HINGED, (math.pi, math.tau)),
        ({"O": "weld", "T": "weld"}, (4.730041, 7.853205)),
        ({"O": "weld", "T": "pin"}, (3.926602, 7.068583)),
    ],
)
def test_frequencies_are_those_of_euler_and_bernoulli(joints, roots):
    found = ms.modes(strip(joints))
    assert found.omega[0] == pytest.approx(roots[0] ** 2 * BENDING, rel=3e-3)
    assert found.omega[1] == pytest.approx(roots[1] ** 2 * BENDING, rel=1.3e-2)
    assert found.stable and not found.indeterminate
    assert found.warnings[0].startswith("From mode 4 on" if joints == CANTILEVER else "From mode 3 on")


def test_more_segments_converge_at_the_fourth_order():
    coarse, fine = (ms.modes(strip(HINGED, keys=f"segments = {n}")).omega[1] / BENDING for n in (8, 16))
    assert abs(fine - math.tau**2) < abs(coarse - math.tau**2) / 16


def test_a_free_strip_has_its_rigid_motions_and_then_rings():
    found = ms.modes(strip({}))
    assert_allclose(found.omega[:4], [0, 0, 0, 4.730041**2 * BENDING], rtol=3e-3)


@pytest.mark.parametrize("ratio", [0.2, 5.0])
def test_a_tip_mass_lowers_the_frequency(ratio):
    def misfit(x):
        return 1 + math.cos(x) * math.cosh(x) + ratio * x * (math.cos(x) * math.sinh(x) - math.sin(x) * math.cosh(x))

    bob = f"bodies.bob = {{ points.C = [0, 0], position = [{LENGTH}, 0], mass = {ratio * MASS} }}"
    model = strip(CANTILEVER, bob, 'joints.W = { type = "weld", between = ["s.T", "bob.C"] }', keys="damping = 0.03")
    found = ms.modes(model)
    assert found.omega[0] == pytest.approx(brentq(misfit, 0.1, 1.9) ** 2 * BENDING, rel=1e-3)
    assert_allclose(found.damping_ratios[:2], 0.03, rtol=1e-5)


def test_spinning_stiffens_a_blade():
    """At Ω = 3 the blade flaps at 4.7973 (Wright and others, 1982); in the plane that is less by Ω², in the squares."""
    wanted = math.sqrt(4.7973**2 - 9) * BENDING
    model = strip(
        {"O": "pin"}, f'drivers.d = {{ joint = "O", speed = {3 * BENDING} }}', force(0, "0.01*step(0.02 - t)")
    )
    result = ms.run(model, 1.0, 2e-4, channels=["s.angle", "O.q"])
    lag, time = (result["s.angle"] - result["O.q"])[200:], result["t"][200:]
    rises = np.flatnonzero((lag[:-1] < 0) & (lag[1:] >= 0))
    assert math.tau / np.polyfit(range(len(rises)), time[rises], 1)[0] == pytest.approx(wanted, rel=3e-3)


@pytest.mark.parametrize(("joints", "factor"), [(CANTILEVER, 0.25), (HINGED, 1), (CLAMPED, 4)])
def test_a_strut_loses_its_stability_at_the_euler_load(joints, factor):
    verdicts = [ms.modes(strip(joints, force(-share * factor * EULER, 0))).verdict for share in (0.998, 1.002)]
    assert verdicts == ["stable", "divergence"]


def test_past_the_euler_load_a_strut_settles_on_the_elastica():
    parameter = math.sin(math.radians(30)) ** 2
    load = (2 * ellipk(parameter) / math.pi) ** 2 * EULER
    nudge = 'loads.N = { type = "force", at = "s.M", value = [0, "0.1*step(0.1 - t)"] }'
    result = ms.run(strip(HINGED, force(-load, 0), nudge, keys="damping = 0.7, segments = 12"), 1.2, 0.4)
    assert result["O.q"][-1] == pytest.approx(math.radians(60), rel=3e-3)
    assert result["s.M.y"][-1] == pytest.approx(LENGTH * math.sqrt(parameter) / ellipk(parameter), rel=3e-3)
    assert result["s.T.x"][-1] == pytest.approx(LENGTH * (2 * ellipe(parameter) / ellipk(parameter) - 1), rel=3e-3)
    assert np.abs(result["energy.error"]).max() < 1e-7 * load * LENGTH


@pytest.mark.parametrize(("load", "drop", "pull"), [(1, 0.30172, 0.05643), (10, 0.81061, 0.55500)])
def test_a_cantilever_bends_as_the_elastica(load, drop, pull):
    """The figures are Mattiasson's (1981)."""
    at_rest = ms.modes(strip(CANTILEVER, force(0, load * EI / LENGTH**2))).equilibrium
    assert (at_rest["s.T.y"] / LENGTH, 1 - at_rest["s.T.x"] / LENGTH) == pytest.approx((drop, pull), rel=2e-3)
    assert at_rest["s.stress"] * SECTION_MODULUS == pytest.approx(load * EI / LENGTH * (1 - pull), rel=3e-3)


@pytest.mark.parametrize(
    ("joints", "point", "sag", "moment"),
    [(CANTILEVER, "T", 1 / 8, 1 / 2), (HINGED, "M", 5 / 384, 1 / 8), (CLAMPED, "M", 1 / 384, 1 / 12)],
)
def test_a_strip_sags_under_its_weight(joints, point, sag, moment):
    at_rest, weight = ms.modes(strip(joints, gravity=0.1)).equilibrium, 0.1 * MASS
    assert at_rest[f"s.{point}.y"] == pytest.approx(-sag * weight * LENGTH**3 / EI, rel=3e-3)
    assert at_rest["s.stress"] * SECTION_MODULUS == pytest.approx(moment * weight * LENGTH, rel=1e-4)
    assert at_rest["ground.fy"] == pytest.approx(-weight)


def test_points_and_the_centre_line_follow_the_bent_strip():
    load, at_rest = 1e-3, ms.modes(strip(CANTILEVER, force(0, 1e-3))).equilibrium
    x = np.append(np.linspace(0, LENGTH, STATIONS), 0.3 * LENGTH)
    rise, slope = load * x**2 * (3 * LENGTH - x) / (6 * EI), load * x * (2 * LENGTH - x) / (2 * EI)
    line = {part: [at_rest[name] for name in line_channels("s", part)] for part in ("y", "angle", "stress")}
    assert_allclose([*line["y"], at_rest["s.P.y"] - 0.02], rise, rtol=1e-4, atol=1e-14)
    assert_allclose(line["angle"], slope[:-1], rtol=1e-5, atol=1e-14)
    assert_allclose(line["stress"], load * (LENGTH - x[:-1]) / SECTION_MODULUS, rtol=1e-5, atol=0.1)
    assert at_rest["s.P.x"] - x[-1] == pytest.approx(-0.02 * slope[-1], rel=1e-3)


def test_a_pull_stretches_only_what_carries_it():
    whole, half = (ms.modes(strip(CANTILEVER, force(100, 0, at))).equilibrium for at in "TM")
    stretch = 100 * LENGTH / EA
    assert (whole["s.T.x"] - LENGTH, whole["s.P.x"] - 0.3 * LENGTH) == pytest.approx((stretch, 0.3 * stretch))
    assert (half["s.T.x"] - LENGTH, half["s.M.x"] - LENGTH / 2) == pytest.approx((stretch / 2, stretch / 2))
    assert whole["s.stress"] == pytest.approx(100 / (WIDTH * THICKNESS))


def test_a_load_beside_the_centre_line_bends_it():
    at_rest = ms.modes(strip(CANTILEVER, force(1e-3, 0, "P"))).equilibrium
    assert at_rest["s.line.16.angle"] == pytest.approx(-1e-3 * 0.02 * 0.3 * LENGTH / EI, rel=1e-4)


def test_a_torque_turns_the_section_at_its_pin():
    at_rest = ms.modes(strip(HINGED, 'loads.M = { type = "effort", joint = "O", value = 1e-3 }')).equilibrium
    assert at_rest["O.q"] == pytest.approx(1e-3 * LENGTH / (3 * EI), rel=1e-6)


@pytest.mark.parametrize("overhang", [0.0004, 0.01, 0.04, 0.1])
def test_a_clamp_may_lie_anywhere(overhang):
    model = ms.edit(strip(CANTILEVER, gravity=0.1), {"bodies.s.points.E": (-overhang, 0)})
    found, weight = ms.modes(model), 0.1 * MASS
    assert found.omega[0] == pytest.approx(1.875104**2 * BENDING, rel=3e-3)
    assert found.equilibrium["O.torque"] == pytest.approx(weight * (LENGTH**2 - overhang**2) / (2 * LENGTH), rel=1e-6)
    assert found.equilibrium["s.stress"] * SECTION_MODULUS == pytest.approx(weight * LENGTH / 2, rel=2e-3)


def test_a_flexure_stage_has_its_stiffness_damping_and_reactions():
    found = ms.modes(stage('loads.F = { type = "force", at = "table.a", value = [0.01, 0] }'))
    stiffness = 2 * 12 * EI / LENGTH**3
    assert found.equilibrium["table.a.x"] == pytest.approx(0.01 / stiffness, rel=1e-3)
    assert found.equilibrium["a_foot.torque"] == pytest.approx(0.01 * LENGTH / 4, rel=1e-3)
    assert found.omega[0] == pytest.approx(math.sqrt(stiffness / (1 + 2 * 13 / 35 * MASS)), rel=1e-3)
    assert found.damping_ratios[0] == pytest.approx(0.02, rel=1e-4)
    assert not found.indeterminate


def test_a_flexure_can_be_driven_from_the_first_instant():
    ram = 'joints.ram = { type = "actuator", between = ["ground.R", "table.a"] }'
    model = stage(ram, 'drivers.d = { joint = "ram", speed = 0.01 }', keys="damping = 0.2")
    result = ms.run(model, 0.3, 0.1)
    assert result.status == "finished" and not result.events and not result.indeterminate
    assert result["table.a.vx"][0] == pytest.approx(0.01)
    assert result["d.effort"][-1] == pytest.approx(24 * EI / LENGTH**3 * 0.003, rel=5e-3)
    assert mobility_of(model).mobility == 0


def test_the_usual_damping_leaves_five_periods_of_ringing_alone():
    omega, bob = math.sqrt(EA / LENGTH / (50 * MASS + MASS / 3)), f"position = [{LENGTH}, 0], mass = {50 * MASS}"
    lines = f"bodies.bob = {{ points.C = [0, 0], {bob} }}", 'joints.W = { type = "weld", between = ["s.T", "bob.C"] }'
    result = ms.run(strip(CANTILEVER, *lines, force(100, 0)), 5 * math.tau / omega, math.pi / omega)
    assert_allclose((result["s.T.x"] - LENGTH) / (100 * LENGTH / EA), 1 - np.cos(omega * result["t"]), atol=5e-3)


def test_more_segments_refine_the_stretching_too():
    def first_axial(segments):
        found = ms.modes(ms.edit(strip(CANTILEVER, keys=f"segments = {segments}"), {"bodies.s.width": 2e-4}))
        return found.omega[found.omega > 1e4][0] / (math.pi / 2 * math.sqrt(MODULUS / 7850) / LENGTH)

    assert first_axial(8) == pytest.approx(1, rel=0.05)
    assert first_axial(24) == pytest.approx(1, rel=5e-3)


@pytest.mark.parametrize(
    "keys", ["", "mass = 0.2\ncenter = [0.12, 0.004]\ninertia = 1.4e-3", "holes = [[0.1, 0, 1e-3]]"]
)
def test_a_stiffening_coupler_tends_to_the_rigid_one(keys):
    def rows(model):
        *_, last = advance_to(ms.Simulation(model), 0.05)
        return last.sample([0.05], names)

    names = ["rod.P.x", "rod.P.vy", "A.q", "B.f", "motor.effort", "ground.torque", "energy.kinetic", "rod.stress"]
    names += [f"rod.{part}" for part in BAR_LOADS]
    rigid = rows(idealised(four_bar(keys)))
    found = [rows(four_bar(f"{keys}\ndamping = 0.3\nmodulus = {modulus}")) for modulus in (2e12, 2e13)]
    soft, stiff = (
        max(abs(each[name][0] - rigid[name][0]) / (rigid[name][0] or 1) ** 2 * abs(rigid[name][0]) for name in names)
        for each in found
    )
    assert stiff < 3e-3 and stiff < soft / 2


def test_it_starts_straight_and_moving_as_the_rigid_bar():
    names = [
        "rod.P.x",
        "rod.P.y",
        "rod.P.vx",
        "rod.P.vy",
        "rod.omega",
        "A.dq",
        "B.dq",
        "energy.kinetic",
        "energy.potential",
    ]
    bent, rigid = (ms.Simulation(model).advance(0).sample([0], names) for model in (four_bar(), idealised(four_bar())))
    assert_allclose([bent[name] for name in names], [rigid[name] for name in names], rtol=1e-9)
    assert ms.assemble(four_bar()) == ms.assemble(idealised(four_bar()))
    assert ms.Simulation(four_bar()).channels == ms.Simulation(idealised(four_bar())).channels


@pytest.mark.parametrize(
    "pin",
    [
        "",
        ", friction = 0.2, radius = 0.005",
        ", clearance = 2e-5, contact = { stiffness = 1e6, damping = 1 }, friction = 0.1, radius = 0.005",
    ],
)
def test_energy_and_the_shaking_force_balance(pin):
    result = ms.run(four_bar("damping = 0.02", pin), 0.1, 0.002)
    assert result.status == "finished"
    assert np.abs(result["energy.error"]).max() < 1e-6 * result["energy.kinetic"].max()
    assert_allclose(result["ground.fy"], -result["O.fy"] - result["C.fy"], atol=1e-6 * np.abs(result["O.fy"]).max())


def test_a_strip_bounces_off_an_end_stop():
    model = ms.edit(strip({"O": "pin"}, keys="damping = 0.05", gravity=9.81), {"joints.O.limits": (-0.1, 1)})
    result = ms.run(model, 0.3, 0.01)
    assert result.status == "finished" and result["O.q"].min() == pytest.approx(-0.1)
    assert result["s.T.y"].min() < -0.11 * LENGTH
    assert {part for event in result.events for part in event.parts} == {"O"}


def test_a_flat_parallelogram_sets_off_on_the_rigid_branch():
    flat = {"bodies.rod.angle": 0, "bodies.rocker.angle": 0, "bodies.rocker.points.B": (0.1, 0), "gravity": (0, 0)}
    model = ms.edit(four_bar(), flat | {"initial.C.dq": 19})
    assert ms.Simulation(model).advance(0).sample([0], ["C.dq"])["C.dq"] == pytest.approx(20, rel=1e-5)


def test_the_report_and_the_diagram_come_from_the_bent_bar():
    load = 2 * EI / LENGTH**2
    model = strip(CANTILEVER, force(0, f"{load}*(min(t, 1) - sin(2*pi*min(t, 1))/(2*pi))"), keys="damping = 0.9")
    *_, last = advance_to(ms.Simulation(model), 1.6)
    along, lever = diagram(last, "s", 1.6), (1 - 0.16064) * LENGTH
    assert (along.bending[0], along.shear[0]) == pytest.approx((load * lever, -load), rel=1e-3)
    assert along.axial[-1] == pytest.approx(load * math.sin(0.78175), rel=1e-3)
    assert abs(along.bending[-1]) < 1e-9 * load
    assert ms.report(model, time=1.6).links["s"].bending.value == pytest.approx(load * lever, rel=3e-3)


def test_an_edit_reuses_the_equations_and_gives_the_same_bits():
    def end(model):
        return ms.run(model, 0.01, 0.01, channels=["rod.P.y", "rod.stress"])["rod.stress"][-1]

    end(four_bar("modulus = 2e11\ndamping = 0.01"))
    edited = four_bar("modulus = 1e11\ndamping = 0.02")
    reused = end(edited)
    assert "equations" not in vars(system := ms.Simulation(edited).engine.system) and system.flexible == ["rod"]
    reuse.editions_of.cache_clear()
    assert end(edited) == reused


def test_a_study_varies_the_width_and_the_modulus():
    model = strip(CANTILEVER, force(0, 0.01), keys="damping = 0.9")
    vary = {"bodies.s.width": f"{WIDTH}, {2 * WIDTH}", "bodies.s.modulus": f"{MODULUS}, {2 * MODULUS}"}
    found = ms.sweep(model, {"vary": vary, "measures": ["final(s.T.y)"], "time": 0.5}, workers=1, processes=False)
    assert_allclose(found["final(s.T.y)"], np.array([1, 1 / 2, 1 / 8, 1 / 16]) * 0.01 * LENGTH**3 / (3 * EI), rtol=1e-4)


def test_a_mode_swings_the_centre_line():
    row = ms.modes(strip(HINGED)).swing_rows(1, 4)[1]
    shape = np.array([row[name] for name in line_channels("s", "y")])
    assert_allclose(shape / shape[4], np.sin(np.linspace(0, math.tau, STATIONS)), atol=0.02)


def test_yield_and_a_sharp_bend_are_warned_of():
    ramp = force(0, f"{14 * EI / LENGTH**2}*t")
    model = ms.edit(strip(CANTILEVER, ramp, keys="damping = 0.5"), {"bodies.s.yield_strength": 235e6})
    yielded, sharp = ms.run(model, 1.0, 0.5).events
    assert "yield" in yielded.message and "'segments'" in sharp.message and yielded.parts == sharp.parts == ("s",)
    assert ms.run(model, yielded.time, yielded.time)["s.stress"][-1] == pytest.approx(235e6, rel=0.01)
    assert len(ms.run(ms.edit(model, {"bodies.s.segments": 12}), 1.0, 0.5).events) == 1


def test_a_taut_strip_that_bends_only_at_its_clamp_is_warned_of():
    warning, _ = ms.modes(strip(CANTILEVER, force(400 * EI / LENGTH**2, 4 * EI / LENGTH**2))).warnings
    assert "more sharply" in warning


def test_what_cannot_bend_is_refused_by_name():
    with pytest.raises(ms.ModelError, match="guide runs along s, which is flexible"):
        ms.run(strip(CANTILEVER, 'joints.G = { type = "slot", between = ["s.O", "ground.T"] }'))
    with pytest.raises(ms.ModelError, match="needs some mass along its length"):
        ms.run(strip(CANTILEVER, keys="mass = 0"))
    with pytest.raises(ms.AssemblyError, match=r"the loop O–T does not close.*starts straight"):
        ms.run(ms.edit(strip({"O": "pin", "T": "pin"}), {"ground.points.T": (0.6, 0)}))
    follower = 'drivers.d = { joint = "W", position = "s.angle" }'
    wheel = (
        "bodies.b = { points.C = [0, 0], inertia = 1 }",
        'joints.W = { type = "pin", between = ["ground.O", "b.C"] }',
    )
    with pytest.raises(ms.ModelError, match="all of s, which is flexible"):
        ms.run(strip({"O": "pin"}, *wheel, follower))


def test_a_follower_force_brings_flutter_at_becks_load():
    def verdict(load):
        push = force(-load * EI / LENGTH**2, 0).replace("at =", "follower = true, at =")
        return ms.modes(strip(CANTILEVER, push, keys="damping = 0")).verdict

    assert (verdict(19.9), verdict(20.2)) == ("stable", "flutter")


def test_a_column_falls_under_its_own_weight_at_greenhills_length():
    def verdict(share):
        return ms.modes(ms.edit(strip(CANTILEVER), {"gravity": (-share * 7.837 * EI / LENGTH**2 / MASS, 0)})).verdict

    assert (verdict(0.998), verdict(1.002)) == ("stable", "divergence")
