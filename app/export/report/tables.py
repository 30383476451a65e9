"""A report's figures as tables. A row that is indeterminate or unbounded is tinted, and says so."""

import math
from collections.abc import Iterator, Sequence

from mechsim_core import Report
from mechsim_core.analysis.sizing.tally import Figures
from mechsim_core.model.channels import channels_of
from mechsim_core.model.expressions import units

from .blocks import Block, Heading, Table, Text
from .spelling import Spelling, figure, mark_of, noise_of, quantity_of

_SHAKING = {"force": "force", "fx": "force along x", "fy": "force along y", "torque": "moment about the origin"}


def marked_table(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[int] = ()) -> Table:
    """Each row ends with its mark. That column is left out if it is empty."""
    if flagged := [number for number, row in enumerate(rows) if row[-1]]:
        return Table([*header, "Caution"], rows, numeric, flagged)
    return Table(header, [row[:-1] for row in rows], numeric)


def tables(report: Report, spelling: Spelling) -> Iterator[Block]:
    yield from _bearings(report, spelling)
    yield from _play(report, spelling)
    if report.drivers:
        rows = [
            (name, words, each)
            for name, drive in report.drivers.items()
            for words, each in (
                (effort_word(drive.effort), drive.effort),
                ("speed", drive.speed),
                ("power", drive.power),
            )
        ]
        yield from (Heading("Drivers"), _of_figures("Driver", rows, spelling))
        yield Text("Positive power goes into the mechanism.", "muted")
    yield from _links(report, spelling)
    if report.shaking:
        rows = [("frame", _SHAKING[part], each) for part, each in report.shaking.items()]
        yield from (Heading("Shaking force"), _of_figures("On", rows, spelling))
        yield Text("All that the mechanism exerts on the ground, with its weight and its drivers.", "muted")


def effort_word(effort: Figures) -> str:
    return "torque" if quantity_of(effort.unit) == units.TORQUE else "force"


def _of_figures(owner: str, rows: Sequence[tuple[str, str, Figures]], spelling: Spelling) -> Table:
    cells = [
        [
            name,
            f"{words}, {spelling.unit(quantity_of(each.unit))}",
            "unbounded" if each.unbounded else spelling.of(each, each.peak),
            _when(each),
            *(spelling.of(each, value) for value in (each.rms, each.mean, each.least, each.greatest)),
            mark_of(each),
        ]
        for name, words, each in rows
    ]
    return marked_table([owner, "Quantity", "Peak", "at t, s", "RMS", "Mean", "Least", "Greatest"], cells, range(2, 8))


def _bearings(report: Report, spelling: Spelling) -> Iterator[Block]:
    if not report.bearings:
        return
    loads = [
        (name, words, each)
        for name, bearing in report.bearings.items()
        for words, each in (("force", bearing.force), ("moment", bearing.torque))
        if each
    ]
    yield from (Heading("Bearings"), Heading("The load in each joint", 2), _of_figures("Joint", loads, spelling))
    rows = []
    for name, each in report.bearings.items():
        if each.motion and each.travel_unit:
            way, speed = quantity_of(each.travel_unit), quantity_of(f"{each.travel_unit}/s")
            travel = [
                spelling.amount(*pair) for pair in ((each.range, way), (each.swept, way), (each.mean_speed, speed))
            ]
            ratings = [
                spelling.of(each.force, load) for load in (each.equivalent, each.ball_rating, each.roller_rating)
            ]
            rows.append([name, each.motion, *travel, *ratings, mark_of(each.force)])
    if rows:
        forces = [spelling.title(words, units.FORCE) for words in ("Equivalent", "Ball C", "Roller C")]
        yield Heading(f"Duty, and the ratings for a life of {figure(report.life, 6)} h", 2)
        yield marked_table(["Joint", "Motion", "Range", "Swept", "Mean speed", *forces], rows, range(2, 8))
        yield Text(
            "The range is from one extreme to the other, and the sweep adds up there and back. The equivalent load is "
            "the cube mean, weighted by that motion. C is the basic dynamic rating to look for in a catalogue.",
            "muted",
        )


def _play(report: Report, spelling: Spelling) -> Iterator[Block]:
    if report.rattle:
        rows = [
            [
                name,
                f"{each.touches:,}",
                figure(100 * each.apart, 3),
                *(
                    ("–", "–")
                    if each.time is None
                    else (spelling.number(each.strike, units.FORCE), _instant(each.time))
                ),
            ]
            for name, each in report.rattle.items()
        ]
        header = ["Joint", "Touches", "Apart, % of the time", spelling.title("Hardest strike", units.FORCE), "at t, s"]
        yield from (Heading("Rattle", 2), Table(header, rows, range(1, 5)))
    if pressures := {name: each.pressure for name, each in report.bearings.items() if each.pressure is not None}:
        rows = [[name, spelling.number(value, units.PRESSURE)] for name, value in pressures.items()]
        yield Heading("Bearing pressure", 2)
        yield Table(["Joint", spelling.title("At the peak", units.PRESSURE)], rows, (1,))
        yield Text(
            "The force over the pin's diameter times its width, which is what a plain bearing's rating limits. "
            "With a clearance the pin touches along a narrower strip, where the pressure is higher.",
            "muted",
        )
    if chaos := report.chaos:
        channels, scattered = channels_of(report.model), chaos.scattered
        rows = [
            [
                f"{name}, {spelling.unit(channels[name].quantity)}",
                *(spelling.number(end, channels[name].quantity) for end in ends),
                "does not repeat" * (name in scattered),
            ]
            for name, ends in chaos.spread.items()
        ]
        yield Heading("The spread of the peaks", 2)
        yield marked_table(["Load", "Least peak", "Greatest peak"], rows, (1, 2))
        yield Text(f"{chaos.message} {chaos.caution}", "muted")


def _links(report: Report, spelling: Spelling) -> Iterator[Block]:
    yield Heading("Links")
    if others := [name for name in report.model.bodies if name not in report.links]:
        yield Text(f"Not checked, since only a bar with a width and a thickness has a stress: {', '.join(others)}.")
    if not report.links:
        return
    kinds = {"Stress": units.PRESSURE, "Tension": units.FORCE, "Compression": units.FORCE}
    kinds |= {"Shear": units.FORCE, "Bending": units.TORQUE}
    loads, factors = [], []
    for name, link in report.links.items():
        peaks = zip(
            (link.stress, link.tension, link.compression, link.shear, link.bending), kinds.values(), strict=True
        )
        values = ("unbounded" if math.isinf(peak.value) else spelling.number(peak.value, kind) for peak, kind in peaks)
        loads.append([name, *values, _instant(link.stress.time), mark_of(link)])
        struts = (
            safety_text(each.safety) + f" ({each.formula})" * (0 < each.safety < math.inf)
            for each in (link.in_plane, link.out_of_plane)
        )
        strength = spelling.number(link.strength.yield_strength, units.PRESSURE)
        material = report.model.bodies[name].material
        factors.append([name, material, strength, safety_text(link.yield_safety), *struts, mark_of(link, link.safety)])
    yield Heading("The greatest loads, anywhere along each bar", 2)
    titles = (spelling.title(*each) for each in kinds.items())
    yield marked_table(["Link", *titles, "Peak stress\nat t, s"], loads, range(1, 7))
    yield Heading("Safety factors", 2)
    against = "Against\nyield", "Buckling\nin the plane", "Buckling\nout of the plane"
    header = ["Link", "Material", spelling.title("Yield strength", units.PRESSURE), *against]
    yield marked_table(header, factors, range(2, 6))


def safety_text(factor: float) -> str:
    """Round down, so that a link that fails never shows a 1."""
    if math.isinf(factor):
        return "no load"
    if not factor:  # the load is unbounded
        return "–"
    step = 10.0 ** (math.floor(math.log10(factor)) - 2)
    return figure(math.floor(factor / step + 1e-9) * step, 3)


def _when(each: Figures) -> str:
    if each.least is None or each.greatest is None:
        return _instant(each.time) if each.unbounded else "–"
    return "always" if each.greatest - each.least < noise_of(each) else _instant(each.time)


def _instant(time: float) -> str:
    return figure(round(time, 9), 5)
