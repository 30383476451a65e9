"""A study runs the models that edits would make, and says of them what a run says."""

import math
import random
import threading

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mechsim_core as ms
from mechsim_app.commands.studies import sweep_table
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, four_bar, motor, pin


def carriage(position="x", **tables):
    """Its q is the expression, so a measure reads off what the model held."""
    return block(**{"drivers": {"m": {"joint": "X", "position": position}}, "run": {"time": 1}} | tables)


def finals(model, **study):
    return ms.sweep(model, {"measures": ["final(X.q)"]} | study, workers=1)


@pytest.mark.parametrize(
    ("parameters", "vary", "wanted"),
    [
        ({"x": 2e-6}, {"x": "0.3, 4e-7"}, [0.3, 4e-7]),
        ({"x": "2e-3"}, {"x": "0.3"}, [0.3]),
        ({"x": "5 mm*2"}, {"x": "0.3, 2 in"}, [0.3, 0.0508]),
        ({"d": "1 cm", "x": "5 mm-d"}, {"x": "0.3"}, [0.3]),
        ({"x": "-1,5 mm"}, {"x": "0,25; 2,5 cm"}, [0.25, 0.025]),
        ({"n": 2, "x": "0.5^n"}, {"n": "1:3:3"}, [0.5, 0.25, 0.125]),
        ({"a": 1, "x": 5}, {"a": "1, 2", "x": "a/2, max(a; 1.5)"}, [0.5, 1.5, 1, 2]),
        ({"a": 1, "x": 5}, {"x": "a:3*a:3", "a": "2"}, [2, 4, 6]),
        ({"a": 1, "x": 5}, {"x": "a:4*a:3:log", "a": "2"}, [2, 4, 8]),
        ({"a": 1, "x": "4*a"}, {"a": "2", "x": "0.5*x, x + 1"}, [4, 9]),
        ({"x": 1, "b": "3*x"}, {"x": "b"}, [3]),
        ({"x": 1}, {"x": "-0.1:0.2:4"}, [-0.1, 0, 0.1, 0.2]),
    ],
)
def test_a_run_has_the_values_asked_for(parameters, vary, wanted):
    sweep = finals(carriage(parameters=parameters), vary=vary)
    assert_allclose(sweep["final(X.q)"], wanted, rtol=1e-9, atol=1e-15)
    if "x" in vary:
        assert_allclose(sweep["x"], wanted, rtol=1e-14)


def test_values_are_written_as_a_user_would():
    model = carriage(parameters={"x": "2 mm", "turn": "5 deg", "n": 1.5})
    sweep = finals(model, vary={"x": "0.007", "turn": "10 deg:40 deg:4", "n": "18"})
    assert sweep.model(1).parameters == {"x": "7 mm", "turn": "20 deg", "n": 18}
    assert type(sweep.model(1).parameters["n"]) is int


def test_a_unit_that_an_edit_would_refuse_is_refused():
    sweep = finals(carriage(parameters={"x": 1}), vary={"x": "3 kg"})
    assert (sweep.statuses, "expected a length" in sweep.trials[0].message) == (["invalid"], True)


@pytest.mark.parametrize("point", [40, "4 cm"])
def test_a_tables_point_keeps_its_columns_unit(point):
    model = carriage("lift(t)", tables={"lift": {"units": ["ms", "mm"], "points": [[0, 0], [500, point]]}})
    height = "tables.lift.points[1][1]"
    for values in ("10, 20, 30", "1 cm, 20 mm, 0.03 m", "10:30:3", "10:3 cm:3"):
        sweep = finals(model, vary={height: values})
        assert_allclose([sweep[height], sweep["final(X.q)"]], [[0.01, 0.02, 0.03]] * 2)
    for band in (2, "2 mm"):
        sweep = finals(model, tolerances={height: band}, samples=6)
        assert_allclose(sweep["final(X.q)"], sweep[height])
        assert 0.0005 < np.abs(sweep[height] - 0.04).max() <= 0.002
    assert finals(model, vary={"tables.lift.points[1][0]": "2 s"})["final(X.q)"] == pytest.approx([0.02])
    with pytest.raises(ms.ModelError, match="expected a length"):
        finals(model, vary={height: "1 kg"})


@pytest.mark.parametrize(("name", "band"), [("x", "1 mm"), ("x", "x/12000"), ("drivers.m.position", 0.001)])
def test_a_tolerance_lies_about_what_the_run_would_have(name, band):
    model = carriage(parameters={"a": 1, "x": "4*a"})
    sweep = finals(model, vary={"a": "2, 3"}, tolerances={name: band}, samples=5)
    assert 1e-4 < np.abs(sweep["final(X.q)"] - 4 * sweep["a"]).max() <= 1e-3
    assert_allclose(sweep[name], sweep["final(X.q)"], rtol=1e-12)
    assert abs(sweep.influence("final(X.q)")[name]) < 1e-3


def test_errors_add_up_along_a_chain_of_parameters():
    model = carriage(parameters={"a": 1, "x": "4*a"})
    both, own = (finals(model, tolerances=bands, samples=8) for bands in ({"x": 0.01, "a": 0.1}, {"x": 0.01}))
    assert_allclose(both["final(X.q)"], 4 * both["a"] + own["x"] - 4)
    assert list(both.influence("final(X.q)")) == ["a", "x"]


def test_the_times_follow_what_is_varied():
    model = carriage("sin(w*t)", parameters={"w": 1}, run={"time": "pi/w"})
    study = {"vary": {"w": "1, 2, 8"}, "measures": ["mean(X.q)"]}
    assert_allclose(ms.sweep(model, study)["mean(X.q)"], 2 / math.pi)
    assert_allclose(ms.sweep(model, study | {"time": "2*pi/w", "after": "pi/w"})["mean(X.q)"], -2 / math.pi)
    assert_allclose(finals(model, vary={"run.time": "5, 6"}, after=4)["final(X.q)"], np.sin([5, 6]))


def test_any_number_can_be_varied_even_a_default_or_a_law():
    model = carriage("t^2/2", gravity=[0, -10])
    study = {"vary": {"joints.X.viscous": "0, 3"}, "measures": ["final(m.effort)"]}
    assert np.diff(ms.sweep(model, study)["final(m.effort)"]) == pytest.approx([3])
    assert finals(model, vary={"drivers.m.position": "2"})["final(X.q)"] == pytest.approx([2])
    with pytest.raises(ms.ModelError, match="no constant value"):
        finals(model, tolerances={"drivers.m.position": 1})


def test_friction_can_be_varied_down_to_none():
    model = ms.edit(carriage("t", gravity=[0, -10]), {"joints.X.friction": 0.1, "joints.X.axis": 0})
    sweep = ms.sweep(model, {"vary": {"joints.X.friction": "0, 0.5"}, "measures": ["mean(X.resistance)", "mean(X.f)"]})
    assert_allclose(sweep["mean(X.resistance)"], [0, -0.5 * sweep["mean(X.f)"][0]], atol=1e-12)


def test_a_journal_is_not_taken_for_that_of_other_times(tmp_path):
    model, stop = carriage("x*t", parameters={"x": 1}), threading.Event()
    study = {"vary": {"x": "1:40:40"}, "measures": ["final(X.q)"], "time": "1/x"}
    first = ms.sweep(model, study, workers=1, journal=tmp_path, stop=stop, progress=lambda *_: stop.set())
    assert first.trials
    assert_allclose(ms.sweep(model, study | {"time": "2/x"}, journal=tmp_path)["final(X.q)"], 2)


def lifted_pinion():
    """A pinion that is lifted off its rack by ``lift`` and put back, all in the first second."""
    wheel = {"points": {"O": [0, 0]}, "position": [0, 0.1], "mass": 1, "inertia": 1}
    return from_plain(
        {
            "parameters": {"lift": 0},
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {"wheel": wheel, "fork": wheel, "rack": wheel | {"position": [0, 0]}},
            "joints": {
                "Y": {"type": "slider", "between": ["ground.O", "fork.O"], "axis": "90 deg"},
                "O": pin("fork.O", "wheel.O"),
                "X": {"type": "slider", "between": ["ground.O", "rack.O"]},
                "mesh": {"type": "rack", "between": ["rack.O", "wheel.O"], "radius": 0.1},
            },
            "drivers": motor() | {"jack": {"joint": "Y", "position": "0.1 + lift*sin(pi*min(t, 1))^2"}},
            "run": {"time": 2},
        }
    )


def test_a_warning_is_kept_though_it_comes_before_the_measures():
    sweep = ms.sweep(lifted_pinion(), {"vary": {"lift": "0, 0.05"}, "measures": ["max(O.f)"], "after": 1.5})
    (warning,) = (event.message for event in ms.run(sweep.model(1)).events if event.kind == "warning")
    assert sweep.warnings == {warning: [1]}
    assert [run["warnings"] for run in sweep.summary()["runs"]] == [[], [warning]]
    assert list(dict(sweep_table(sweep).columns)["warnings"]) == ["", warning]


@pytest.mark.parametrize("seed", range(8))
def test_a_sweep_and_a_run_agree(seed):
    draw = random.Random(seed)

    def spelt(metres):
        forms = [f"{metres!r}", f"{metres * 1e3!r} mm", f"{metres:e}", f"{metres / 0.0254!r} in", f"{metres * 10!r}*u"]
        return draw.choice(forms)

    parameters = {"u": 0.1, "r": spelt(0.3), "arm": draw.choice(["2*r", "100 mm+r", 1e-5]), "w": "20 rpm"}
    model = ms.edit(
        four_bar(0.3, 1.0, 0.8, 1.0, drivers=motor("w"), gravity=[0, -9.81], parameters=parameters),
        {
            "bodies.crank.points.A": ["r", 0],
            "bodies.coupler.center": ["arm", 0],
            "joints.C.viscous": draw.uniform(0, 1),
            "probes": {"both": "O.f + arm*C.f"},
            "run": {"time": "2/w"},
        },
    )
    values = {
        "r": [spelt(draw.uniform(0.2, 0.35)), spelt(draw.uniform(0.2, 0.35))],
        "u": [draw.uniform(0.09, 0.11)],
        "arm": [spelt(draw.uniform(0.1, 0.9))],
        "w": [draw.choice(["3", "25 rpm", "100 deg/s"])],
    }
    values = {name: values[name] for name in ("r", *draw.sample(["u", "arm", "w"], 2))}
    sweep = ms.sweep(model, {"vary": values, "measures": ["max(B.f)", "final(both)", "mean(motor.power)"]})
    for row, r in enumerate(values["r"]):
        run = ms.run(ms.with_parameters(model, {name: given[0] for name, given in values.items()} | {"r": r}))
        energy = run["energy.kinetic"] + run["energy.potential"]
        lost = model.joints["C"].viscous * np.trapezoid(run["C.dq"] ** 2, run["t"])
        assert (sweep.statuses[row], sweep.trials[row].end_time) == (run.status, pytest.approx(run.end_time))
        assert sweep["max(B.f)"][row] == pytest.approx(run.peaks["B"].value, rel=1e-7)
        assert sweep["final(both)"][row] == pytest.approx(run["both"][-1], rel=1e-8)
        assert sweep["mean(motor.power)"][row] * run.end_time == pytest.approx(energy[-1] - energy[0] + lost, abs=1e-5)
        assert_allclose(ms.run(sweep.model(row))["both"], run["both"], rtol=1e-8)


@pytest.mark.parametrize("name", ["x", "tables.lift.points[1][1]"])
def test_one_number_is_scattered_about_each_value_that_it_is_given(name):
    lift = {"units": ["s", "mm"], "points": [[0, 0], [0.5, 0]]}
    model = carriage("x + lift(t)", parameters={"x": "0 mm"}, tables={"lift": lift})
    sweep = finals(
        model, vary={name: "100, 0.3 m" if "." in name else "0.1, 30 cm"}, tolerances={name: "1 mm"}, samples=3
    )
    errors = sweep["final(X.q)"].reshape(2, 3) - [[0.1], [0.3]]
    assert 1e-4 < np.abs(errors).max() <= 1e-3
    assert_allclose([errors[1], sweep[name][:3] - 0.1], [errors[0]] * 2)
    assert sweep_table(sweep).header[:2] == [f"{name} [m]", "final(X.q) [m]"]


@pytest.mark.parametrize(("phase", "plain"), [("n*t", 0.1), ("2*pi*n*t", 0.1 * math.tau)])
@pytest.mark.parametrize("rate", ["6 min^-1", "2*half"])
def test_a_rate_per_minute_counts_what_it_would_in_the_model(phase, plain, rate):
    model, turn = carriage(f"sin({phase})", parameters={"half": "3 min^-1", "n": rate}), math.tau / 60
    found = finals(model, vary={"n": "0.1, 4 min^-1, n/2"})["final(X.q)"]
    assert_allclose(np.arcsin(found), [plain, 4 * turn, 3 * turn])
    built = finals(model, tolerances={"n": "1 min^-1"}, samples=4)
    assert_allclose(np.arcsin(built["final(X.q)"]), built["n"])
    assert np.abs(built["n"] - 6 * turn).max() <= turn
