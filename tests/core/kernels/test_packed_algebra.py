"""The packed operations, and the sparse algebra that is built on them, against NumPy."""

import numpy as np
import pytest

from mechsim_core.kernels.algebra.linear import LAST_DIGITS, factorise, solve
from mechsim_core.kernels.algebra.packed import convolve, convolve_slope
from mechsim_core.kernels.algebra.vectors import dot, largest_at
from mechsim_core.kernels.jit import kernel
from mechsim_core.kernels.machine import ONE
from mechsim_core.solver.equations.sparsity import elimination_order, linear_system

pytestmark = pytest.mark.slow


@kernel
def _measured(series, low, k):
    plain, sloped = convolve(series, 0, series, 1, low, k), convolve_slope(series, 0, series, 1, low, k)
    return plain, sloped, dot(series[0][:k], series[0][:k]), largest_at(series, 0, 2, k)


@pytest.mark.parametrize("low", [0, 1])
def test_packed_sums_read_their_own_orders_and_no_others(low):
    whole = np.random.default_rng(0).normal(size=(2, 24))
    for k in range(23):
        series = whole.copy()
        series[0, k:] = series[1, 0] = series[1, k + 1 :] = np.nan
        terms = whole[0, low:k] * whole[1, k - np.arange(low, k)]
        expected = terms.sum(), terms @ np.arange(low, k), whole[0, :k] @ whole[0, :k], np.inf
        assert _measured(series, low, k) == pytest.approx(expected, abs=1e-13)
        assert convolve(series, 0, series, 1, low, k) == pytest.approx(expected[0], abs=1e-13)
        assert convolve_slope(series, 0, series, 1, low, k) == pytest.approx(expected[1], abs=1e-13)
        assert _measured(whole, low, k)[3] == np.abs(whole[:, k]).max()


@pytest.mark.parametrize("seed", range(20))
def test_a_random_sparse_system_is_solved_as_a_dense_one_is(seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 9))
    jacobian = np.zeros((count + 1, 3 * count))
    for row in jacobian:
        for body in random.choice(count, random.integers(1, 3), replace=False):
            row[3 * body : 3 * body + 3] = random.normal(size=3)
    jacobian[-1] = 2 * jacobian[0]  # redundant
    mass, force = random.uniform(0.1, 1, 3 * count), random.normal(size=3 * count)
    target = jacobian @ random.normal(size=3 * count)

    linear = linear_system([{i: (ONE, row[i]) for i in np.flatnonzero(row).tolist()} for row in jacobian], 3 * count)
    linear.force[:], linear.target[:] = force, target
    assert factorise(linear, np.ones((1, 1)), mass, 1e6)[1] == 0
    solve(linear, mass, 1e6, LAST_DIGITS)

    whole = np.block([[np.diag(mass), jacobian.T], [jacobian, np.zeros((count + 1, count + 1))]])
    exact = np.linalg.lstsq(whole, np.concatenate([force, target]), rcond=1e-12)[0]
    assert linear.motion == pytest.approx(exact[: 3 * count], abs=1e-11)
    assert linear.multipliers == pytest.approx(exact[3 * count :], abs=1e-7)


def test_a_chain_is_eliminated_from_both_ends():
    assert elimination_order("abcde", zip("abcd", "bcde", strict=True)) == list("aebdc")
