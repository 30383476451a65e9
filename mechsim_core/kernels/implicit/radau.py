"""The method's constants: blocks that take a quantity's values at the nodes to other things, on a step from 0 to 1."""

import numpy as np
from numpy.polynomial.legendre import legint, legroots, legval, legvander

from ..jit import Floats
from ..reading import LANES

CENTRE = 0.5  # the polynomials are about the step's middle, where they are far better conditioned
DEGREE = LANES + 1  # of the coordinates' polynomials
TREND_TERMS = 6  # a polynomial with more would magnify its noise too much beyond its step

# Where each block begins. The first three are scaled for each step; an entry of Newton's matrix names one of them.
SAME, ONCE, TWICE = 0, LANES, 2 * LANES  # to the values, and their integrals, at the nodes
SAME_BETWEEN, ONCE_BETWEEN, TWICE_BETWEEN = 3 * LANES, 4 * LANES, 5 * LANES  # and at the start and between the nodes
TO_POWERS, TO_POWERS_FROM_START, TO_TREND = 6 * LANES, 7 * LANES, 8 * LANES  # to coefficients
# And these are single vectors.
NODES, BETWEEN, ZIGZAG = 9 * LANES, 9 * LANES + 1, 9 * LANES + 2
TO_MIDDLE_ONCE, TO_MIDDLE_TWICE = 9 * LANES + 3, 9 * LANES + 4  # the weights that give the integrals up to the centre


def tables() -> Floats:
    """Return all of the above, a vector in each row."""
    nodes: Floats = (1 + np.sort(legroots([0] * (LANES - 1) + [-1, 1]).real)) / 2
    between: Floats = np.append(0.0, (nodes[:-1] + nodes[1:]) / 2)
    to_legendre = np.linalg.inv(legvander(2 * nodes - 1, LANES - 1))

    def integrals(places: Floats, times: int) -> Floats:
        return np.asarray(legval(2 * places - 1, legint(to_legendre, times, lbnd=-1, scl=0.5)).T)

    once = integrals(nodes, 1)  # its square, and not the true double integral, keeps a stiff spring stable
    to_powers, from_start = (
        np.linalg.inv(np.vander(at, increasing=True)).astype(float) for at in (nodes - CENTRE, nodes)
    )
    to_trend = np.zeros((LANES, LANES))
    to_trend[:TREND_TERMS] = np.linalg.pinv(np.vander(nodes - 1, TREND_TERMS, increasing=True))
    blocks: list[Floats] = [np.eye(LANES), once, once @ once, *(integrals(between, times) for times in range(3))]
    blocks += [to_powers, from_start, to_trend]
    to_middle = [integrals(np.array([CENTRE]), times)[0] for times in (1, 2)]
    return np.vstack([*(block.T for block in blocks), nodes, between, (-1.0) ** np.arange(LANES), *to_middle]).copy()
