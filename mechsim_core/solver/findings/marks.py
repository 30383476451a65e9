"""The one answer to whether a channel is indeterminate or unbounded, which rows, peaks, measures and plots all ask."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from ...model.channels import BAR_LOADS, SHAKING, bars_of, channels_of, line_channels, optional_channels
from ...model.checks import probe_order
from ...model.document import Actuator, Model
from ...model.expressions.functions import POINT_FUNCTIONS
from ...model.expressions.grammar import Call, Expression, Name
from ...model.expressions.numbers import expression_of
from ...model.memory import remembered_across_numbers

if TYPE_CHECKING:  # it loads the kernels, which the window starts without
    from .events import Event

_SPEEDS = {"alpha": "omega", "ddq": "dq", "ax": "vx", "ay": "vy"}


class ChannelMarks:
    """The solver marks joints and drivers. A channel has the marks of all those that it rests on."""

    def __init__(self, model: Model) -> None:
        channels = channels_of(model)
        self._owners = {
            name: frozenset([channel.owner])
            for name, channel in channels.items()
            if channel.role == "reaction" and name not in SHAKING
        }
        self._shakes = {name: frozenset([name]) for name in SHAKING}
        self._takers = {
            name: frozenset([name]) if name.endswith(".resistance") else owners for name, owners in self._owners.items()
        }
        accelerations = (name.rpartition(".") for name, channel in channels.items() if channel.role == "acceleration")
        self._speeds = {f"{owner}.{part}": frozenset([f"{owner}.{_SPEEDS[part]}"]) for owner, _, part in accelerations}
        self.speeds = sorted(frozenset[str]().union(*self._speeds.values()))
        """Every channel that is a speed."""
        for name, driver in model.drivers.items():
            if isinstance(model.joints[driver.joint], Actuator):  # its eyes carry the driver's effort
                for force in ("fx", "fy", "f"):
                    self._owners[f"{driver.joint}.{force}"] |= {name}
        for bar in bars_of(model):
            joints = {name for name, joint in model.joints.items() if bar in joint.all_bodies}
            owners = frozenset(joints | {name for name, driver in model.drivers.items() if driver.joint in joints})
            along = line_channels(bar, "stress") if model.bodies[bar].flexible else []
            for name in (*(f"{bar}.{part}" for part in ("stress", *BAR_LOADS)), *along):
                self._owners[name] = owners
                self._takers[name] = owners | {f"{joint}.resistance" for joint in joints}
        for name in probe_order(model):
            read = set(_channels_in(expression_of(model.probes[name])))
            self._shakes[name] = frozenset().union(*(self._shakes.get(each, ()) for each in read))
            self._owners[name] = frozenset().union(*map(self.rests_on, read))
            self._takers[name] = frozenset().union(*(self._takers.get(each, ()) for each in read))
            self._speeds[name] = frozenset().union(*map(self.speeds_under, read))

    def rests_on(self, channel: str) -> frozenset[str]:
        """Return the joints and drivers whose reactions a channel holds or reads; none for the motion."""
        return self._owners.get(channel, frozenset())

    def speeds_under(self, channel: str) -> frozenset[str]:
        """Return the speeds whose rates a channel holds or reads. It is unbounded where one of them jumps."""
        return self._speeds.get(channel, frozenset())

    def is_indeterminate(self, channel: str, indeterminate: Iterable[str]) -> bool:
        """Give it ``Simulation.indeterminate`` as it is at the end, since that can grow during a run."""
        return not self.rests_on(channel).isdisjoint(indeterminate)

    def is_unbounded(self, channel: str, unbounded: Iterable[str]) -> bool:
        """Tell whether no finite value can be vouched for, at an event with these ``Event.unbounded``."""
        return not self.rests_on(channel).isdisjoint(unbounded)

    def is_unbounded_at(self, channel: str, event: Event) -> bool:
        """Do the same for a whole event. An impact may strike a joint's stop and spare its reaction, or the reverse."""
        if not self._shakes.get(channel, frozenset()).isdisjoint(event.shaken):
            return True
        if event.kind != "impact":
            return self.is_unbounded(channel, event.unbounded)
        struck = (*event.unbounded, *(f"{joint}.resistance" for joint in event.resisting))
        return not self._takers.get(channel, frozenset()).isdisjoint(struck)


def _channels_in(expression: Expression) -> Iterator[str]:
    """Yield the names that an expression reads, but for points: one may be called ``stress`` or ``fx``."""
    if isinstance(expression, Name):
        yield expression.text
    elif isinstance(expression, Call) and expression.function not in POINT_FUNCTIONS:
        for argument in expression.arguments:
            yield from _channels_in(argument)


@remembered_across_numbers(but=optional_channels)
def marks_of(model: Model) -> ChannelMarks:
    """Return the marks of a checked model's channels."""
    return ChannelMarks(model)
