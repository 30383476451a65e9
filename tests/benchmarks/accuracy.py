"""Prints the worst error against each known answer: python -m tests.benchmarks.accuracy"""

import contextlib
import io
import json
import tempfile
from pathlib import Path

import numpy as np

from mechsim_app.cli import main
from tests.mechanisms import KNOWN
from tests.test_known_answers import CASES, columns_of


def errors(found, wanted):
    """Yield the error of each list or number that is not a count, as a share of its largest value."""
    if isinstance(wanted, dict):
        for key, value in wanted.items():
            yield from errors(found[key], value)
    elif (values := np.array(wanted)).dtype == float and values.any():
        yield np.abs(np.array(found, float) - values).max() / np.abs(values).max()


def worst_error(case, table):
    command, model, *flags = case["args"]
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
        main([command, str(KNOWN / model), *flags, "--json", "--csv", str(table)])
    summary, columns = json.loads(printed.getvalue()), columns_of(table)
    summary["singular_times"] = [event["time"] for event in summary.get("events", []) if event["kind"] == "singular"]
    found = {
        "summary": summary,
        "table": columns,
        "last_row": {name: cells[-1] for name, cells in columns.items() if cells},
    }
    return max(errors(found, {key: case[key] for key in found if key in case}), default=0)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for case in (case for case in CASES if case["group"] != "faults"):
            print(f"{case['name']:28} {worst_error(case, Path(folder) / 'table.csv'):.0e}   {case['source']}")
