import math

import pytest

import mechsim_core as ms
from tests.mechanisms import four_bar, known, motor


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("error", [-0.4, 0.4])
def test_a_rough_sketch_picks_its_own_side(side, error):
    exact = four_bar(0.3, 1, 0.8, 1, side)
    rough = {f"bodies.{name}.angle": body.angle + error for name, body in exact.bodies.items()}
    poses = ms.assemble(ms.edit(exact, rough | {"bodies.coupler.position": [0, 0]}))
    assert poses["rocker"].angle == pytest.approx(exact.bodies["rocker"].angle)


def test_a_far_initial_angle_keeps_the_side():
    result = ms.run(ms.edit(four_bar(0.3, 1, 0.8, 0.2), {"initial.O.q": 3}), 0, 1)
    assert result["rocker.angle"][0] == pytest.approx(four_bar(0.3, 1, 0.8, 3).bodies["rocker"].angle)


def test_whole_turns_are_kept_without_moving_anything():
    poses = ms.assemble(ms.edit(known("paradoxical"), {"initial.O.q": "750 deg"}))
    assert poses["crank"].angle == pytest.approx(math.radians(750))
    assert poses["wheel"].angle == pytest.approx(ms.assemble(known("paradoxical"))["wheel"].angle)


def test_a_sketch_drawn_flat_still_assembles():
    flat = {"bodies.coupler.angle": 0, "bodies.rocker.angle": 0}
    assert abs(ms.assemble(ms.edit(four_bar(0.3, 1, 0.8, 0), flat))["rocker"].angle) == pytest.approx(
        math.acos(-0.13 / 1.12)
    )


def test_a_loop_that_does_not_close_is_named_with_its_gap():
    with pytest.raises(
        ms.AssemblyError, match=r"loop O–A–B–C does not close: it misses by 250 mm, given the initial q of O"
    ) as error:
        ms.assemble(four_bar(0.5, 0.6, 0.65, math.pi))
    assert error.value.parts == ("O", "A", "B", "C")


def test_only_the_guilty_loop_is_named():
    with pytest.raises(ms.AssemblyError, match="misses by 100 mm") as error:
        ms.assemble(ms.edit(known("double-four-bar"), {"ground.points.G2": [1, 3.1]}))
    assert {"G2", "L2", "R2"} <= set(error.value.parts)
    assert "G0" not in error.value.parts


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        (
            {"drivers": {"m": {"joint": "O", "position": 1.5}}},
            "driver m and the initial q of O cannot hold together.*28.65 deg",
        ),
        ({"drivers": motor() | {"other": {"joint": "C", "speed": 5}}}, "motor and other fight"),
        ({"drivers": motor(), "initial.O.dq": 2}, "initial dq of O disagrees"),
        ({"drivers": {"m": {"joint": "O", "position": "log(t)"}}}, "not a number"),
    ],
)
def test_conflicts_at_the_start_are_explained(changes, words):
    with pytest.raises(ms.AssemblyError, match=words):
        ms.Simulation(ms.edit(four_bar(0.3, 1, 0.8, 1), changes))


def test_a_motion_with_no_mass_is_refused():
    with pytest.raises(ms.ModelError, match="tail can move without moving any mass"):
        ms.Simulation(ms.edit(known("third-crank"), {"bodies.tail.mass": 0, "bodies.tail.inertia": 0}))


def test_open_speeds_take_the_least_kinetic_energy():
    # The tail hangs from a point moving at 1 m/s: a rod struck at its end turns at 3v/2l.
    assert ms.run(known("third-crank"), 0, 1)["tail.omega"][0] == pytest.approx(3 / (2 * 0.3))
