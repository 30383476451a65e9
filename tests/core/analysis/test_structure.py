import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from tests.mechanisms import chain, four_bar, known, motor


def advised(model):
    advice = ms.structure(model).spatial.advice
    return ms.edit(model, {f"joints.{change.joint}.spatial": change.kind for change in advice}), advice


def test_the_six_loops_of_the_three_planet_gear():
    loops = ms.structure(known("planetary-3-aligned")).spatial.loops
    rotations = ["radial rotation", "tangential rotation"]
    assert [sum(loop.redundant) for loop in loops] == [2, 2, 2, 3, 2, 3]
    assert [loop.missing for loop in loops] == [rotations] * 3 + [
        ["tangential translation", *rotations],
        rotations,
        ["tangential translation", *rotations],
    ]


def test_a_four_bar_in_space_needs_two_changes():
    model = four_bar(0.3, 1, 0.8, 1)
    assert ms.structure(model).spatial.loops[0].missing == [
        "axial translation",
        "radial rotation",
        "tangential rotation",
    ]
    mended, advice = advised(model)
    spatial = ms.structure(mended).spatial
    assert (len(advice), spatial.mobility, spatial.redundant) == (2, 1, 0)


@pytest.mark.parametrize("name", ["zhivago", "slider-crank", "scotch-yoke", "andrews", "planetary", "third-crank"])
def test_advice_leaves_only_the_planes_redundancy_and_frees_nothing(name):
    before, after = ms.structure(known(name)), ms.structure(advised(known(name))[0])
    assert (after.spatial.mobility, after.spatial.redundant) == (before.mobility, before.redundant)


def test_the_missing_freedom_is_named_at_the_planets_pins():
    assert [stress[1:] for stress in ms.structure(known("planetary")).stresses] == [
        ("P2", "tangential translation"),
        ("P3", "tangential translation"),
    ]


def test_a_rod_between_two_ball_joints_idles():
    spatial = ms.structure(
        ms.edit(four_bar(0.3, 1, 0.8, 1), {"joints.A.spatial": "spherical", "joints.B.spatial": "spherical"})
    ).spatial
    assert (spatial.mobility, spatial.redundant, spatial.local) == (2, 0, ("coupler",))


def test_a_singular_pose_is_no_lasting_redundancy():
    report = ms.structure(known("flat-start"))
    assert (report.mobility, report.redundant, report.singular, report.indeterminate) == (1, 0, 1, ())


def test_the_third_cranks_self_stress_is_one_minus_two_one():
    report = ms.structure(known("third-crank"))
    assert_allclose([abs(report.stresses[0].forces[f"G{i}"].imag) for i in range(3)], [0.5, 1, 0.5])
    assert report.local == ("tail",)
    assert not np.sum(list(report.incidence.values()), axis=0).any()


@pytest.mark.parametrize(
    ("model", "inputs", "classes"),
    [
        (known("zhivago"), ["H"], [1, 4]),
        (known("zhivago"), ["O"], [1, 3]),
        (known("paradoxical"), ["O"], [1, 2, 2]),
        (known("slider-crank"), None, [1, 2]),
        (known("scotch-yoke"), None, [1, 2]),
        (known("planetary-1-aligned"), None, [1, 3]),
        (known("third-crank"), None, [1, 2, 0]),
        (four_bar(0.3, 1, 0.8, 1, drivers=motor(1, "A")), None, [2]),
        (chain(20), ["G0"], [1] + [2] * 20),
        (known("paradoxical"), None, []),
    ],
)
def test_assur_groups(model, inputs, classes):
    assert [group.order for group in ms.structure(model, inputs).groups] == classes


@pytest.mark.parametrize("error", [0, 2e-6, -1e-6])
def test_planets_share_the_load_as_springs_in_parallel(error):
    pins, mesh, total = np.array([1e8, 2e8, 4e8]), 3e8, 1000
    changes = {f"joints.P{i}.stiffness": k for i, k in enumerate(pins.tolist(), 1)}
    changes |= {f"joints.{side}{i}.stiffness": mesh for side in ("sun", "ring") for i in (1, 2, 3)}
    model = ms.edit(known("planetary"), changes | {"joints.P1.error": [0, error]})
    # Each planet is its pin in series with two meshes, and a pin that is ahead takes up its load later.
    k, lag = 1 / (1 / pins + 1 / (2 * mesh)), np.array([error, 0, 0])
    forces = k * ((total + k @ lag) / k.sum() - lag)
    result = ms.run(model, 0.1, 0.05)
    assert_allclose([result[f"sun{i}.ft"] for i in (1, 2, 3)], np.outer(forces / 2, np.ones(3)), rtol=1e-8)
    assert result.indeterminate == ()
    assert_allclose([share.share for share in ms.structure(model).shares[:3]], forces / total, rtol=1e-8)


def test_one_stiff_joint_decides_only_its_own_loops():
    model = ms.edit(known("planetary"), {"joints.P1.stiffness": 1e8})
    assert {"P2", "P3"} <= set(ms.Simulation(model).indeterminate)
    assert ms.run(model, 0, 1)["sun1.ft"][0] == pytest.approx(0, abs=1e-6)  # the rigid planets take it all
    with pytest.raises(ms.ModelError, match="cannot take up an error"):
        ms.Simulation(ms.edit(known("planetary"), {"joints.P1.error": [0, 1e-6]}))


@pytest.mark.parametrize(
    ("name", "redundant", "in_space", "ratio"),
    [
        ("planetary-one", 0, 4, 1 / 5),
        ("planetary-two", 1, 9, 1 / 5),
        ("planetary-sun-held", 2, 14, 4 / 5),
        ("planetary-carrier-held", 2, 14, -1 / 4),
        ("planetary-self-aligning", 0, 0, 1 / 5),
        ("planetary-radial-lever", 2, 2, 1 / 5),
    ],
)
def test_the_planetary_presets(name, redundant, in_space, ratio):
    report, result = ms.structure(ms.load(name)), ms.run(ms.load(name))
    assert (report.redundant, report.spatial.redundant, result.status, result.events) == (
        redundant,
        in_space,
        "finished",
        (),
    )
    assert_allclose(result["output.dq"], ratio * result["input.dq"])
    if name.endswith("aligning"):
        assert all(math.isclose(share.share, 1 / 3, rel_tol=1e-6) for share in report.shares)
