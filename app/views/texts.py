"""What the cycle and the modes come to, in sentences that the window and the command line share."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mechsim_core import Cycle, Modes

_ENDS = {"stop": "a stop", "dead point": "a dead point", "infinity": "a body goes to infinity"}
_VERDICTS = {
    "stable": "The equilibrium is stable.",
    "neutral": "The equilibrium is neutral: some motion meets no restoring force.",
    "divergence": "The equilibrium is unstable by divergence: the mechanism falls away from it.",
    "flutter": "The equilibrium is unstable by flutter: a vibration grows.",
}


def cycle_lines(cycle: Cycle) -> Iterator[str]:
    def spelt(q: float) -> str:
        return f"{math.degrees(q):.6g}°" if cycle.channels["q"].unit == "rad" else f"{q:.6g} m"

    if cycle.held:
        yield f"Held still: {', '.join(cycle.held)}."
    if cycle.limits and cycle.ends:
        low, high = (f"{spelt(q)} ({_ENDS[end]})" for q, end in zip(cycle.limits, cycle.ends, strict=True))
        yield f"{cycle.joint} moves only from {low} to {high}."
        for q in cycle.limits:
            if names := [name for name, places in cycle.unbounded.items() if q in places]:
                more = f" and {len(names) - 3} more columns" * (len(names) > 3)
                yield f"Unbounded at {spelt(q)}, and left empty: {', '.join(names[:3])}{more}."
    elif cycle.period != 1:
        yield (
            f"The pose repeats only after {cycle.period} turns."
            if cycle.period
            else "The pose does not repeat within 60 turns."
        )
    if cycle.is_left_behind:
        yield "The motion sets off the other way and never comes to these rows; give --turns the other sign."
    if cycle.balance is not None and "V" not in cycle.unbounded:
        yield f"Balance (min V / max V): {cycle.balance:.4g}."
    if cycle.work is not None:
        share = 1e-6 if cycle.unbounded else 1e-9
        noise = share * float(abs(cycle["Q"][1:-1]).max(initial=0.0) * (cycle["q"][-1] - cycle["q"][0]))
        yield f"Work of the loads: {cycle.work if abs(cycle.work) > noise else 0:.5g} J."
    if cycle.singular:
        yield f"Singular at {', '.join(map(spelt, cycle.singular))}."
    for joint, angle in cycle.transmission.items():
        yield f"Least transmission angle at {joint}: {math.degrees(angle):.1f}°."
    if cycle.whole_turns > 1 and (cycle.parameters or cycle.flywheel is not None):
        yield f"Over a whole cycle of {cycle.whole_turns} turns:"
    for name, value in cycle.parameters.items():
        yield f"Solved: {name} = {value:.8g} in SI units."
    if cycle.flywheel is not None:
        yield f"Flywheel to add at {cycle.joint}: {cycle.flywheel:.5g} kg·m²."
    if cycle.indeterminate:
        yield f"Indeterminate: {', '.join(cycle.indeterminate)}."
    yield from cycle.warnings


def verdict(modes: Modes) -> str:
    from mechsim_core.model.following import followed_by

    follows = {bool(followed_by(driver)) for driver in modes.model.drivers.values()}
    drivers = "The drivers are held still" + ", but for those that follow" * (True in follows) + "."
    return " ".join([_VERDICTS[modes.verdict], *[drivers] * (False in follows), *modes.warnings])


def static_rows(modes: Modes) -> Iterator[tuple[str, str]]:
    """Yield each static reaction and spring deflection: its name, and its value in words."""
    for name, channel in modes.channels.items():
        if channel.role == "reaction" and name.endswith((".f", ".effort")):
            yield (
                name,
                f"{modes.equilibrium[name]:.5g} {channel.unit}"
                + " (indeterminate)" * (channel.owner in modes.indeterminate),
            )
    for name, deflection in modes.deflections.items():
        yield (
            f"{name} is stretched by",
            f"{deflection:.5g} {'rad' if '*' in modes.channels[f'{name}.effort'].unit else 'm'}",
        )
