"""Ropes against closed forms."""

import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.model.elasticity.real import made_real
from mechsim_core.model.errors import ModelError
from mechsim_core.model.plain import from_plain
from mechsim_core.model.restructuring import copied, delete, pasted, rename

pytestmark = pytest.mark.slow
G = 9.81


def hung(ground, weights, rope, **more):
    """Weights, each with its place and mass, on upright guides."""
    bodies = {name: {"points": {"P": [0, 0]}, "position": at, "mass": mass} for name, (at, mass) in weights.items()}
    ground = ground | {f"over_{name}": [at[0], 0] for name, (at, _) in weights.items()}
    joints = {
        f"{name}_guide": {"type": "slider", "between": [f"ground.over_{name}", f"{name}.P"], "axis": "90 deg"}
        for name in weights
    }
    joints["R"] = {"type": "rope"} | rope
    return from_plain({"gravity": [0, -G], "ground": {"points": ground}, "bodies": bodies, "joints": joints} | more)


def one_weight(rope=None, **more):
    return hung({"O": [0, 0]}, {"a": ([0, -1], 2)}, {"between": ["ground.O", "a.P"]} | (rope or {}), **more)


def three_weights(**rope):
    """The middle one hangs from a pulley in two falls."""
    weights = {"a": ([-0.3, -2], 2), "b": ([0, -2], 3), "c": ([0.3, -2], 1)}
    route = {"between": ["a.P", "c.P"], "via": ["ground.U", "b.P", "ground.W"], "radii": [0.1, 0.1, 0.1]}
    return hung({"U": [-0.2, 0], "W": [0.2, 0]}, weights, route | rope)


def impacts(result):
    return [event for event in result.events if event.kind == "impact"]


def test_atwoods_machine():
    rope = {"between": ["a.P", "b.P"], "via": ["ground.O"], "radii": [0.1]}
    result = ms.run(hung({"O": [0, 0]}, {"a": ([-0.1, -1], 3), "b": ([0.1, -2], 2)}, rope), time=0.5)
    assert result["b.P.ay"] == pytest.approx(G / 5)
    assert result["R.f"] == pytest.approx(12 * G / 5)
    assert result["R.q"] == pytest.approx(3 + 0.1 * math.pi)
    assert result["ground.fy"] == pytest.approx(-24 * G / 5)


def test_a_rope_over_three_moving_bodies():
    result, tension = ms.run(three_weights(), time=0.4), 4 * G / (1 / 2 + 4 / 3 + 1)
    assert result["R.f"] == pytest.approx(tension)
    assert result["b.P.ay"] == pytest.approx(2 * tension / 3 - G)
    assert result["R.q"] == pytest.approx(8 + 0.3 * math.pi)
    report = ms.structure(three_weights())
    assert (report.mobility, report.redundant) == (3, 0)


def test_three_bodies_fall_until_their_rope_snaps():
    result = ms.run(three_weights(length=8.2 + 0.3 * math.pi, restitution=1), time=0.15)
    (snap,) = impacts(result)
    assert snap.time == pytest.approx(math.sqrt(0.1 / G)) and "R" in snap.unbounded and "snaps taut" in snap.message
    assert np.ptp(result["energy.kinetic"] + result["energy.potential"]) < 1e-7


def test_a_pendulum_goes_slack_above_the_horizontal_and_snaps():
    """Let go at 30° above the horizontal with v² = g l / 2, it flies to the very bottom of its circle."""
    model = from_plain(
        {
            "gravity": [0, -G],
            "ground": {"points": {"O": [0, 0], "L": [0, -1]}},
            "bodies": {
                "cart": {"points": {"P": [0, 0]}, "position": [0, -1]},
                "bob": {"points": {"P": [0, 0]}, "position": [0, -1], "mass": 1},
            },
            "joints": {
                "X": {"type": "slider", "between": ["ground.L", "cart.P"]},
                "Y": {"type": "slider", "between": ["cart.P", "bob.P"], "axis": "90 deg"},
                "R": {"type": "rope", "between": ["ground.O", "bob.P"]},
            },
            "initial": {"X": {"dq": math.sqrt(3.5 * G)}},
        }
    )
    result = ms.run(model, time=1.6, dt=1e-3)
    snap = impacts(result)[0]
    slack = result["t"][np.argmax(result["R.f"] < 1e-9)]
    assert result["R.f"][0] == pytest.approx(4.5 * G)
    assert snap.time - slack == pytest.approx(math.sqrt(6 / G), abs=1e-3)
    assert np.interp(snap.time, result["t"], result["bob.P.x"]) == pytest.approx(0, abs=2e-3)


def test_a_swing_unwinds_from_a_pulley_without_losing_energy():
    bob = {"points": {"P": [0, 0]}, "position": [0.9, -1], "mass": 1, "inertia": 0.1}
    rope = {"type": "rope", "between": ["ground.A", "bob.P"], "via": ["ground.O"], "radii": [0.2]}
    tables = {"gravity": [0, -G], "ground": {"points": {"A": [-1, 0.2], "O": [0, 0]}}, "bodies": {"bob": bob}}
    result = ms.run(from_plain(tables | {"joints": {"R": rope}}), time=2)
    place = result["bob.P.x"] + 1j * result["bob.P.y"]
    tangent = np.sqrt(abs(place) ** 2 - 0.04)
    assert np.ptp(tangent - 0.2 * (np.angle(place) - np.arctan(0.2 / tangent))) < 1e-7 < np.ptp(tangent)
    assert np.ptp(result["energy.kinetic"] + result["energy.potential"]) < 1e-6


def test_a_rope_that_would_leave_its_pulley_is_warned_of():
    rope = {"between": ["ground.A", "a.P"], "via": ["ground.O"], "radii": [0.1], "length": 9}
    model = hung({"A": [-1, 0.1], "O": [0, 0]}, {"a": ([1, -0.2], 1)}, rope, initial={"a_guide": {"dq": 4}})
    (warning,) = (event for event in ms.run(model, time=0.3).events if event.kind == "warning")
    assert "leave its pulley" in warning.message
    assert warning.time == pytest.approx((4 - math.sqrt(16 - 0.6 * G)) / G, abs=1e-4)


def test_an_elastic_rope_has_a_finite_snap():
    result = ms.run(one_weight({"length": 1.1, "contact": {"stiffness": 1e4}}), time=0.3)
    assert result.peaks["R"].value == pytest.approx(2 * G * (1 + math.sqrt(1 + 2 * 1e4 * 0.1 / (2 * G))))


def test_a_short_rope_draws_its_load_in():
    assert ms.assemble(one_weight({"length": 0.7}))["a"].y == pytest.approx(-0.7)
    assert ms.run(three_weights(length=8), time=0.1)["R.q"] == pytest.approx(8)


@pytest.mark.parametrize("law", [{"position": "1 - 0.2*t - 0.5*t^2"}, {"speed": "-0.2 - t"}])
def test_a_winch_hoists(law):
    result = ms.run(one_weight(drivers={"winch": {"joint": "R"} | law}), time=0.5)
    assert not impacts(result)
    assert result["winch.effort"] == pytest.approx(-2 * (G + 1))
    assert result["winch.power"] == pytest.approx(2 * (G + 1) * (0.2 + result["t"]))
    assert np.abs(result["energy.error"]).max() < 1e-7


def test_a_winch_that_outruns_its_load_lets_it_fall():
    result = ms.run(one_weight(drivers={"winch": {"joint": "R", "speed": "2*step(t - 0.1)"}}), time=0.7)
    assert impacts(result)[-1].time == pytest.approx(0.1 + 4 / G)
    assert not result["R.f"][(result["t"] > 0.11) & (result["t"] < 0.5)].any()
    assert (result["a.P.vy"][-1], result["R.f"][-1]) == pytest.approx((-2, 2 * G))


def test_a_winch_starts_several_loads_without_a_snap():
    result = ms.run(ms.edit(three_weights(), {"drivers.winch": {"joint": "R", "speed": -0.3}}), time=0.2)
    assert not impacts(result) and result["R.dq"] == pytest.approx(-0.3)


def test_the_crane_carries_its_load_on_two_falls():
    result = ms.run(ms.load("crane"))
    assert not result.events
    assert result["hoist.f"].mean() == pytest.approx((200 + 0.48 * 0.08 * 0.04 * 7850) * G / 2, rel=0.01)


def test_redundant_slings_are_indeterminate():
    model = ms.edit(
        one_weight(), {"ground.points.S": [1, 0], "joints.S": {"type": "rope", "between": ["ground.S", "a.P"]}}
    )
    assert {"R", "S"} <= set(ms.run(model, time=0.1).indeterminate)


def test_a_jib_is_bent_at_its_pulley():
    jib = {"points": {"O": [0, 0], "P": [1, 0], "E": [2, 0]}, "shape": "bar", "width": 0.06, "thickness": 0.01}
    rope = {"between": ["ground.A", "a.P"], "via": ["jib.P"], "radii": [0.1]}
    model = hung({"O": [0, 0], "A": [0.9, -3]}, {"a": ([1.1, -1], 50)}, rope)
    changes = {"bodies.jib": jib | {"mass": 1e-6}, "joints.W": {"type": "weld", "between": ["ground.O", "jib.O"]}}
    stress = ms.run(ms.edit(model, changes), time=0.1)["jib.stress"]
    assert stress == pytest.approx(100 * G / (0.01 * 0.06**2 / 6), rel=1e-6)


def test_both_ends_may_be_on_the_ground():
    rope = {"between": ["ground.A", "ground.B"], "via": ["a.P"]}
    model = hung({"A": [-3, 0], "B": [3, 0]}, {"a": ([0, -4], 2)}, rope)
    assert ms.run(model, time=0.1)["R.f"] == pytest.approx(G * 5 / 4)
    assert ms.structure(model).mobility == 1


def test_edits_follow_the_points_on_the_way():
    model = three_weights()
    assert rename(model, ("bodies", "b"), "block").joints["R"].via[1] == "block.P"
    assert "R" not in delete(model, [("bodies", "b")]).joints
    twice, _ = pasted(model, copied(model, [("joints", "R")]), (2, 0))
    assert twice.joints["R2"].via == ("ground.U2", "b2.P", "ground.W2")


def test_the_analyses_work_or_say_why_not():
    for analysis in (lambda model: ms.cycle(model, "a_guide"), ms.modes):
        with pytest.raises(ModelError, match="rope"):
            analysis(one_weight())
    assert ms.modes(one_weight({"contact": {"stiffness": 800}})).omega == pytest.approx([20])
    assert math.isfinite(ms.run(made_real(one_weight({"length": 1.1}), "R"), time=0.3).peaks["R"].value)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"joints.R.via": ["a.Z"]}, "no point 'a.Z'"),
        ({"joints.R.radii": [0.1]}, "one of 'radii' for each"),
        ({"initial.R": {"q": 1}}, "is a rope"),
        ({"joints.R.via": ["ground.over_a"]}, "no room"),
        ({"joints.R.length": 0.5, "initial.a_guide": {"q": -1}}, "too short"),
    ],
)
def test_a_bad_rope_is_refused(changes, words):
    with pytest.raises(ms.MechsimError, match=words):
        ms.run(ms.edit(one_weight(), changes), time=0.1)
