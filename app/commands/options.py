"""The options that several commands share."""

from __future__ import annotations

import argparse
import json
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from mechsim_core import Model

    from ..plots.figure import Figure

SMALLEST_PICTURE, LARGEST_PICTURE = 200, 10_000
PICTURE_SIZE = 1600, 1200


def add_model(parser: argparse.ArgumentParser, *, optional: bool = False) -> None:
    """Add MODEL and ``--set``."""
    parser.add_argument("model", metavar="MODEL", nargs="?" if optional else None, help="a file, or a preset's name")
    parser.add_argument(
        "--set",
        metavar="NAME=VALUE",
        type=_assignment,
        action="append",
        default=[],
        help='change a parameter, as in --set "eps=0.1 mm"; may be repeated',
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add ``--json``."""
    parser.add_argument("--json", action="store_true", help="print the summary as JSON, alone on standard output")


def add_outputs(
    parser: argparse.ArgumentParser, table: str = "the table, in SI units", picture: str = "the plots"
) -> None:
    """Add ``--json``, ``--csv``, ``--png`` and ``--size``."""
    add_json(parser)
    parser.add_argument("--csv", metavar="FILE", help=f"write {table}")
    parser.add_argument("--png", metavar="FILE", help=f"write {picture}; needs no screen")
    parser.add_argument(
        "--size", metavar="WxH", type=_size, default=PICTURE_SIZE, help="of each picture, in pixels (1600x1200)"
    )


def load_model(source: str, assignments: list[tuple[str, str]]) -> Model:
    """Return the model that MODEL and ``--set`` describe."""
    from mechsim_core import load, with_parameters
    from mechsim_core.model.checks import check

    model = load(source)
    if assignments:
        model = with_parameters(model, dict(assignments))
        check(model)
    return model


def prepare(arguments: argparse.Namespace) -> None:
    """Refuse outputs that cannot be written before any long work, and have the solver compiled."""
    from mechsim_core.exchange.atomic import check_place
    from mechsim_core.solver.warm_up import is_compiled, warm_up

    for output in ("csv", "png", "canvas_png", "html"):
        if path := getattr(arguments, output, None):
            check_place(path)
    if not is_compiled():
        print("Compiling the solver for this computer. This happens once.", file=sys.stderr)
        warm_up()


def finish(
    arguments: argparse.Namespace, summary: object, lines: Iterable[str], figures: Callable[[], Sequence[Figure]]
) -> None:
    """Write the plots if they are asked for, and print the summary: as JSON, or else as lines to read."""
    if arguments.png:
        from ..startup import start_qt

        start_qt(on_screen=False)
        from ..views.controls import write_figures

        write_figures(figures(), arguments.png, arguments.size)
    if arguments.json:
        print_json(summary)
    else:
        print("\n".join(lines))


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
