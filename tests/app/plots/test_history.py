"""The history keeps its rows in blocks, which no reader may notice."""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import pytest

from mechsim_app.live.history import Batch, History, Span
from mechsim_app.widgets.polylines import polygon_of, unbroken
from mechsim_core import Model

TIMES = np.sort(np.random.default_rng(0).uniform(0, 10, 200))
VALUES = np.array([TIMES, np.sin(TIMES)])
CUTS = 0, 1, 2, 40, 41, 120, 160, 199


def filled(max_rows=np.inf):
    run = SimpleNamespace(channels={"t": None, "x": None}, indeterminate=(), rank=0)
    history = History(Model(), run, 16 * max_rows)
    for first, last in pairwise(CUTS):
        history.append(Batch(VALUES[:, first : last + 1], ()))  # each slice begins where the last ended
    return history


def test_a_row_is_read_across_the_blocks_as_within_them():
    history = filled()
    assert np.array_equal(history.times, TIMES)
    for time in [-1, 11, *TIMES, *(TIMES[1:] + TIMES[:-1]) / 2]:
        assert history.row_at(time)["x"] == pytest.approx(np.interp(time, *VALUES), abs=1e-12)


def test_the_columns_of_a_span_reach_just_beyond_it():
    history = filled()
    for start, end in np.sort(np.random.default_rng(1).choice([*TIMES[list(CUTS)], *np.arange(-1, 12)], (200, 2))):
        first, last = TIMES[start >= TIMES].max(initial=TIMES[0]), TIMES[end <= TIMES].min(initial=TIMES[-1])
        assert np.array_equal(history.columns(Span(start, end))["x"], VALUES[1, (first <= TIMES) & (last >= TIMES)])


def test_a_full_history_forgets_only_its_oldest_rows():
    history = filled(max_rows=100)
    assert np.array_equal(history.times, TIMES[121:])
    assert history.has_room_after(TIMES[170]) and not history.has_room_after(TIMES[130])


def test_a_line_reaches_qt_whole_and_broken_at_its_gaps():
    line = np.array([np.nan, 1j, 2, np.inf, 3, np.nan, 4, 5 + 1j, 6])
    parts = [[point.toTuple() for point in polygon_of(part).toList()] for part in unbroken(line)]
    assert parts == [[(0, 1), (2, 0)], [(4, 0), (5, 1), (6, 0)]]
