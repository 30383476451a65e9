"""Writes what implicit steps need: the equations of motion as leftovers, their slopes, and the band that holds them.

It is written only once a run has shown itself stiff. The steps themselves are in ``kernels/implicit/``.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from ...formulas.calculus import Gradient
from ...formulas.refilling import array_of
from ...formulas.symbolic import Formula
from ...kernels.implicit import radau
from ...kernels.implicit.newton import ENTRY, Collocation
from ...kernels.jit import Floats, Indices, Records
from ...kernels.machine import Machine
from ...kernels.reading import LANES
from ...kernels.tape import INSTRUCTION, TERM, Tape
from ..cancelling import checkpoint
from ..equations.equations import Equations
from ..equations.system import System

LEAST_COST = 3.0
"""Of an implicit step, in steps of the series, before its matrix is factored."""
PRODUCTS_PER_SLOT = 2.0
"""So many products of two blocks take as long as one slot does in a step of the series."""
MOST_BLOCKS = 1_000_000
"""In the band: half a gigabyte."""

_tables = cache(radau.tables)


class _Written(NamedTuple):
    balance: Tape
    slopes: Tape
    loads: Tape
    leftovers: Indices
    load_slots: Indices
    entries: Records
    places: Indices
    ends: Indices
    width: int
    slots: int


def collocation_for(system: System, machine: Machine) -> Collocation | None:
    """Return what implicit steps work with, unless the model cannot be stiff or its band is too wide."""
    if not system.kept(_reads_state):
        return None
    written = system.kept(_write)
    count, width = len(written.places), written.width
    if (count + 1) * (2 * width + 1) > MOST_BLOCKS:
        return None
    is_body = np.isin(np.arange(count), written.places[: len(machine.mass)])  # the others' blocks are mostly zero
    bodies = np.cumsum(is_body)
    products = float(((bodies[written.ends - 1] - bodies)[is_body] ** 2).sum())
    guards = len(machine.guards) + len(machine.feedback_guards) + len(machine.hold_guards)
    return Collocation(
        *written[:-1],
        cost=LEAST_COST + products / (PRODUCTS_PER_SLOT * len(machine.series)),
        constants=_tables(),
        guard=np.zeros((1, LANES)),
        only_row=np.zeros(1, np.uint32),
        filled=np.zeros(width + 1, np.uint32),
        start=system.new_state(),
        tables=_room(len(_tables())),
        values=_room(max(written.slots, len(machine.series))),
        matrix=_room(LANES * (count + 1) * (2 * width + 1)),
        unknowns=_room(count),
        changes=_room(count + 2),
        trends=_room(count),
        samples=_room(guards),
    )


@cache
def no_collocation() -> Collocation:
    """Return a stand-in with no unknowns, which the kernel never touches."""
    tape, none = Tape(np.zeros(0, INSTRUCTION), np.zeros(0, TERM)), np.zeros(0, np.uint32)
    table, rooms = np.zeros((0, LANES)), [np.zeros(0)] * 8
    return Collocation(
        tape, tape, tape, none, none, np.zeros(0, ENTRY), none, none, 0, 0.0, table, table, none, none, *rooms
    )


def _room(vectors: int) -> Floats:
    return np.zeros(LANES * (vectors + 1))


def _write(equations: Equations) -> _Written:
    rig, graph, program = equations.rig, equations.rig.graph, equations.program
    size, rows = len(rig.coordinates), len(rig.rows)
    leftovers = _leftovers(equations)
    read = set(graph.below(node for leftover in leftovers for node in leftover.terms))
    coupled = {
        size + rows + index: extra.value
        for index, extra in enumerate(rig.extras)
        if extra.rate.constant is None and graph.node_of(extra.value) in read
    }
    inputs = [(unknown, radau.ONCE, value) for unknown, value in coupled.items()]
    for first, through, values in (
        (0, radau.TWICE, rig.coordinates),
        (0, radau.ONCE, rig.velocities),
        (0, radau.SAME, rig.accelerations),
        (size, radau.SAME, rig.multipliers),
        (size, radau.SAME, rig.guesses),
    ):
        inputs += [(unknown, through, value) for unknown, value in enumerate(values, first)]
    gradient = Gradient(graph, [value for *_, value in inputs])
    slopes = []
    for row in (*range(size + rows), *coupled):
        checkpoint()
        slopes += [(row, *inputs[index], *graph.single(slope)) for index, slope in gradient(leftovers[row]).items()]

    places, ends = _band(np.array([slope[:2] for slope in slopes]), len(leftovers), range(size, size + rows))
    entries = [
        (places[row], places[column], through, program.slot(graph.node_of(value)), program.slot(node), -weight)
        for row, column, through, value, node, weight in slopes
    ]
    done: set[int] = set()
    return _Written(
        program.tape(leftovers, done, as_series=False),
        program.tape((graph.of(node) for *_, node, _ in slopes), done, as_series=False),
        program.tape(_forces(equations), set(), as_series=False),
        program.slots(leftovers),
        program.slots(_forces(equations)),
        array_of(entries, ENTRY),
        places,
        ends,
        int((ends - np.arange(len(ends))).max()) - 1,
        len(program.new_series(1)),
    )


def _leftovers(equations: Equations) -> list[Formula]:
    """Return force − Jᵀλ − M a, then target − J a, and then the extras' rates."""
    rig = equations.rig
    forces = [
        [*rig.forces.get(i, ()), *rig.feedback_forces.get(i, ()), acceleration * -mass]
        for i, (mass, acceleration) in enumerate(zip(rig.masses(), rig.accelerations, strict=True))
    ]
    targets = []
    for row, multiplier in zip(rig.rows, rig.multipliers, strict=True):
        targets.append([-rig.coasting_rate(rig.rate(row.gap))])
        for i, slope in rig.gradient(row.gap).items():
            forces[i].append(-slope * multiplier)
            targets[-1].append(-slope * rig.accelerations[i])
    sums = [rig.graph.total((1.0, part) for part in parts) for parts in forces + targets]
    return sums + [extra.rate for extra in rig.extras]


def _band(pairs: Records, count: int, multipliers: range) -> tuple[Indices, Indices]:
    """Order the unknowns so that coupled ``pairs`` lie close. Return their places, and where each row of the band ends.

    A multiplier comes before all that it is coupled with: its pivot is then the penalty, and no body's is zero.
    """
    from scipy.sparse import csr_matrix  # only a stiff run waits for these
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    rows, columns = np.concatenate([pairs, pairs[:, ::-1]]).T
    pattern = csr_matrix((np.ones(len(rows)), (rows, columns)), (count, count))
    ranks = np.argsort(reverse_cuthill_mckee(pattern, symmetric_mode=True)).astype(float)
    is_multiplier = (rows >= multipliers.start) & (rows < multipliers.stop)
    ranks[multipliers.start : multipliers.stop] = count
    np.minimum.at(ranks, rows[is_multiplier], ranks[columns[is_multiplier]] - 0.5)
    places, ends = np.argsort(np.argsort(ranks, kind="stable")), np.arange(1, count + 1)
    np.maximum.at(ends, places[rows], places[columns] + 1)
    return places.astype(np.uint32), np.maximum.accumulate(ends).astype(np.uint32)


def _forces(equations: Equations) -> list[Formula]:
    return [force for parts in equations.rig.forces.values() for force in parts]


def _reads_state(equations: Equations) -> bool:
    """Tell whether any force depends on a position or a speed."""
    rig, graph = equations.rig, equations.rig.graph
    used = graph.below(node for force in _forces(equations) for node in force.terms)
    return not set(map(graph.node_of, rig.coordinates + rig.velocities)).isdisjoint(used)
