"""The command of a sweep or a tolerance study."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, suppress
from typing import TYPE_CHECKING, Any

from . import Exit, options
from .streams.outputs import spare_old_files
from .streams.progress import ProgressBar
from .studies import assignments, findings, run_study, sweep_table

if TYPE_CHECKING:
    from mechsim_core import Model, Sweep

_MOST_LINES = 40


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    add = parser.add_argument
    add("--study", metavar="NAME", help="start from a study that is saved in the model")
    add(
        "--vary",
        metavar="NAME=VALUES",
        action="append",
        default=[],
        help="A,B,C or FIRST:LAST:COUNT[:log]; may be repeated",
    )
    add(
        "--scatter",
        metavar="NAME=BAND",
        action="append",
        default=[],
        help="give a dimension a +/- tolerance; may be repeated",
    )
    add("--samples", metavar="N", type=int, help="the builds of a tolerance study (200)")
    add("--seed", metavar="N", type=int, help="of their random draw (0)")
    add(
        "--measure",
        metavar="M",
        action="append",
        help='mean, rms, min, max or final of a channel, "count(singular)", or as "touches(A)" of a joint',
    )
    add("--time", metavar="T", help="the length of each run")
    add("--after", metavar="T0", help="when the measures start (0)")
    add("--tolerance", metavar="E", help="the solver's relative error in each step")
    add("--workers", metavar="N", type=int, choices=range(1, 1025), help="how many cores to use (all)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    options.add_chaos_check(parser)
    options.add_outputs(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core.analysis.study.sweep import study_of
    from mechsim_core.model.plain import to_plain

    model = options.load_model(arguments)
    given = {name: getattr(arguments, name) for name in ("samples", "seed", "time", "after", "tolerance")}
    given |= {
        "vary": assignments(arguments.vary) or None,
        "tolerances": assignments(arguments.scatter) or None,
        "measures": arguments.measure,
    }
    table = to_plain(study_of(model, arguments.study)) if arguments.study else {}
    table |= {key: value for key, value in given.items() if value is not None}
    options.prepare(arguments)

    result = _run(model, table, arguments)
    if not result.is_complete:
        for path in spare_old_files(arguments):
            _say(f"{path} is as it was, since the sweep did not finish")
        _deliver(result, arguments)
        return Exit.INTERRUPTED
    try:
        _deliver(result, arguments)
    except BaseException:
        if result.journal:
            _say(f"the {len(result.trials)} runs are kept; the same sweep goes on from them, to these files or others")
        raise
    if result.journal:
        with suppress(OSError):
            result.journal.unlink()
    return Exit.DONE


def _say(message: str) -> None:
    print(f"mechsim: {message}", file=sys.stderr)


def _run(model: Model, table: dict[str, Any], arguments: argparse.Namespace) -> Sweep:

    has_begun = False

    def show(done: int, total: int) -> None:
        nonlocal has_begun
        if done > 1 and not has_begun:
            _say(f"going on from the {done - 1} of {total} runs that were kept")
        has_begun = True
        bar.show(done / total)

    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        with closing(ProgressBar()) as bar:
            where = {"workers": arguments.workers, "scheduler": arguments.scheduler}
            result = run_study(model, table, show, stop, keep_journal=True, **where)
    finally:
        signal.signal(signal.SIGINT, usual)
    if result.is_complete and not has_begun:
        _say(f"going on from the {len(result.trials)} runs that were kept; none is left to run")
    return result


def _deliver(result: Sweep, arguments: argparse.Namespace) -> None:

    from ..plots.studies import study_figures

    options.finish(
        arguments,
        result.summary(),
        _lines(result),
        sweep_table(result),
        lambda: [draw() for draw in study_figures(result).values()],
    )
    sys.stdout.flush()


def _lines(result: Sweep) -> Iterator[str]:

    names = list(dict.fromkeys(factor.name for factor in (*result.grid, *result.builds)))
    names += [measure.name for measure in result.measures]
    if len(result.trials) <= _MOST_LINES:
        yield "  ".join(f"{name:>12}" for name in names)
        for row, trial in enumerate(result.trials):
            cells = (
                f"{result[name][row]:.6g}".replace("inf", "unbounded").replace("nan", "").rjust(max(12, len(name)))
                for name in names
            )
            mark = ", with a warning" * bool(trial.warnings) if trial.chaotic_since is None else ", chaotic"
            yield "  ".join([*cells, trial.status + mark])
    yield from findings(result)
