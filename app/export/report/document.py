"""The order of a report's parts."""

from collections.abc import Generator, Iterator
from datetime import date
from importlib.metadata import version
from io import BytesIO
from os import PathLike
from typing import BinaryIO

from mechsim_core import Report
from mechsim_core.exchange.atomic import write_bytes

from ...widgets.display_units import DisplayUnits
from .answers import answers
from .blocks import Block, Heading, Text
from .drawing import drawing
from .inputs import inputs
from .pages import print_pages
from .plots import plots
from .spelling import Spelling
from .tables import tables


def print_report(report: Report, name: str, file: BinaryIO) -> Generator[float]:
    """Write the PDF in short steps, each of which yields the share that is done. Take them in the main thread."""
    name = " ".join(name.split())
    blocks = _blocks(report, name, Spelling(DisplayUnits()))
    return print_pages(blocks, name, f"mechsim {version('mechsim')}, {date.today().isoformat()}", file)


def write_report(report: Report, name: str, path: str | PathLike[str]) -> None:
    content = BytesIO()
    for _ in print_report(report, name, content):
        pass
    write_bytes(path, content.getvalue())


def _blocks(report: Report, name: str, spelling: Spelling) -> Iterator[Block]:
    model, span = report.model, report.span
    yield Heading(name, 0)
    if model.description.strip():
        yield Text(" ".join(model.description.split()), "muted")
    yield Heading("Answers")
    yield Text(f"From t = {span.start:.6g} to {span.end:.6g} s. {span.reason}")
    yield answers(report, spelling)
    yield Heading("Warnings")
    yield from [Text(warning, "warning") for warning in report.warnings] or [Text("There are none.")]
    yield from drawing(model, spelling.shown)
    yield from inputs(model, spelling)
    yield from tables(report, spelling)
    yield from plots(report, spelling)
    if report.happenings:
        yield Heading("Events")
        yield from map(Text, report.happenings)
    yield Heading("What the model assumes")
    yield from map(Text, report.assumptions)
