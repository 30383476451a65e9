"""Rates per minute, and smooth tables that dwell."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicSpline

import mechsim_core as ms
from mechsim_core.model.expressions.grammar import name_spans
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.tables import curve_of, preview
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, pin

RATE = 90 / 60
OMEGA = math.tau * RATE


def wheel(**tables):
    body = {"points": {"O": [0, 0]}, "mass": 2, "inertia": 0.5}
    parts = {
        "ground": {"points": {"O": [0, 0]}},
        "bodies": {"wheel": body},
        "joints": {"O": pin("ground.O", "wheel.O")},
    }
    return from_plain(parts | {"parameters": {"n": "90 min^-1", "half": "n/2", "turn": "2*pi"}} | tables)


def driven(key, value, **tables):
    return wheel(drivers={"m": {"joint": "O", key: value}}, **tables)


def last(model, channel, time=1):
    return ms.run(model, time, time)[channel][-1]


SPELLINGS = ["min^-1", "min**-1", "min^(-1)", "min⁻¹", "1/min", "/min", "мин^-1", "мин⁻¹", "1/мин", "об/мин", "r/min"]


@pytest.mark.parametrize("unit", [*SPELLINGS, "U/min", "rev/min", "rev*min^-1"])
def test_a_nameplate_counts_revolutions(unit):
    assert last(driven("speed", f"90 {unit}"), "O.dq") == pytest.approx(OMEGA)
    table = {"ramp": {"units": ["s", unit], "points": [[0, 0], [1, 90]]}}
    assert last(driven("speed", "ramp(t)", tables=table), "O.q") == pytest.approx(OMEGA / 2)


@pytest.mark.parametrize(
    "speed",
    ["n", "2*half", "n*t", "min(n, 999 rpm)", "half + 45 rpm", "2*pi*n", "turn*n", "1 rev * n", "2*pi*90/min", "-(-n)"],
)
def test_the_two_pi_is_counted_once(speed):
    model = driven("speed", speed)
    assert last(model, "O.dq") == pytest.approx(OMEGA)
    assert preview(model, speed, np.ones(1)) == pytest.approx([OMEGA])


def test_wherever_an_angular_speed_is_wanted():
    assert last(wheel(initial={"O": {"dq": "n"}}), "O.q") == pytest.approx(OMEGA)
    assert last(driven("position", "n*t"), "O.q") == pytest.approx(OMEGA)
    motor = {"m": {"type": "motor", "joint": "O", "stall": "100 W / n", "free_speed": "n"}}
    assert last(wheel(loads=motor), "O.dq") == pytest.approx(OMEGA * (1 - math.exp(-200 / OMEGA**2)))
    governor = {"m": {"type": "effort", "joint": "O", "value": "0.5*(n - O.dq)"}}
    assert last(wheel(loads=governor, probes={"share": "O.dq/n"}), "share") == pytest.approx(1 - math.exp(-1))
    assert ms.cycle(wheel(), "O", 4, speed="90 1/min")["dq"] == pytest.approx(OMEGA)


@pytest.mark.parametrize(
    ("key", "value", "expected"),
    [
        ("speed", "6 m/min", 0.01),
        ("speed", "6 m*min^-1", 0.01),
        ("speed", "6 min^-1*m", 0.01),
        ("speed", "pi * 0.2 m * 90 min^-1", math.pi * 0.02 * RATE),
        ("position", "sin(2*pi*(90 min^-1 * t + 0.1))", math.sin(math.tau * 0.25)),
        ("position", "sin(90 min^-1 * t)", math.sin(OMEGA / 10)),
    ],
)
def test_a_slide_by_the_minute(key, value, expected):
    assert last(block(drivers={"m": {"joint": "X", key: value}}), "X.q", 0.1) == pytest.approx(expected)


@pytest.mark.parametrize("speed", ["100 rpm * min(1, t*n)", "exp(-n*t)", "20 deg * n * cos(n*t)"])
def test_a_rate_in_doubt_is_warned_of(speed):
    (warning,) = (event for event in ms.run(driven("speed", speed), 0.1).events if event.kind == "warning")
    assert "differ by 2π" in warning.message


def test_a_parameter_may_be_called_min():
    assert last(driven("speed", "6/min", parameters={"min": 3}), "O.dq") == pytest.approx(2)
    assert name_spans("9 min⁻¹ * k") == [(10, 11)]


def curve(x, y, periodic=False):
    points = np.column_stack([x, y]).tolist()
    return curve_of(Numbers(wheel(tables={"f": {"points": points, "smooth": True, "periodic": periodic}})), "f")


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_dwells_are_flat_and_met_smoothly(seed, periodic):
    random = np.random.default_rng(seed)
    x, y = np.cumsum(random.uniform(0.1, 2, 12)), np.cumsum(random.normal(0.7, 1, 12))
    y[-1] = y[0] if periodic else y[-1]
    dwells = random.choice([1, 3, 5, 8], 2, replace=False)
    y[dwells + 1] = y[dwells]
    found = curve(x, y, periodic)
    assert_allclose(found(x), y, atol=1e-11)
    for piece in dwells:
        assert (found(np.linspace(x[piece], x[piece + 1], 9)[:-1]) == y[piece]).all()
    pieces = [np.polynomial.Polynomial(column) for column in found.coefficients.T]
    for order in (1, 2):
        ends = [piece.deriv(order)(width) for piece, width in zip(pieces, np.diff(x), strict=True)]
        assert_allclose(ends, np.roll([piece.deriv(order)(0) for piece in pieces], -1), atol=1e-8)


def test_a_rise_does_not_overshoot_its_dwell():
    values = curve([0, 1, 1.2, 3, 4, 5], [0, 0, 0.9, 0.99, 1, 1])(np.linspace(0, 5, 2001))
    assert (values.min(), values.max()) == pytest.approx((0, 1), abs=1e-12)


def test_a_table_with_no_dwell_is_the_cubic_spline():
    x, y, at = [0, 1, 2, 4], [0, 3, 1, 0], np.linspace(0, 3.9, 40)
    assert_allclose(curve(x, y)(at), CubicSpline(x, y, bc_type="clamped")(at), atol=1e-13)


def test_a_driver_rises_and_dwells():
    points = [[0, 0], [1, 0], [2, 3], [3, 3], [4, 0]]
    result = ms.run(
        driven("position", "f(t)", tables={"f": {"points": points, "smooth": True, "periodic": True}}), 7, 0.25
    )
    u = (result["t"] % 4 - 1).clip(0, 1) - (result["t"] % 4 - 3).clip(0, 1)
    assert_allclose(result["O.q"], 3 * u**3 * (10 - 15 * u + 6 * u**2), atol=1e-9)
    assert not result.events
