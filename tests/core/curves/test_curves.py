"""A cam's curve against closed forms, its flaws, and its keys through every kind of edit."""

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.model.checks import doubts, problems
from mechsim_core.model.curves import curve_of, flaws_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.plain import from_plain
from mechsim_core.model.restructuring import copied, delete, pasted, rename
from mechsim_core.model.storage.files import parse_text
from mechsim_core.model.storage.saving import dumps

TURN = [0, "2*pi"]
ELLIPSE = {"x": "a*cos(u)", "y": "30 mm*sin(u)", "u": TURN}


def rail(curve, at=(0, 1), parameters=None, **keys):
    return from_plain(
        {
            "parameters": {"a": "50 mm"} | (parameters or {}),
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {"bead": {"points": {"P": [0, 0]}, "position": list(at), "mass": 1, "inertia": 1}},
            "joints": {"K": {"type": "cam", "between": ["ground.O", "bead.P"], "curve": curve} | keys},
        }
    )


def formulas(x, y, u=(-1, 1.3)):
    return {"x": x, "y": y, "u": list(u)}


def through(places, **keys):
    return {"points": [[float(place.real), float(place.imag)] for place in places]} | keys


def profile(model):
    assert not problems(model)
    return curve_of(Numbers(model), "K")


def flaws(model):
    return flaws_of(Numbers(model), "K")


def test_an_ellipse_is_closed_and_has_its_known_curvature():
    curve = profile(rail(ELLIPSE))
    assert curve.is_closed
    assert curve.curvature([0, np.pi / 2, 7 * np.pi]) == pytest.approx([0.05 / 0.03**2, 0.03 / 0.05**2, 0.05 / 0.03**2])
    assert not flaws(rail(ELLIPSE, face=0))


@pytest.mark.parametrize(
    "y",
    ["tan(u)", "asin(u)*acos(u)", "atan(2*u)", "atan2(u, 1 + u^2)", "sqrt(u)/(1 + u)", "exp(-u)*log(u)", "2^u - u^u"],
)
def test_each_derivative_is_the_slope_of_the_one_before(y):
    curve, u, step = profile(rail(formulas("u", y, (0.1, 0.9)))), np.linspace(0.2, 0.8, 5), 1e-5
    for order in range(4):
        slopes = (curve.at(u + step, order) - curve.at(u - step, order)) / (2 * step)
        assert curve.at(u, order + 1) == pytest.approx(slopes, rel=1e-6, abs=1e-6)


def test_a_ramp_that_leaves_a_level_smoothly_has_a_break_and_no_flaw():
    model = rail(formulas("u", "max(u - 0.25, 0)^2"))
    assert profile(model).breaks == pytest.approx([0.25])
    assert profile(model).at([0, 1], 2) == pytest.approx([0, 2j])
    assert not flaws(model)


def test_uneven_points_on_a_circle_give_its_curvature():
    angles = np.linspace(0, 2 * np.pi, 37)
    curve = profile(rail(through(0.04 * np.exp(1j * (angles + 0.03 * np.sin(11 * angles))))))
    assert curve.is_closed
    assert curve.last == pytest.approx(2 * np.pi * 0.04, rel=1e-7)
    assert curve.curvature(curve.samples()) == pytest.approx(25, rel=1e-5)


@pytest.mark.parametrize("closed", [False, True])
def test_a_spline_meets_its_points_with_four_continuous_derivatives(closed):
    points = np.array([0, 1 + 0.2j, 1.8 + 1j, 1 + 2j, -0.4 + 1.2j])
    curve = profile(rail(through(points, closed=closed)))
    knots = np.array([curve.first, *curve.breaks, curve.last])
    assert curve.at(knots[:5]) == pytest.approx(points, abs=1e-12)
    joins = knots if closed else knots[1:-1]
    for order in range(5):
        assert curve.at(joins - 1e-9, order) == pytest.approx(curve.at(joins + 1e-9, order), abs=1e-6)


@pytest.mark.parametrize("count", [2, 3, 4, 20])
def test_points_in_line_give_a_line(count):
    curve = profile(rail(through(np.linspace(0, 1, count) ** 2 * (3 + 4j))))
    assert curve.at(curve.samples(), 1) == pytest.approx(0.6 + 0.8j, abs=1e-7)


@pytest.mark.parametrize(
    ("curve", "kind", "place"),
    [
        (formulas("u^2", "u^3"), "cusp", 0),
        (formulas("u^2", "u^3", (-1, 1)), "cusp", 0),
        (formulas("u - sin(u)", "1 - cos(u)", (1, 8)), "cusp", 2 * np.pi),
        (formulas("(1 - cos(u))*cos(u)", "(1 - cos(u))*sin(u)", TURN), "cusp", 0),
        (formulas("u^3", "2*u^3"), "stall", 0),
        (formulas("max(u, 0)^3", "0"), "stall", 0),
        (formulas("u", "abs(u - 0.5)"), "kink", 0.5),
        (formulas("sin(u)", "sin(2*u)", (0, "pi")), "kink", 0),
        (formulas("u", "step(u - 0.5)"), "gap", None),
        (formulas("u", "1/(u - 0.123)"), "gap", None),
    ],
)
def test_a_curve_that_is_not_smooth_is_refused_with_the_place(curve, kind, place):
    (problem,), flaw = problems(rail(curve)), flaws(rail(curve))[0]
    assert (flaw.kind, problem.cause, problem.key) == (kind, flaw.message, ("joints", "K", "curve"))
    assert place is None or flaw.place == pytest.approx(place, abs=1e-6)


def test_a_cycloid_from_cusp_to_cusp_runs_with_a_warning():
    model = rail(formulas("u + sin(u)", "1 - cos(u)", ("-pi", "pi")))
    assert not problems(model)
    assert [flaw.place for flaw in flaws(model)] == pytest.approx([-np.pi + 2j, np.pi + 2j])


def test_a_crossing_is_warned_of():
    model = rail(formulas("u^2 - 1", "u^3 - u", (-1.5, 1.4)))
    (flaw,), (doubt,) = flaws(model), doubts(Numbers(model))
    assert (flaw.u, flaw.place) == pytest.approx((-1, 0), abs=1e-5)
    assert "joints.K.curve: the curve crosses itself at" in str(doubt)


def test_a_roller_must_fit_the_hollow_on_its_own_side():
    parabola = formulas("u", "u^2")  # its least radius is 0.5
    assert not flaws(rail(parabola, roller=0.499))
    assert not flaws(rail(parabola, at=(0, -1), roller=0.6))
    assert flaws(rail(parabola, at=(0, -1e-5), roller=0.6))  # on the curve, it may take either side
    (flaw,) = flaws(rail(parabola, roller=0.501))
    assert (flaw.kind, flaw.place) == ("hollow", pytest.approx(0, abs=1e-3))
    assert "hollow of radius 500 mm" in flaw.message


def test_a_roller_must_pass_a_neck():
    peanut = formulas("2*cos(u)", "sin(u)*(0.1 + 2*cos(u)^2)", TURN)  # its waist is 0.2 wide
    assert not flaws(rail(peanut, at=(1.3, 0), roller=0.09))
    assert {(flaw.kind, round(flaw.place.real, 2)) for flaw in flaws(rail(peanut, at=(1.3, 0), roller=0.11))} == {
        ("narrow", 0)
    }


@pytest.mark.parametrize("way", ["", "-"])
@pytest.mark.parametrize(("lobe", "count"), [(0.099, 0), (0.101, 3)])
def test_a_flat_face_needs_a_convex_curve(lobe, count, way):
    """r = 1 − e cos 3θ is convex up to e = 1/10."""
    radius = f"(1 - {lobe}*cos(3*u))"
    found = flaws(rail(formulas(f"{radius}*cos(u)", f"{way}{radius}*sin(u)", TURN), face=0))
    assert [abs(flaw.place) for flaw in found] == pytest.approx([1 - lobe] * count, abs=1e-5)


@pytest.mark.parametrize(
    ("curve", "words"),
    [
        ({}, "either"),
        ({"x": "u", "y": "u"}, "'u' is missing"),
        (ELLIPSE | {"points": [[0, 0], [1, 1]]}, "either"),
        (ELLIPSE | {"x": "cos(t)"}, "curve.x: 't' is not a parameter"),
        (ELLIPSE | {"x": "2 kg*cos(u)"}, "expected a length"),
        (ELLIPSE | {"u": [1, 1]}, "must differ"),
        (ELLIPSE | {"u": [0, "u"]}, "'u' is not a parameter"),
        (formulas("u", "sqrt(u)"), "no value at u = -1"),
        (formulas(1, 2), "single point"),
        ({"points": [[0, 0]]}, "at least two"),
        ({"points": [[0, 0], [1, 0], [1, 0], [2, 1]]}, "points 2 and 3"),
        ({"points": [[0, 0], [1, "2 s"]]}, "curve.points[1][1]: expected a length"),
    ],
)
def test_bad_keys_are_named(curve, words):
    assert words in str(problems(rail(curve))[0])


def test_a_misspelt_key_gets_the_nearest():
    with pytest.raises(ms.ModelError, match=r"curve\.point: unknown key; did you mean 'points'"):
        rail({"point": []})


def test_a_parameter_reaches_the_curve_and_its_checks():
    model = rail(ELLIPSE)
    assert profile(model).at(0) == pytest.approx(0.05)
    assert profile(ms.edit(model, {"parameters.a": "70 mm"})).at(0) == pytest.approx(0.07)
    assert "cusp" in str(problems(ms.edit(model, {"parameters.a": 0}))[0])
    assert profile(ms.edit(model, {"joints.K.curve.x": "2*a*cos(u)"})).at(0) == pytest.approx(0.1)


def test_u_is_no_parameter_within_a_formula():
    model = rail(ELLIPSE, parameters={"u": "3 kg"})
    assert profile(model).at(0) == pytest.approx(0.05)
    assert rename(model, ("parameters", "u"), "v").joints == model.joints
    model = delete(model, [("parameters", "u")])
    with pytest.raises(ms.ModelError, match="runs along the curve"):
        rename(model, ("parameters", "a"), "u")


def test_renaming_deleting_and_pasting_follow_a_curves_parameters():
    model = rail(ELLIPSE)
    assert rename(model, ("parameters", "a"), "reach").joints["K"].curve.x == "reach*cos(u)"
    with pytest.raises(ms.ModelError, match=r"still used by joints\.K\.curve\.x"):
        delete(model, [("parameters", "a")])
    both, _ = pasted(ms.edit(model, {"parameters.a": "80 mm"}), copied(model, [("joints", "K")]), (1, 0))
    assert [curve_of(Numbers(both), name).at(0) for name in both.joints] == pytest.approx([0.08, 0.05])


MOTION = [{"move": "rise", "over": "180 deg", "by": "a"}, {"move": "return", "over": "180 deg", "by": "a"}]
KINDS = [ELLIPSE, through(np.exp(1j * np.arange(6)), closed=True), {"law": {"motion": MOTION, "base": 0.1}}]


@pytest.mark.parametrize("before", KINDS)
@pytest.mark.parametrize("after", KINDS)
def test_any_curve_is_saved_over_any_other(before, after):
    text = dumps(rail(before)).replace('type = "cam"', 'type = "cam"  # hardened')
    saved = dumps(rail(after), text)
    assert parse_text(saved) == rail(after)
    assert 'type = "cam"  # hardened' in saved
