"""Fits, contact from size, and making joints real."""

import math
from typing import get_args

import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import mechsim_core as ms
from mechsim_core.analysis.study.factors import at_point, point_of, varied
from mechsim_core.model.checks import check, problems
from mechsim_core.model.document import Material, Study
from mechsim_core.model.elasticity import assumptions, has_play, idealised, is_ideal, laws, play_of
from mechsim_core.model.elasticity.fits import clearance_of, hole_limits
from mechsim_core.model.elasticity.materials import POISSON
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.restructuring import rename
from mechsim_core.model.storage.saving import dumps
from tests.machines import MACHINES
from tests.mechanisms import known

STEEL = 210e9 / (2 * (1 - 0.3**2))
PIN = {"radius": "5 mm", "width": "10 mm"}


def with_joint(keys, name="A", model="slider-crank"):
    return ms.edit(known(model), {f"joints.{name}.{key}": value for key, value in keys.items()})


def play(keys):
    model = with_joint(keys)
    check(model)
    return play_of(Numbers(model), "A")


@pytest.mark.parametrize(
    ("fit", "size", "least", "most"),
    [
        ("H7/g6", 25, 7, 41),
        ("H7/g6", 10, 5, 29),
        ("H7/g6", 10.001, 6, 35),
        ("H8/f7", 40, 25, 89),
        ("H11/c11", 40, 120, 440),
        ("H11/c11", 50, 130, 450),
        ("H9/d9", 100, 120, 294),
        ("F8/h6", 30, 20, 66),
        ("H7/h6", 500, 0, 103),
        ("H7/k6", 25, -15, 19),
        ("K7/h6", 25, -15, 19),
        ("H7/p6", 25, -35, -1),
        ("P7/h6", 25, -35, -1),
        ("N7/h6", 2, -14, 2),
        ("H7/s6", 50, -59, -18),
        ("h7 g6", 25, 7, 41),
    ],
)
def test_fits_have_their_published_clearances(fit, size, least, most):
    assert clearance_of(fit, size / 1000) == (least, most)


@pytest.mark.parametrize(
    ("letter", "grade", "size", "limits"),
    [("m", 6, 300, (-41, -9)), ("n", 9, 20, (-52, 0)), ("p", 9, 20, (-74, -22)), ("h", 13, 20, (0, 330))],
)
def test_holes_that_follow_special_rules(letter, grade, size, limits):
    assert hole_limits(letter, grade, size) == limits


def test_the_clearance_is_half_of_the_fits_and_a_tight_fit_is_a_bushing():
    taken = [play(PIN | {"fit": "H7/g6", "fit_at": at}).clearance for at in ("least", "mean", "most")]
    assert taken == approx([2.5e-6, 8.5e-6, 14.5e-6])
    assert play(PIN | {"fit": "H7/g6", "clearance": "0.1 mm"}).clearance == approx(1e-4)
    assert play(PIN | {"fit": "H7/p6"}) == play(PIN) == approx((0, math.pi * STEEL * 0.01 / 8**0.5, 1, 10, 0))
    assert "bushing" in assumptions(Numbers(with_joint(PIN | {"fit": "H7/p6"})), "A")["clearance"]


@pytest.mark.parametrize("share", [1e-4, 0.1, 1, 5])
def test_a_pins_power_law_stays_near_the_conformal_law(share):
    pin = play(PIN | {"fit": "H7/g6"})
    force = share * pin.stiffness * 1e-6**1.5
    depth = brentq(lambda d: math.pi / 2 * STEEL * 0.01 * d * (d / 2 / (8.5e-6 + d)) ** 0.5 - force, 0, 1, xtol=1e-20)
    assert (force / pin.stiffness) ** (1 / pin.exponent) == approx(depth, rel=0.1)


@pytest.mark.parametrize(("speed", "rebound", "peak"), [(0.015, 0.91, 0.96), (1, 0.1, 1.43)])
def test_what_the_usual_damping_does_to_a_strike(speed, rebound, peak):
    def motion(_, state):  # scaled to a unit mass, stiffness and speed
        return state[1], -(max(state[0], 0) ** 1.5) * (1 + laws.DAMPING * speed * state[1])

    strike = solve_ivp(motion, (0, 30), (0, 1), rtol=1e-8, max_step=0.02)
    assert -strike.y[1, -1] == approx(rebound, abs=0.01)
    assert max(-motion(0, state)[1] for state in strike.y.T) / 1.25**0.6 == approx(peak, abs=0.01)


def test_a_slot_has_palmgrens_figure_for_bearing_steel():
    law = laws.pin_on_flat(0.01, 207e9 / (2 * 0.91))
    assert (1000 / law.stiffness(law.exponent)) ** 0.9 == approx(3.84e-8 * 1000**0.9 / 10**0.8, rel=0.005)


def test_a_steel_mesh_has_the_usual_stiffness_and_contact_ratio():
    angle = math.radians(20)
    assert laws.contact_ratio((20, 40), angle) == approx(1.635, abs=1e-3)
    small, large = (
        laws.mesh(teeth, 0.02, angle, 206e9).stiffness(1) / math.cos(angle) ** 2 / 0.02
        for teeth in ((20, 40), (30, 90))
    )
    assert 18e9 < small < 20e9 < large < 23e9  # about the round figure of 20 N/(mm·µm)


@pytest.mark.parametrize(("name", "teeth"), [("sun1", (18, 27)), ("ring1", (27, math.inf))])
def test_a_mesh_is_worked_out_from_its_own_teeth_and_module(name, teeth):
    mesh = play_of(Numbers(ms.edit(ms.load("planetary"), {f"joints.{name}.width": "20 mm"})), name)
    assert mesh.stiffness == approx(laws.mesh(teeth, 0.02, math.radians(20), 210e9).stiffness(1))
    assert mesh.clearance == approx(0.04 * 0.002 / 2)


def test_each_worked_out_value_can_be_overridden():
    sized = PIN | {"fit": "H7/g6"}
    own = play(sized)
    assert play(sized | {"contact.damping": 4}) == own._replace(damping=4)
    assert play(sized | {"contact.stiffness": 1e7}) == own._replace(stiffness=1e7, exponent=1)
    assert play(sized | {"contact.exponent": 1}).stiffness * 1e-6 == approx(own.stiffness * 1e-6**1.5)
    brass = 1 / ((1 - 0.31**2) / 97e9 + 0.91 / 210e9)
    assert play(sized | {"material": "brass", "against": "steel"}).stiffness == approx(own.stiffness * brass / STEEL)
    assert set(POISSON) == set(get_args(Material))


@pytest.mark.parametrize(
    ("text", "exponent", "value"),
    [("2e9 N/m^1.5", 1.5, 2e9), ("1 kN/mm^1.5", 1.5, 1e3 * 1e3**1.5), ("3 N/m^(10/9)", "10/9", 3), ("3 N/m^2", 2, 3)],
)
def test_the_unit_of_a_stiffness_follows_the_exponent(text, exponent, value):
    assert play({"contact": {"stiffness": text, "exponent": exponent}}).stiffness == approx(value)


def test_other_broken_powers_are_of_the_number_with_its_unit():
    assert Numbers(ms.Model()).of("4 N/m^0.5") == Numbers(ms.Model()).of("4 m^1.5") / 4 == 2


@pytest.mark.parametrize(
    ("keys", "place", "words"),
    [
        ({"clearance": 1e-4}, "clearance", "give its 'radius' and 'width', or contact = { stiffness"),
        ({"clearance": 1e-4, "stiffness": 1e6}, "clearance", "only shares redundant loads"),
        ({"contact": {"damping": 1}}, "contact", "no stiffness"),
        ({"width": 0.01}, "radius", "give that too"),
        (PIN | {"fit": "snug"}, "fit", "as in H7/g6"),
        (PIN | {"fit": "g6/H7"}, "fit", "write H7/g6"),
        (PIN | {"fit": "H7/q6"}, "fit", "q6 is not known"),
        (PIN | {"fit": "H7/g6", "radius": 0.3}, "fit", "up to 500 mm"),
        ({"fit": "H7/g6", "contact.stiffness": 1e6}, "fit", "give the 'radius'"),
        (PIN | {"clearance": 0.02}, "clearance", "as large as the 'radius'"),
        (PIN | {"contact.exponent": 0.5}, "contact", "use 1 for a linear spring"),
        ({"contact.stiffness": "1e9 N/m^1.5"}, "contact", "give exponent = 1.5"),
        ({"contact.stiffness": "3 kg"}, "contact", "in N/m, not a mass"),
        ({"contact.stiffness": 1e6, "contact.damping": "3 N*s/m"}, "contact", "s/m"),
    ],
)
def test_a_faulty_pin_is_told_what_to_change(keys, place, words):
    (problem,) = problems(with_joint(keys))
    assert problem.key[:3] == ("joints", "A", place)
    assert words in problem.cause


def test_other_faults():
    mesh = next(name for name, joint in known("planetary").joints.items() if joint.type == "gear")
    assert "give its 'width'" in problems(with_joint({"backlash": 1e-4}, mesh, "planetary"))[0].cause
    assert "nothing of the teeth" in problems(with_joint({"backlash": 0.1, "width": 0.01}, mesh, "planetary"))[0].cause
    assert "only a bar" in problems(ms.edit(known("slider-crank"), {"bodies.crank.flexible": True}))[0].cause
    assert not problems(with_joint({"clearance": 0}))
    with pytest.raises(ms.ModelError, match="'stiffness'"):
        with_joint({"contact.stifness": 1})


@pytest.mark.parametrize("name", ["slider-crank", "planetary", "scotch-yoke", "andrews", *MACHINES])
def test_any_model_can_be_made_real_saved_and_made_ideal_again(name):
    model = MACHINES[name] if name in MACHINES else known(name)
    real = ms.made_real(model)
    assert all(has_play(joint) for joint in real.joints.values() if joint.constraints)
    assert ms.loads(dumps(real)) == real == ms.made_real(real)
    assert is_ideal(idealised(real)) and not problems(idealised(real))


def test_making_real_keeps_what_is_given_and_names_a_wrong_joint():
    real = ms.made_real(with_joint({"radius": "7 mm", "clearance": "0.1 mm"}), ["A"])
    assert (real.joints["A"].radius, real.joints["A"].fit, real.joints["A"].width) == ("7 mm", None, "14 mm")
    assert [name for name, joint in real.joints.items() if has_play(joint)] == ["A"]
    with pytest.raises(ms.ModelError, match="no joint 'AA'"):
        ms.made_real(real, ["AA"])


def test_what_reads_a_joints_play_survives_in_the_ideal_model():
    model = ms.edit(with_joint(PIN), {"probes.off": "2*A.ex", "view.plot": ["A.ex", "A.ey"]})
    check(model)
    check(idealised(model))
    assert idealised(model).probes == {"off": "2*0"}


def test_a_contact_follows_its_parameters_and_a_fit_is_no_expression():
    model = ms.edit(with_joint(PIN | {"fit": "H7/g6", "contact.stiffness": "g6"}), {"parameters.g6": 1e6})
    assert play_of(Numbers(ms.with_parameters(model, {"g6": 3e6})), "A").stiffness == 3e6
    assert "greater than zero" in problems(ms.with_parameters(model, {"g6": -1}))[0].cause
    joint = rename(model, ("parameters", "g6"), "k").joints["A"]
    assert (joint.fit, joint.contact.stiffness) == ("H7/g6", "k")


def test_a_study_varies_what_was_only_worked_out():
    model = with_joint(PIN | {"fit": "H7/g6"})
    factors = varied(model, Study(vary={"joints.A.contact.stiffness": "1e6, 1e7", "joints.A.clearance": "1 um, 2 um"}))
    assert [factor.unit for factor in factors] == ["N/m", "m"]
    assert play_of(Numbers(at_point(model, point_of(factors, (1, 1)))), "A")[:3] == approx((2e-6, 1e7, 1))
