"""The options that several commands share."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mechsim_core import Model
    from mechsim_core.exchange.results.tables import DataTable

    from ..export.pictures import Drawing
    from ..plots.figure import Figure

SMALLEST_PICTURE, LARGEST_PICTURE = 200, 10_000
PICTURE_SIZE, ANIMATION_SIZE = (1600, 1200), (800, 600)
PICTURE_FORMS, VIDEO_FORMS = ("png", "svg", "pdf"), ("mp4", "avi")


def add_model(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    """Add MODEL, ``--set``, ``--table`` and ``--real``."""
    parser.add_argument("model", metavar="MODEL", nargs="?" if optional else None, help="a file, or a preset's name")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help='change a parameter, a LINK.length or a joints.NAME.KEY, as in --set "eps=0.1 mm"; may be repeated',
    )
    parser.add_argument(
        "--table",
        metavar="NAME=FILE",
        type=_assignment,
        action="append",
        default=[],
        help="take a table's points from a CSV or XLSX file; may be repeated",
    )
    parser.add_argument(
        "--real",
        metavar="JOINTS",
        nargs="?",
        const="",
        help="give a guessed size and fit to the joints in doubt, those listed with commas, or all; put it after MODEL",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add ``--json``."""
    parser.add_argument("--json", action="store_true", help="print the summary as JSON, alone on standard output")


def add_outputs(
    parser: argparse.ArgumentParser, table: str = "the table, in SI units", picture: str = "the plots"
) -> None:
    """Add ``--json``, and the flags for a table and a picture."""
    add_json(parser)
    parser.add_argument("--csv", metavar="FILE", help=f"write {table}")
    parser.add_argument("--decimal-comma", action="store_true", help="write the CSV as 1,5;2,5 for Excel")
    parser.add_argument("--xlsx", metavar="FILE", help="write it as a workbook, with the parameters and events")
    for form in PICTURE_FORMS:
        parser.add_argument(f"--{form}", metavar="FILE", help=f"write {picture}; needs no screen")
    parser.add_argument("--size", metavar="WxH", type=_size, help="of each picture, in pixels (1600x1200)")


def add_chaos_check(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-chaos-check", action="store_true", help="with play, skip the extra runs that tell if the peaks repeat"
    )


def add_reaction_axes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--axes", metavar="BODY", help="give reactions in a body's axes, or in each-first or each-second (world)"
    )


def load_model(arguments: argparse.Namespace) -> Model:
    """Return the model that MODEL and the flags beside it describe."""
    from mechsim_core import edit, load
    from mechsim_core.model.checks import check

    model = changed(load(arguments.model), arguments)
    if getattr(arguments, "no_chaos_check", False):
        model = edit(model, {"run.check_chaos": False})
    if arguments.set or arguments.table or arguments.real is not None:
        check(model)
    return model


def changed(model: Model, arguments: argparse.Namespace) -> Model:
    """Return a model with ``--set``, ``--table`` and ``--real`` applied. A joint's own keys are set last."""
    from mechsim_core import edit, read_table, with_parameters
    from mechsim_core.model.edits import with_table

    for name, path in arguments.table:
        model = with_table(model, name, read_table(path))
    of_joints = {name: value for name, value in arguments.set if name.startswith("joints.") and name.count(".") > 1}
    others = {name: value for name, value in arguments.set if name not in of_joints}
    lengths = {name: value for name, value in others.items() if name.endswith(".length")}
    parameters = {name: value for name, value in others.items() if name not in lengths}
    model = edit(with_parameters(model, parameters), lengths) if others else model
    return _with_joints_changed(model, arguments, of_joints) if of_joints or arguments.real is not None else model


def _with_joints_changed(model: Model, arguments: argparse.Namespace, keys: dict[str, str]) -> Model:
    """Make joints real, set their keys, and print what was assumed."""
    from mechsim_core import ModelError, edit, made_real
    from mechsim_core.model.checks import check
    from mechsim_core.model.elasticity import added_masses, described, exact_joints
    from mechsim_core.model.errors import suggestion
    from mechsim_core.model.expressions.numbers import Numbers

    for name in (key.split(".")[1] for key in keys):
        if name not in model.joints:
            raise ModelError(f"there is no joint '{name}'{suggestion(name, model.joints)}")
    if arguments.real is None:
        return edit(model, keys)
    check(model)
    names = arguments.real.replace(",", " ").split() or _in_doubt(model, getattr(arguments, "time", None))
    if not names or (names == ["all"] and "all" not in model.joints):
        names = exact_joints(model)
    exact, real = exact_joints(model, names), made_real(model, names)
    masses, model = added_masses(model, real), edit(real, keys)
    check(model)
    alike: dict[tuple[str, ...], list[str]] = {}
    for name in exact:
        alike.setdefault(tuple(described(Numbers(model), name)), []).append(name)
    for lines, joints in alike.items():
        print(f"Assumed for {', '.join(joints)}: " + "\n  ".join(lines), file=sys.stderr)
    for name, values in masses.items():
        print(f"Assumed for {name}, to move within its play: {values}", file=sys.stderr)
    if rest := exact_joints(model) if not arguments.real else []:
        print(f"Left exact: {', '.join(rest)}. --real all takes those too.", file=sys.stderr)
    return model


def _in_doubt(model: Model, time: str | None) -> list[str]:
    """Return the joints that the window's Make it real would take after a run."""
    from mechsim_core import MechsimError, Simulation, edit, run
    from mechsim_core.solver.findings.cures import needed_joints

    _compile()
    try:
        result = run(edit(model, {"run.check_chaos": False}), time, channels=["t"])
    except MechsimError:  # play may be just what it lacks; if not, the command itself will say what is wrong
        return []
    return needed_joints(model, result.indeterminate, result.events, Simulation(model).rank)


def prepare(arguments: argparse.Namespace) -> None:
    """Refuse outputs that cannot be written before any long work, and have the solver compiled."""
    from .streams import outputs

    outputs.check(arguments)
    _compile()


def _compile() -> None:
    from mechsim_core.kernels.cache import cache_folder, is_compiled

    if not is_compiled():
        from ..live.compiler import Compiler, can_keep_kernels

        if can_keep_kernels():
            print("Compiling the solver for this computer. This happens once.", file=sys.stderr)
            Compiler().finish()
        else:
            print(f"Compiling the solver. This happens each time: {cache_folder()} cannot be written.", file=sys.stderr)


def pictures_asked(arguments: argparse.Namespace) -> dict[str, str]:
    """Return the file for each form of picture that is wanted."""
    return {form: path for form in PICTURE_FORMS if (path := getattr(arguments, form))}


def write_tables(arguments: argparse.Namespace, table: DataTable) -> None:
    from mechsim_core.exchange.results.delimited import write_delimited
    from mechsim_core.exchange.results.workbook import write_workbook

    if arguments.csv:
        write_delimited(table, arguments.csv, decimal_comma=arguments.decimal_comma)
    if arguments.xlsx:
        write_workbook(table, arguments.xlsx)


def name_of(model: Model, arguments: argparse.Namespace) -> str:
    """Return the model's name, or else its file's."""
    return model.name or Path(arguments.model).stem


def write_pictures(arguments: argparse.Namespace, drawing: Drawing, model: Model) -> None:
    from ..export.pictures import write_picture

    for form, path in pictures_asked(arguments).items():
        write_picture(drawing.named(name_of(model, arguments)), path, arguments.size or PICTURE_SIZE, form)


def finish(
    arguments: argparse.Namespace,
    summary: object,
    lines: Iterable[str],
    table: DataTable,
    figures: Callable[[], Sequence[Figure]] | None,
) -> None:
    """Write the table and the plots if they are asked for, and print the summary: as JSON, or else as lines."""
    from .streams import outputs

    write_tables(arguments, table)
    if figures and pictures_asked(arguments):
        from ..shell.startup import start_qt

        start_qt(on_screen=False)
        from ..export.pictures import of_figures

        write_pictures(arguments, of_figures(figures(), table.indeterminate).remarking(table.remark), table.model)
    if arguments.json:
        print_json(summary)
    else:
        print("\n".join(lines), file=sys.stderr if outputs.take_standard_output(arguments) else sys.stdout)


def print_json(summary: object) -> None:
    """Print a summary as JSON in plain ASCII, which any console carries."""
    print(json.dumps(summary, indent=2))


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = (piece.strip() for piece in text.partition("="))
    if not name or not value:
        raise argparse.ArgumentTypeError(f"expected NAME=VALUE, but got '{text}'")
    return name, value


def _size(text: str) -> tuple[int, int]:
    found = re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text)
    if not found or not all(SMALLEST_PICTURE <= int(side) <= LARGEST_PICTURE for side in found.groups()):
        raise argparse.ArgumentTypeError(
            f"expected WIDTHxHEIGHT, each from {SMALLEST_PICTURE} to {LARGEST_PICTURE} pixels, but got '{text}'"
        )
    return int(found[1]), int(found[2])
