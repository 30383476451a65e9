import math
import threading

import numpy as np
import pytest
from distributed import LocalCluster
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq

import mechsim_core as ms
from mechsim_core.model import restructuring
from tests.mechanisms import block, four_bar, known, motor

pytestmark = pytest.mark.slow

SHAKEN = block(
    parameters={"a": "2 mm", "w": 3},
    drivers={"m": {"joint": "X", "position": "a*sin(w*t)"}},
    probes={"buzz": "abs(sin(500*t))"},
)
GRID = {"vary": {"a": "1 mm:4 mm:4", "w": "1:100:3:log"}, "measures": ["rms(X.dq)"], "time": math.tau}


def test_measures_hold_between_the_rows():
    measures = ["mean(X.q)", "rms(X.q)", "min(X.q)", "max(X.q)", "final(X.q)", "mean(buzz)", "count(singular)"]
    sweep = ms.sweep(SHAKEN, {"vary": {"a": [1]}, "measures": measures, "after": "pi/3", "time": "2*pi/3"})
    assert_allclose([sweep[name][0] for name in measures[:5]], [-2 / math.pi, math.sqrt(0.5), -1, 0, 0], atol=1e-9)
    assert (sweep["mean(buzz)"][0], sweep["count(singular)"][0]) == (pytest.approx(2 / math.pi, rel=2e-3), 0)


def test_ranges_give_every_combination_alike_in_threads_and_processes():
    sweep = ms.sweep(SHAKEN, GRID)
    assert (list(sweep["a"][::3]), list(sweep["w"][:3])) == ([0.001, 0.002, 0.003, 0.004], [1, 10, 100])
    assert_allclose(sweep["rms(X.dq)"], sweep["a"] * sweep["w"] / math.sqrt(2))
    assert_array_equal(ms.sweep(SHAKEN, GRID, workers=2, processes=True)["rms(X.dq)"], sweep["rms(X.dq)"])
    assert sweep.model(3).parameters["a"] == "2 mm"


def test_a_run_that_stops_is_a_row():
    model = ms.edit(known("paradoxical"), {"drivers": motor(), "initial.O.dq": None})
    sweep = ms.sweep(
        model,
        {"vary": {"eps": "5, -1 mm, 0, 1 mm", "rho": "1"}, "measures": ["max(M.f)", "count(singular)"], "time": 2},
    )
    assert sweep.statuses == ["unassembled", "locked", "finished", "finished"]
    assert_array_equal(sweep["max(M.f)"][:3], [math.nan, math.nan, math.inf])
    assert sweep["count(singular)"][2] == 2


def test_the_peak_falls_as_one_over_the_error():
    sweep = ms.sweep(ms.load("paradoxical"), "peak")
    assert np.polyfit(np.log(sweep["eps"][:4]), np.log(sweep["max(M.f)"][:4]), 1)[0] == pytest.approx(-1, abs=0.01)


def test_the_pendulums_plateau_is_that_of_the_one_equation_model():
    sweep = ms.sweep(ms.load("sticking-pendulum"), "friction")

    def torque(speed, mu):
        return mu * (300 - speed) - 0.004**2 * speed**4 * 100 * speed / (
            (1e5 - 10.04 * speed**2) ** 2 + (100 * speed) ** 2
        )

    plateaus = [brentq(torque, 50, 99.8, args=(mu,)) for mu in sweep["mu"][1:4]]
    assert_allclose(sweep["mean(pendulum.omega)"][1:4], plateaus, rtol=2e-3)


def test_a_tolerance_study_finds_the_share_that_locks_and_what_matters():
    model = four_bar(0.5, 0.8, 0.7, 2.8, drivers=motor())  # it locks when coupler + rocker < 1.5
    bands = {"bodies.coupler.points.B[0]": "1 mm", "bodies.rocker.points.B[0]": "0.2 mm", "bodies.crank.mass": 0.1}
    study = {"tolerances": bands, "samples": 60, "measures": ["final(C.q)"], "time": 0.6, "tolerance": 1e-6}
    sweep = ms.sweep(model, study)
    is_short = sum(sweep[name] for name in list(bands)[:2]) < 1.5
    assert sweep.statuses == ["locked" if short else "finished" for short in is_short]
    assert sweep.summary()["shares"]["locked"] == is_short.mean()
    assert list(sweep.influence("final(C.q)")) == list(bands)
    assert ms.sweep(model, study | {"samples": 3}).points == sweep.points[:3]


def test_a_cancelled_study_keeps_its_runs_and_resumes(tmp_path):
    stop, study, seen = threading.Event(), GRID | {"time": 100}, []
    first = ms.sweep(
        SHAKEN, study, workers=1, journal=tmp_path, stop=stop, progress=lambda done, _: done > 1 and stop.set()
    )
    with next(tmp_path.iterdir()).open("a") as journal:
        journal.write('\n[11, "finis')
    second = ms.sweep(SHAKEN, study, journal=tmp_path, progress=lambda done, _: seen.append(done))
    assert (first.is_complete, second.is_complete, seen[0]) == (False, True, len(first.trials) + 1)
    assert_array_equal(second["rms(X.dq)"], ms.sweep(SHAKEN, study)["rms(X.dq)"])
    assert not list(tmp_path.iterdir())


def test_a_cluster_that_loses_a_worker_gives_the_same_results():
    study = GRID | {"vary": {"a": "1 mm:4 mm:10", "w": "1:100:3:log"}, "time": 60}
    wanted = ms.sweep(SHAKEN, study)
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        worker = cluster.workers[0].process.process

        def lose_a_worker(done, _):
            if done == 3:
                cluster.sync(worker.kill)

        found = ms.sweep(SHAKEN, study, scheduler=cluster.scheduler_address, progress=lose_a_worker)
        assert not worker.is_alive()
    assert_array_equal(found["rms(X.dq)"], wanted["rms(X.dq)"])


def test_a_saved_study_follows_a_rename():
    model = restructuring.rename(
        restructuring.rename(ms.load("paradoxical"), ("parameters", "eps"), "gap"), ("joints", "M"), "N"
    )
    assert (list(model.studies["peak"].vary), model.studies["peak"].measures) == (["gap"], ("max(N.f)",))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"vary": {"aa": "1"}}, "did you mean 'a'"),
        ({"vary": {"a": "1 kg"}}, "expected a length"),
        ({"vary": {"a": "0:1:3:log"}}, "cannot reach or pass zero"),
        ({"vary": {"a": "0:1:1000", "w": "0:1:1000"}}, "limit is 100,000"),
        ({"measures": ["avg(X.q)"]}, "is no measure"),
        ({"measures": ["max(X.qq)"]}, "did you mean 'X.q'"),
        ({"after": 10}, "before the run ends"),
    ],
)
def test_a_bad_study_is_explained(change, words):
    with pytest.raises(ms.ModelError, match=words):
        ms.sweep(SHAKEN, GRID | change)
