"""Times this tree beside a commit: python -m tests.benchmarks.against_commit [COMMIT] [edit] [sweep] [command]

Each side is a process of its own, and they take turns, since a machine's speed drifts. Both must give the same answer.
"""

import io
import json
import math
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

RELEASED = "2150913"
ROOT = Path(__file__).parents[2]
PACKAGES = {"mechsim_core": "mechsim_core", "mechsim_app": "app", "mechsim_resources": "resources"}
EDITS = {
    "four-bar": ("a", 0.1, "crank", "O.f"),
    "zhivago": ("crank", 0.06, "HG", "O.f"),
    "planetary": ("module", 0.002, "sun", "sun1.f"),
}
"""A parameter and its value, a body whose mass is edited, and a channel to compare."""
SERVER = """
import json, sys, time
import mechsim_core as ms

def edited(preset, parameter, value, body, channel, how, turn):
    model, seconds = ms.load(preset), []
    for step in range(40 * turn, 40 * turn + 40):  # no number comes twice
        scale = 1 + 1e-5 * step
        began = time.perf_counter()
        if how == "edit":
            changed = ms.edit(model, {f"bodies.{body}.mass": 0.2 * scale})
        else:
            changed = ms.with_parameters(model, {parameter: value * scale})
        result = ms.run(changed, time=1, dt=0.005)
        seconds.append(time.perf_counter() - began)
    return sorted(seconds)[len(seconds) // 2], result[channel].mean()

def swept(runs, options, turn):
    model = ms.load("four-bar")
    study = {"vary": {"a": f"{80 + turn / 7} mm:120 mm:{runs}"}, "measures": ["max(O.f)"], "time": 1}
    began = time.perf_counter()
    result = ms.sweep(model, study, **options)
    return time.perf_counter() - began, result["max(O.f)"].mean()

for line in sys.stdin:
    work, *given = json.loads(line)
    print(json.dumps(globals()[work](*given)), flush=True)
"""


class Side:
    """A tree of the source, and a process that has imported it."""

    def __init__(self, tree, folder, cleanup):
        folder.mkdir()
        for package, source in PACKAGES.items():
            (folder / package).symlink_to(tree / source, target_is_directory=True)
        self.where = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(folder)}, "text": True}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.server = cleanup.enter_context(subprocess.Popen([sys.executable, "-c", SERVER], **pipes, **self.where))
        self.ask("swept", 2, {}, 0)  # compiles the kernels

    def ask(self, *question):
        print(json.dumps(question), file=self.server.stdin, flush=True)
        return json.loads(self.server.stdout.readline())

    def command(self, _turn):
        words, began = [sys.executable, "-m", "mechsim_app", "run", "four-bar", "--json"], time.perf_counter()
        said = subprocess.run(words, capture_output=True, check=True, **self.where).stdout
        return time.perf_counter() - began, json.loads(said)["peaks"]["O"]["value"]


def compare(title, turns, slower, quicker):
    """Print the best time of each work, and their ratio."""
    rounds = [(slower(turn), quicker(turn)) for turn in range(turns)]
    for (_, one), (_, other) in rounds:
        assert math.isclose(one, other, rel_tol=1e-6), f"{title}: the answers differ, {one} and {other}"
    before, after = (min(seconds for seconds, _ in side) for side in zip(*rounds, strict=True))
    print(f"{title:52} {before * 1e3:9.2f} ms {after * 1e3:9.2f} ms {before / after:6.2f} times", flush=True)


def edit(old, new):
    for preset, given in EDITS.items():
        for how in ("with_parameters", "edit"):
            works = (partial(side.ask, "edited", preset, *given, how) for side in (old, new))
            compare(f"{how} and a run of 1 s: {preset}", 4, *works)


def sweep(old, new):
    by_default = partial(new.ask, "swept", 1000, {})
    compare("a sweep of 1,000 four-bars", 2, partial(old.ask, "swept", 1000, {}), by_default)
    on_one, on_two = (partial(new.ask, "swept", 1000, {"workers": count}) for count in (1, 2))
    compare("the same in this tree, on one core and on two", 5, on_one, on_two)


def command(old, new):
    compare("mechsim run four-bar, as a whole process", 5, old.command, new.command)


def main(words):
    parts = {part.__name__: part for part in (edit, sweep, command)}
    commit = next((word for word in words if word not in parts), RELEASED)
    archive = subprocess.run(["git", "archive", commit, *PACKAGES.values()], cwd=ROOT, capture_output=True, check=True)
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder / "tree", filter="data")
        old, new = Side(folder / "tree", folder / "old", cleanup), Side(ROOT, folder / "new", cleanup)
        print(f"{'':52} {commit:>12} {'this tree':>12}")
        for name in [word for word in words if word in parts] or parts:
            parts[name](old, new)


if __name__ == "__main__":
    main(sys.argv[1:])
