"""The structure report as HTML: a page to keep, or the body of the window's panel."""

from __future__ import annotations

import base64
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from ...analysis.ideal_twin import AS_IDEAL
from ...model.elasticity import has_play
from ...solver.wording import listed
from .tables import html_table

if TYPE_CHECKING:
    from ...analysis.structure.report import Structure
    from ...analysis.structure.spatial import LoopTable, Spatial

_LARGEST_MATRIX = 30
_LONGEST_ROW = 30
_STYLE = """
body { font: 15px/1.45 sans-serif; color: #1f2933; max-width: 52em; margin: 2em auto; padding: 0 1em }
h3 { margin-top: 1.6em } img { max-width: 100% } a { color: inherit; text-decoration: none }
table { border-collapse: collapse } td, th { padding: 2px 10px; border-bottom: 1px solid #e6eaee }
th, .muted { color: #66727f; font-weight: normal } .bad { color: #cf2e2e }
"""


def structure_page(report: Structure, drawing: bytes, colours: Sequence[str]) -> str:
    """Return a page that needs no other file. ``drawing`` is a PNG, whose groups have the ``colours`` in turn."""
    title = escape(report.model.name or "Mechanism")
    picture = f'<img alt="The mechanism" src="data:image/png;base64,{base64.b64encode(drawing).decode()}">'
    head = f'<meta charset="utf-8"><title>{title}</title><style>{_STYLE}</style>'
    body = f"<h1>{title}: structure</h1>{picture}{Report(report, colours, is_live=False).html()}"
    return f'<!DOCTYPE html>\n<html lang="en"><head>{head}</head><body>{body}</body></html>\n'


def verdict(report: Structure) -> str:
    """Return the counts in the plane, and the reason if they differ, as plain text."""
    text = f"Mobility {report.mobility}. Chebyshev's count gives {report.chebyshev}"
    if report.redundant:
        text += (
            f", which is too low by {_count(report.redundant, 'redundant constraint')}: "
            "they repeat what other joints already do."
        )
    else:
        text += " too, so no constraint is redundant."
    if report.singular:
        text += (
            f" The start pose is singular: the rank is lower by {report.singular} there. That passes as soon as the"
            " mechanism moves, and is no lasting redundancy."
        )
    if report.local:
        text += f" {listed(report.local)} can move with all other links still: a local mobility, included in the count."
    if report.is_idealised:
        text += " So it is a rigid structure, which moves only by giving way." * (not report.mobility)
        text += f" {AS_IDEAL}"
    return text


class Report:
    """When it ``is_live``, rows are links: ``parts:A,B`` selects, ``stress:0`` draws, ``apply:JOINT,KIND`` edits.

    ``loop:0`` selects a loop that is too long to spell out. ``force`` spells a force that is given in newtons.
    """

    def __init__(
        self,
        report: Structure,
        colours: Sequence[str],
        *,
        is_live: bool,
        force: Callable[[float], str] = "{:.4g} N".format,
    ) -> None:
        self._force = force
        self.report, self.colours, self.is_live = report, colours, is_live

    def html(self) -> str:
        parts = [*self.in_the_plane(), *self.groups()]
        if spatial := self.report.spatial:
            parts += [*self.in_space(spatial), *self.advice(spatial)]
        else:
            parts.append("<h3>In space</h3><p>The model has too many bodies or joints for this part.</p>")
        return "\n".join([*parts, *self.shares(), *self.matrix()])

    def in_the_plane(self) -> Iterator[str]:
        report = self.report
        yield f"<h3>In the plane</h3><p>{escape(verdict(report))}</p>"
        if report.indeterminate:
            names = self.names(report.indeterminate)
            yield f"<p>Rigid bodies leave the reactions undetermined at {names}.{self.offer()}</p>"
        rows = [
            [
                self.link(f"stress:{index}", f"Self-stress {index + 1}"),
                self.link(_target(stress.forces, f"stress:{index}"), _abridged(stress.forces, ", ")),
            ]
            for index, stress in enumerate(report.stresses)
        ]
        rows += [
            [self.link(_target(loop, f"loop:{index}"), text) for text in (f"Loop {index + 1}", _abridged(loop, " – "))]
            for index, loop in enumerate(report.loops)
        ]
        yield html_table(rows)

    def groups(self) -> Iterator[str]:
        report, rows = self.report, []
        yield "<h3>Assur groups</h3>"
        for index, group in enumerate(report.groups):
            swatch = f'<span style="color:{self.colours[index % len(self.colours)]}">■</span>'
            kind = {0: "passive link", 1: "input link"}.get(group.order, f"class {group.order}")
            rows.append(
                [
                    f"{swatch}&nbsp;{self.link(_parts(group.bodies), kind)}",
                    self.names(group.bodies),
                    self.names(group.joints),
                ]
            )
        if rows:
            driven = f"Driven at {self.names(report.inputs)}" if report.inputs else "With no input"
            yield f"<p>{driven}, in assembly order:</p>{html_table(rows, ['', 'links', 'joints'])}"
        settled = {name for group in report.groups for name in group.bodies}
        if free := [name for name in report.model.bodies if name not in settled]:
            yield f"<p>The inputs do not settle {self.names(free)}.</p>"

    def in_space(self, spatial: Spatial) -> Iterator[str]:
        yield (
            f"<h3>In space</h3><p>Mobility {spatial.mobility}, with "
            f"{_count(spatial.redundant, 'redundant constraint')}."
        )
        if spatial.local:
            yield f" The mobility includes the idling of {self.names(spatial.local)}."
        yield "</p>"
        if spatial.loops:
            yield (
                '<p class="muted">For each loop, at the joint that closes it: +1 '
                "is a freedom left, −1 a freedom missing.</p>"
            )
        for index, loop in enumerate(spatial.loops):
            title = self.link(_parts(loop.joints), f"Loop {index + 1}, closed at {loop.joints[-1]}")
            yield f"<p>{title}: {sum(loop.redundant) or 'none'} redundant</p>{_loop_table(loop)}"

    def advice(self, spatial: Spatial) -> Iterator[str]:
        if not spatial.redundant:
            return
        yield "<h3>Advice</h3>"
        if spatial.advice:
            removed = sum(change.removes for change in spatial.advice)
            yield f"<p>These changes remove {removed} of the {spatial.redundant}, and free no motion:</p>"
            yield html_table(
                [
                    self.link(_parts([joint]), f"Make {joint} {kind}"),
                    f"removes {removes}",
                    self.link(f"apply:{joint},{kind}", "Apply") * self.is_live,
                ]
                for joint, kind, removes in spatial.advice
            )
        if self.report.redundant:
            yield "<p>No change of kind removes those in the plane. These freedoms are still missing:</p>"
            stresses = enumerate(self.report.stresses)
            yield html_table(
                [self.link(f"stress:{index}", f"At {stress.joint}, a {stress.direction}")] for index, stress in stresses
            )
        elif spatial.redundant > sum(change.removes for change in spatial.advice):
            lacking = dict.fromkeys(
                f"at {loop.joints[-1]}, {listed(loop.missing)}" for loop in spatial.loops if loop.missing
            )
            yield f"<p>No change of kind removes the rest, which are among: {escape('; '.join(lacking))}.</p>"

    def shares(self) -> Iterator[str]:
        shares = self.report.shares
        if not shares:
            return
        rows = [
            [
                self.link(_parts([share.mesh]), share.mesh),
                self.names([share.partner]),
                self._force(share.force),
                f"{share.share:.1%}",
            ]
            for share in shares
        ]
        yield f"<h3>Load sharing</h3>{html_table(rows, ['mesh', 'wheel', 'force', 'share'])}"
        if not all(share.decided for share in shares):
            yield (
                '<p class="bad">Indeterminate: these are the shares of equally stiff joints with no '
                f"error. Give the joints a stiffness to decide them.{self.offer()}</p>"
            )
        if any(share.share < 0 for share in shares):
            yield (
                '<p class="bad">A negative share needs teeth with no backlash. With backlash that mesh '
                "carries nothing, and the others less than is shown.</p>"
            )

    def matrix(self) -> Iterator[str]:
        joints = list(self.report.model.joints)
        if joints and max(len(joints), len(self.report.model.bodies)) <= _LARGEST_MATRIX:
            signs = {-1: "−1", 0: "·", 1: "+1"}
            rows = [
                [self.names([body]), *(signs[entry] for entry in entries)]
                for body, entries in self.report.incidence.items()
            ]
            yield f"<h3>Incidence matrix</h3>{html_table(rows, ['', *map(escape, joints)], wraps=False)}"
        elif joints and not self.is_live:
            ends = ([*map(escape, (name, *joint.bodies))] for name, joint in self.report.model.joints.items())
            yield (
                '<h3>Incidence matrix</h3><p class="muted">Each joint has two entries; the rest are 0.</p>'
                f"{html_table(ends, ['joint', '−1', '+1'])}"
            )

    def offer(self) -> str:
        """Return the link ``real:A,B``, while some of the indeterminate joints are exact."""
        joints = self.report.model.joints
        exact = [name for name in self.report.indeterminate if name in joints and not has_play(joints[name])]
        return " " + self.link(f"real:{','.join(exact)}", "Make it real") if exact and self.is_live else ""

    def names(self, names: Iterable[str]) -> str:
        names = list(names)
        return self.link(_parts(names), ", ".join(names))

    def link(self, target: str, text: str) -> str:
        return f'<a href="{escape(target)}">{escape(text)}</a>' if self.is_live else escape(text)


def _parts(names: Iterable[str]) -> str:
    return f"parts:{','.join(names)}"


def _target(names: Collection[str], if_many: str) -> str:
    return _parts(names) if len(names) <= _LONGEST_ROW else if_many


def _abridged(names: Collection[str], separator: str) -> str:
    """Each of many rows may name most of the joints, which would make the page grow as the square of the model."""
    rest = len(names) - _LONGEST_ROW
    return separator.join(islice(names, _LONGEST_ROW)) + f" and {rest:,} more" * (rest > 0)


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'s' * (number != 1)}"


def _loop_table(loop: LoopTable) -> str:
    def entry(index: int) -> str:
        return " ".join(["+1"] * loop.mobilities[index] + ['<b class="bad">−1</b>'] * loop.redundant[index]) or "0"

    rows = [[axis, entry(index), entry(index + 3)] for axis, index in (("axial", 2), ("tangential", 1), ("radial", 0))]
    return html_table(rows, ["", "translation", "rotation"])
