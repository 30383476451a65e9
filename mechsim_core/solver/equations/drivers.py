"""Drivers. Each acts at its own joint and nowhere else, even if it follows another, as a servo follows an encoder."""

from typing import NamedTuple

from ...elements.equations import Caution, Rig, RowKind
from ...formulas.scalars import computed
from ...formulas.symbolic import Formula
from ...kernels.operations import Op
from ...model.checks import doubts
from ...model.document import body_of
from ...model.errors import ModelError
from ...model.expressions.grammar import Name
from ...model.expressions.numbers import Numbers
from ...model.following import driven_channels, followed_by
from .signals import Signals

_LARGE_ACCELERATION = 1e4
"""A value is resolved to the tolerance times its size, so this keeps the steps from shrinking without end."""


class Follower(NamedTuple):
    """A driver whose position is a ``law`` of the positions that it ``reads``.

    It holds its joint at ``engaged`` × law + ``aim``. These two extras are 1 and 0 in a run. Assembly sets them
    otherwise, to bring the joint to its place without moving what it follows.
    """

    law: Formula
    reads: list[Formula]
    engaged: Formula
    aim: Formula


class Drivers:
    """Adds a model's drivers to its equations."""

    def __init__(self, rig: Rig, signals: Signals) -> None:
        self._rig, self._signals = rig, signals
        self._driven = driven_channels(rig.model)
        self._wanted: dict[str, Formula] = {}
        self.followers: dict[str, Follower] = {}
        for name in rig.model.drivers:
            rig.acting = name
            (self._add_winch if rig.model.drivers[name].joint in rig.ropes else self._add)(name)
        for owner, message in computed(_doubts, rig.numbers):
            rig.cautions.append(Caution(owner, rig.graph.formula(1.0), message))

    def _add(self, name: str) -> None:
        rig, driver = self._rig, self._rig.model.drivers[name]
        travel, wanted = rig.travel[driver.joint], self._prescribed(name)
        if reads := [self._signals.translate(part) for part in followed_by(driver)]:
            engaged, aim = (rig.extra(rig.zero, start=rig.graph.formula(value)) for value in (1.0, 0.0))
            self.followers[name] = Follower(wanted, reads, engaged, aim)
            wanted = engaged * wanted + aim
        kind: RowKind = "speed" if driver.position is None else "position"
        reaction = rig.constrain(name, kind, travel - wanted, rig.arm_of_travel(driver.joint))
        self._resolve_roots(wanted)
        if rig.gradient(wanted):
            self._unload_leader(name, wanted, reaction.guess)
        effort, supplied = reaction.value, reaction.value * rig.rate(wanted)
        rig.powers.append(supplied)
        rig.efforts[driver.joint].append(effort)
        rig.outputs |= {f"{name}.effort": lambda: effort, f"{name}.power": lambda: supplied}

    def _add_winch(self, name: str) -> None:
        """It sets a rope's length, so its effort is minus the tension."""
        rig, length = self._rig, self._prescribed(name)
        if rig.gradient(length):
            cause = "a winch can follow only the time and the q of driven joints; drive its drum, and follow that"
            raise ModelError(cause, key=("drivers", name, "position"), parts=[name])
        self._resolve_roots(length)
        effort = -rig.ropes[rig.model.drivers[name].joint].hold(length)
        supplied = effort * rig.rate(length)
        rig.powers.append(supplied)
        rig.outputs |= {f"{name}.effort": lambda: effort, f"{name}.power": lambda: supplied}

    def _prescribed(self, name: str) -> Formula:
        """Return where a driver wants its joint. A given speed is integrated, so that nothing drifts.

        A channel that another driver sets is read from that driver, which keeps the two joints' equations apart.
        """
        if name not in self._wanted:
            rig, driver = self._rig, self._rig.model.drivers[name]
            if driver.position is None:
                assert driver.speed is not None
                start = rig.ropes[driver.joint].length if driver.joint in rig.ropes else rig.travel[driver.joint]
                self._wanted[name] = rig.extra(self._signals.formula(driver.speed), start=start)
            else:
                channels = [part.text for part in followed_by(driver) if isinstance(part, Name)]
                leaders = {channel: self._driven[channel] for channel in channels if channel in self._driven}
                known = {channel: sign * self._prescribed(leader) for channel, (leader, sign) in leaders.items()}
                self._wanted[name] = self._signals.formula(driver.position, known)
        return self._wanted[name]

    def _resolve_roots(self, wanted: Formula) -> None:
        """Keep the steps short beside the foot of a law such as t^1.5, where the motion is too slight to do so."""
        rig = self._rig
        acceleration = rig.coasting_rate(rig.rate(wanted))
        if any(rig.graph.ops[node] == Op.POWER for node in rig.graph.below(acceleration.terms)):
            rig.resolved.append(acceleration + _LARGE_ACCELERATION)

    def _unload_leader(self, name: str, wanted: Formula, effort: Formula) -> None:
        """The row pushes back on all that it reads, as a cam would, so cancel that."""
        rig = self._rig
        bodies = {index // 3 for index in rig.gradient(rig.rows[-1].gap)}
        if len(bodies) > 2:
            names = [body_of(rig.order[body]) for body in sorted(bodies)]
            found = f"{len(names)} moving bodies ({', '.join(names)}), and the limit is two"
            if bent := next((name for name in names if names.count(name) > 1), None):
                found = f"all of {bent}, which is flexible"
            cause = f"its joint and what it follows involve {found}; follow the q of a driven joint, or give a speed"
            raise ModelError(cause, key=("drivers", name, "position"), parts=[name])
        rig.apply(effort, wanted, stores=True, feedback=True)  # its work is the driver's power, which is counted


def _doubts(numbers: Numbers) -> list[tuple[str, str]]:
    """Return the owner and the warning of each value that is in doubt, as it is from the first step."""
    return [(str(doubt.key[:2][-1]), str(doubt)) for doubt in doubts(numbers)]
