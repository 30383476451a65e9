"""Reshaping, posing and flipping."""

import cmath
import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.handling.flip import flip
from mechsim_core.handling.mobility import mobility_of
from mechsim_core.handling.pose import Poser
from mechsim_core.handling.reshape import reshape
from mechsim_core.handling.sketch import with_poses
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import world_point
from tests.mechanisms import four_bar, known, motor


def place(model, point, poses=None):
    return world_point(Numbers(model), poses or ms.assemble(model), point)


def xy(point):
    return point.real, point.imag


def side(model, poses, points=("crank.A", "rocker.B", "ground.C")):
    a, b, c = (place(model, point, poses) for point in points)
    return math.copysign(1, ((b - a) / (c - a)).imag)


def test_reshaping_moves_one_pin_and_nothing_else():
    model = four_bar(0.3, 1, 0.8, 1)
    new = reshape(model, ms.assemble(model), {"crank.A": (0.1, 0.4)})
    assert place(new, "coupler.A") == pytest.approx(0.1 + 0.4j)
    assert place(new, "coupler.B") == pytest.approx(place(model, "coupler.B"))


def test_typed_lengths_hold_while_the_rest_gives_way():
    model = ms.edit(four_bar(0.3, 1, 0.8, 1), {"bodies.crank.points.A.0": "300 mm", "bodies.coupler.points.B.0": "1 m"})
    new = reshape(model, ms.assemble(model), {"crank.A": (0, 0.5)})
    assert place(new, "crank.A") == pytest.approx(0.3j, abs=1e-6)
    assert (new.bodies["crank"].points, new.ground) == (model.bodies["crank"].points, model.ground)
    assert new.bodies["coupler"].points == model.bodies["coupler"].points
    assert new.bodies["rocker"].points != model.bodies["rocker"].points


def test_a_piston_stays_on_its_guide():
    model = known("slider-crank")
    new = reshape(model, ms.assemble(model), {"piston.B": (3.5, 0.4)})
    assert place(new, "conrod.B") == pytest.approx(3.5)
    assert new.bodies["conrod"].points["B"] == pytest.approx((2.5, 0))


def test_a_posed_crank_follows_a_wild_hand_and_keeps_its_side():
    model = four_bar(0.3, 1, 0.3001, 1, drivers=motor())
    poses = ms.assemble(model)
    poser = Poser(model, poses, "crank", xy(place(model, "crank.A")))
    for angle in np.random.default_rng(1).uniform(-math.pi, math.pi, 30):
        poses = poser.drag(xy(cmath.rect(0.5, angle)))
        assert place(model, "crank.A", poses) == pytest.approx(cmath.rect(0.3, angle), abs=1e-5)
        assert abs(place(model, "coupler.B", poses) - place(model, "rocker.B", poses)) < 1e-7
        assert side(model, poses) == 1
    assert ms.assemble(with_poses(model, poses))["rocker"] == pytest.approx(poses["rocker"], abs=1e-5)


@pytest.mark.parametrize("drivers", [{}, motor()])
def test_posing_stops_at_a_limit_and_comes_back_the_same_way(drivers):
    model = ms.edit(known("lock-up"), {"drivers": drivers})
    poser = Poser(model, ms.assemble(model), "crank", xy(place(model, "crank.A")))
    for _ in range(3):
        poses = poser.drag((-1, 0.5))
        assert poser.at_limit
        assert poses["crank"].angle == pytest.approx(math.acos(-0.05 / 1.6), abs=1e-4)
    poses = poser.drag((1, 1))
    assert (side(model, poses), poser.at_limit) == (1, False)
    assert poses["crank"].angle == pytest.approx(math.pi / 4, abs=1e-5)


def test_posing_passes_crossings_on_the_smooth_branch():
    model = known("paradoxical")
    start = ms.assemble(model)
    poser, pivot = Poser(model, start, "crank", xy(place(model, "crank.A"))), place(model, "ground.O")
    for step in range(1, 13):
        poses = poser.drag(xy(pivot + cmath.rect(1, math.pi / 6 * (1 + step))))
    assert poses["wheel"].angle - start["wheel"].angle == pytest.approx(2 * math.tau, abs=1e-4)


def test_flipping_mirrors_a_group():
    model = four_bar(0.3, 1, 0.8, 1)
    flipped = flip(model, ms.assemble(model), find_dyads(model)[0])
    assert place(flipped, "rocker.B") == pytest.approx(place(four_bar(0.3, 1, 0.8, 1, -1), "rocker.B"))
    model = known("slider-crank")
    assert place(flip(model, ms.assemble(model), find_dyads(model)[0]), "piston.B") == pytest.approx(-1)


@pytest.mark.parametrize(
    ("name", "counts"), [("planetary", (1, 1, 2)), ("flat-start", (1, 1, 0)), ("third-crank", (2, 1, 1))]
)
def test_mobility(name, counts):
    assert mobility_of(known(name)) == counts


def test_a_mechanism_drawn_flat_can_be_posed():
    model = known("flat-start")
    poses = Poser(model, ms.assemble(model), "crank", (0.5, 0)).drag((0, 1))
    assert poses["crank"].angle == pytest.approx(math.pi / 2, abs=1e-5)
