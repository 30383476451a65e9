"""An exact loop passes its singular pose while a joint outside it rings."""

import math
from pathlib import Path

import pytest

import mechsim_core as ms

pytestmark = pytest.mark.slow

MODEL = Path(__file__).parents[2] / "known" / "models" / "third-crank.toml"
CROSSING = math.radians(5) / 2


def run(stiffness, damping, start="175 deg", time=0.05):
    contact = {"stiffness": stiffness, "damping": damping}
    changes = {"joints.T.contact": contact, "initial.G0.q": start, "run.check_chaos": False}
    return ms.run(ms.edit(ms.load(MODEL), changes), time=time, dt=1e-5 if time < 1 else 0.01)


def test_a_damped_bushing_leaves_the_bounded_peaks_as_the_ideal_ones():
    ideal, real = ms.run(ms.load(MODEL), time=3), run(1e6, 50, "90 deg", 3)
    for name in ("G1", "P1"):
        assert real.peaks[name].value == pytest.approx(ideal.peaks[name].value, rel=0.01)
    assert [event.time for event in real.events] == pytest.approx([math.pi / 4, 3 * math.pi / 4], abs=1e-9)
    assert [event.rank for event in real.events] == [11, 11]


@pytest.mark.parametrize("damping", [0, 50])
@pytest.mark.parametrize("stiffness", [1e6, 3e6, 1e7, 3e7, 1e8, 1e9])
def test_a_peak_at_the_crossing_is_sound_or_marked(stiffness, damping):
    result = run(stiffness, damping)
    assert result.status == "finished"
    assert math.isinf(result.peaks["G0"].value)
    assert result.peaks["T"].value < 7
    is_clear = abs(result["t"] - CROSSING) > 5e-4
    for name in ("G1", "motor"):
        peak = result.peaks[name]
        assert math.isinf(peak.value) or peak.value <= 1.01 * abs(result[peak.channel][is_clear]).max()


@pytest.mark.parametrize("damping", [0, 50])
def test_ringing_too_fast_to_pass_the_pose_is_named_and_is_no_lock_up(damping):
    result = run(1e10, damping)
    assert result.status != "locked"
    assert [event.parts for event in result.events if "Rounding spoils" in event.message] == [("T",)]
    assert math.isinf(result.peaks["motor"].value)
