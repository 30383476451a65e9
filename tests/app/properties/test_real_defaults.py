"""What Make it real and Flexible write, so that the model runs, and runs quickly."""

import pytest

import mechsim_core as ms
from mechsim_app.cli import main
from mechsim_core.model.elasticity import added_masses, flexing
from mechsim_core.model.expressions.numbers import Numbers

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    "name", ["two-sliders", "sticking-pendulum", "planetary-radial-lever", "planetary-self-aligning"]
)
def test_a_model_with_massless_bodies_runs_once_it_is_real(name):
    ideal = ms.edit(ms.load(name), {"run.check_chaos": False})
    real = ms.made_real(ideal)
    assert added_masses(ideal, real)
    assert ms.run(real, 1e-3).status == "finished"
    for joint in ideal.joints:
        ms.Simulation(ms.made_real(ideal, [joint]))


def test_only_what_is_lacking_beside_the_joint_is_added():
    ideal = ms.load("two-sliders")
    real = ms.made_real(ideal, ["D"])
    assert list(added_masses(ideal, real)) == ["DB"]
    mass, center, _ = Numbers(real).mass_properties("DB")
    assert (mass, center) == (20 / 20, (1.5, 0))
    assert not added_masses(ms.load("four-bar"), ms.made_real(ms.load("four-bar")))


def test_real_with_no_names_takes_the_joints_in_doubt(capsys):
    assert main(["run", "paradoxical", "--time", "1.5", "--no-chaos-check", "--real"]) == 0
    said = capsys.readouterr().err
    assert "Assumed for D: " in said and "Left exact: " in said
    assert main(["run", "two-sliders", "--time", "0.001", "--no-chaos-check", "--real", "all"]) == 0
    said = capsys.readouterr().err
    assert "Assumed for DB, to move within its play: mass" in said and "Left exact" not in said


def test_a_bar_that_is_made_flexible_is_damped_as_built_unless_it_has_a_damping():
    model = ms.load("quick-return")
    assert ms.edit(model, flexing(model, "link")).bodies["link"].damping == 0.01
    model = ms.edit(model, {"bodies.link.damping": 0})
    assert ms.edit(model, flexing(model, "link")).bodies["link"].damping == 0
