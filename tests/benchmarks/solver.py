"""Times the solver: python -m tests.benchmarks.solver [peers] [exudyn] [scaling] [analyses] [compile]"""

import os
import subprocess
import sys
import tempfile
import time
from functools import partial

import numpy as np
from scipy.integrate import solve_ivp

import mechsim_core as ms
from tests.benchmarks import peers
from tests.mechanisms import chain, known

TARGET = 1e-6
ANDREWS_END = {
    "O": 15.81077119629904,
    "F": -15.75637105984298,
    "B": 0.04082224013073101,
    "G": -0.5347301163226948,
    "A_5": 0.5244099658805304,
    "H": 0.5347301163226948,
    "A_7": 1.048080741042263,
}
"""From the Test Set for IVP Solvers."""
MUJOCO = {2: (1200, 10, 0.04), 10: (1000, 10, 0.04), 100: (1000, 10, 0.04, 1e-6, "sparse"), "andrews": (600, 200, 1.0)}
EXUDYN_STEPS = {2: 70000, 10: 68000, 100: 68830, "andrews": 22000}
"""The quickest settings found at which each peer meets the target."""


def best_of(count, *works):
    """Return each work's quickest outcome. They take turns, since a machine's speed drifts."""
    rounds = [[work() for work in works] for _ in range(count)]
    return [min(outcomes, key=lambda outcome: outcome[0]) for outcomes in zip(*rounds, strict=True)]


def timed(work, *given, **named):
    began = time.perf_counter()
    result = work(*given, **named)
    return time.perf_counter() - began, result


def error_of(case, model, angles):
    """Andrews: the worst of the seven angles. A chain: the first crank's tip (m), against its one equation."""
    angles = {"ground": 0.0} | angles
    if case == "andrews":
        return max(
            abs(angles[model.joints[name].bodies[1]] - angles[model.joints[name].bodies[0]] - end)
            for name, end in ANDREWS_END.items()
        )
    pull = 9.81 * ((case + 1) / 2 + case) / ((case + 1) / 3 + case)
    exact = solve_ivp(
        lambda _, y: (y[1], -pull * np.cos(y[0])), (0, 10), (np.pi / 2, -1), "DOP853", rtol=1e-13, atol=1e-14
    )
    return abs(angles["crank0"] - exact.y[0, -1])


def against_peers(with_exudyn):
    for case in MUJOCO:
        model, duration = (known("andrews"), 0.03) if case == "andrews" else (chain(case), 10)

        def ours(tolerance, model=model, duration=duration):
            result = ms.run(model, duration, duration, tolerance, ["*.angle"])
            return result.solve_seconds, {name: result[f"{name}.angle"][-1] for name in model.bodies}

        tolerance = next(
            value for value in 10.0 ** -np.arange(5, 11, 0.5) if error_of(case, model, ours(float(value))[1]) <= TARGET
        )
        plain = peers.Plain.of(model)
        rival = partial(peers.mujoco_run, plain, duration, *MUJOCO[case])
        best = best_of(21, partial(ours, float(tolerance)), rival)
        runs = dict(zip((f"mechsim at {tolerance:.0e}", "MuJoCo"), best, strict=True))
        if with_exudyn:
            runs["Exudyn"] = peers.exudyn_run(plain, duration, EXUDYN_STEPS[case], case != "andrews")
        own = next(iter(runs.values()))[0]
        for name, (seconds, angles) in runs.items():
            error = error_of(case, model, angles)
            print(f"{case!s:8} {name:17} {seconds * 1e3:10.2f} ms {seconds / own:7.1f} x   error {error:.1e}")


def scaling():
    code = """
import sys, time, tracemalloc, mechsim_core as ms
from mechsim_core.model.storage.saving import dumps
from tests.mechanisms import chain
text = dumps(chain(int(sys.argv[1])))
def work():
    ms.run(ms.loads(text), 10, 0.1, channels=["*.f", "constraints.*"])
ms.run(chain(2), 1)
began = time.perf_counter(); work(); seconds = time.perf_counter() - began
tracemalloc.start(); work()
print(seconds, tracemalloc.get_traced_memory()[1] / 1e6)
"""
    small, large = (
        np.array(subprocess.check_output([sys.executable, "-c", code, loops]).split(), float)
        for loops in ("100", "1000")
    )
    for what, unit, index in (("time", "s", 0), ("memory", "MB", 1)):
        print(
            f"{what}: 100 loops {small[index]:.2f} {unit}, 1,000 loops {large[index]:.2f} "
            f"{unit}, ratio {large[index] / small[index]:.1f}"
        )


def analyses():
    paradoxical, zhivago, pendulum = map(ms.load, ("paradoxical", "zhivago", "sticking-pendulum"))
    works = partial(timed, ms.run, paradoxical, 60, 1e-3), partial(timed, ms.cycle, zhivago, "H", 3600)
    (rows, _), (cycle, _) = best_of(9, *works)
    print(f"paradoxical, every channel at 1,000 rows a second: {60 / rows:.0f} times real time")
    print(f"Zhivago's cycle at 3,600 positions: {cycle:.3f} s")
    study = {"vary": {"mu": "1e-4:1e-3:24:log"}, "measures": ["mean(pendulum.omega)"], "time": 16, "after": 15}
    (one, _), (two, _) = best_of(7, *(partial(timed, ms.sweep, pendulum, study, workers=count) for count in (1, 2)))
    print(f"a sweep of 24 runs: {one:.2f} s on one core, {two:.2f} s on two, {one / two:.2f} times faster")


def first_compile():
    with tempfile.TemporaryDirectory() as home:  # the folders follow these variables on Linux alone
        settings = {f"XDG_{name}_HOME": home for name in ("CACHE", "CONFIG", "DATA", "STATE")}
        command = [sys.executable, "-m", "tests.benchmarks.first_start", str(time.time())]
        subprocess.run(command, env=os.environ | settings | {"QT_QPA_PLATFORM": "offscreen"}, check=True)


if __name__ == "__main__":
    asked = set(sys.argv[1:]) or {"peers", "exudyn", "scaling", "analyses", "compile"}
    if asked & {"peers", "exudyn"}:
        against_peers("exudyn" in asked)
    for name, benchmark in {"scaling": scaling, "analyses": analyses, "compile": first_compile}.items():
        if name in asked:
            benchmark()
