"""Finds an equilibrium, and the equations of small motions about it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..formulas.calculus import Gradient
from ..formulas.symbolic import Formula
from ..kernels.jit import Floats
from ..model.errors import ModelError
from ..solver.assembly.constraints import arbitrary
from ..solver.assembly.start import MOTION
from ..solver.run.rattle import loose_joints
from ..solver.run.simulation import Simulation

_STRIDE = 0.25
_SEARCHED_FREEDOMS = 3


class _NoValueError(ModelError):
    """The forces are not numbers in some pose."""


class Linearised(NamedTuple):
    """inertia ü + damping u̇ + stiffness u = ``force``, where the scaled coordinates move by ``motions`` u."""

    motions: Floats
    force: Floats
    inertia: Floats
    damping: Floats
    stiffness: Floats
    force_scale: float
    """The size of the terms that ``force`` and ``stiffness`` are sums of."""
    is_singular: bool
    multipliers: Floats


class Statics:
    """The force on each coordinate, the joints' included, with its exact derivatives."""

    def __init__(self, simulation: Simulation) -> None:
        self.system = system = simulation.engine.system
        self.rank, self.constraints = simulation.rank, simulation.engine.constraints
        rig, graph, size = system.rig, system.rig.graph, len(system.mass)
        self._rows = self.constraints.of_kind(MOTION)
        parts = [
            [(1.0, part) for part in (*rig.forces.get(i, ()), *rig.feedback_forces.get(i, ()))] for i in range(size)
        ]
        for row, multiplier in zip(rig.rows, rig.guesses, strict=True):
            for index, slope in rig.gradient(row.gap).items():
                parts[index].append((-1.0, slope * multiplier))
        forces = [graph.total(part) for part in parts]
        gradient = Gradient(graph, [*rig.coordinates, *rig.velocities, *rig.guesses])
        slopes = {(row, column): slope for row, force in enumerate(forces) for column, slope in gradient(force).items()}
        self._places = tuple(np.array(list(slopes), int).reshape(-1, 2).T)
        self._evaluate = system.evaluator([*forces, *slopes.values()])

    def about(self, state: Floats) -> Linearised:
        size, count = len(self.system.mass), len(self.system.rig.rows)
        loaded, values, right = np.linalg.svd(self.constraints.matrix(state, self._rows)[:count].toarray())
        motions, loaded = right[self.rank :].T, loaded[:, : self.rank]
        multipliers = np.zeros(count)
        for _ in range(4):  # the forces are linear in the multipliers, but for the sign of a tooth force
            found = self._evaluate(np.concatenate([state, np.zeros(size), multipliers, multipliers]))
            if not np.isfinite(found).all():
                raise _NoValueError("a load, or the pull of a belt, has no finite value in this pose")
            force, slopes = found[:size], np.zeros((size, 2 * size + count))
            slopes[self._places] = found[size:]
            by_reaction = slopes[:, 2 * size :] @ loaded
            multipliers = (
                multipliers
                - loaded @ np.linalg.lstsq(_workless(by_reaction, motions), _workless(force, motions), rcond=None)[0]
            )
        # The combinations of the equations that no reaction enters: the motions themselves, unless reactions do work.
        free = np.linalg.svd(by_reaction)[0][:, self.rank :]
        free = free @ np.linalg.inv(motions.T @ free)
        scale = float(max(np.abs(multipliers).max(initial=0.0), np.abs(force).max(), np.abs(slopes[:, :size]).max()))
        inertia, damping, stiffness = (
            free.T @ matrix @ motions
            for matrix in (np.diag(self.system.mass), -slopes[:, size : 2 * size], -slopes[:, :size])
        )
        return Linearised(
            motions,
            free.T @ force,
            inertia,
            damping,
            stiffness,
            scale,
            bool(self.rank and values[self.rank - 1] < 1e-6),
            multipliers,
        )

    def equilibrium(self, start: Floats) -> Floats:
        """Return the equilibrium nearest to a state. Newton's method may pass one by, so it also starts further out."""
        found = [state for state in [self._settled(start)] if state is not None]

        def distance(state: Floats) -> float:
            return self.system.extent((state - start)[self.system.coordinates])

        for direction in self.about(start).motions.T[:_SEARCHED_FREEDOMS]:
            for sign in (1, -1):
                state, way = start, sign * direction
                for stride in range(1, 13):
                    if stride * _STRIDE > min(map(distance, found), default=np.inf):
                        break
                    way = self.constraints.free_motion(state, self._rows, way)
                    state = self.moved(state, way * _STRIDE / self.system.extent(way))
                    if stride % 2 and (settled := self._settled(state)) is not None:
                        found.append(settled)
        if not found:
            raise ModelError("no equilibrium was found near the start: the loads keep the mechanism moving")
        return min(found, key=lambda state: round(distance(state), 6))

    def is_on_a_corner(self, state: Floats, local: Linearised) -> bool:
        """Tell whether the stiffness jumps at a state, as at a point of a table."""
        way = local.motions @ arbitrary(local.motions.shape[1])
        depths = [self.system.signals.channel(f"{name}.depth") for name in loose_joints(self.system.model)]
        pressed = [depth for depth in self.system.evaluate(depths, state).tolist() if depth > 0] if depths else []
        # A stiff contact's own corner is only nanometres away, and its stiffness changes all the way there.
        reach = min([1e-9, *(1e-5 * depth / self.system.rig.scales.length for depth in pressed)])
        sides = [self.about(self.moved(state, side * reach * way / self.system.extent(way))) for side in (1, -1)]
        first, second = (side.motions @ side.stiffness @ side.motions.T for side in sides)
        return bool(np.abs(first - second).max() > 1e-3 * np.abs(first + second).max() + 1e-6 * local.force_scale)

    def cautions(self, state: Floats, local: Linearised) -> list[tuple[str, str]]:
        """Return what a run would warn of at rest in a state, each after its owner, but for doubts that always hold."""
        cautions = [caution for caution in self.system.rig.cautions if caution.excess.constant is None]
        loaded = np.concatenate([state, np.zeros(len(self.system.mass)), local.multipliers, local.multipliers])
        excesses = self.system.evaluate([caution.excess for caution in cautions], loaded)
        return [(each.owner, each.message) for each, excess in zip(cautions, excesses, strict=True) if excess > 0]

    def moved(self, state: Floats, change: Floats) -> Floats:
        state = state.copy()
        state[self.system.coordinates] += change
        return self.constraints.close(state, self._rows)[0]

    def gradients(self, formulas: Sequence[Formula], state: Floats) -> Floats:
        """Return the derivatives of formulas by the scaled coordinates, a row for each."""
        matrix = np.zeros((len(formulas), len(self.system.mass)))
        slopes = {
            (row, column): slope
            for row, formula in enumerate(formulas)
            for column, slope in self.system.rig.gradient(formula).items()
        }
        matrix[tuple(np.array(list(slopes), int).reshape(-1, 2).T)] = self.system.evaluate(list(slopes.values()), state)
        return matrix

    def _settled(self, state: Floats) -> Floats | None:
        for _ in range(40):
            try:
                local = self.about(state)
            except _NoValueError:
                return None
            imbalance = np.abs(local.force).max(initial=0.0)
            if not np.isfinite(imbalance):
                return None
            if imbalance <= 1e-13 * local.force_scale:
                return state
            change = local.motions @ np.linalg.lstsq(local.stiffness, local.force, rcond=1e-13)[0]
            if (size := self.system.extent(change)) < 1e-11:
                return state if imbalance <= 1e-9 * local.force_scale else None
            turn = float(np.abs(change * self.system.radians).max())
            state = self.moved(state, change * min(1.0, _STRIDE / max(turn, 1e-300), 1e3 / size))
        return None


def _workless(forces: Floats, motions: Floats) -> Floats:
    """Return the part of some forces that does no work in the motions."""
    return forces - motions @ (motions.T @ forces)
