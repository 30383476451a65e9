"""Turns channels, and the expressions that users write, into formulas."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property, reduce

from ...elements.equations import Rig
from ...elements.flexible.bar import FlexibleBar
from ...formulas.functions import FUNCTIONS
from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, cos, sin
from ...formulas.vector import Vector
from ...kernels.operations import Op
from ...model.channels import BAR_LOADS, SHAKING
from ...model.checks import probe_order
from ...model.document import Slider, Value
from ...model.dyads import Dyad, find_dyads
from ...model.errors import ModelError
from ...model.expressions.functions import POINT_FUNCTIONS, apply
from ...model.expressions.grammar import Expression, Name, Number, names_in
from ...model.expressions.numbers import Numbers
from ...model.expressions.tables import curve_of
from .beams import Beam, Forces
from .bent_beams import BentBeam
from .shaking import shaking

_DERIVATIVES = {"omega": "angle", "alpha": "omega", "dq": "q", "ddq": "dq"}
_DERIVATIVES |= {"vx": "x", "vy": "y", "ax": "vx", "ay": "vy"}
NEGLIGIBLE_EXPONENT = -36.0
HIGH_POWER = 8
"""From this exponent on, a pulse such as sin(t)^40 can hide from a series that starts beside it."""
FAR = 1e100
_LONGEST_SUM = 20


class Signals:
    def __init__(self, rig: Rig, bars: Iterable[FlexibleBar], defined: Mapping[str, Formula] | None = None) -> None:
        self._rig = rig
        self._channels: dict[str, Formula] = {"t": rig.time, **(defined or {})}
        self._bent = {bar.name: BentBeam(rig, bar) for bar in bars}
        self._beams: dict[str, Forces] = {**self._bent}
        self.guards: list[Formula] = []
        """These change sign at the knots of a table, where an angle may wrap, and where a pulse begins to count."""

    def define(self, name: str, formula: Formula) -> None:
        self._channels[name] = formula

    def channel(self, name: str) -> Formula:
        """Return a channel in SI."""
        if name not in self._channels:
            if name in self._rig.model.probes:
                for probe in probe_order(self._rig.model):
                    formula = self.formula(self._rig.model.probes[probe])
                    is_long = len(formula.terms) > _LONGEST_SUM  # or a chain of probes would grow as its square
                    self._channels[probe] = formula.graph.of(formula.graph.node_of(formula)) if is_long else formula
            else:
                self._channels[name] = self._built_in(name)
        return self._channels[name]

    def formula(self, value: Value, known: Mapping[str, Formula] | None = None) -> Formula:
        """Return a checked value or expression. ``known`` gives formulas to stand for some of its channels."""
        return self.translate(self._rig.numbers.expression(value), known)

    def beam(self, body: str) -> Forces:
        """Return the forces within a bar."""
        if body not in self._beams:
            self._beams[body] = Beam(self._rig, body)
        return self._beams[body]

    def _built_in(self, name: str) -> Formula:
        rig = self._rig
        owner, _, part = name.rpartition(".")
        if name in rig.outputs:
            return rig.outputs[name]()
        if name in SHAKING:
            self._channels |= shaking(rig)
            return self._channels[name]
        if owner.count(".") == 2:  # one of the line_channels
            bar, _, station = owner.split(".")
            return self._bent[bar].line(int(station), part)
        if part in ("stress", *BAR_LOADS):
            try:
                return self.beam(owner).greatest(part)
            except ModelError:  # a bar whose mass, centre and inertia are all typed may have no length
                return rig.graph.formula(math.nan)
        if part in _DERIVATIVES:
            return rig.rate(self.channel(f"{owner}.{_DERIVATIVES[part]}"))
        if part in ("x", "y"):
            return rig.point(owner).x if part == "x" else rig.point(owner).y
        if part in ("theta1", "theta2"):
            return self._triangle(self._dyads[owner])[part == "theta2"]
        return rig.frames[owner].angle if part == "angle" else rig.travel[owner]

    def translate(self, expression: Expression, known: Mapping[str, Formula] | None = None) -> Formula:
        """As ``formula``, for a tree whose numbers are in SI."""
        rig = self._rig
        if isinstance(expression, Number):
            return rig.graph.formula(expression.value)
        if isinstance(expression, Name):
            if expression.text in rig.numbers.parameters:
                return rig.graph.formula(rig.numbers.of(expression.text))
            return known[expression.text] if known and expression.text in known else self.channel(expression.text)
        if expression.function in POINT_FUNCTIONS:
            first, vertex, *last = map(rig.point, names_in(expression))
            if not last:
                return (first - vertex).length()
            self.guards.append((first - vertex).left().dot(last[0] - vertex))
            return (first - vertex).angle_to(last[0] - vertex)
        arguments = [self.translate(argument, known) for argument in expression.arguments]
        if expression.function in rig.model.tables:
            return self._table(expression.function, arguments[0])
        constants = [argument.constant for argument in arguments if argument.constant is not None]
        if len(constants) == len(arguments):
            return rig.graph.formula(apply(expression.function, constants))
        if expression.function == "exp":  # a large one is negligible too, as a divisor
            self.guards += [arguments[0] - NEGLIGIBLE_EXPONENT, arguments[0] + NEGLIGIBLE_EXPONENT]
        if expression.function == "^" and (exponent := arguments[1].constant or 0.0) >= HIGH_POWER:
            self.guards.append(arguments[0] * arguments[0] - math.exp(2 * NEGLIGIBLE_EXPONENT / exponent))
        if expression.function == "atan2":
            self.guards.append(arguments[0])
        return FUNCTIONS[expression.function](*arguments)

    def _table(self, name: str, x: Formula) -> Formula:
        graph, (knots, rows, (first, last), is_periodic) = x.graph, computed(_pieces, self._rig.numbers, name)
        if is_periodic:
            period = knots[-1] - knots[0]
            x = x - period * graph.call(Op.ROUND, (x - knots[0]) / period - 0.5)
            cuts, starts, lows, highs = knots[1:-1], knots[:-1], knots[:-1], knots[1:]
        else:  # a level piece at each end
            cuts, starts, lows, highs = knots, [knots[0], *knots], [-FAR, *knots], [*knots, FAR]
            rows = [[first, *rows[0], last], *([0.0, *row, 0.0] for row in rows[1:])]
        self.guards += [x - graph.look_up(x, cuts, lows), graph.look_up(x, cuts, highs) - x]
        offset = x - graph.look_up(x, cuts, starts)
        return reduce(
            lambda total, row: total * offset + graph.look_up(x, cuts, row), reversed(rows), graph.formula(0.0)
        )

    @cached_property
    def _dyads(self) -> dict[str, Dyad]:
        return {dyad.joints[1]: dyad for dyad in find_dyads(self._rig.model)}

    def _triangle(self, dyad: Dyad) -> tuple[Formula, Formula]:
        first, inner, last = dyad.joints
        at_inner = self._toward(inner, first).angle_to(self._toward(inner, last))
        if isinstance(self._rig.model.joints[inner], Slider):  # at infinity the angle is always 0, and tells no side
            at_inner = self._toward(last, inner).angle_to(self._toward(last, first))
        if all(isinstance(self._rig.model.joints[name], Slider) for name in (first, last)):
            return at_inner, at_inner
        return self._toward(first, last).angle_to(self._toward(first, inner)), at_inner

    def _toward(self, start: str, end: str) -> Vector:
        """Return the direction from one joint to another, a slider lying at infinity to the left of its guide."""
        rig = self._rig
        here, there = rig.model.joints[start], rig.model.joints[end]
        for joint, sign in ((there, 1.0), (here, -1.0)):
            if isinstance(joint, Slider):
                axis = rig.graph.formula(rig.numbers.of(joint.axis))
                return rig.frame_at(joint.between[0]).direction(cos(axis), sin(axis)).left() * sign
        return rig.point(there.between[0]) - rig.point(here.between[0])


def _pieces(numbers: Numbers, table: str) -> tuple[list[float], list[list[float]], list[float], bool]:
    """Return a table's knots, its coefficients by power, its values at both ends, and whether it repeats."""
    curve = curve_of(numbers, table)
    return curve.knots.tolist(), curve.coefficients.tolist(), curve(curve.knots[[0, -1]]).tolist(), curve.periodic
