"""What is kept from one model for the next never shows: each answer is that of a model met for the first time."""

import functools
import operator
import random

import pytest

import mechsim_core as ms
from mechsim_core.model.channels import channels_of
from mechsim_core.model.checks import problems
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.errors import ModelError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import changed_numbers, numeric_fields
from mechsim_core.model.plain import from_plain, to_plain
from mechsim_core.solver.findings.marks import marks_of

MACHINE = """
gravity = [0, "-g"]
parameters = { g = 9.81, a = "100 mm", half = "a/2", n = "30 min^-1", w = "k*n", k = 1, z = 20, zero = 0.0, mu = 0.1 }
tables.push = { points = [[0, 1], ["k", 2], [3, "z"]], units = ["s", "N*m"], of = "t" }
ground.points = { O = [0, 0], G = ["3*a", 0] }
bodies.crank = { points = { O = [0, 0], A = ["a", 0] }, shape = "bar", width = "half/5", thickness = 0.01 }
bodies.rod = { points = { A = [0, 0], B = ["4*half", 0] }, mass = "k", angle = "atan2(zero, -1)" }
bodies.block = { points.B = [0, 0], shape = "plate", width = "a", thickness = 0.01, holes = [[0, 0, "half/4"]] }
bodies.wheel = { points.G = [0, 0], inertia = "k*a^2" }
joints.O = { type = "pin", between = ["ground.O", "crank.O"], friction = 0, radius = 0.01 }
joints.A = { type = "pin", between = ["crank.A", "rod.A"], friction = "zero" }
joints.B = { type = "pin", between = ["rod.B", "block.B"], restitution = "mu" }
joints.S = { type = "slider", between = ["ground.O", "block.B"], limits = ["half", 1], friction = 0.1 }
joints.G = { type = "pin", between = ["ground.G", "wheel.G"] }
joints.mesh = { type = "gear", between = ["crank.O", "wheel.G"], module = 0.002, teeth = ["z", 40] }
drivers.motor = { joint = "O", position = "w*t" }
loads.brake = { type = "effort", joint = "G", value = "push(t)" }
probes = { twice = "2*S.resistance", more = "twice + k" }
view.plot = ["t", "crank.stress"]
"""
VALUES = [
    *(0, 0.0, -0.0, 1, 2, 0.3, 0.05, -1, 1e31, 10**400, float("nan"), float("inf")),
    *("0", "2 kg", "40 mm", "1/zero", "a", "half", "k", "2*pi", "n", "60/min", "2*pi*n", "w", "nothing", "1 +"),
    *("t", "O.q", "O.f", "O.resistance", "more", "push(t)", "sqrt(k - 2)", None),
]
OTHER_EDITS = [
    {"joints.B.between": ["rod.B", "block.nowhere"]},
    {"joints.S.type": "slot"},
    {"bodies.crank.shape": "plate"},
    {"bodies.crank.points.A": [0, 0]},
    {"bodies.rod.inertia": -1},
    {"bodies.rod.inertia": 1},
    {"drivers.motor.joint": "G"},
    {"parameters.min": 2},
    {"parameters.pi": 3},
    {"probes.min": "t"},
    {"tables.push.units": ["s*k", "N*m"]},
    {"tables.push.units": ["s", "1/min"]},
]


def attempt(work, *arguments):
    try:
        return work(*arguments)
    except ModelError as error:
        return str(error), error.parts


def answers(model):
    found = [(str(problem), problem.parts) for problem in problems(model)]
    fields = list(numeric_fields(model))
    numbers = attempt(Numbers, model)
    said = [found, fields]
    if isinstance(numbers, Numbers):
        said += [numbers.parameters, [attempt(numbers.of, field.value, field.quantity) for field in fields]]
    if not found:
        marks = marks_of(model)
        said += [[numbers.mass_properties(body) for body in model.bodies]]
        said += [channels_of(model), find_dyads(model), list(map(str, numbers.per_minute.doubts()))]
        said += [[sorted(marks.rests_on(name)) for name in channels_of(model)]]
    return repr(said), not found


def afresh(model):
    answers(ms.loads('parameters.other = 1\nbodies.other.points.P = [0, "other"]'))
    return answers(from_plain(to_plain(model)))


@pytest.mark.parametrize("seed", range(6))
def test_any_run_of_edits_gives_what_a_fresh_model_gives(seed):
    draw, model, met = random.Random(seed), ms.loads(MACHINE), []
    answers(model)
    for _ in range(120):
        keys = [("parameters", name) for name in model.parameters] * 5 + [field.key for field in numeric_fields(model)]
        changes = {draw.choice(keys): draw.choice(VALUES) for _ in range(draw.choice([1, 1, 1, 2]))}
        edited = attempt(ms.edit, model, draw.choice(OTHER_EDITS) if draw.random() < 0.1 else changes)
        if isinstance(edited, ms.Model):
            said, is_sound = answers(edited)
            met.append((edited, (said, is_sound)))
            model = edited if is_sound else model
    assert 10 < sum(is_sound for _, (_, is_sound) in met) < len(met) - 10
    for edited, said in met:
        assert said == afresh(edited)


def test_an_edit_shares_what_it_leaves_and_spoils_nothing():
    model = ms.loads(MACHINE)
    before = to_plain(model)
    edited = ms.edit(model, {"bodies.rod.points.B.1": 0.1, "bodies.rod.points.A.0": "a", "parameters.k": 2})
    assert to_plain(model) == before
    assert edited.bodies["crank"] is model.bodies["crank"]
    assert changed_numbers(model, edited) == {
        ("parameters", "k"): 2,
        ("bodies", "rod", "points", "A", 0): "a",
        ("bodies", "rod", "points", "B", 1): 0.1,
    }
    assert changed_numbers(model, ms.edit(model, {"joints.mesh.internal": True})) is None


def test_a_replaced_number_gives_the_model_that_its_file_would():
    draw, model = random.Random(0), ms.loads(MACHINE)
    for field in numeric_fields(model):
        tables, value = to_plain(model), draw.choice([3, 0.5, "a"])
        functools.reduce(operator.getitem, field.key[:-1], tables)[field.key[-1]] = value
        assert ms.edit(model, {".".join(map(str, field.key)): value}) == from_plain(tables)
        with pytest.raises(ModelError, match="expected a number"):
            ms.edit(model, {field.key: True})
    with pytest.raises(ModelError, match="expected text"):
        ms.edit(model, {"joints.O.between.0": 1})


def test_a_parameter_that_is_changed_in_place_is_still_read():
    model = ms.loads(MACHINE)
    assert not problems(model)
    model.parameters["k"] = -1
    assert Numbers(model).of("k") == -1
    assert "cannot be negative" in str(problems(model)[0])
