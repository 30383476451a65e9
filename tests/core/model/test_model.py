"""Expressions, units, checks and edits."""

import math
import subprocess
import sys

import pytest

import mechsim_core as ms
from mechsim_core.model.dyads import find_dyads
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.storage.files import read_text
from tests.mechanisms import KNOWN, known

NUMBERS = Numbers(ms.Model(parameters={"m": 3, "g": "2*m", "r": "50 mm", "ψ": "30 deg"}))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2*r + 0.1 mm", 0.1001),
        ("60 rpm", math.tau),
        ("20 N/mm", 2e4),
        ("20 N/m", 20),
        ("2 m * g", 12),
        ("2*m", 6),
        ("10 mm*r", 5e-4),
        ("5 mm*min(2, 3)", 0.01),
        ("9.81 m/s^2", 9.81),
        ("3 g*cm^2", 3e-7),
        ("2 mm^2", 2e-6),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("2^-1", 0.5),
        ("1 - 2 - 3", -4),
        ("8/4/2", 1),
        ("sin(ψ)", 0.5),
        ("atan2(1 mm, 1 mm)", math.pi / 4),
        ("max(1,5, 2)", 5),
        ("step(0) + sign(-3) + abs(-2)", 2),
        ("1,5 mm", 0.0015),
        ("−30°", -math.pi / 6),
        ("1e-3kg", 0.001),
        ("1 in + 1 ft", 0.3302),
    ],
)
def test_values(text, value):
    assert NUMBERS.of(text) == pytest.approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("3 kg", r"expected a length \(m\), but this is a mass"),
        ("30 deg", "but this is an angle"),
        ("2*r + 1 kg", "but this is a mass"),
        ("1 kg*sin(ψ)", "but this is a mass"),
        ("r + 1 s", "cannot combine a length with a time"),
        ("sin(r)", "needs an angle"),
        ("2 mmm", "did you mean 'mm'"),
        ("2 r", "write '\\*'"),
        ("rr", "did you mean 'r'"),
        ("sinn(1)", "did you mean 'sin'"),
        ("sin(1, 2)", "takes one argument"),
        ("1/0", "division by zero"),
        ("sqrt(-1)", "not defined"),
        ("9^9^9^9", "too large"),
        ("1e999", "infinite"),
        ("(1", r"'\)' is missing"),
        ("1 +", "ends too soon"),
        ("1,000", "ambiguous"),
        ("__import__('os')", "unexpected"),
        ("(" * 500 + "1" + ")" * 500, "deep"),
    ],
)
def test_bad_lengths(text, words):
    with pytest.raises(ms.ModelError, match=words):
        NUMBERS.of(text, units.LENGTH)


def test_hertz_is_not_taken_for_radians_a_second():
    assert NUMBERS.of("sin(2*pi*5 Hz*0.05 s)") == pytest.approx(1)
    with pytest.raises(ms.ModelError, match="a frequency"):
        NUMBERS.of("5 Hz", units.ANGULAR_SPEED)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("mass = 2", "mas = 2", "line 20: bodies.conrod.mas: unknown key; did you mean 'mass'"),
        ("mass = 2", "mass = -2", "bodies.conrod.mass: it cannot be negative"),
        ("mass = 2", "mass = nan", "bodies.conrod.mass: the value is not a number"),
        ("mass = 2", "mass = true", "bodies.conrod.mass: expected a number"),
        ("mass = 2", 'mass = "2 m"', "bodies.conrod.mass: expected a mass"),
        ("mass = 2", "mass = ", "line 20: this is not valid TOML"),
        ("[1.0, 0]", "[1.0]", "bodies.conrod.center: an entry is missing"),
        ('"slider"', '"slidder"', "joints.guide.type: unknown type 'slidder'; did you mean 'slider'"),
        ('type = "slider"', 'type = "slider"\naxes = 1', "joints.guide.axes: unknown key; did you mean 'axis'"),
        ('"crank.A", "conrod.A"', '"crank.A", "conrad.A"', "joints.A.between: .*did you mean 'conrod.A'"),
        ('"crank.A", "conrod.A"', '"crank.A", "crank.O"', "joins 'crank' to itself"),
        ("speed = 3", 'speed = "3 mm"', "drivers.motor.speed: expected an angular speed"),
        ("speed = 3", 'speed = "O.dq"', "a driver may use only parameters, t and positions"),
        ("speed = 3", "speed = 3\nposition = 1", "either 'position' or 'speed'"),
        ("[drivers.motor]", "[drivers.crank]", "already used in \\[bodies\\]"),
        ("speed = 3", 'speed = 3\n[loads.x]\ntype = "effort"\njoint = "O"\nvalue = "O.fx"', "only t, positions and"),
        ("speed = 3", 'speed = 3\n[parameters]\na = "b"\nb = "a"', "depends on itself"),
        ("speed = 3", 'speed = 3\n[probes]\na = "angle(crank.A, crank.O)"', "probes.a: angle takes 3 points"),
        ("format = 1", "format = 2", "not format 2; it needs a newer mechsim"),
    ],
)
def test_a_bad_file_is_told_the_file_the_key_and_the_cause(tmp_path, old, new, words):
    path = tmp_path / "bad.toml"
    path.write_text(read_text(KNOWN / "models" / "slider-crank.toml").replace(old, new), encoding="utf-8")
    with pytest.raises(ms.ModelError, match=rf"bad\.toml: .*{words}"):
        ms.load(path)


def test_an_edit_leaves_the_old_model_alone():
    model = known("slider-crank")
    edited = ms.edit(model, {"bodies.crank.mass": "5 kg", "bodies.crank.center.1": 0.1, "drivers.motor": None})
    assert (edited.bodies["crank"].mass, edited.bodies["crank"].center, edited.drivers) == ("5 kg", (0.5, 0.1), {})
    assert model == known("slider-crank")


@pytest.mark.parametrize(
    ("name", "joints"),
    [
        ("paradoxical", [("C", "B", "A"), ("O1", "D", "M")]),
        ("slider-crank", [("A", "B", "guide")]),
        ("zhivago", []),
        ("sticking-pendulum", []),
    ],
)
def test_two_link_groups(name, joints):
    assert [dyad.joints for dyad in find_dyads(known(name))] == joints


def test_the_automatic_angles_are_those_of_the_paper():
    result = ms.run(known("paradoxical"), 3, 0.5)
    assert result["D.theta1"] == pytest.approx(result["theta1"])
    assert result["D.theta2"] == pytest.approx(result["theta2"])


def test_the_library_needs_no_qt():
    code = "import sys, mechsim_core as ms; ms.run(ms.load('four-bar'), 1); sys.exit('PySide6' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
