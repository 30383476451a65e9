"""Instants that share a vector register do not disturb each other, and peaks are found between samples."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import mechsim_core as ms
from mechsim_core.kernels.reading import LANES
from mechsim_core.solver.run.peaks import NODES, maxima

SIGMA = "constraints.sigma_min"


@pytest.mark.parametrize("name", ["four-bar", "zhivago", "planetary", "sticking-pendulum", "double-four-bar", "jansen"])
def test_a_row_is_the_same_alone_as_among_others_in_any_order(name):
    stretch = ms.Simulation(ms.load(name)).advance(1)
    times = np.random.default_rng(0).uniform(stretch.start, stretch.end, 2 * LANES + 3)
    together, alone = stretch.sample(times), [stretch.sample([time]) for time in times]
    for channel in together.keys() - {SIGMA}:
        assert_array_equal(together[channel], [row[channel][0] for row in alone], err_msg=channel)


@pytest.mark.parametrize("name", ["four-bar", "zhivago", "slider-crank", "jansen"])
def test_each_lane_has_the_rank_and_sigma_min_of_a_dense_svd(name):
    simulation = ms.Simulation(ms.load(name))
    stretch, constraints = simulation.advance(3), simulation.engine.constraints
    times = np.linspace(0.013, 0.97, 40 * LANES + 3) * stretch.end
    rows, chosen = stretch.sample(times), constraints.of_kind(("joint", "rolling", "position", "speed"))
    matrices = [constraints.matrix(state, chosen).toarray() for state in stretch.motion.states(times)]
    values = np.linalg.svd(matrices, compute_uv=False)
    assert_array_equal(rows["constraints.rank"], (values > 3e-7).sum(axis=1))
    assert_allclose(rows[SIGMA], values[:, simulation.rank - 1], rtol=1e-7)


def test_maxima_are_those_of_closed_forms():
    times = np.arange(8.0)[:, None] + NODES
    values = np.array([np.sin(times), times * np.exp(-times / 3.3), -times, times, np.ones_like(times)])
    best, when = maxima(times, values)
    assert_allclose(best, [1, 3.3 / math.e, 0, 8, 1], atol=1e-10)
    assert_allclose(when[:4], [math.pi / 2, 3.3, 0, 8], atol=1e-5)  # of the sine's two, the first


def test_beside_a_corner_or_a_gap_a_maximum_is_a_sample():
    times = np.arange(2.0)[:, None] + NODES
    corner, gap = -np.abs(times - 0.4), np.where(times < 1.5, times, math.nan)
    best, when = maxima(times, np.array([corner, gap, np.full_like(times, math.nan)]))
    assert best.tolist() == [corner.max(), np.nanmax(gap), -math.inf]
    assert when[:2].tolist() == [times.flat[corner.argmax()], np.nanmax(gap)]


def test_there_is_no_maximum_without_steps():
    assert maxima(np.empty((0, len(NODES))), np.empty((2, 0, len(NODES))))[0].tolist() == [-math.inf] * 2
