"""Run a model, and write its channels and plots."""

from __future__ import annotations

import argparse
import sys
from contextlib import closing
from typing import TYPE_CHECKING

from . import Exit, options
from .progress import ProgressBar

if TYPE_CHECKING:
    from mechsim_core import Model, Result, Stretch

    from ..live.history import Recorder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument("--time", metavar="T", help="how long to run (the model's own time, or 10 s)")
    parser.add_argument("--dt", metavar="DT", help="the spacing of the rows; it never changes the motion")
    parser.add_argument("--tolerance", metavar="E", help="the solver's relative error in each step")
    parser.add_argument(
        "--channels",
        metavar="GLOB",
        action="append",
        help='keep only these columns, as in "*.f"; may be repeated, or separated by commas',
    )
    options.add_outputs(parser)
    parser.add_argument("--canvas-png", metavar="FILE", help="write a drawing of the last pose, with its traces")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import AssemblyError
    from mechsim_core.exchange.tables import write_csv

    from .run_report import report

    model = options.load_model(arguments.model, arguments.set)
    options.prepare(arguments)
    try:
        result, recorder = _run(model, arguments)
    except AssemblyError as error:
        if arguments.json:
            failure = {"status": "unassembled", "message": error.cause, "parts": error.parts}
            options.print_json(failure | {"end_time": 0.0, "solve_seconds": 0.0, "events": [], "indeterminate": []})
        raise
    if arguments.csv:
        write_csv(result, arguments.csv)
    if recorder:
        recorder.history.indeterminate = result.indeterminate
        _write_pictures(recorder, arguments)
    if arguments.json:
        options.print_json(result.summary())
    else:
        print(report(result, model.name or arguments.model))
    for event in result.events:
        if event.kind == "warning":
            print(f"mechsim: warning: {event.message}", file=sys.stderr)
    if result.status == "finished":
        return Exit.DONE
    print(f"mechsim: {arguments.model}: {result.events[-1].message}", file=sys.stderr)
    return Exit.CANNOT_GO_ON


def _run(model: Model, arguments: argparse.Namespace) -> tuple[Result, Recorder | None]:
    from mechsim_core import run
    from mechsim_core.solver.settings import resolve

    settings = resolve(model, arguments.time, arguments.dt, arguments.tolerance)
    patterns = arguments.channels and [piece.strip() for given in arguments.channels for piece in given.split(",")]
    recorder = _recorder(model, settings.time, settings.tolerance) if arguments.png or arguments.canvas_png else None

    def watch(stretch: Stretch) -> None:
        if recorder:
            recorder.record(stretch)
        bar.show(stretch.end / settings.time if settings.time else 1)

    with closing(ProgressBar()) as bar:
        return run(model, settings.time, settings.dt, settings.tolerance, patterns, watch), recorder


def _recorder(model: Model, time: float, tolerance: float) -> Recorder:
    from mechsim_core import Simulation

    from ..live.history import Recorder
    from ..startup import start_qt

    start_qt(on_screen=False)  # a missing library is better found before a long run than after it
    return Recorder(model, Simulation(model, tolerance), time)


def _write_pictures(recorder: Recorder, arguments: argparse.Namespace) -> None:
    from ..export.pictures import canvas_image, plots_image, write_png
    from ..plots.catalogue import default_figures
    from ..theme import LIGHT

    history, (width, height) = recorder.history, arguments.size
    if arguments.png:
        write_png(plots_image(default_figures(history), width, height, LIGHT), arguments.png)
    if arguments.canvas_png:
        write_png(canvas_image(history, width, height, LIGHT), arguments.canvas_png)
