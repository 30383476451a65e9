"""Check a cam's design, find its jump speed, and write its profile for cutting."""

from __future__ import annotations

import argparse
import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core.model.curves.designing import Diagram

    from ..plots.figure import Figure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--joint", metavar="NAME", help="the cam, if the model has several")
    parser.add_argument("--dxf", metavar="FILE", help="write the profile, in millimetres")
    parser.add_argument("--chord", metavar="LENGTH", default="1 um", help="the most that a chord may stray (1 um)")
    parser.add_argument("--speed", metavar="SPEED", default="1 rad/s", help="the cam's, for the plots (1 rad/s)")
    options.add_outputs(parser, table="the profile in millimetres, with a law's motion", picture="a law's plots")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import ModelError, cam_report
    from mechsim_core.exchange.drawings.cam_profile import profile_table, write_profile_dxf
    from mechsim_core.model.expressions import units
    from mechsim_core.model.expressions.numbers import Numbers

    model = options.load_model(arguments)
    options.prepare(arguments)
    speed = Numbers(model).of(arguments.speed, units.ANGULAR_SPEED)
    if speed <= 0:
        raise ModelError("--speed must be greater than zero")
    table, error = profile_table(model, arguments.joint, arguments.chord)
    report = cam_report(model, arguments.joint)
    diagram = report.diagram
    if diagram is None and options.pictures_asked(arguments):
        raise ModelError("only a cam with a 'law' has plots; 'mechsim run MODEL --canvas FILE' draws any cam")
    if arguments.dxf:
        write_profile_dxf(arguments.dxf, model, report.joint, arguments.chord)
    lines = [*(_design_lines(diagram) if diagram else ()), *report.warnings, report.jump.message]
    if arguments.dxf or arguments.csv or arguments.xlsx:
        lines.append(f"The profile has {len(table) - 1:,} chords, at most {error * 1e3:.2g} mm from the curve.")
    summary = report.summary() | {"chordal_error": error}
    options.finish(arguments, summary, lines, table, partial(_figures, diagram, speed) if diagram else None)
    return Exit.DONE


def _design_lines(diagram: Diagram) -> Iterator[str]:
    unit, scale = ("deg", 180 / math.pi) if diagram.design.follower.arm else ("mm", 1e3)
    peaks = (
        f"{name} {peak * scale:.5g} {unit}{per}" if math.isfinite(peak) else f"{name} unbounded"
        for (name, peak), per in zip(diagram.peaks.items(), ("", "/rad", "/rad^2", "/rad^3"), strict=True)
    )
    yield f"Peaks against the cam's turn: {', '.join(peaks)}."
    (steepest, there), (sharpest, here) = diagram.steepest, diagram.sharpest
    yield f"The greatest pressure angle is {math.degrees(steepest):.1f}°, at {math.degrees(there):.1f}°."
    yield f"The least convex radius is {sharpest * 1e3:.4g} mm, at {math.degrees(here):.1f}°."
    if diagram.least_base is None:
        yield "No base circle is free of both undercut and too steep a pressure angle."
    else:
        yield f"The least sound base radius is {diagram.least_base * 1e3:.3g} mm."


def _figures(diagram: Diagram, speed: float) -> list[Figure]:
    from ..cams.figures import motion_figure, shape_figure
    from ..widgets.shown_units import PLAIN

    return [motion_figure(diagram, speed, PLAIN), shape_figure(diagram, PLAIN)]
