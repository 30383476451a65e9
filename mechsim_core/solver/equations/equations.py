"""A model's equations as formulas, and their layout as the arrays that the kernels work on."""

from collections.abc import Callable, Container, Iterable, Sequence
from itertools import accumulate, pairwise, product

import numpy as np

from ...elements.cams.carriage import cams_of, hidden_bodies
from ...elements.equations import Extra, Rig, Row
from ...elements.flexible.bar import FlexibleBar, resist
from ...elements.flexible.pieces import layout_of
from ...elements.flexible.spans import Matrix
from ...elements.reeving import sheaves_of
from ...elements.registry import joint_kind, load_kind
from ...formulas.refilling import array_of
from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, exponent_of
from ...formulas.tapes import Program
from ...kernels.algebra.linear import Linear
from ...kernels.machine import COORDINATES, ONE, Machine, Slots
from ...kernels.operations import Op
from ...kernels.singularity.poles import PROBE_ORDER
from ...model.channels import flexible_bars
from ...model.document import GROUND, body_of
from ...model.expressions.numbers import Numbers
from ..cancelling import checkpoint
from .drivers import Drivers
from .signals import Signals
from .sparsity import elimination_order, linear_system, varying_entries

DIAGNOSTICS = ("constraints.rank", "constraints.sigma_min", "constraints.residual")
Damping = Callable[[Numbers], Matrix]
"""Works out the flexible bars' damping. That takes the assembled mechanism, so it is handed in."""


class Equations:
    """A checked model's equations. Their ``numbers`` are plain, or traced if what is written is to be kept."""

    def __init__(self, numbers: Numbers, carrying: Container[str], damping: Damping | None = None) -> None:
        self.model = model = numbers.model
        self.rig = rig = Rig(numbers, elimination_order(*_connections(numbers)))
        self.bars = {name: FlexibleBar(rig, name) for name in flexible_bars(model)}
        resist(rig, list(self.bars.values()), computed(damping, numbers) if damping else None)
        self.signals = Signals(rig, self.bars.values())
        self.joints = {name: joint_kind(rig.numbers, name, carries=name in carrying) for name in model.joints}
        for name, joint in self.joints.items():
            checkpoint()
            rig.acting = name
            joint.add_to(rig)
        self.drivers = Drivers(rig, self.signals)
        for_loads = Signals(rig, self.bars.values(), rig.settled)
        for name in model.loads:
            rig.acting = name
            load_kind(rig.numbers, name).add_to(rig, for_loads.formula)
        rig.acting = ""
        self._add_gravity()
        self._guards = self.signals.guards + for_loads.guards + rig.guards
        self.mass = array_of(rig.masses())
        turns = (rig.scales.length / rig.frames[name].arm for name in rig.order)
        self.radians = array_of([part for turn in turns for part in (0.0, 0.0, turn)])
        self._add_energy()

        self.diagnostics = [rig.graph.input() for _ in DIAGNOSTICS]
        for name, value in zip(DIAGNOSTICS, self.diagnostics, strict=True):
            self.signals.define(name, value)
        extras = [extra.value for extra in rig.extras]
        blocks = [rig.coordinates, extras, rig.velocities, rig.accelerations, rig.multipliers, rig.guesses]
        blocks.append([rig.rounding])
        self.first = Slots(*list(accumulate(map(len, blocks), initial=COORDINATES))[1:])
        self.program = Program(
            rig.graph, [rig.time, *(value for block in blocks for value in block), *self.diagnostics]
        )

    def jacobian(self, rows: Sequence[Row]) -> tuple[Linear, list[Formula]]:
        """Return the linear system of some rows, and the formulas that its entries are multiples of."""
        graph = self.rig.graph
        entries = [{i: graph.single(slope) for i, slope in self.rig.gradient(row.gap).items()} for row in rows]
        placed = [{i: (self.program.slot(node), weight) for i, (node, weight) in row.items()} for row in entries]
        return linear_system(placed, len(self.mass)), [graph.of(node) for row in entries for node, _ in row.values()]

    def machine(self) -> Machine:
        """Return the kernels' view of the system. ``System.machine`` gives it room for series."""
        rig, program, size = self.rig, self.program, len(self.mass)
        linear, entries = self.jacobian(rig.rows)
        gaps = [row.gap for row in rig.rows]
        drifts = [rig.rate(gap) for gap in gaps]
        targets = [-rig.coasting_rate(drift) for drift in drifts]
        forces = [self._sum(rig.forces.get(i, ())) for i in range(size)]
        feedback = [self._sum(rig.feedback_forces.get(i, ())) for i in range(size if rig.feedback_forces else 0)]
        rates = [extra.rate for extra in rig.extras]
        guards = self.switches([*gaps, *drifts, *forces, *self._guards]) + self._guards
        known = set(map(rig.graph.node_of, guards))
        feedback_guards = [guard for guard in self.switches(feedback) if rig.graph.node_of(guard) not in known]

        feedback_guards += rig.corners

        compliance = array_of(rig.compliance() if any(rig.compliance()) else [])
        errors = [rig.errors.get(row, rig.zero) / rig.rows[row].size for row in range(len(compliance))]

        powers = self._broken_powers(forces)
        depths = [base / rig.scales.length for base, _ in powers]

        done: set[int] = set()
        geometry = program.tape(entries, done)
        residual = program.tape([*gaps, *drifts], set(done), as_series=False)
        dynamics = program.tape([*forces, *targets, *guards, *rig.resolved, *errors, *depths], done)
        feedback_tape = program.tape([*feedback, *rig.corners], done)
        watched = [part for hold in rig.holds for part in hold.watched]
        rates_tape = program.tape([*rates, *rig.hold_guards, *rig.slip_guards, *watched], done)
        return Machine(
            first=self.first,
            mass=self.mass,
            radians=self.radians,
            linear=linear,
            varying=varying_entries(linear, PROBE_ORDER),
            geometry=geometry,
            residual=residual,
            dynamics=dynamics,
            feedback=feedback_tape,
            rates=rates_tape,
            gaps=program.slots(gaps),
            drifts=program.slots(drifts),
            forces=program.slots(forces),
            targets=program.slots(targets),
            feedback_forces=program.slots(feedback),
            extra_rates=program.slots(rates),
            guards=program.slots(guards),
            feedback_guards=program.slots(feedback_guards),
            hold_guards=program.slots(rig.hold_guards),
            depths=program.slots(depths),
            touch_degree=max((int(exponent) + 3 for _, exponent in powers), default=0),
            resolved=program.slots([*guards, *rig.hold_guards, *rig.resolved]),
            slip_guards=program.slots(rig.slip_guards),
            hold_rows=np.array([hold.row for hold in rig.holds], np.uint32),
            errors=program.slots(errors),
            compliance=compliance,
            series=program.new_series(1),
            trial=program.new_series(2),
            probe=np.zeros((len(gaps) + size, PROBE_ORDER + 1)),
            weak=np.zeros(len(gaps)),
            offset=np.zeros(len(gaps)),
            kick=np.zeros(len(gaps)),
            conflict=np.zeros(len(rig.holds)),
            ones=np.ones(size),
            minus_ones=-np.ones(size),
            last_change=np.zeros(len(gaps)),
            spare_force=np.zeros(size),
            spare_motion=np.zeros(size),
            spare_state=np.eye(1, self.first.accelerations, ONE)[0],
        )

    def _add_gravity(self) -> None:
        rig = self.rig
        gx, gy = rig.numbers.pair(rig.model.gravity)
        for name, body in rig.scales.bodies.items():
            drop = rig.frames[name].position.x * gx + rig.frames[name].position.y * gy
            rig.apply(rig.graph.formula(body.mass), drop, stores=True)
            rig.potentials.append(-body.mass * drop)

    def _add_energy(self) -> None:
        """Add the energy channels, and as the first extra the energy that the work done so far accounts for."""
        rig = self.rig
        kinetic = self._sum(
            0.5 * mass * speed * speed for mass, speed in zip(rig.masses(), rig.velocities, strict=True)
        )
        potential = self._sum(rig.potentials) / rig.energy_scale
        expected = Extra(rig.graph.input(), self._sum(rig.powers) / rig.energy_scale, kinetic + potential)
        rig.extras.insert(0, expected)
        parts = {"kinetic": kinetic, "potential": potential, "error": kinetic + potential - expected.value}
        for name, energy in parts.items():
            self.signals.define(f"energy.{name}", energy * rig.energy_scale)

    def _sum(self, parts: Iterable[Formula]) -> Formula:
        return self.rig.graph.total((1.0, part) for part in parts)

    def _broken_powers(self, forces: Iterable[Formula]) -> list[tuple[Formula, float]]:
        """Return the base and the exponent of each power in the forces, such as δ^1.5, that a switch turns on."""
        graph = self.rig.graph
        nodes = graph.below(node for force in forces for node in force.terms)
        powers = (node for node in nodes if graph.ops[node] == Op.POWER and exponent_of(graph, node) > 1)
        pairs = ((graph.of(graph.operands[node][0]), exponent_of(graph, node)) for node in powers)
        return [(base, exponent) for base, exponent in pairs if self.switches([base])]

    def switches(self, formulas: Iterable[Formula]) -> list[Formula]:
        """Return the formulas at whose change of sign any of these jumps or has a corner."""
        graph = self.rig.graph
        nodes = graph.below(node for formula in formulas for node in formula.terms)
        steps, late = (node for node in nodes if graph.ops[node] == Op.STEP), self.rig.late_switches
        return [late.get(node) or graph.of(graph.operands[node][0]) for node in steps]


def _connections(numbers: Numbers) -> tuple[list[str], list[tuple[str, str]]]:
    """Return all that has coordinates, and the pairs of those that are joined."""
    model, holders, links = numbers.model, dict[str, str](), list[tuple[str, str]]()
    names = [name for name, body in model.bodies.items() if not body.flexible]
    for layout in (computed(layout_of, numbers, name) for name in flexible_bars(model)):
        pieces = [piece.name for piece in layout.pieces]
        names += pieces
        links += pairwise(pieces)
        holders |= {point: pieces[place.piece] for point, place in layout.places.items()}
    for name, joint in model.joints.items():
        route = [holders.get(point, body_of(point)) for point in joint.route]
        for index, sheave in sheaves_of(model, name).items():
            names.append(sheave)
            links.append((route[index], sheave))
            route[index] = sheave
        links += pairwise(dict.fromkeys(body for body in route if body != GROUND))
    for cam in cams_of(model):
        names += (hidden := hidden_bodies(numbers, cam))
        links += product(hidden, (holders.get(point, body_of(point)) for point in model.joints[cam].between))
        links += pairwise(hidden)
    return names, links


def excesses(equations: Equations) -> list[Formula]:
    """Return for each caution what is positive when it is called for."""
    return [caution.excess for caution in equations.rig.cautions]
