"""A flat mechanism as it is really built, in space. Everything follows from the ranks of its joints' wrenches."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr
from scipy.sparse import csc_array, csr_array, vstack

from ...elements.wrenches import AXES
from ...kernels.jit import Floats
from ...model.document import GROUND
from ...model.expressions.numbers import Numbers
from ...model.loops import independent_loops
from ...model.pose import Poses
from ...solver.cancelling import checkpoint
from ...solver.equations.system import System

ZERO = 1e-6
SEARCH_BUDGET = 3000


@dataclass(frozen=True)
class LoopTable:
    """One loop, closed after those before it. Both tuples count by radial, tangential and axial translation, and then
    by rotation about those axes, at the closing joint."""

    joints: tuple[str, ...]
    mobilities: tuple[int, ...]
    redundant: tuple[int, ...]

    @property
    def missing(self) -> list[str]:
        """The freedoms that the loop lacks, in words."""
        names = [f"{axis} {kind}" for kind in ("translation", "rotation") for axis in AXES]
        return [name for name, count in zip(names, self.redundant, strict=True) if count]


class Change(NamedTuple):
    """Building ``joint`` as ``kind`` removes some redundant constraints, and frees no motion."""

    joint: str
    kind: str
    removes: int


@dataclass(frozen=True)
class Spatial:
    """``local`` names the links that can idle on their own, which ``mobility`` includes. ``advice`` is the fewest
    changes
    found that remove all the redundancy that any changes can."""

    mobility: int
    redundant: int
    local: tuple[str, ...]
    loops: tuple[LoopTable, ...]
    advice: tuple[Change, ...]


def null_space(matrix: Floats) -> Floats:
    """Return an orthonormal basis, as columns. The matrix's entries must be of order one."""
    checkpoint()
    if not matrix.size:
        return np.eye(matrix.shape[1])
    _, values, right = np.linalg.svd(matrix, full_matrices=len(matrix) < matrix.shape[1])
    return np.array(right[int((values > ZERO).sum()) :].T, float)  # a view would keep all of `right` alive


def column_blocks(matrix: "csc_array[np.float64]", width: int) -> Iterator[Floats]:
    """Yield the columns ``width`` at a time, with only the rows that have an entry in them."""
    for first in range(0, matrix.shape[1], width):
        starts = matrix.indptr[first : first + width + 1]
        entries = slice(starts[0], starts[-1])
        rows, places = np.unique(matrix.indices[entries], return_inverse=True)
        block = np.zeros((len(rows), width))
        block[places, np.repeat(np.arange(width), np.diff(starts))] = matrix.data[entries]
        yield block


def spatial_structure(system: System, poses: Poses, in_plane: int) -> Spatial:
    """Study a mechanism in an ordinary pose. ``in_plane`` redundant constraints are beyond any change of kind."""
    model, scales = system.model, system.rig.scales
    column = {name: slice(6 * index, 6 * index + 6) for index, name in enumerate(model.bodies)}
    relative: dict[str, csr_array[np.float64]] = {}  # from the bodies' twists to a joint's six relative motions
    for name, joint in model.joints.items():
        wrenches = system.joints[name].wrenches(poses, complex(*scales.origin), scales.length)
        block = np.zeros((6, 6 * len(column)))
        for body, sign in zip(joint.bodies, (-1, 1), strict=True):
            if body != GROUND:
                block[:, column[body]] = sign * wrenches
        relative[name] = csr_array(block)
    forbidden = {name: joint.forbidden() for name, joint in system.joints.items()}

    def stacked(names: list[str]) -> "csc_array[np.float64]":
        blocks = [relative[name][list(forbidden[name])] for name in names]
        return csc_array(vstack([csr_array(np.zeros((0, 6 * len(column)))), *blocks]))

    loops, tables = list(independent_loops(model)), []
    closing = {loop[-1] for loop in loops}
    motions = null_space(stacked([name for name in model.joints if name not in closing]).toarray())
    for loop in loops:
        rows = list(forbidden[loop[-1]])
        at_joint = np.asarray(relative[loop[-1]] @ motions, float)
        resisted = at_joint[rows]
        idle_wrenches = np.eye(6)[:, rows] @ null_space(resisted.T)
        kept = null_space(resisted)
        motions = motions @ kept
        tables.append(LoopTable(loop, _by_axis(at_joint @ kept, 3), _by_axis(idle_wrenches, 0)))

    whole = stacked(list(model.joints))
    local = idling(dict(zip(column, column_blocks(whole, 6), strict=True)), system.rig.numbers)
    options = {
        name: {kind: rows for kind, rows in joint.forbids.items() if kind and set(rows) < set(forbidden[name])}
        for name, joint in system.joints.items()
    }
    rows_of = {
        entry: index for index, entry in enumerate((name, row) for name in model.joints for row in forbidden[name])
    }
    changes = [
        (
            Change(name, kind, len(forbidden[name]) - len(kept)),
            [rows_of[name, row] for row in forbidden[name] if row not in kept],
        )
        for name, kinds in options.items()
        for kind, kept in kinds.items()
    ]
    advice = _Search(changes, in_plane, null_space(whole.T.toarray())).best()
    return Spatial(motions.shape[1], sum(sum(table.redundant) for table in tables), local, tuple(tables), advice)


def idling(columns: Mapping[str, Floats], numbers: Numbers) -> tuple[str, ...]:
    """Return the links that can move while all others are still, given each one's columns of a constraint matrix."""
    model = numbers.model
    driven = {body for driver in model.drivers.values() for body in model.joints[driver.joint].bodies}
    driven |= {body for joint in model.joints.values() if joint.type == "rope" for body in joint.all_bodies}
    if len(columns) < 2:
        return ()
    return tuple(
        name for name, block in columns.items() if name not in driven and null_space(block[block.any(axis=1)]).size
    )


def _by_axis(vectors: Floats, leading: int) -> tuple[int, ...]:
    """Name a space of twists or wrenches by the axes that it spans.

    A twist counts as a rotation if it turns at all, and a wrench as a force if it pushes at all: ``leading`` is where
    those three components start.
    """
    counts = [0] * 6
    for start in (leading, 3 - leading):
        part = vectors[start : start + 3]
        if part.size:
            _, triangle, order = qr(part.T, mode="economic", pivoting=True)
            for axis in order[: int((np.abs(np.diag(triangle)) > ZERO).sum())]:
                counts[start + axis] = 1
            vectors = vectors @ null_space(part)
    return tuple(counts)


class _Search:
    """Depth first, the largest changes first. A change is harmless if the self-stresses span the rows that it drops."""

    def __init__(self, changes: list[tuple[Change, list[int]]], floor: int, stresses: Floats) -> None:
        self.changes = sorted(changes, key=lambda entry: entry[0].removes)[::-1]  # among equals, the last joints first
        self.floor, self.budget = floor, SEARCH_BUDGET
        self.found: tuple[Change, ...] = ()
        self.stresses, self.left = stresses, stresses.shape[1]

    def best(self) -> tuple[Change, ...]:
        self.extend(np.eye(self.left), 0, ())
        return self.found

    def extend(self, remaining: Floats, start: int, chosen: tuple[Change, ...]) -> None:
        """The columns of ``remaining`` are the combinations of the self-stresses that the ``chosen`` changes leave."""
        left = remaining.shape[1]
        if (left, len(chosen)) < (self.left, len(self.found)):
            self.found, self.left = chosen, left
        for index in range(start, len(self.changes)):
            change, rows = self.changes[index]
            at_best = len(chosen) + -((self.floor - left) // change.removes)
            is_settled = self.left == self.floor and at_best >= len(self.found)
            if is_settled or left == self.floor or (self.budget < 0 and chosen != self.found):
                return
            self.budget -= 1
            if all(change.joint != other.joint for other in chosen):
                rest = null_space(self.stresses[rows] @ remaining)
                if rest.shape[1] == left - len(rows):
                    self.extend(remaining @ rest, index + 1, (*chosen, change))
