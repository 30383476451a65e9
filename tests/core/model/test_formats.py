"""A file of every released format opens whole."""

import tomllib
from pathlib import Path

import pytest

import mechsim_core as ms
from mechsim_core.model.plain import to_plain

FORMAT_1 = Path(__file__).parents[2] / "formats" / "1.toml"


def leaves(table, key=()):
    for name, value in table.items():
        yield from leaves(value, (*key, name)) if isinstance(value, dict) else [((*key, name), value)]


def test_format_1_keeps_every_value():
    model = ms.load(FORMAT_1)
    kept, written = dict(leaves(to_plain(model))), dict(leaves(tomllib.loads(FORMAT_1.read_text(encoding="utf-8"))))
    whole = dict(leaves(model.model_dump(mode="json", warnings=False)))
    assert {key: kept.get(key, whole[key]) for key in written} == written


def test_format_1_keeps_its_meaning():
    result = ms.run(ms.load(FORMAT_1))
    expected = {"P.q": -1, "B.q": -4, "R.q": 0.2, "T.q": 0.1, "V.q": 2, "lift.effort": 30, "E.f": 0.0096 * 78.5 * 10}
    assert {name: result[name][-1] for name in expected} == pytest.approx(expected)
