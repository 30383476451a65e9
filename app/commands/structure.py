"""The structure's command, words and table."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mechsim_core.analysis.ideal_twin import ideal_remark
from mechsim_core.exchange.atomic import write_bytes
from mechsim_core.exchange.results.structure_page import verdict
from mechsim_core.exchange.results.tables import Column, DataTable, heading_of
from mechsim_core.model.document import GROUND

from . import Exit, options

if TYPE_CHECKING:
    from mechsim_core import Structure


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    parser.add_argument(
        "--drive", metavar="JOINT", action="append", help="take this joint as an input; may be repeated"
    )
    parser.add_argument("--html", metavar="FILE", help="write the whole report, with its drawing, as one page")
    options.add_outputs(parser, table="the incidence matrix", picture="the drawing")


def execute(arguments: argparse.Namespace) -> Exit:
    from mechsim_core import structure

    model = options.load_model(arguments)
    options.prepare(arguments)
    report = structure(model, arguments.drive)
    if arguments.html or options.pictures_asked(arguments):
        from ..shell.startup import start_qt

        start_qt(on_screen=False)
        from ..export.structure import of_structure, page_of

        options.write_pictures(arguments, of_structure(report), report.model)
        if arguments.html:
            write_bytes(arguments.html, page_of(report))
    is_wanted = arguments.csv or arguments.xlsx  # the matrix grows as the square of the model
    table = incidence_table(report) if is_wanted else DataTable(model, [])
    options.finish(arguments, report.summary(), _lines(report), table, None)
    return Exit.DONE


def _lines(report: Structure) -> Iterator[str]:
    yield verdict(report)
    if report.indeterminate:
        yield f"Indeterminate reactions: {', '.join(report.indeterminate)}"
    for group in report.groups:
        yield f"Assur group of class {group.order}: {', '.join(group.bodies)}"
    if spatial := report.spatial:
        yield f"In space: mobility {spatial.mobility}, {spatial.redundant} redundant"
        for loop in spatial.loops:
            yield f"  loop {'-'.join(loop.joints)} lacks {', '.join(loop.missing) or 'nothing'}"
        for change in spatial.advice:
            yield f"Make {change.joint} {change.kind}: removes {change.removes}"
    for stress in report.stresses if report.redundant else ():
        yield f"Still missing at {stress.joint}: a {stress.direction}"
    for share in report.shares:
        yield (
            f"{share.mesh} carries {share.force:.5g} N, {share.share:.1%}{'' if share.decided else ' (indeterminate)'}"
        )


def incidence_table(report: Structure) -> DataTable:
    """Return a row for each body and a column for each joint."""
    row_of = {body: row for row, body in enumerate((GROUND, *report.model.bodies))}
    signs = np.zeros((len(row_of), len(report.model.joints)), np.int8)
    for column, joint in enumerate(report.model.joints.values()):
        signs[[row_of[body] for body in joint.bodies], column] = -1, 1
    columns: list[Column] = [("body", np.array(list(row_of), str))]
    columns += [(heading_of(name, ""), values) for name, values in zip(report.model.joints, signs.T, strict=True)]
    facts = {"mobility [1]": report.mobility, "redundant [1]": report.redundant, "chebyshev [1]": report.chebyshev}
    return DataTable(report.model, columns, report.indeterminate, facts, remark=ideal_remark(report.is_idealised))
