"""Batches, the choice of threads or processes, and workers that serve many calls."""

import multiprocessing
import subprocess
import sys
import threading
from contextlib import closing

import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.analysis.study import batches
from mechsim_core.analysis.study.workers import Workers
from tests.mechanisms import block

pytestmark = pytest.mark.slow

SHAKEN = block(parameters={"a": "2 mm"}, drivers={"m": {"joint": "X", "position": "a*sin(t)"}})
STUDY = {"vary": {"a": "1 mm:4 mm:2"}, "measures": ["max(X.q)"], "time": 2}
SCRIPT = """
import multiprocessing, sys, threading
import mechsim_core as ms
from mechsim_core.analysis.study import workers

print("begun")
if sys.argv[1] == "beside a thread":
    threading.Thread(target=threading.Event().wait, daemon=True).start()
started, stop, batch_size = set(), threading.Event(), workers.Workers._batch_size

def note(self, pool, waiting):
    started.add(type(pool).__name__)
    return batch_size(self, pool, waiting)

def progress(done, _):
    rows.extend([done] * ("Processes" in started))
    if len(rows) > 300:
        stop.set()

rows, workers.Workers._batch_size = [], note
study = {"vary": {"speed": "1:4:20000"}, "measures": ["final(O.dq)"], "time": 1}
found = ms.sweep(ms.load("four-bar"), study, workers=2, progress=progress, stop=stop)
print(*sorted(started), abs(found["final(O.dq)"] - found["speed"]).max() < 1e-9, multiprocessing.active_children())
"""


@pytest.fixture(scope="module")
def job():
    return ms.sweep(SHAKEN, STUDY).job


def points(count, first=1):
    return {number: {("parameters", "a"): (first + number) / 1000} for number in range(count)}


@pytest.mark.parametrize("how", ["alone", "beside a thread"])
def test_a_script_with_no_guard_runs_once_and_gets_processes(how, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script, how], capture_output=True, text=True, timeout=300, check=False)
    pools = "Processes" if how == "alone" and sys.platform == "linux" else "Processes Threads"
    assert (done.stdout, done.stderr) == (f"begun\n{pools} True []\n", "")


@pytest.mark.parametrize("processes", [False, True, None])
def test_workers_serve_many_calls_and_outlive_a_cancelled_one(job, processes):
    others, children = set(multiprocessing.active_children()), set()
    with closing(Workers(2, processes)) as workers:
        for first in range(1, 60, 10):
            found = dict(workers.trials(job, points(12, first), threading.Event()))
            assert_allclose([found[n].values[0] for n in range(12)], [(first + n) / 1000 for n in range(12)])
            stop = threading.Event()
            assert len([stop.set() for _ in workers.trials(job, points(500), stop)]) < 500
            children |= set(multiprocessing.active_children()) - others
    assert len(children) in {False: [0], True: [2], None: [0, 2]}[processes]
    assert not set(multiprocessing.active_children()) - others


def test_every_point_runs_once_though_batches_hand_some_back(job, monkeypatch):
    monkeypatch.setattr(batches, "_OVERRUN", 0)
    with closing(Workers(2, processes=False)) as workers:
        found = sorted(workers.trials(job, points(60), threading.Event()))
    assert_allclose([trial.values[0] for _, trial in found], [(1 + n) / 1000 for n in range(60)])
