"""Run a model, and write its channels and plots."""

from __future__ import annotations

import argparse
import math
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from . import Exit, options
from .streams.progress import ProgressBar

if TYPE_CHECKING:
    from mechsim_core import Model, Result, Stretch
    from mechsim_core.solver.settings import Settings

    from ..live.history import History, Recorder

_MOST_LISTED = 8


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
    options.add_chaos_check(parser)
    options.add_reaction_axes(parser)
    options.add_outputs(parser)
    parser.add_argument(
        "--canvas", metavar="FILE", type=_picture_file, help="draw the last pose and its traces: .png, .svg or .pdf"
    )
    parser.add_argument("--gif", metavar="FILE", help="write the animation (800x600)")
    parser.add_argument("--video", metavar="FILE", type=_video_file, help="write it as .avi, or as .mp4 through ffmpeg")
    parser.add_argument("--dxf", metavar="FILE", help="write the bodies' outlines at the start, and the traces")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import AssemblyError
    from mechsim_core.exchange.results.tables import run_table
    from mechsim_core.model.channels import channels_of, select

    model = options.load_model(arguments)
    patterns = [piece.strip() for given in arguments.channels or ["*"] for piece in given.split(",")]
    names = select(channels_of(model), patterns)
    options.prepare(arguments)
    try:
        result, history = _run(model, names, arguments)
    except AssemblyError as error:
        if arguments.json:
            failure = {"status": "unassembled", "message": error.cause, "parts": error.parts}
            options.print_json(failure | {"end_time": 0.0, "solve_seconds": 0.0, "events": [], "indeterminate": []})
        raise
    table, lines = run_table(result, arguments.axes, names), [_text(result, model.name or arguments.model)]
    options.finish(arguments, result.summary(), lines, table, None)
    for event in result.events:
        if event.kind == "warning":
            print(f"mechsim: warning: {event.message}", file=sys.stderr)
    if result.chaos and arguments.json:
        print(f"mechsim: warning: {result.chaos.message}", file=sys.stderr)
    if history is not None:
        history.indeterminate = result.indeterminate
        _draw(history, arguments, table.remark)
    if result.status == "finished":
        return Exit.DONE
    print(f"mechsim: {arguments.model}: {result.events[-1].message}", file=sys.stderr)
    return Exit.CANNOT_GO_ON


def _run(model: Model, names: list[str], arguments: argparse.Namespace) -> tuple[Result, History | None]:
    from mechsim_core import run
    from mechsim_core.exchange.results.reactions import with_turning_channels
    from mechsim_core.exchange.results.workbook import check_size
    from mechsim_core.solver.settings import resolve

    settings = resolve(model, arguments.time, arguments.dt, arguments.tolerance)
    needed = with_turning_channels(model, names, arguments.axes)
    if arguments.xlsx:
        check_size(settings.intervals + 1, len(names))
    is_drawn = options.pictures_asked(arguments) or arguments.canvas or _animations(arguments) or arguments.dxf
    recorder = _recorder(model, settings, arguments) if is_drawn else None

    def watch(stretch: Stretch) -> None:
        if recorder:
            recorder.record(stretch)
        bar.show(stretch.end / settings.time if settings.time else 1)

    with closing(ProgressBar()) as bar:
        result = run(model, settings.time, settings.dt, settings.tolerance, needed, watch)
    return result, recorder.history if recorder else None


def _recorder(model: Model, settings: Settings, arguments: argparse.Namespace) -> Recorder:
    from ..live.history import Recorder
    from ..shell.startup import start_qt

    start_qt(on_screen=False)  # a missing library is better found before a long run than after it
    for form in _animations(arguments):
        from ..export.motion import frame_count

        frame_count(settings.time, _speed(model), arguments.size or options.ANIMATION_SIZE, form)
    return Recorder(model, settings.time, settings.tolerance)


def _draw(history: History, arguments: argparse.Namespace, remark: str) -> None:
    from ..canvas.painting.picture import Options
    from ..export import motion, pictures
    from ..plots.catalogue import default_figures
    from ..widgets.theme import LIGHT

    model, name = history.model, options.name_of(history.model, arguments)
    plots = pictures.of_figures(default_figures(history), history.indeterminate)
    options.write_pictures(arguments, plots.remarking(remark), model)
    if path := arguments.canvas:
        pictures.write_picture(
            pictures.of_last_pose(history).named(name), path, arguments.size or options.PICTURE_SIZE, _form(path)
        )
    if arguments.dxf:
        motion.write_outlines(history, arguments.dxf)
    for form, path in _animations(arguments).items():
        size = arguments.size or options.ANIMATION_SIZE
        with closing(ProgressBar()) as bar:
            motion.write_animation(history, path, size, _speed(model), Options(LIGHT), bar.show, form, name)


def _animations(arguments: argparse.Namespace) -> dict[str, str]:
    """Return the file for each form of animation that is wanted."""
    asked = {"gif": arguments.gif, _form(arguments.video or ""): arguments.video}
    return {form: path for form, path in asked.items() if path}


def _speed(model: Model) -> float:
    from mechsim_core.model.expressions.numbers import Numbers

    return Numbers(model).of(model.view.speed)


def _form(path: str) -> str:
    return path.rpartition(".")[2].lower()


def _picture_file(path: str) -> str:
    if _form(path) not in options.PICTURE_FORMS:
        raise argparse.ArgumentTypeError(f"expected a name that ends in .png, .svg or .pdf, but got '{path}'")
    return path


def _video_file(path: str) -> str:
    if _form(path) not in options.VIDEO_FORMS:
        raise argparse.ArgumentTypeError(f"expected a name that ends in .mp4 or .avi, but got '{path}'")
    return path


def _text(result: Result, title: str) -> str:
    """Return how the run ended, each joint's peak reaction, and the events."""
    ending = f"{title}: {result.status} at t = {result.end_time:.6g} s (solved in {result.solve_seconds:.2g} s)"
    return "\n".join([ending, *_peaks(result), *_play(result), *_events(result)])


def _peaks(result: Result) -> Iterator[str]:
    from mechsim_core.model.channels import channels_of
    from mechsim_core.solver.findings.marks import marks_of

    if not result.peaks:
        return
    yield "\nPeak reactions"
    channels, marks = channels_of(result.model), marks_of(result.model)
    width = max(len(peak.channel) for peak in result.peaks.values())
    for peak in result.peaks.values():
        size = f"{peak.value:.6g} {channels[peak.channel].unit}" if math.isfinite(peak.value) else "unbounded"
        mark = "  (indeterminate)" if marks.is_indeterminate(peak.channel, result.indeterminate) else ""
        if result.chaos and (spread := result.chaos.scattered.get(peak.channel)):
            mark += f"  ({spread[0]:.4g} to {spread[1]:.4g})"
        yield f"  {peak.channel:{width}}  {size:>16}  at t = {peak.time:.6g} s{mark}"
    if result.indeterminate:
        yield "  Indeterminate reactions are shared here as equally stiff joints would share them."
    if any(math.isinf(peak.value) for peak in result.peaks.values()):
        yield from _cure(result)
    if result.chaos:
        yield f"  {result.chaos.message}"
        yield f"  {result.chaos.caution}"


def _cure(result: Result) -> Iterator[str]:
    from mechsim_core import Simulation
    from mechsim_core.solver.findings.cures import needed_joints

    if joints := needed_joints(result.model, (), result.events, Simulation(result.model).rank):
        yield f"  Real joints give way, which bounds their loads. To try that, add --real {','.join(joints)}"


def _play(result: Result) -> Iterator[str]:
    from mechsim_core.solver.run.passages import passage_lines

    if result.rattle:
        yield "\nRattle"
        yield from (f"  {name}: {each.words}" for name, each in result.rattle.items())
    if result.passages:
        yield "\nBranches"
        yield from (f"  {line}" for line in passage_lines(result.passages))


def _events(result: Result) -> Iterator[str]:
    events = result.events
    counts = Counter(event.kind for event in events)
    yield f"\nEvents: {', '.join(f'{count} {kind}' for kind, count in counts.items()) or 'none'}"
    times: dict[str, list[str]] = {}
    for event in events:
        times.setdefault(event.message, []).append(f"{event.time:.6g}")
    lines = [f"  t = {', '.join(_abridged(when))} s\n    {message}" for message, when in times.items()]
    yield from _abridged(lines, indent="  ")


def _abridged(items: list[str], indent: str = "") -> list[str]:
    if len(items) <= _MOST_LISTED:
        return items
    return [*items[: _MOST_LISTED - 2], f"{indent}... ({len(items) - _MOST_LISTED + 1} more)", items[-1]]
