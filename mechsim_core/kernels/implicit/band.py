"""Solves with a band matrix of blocks. A block couples two unknowns at all the nodes, and is stored by columns."""

from ..jit import Indices, inlined, inner
from ..reading import LANES
from ..reading.lanes import Batch, Lanes, any_of, where


@inlined
def block_at(width: int, row: int, column: int) -> int:
    """Return where a block begins, in a band that reaches ``width`` blocks to each side of the diagonal."""
    return LANES * (2 * width * row + width + column)


@inlined
def product(matrix: Batch, block: int, vectors: Batch, index: int) -> Lanes:
    """Return a block times a vector."""
    even, odd = matrix[block] * vectors[index, 0], matrix[block + 1] * vectors[index, 1]
    for lane in range(2, LANES, 2):  # two sums, so that fewer additions wait for the last
        even = even + matrix[block + lane] * vectors[index, lane]
        odd = odd + matrix[block + lane + 1] * vectors[index, lane + 1]
    return even + odd


@inner
def factorise_band(matrix: Batch, width: int, ends: Indices, identity: Batch, filled: Indices) -> None:
    """Leave L in place, with its diagonal blocks inverted, and U, whose own are the identity.

    Row and column k have no blocks from ``ends[k]`` on. Many others are zero, above all a multiplier's, and
    ``filled`` is room to list those that are not.
    """
    for k in range(len(ends)):
        pivot, end = block_at(width, k, k), int(ends[k])
        _invert(matrix, pivot, identity)
        count = 0
        for offset in range(LANES, LANES * (end - k), LANES):
            if _is_filled(matrix, pivot + offset):
                filled[count], count = offset, count + 1
                for column in range(pivot + offset, pivot + offset + LANES):
                    matrix[column] = product(matrix, pivot, matrix, column)
        for row in range(k + 1, end):
            lower = block_at(width, row, k)
            for index in range(count if _is_filled(matrix, lower) else 0):
                _subtract_product(matrix, lower + int(filled[index]), lower, pivot + int(filled[index]))


@inlined
def _is_filled(matrix: Batch, block: int) -> bool:
    size = abs(matrix[block])
    for column in range(block + 1, block + LANES):
        size = size + abs(matrix[column])
    return any_of(~(size == 0.0))


@inlined
def _subtract_product(matrix: Batch, block: int, left: int, right: int) -> None:
    for lane in range(LANES):
        matrix[block + lane] = matrix[block + lane] - product(matrix, left, matrix, right + lane)


@inlined
def _invert(matrix: Batch, block: int, identity: Batch) -> None:
    for lane in range(LANES):
        is_pivot = identity[lane] > 0.0
        pivot = where(is_pivot, 1.0, matrix[block + lane]) * (1.0 / matrix[block + lane, lane])
        for column in range(block, block + LANES):
            matrix[column] = where(is_pivot, 0.0, matrix[column]) - matrix[column, lane] * pivot
        matrix[block + lane] = pivot


@inner
def solve_band(matrix: Batch, width: int, ends: Indices, vectors: Batch) -> None:
    """Replace ``vectors`` by the factored matrix's inverse times them."""
    for k in range(len(ends)):
        vectors[k] = product(matrix, block_at(width, k, k), vectors, k)
        for row in range(k + 1, int(ends[k])):
            vectors[row] = vectors[row] - product(matrix, block_at(width, row, k), vectors, k)
    for k in range(len(ends) - 1, -1, -1):
        known = vectors[k]
        for column in range(k + 1, int(ends[k])):
            known = known - product(matrix, block_at(width, k, column), vectors, column)
        vectors[k] = known
