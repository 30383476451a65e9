"""The cycle's plots, by topic. A curve's ``times`` are its q in SI. Needs no Qt."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mechsim_core.model.expressions import units
from mechsim_core.solver.findings.marks import marks_of

from ..live.history import Array
from ..plots.figure import Curve, Figure, Marks, Pane
from ..plots.series import envelope, range_of
from ..widgets.shown_units import PLAIN, RADIAN, Shown, Spelling

if TYPE_CHECKING:
    from mechsim_core import Cycle

INERTIA, MOTION, REACTIONS, AT_REST, OUTPUT = "Inertia and force", "Motion", "Reactions", "Forces at rest", "Output"
_NOISE = 1e-8
"""A column is rounding if it is under this share of what columns of its kind come to. Crossings leave the most."""
_MOST_ADVANTAGE = 8
"""Times the least: the top of an axis on which the advantage runs off to infinity."""


class _Line(NamedTuple):
    title: str
    values: Array
    is_indeterminate: bool = False


class _Plot(NamedTuple):
    """One pane, in SI. A line is drawn as zero if it is rounding beside ``usual``."""

    unit: Shown
    lines: list[_Line]
    usual: float = 0.0
    ceiling: float = np.inf


def in_words(channel: str, quantity: units.Quantity) -> str:
    """Name a position channel, as in "travel of guide"."""
    owner, _, part = channel.rpartition(".")
    if part in ("x", "y"):
        return f"{part} of {owner}"
    return f"{'angle' if quantity == units.ANGLE else 'travel'} of {owner}"


def advantage_unit(cycle: Cycle, output: str, spelling: Spelling) -> Shown:
    """Return the unit of the output's effort over the input's."""
    out, into = (units.TORQUE if cycle.channels[name].unit == "rad" else units.FORCE for name in (output, "q"))
    return spelling.of(out).per(spelling.of(into))


def cycle_topics(cycle: Cycle) -> list[str]:
    """Return what can be plotted."""
    return list(_Topics(cycle, PLAIN).all())


def cycle_figure(cycle: Cycle, topic: str, spelling: Spelling = PLAIN) -> Figure:
    """Plot a topic against q."""
    topics, q, across = _Topics(cycle, spelling), cycle["q"], spelling.of(cycle.channels["q"].quantity)
    plots = [plot for plot in topics.all()[topic]() if plot.lines]
    is_at_rest = topic == AT_REST or (topic == REACTIONS and not topics.moves)
    reached = q[np.isfinite(cycle["dq"])]
    is_short = topic in (MOTION, REACTIONS) and topics.moves and bool(np.isnan(cycle["dq"][1:-1]).any())
    low, high = reached[[0, -1]] if is_short else q[[0, -1]]
    crossings = np.array(cycle.singular)
    poles = {at for places in cycle.unbounded.values() for at in places}
    # Beside a crossing or a pole, the size of a sample is an accident.
    edges = np.concatenate([crossings, crossings + q[-1] - q[0], sorted(poles)])
    is_clear = np.abs(q[:, None] - edges).min(axis=1, initial=np.inf) > 0.015 * (high - low)
    crossings = crossings[(crossings >= low - 1e-7) & (crossings <= high + 1e-7)] / across.size
    panes, colour = [], 0
    for plot in plots:
        columns = [_without_noise(line.values, is_clear, plot.usual) / plot.unit.size for line in plot.lines]
        ceiling = plot.ceiling / plot.unit.size
        shown = range_of(np.minimum(column[is_clear], ceiling) for column in columns)
        curves = []
        for line, column in zip(plot.lines, columns, strict=True):
            rows, drawn = envelope(q, column), np.minimum(column, 2 * ceiling)
            curves.append(Curve(line.title, q[rows] / across.size, drawn[rows], q[rows], colour, line.is_indeterminate))
            colour += 1
        marks = Marks("singular pose", "◆", list(crossings), [shown[1]] * len(crossings), ruled=True)
        panes.append(Pane(plot.unit.name or "ratio", shown, curves, [marks]))
    has_forces = topic in (REACTIONS, AT_REST)
    notes = {
        "The motion does not reach the rest of the cycle.": is_short,
        f"“{AT_REST}” covers it all.": is_short and topic == REACTIONS and cycle.at_rest,
        "It hardly moves, if at all.": is_at_rest and topic == REACTIONS,
        f"Held at {cycle.joint} in each position, with no friction.": is_at_rest,
        "At a singular pose a reaction may be unbounded: read no peak there.": has_forces and cycle.singular,
        "A force may be unbounded at an end that is no stop.": is_at_rest and set(cycle.ends or ()) - {"stop"},
        f"Held still: {', '.join(cycle.held)}.": cycle.held,
    }
    x_label = across.label(f"{in_words(f'{cycle.joint}.q', cycle.channels['q'].quantity)} (q)")
    note = " ".join(note for note, applies in notes.items() if applies)
    return Figure(topic, (low / across.size, high / across.size), panes, note, x_label)


class _Topics:
    def __init__(self, cycle: Cycle, spelling: Spelling) -> None:
        self._cycle, self._spelling = cycle, spelling
        self._turns = cycle.channels["q"].unit == "rad"
        self.moves = np.isfinite(cycle["dq"]).sum() > 1
        self._length = _typical(cycle[name] for name in cycle.channels if name.endswith((".x", ".y"))) or 1.0
        self._step = 1.0 if self._turns else self._length  # an ordinary change of q
        self._per = RADIAN if self._turns else spelling.of(units.LENGTH)
        self._joints = list(cycle.model.view.reactions or list(cycle.model.joints)[:4])
        if not self._turns and cycle.joint not in self._joints:
            self._joints.append(cycle.joint)

    def all(self) -> dict[str, Callable[[], list[_Plot]]]:
        cycle = self._cycle
        topics: dict[str, Callable[[], list[_Plot]]] = {INERTIA: self._inertia}
        if self.moves:
            topics |= {MOTION: self._motion, REACTIONS: self._reactions}
        if cycle.at_rest:
            topics |= {REACTIONS: topics.get(REACTIONS, self._at_rest), AT_REST: self._at_rest}
        if cycle.output:
            topics[OUTPUT] = self._output
        if cycle.transmission:
            topics["Transmission angles"] = self._transmission
        topics |= {f"Body {name}": partial(self._analogues, [f"{name}.angle"]) for name in cycle.model.bodies}
        for point in cycle.model.point_names():
            if f"{point}.x" in cycle.channels:
                topics[f"Point {point}"] = partial(self._analogues, [f"{point}.x", f"{point}.y"])
        return topics

    def _inertia(self) -> list[_Plot]:
        cycle, unit = self._cycle, self._unit("V")
        inertia, effort = ("inertia", "torque") if self._turns else ("mass", "force")
        force = _typical(cycle.at_rest.reactions.values()) if cycle.at_rest else 0.0
        return [
            _Plot(unit, [self._line("V", f"reduced {inertia} (V)")]),
            _Plot(unit.per(self._per), [self._line("W", "half its slope (W)")], _typical([cycle["V"]]) / self._step),
            _Plot(self._unit("Q"), [self._line("Q", f"loads' {effort} (Q)")], force * self._length / self._step),
        ]

    def _motion(self) -> list[_Plot]:
        usual = _typical([self._cycle["dq"]]) ** 2 / self._step
        return [
            _Plot(self._unit("dq"), [self._line("dq", f"speed of {self._cycle.joint}")]),
            _Plot(self._unit("ddq"), [self._line("ddq", "its acceleration")], usual),
        ]

    def _reactions(self) -> list[_Plot]:
        names = [*(f"{name}.f" for name in self._joints), *(f"{name}.effort" for name in self._cycle.model.drivers)]
        return self._forces({name: self._line(name, _force_words(name)) for name in names})

    def _at_rest(self) -> list[_Plot]:
        cycle, rest = self._cycle, self._cycle.at_rest
        assert rest
        lines, marks = {"Q": _Line(f"effort that holds {cycle.joint}", rest.effort)}, marks_of(cycle.model)
        for name, values in rest.reactions.items():
            if name.endswith(".effort") or name.removesuffix(".f") in self._joints:
                is_open = marks.is_indeterminate(name, rest.indeterminate)
                lines[name] = _Line(_force_words(name) + " (indeterminate)" * is_open, values, is_open)
        return self._forces(lines)

    def _forces(self, lines: dict[str, _Line]) -> list[_Plot]:
        """Return a pane for the joints, one for the efforts that are torques, and one for those that are forces."""
        joints = [line for name, line in lines.items() if name.endswith(".f")]
        force = _typical(line.values for line in joints)
        plots = [_Plot(self._spelling.of(units.FORCE), joints, force)]
        for quantity, usual in ((units.TORQUE, force * self._length), (units.FORCE, force)):
            efforts = [
                line
                for name, line in lines.items()
                if not name.endswith(".f") and self._cycle.channels[name].quantity == quantity
            ]
            plots.append(_Plot(self._spelling.of(quantity), efforts, usual))
        return plots

    def _output(self) -> list[_Plot]:
        cycle, output = self._cycle, self._cycle.output
        assert output
        plots = self._analogues([output.name])[:2]
        if output.advantage is not None:
            with np.errstate(divide="ignore"):
                values = 1 / np.abs(cycle[f"{output.name}'"])
            ceiling = max(_MOST_ADVANTAGE * output.advantage, 2 * _typical([values]))
            line = _Line("mechanical advantage" + " (off the scale in places)" * bool((values > ceiling).any()), values)
            plots.append(_Plot(advantage_unit(cycle, output.name, self._spelling), [line], ceiling=ceiling))
        return plots

    def _transmission(self) -> list[_Plot]:
        lines = [self._line(f"{name}.transmission", f"at {name}") for name in self._cycle.transmission]
        return [_Plot(self._spelling.of(units.ANGLE), lines)]

    def _analogues(self, names: list[str]) -> list[_Plot]:
        """Return panes for some positions of one kind, and for their first and second derivatives by q."""
        quantity, unit = self._cycle.channels[names[0]].quantity, self._unit(names[0])
        size = 1.0 if quantity == units.ANGLE else self._length
        plots = [_Plot(unit, [self._line(name, in_words(name, quantity)) for name in names], size)]
        above = RADIAN if quantity == units.ANGLE and self._turns else unit
        for order, words in ((1, "speed ratio"), (2, "its slope")):
            lines = [
                self._line(name + "'" * order, f"{words} ({name.rpartition('.')[2]}{'′″'[order - 1]})")
                if len(names) > 1
                else self._line(name + "'" * order, words)
                for name in names
            ]
            plots.append(_Plot(above.per(self._per, order), lines, size / self._step**order))
        return plots

    def _unit(self, column: str) -> Shown:
        return self._spelling.of(self._cycle.channels[column].quantity)

    def _line(self, column: str, words: str) -> _Line:
        cycle = self._cycle
        is_open = "." in column and marks_of(cycle.model).is_indeterminate(column, cycle.indeterminate)
        title = words + " (indeterminate)" * is_open + " → ∞" * (column in cycle.unbounded)
        return _Line(title, cycle[column], is_open)


def _force_words(channel: str) -> str:
    owner, _, part = channel.rpartition(".")
    return f"force in {owner}" if part == "f" else f"effort of {owner}"


def _typical(columns: Iterable[Array]) -> float:
    """Return the largest of the columns' middling magnitudes, which a pole does not sway."""
    known = (np.abs(column[np.isfinite(column)]) for column in columns)
    return max((float(np.median(values)) for values in known if len(values)), default=0.0)


def _without_noise(values: Array, is_clear: NDArray[np.bool_], usual: float) -> Array:
    known = np.abs(values[is_clear & np.isfinite(values)])
    return values * 0.0 if len(known) and known.max() <= _NOISE * usual else values
