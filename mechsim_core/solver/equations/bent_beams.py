"""The forces within a flexible bar, from the balance of the bent part between its start and a section.

They are found at both ends of each segment. The pieces carry the mass a little otherwise than the real bar, which is
put right at each section, so a very stiff bar gets the forces of the rigid one.
"""

from functools import cached_property
from itertools import pairwise

from ...elements.equations import Frame, Rig
from ...elements.flexible.bar import FlexibleBar
from ...elements.flexible.pieces import Cut
from ...formulas.symbolic import Formula
from ...formulas.vector import Vector
from ...model.channels import STATIONS
from .beams import Forces, Internal, Polynomial, Span, acting_points, sum_of


class BentBeam(Forces):
    """One flexible bar of a rig whose equations are all written."""

    def __init__(self, rig: Rig, bar: FlexibleBar) -> None:
        super().__init__(rig, bar.layout.area, bar.layout.section_modulus)
        self._bar, self._layout = bar, bar.layout

    def line(self, station: int, part: str) -> Formula:
        """Return one of ``LINE_PARTS`` at a station."""
        if part == "stress":
            share = station / (STATIONS - 1)
            around = (index for index, (_, end) in enumerate(self._layout.parts) if share <= end.at + 1e-9)
            return self.stress_at(self.spans[next(around)], share)
        place = self._layout.stations[station]
        section = self._bar.section(place)
        return section.angle if part == "angle" else getattr(section.point(*place.middle), part)

    def polynomials(self) -> list[tuple[Formula, Internal]]:
        changes = [(self.spans[0].low, self.spans[0].internal)]
        for before, after in pairwise(self.spans):
            curves = zip(before.internal, after.internal, strict=True)
            changes.append((after.low, Internal(*(sum_of([new, [-term for term in old]]) for old, new in curves))))
        return changes

    @cached_property
    def spans(self) -> list[Span]:
        graph, spans = self._rig.graph, []
        for start, end in self._layout.parts:
            (axial, shear, bending), (last_axial, last_shear, last_bending) = self._at(start), self._at(end)
            width = end.at - start.at
            slope, last_slope = (force * (width * self._layout.length) for force in (shear, last_shear))
            rise = last_bending - bending
            cubic = [bending, slope, rise * 3.0 - slope * 2.0 - last_slope, slope + last_slope - rise * 2.0]
            zero = self._rig.zero
            curves = [axial, last_axial - axial, zero], [shear, last_shear - shear, zero], cubic
            internal = Internal(*(_stretched(curve, start.at, width) for curve in curves))
            spans.append(Span(graph.formula(start.at), graph.formula(end.at), internal))
        return spans

    def _at(self, cut: Cut) -> tuple[Formula, Formula, Formula]:
        """Return the axial force, the shear and the bending moment at a cut."""
        layout, piece, (mass, first, second) = self._layout, self._bar.pieces[cut.place.piece], cut.missing
        along, middle = piece.direction(*layout.along), piece.point(*cut.place.middle)
        aside = along.left() * layout.offset
        felt, growth = self._felt(middle + aside), self._acceleration(along) * -1.0
        missing = felt * mass + growth * first
        force, moment = self._before[cut.before]
        moment += along.left().dot(felt * first + growth * second) + aside.left().dot(missing)
        moment -= (middle - self._origin).left().dot(force)
        tangent = self._bar.section(cut.place).direction(*layout.along)
        force += missing
        return (-tangent.dot(force)).as_node(), tangent.left().dot(force).as_node(), (-moment).as_node()

    @cached_property
    def _origin(self) -> Vector:
        return self._bar.pieces[0].position

    @cached_property
    def _before(self) -> list[tuple[Vector, Formula]]:
        """All that acts on no piece, on the first, on the first two…, with its moment about the ``_origin``."""
        rig, layout = self._rig, self._layout
        acting = acting_points(rig.model, self._bar.name)
        totals = [(Vector(rig.zero, rig.zero), rig.zero)]
        for index, (piece, frame) in enumerate(zip(layout.pieces, self._bar.pieces, strict=True)):
            owners = (
                owner for owner, points in acting.items() if any(layout.places[at].piece == index for at in points)
            )
            force, moment = totals[-1]
            for more, couple in (
                self._own(frame, piece.mass, piece.inertia),
                *(rig.wrench(owner, piece.name) for owner in owners),
            ):
                force, moment = force + more, moment + couple + (frame.position - self._origin).left().dot(more)
            totals.append((Vector(force.x.as_node(), force.y.as_node()), moment.as_node()))
        return totals

    def _own(self, frame: Frame, mass: float, inertia: float) -> tuple[Vector, Formula]:
        return self._felt(frame.position) * mass, self._rig.rate(self._rig.rate(frame.angle)) * -inertia

    def _felt(self, place: Vector) -> Vector:
        """Return gravity less a place's acceleration."""
        gravity = Vector(*map(self._rig.graph.formula, self._rig.numbers.pair(self._rig.model.gravity)))
        return gravity - self._acceleration(place)

    def _acceleration(self, vector: Vector) -> Vector:
        rate = self._rig.rate
        return Vector(rate(rate(vector.x)), rate(rate(vector.y)))


def _stretched(curve: Polynomial, start: float, width: float) -> Polynomial:
    """Turn a polynomial in the share of a part into one in the share of the whole bar."""
    total = [curve[-1]]
    for term in reversed(curve[:-1]):
        scaled = [part / width for part in total]
        total = list(sum_of([[term, *scaled], [part * -start for part in scaled]]))
    return total
