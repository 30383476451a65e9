"""Run a parameter sweep or a tolerance study."""

from __future__ import annotations

import argparse
import signal
import threading
from collections.abc import Iterator
from contextlib import closing
from typing import TYPE_CHECKING

from . import Exit, options
from .progress import ProgressBar

if TYPE_CHECKING:
    from mechsim_core import Sweep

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
        help='mean, rms, min, max or final of a channel, or "count(singular)"',
    )
    add("--time", metavar="T", help="the length of each run")
    add("--after", metavar="T0", help="when the measures start (0)")
    add("--tolerance", metavar="E", help="the solver's relative error in each step")
    add("--workers", metavar="N", type=int, choices=range(1, 1025), help="how many cores to use (all)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    options.add_outputs(parser)


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core.analysis.sweep import study_of
    from mechsim_core.exchange.tables import sweep_table
    from mechsim_core.model.plain import to_plain

    from ..plots.studies import study_figures
    from ..studies import assignments, run_study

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

    stop = threading.Event()
    usual = signal.signal(signal.SIGINT, lambda *_: stop.set())
    try:
        with closing(ProgressBar()) as bar:
            where = {"workers": arguments.workers, "scheduler": arguments.scheduler}
            result = run_study(model, table, lambda done, total: bar.show(done / total), stop, **where)
    finally:
        signal.signal(signal.SIGINT, usual)
    options.finish(
        arguments,
        result.summary(),
        _lines(result),
        sweep_table(result),
        lambda: [draw() for draw in study_figures(result).values()],
    )
    return Exit.DONE if result.is_complete else Exit.INTERRUPTED


def _lines(result: Sweep) -> Iterator[str]:
    from ..studies import findings

    names = list(dict.fromkeys(factor.name for factor in (*result.grid, *result.builds)))
    names += [measure.name for measure in result.measures]
    if len(result.trials) <= _MOST_LINES:
        yield "  ".join(f"{name:>12}" for name in names)
        for row, trial in enumerate(result.trials):
            cells = (
                f"{result[name][row]:.6g}".replace("inf", "unbounded").replace("nan", "").rjust(max(12, len(name)))
                for name in names
            )
            yield "  ".join([*cells, trial.status + ", with a warning" * bool(trial.warnings)])
    yield from findings(result)
