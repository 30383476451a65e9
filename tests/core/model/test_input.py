"""Model files as people save them, and as nobody should."""

import random
import re
import unicodedata
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import numeric_fields
from mechsim_core.model.storage.files import preset_names, read_text
from mechsim_core.model.storage.saving import dumps
from mechsim_core.model.storage.text import MAX_FILE_BYTES
from tests.mechanisms import block, four_bar, known, motor

pytestmark = pytest.mark.slow

ROTOR = """format = 1
# 2 kg at 0.5 m and 3 rad/s
[ground]
points = { O = [0, 0] }
[bodies.arm]
points = { O = [0, 0], P = [0.5, 0] }
mass = 2
center = ["500 mm", 0]
[joints.O]
type = "pin"
between = ["ground.O", "arm.O"]
[drivers.motor]
joint = "O"
speed = -3
[initial]
O = { q = "30°" }
"""


def check_rotor(tmp_path, content):
    path = tmp_path / "Механизмы é" / "ротор.toml"
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(content)
    model = ms.load(path)
    result = ms.run(model, 1, 1)
    assert_allclose([result["O.fy"][0], result["O.dq"][0]], [-9 / 2, -3])  # m ω² r sin 30°
    return model


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(tmp_path, encoding, line_end):
    with warnings.catch_warnings(action="error"):
        check_rotor(tmp_path, ROTOR.replace("\n", line_end).encode(encoding))


@pytest.mark.parametrize(
    ("name", "page"), [("кривошип", "1251"), ("manivelle_légère", "1252"), ("ramię_łączące", "1250")]
)
def test_a_code_page_is_read_and_named(tmp_path, name, page):
    with pytest.warns(UserWarning, match=f"Windows-{page}.*{name}"):
        model = check_rotor(tmp_path, ROTOR.replace("arm", name).replace(f"fo{name}at", "format").encode(f"cp{page}"))
    assert list(model.bodies) == [name]


def test_decomposed_accents_make_the_same_name(tmp_path):
    text = ROTOR.replace(".arm", unicodedata.normalize("NFD", ".bräs")).replace('"arm', '"bräs')
    assert list(check_rotor(tmp_path, text.encode()).bodies) == ["bräs"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"pin"', '" Pin "'),
        ('"pin"', "PIN"),
        ('"pin"', "“pin”"),
        ('["ground.O", "arm.O"]', "[ground.O, arm.O]"),
        ('"500 mm"', '"500mm"'),
        ('"500 mm"', '"50,0\u00a0cm"'),
        ('"500 mm"', "500 мм"),
        ('"500 mm"', "max(0.1, 0.5)"),
        ("mass = 2", "mass = 2,0 kg  # weighed"),
        ("mass = 2", "\u00a0mass\u00a0=\u200b2\u00a0"),
        ("-3", "−3"),
        ("-3", '"–3 rad/s"'),
        ('"30°"', "30°"),
        ('"30°"', "30,0 deg, dq = -3"),
    ],
)
def test_what_people_type_gives_the_clean_result_and_saves_with_its_comments(tmp_path, old, new):
    text = ROTOR.replace(old, new)
    model = check_rotor(tmp_path, text.encode())
    saved = dumps(model, text)
    assert ms.loads(saved) == model
    assert saved.startswith("format = 1\n# 2 kg")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("center", "centre", "line 8: bodies.arm.centre: unknown key; did you mean 'center'"),
        ("[drivers.", "[driver.", "line 12: driver: unknown key; did you mean 'drivers'"),
        ("{ q =", "{ Q =", "line 16: initial.O.Q: unknown key; did you mean 'q'"),
        ('"arm.O"]', '\n  "Arm.O",\n]', "line 11: joints.O.between: .*did you mean 'arm.O'"),
        ('"500 mm", 0', '\n0,\n"5 mmm"', r"line 10: bodies.arm.center\[1\]: .*did you mean 'mm'"),
        ('joint = "O"\n', "", "line 12: drivers.motor: the key 'joint' is missing"),
        ("[0.5, 0]", "[0,5, 0]", "line 6: .*decimal comma needs quotes"),
        ("mass = 2", "mass = 2,000", "line 7: .*ambiguous"),
        ("mass = 2", "mass = 2\nmass = 3", "line 8: this is not valid TOML"),
        ("mass = 2", "mass = inf", "line 7: .*infinite"),
        ("mass = 2", "mass = 1e300", "line 7: .*past the limit"),
        ("mass = 2", "mass =", "line 7: this is not valid TOML"),
    ],
)
def test_a_fault_is_given_its_line(old, new, words):
    with pytest.raises(ms.ModelError, match=words):
        ms.loads(ROTOR.replace(old, new))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bodies.coupler.points.B": [0, 0]}, "the link has no length: coupler.A and coupler.B"),
        ({"joints.ram": {"type": "actuator", "between": ["ground.O", "crank.O"]}}, "ram: it starts with no length"),
        (
            {"loads.s": {"type": "spring", "between": ["ground.O", "crank.O"], "stiffness": 1, "rest": 1}},
            "s: it starts with no length",
        ),
        ({"drivers.other": {"joint": "C", "speed": 5}}, "the drivers motor and other fight"),
        ({"drivers.other": {"joint": "C", "position": 3}}, "position of driver other"),
        ({"drivers.other": {"joint": "O", "speed": 1}}, "already drives 'O'"),
    ],
)
def test_each_impossible_mechanism_has_its_message(changes, words):
    with pytest.raises(ms.MechsimError, match=words):
        ms.run(ms.edit(four_bar(0.3, 1, 0.8, 1, drivers=motor()), changes))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "no bodies"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\x81\x98", "not text"),
        ("# é\n# ".encode() + b"\xe9", "line 2: this is not text in a known encoding"),
        (b" " * (MAX_FILE_BYTES + 1), "limit of 5 MB"),
        (b"a." * 100_000 + b"a = 1", "nested too deeply"),
        (b"a = " + b"[" * 100_000, "nested too deeply"),
        (b"".join(b"[bodies.b%d]\n" % i for i in range(5001)), "the limit is 5,000"),
        (b"gravity = [0, %b]" % (b"9" * 5000), "the limit is 4000"),
    ],
    ids=range(8),
)
def test_what_is_no_model_is_refused(tmp_path, content, words):
    (tmp_path / "model.toml").write_bytes(content)
    with pytest.raises(ms.ModelError, match=words):
        ms.run(ms.load(tmp_path / "model.toml"))


@pytest.mark.parametrize("speed", ["1e12", "9^9^9^t", "sin(1e15*t)", "sign(sin(1e9*t))", "sin(1/(0.5 - t))"])
def test_a_run_that_would_never_end_stops_with_the_reason(speed):
    result = ms.run(ms.edit(known("slider-crank"), {"drivers.motor.speed": speed}), 10)
    assert result.status == "failed"
    assert "steps" in result.events[-1].message


def test_too_many_rows_are_refused_before_the_run():
    with pytest.raises(ms.ModelError, match="raise dt"):
        ms.run(block(), 1e6, 1e-9)


def test_a_long_chain_of_probes():
    probes = {"p0": "t"} | {f"p{i}": f"p{i - 1} + sin(t + {i})^2 + cos(t + {i})^2" for i in range(1, 500)}
    assert_allclose(ms.run(block(probes=probes), 1, 1, channels="p499")["p499"], [499, 500])


PIECES = [
    *"0129.,;eE+-*/^() °²−_'\"\\\n",
    "mm",
    "kg",
    "deg",
    "pi",
    "t",
    "x",
    "sin(",
    "min(",
    "1e308",
    "e-999",
    "^9",
    "٣",
]


@settings(max_examples=1500, derandomize=True, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | st.text(max_size=12))
def test_any_expression_gives_a_finite_number_or_a_model_error(text):
    try:
        value = Numbers(ms.Model(parameters={"x": "2 mm"})).of(text)
    except ms.ModelError as error:
        assert error.cause
    else:
        assert abs(value) < float("inf")


TOKEN = re.compile(r"\w+|\s+|.")
INTRUDERS = [
    *"[]{}\"'=,.#\n-0“−",
    "nan",
    "1e99",
    "true",
    "[]",
    "{}",
    '""',
    "[[",
    "1979-05-27",
    "\\u0000",
    "ground",
    "type",
]


def only_the_products_error(action):
    try:
        action()
    except ms.MechsimError as error:
        assert error.cause


@pytest.mark.parametrize("seed", range(4))
def test_any_damage_to_a_file_gives_a_model_or_a_model_error(seed):
    chance = random.Random(seed)
    files = [TOKEN.findall(re.sub("#.*", "", read_text(name))) for name in preset_names()]
    for _ in range(150):
        tokens = list(chance.choice(files))
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(tokens))
            tokens[at : at + chance.randint(0, 3)] = chance.choice([[], [chance.choice(INTRUDERS + tokens[:40])]])
        only_the_products_error(lambda tokens=tokens: ms.loads("".join(tokens)))


@pytest.mark.parametrize("seed", range(4))
def test_any_value_in_any_field_gives_a_run_or_the_products_error(seed):
    chance, models = random.Random(seed), list(ms.presets().values())
    for _ in range(25):
        model = chance.choice(models)
        key = chance.choice(
            [field.key for field in numeric_fields(model)] + [("parameters", p) for p in model.parameters]
        )
        value = chance.choice([0, -1, 1e-300, 1e-20, 1e20, 1e30, "t", "1/t", "2 kg", [], [1, 2], {}, True])
        only_the_products_error(lambda m=model, k=key, v=value: ms.run(ms.edit(m, {k: v}), 1e-3, 1e-3))
