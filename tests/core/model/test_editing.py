"""Shapes, tables, restructuring and saving."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model import restructuring
from mechsim_core.model.checks import check
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.tables import preview
from mechsim_core.model.plain import from_plain
from mechsim_core.model.storage.files import parse_text, preset_names, read_text
from mechsim_core.model.storage.saving import dumps
from tests.mechanisms import block, known, motor

SQUARE = [[0, 0], [2, 0], [2, 2], [0, 2]]


@pytest.mark.parametrize(
    ("body", "mass", "center", "inertia"),
    [
        ({"shape": "bar", "width": 0.1}, 0.3, (1.5, 0), 0.3 * 9.01 / 12),
        ({"shape": "bar", "width": 0.1, "mass": 6}, 6, (1.5, 0), 6 * 9.01 / 12),
        ({"shape": "bar", "width": 0.1, "inertia": 5, "center": [1, 1]}, 0.3, (1, 1), 5),
        ({"shape": "disc", "radius": 2}, 4 * math.pi, (0, 0), 8 * math.pi),
        ({"shape": "disc", "radius": 2, "holes": [[0, 0, 1]]}, 3 * math.pi, (0, 0), 7.5 * math.pi),
        (
            {"shape": "disc", "radius": 3, "holes": [[1, 0, 1]]},
            8 * math.pi,
            (-1 / 8, 0),
            (40.5 - 1.5 - 1 / 8) * math.pi,
        ),
        ({"shape": "plate", "outline": [[0, 0], [0, 3], [3, 0]]}, 4.5, (1, 1), 4.5),
        ({"shape": "plate", "outline": SQUARE, "cutouts": [[[1, 0], [2, 0], [2, 2], [1, 2]]]}, 2, (0.5, 1), 10 / 12),
    ],
)
def test_mass_from_shape(body, mass, center, inertia):
    given = {"points": {"A": [0, 0], "B": [3, 0]}, "thickness": "1 mm", "density": 1000} | body
    found = Numbers(from_plain({"bodies": {"b": given}})).mass_properties("b")
    assert_allclose([found.mass, *found.center, found.inertia], [mass, *center, inertia], rtol=1e-7, atol=1e-12)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"shape": "bar", "width": 1, "thickness": 1}, "no length"),
        ({"shape": "disc", "radius": 1}, "needs a 'thickness'"),
        ({"shape": "plate", "thickness": 1, "outline": [[0, 0], [1, 1], [1, 0], [0, 1]]}, "cross itself"),
    ],
)
def test_a_bad_shape(body, words):
    with pytest.raises(ms.ModelError, match=f"bodies.b: .*{words}"):
        check(from_plain({"bodies": {"b": body}}))


def test_a_table_drives_exactly_through_its_corners():
    tables = {"v": {"points": [[0, 0], [1000, 2], [3000, 0]], "units": ["ms", "m/s"]}}
    result = ms.run(block(tables=tables, drivers=motor("v(t)", "X")), 4, 0.5)
    assert_allclose(result["X.q"], [0, 0.25, 1, 1.875, 2.5, 2.875, 3, 3, 3], atol=1e-12)
    assert_allclose(result["motor.effort"], [4, 4, -2, -2, -2, -2, 0, 0, 0], atol=1e-12)
    assert result.events == ()


@pytest.mark.parametrize("smooth", [False, True])
def test_a_periodic_table_runs_as_it_previews(smooth):
    tables = {"f": {"points": [[0.1, 1], [0.4, 3], [0.5, -2], [1.1, 1]], "periodic": True, "smooth": smooth}}
    model = block(tables=tables, loads={"push": {"type": "effort", "joint": "X", "value": "2*f(t)"}})
    result = ms.run(model, 3.1, 1e-3)
    wanted = preview(model, "f(t)", result["t"])
    assert_allclose(result["X.ddq"], wanted, atol=1e-8)
    assert result["X.dq"][-1] == pytest.approx(np.trapezoid(wanted, result["t"]), abs=1e-5)


def test_a_table_has_the_kind_of_its_unit():
    with pytest.raises(ms.ModelError, match="expected a speed"):
        check(block(tables={"v": {"points": [[0, 0], [1, 2]], "units": ["s", "kg"]}}, drivers=motor("v(t)", "X")))


def test_renaming_follows_every_reference_and_leaves_units_alone():
    model = ms.edit(
        known("sticking-pendulum"), {"probes.gap": "2 m*m + hub.q + distance(rotor.S, ground.S) + rotor.S.x"}
    )
    renamed = model
    for key, name in [
        (("parameters", "m"), "bob"),
        (("joints", "hub"), "H"),
        (("bodies", "rotor", "points", "S"), "Z"),
    ]:
        renamed = restructuring.rename(renamed, key, name)
    renamed = restructuring.rename(renamed, ("bodies", "rotor"), "вал")
    assert renamed.probes["gap"] == "2 m*m + H.q + distance(вал.Z, ground.S) + вал.Z.x"
    assert renamed.loads["mount_y"].rest == "(10 + bob)*9.81/c"
    assert ms.run(renamed, 0.5, 0.5)["H.q"][-1] == pytest.approx(ms.run(model, 0.5, 0.5)["hub.q"][-1])
    with pytest.raises(ms.ModelError, match="already in use"):
        restructuring.rename(model, ("joints", "hub"), "rotor")


def test_deleting_takes_what_depends_on_the_part():
    model = restructuring.delete(ms.load("paradoxical"), [("bodies", "wheel"), ("bodies", "crank")])
    check(model)
    assert (list(model.joints), list(model.probes), model.initial) == (["C", "B", "M"], ["eta"], {})
    with pytest.raises(ms.ModelError, match="'psi' is still used by"):
        restructuring.delete(model, [("parameters", "psi")])


@pytest.mark.parametrize("name", preset_names())
def test_a_pasted_copy_moves_as_the_original_does(name):
    model = ms.load(name)
    doubled, keys = restructuring.pasted(
        model, restructuring.copied(model, [("bodies", body) for body in model.bodies]), (0.5, 0)
    )
    copy = next(key[1] for key in keys if key[0] == "bodies")
    result = ms.run(doubled, 0.2, 0.2)
    assert_allclose(result[f"{copy}.angle"], result[f"{next(iter(model.bodies))}.angle"], atol=1e-9)
    assert doubled.parameters == model.parameters


@pytest.mark.parametrize("name", preset_names())
def test_saving_keeps_the_text(name):
    text = read_text(name)
    model = parse_text(text)
    assert dumps(model, text) == text
    assert parse_text(dumps(model)) == model

    first = next(iter(model.bodies))
    edited = ms.edit(model, {f"bodies.{first}.mass": "3 kg", "bodies.extra.points.P": [0, 1], "run.tolerance": 1e-9})
    edited = restructuring.rename(
        restructuring.rename(edited, ("bodies", first), "first"), ("parameters", next(iter(model.parameters))), "p0"
    )
    saved = dumps(edited, text)
    assert parse_text(saved) == edited
    assert list(parse_text(saved).bodies) == list(edited.bodies)
    assert all(line[line.index("#") :] in saved for line in text.splitlines() if "#" in line)
