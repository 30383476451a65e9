"""Report the loads that size the bearings, drivers and links."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from textwrap import fill
from typing import TYPE_CHECKING

from mechsim_core.solver.wording import amount

from . import Exit, options
from .streams.progress import ProgressBar

if TYPE_CHECKING:
    from mechsim_core import Model, Report, Stretch
    from mechsim_core.analysis.sizing.steady import Span
    from mechsim_core.analysis.sizing.tally import Figures

_WIDTH = 100
_BEARINGS = "", "", "range", "swept", "mean speed", "equivalent, N", "ball C, N", "roller C, N", ""
_LINKS = "", "", "stress, MPa", "at t, s", "compression, N", "yield", "buckling in plane", "out of plane", ""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--time", metavar="T", help="cover the run up to this time, and not one steady cycle")
    parser.add_argument("--after", metavar="T0", help="cover the run from this time on")
    parser.add_argument("--life", metavar="HOURS", help="the life that the bearings' ratings are for (20000)")
    parser.add_argument("--tolerance", metavar="E", help="the solver's relative error in each step")
    options.add_chaos_check(parser)
    options.add_json(parser)
    parser.add_argument("--pdf", metavar="FILE", help="write it for a reviewer, with the drawing, inputs and plots")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import AssemblyError

    from .streams import outputs

    model = options.load_model(arguments)
    options.prepare(arguments)
    if arguments.pdf:
        from ..shell.startup import start_qt

        start_qt(on_screen=False)  # a missing library is better found before a long run than after it
    try:
        result = _report(model, arguments)
    except AssemblyError as error:
        if arguments.json:
            options.print_json({"status": "unassembled", "message": error.cause, "parts": error.parts})
        raise
    if arguments.pdf:
        from ..export.report.document import write_report

        write_report(result, options.name_of(model, arguments), arguments.pdf)
    if arguments.json:
        options.print_json(result.summary())
    else:
        stream = sys.stderr if outputs.take_standard_output(arguments) else sys.stdout
        print(text(result, model.name or arguments.model), file=stream)
    if result.status == "finished":
        return Exit.DONE
    print(f"mechsim: {arguments.model}: {result.events[-1].message}", file=sys.stderr)
    return Exit.CANNOT_GO_ON


def _report(model: Model, arguments: argparse.Namespace) -> Report:
    from mechsim_core import report
    from mechsim_core.analysis.sizing.duty import DEFAULT_LIFE

    def watch(stretch: Stretch, span: Span) -> None:
        if stretch.end < span.end:
            bar.show((stretch.end - span.start) / (span.end - span.start))

    life = DEFAULT_LIFE if arguments.life is None else arguments.life
    with closing(ProgressBar()) as bar:
        return report(model, arguments.time, arguments.after, life, arguments.tolerance, watch)


def text(report: Report, title: str) -> str:
    """Return a report for people to read."""
    span = report.span
    lines = [f"{title}: loads from t = {span.start:.6g} to {span.end:.6g} s", span.reason]
    lines += _sentences("Warnings", report.warnings)
    forces = [each for bearing in report.bearings.values() for each in (bearing.force, bearing.torque) if each]
    lines += _figures("Joints", forces)
    lines += _table(f"Bearings, for a life of {report.life:g} h", _BEARINGS, list(_bearing_rows(report)))
    lines += _figures("Drivers", [each for d in report.drivers.values() for each in (d.effort, d.speed, d.power)])
    lines += _figures("On the frame", report.shaking.values())
    lines += _table("Links, with their safety factors", _LINKS, list(_link_rows(report)))
    pressures = [f"{name}: {each.pressure / 1e6:.4g} MPa" for name, each in report.bearings.items() if each.pressure]
    lines += _sentences("Bearing pressure: the peak force over diameter times width", pressures)
    lines += _sentences("Rattle", [f"{name}: {each.words}" for name, each in report.rattle.items()])
    lines += _sentences("Events", report.happenings) + _sentences("Assumptions", report.assumptions)
    return "\n".join(lines)


def _figures(title: str, figures: Iterable[Figures]) -> list[str]:
    rows = [
        [
            each.channel,
            each.unit,
            "unbounded" if each.unbounded else _number(each.peak),
            _number(each.time if each.unbounded or each.peak is not None else None),
            *(_number(value, each.peak) for value in (each.rms, each.mean, each.least, each.greatest)),
            "indeterminate" * each.indeterminate,
        ]
        for each in figures
    ]
    return _table(title, ("", "", "peak", "at t, s", "RMS", "mean", "least", "greatest", ""), rows)


def _bearing_rows(report: Report) -> Iterator[list[str]]:
    for name, each in report.bearings.items():
        if each.motion and each.swept is not None and each.range is not None and each.mean_speed is not None:
            is_angle = each.travel_unit == "rad"
            speed = f"{each.mean_speed * 60 / math.tau:.5g} rpm" if is_angle else f"{each.mean_speed:.5g} m/s"
            yield [
                name,
                each.motion,
                *(amount(way, each.travel_unit or "") for way in (each.range, each.swept)),
                speed,
                *map(_number, (each.equivalent, each.ball_rating, each.roller_rating)),
                "unbounded" if each.force.unbounded else "indeterminate" * each.force.indeterminate,
            ]


def _link_rows(report: Report) -> Iterator[list[str]]:
    for name, link in report.links.items():
        factors = link.yield_safety, link.in_plane.safety, link.out_of_plane.safety
        yield [
            name,
            "",
            "unbounded" if link.unbounded else _number(link.stress.value / 1e6),
            _number(link.stress.time),
            _number(None if link.unbounded else link.compression.value),
            *("-" if link.unbounded or math.isinf(factor) else f"{factor:.4g}" for factor in factors),
            "indeterminate" * link.indeterminate,
        ]


def _number(value: float | None, beside: float | None = None) -> str:
    """What is mere rounding ``beside`` a greater value is shown as 0."""
    return "-" if value is None else "0" if abs(value) < 1e-9 * (beside or 1e-3) else f"{value:.6g}"


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    if not rows:
        return []
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    sides = "<<" + ">" * (len(header) - 3) + "<"
    lines = (
        "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=True))
        for row in (header, *rows)
    )
    return ["", title, *(f"  {line}".rstrip() for line in lines)]


def _sentences(title: str, sentences: Sequence[str]) -> list[str]:
    wrapped = [fill(sentence, _WIDTH, initial_indent="  - ", subsequent_indent="    ") for sentence in sentences]
    return ["", title, *wrapped] if wrapped else []
