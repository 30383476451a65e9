"""What passes between Python and a kernel is read as it is, or refused."""

import sys
from typing import NamedTuple

import numba
import numpy as np
import pytest

from mechsim_core.kernels.jit import by_reference, inner, kernel

pytestmark = pytest.mark.slow


@by_reference
class Weighted(NamedTuple):
    values: np.ndarray
    weights: tuple


class Summary(NamedTuple):
    total: float
    count: int
    is_positive: bool


@inner
def _total(values):
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total


@kernel
def summarise(given, extra=0.0):
    total = given.weights[0] * _total(given.values) + given.weights[1] + extra
    return Summary(total, len(given.values), total > 0.0)


@kernel
def fill(table, value):
    for i in range(table.shape[0]):
        for j in range(table.shape[1]):
            table[i, j] = value * (10 * i + j)


@kernel
def first_weight(records):
    return records[0]["weight"]


@kernel
def echo(value):
    return value


def test_results_come_back_as_python_s_own():
    result = summarise(Weighted(np.arange(4.0), (2.0, 1)), extra=0.5)
    assert result == (13.5, 4, True) and type(result) is Summary
    assert [type(member) for member in result] == [float, int, bool]


def test_each_kind_of_array_is_read_as_it_is():
    numbers = np.arange(1.0, 7.0)
    constant = np.broadcast_to(2.0, 5)
    for values in (numbers, numbers[::2], numbers[::-1], numbers.astype(np.uint32), constant, numbers[:0], numbers):
        assert summarise(Weighted(values, (1.0, 0)), 0.0).total == values.sum()


def test_each_layout_is_written_in_place():
    for table in (np.zeros((2, 3)), np.zeros((3, 2)).T, np.zeros((4, 6))[::2, 3:]):
        fill(table, 2.0)
        assert table.tolist() == [[0, 2, 4], [20, 22, 24]]


def test_records_of_one_size_are_told_apart():
    for names in (("weight", "other"), ("other", "weight")):
        records = np.array([(1.0, 2.0)], [(name, float) for name in names])
        assert first_weight(records) == records[0]["weight"]


def test_each_kind_of_number_keeps_its_value():
    for value in (1.5, 3, True, np.float64(2.5), np.uint32(2**32 - 1), np.False_, -1, -(2**63)):
        assert echo(value) == value and type(echo(value)) is type(np.array(value).item())


@pytest.mark.parametrize("value", [[1.0], "1", None, 2**63, 1j, np.ma.zeros(2), np.zeros(17, np.uint8)[1:].view(float)])
def test_what_a_kernel_cannot_read_is_refused(value):
    echo(1), echo(1.0)
    with pytest.raises(TypeError):
        echo(value)


def test_arrays_that_do_not_fit_are_refused():
    fill(np.zeros((2, 2)), 1.0)
    constant = np.zeros((2, 2))
    constant.flags.writeable = False
    for table in (constant, np.zeros(4), np.zeros((2, 2), np.dtype(float).newbyteorder())):
        with pytest.raises(numba.NumbaError):
            fill(table, 1.0)
        assert not table.any()
    with pytest.raises(TypeError, match="value"):
        fill(np.zeros((2, 2)))


def test_calls_leave_nothing_behind():
    given = Weighted(np.ones(3), (1.0, 0))
    summarise(given, 0.0)
    counts, blocks = [sys.getrefcount(each) for each in (given, given.values, Summary)], sys.getallocatedblocks()
    for _ in range(1000):
        summarise(given, 0.0)
    assert counts == [sys.getrefcount(each) for each in (given, given.values, Summary)]
    assert sys.getallocatedblocks() < blocks + 100


def test_a_program_s_own_numba_code_shares_functions_with_the_kernels():
    def spread(a, b):
        return max(a, b) - min(a, b) + abs(a) ** 3

    def other(a, b):
        return round(a) + divmod(a, b)[1]

    assert kernel(spread)(1.0, 4.0) == numba.njit(spread)(1.0, 4.0) == 4.0
    assert numba.njit(other)(7.25, 4.0) == kernel(other)(7.25, 4.0) == 10.25
