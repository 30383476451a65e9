"""A flexible bar in the equations: its spans, the frames of its sections, its damping and its warnings."""

from collections.abc import Sequence
from functools import partial, reduce

from ...formulas.scalars import computed
from ...formulas.symbolic import Formula, magnitude, step
from ..equations import Caution, Frame, Rig
from .pieces import Place, layout_of
from .spans import ElasticSpan, Matrix

SHARPEST_TURN = 0.6
"""Of one segment (rad). Beyond it the errors in the shape and the stress pass about 0.5 %."""
TAUTEST = 2.0
"""N·h²/EI. A tauter span bends at a clamp within less than a segment."""
_BENT_AT_ALL = 0.05
"""A bending stress under this share of the axial one need not be resolved."""


class FlexibleBar:
    """Joins a bar's pieces, and gives the rig its frames. So it is written before the joints."""

    def __init__(self, rig: Rig, name: str) -> None:
        self._rig, self.name = rig, name
        self.layout = layout = computed(layout_of, rig.numbers, name)
        self.pieces = [rig.frames[piece.name] for piece in layout.pieces]
        self.spans = [ElasticSpan(rig, name, layout, span) for span in layout.spans]
        rig.sections |= {point: partial(self.section, place) for point, place in layout.places.items()}
        rig.frames[name] = self._mean_frame()

    def section(self, place: Place) -> Frame:
        """Return the frame that moves with a section."""
        within = (span for span in self.spans if place.piece in span.span.segments)
        return span.section(place) if (span := next(within, None)) else self.pieces[place.piece]

    def _mean_frame(self) -> Frame:
        """The body's own frame lies midway between its ends, at the mean of its angles."""
        layout, ends = self.layout, (self.layout.stations[0].middle, self.layout.stations[-1].middle)
        angle = self._rig.graph.total(
            (end.at - start.at, self.pieces[end.place.piece].angle) for start, end in layout.parts
        )
        middle = (self.pieces[0].point(*ends[0]) + self.pieces[-1].point(*ends[1])) * 0.5
        return Frame(middle, angle, ((ends[0][0] + ends[1][0]) / 2, (ends[0][1] + ends[1][1]) / 2), layout.length / 2)

    def warn(self) -> None:
        """Add its cautions. They read no reaction, since they are watched in every step."""
        layout, name, stresses, sharpness = self.layout, self.name, [], []
        for span in self.spans:
            for node, (bend, moment, tension) in enumerate(zip(span.bends, span.moments, span.tensions, strict=True)):
                bending, direct = magnitude(moment) / layout.section_modulus, magnitude(tension) / layout.area
                stresses.append(bending + direct)
                sharpness.append(magnitude(bend) - SHARPEST_TURN)
                if node in (0, len(span.span.segments)):
                    is_taut = step(tension * (span.span.pitch**2 / layout.bending) - TAUTEST)
                    sharpness.append(is_taut * step(bending - direct * _BENT_AT_ALL) - 0.5)
        sharp = f"{name} is bent more sharply than its segments can follow; give it more with 'segments'."
        yielded = f"The stress in {name} has passed its yield strength: a real bar would take a set or break."
        self._rig.cautions += [
            Caution(name, reduce(_larger, sharpness), sharp),
            Caution(name, reduce(_larger, stresses) - layout.yield_strength, yielded),
        ]


def resist(rig: Rig, bars: Sequence[FlexibleBar], damping: Matrix | None) -> None:
    """Apply the bars' elastic and viscous efforts. ``damping`` gives the latter from the rates of all their strains."""
    spans = [(bar.name, span) for bar in bars for span in bar.spans]
    viscous = [rig.zero for _, span in spans for _ in span.strains]
    if damping:
        rates = [rig.rate(strain).as_node() for _, span in spans for strain in span.strains]
        viscous = [
            rig.graph.total(pair for pair in zip(row, rates, strict=True) if pair[0]).as_node() for row in damping
        ]
        rig.powers += [-effort * rate for effort, rate in zip(viscous, rates, strict=True)]
    efforts = iter(viscous)
    for rig.acting, span in spans:
        span.resist([next(efforts) for _ in span.strains])
    for bar in bars:
        bar.warn()


def _larger(x: Formula, y: Formula) -> Formula:
    return (x + (y - x) * step(y - x)).as_node()
