"""Models with independently known answers, run through the command line. Each case names its source."""

import csv
import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mechsim_app.cli import main
from tests.mechanisms import KNOWN

CASES = [case for path in sorted(KNOWN.glob("*.json")) for case in json.loads(path.read_text(encoding="utf-8"))]


def columns_of(path):
    with path.open(encoding="utf-8", newline="") as file:
        header, *rows = csv.reader(file)
    return {title.partition(" [")[0]: [row[index] for row in rows] for index, title in enumerate(header)}


def assert_holds(found, wanted, tolerance):
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            assert_holds(found[key], value, tolerance)
    elif isinstance(wanted, list):
        for pair in zip(sorted(found), sorted(wanted), strict=True):
            assert_holds(*pair, tolerance)
    else:
        assert found == (pytest.approx(wanted, rel=tolerance) if isinstance(wanted, float) else wanted)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_known_answer(case, tmp_path, capsys):
    command, model, *flags = (word.replace("{}", str(KNOWN)) for word in case["args"])
    tolerance, table = case.get("tolerance", 1e-6), tmp_path / "table.csv"
    if case.keys() & {"table", "first_row", "last_row", "at_least_rows"}:
        flags += ["--csv", str(table)]
    assert main([command, str(KNOWN / model), *flags, "--json"]) == case.get("exit", 0)

    printed = capsys.readouterr()
    assert case.get("says", "") in printed.out + printed.err
    summary = json.loads(printed.out or "{}")
    summary["singular_times"] = [event["time"] for event in summary.get("events", []) if event["kind"] == "singular"]
    summary["lowest_omega"] = min(summary.get("omega") or [None])
    assert_holds(summary, case.get("summary", {}), tolerance)
    for name, wanted in case.get("table", {}).items():
        found = np.array(columns_of(table)[name], float)
        assert_allclose(found, wanted, rtol=0, atol=tolerance * np.abs(wanted).max(), err_msg=name)
    for key, row in (("first_row", 0), ("last_row", -1)):
        for name, wanted in case.get(key, {}).items():
            assert float(columns_of(table)[name][row]) == pytest.approx(wanted, rel=tolerance), name
    if "at_least_rows" in case:
        assert len(columns_of(table)["t"]) >= case["at_least_rows"]
