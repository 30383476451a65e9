"""What a reviewer reads first: the motor, the worst bearing and the weakest link."""

import math
from collections.abc import Iterator

from mechsim_core import Report
from mechsim_core.analysis.sizing.tally import Figures
from mechsim_core.model.expressions import units

from .blocks import Table
from .spelling import Spelling, figure, mark_of, quantity_of
from .tables import effort_word, marked_table, safety_text

Row = list[str]


def answers(report: Report, spelling: Spelling) -> Table:
    rows = [*_motors(report, spelling), *_bearings(report, spelling), *_link(report, spelling)]
    return marked_table(["To size", "Which", "What it must bear"], rows)


def _peak(words: str, each: Figures, spelling: Spelling, *, with_rms: bool = False) -> str:
    if each.peak is None:
        return f"{words}: unbounded at t = {figure(each.time, 5)} s" if each.unbounded else f"{words}: no figure"
    unit = spelling.unit(quantity_of(each.unit))
    return (
        f"{words}: peak {spelling.of(each, each.peak)} {unit}"
        + f", RMS {spelling.of(each, each.rms)} {unit}" * with_rms
    )


def _spread(report: Report, each: Figures, spelling: Spelling) -> Iterator[str]:
    if report.chaos and (spread := report.chaos.scattered.get(each.channel)):
        low, high = (spelling.amount(end, quantity_of(each.unit)) for end in spread)
        yield f"Chaotic: that peak was {low} to {high} in {report.chaos.runs} runs"


def _motors(report: Report, spelling: Spelling) -> Iterator[Row]:
    if not report.drivers:
        yield ["Motor", "–", "The model has no driver and no motor.", ""]
    for name, drive in report.drivers.items():
        lines = [
            _peak(effort_word(drive.effort).capitalize(), drive.effort, spelling, with_rms=True),
            *_spread(report, drive.effort, spelling),
            _peak("Speed", drive.speed, spelling),
            _peak("Power", drive.power, spelling, with_rms=True),
        ]
        marks = max(map(mark_of, (drive.effort, drive.speed, drive.power)), key=len)
        yield ["Motor", f"{name}, at {drive.joint}", "\n".join(lines), marks]


def _bearings(report: Report, spelling: Spelling) -> Iterator[Row]:
    """A mesh, a weld and a cylinder are no bearings."""
    joints = report.model.joints
    bearings = {name: each for name, each in report.bearings.items() if each.motion and joints[name].constraints}
    if not bearings:
        return
    peaks = {name: math.inf if each.force.unbounded else each.force.peak or 0 for name, each in bearings.items()}
    worst, *alike = _greatest(peaks)
    force, lines = bearings[worst].force, [_peak("Force", bearings[worst].force, spelling, with_rms=True)]
    lines += _spread(report, force, spelling)
    if alike:
        lines.append(f"{'Unbounded too' if force.unbounded else 'The same peak'}: {', '.join(alike)}")
    is_open = any(each.force.indeterminate for each in bearings.values())
    yield ["Worst bearing", worst, "\n".join(lines), mark_of(force) or "others are indeterminate" * is_open]
    if not force.unbounded and (
        rated := {name: each.ball_rating for name, each in bearings.items() if each.ball_rating}
    ):
        name = _greatest(rated)[0]
        need = f"C = {spelling.amount(rated[name], units.FORCE)} as a ball bearing, for {figure(report.life, 6)} h"
        yield ["Highest rating", name, need, mark_of(bearings[name].force) or "others are indeterminate" * is_open]


def _greatest(values: dict[str, float]) -> list[str]:
    """Return the names that share the greatest value, but for the solver's error."""
    least = max(values.values()) * (1 - 1e-6)
    return [name for name, value in values.items() if value >= least]


def _link(report: Report, spelling: Spelling) -> Iterator[Row]:
    if not report.links:
        yield ["Weakest link", "–", "Not checked: only a bar with a width and a thickness has a stress.", ""]
        return
    name, link = min(report.links.items(), key=lambda each: each[1].safety)
    factors = {
        "yield": link.yield_safety,
        "buckling in the plane": link.in_plane.safety,
        "buckling out of the plane": link.out_of_plane.safety,
    }
    if link.unbounded:
        lines = [f"Stress: unbounded at t = {figure(link.stress.time, 5)} s"]
        if alike := [other for other, each in report.links.items() if each.unbounded and other != name]:
            lines.append(f"Unbounded too: {', '.join(alike)}")
    else:
        lines = [f"Stress: peak {spelling.amount(link.stress.value, units.PRESSURE)}"]
        against = f", against {min(factors, key=factors.__getitem__)}" * math.isfinite(link.safety)
        lines.append(f"Safety factor: {safety_text(link.safety)}{against}")
    if others := [body for body in report.model.bodies if body not in report.links]:
        lines.append(f"Not checked, for want of a bar's section: {', '.join(others)}")
    is_open = any(each.indeterminate for each in report.links.values())
    yield ["Weakest link", name, "\n".join(lines), mark_of(link, link.safety) or "others are indeterminate" * is_open]
