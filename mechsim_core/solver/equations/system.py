"""A model as the solver sees it: arrays, which are written once for each topology and refilled for each model."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar, cast

import numpy as np

from ...elements.cams.carriage import cams_of
from ...elements.equations import Rig, RowLabel
from ...elements.kind import AnyJointKind
from ...elements.scales import Scales
from ...formulas.symbolic import Formula
from ...formulas.tapes import Program
from ...kernels.jit import Floats, Indices
from ...kernels.machine import COORDINATES, ONE, TIME, Machine, Slots
from ...kernels.singularity.poles import PROBE_ORDER
from ...kernels.tape import Tape, run_tape
from ...model.channels import SHAKING, flexible_bars
from ...model.document import Model
from ...model.expressions.numbers import Numbers
from ..cancelling import checkpoint
from .drivers import Drivers
from .equations import Damping, Equations
from .reuse import Parts
from .shaking import momenta
from .signals import Signals

UNBALANCED = 1e-8
"""The share of the bodies' own changes of momentum under which that of the whole is rounding."""
MOST_BODIES_KEPT = 120
"""A larger model is written with plain numbers each time: its run outweighs that, and tracing would slow its start."""

Part = TypeVar("Part")
Item = TypeVar("Item")
Written = Sequence[Item] | Callable[[Equations], Sequence[Item]]
"""Formulas or rows: those of a system's own ``equations``, or a function that writes them, as for ``System.kept``."""


@dataclass(frozen=True)
class Given(Generic[Item]):
    """A function that writes formulas or rows, given one more argument. Unlike a ``partial`` it equals its like."""

    write: Callable[[Equations, Any], Sequence[Item]]
    argument: Hashable

    def __call__(self, equations: Equations) -> Sequence[Item]:
        return self.write(equations, self.argument)


@dataclass(frozen=True)
class Channels:
    """Writes some channels."""

    names: tuple[str, ...]

    def __call__(self, equations: Equations) -> list[Formula]:
        return [equations.signals.channel(name) for name in self.names]


class _Outline(NamedTuple):
    first: Slots
    order: list[str]
    scales: Scales
    mass: Floats
    radians: Floats
    rows: list[RowLabel]
    cautions: tuple[tuple[str, str], ...]
    holding: tuple[str, ...]
    following: tuple[str, ...]
    loose: tuple[str, ...]


class System:
    """A checked model's equations.

    A *state* is one vector: the time, the coordinates, the extras and the velocities, indexed by their slots.
    ``carrying`` are the joints whose optional rows are needed; ``assembly.system_of`` finds them.
    ``order`` is that of the bodies' coordinates, and ``cautions`` has the owner and the message of each.
    ``holding`` are the joints with friction or stops, ``loose`` those with play, and ``following`` the drivers that
    read positions. ``flexible`` are the bars that bend, and each of the ``cams`` has a hidden carriage.

    What every run needs is ``kept``. To touch ``equations``, or ``rig`` and the others that lead there, writes the
    formulas anew for this system alone, with plain numbers: that is for analyses and rare events.
    """

    def __init__(self, model: Model, carrying: Iterable[str], damping: Damping | None = None) -> None:
        self.model, self.numbers, self._carrying = model, Numbers(model), frozenset(carrying)
        self._damping, self.flexible, self.cams = damping, flexible_bars(model), cams_of(model)
        self._parts = Parts(self.numbers, self._carrying, damping) if len(model.bodies) <= MOST_BODIES_KEPT else None
        outline = self.kept(_outline)
        self.first, self.order, self.scales, self.mass, self.radians = outline[:5]
        self.rows, self.cautions, self.holding, self.following, self.loose = outline[5:]
        self.coordinates = slice(COORDINATES, self.first.extras)
        self.stored = slice(COORDINATES, self.first.velocities)
        self.extras = slice(self.first.extras, self.first.velocities)
        self.velocities = slice(self.first.velocities, self.first.accelerations)

    def kept(self, write: Callable[..., Part], *arguments: Hashable) -> Part:
        """Return ``write(equations, *arguments)``, which is mostly called only once for a topology.

        ``write`` is a function of a module, and reads nothing but its arguments. It returns tuples, lists, dictionaries
        and arrays, of which each caller gets its own copy, but no formula. Use ``array_of`` for the model's numbers.
        """
        checkpoint()
        if self._parts is None:
            return write(self.equations, *arguments)
        return cast(Part, self._parts.get((write, arguments)))

    def compiled(self, lay_out: Callable[[Equations, Sequence[Item]], Part], items: Written[Item]) -> Part:
        """Return the arrays that ``lay_out`` makes of some formulas or rows. They are kept if they can be."""
        if callable(items):
            return cast(Part, self.kept(_laid_out, lay_out, items))
        checkpoint()
        return lay_out(self.equations, items)

    def machine(self, degree: int) -> Machine:
        """Return the kernels' view of the system, with room for series of the coordinates up to ``degree``."""
        machine = self.kept(Equations.machine)
        series = np.zeros((len(machine.series), degree + 1))
        series[ONE, 0] = 1.0
        pulls = np.zeros((len(machine.varying.pulls), max(degree, PROBE_ORDER)))
        return machine._replace(series=series, varying=machine.varying._replace(pulls=pulls))

    @property
    def gives_way(self) -> bool:
        """Whether it has more freedom in a run than at its start."""
        return bool(self.loose or self.flexible)

    @property
    def energy_scale(self) -> float:
        return self.scales.mass * self.scales.length**2

    @cached_property
    def equations(self) -> Equations:
        return Equations(self.numbers, self._carrying, self._damping)

    @property
    def rig(self) -> Rig:
        return self.equations.rig

    @property
    def signals(self) -> Signals:
        return self.equations.signals

    @property
    def program(self) -> Program:
        return self.equations.program

    @property
    def joints(self) -> dict[str, AnyJointKind]:
        return self.equations.joints

    @property
    def drivers(self) -> Drivers:
        return self.equations.drivers

    def new_state(self) -> Floats:
        state = np.zeros(self.first.accelerations)
        state[ONE] = 1.0
        return state

    def start_extras(self, state: Floats) -> None:
        """Give the extras their values for a run that starts in this state."""
        for _ in range(2):  # a gear's phase reads the count of turns, which is another extra
            state[self.extras] = self._starts(state)

    def extent(self, change: Floats) -> float:
        """Return the size of a change of the coordinates: its largest turn (rad) or move (in model sizes)."""
        return float(np.abs(change * np.maximum(self.radians, 1.0)).max(initial=0.0))

    def evaluate(self, formulas: Written[Formula], state: Floats) -> Floats:
        """Return the values of some formulas in one state."""
        return self.evaluator(formulas)(state)

    def evaluator(self, formulas: Written[Formula]) -> Callable[[Floats], Floats]:
        """Return a function from a state, which may go on into the later slots, to the formulas' values."""
        tape, slots, series = self.compiled(_evaluation, formulas)

        def evaluate(state: Floats) -> Floats:
            series[TIME : len(state), 0] = state[TIME:]
            run_tape(tape, series, 0)
            return np.take(series[:, 0], slots)

        return evaluate

    def shaken(self, state: Floats, jump: Floats) -> tuple[str, ...]:
        """Return the ground's channels that take an impulse when the velocities change at once by ``jump``."""
        scales, moved = self.scales, state[: self.velocities.stop].copy()
        moved[self.velocities] = jump
        least = UNBALANCED * float(self.mass @ np.abs(jump)) * scales.mass * scales.length
        arm = scales.length * (1 + np.abs(state[self.coordinates]).max()) + np.hypot(*scales.origin)
        changes = np.abs(self._momenta(moved)) / [1.0, 1.0, arm]
        return tuple(name for name, change in zip(SHAKING, changes, strict=True) if change > least)

    @cached_property
    def _momenta(self) -> Callable[[Floats], Floats]:
        return self.evaluator(_momenta)

    @cached_property
    def _starts(self) -> Callable[[Floats], Floats]:
        return self.evaluator(_starts)


def _outline(equations: Equations) -> _Outline:
    rig = equations.rig
    return _Outline(
        equations.first,
        rig.order,
        rig.scales,
        equations.mass,
        equations.radians,
        [row.label for row in rig.rows],
        tuple((caution.owner, caution.message) for caution in rig.cautions),
        tuple(hold.joint for hold in rig.holds),
        tuple(equations.drivers.followers),
        tuple(dict.fromkeys(row.owner for row in rig.seats if row.owner not in equations.bars)),
    )


def _laid_out(
    equations: Equations,
    lay_out: Callable[[Equations, Sequence[Item]], Part],
    write: Callable[[Equations], Sequence[Item]],
) -> Part:
    return lay_out(equations, write(equations))


def _evaluation(equations: Equations, formulas: Sequence[Formula]) -> tuple[Tape, Indices, Floats]:
    program = equations.program
    return program.tape(formulas, set(), as_series=False), program.slots(formulas), program.new_series(1)


def _starts(equations: Equations) -> list[Formula]:
    return [extra.start for extra in equations.rig.extras]


def _momenta(equations: Equations) -> list[Formula]:
    return momenta(equations.rig)
