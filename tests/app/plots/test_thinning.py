"""A ringing run keeps few rows, and among them the peaks."""

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.live.history import Recorder
from mechsim_app.live.thinning import extremes

pytestmark = pytest.mark.slow


def test_peaks_are_found_between_uneven_rows():
    times = np.cumsum(np.random.default_rng(1).uniform(0.3, 0.6, 1003))
    found = extremes(times, np.sin(times)[None, :], 40)
    assert len(found) <= 2 * 41
    # The rows alone miss by up to 4 %. One at the end of its run may only lead up to a peak in the next.
    assert np.mean(1 - np.abs(np.sin(found)) < 1e-4) > 0.9


def test_a_rattling_run_keeps_every_reactions_peak_in_few_rows():
    model = ms.edit(ms.load("paradoxical-real"), {"run.check_chaos": False})
    recorder = Recorder(model, 10)
    result = ms.run(model, watch=recorder.record)
    history = recorder.history
    columns = history.columns(history.span)
    assert history.is_thinned and len(history) < 20_000
    assert np.all(np.diff(columns["t"]) > 0) and history.span == (0, 10)
    for peak in result.peaks.values():
        assert columns[peak.channel].max() == pytest.approx(peak.value, rel=2e-3)
    assert columns["M.f"] == pytest.approx(np.hypot(columns["M.fx"], columns["M.fy"]))  # each row is of one instant
    for each in result.passages:  # and the lesser spikes too, of which there is one at each singular pose
        near = np.abs(result["t"] - each.time) < 0.2
        assert columns["M.f"][np.abs(columns["t"] - each.time) < 0.21].max() >= 0.998 * result["M.f"][near].max()
