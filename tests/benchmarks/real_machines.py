"""Times models with play and flexible bars: python -m tests.benchmarks.real_machines [pace] [exudyn]"""

import sys
from functools import partial

from scipy.interpolate import CubicSpline

import mechsim_core as ms
from mechsim_core.model.elasticity import made_real
from tests.benchmarks import peers
from tests.benchmarks.solver import best_of, timed

FOUR_BAR = """
gravity = [0, -9.81]
ground.points = {{ O = [0, 0], C = [0.4, 0] }}
bodies.crank = {{ points = {{ O = [0, 0], A = [0.1, 0] }}, angle = 1, mass = 2, center = [0, 0], inertia = 0.05 }}
bodies.rocker = {{ points = {{ C = [0, 0], B = [0.25, 0] }}, position = [0.4, 0], angle = 1.5, {bar} }}
joints.O = {{ type = "pin", between = ["ground.O", "crank.O"] }}
joints.A = {{ type = "pin", between = ["crank.A", "coupler.A"] }}
joints.B = {{ type = "pin", between = ["coupler.B", "rocker.B"]{pin} }}
joints.C = {{ type = "pin", between = ["ground.C", "rocker.C"] }}
initial.O = {{ q = 1, dq = 20 }}
run.check_chaos = false

[bodies.coupler]
points = {{ A = [0, 0], P = [0.2, 0], B = [0.4, 0] }}
position = [0.05, 0.08]
angle = 0.4
shape = "bar"
width = 0.004
thickness = 0.02
{coupler}
"""
"""A flywheel coasts at about 190 rpm, and works a steel four-bar."""
CASES = {
    "clearance": (0.05, 1e-6, "rocker.B"),
    "flexible": (2, 1e-6, "coupler.P"),
    "undamped": (0.5, 1e-6, "coupler.P"),
}
"""The duration (s), and the error (m) that is allowed in a point's place at each of the ``ROWS``."""
ROWS = 100
OURS = {"clearance": (1e-6, None), "flexible": (1e-6, 8), "undamped": (1e-3, 13)}
EXUDYN = {
    "clearance": {"steps": 7000, "newton": 1e-5},
    "flexible": {"steps": 7000, "elements": 4},
    "undamped": {"steps": 4000, "elements": 6, "is_sparse": True},
}
"""The quickest settings found at which each meets the target. Ours are the tolerance and the segments."""


def four_bar(case, segments=None):
    """With a loose Hertzian pin at B, or with a flexible coupler. That has 2 % damping, unless it is undamped."""
    pin = ", clearance = 1e-4, contact = { stiffness = 1e10, exponent = 1.5, damping = 1 }"
    coupler = f"flexible = true\nmodulus = 2.1e11\ndamping = {0 if case == 'undamped' else 0.02}"
    coupler += f"\nsegments = {segments}" if segments else ""
    parts = {"pin": pin, "coupler": ""} if case == "clearance" else {"pin": "", "coupler": coupler}
    return ms.loads(FOUR_BAR.format(bar='shape = "bar", width = 0.02, thickness = 0.01', **parts))


def ours(case, tolerance, segments):
    duration, _, point = CASES[case]
    result = ms.run(four_bar(case, segments), duration, duration / ROWS, tolerance, [f"{point}.?"])
    return result.solve_seconds, (result["t"], result[f"{point}.x"] + 1j * result[f"{point}.y"])


def exudyn(case, **settings):
    duration, _, point = CASES[case]
    return peers.exudyn_real_run(peers.Plain.of(four_bar(case)), duration, point, ROWS, **settings)


def exact_path(case):
    """Return what gives the point's place at any times, from a run that is far finer. Exudyn converges to it too."""
    duration, _, point = CASES[case]
    result = ms.run(four_bar(case, 24), duration, duration / 20_000, 1e-9, [f"{point}.?"])
    return CubicSpline(result["t"], result[f"{point}.x"] + 1j * result[f"{point}.y"])


def error_of(path, exact):
    times, places = path
    return abs(places - exact(times)).max()


def against_exudyn():
    for case in CASES:
        exact = exact_path(case)
        runs = best_of(5, partial(ours, case, *OURS[case]), partial(exudyn, case, **EXUDYN[case]))
        for name, (seconds, path) in zip(("mechsim", "Exudyn"), runs, strict=True):
            error = error_of(path, exact)
            print(f"{case:10} {name:8} {seconds * 1e3:8.1f} ms {seconds / runs[0][0]:6.1f} x   error {error:.1e} m")


def pace():
    """Whole runs with every channel's rows and the peaks, but without the twins that check for chaos."""
    paradoxical = ms.load("paradoxical")
    steel = made_real(paradoxical, list(paradoxical.joints))
    for name, model, duration, tolerance in (
        ("paradoxical-real", ms.load("paradoxical-real"), 10, None),
        ("a four-bar with a flexible coupler", four_bar("flexible"), 2, None),
        ("the same with no damping", four_bar("undamped"), 2, None),
        ("a four-bar with a loose pin", four_bar("clearance"), 2, None),
        ("paradoxical with seven loose steel pins", steel, 1, None),
        ("the same at a tolerance of 1e-6", steel, 1, 1e-6),
    ):
        once = model.model_copy(update={"run": model.run.model_copy(update={"check_chaos": False})})
        ((seconds, result),) = best_of(3, partial(timed, ms.run, once, duration, 0.01, tolerance))
        print(f"{name}: {result.end_time / seconds:.2f} times real time")


if __name__ == "__main__":
    for name, benchmark in {"pace": pace, "exudyn": against_exudyn}.items():
        if name in sys.argv[1:] or not sys.argv[1:]:
            benchmark()
