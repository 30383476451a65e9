"""A study whose processes are killed or interrupted, or whose cluster goes away."""

import logging
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, suppress
from unittest.mock import MagicMock

import psutil
import pytest
from distributed import LocalCluster
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_core.analysis.study import cluster, pools
from mechsim_core.model.errors import MechsimWarning
from tests.mechanisms import block

pytestmark = pytest.mark.slow

SHAKEN = block(parameters={"a": "2 mm"}, drivers={"m": {"joint": "X", "position": "a*sin(t)"}})
STUDY = {"vary": {"a": "1 mm:4 mm:300"}, "measures": ["max(X.q)"], "time": 2}
ENDLESS = ["sweep", "sticking-pendulum", "--vary", "mu=1e-4:1e-3:100", "--measure", "max(pendulum.omega)"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals")


def until(condition):
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return value


def has_ended(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


WITH_A_THREAD = """import sys, threading
from mechsim_app.cli import main
threading.Thread(target=threading.Event().wait, daemon=True).start()
sys.exit(main())"""


@pytest.fixture(params=[["-m", "mechsim_app"], ["-c", WITH_A_THREAD]], ids=["alone", "beside a thread"])
def command(request):
    """A long sweep in a process group of its own, and its two workers, which have only just been started."""
    words = [sys.executable, *request.param, *ENDLESS, "--time", "1e5", "--workers", "2"]
    with psutil.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, start_new_session=True) as run:

        def workers():
            found = [child for child in run.children() if "resource_tracker" not in " ".join(child.cmdline())]
            return found if len(found) == 2 else None

        try:
            yield run, until(workers)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)


@posix
@pytest.mark.parametrize(("how", "busy_seconds"), [("kill", 2), ("terminate", 0.1)])
def test_workers_end_with_a_killed_sweep(command, how, busy_seconds):
    run, workers = command
    until(lambda: all(worker.cpu_times().user > busy_seconds for worker in workers))
    family = run.children()
    getattr(run, how)()
    assert "Traceback" not in run.communicate(timeout=60)[1]
    until(lambda: all(map(has_ended, family)))


@posix
def test_ctrl_c_is_quiet_all_through_the_start_of_the_workers(command):
    run, workers = command
    os.killpg(run.pid, signal.SIGINT)

    def interrupt():
        for worker in workers:
            with suppress(psutil.NoSuchProcess):
                worker.send_signal(signal.SIGINT)
        return all(map(has_ended, workers))

    until(interrupt)
    said = "".join(run.communicate(timeout=60))
    assert (run.returncode, "Traceback" in said, "Cancelled" in said) == (130, False, True)


@posix
def test_a_dead_worker_ends_the_command_with_a_message(command):
    run, workers = command
    until(lambda: workers[0].cpu_times().user > 0.1)
    workers[0].kill()
    said = run.communicate(timeout=60)[1]
    assert (run.returncode, "Traceback" in said, "a worker process has died" in said) == (2, False, True)
    assert has_ended(workers[1])


def test_windows_gets_no_more_processes_than_it_allows(monkeypatch):
    monkeypatch.setattr(pools, "sys", type("Windows", (), {"platform": "win32"}))
    monkeypatch.setattr(pools, "ProcessPoolExecutor", executor := MagicMock())
    pools.Processes(128).close()
    assert executor.call_args.args[0] == 61


def test_a_system_that_refuses_a_process_is_named(monkeypatch):
    def refuse(_):
        raise OSError("too many processes")

    monkeypatch.setattr(multiprocessing.process.BaseProcess, "start", refuse)
    with pytest.raises(ms.MechsimError, match=r"cannot be started \(too many processes\)"):
        ms.sweep(SHAKEN, STUDY, workers=2, processes=True)
    assert ms.sweep(SHAKEN, STUDY, workers=2).is_complete  # where they were not asked for, threads do the work


def assert_ends_and_resumes(mishap, words, journal, **where):
    with pytest.raises(ms.MechsimError, match=words) as caught:
        ms.sweep(SHAKEN, STUDY, journal=journal, progress=lambda done, _: done == 3 and mishap(), **where)
    kept, seen = int(re.search(r"(\d+) of 300 runs are kept", str(caught.value))[1]), []
    whole = ms.sweep(SHAKEN, STUDY, journal=journal, progress=lambda done, _: seen.append(done))
    assert kept >= 3
    assert seen == list(range(kept + 1, 301))
    assert_allclose(whole["max(X.q)"], whole["a"])


def test_a_study_goes_on_after_a_worker_process_has_died(tmp_path):
    others = set(multiprocessing.active_children())

    def kill():
        workers = [psutil.Process(child.pid) for child in set(multiprocessing.active_children()) - others]
        workers[0].kill()
        until(lambda: all(map(has_ended, workers)))  # or the study may be over before its pool notices

    assert_ends_and_resumes(kill, "a worker process has died", tmp_path, workers=2, processes=True)


@contextmanager
def dask(allowed_failures=3, **options):
    with LocalCluster(
        **{"n_workers": 1, "threads_per_worker": 1, "processes": False} | options,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "allowed_failures": allowed_failures},
    ) as local:
        yield local


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 3)


def serve(pipe):
    with dask() as local:
        pipe.send(local.scheduler_address)
        pipe.recv()
        local.sync(local.scheduler.close)
        pipe.recv()


@pytest.mark.parametrize("how", ["close", "kill", "suspend"])
def test_a_study_goes_on_after_its_scheduler_has_gone(how, tmp_path, impatient, caplog, monkeypatch):
    monkeypatch.setattr(logging.getLogger("distributed"), "propagate", True)
    ours, theirs = multiprocessing.Pipe()
    server = multiprocessing.get_context("spawn").Process(target=serve, args=[theirs])
    server.start()
    try:
        assert ours.poll(120)
        address = ours.recv()
        mishap = (lambda: ours.send("close")) if how == "close" else getattr(psutil.Process(server.pid), how)
        assert_ends_and_resumes(mishap, "has closed, or no longer answers", tmp_path, scheduler=address)
        assert "Traceback" not in caplog.text
        if how == "close":
            with pytest.raises(ms.ModelError, match="cannot be reached"):
                ms.sweep(SHAKEN, STUDY, scheduler=address)
    finally:
        server.kill()
        server.join()


def test_a_study_goes_on_after_its_last_dask_worker_has_left(tmp_path, impatient):
    with dask() as local:
        worker, address = local.workers[0], local.scheduler_address
        cause = "lost (all its workers|a worker, and a result)"  # by whether the last result had been fetched
        assert_ends_and_resumes(lambda: local.sync(worker.close), cause, tmp_path, scheduler=address)


def test_a_study_goes_on_after_dask_has_given_up_on_a_run(tmp_path):
    with dask(allowed_failures=0, processes=True) as local:
        worker = psutil.Process(local.workers[0].pid)
        assert_ends_and_resumes(worker.kill, "keep dying", tmp_path, scheduler=local.scheduler_address)


def test_a_study_says_that_it_waits_for_a_first_worker():
    stop = threading.Event()
    stop.set()
    with dask(n_workers=0) as local, pytest.warns(MechsimWarning, match="no workers yet"):
        assert not ms.sweep(SHAKEN, STUDY, scheduler=local.scheduler_address, stop=stop).is_complete
