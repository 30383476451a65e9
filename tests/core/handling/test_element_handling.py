"""Reshaping, posing, flipping and restructuring, on models with machine elements."""

import cmath
import math

import pytest

import mechsim_core as ms
from mechsim_core.handling.flip import flip
from mechsim_core.handling.pose import Poser
from mechsim_core.handling.reshape import reshape
from mechsim_core.handling.sketch import sketch_poses, with_poses
from mechsim_core.model import restructuring
from mechsim_core.model.checks import problems
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Pose, world_point
from tests.machines import MACHINES, boom, elbow, rack_drive, with_stops
from tests.mechanisms import four_bar, pin, rod


def place(model, point):
    return world_point(Numbers(model), ms.assemble(model), point)


def test_an_actuators_start_is_a_distance():
    model = with_poses(boom(initial={"ram": {"q": 1.4}}), {"boom": Pose(0, 0, math.pi / 6)})
    assert model.initial["ram"].q == pytest.approx(math.sqrt(3))


@pytest.mark.parametrize(
    ("joint", "limits", "ends"), [("O", (-0.3, 0.5), (-0.3, 0.5)), ("ram", (1, 3**0.5), (-math.pi / 6, math.pi / 6))]
)
def test_posing_stops_at_the_end_stops_and_comes_away_again(joint, limits, ends):
    model = with_stops(boom(), joint, *limits)
    for end in (*ends, ends[0]):
        poser = Poser(model, ms.assemble(model), "boom", (place(model, "boom.Q").real, place(model, "boom.Q").imag))
        for _ in range(2):
            poses = poser.drag((math.cos(2 * end), math.sin(2 * end)))
            assert (poses["boom"].angle, poser.at_limit) == (pytest.approx(end, abs=1e-5), True)
        model = with_poses(model, poses)
        assert ms.run(model, 0.01, 0.01).status == "finished"
    assert poser.drag((1, 0))["boom"].angle == pytest.approx(0, abs=1e-5)
    assert not poser.at_limit


def test_the_rest_of_a_chain_follows_once_one_joint_is_on_its_stop():
    model = with_stops(ms.edit(elbow(), {"joints.W": pin("upper.Q", "lower.P")}), "O", -2, -1.4)
    target = 3 + 1j
    poses = Poser(model, ms.assemble(model), "lower", (1, -1)).drag((target.real, target.imag))
    assert poses["upper"].angle == pytest.approx(-1.4, abs=1e-3)
    assert poses["lower"].angle == pytest.approx(cmath.phase(target - cmath.rect(1, -1.4)), abs=1e-2)


def test_a_reshape_keeps_a_weld_together_and_a_typed_angle():
    typed = reshape(elbow(), sketch_poses(elbow()), {"lower.Q": (1, -0.5)})
    assert typed.joints["W"].angle == "90 deg"
    assert place(typed, "lower.Q") == pytest.approx(1 - 0.5j, abs=1e-6)
    drawn = ms.edit(elbow(), {"joints.W.angle": math.pi / 2})
    drawn = reshape(drawn, sketch_poses(drawn), {"upper.Q": (0, -2)})
    assert drawn.joints["W"].angle == pytest.approx(0.75 * math.pi)
    assert [place(drawn, point) for point in ("lower.P", "lower.Q")] == pytest.approx([-2j, 1 - 1j])


@pytest.mark.parametrize("side", [1, -1])
def test_a_reshape_keeps_a_pinion_on_its_rack(side):
    model = reshape(rack_drive(side), sketch_poses(rack_drive(side)), {"pinion.O": (0.05, 0.02)})
    assert place(model, "pinion.O") == pytest.approx(0.05 + 0.02j, abs=1e-6)
    assert ms.run(model, 0.1, 0.1).events == ()


def test_a_flip_carries_a_welded_body_and_respects_stops():
    model = four_bar(0.3, 1, 0.8, 0.5)
    poses = ms.assemble(model)
    knee = place(model, "rocker.B")
    weld = {"type": "weld", "between": ["rocker.B", "flag.P"], "angle": -poses["rocker"].angle}
    model = ms.edit(model, {"bodies.flag": rod(knee, knee + 5), "joints.W": weld})
    dyad = next(dyad for dyad in find_dyads(four_bar(0.3, 1, 0.8, 0.5)))
    flipped = flip(model, ms.assemble(model), dyad)
    assert place(flipped, "flag.P") == pytest.approx(place(four_bar(0.3, 1, 0.8, 0.5, side=-1), "rocker.B"))
    with pytest.raises(ms.ModelError, match="'C' would be beyond its end stops"):
        flip(with_stops(model, "C", 1, 2), ms.assemble(model), dyad)


@pytest.mark.parametrize("model", MACHINES.values(), ids=MACHINES)
def test_a_copy_moves_as_its_original_and_names_can_change(model):
    text = restructuring.copied(model, [("bodies", name) for name in model.bodies])
    twins, keys = restructuring.pasted(model, text, (3, 1))
    result = ms.run(twins, 0.2, 0.2)
    for name, twin in zip(model.joints, (key[1] for key in keys if key[0] == "joints"), strict=True):
        assert result[f"{twin}.f"] == pytest.approx(result[f"{name}.f"], abs=1e-6)
    for table in ("bodies", "joints"):
        for name in getattr(model, table):
            assert not problems(restructuring.rename(model, (table, name), "other"))
            assert not problems(restructuring.delete(model, [(table, name)]))
