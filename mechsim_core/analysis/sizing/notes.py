"""A report's warnings, events and assumptions, as sentences."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...model.document import Gear, Model, Rack
from ...model.elasticity import described, has_play, is_ideal
from ...model.expressions.numbers import Numbers
from ...model.following import followed_by
from ...model.shapes import mass_per_area
from ...solver.findings.events import Event
from ...solver.run.rattle import loose_joints
from ...solver.wording import listed
from .duty import Bearing, Drive
from .links import ASSUMPTIONS, Link
from .tally import Figures

_MOST_TIMES = 4
_NOTABLY_MORE = 1.01
_LEAST_SPREAD = 0.5

_LEAST_POWER = 1e-9
"""In W. An idling machine's power is rounding, of either sign."""


def event_sentences(events: Iterable[Event]) -> Iterator[str]:
    """Yield a sentence for each distinct event, with its times."""
    times: dict[str, list[float]] = {}
    for event in events:
        times.setdefault(event.message, []).append(event.time)
    for message, when in times.items():
        if len(when) > _MOST_TIMES:
            yield f"{len(when)} times from t = {when[0]:.6g} to {when[-1]:.6g} s: {message}"
        else:
            yield f"At t = {listed(f'{time:.6g}' for time in when)} s: {message}"


def mark_warnings(figures: Iterable[Figures]) -> Iterator[str]:
    """Yield what is unbounded and what is indeterminate."""
    every = list(figures)
    if names := [each.channel for each in every if each.unbounded]:
        yield (
            f"Unbounded: {', '.join(names)}. Rigid bodies give no finite value here, so no figure is given; "
            "the real load depends on play and elasticity."
        )
    if names := [each.channel for each in every if each.indeterminate]:
        yield (
            f"Indeterminate: {', '.join(names)}. Rigid bodies do not decide these. The figures share the load by the "
            "joints' stiffness, equally unless it is given; errors of manufacture can make them far greater."
        )


def start_up_warnings(before: Iterable[Figures], within: Sequence[Figures]) -> Iterator[str]:
    """Yield the loads that are greater before the span than in it, given the same channels for both."""
    noise, greater = _noise(each for each in within if each.unit == "N"), []
    for early, late in zip(before, within, strict=True):
        if late.peak is None or not late.channel.endswith((".f", ".torque", ".effort", ".stress")):
            continue
        if early.unbounded:
            greater.append(f"{early.channel} is unbounded at {early.time:.4g} s")
        elif (early.peak or 0.0) > _NOTABLY_MORE * late.peak + noise:
            greater.append(f"{early.channel} reaches {early.peak:.4g} {early.unit} at {early.time:.4g} s")
    if greater:
        yield f"Loads are greater before the span than in it: {'; '.join(greater)}."


def link_warnings(links: Mapping[str, Link]) -> Iterator[str]:
    """Yield the bars that would not stand their loads."""
    for name, link in links.items():
        ways = {
            "yields": link.yield_safety,
            "buckles in the plane": link.in_plane.safety,
            "buckles out of the plane": link.out_of_plane.safety,
        }
        failures = [f"{way} (safety factor {safety:.3g})" for way, safety in ways.items() if safety < 1]
        if failures and not link.unbounded:
            yield f"The bar {name} {listed(failures)}."


def part_turn_warnings(drives: Mapping[str, Drive], bearings: Mapping[str, Bearing]) -> Iterator[str]:
    """Yield the drivers that are still turning one way when a span with no cycle ends short of their turn."""
    for name, drive in drives.items():
        pin, is_one_way = bearings[drive.joint], (drive.speed.least or 0.0) * (drive.speed.greatest or 0.0) > 0
        if is_one_way and pin.motion == "turns" and (swept := math.degrees(pin.swept or 0.0)) < 359.9:
            yield f"{name} turns only {swept:.3g}° in this span, so greater loads may follow. Give a longer time."


def drive_warnings(drives: Mapping[str, Drive]) -> Iterator[str]:
    """Yield the drivers that brake on the whole. Their peaks look just as they would with the load's sign turned."""
    for name, drive in drives.items():
        if (drive.power.mean or 0.0) < -0.01 * (drive.power.rms or 0.0) - _LEAST_POWER:
            yield (
                f"The loads drive {name}: on the mean it takes {-(drive.power.mean or 0.0):.3g} W out of the machine. "
                "If it is no brake, check the sense of each load, and of the angle that a table reads."
            )


def lump_warnings(model: Model, links: Mapping[str, Link]) -> Iterator[str]:
    """Yield the bars whose typed mass properties leave little of their own material along them."""
    numbers = Numbers(model)
    for name, link in links.items():
        mass, center, inertia = numbers.mass_properties(name)
        material = mass_per_area(model.bodies[name], numbers.of) * link.bar.width * link.bar.length
        if link.bar.spread(mass, center, inertia).even < _LEAST_SPREAD * min(mass, material):
            yield (
                f"The centre of mass and inertia of {name} do not fit an even bar, so its mass is mostly taken as one "
                "lump, and its stress may be too low. For a counterweight or a bob, weld a body to a plain bar."
            )


def bearing_warnings(bearings: Mapping[str, Bearing]) -> Iterator[str]:
    """Yield where a dynamic rating alone would mislead."""
    noise = _noise(each.force for each in bearings.values())
    light = [
        name
        for name, each in bearings.items()
        if each.ball_rating is not None and (each.force.peak or 0.0) > each.ball_rating + noise
    ]
    if light:
        yield (
            f"At {', '.join(light)} the peak is above the dynamic rating that the life needs. "
            "Choose by the static rating, against the peak."
        )


def assumptions(model: Model, bearings: Mapping[str, Bearing], links: Mapping[str, Link], life: float) -> Iterator[str]:
    """Yield what the model and the figures take for granted."""
    numbers = Numbers(model)
    yield from _giving_way(model)
    x, y = numbers.pair(model.gravity)
    yield f"Gravity is ({x:g}, {y:g}) m/s²." if x or y else "There is no gravity."
    rubbing = [
        name
        for name, joint in model.joints.items()
        if numbers.of(joint.viscous) or numbers.of(getattr(joint, "friction", 0))
    ]
    yield f"Only {', '.join(rubbing)} of the joints have friction." if rubbing else "No joint has friction."
    if massless := [name for name in model.bodies if not numbers.mass_properties(name).mass]:
        yield f"These bodies have no mass: {', '.join(massless)}."
    if any(getattr(joint, "limits", None) for joint in model.joints.values()):
        yield "An impact on a stop takes no time, so its force is unbounded."
    if any(joint.type == "rope" for joint in model.joints.values()):
        yield "Ropes and their pulleys have no mass or friction. An exact rope's snap has an unbounded force."
    if any(isinstance(joint, Gear | Rack) and not has_play(joint) for joint in model.joints.values()):
        yield "Teeth mesh at the pitch point, with no backlash or losses."
    if any(joint.type == "cam" for joint in model.joints.values()):
        yield (
            "A cam's force is that along its normal, without friction or the stop at an end of its curve. "
            "The stress in its surface is not checked."
        )
    if any(joint.type == "geneva" for joint in model.joints.values()):
        yield (
            "A Geneva drive has no play or friction. Locked, its disc bears on a tip of the wheel's hollow; near each "
            "end of a rest the real disc covers only one tip, and a load the other way wedges it harder."
        )
    if model.drivers:
        yield "A driver keeps to its motion whatever effort that takes. Its own inertia and losses are left out."
    if servos := [name for name, driver in model.drivers.items() if followed_by(driver)]:
        yield f"These drivers are servos, which put no load on what they follow: {', '.join(servos)}."
    if any(each.life_turns for each in bearings.values()):
        yield (
            f"The ratings are for ISO 281's basic life of {life:g} h at this duty, which 90% of bearings reach, with "
            "one bearing to a joint under a purely radial load. No factor is applied for shock, lubrication or heat."
        )
    if any(each.motion == "oscillates" for each in bearings.values()):
        yield (
            "An oscillating bearing is counted by the angle that it sweeps: each 360°, there and back added up, is "
            "one revolution. Small swings also wear the raceways in one place, which that life does not cover."
        )
    if still := [name for name, each in bearings.items() if each.motion == "still"]:
        yield f"These joints do not move, so only the peak sizes them: {', '.join(still)}."
    yield "The loads on the frame include the weight and the drivers' reactions. Their torque is about the origin."
    if links:
        yield from ASSUMPTIONS
    if unchecked := [name for name in model.bodies if name not in links]:
        yield f"Only a bar with a width and a thickness has a stress. These have none: {', '.join(unchecked)}."


def _giving_way(model: Model) -> Iterator[str]:
    if is_ideal(model):
        yield "The bodies are rigid and move in one plane. The joints have no play, and carry no load out of the plane."
        return
    bending = [name for name, body in model.bodies.items() if body.flexible]
    yield "The bodies move in one plane, and the joints carry no load out of it."
    yield f"The bodies are rigid, but for {', '.join(bending)}." if bending else "The bodies are rigid."
    giving = [name for name, joint in model.joints.items() if has_play(joint)]
    yield f"Only {', '.join(giving)} of the joints give way." if giving else "The joints have no play."
    for name in giving:
        yield f"{name}: {'; '.join(described(Numbers(model), name))}."
    if giving:
        yield "Contact is elastic, with no film. The peak of a strike depends on the stiffness and damping above."
    if loose_joints(model):
        yield (
            "A joint with play starts centred, so its first strikes belong to the start. "
            "To leave them out, have the report begin later."
        )


def _noise(figures: Iterable[Figures]) -> float:
    return 1e-9 * max([1.0, *(each.peak or 0.0 for each in figures)])
