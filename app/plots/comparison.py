"""Lays the curves of another run into a figure: one that the user has kept, or the ideal mechanism's."""

from collections.abc import Callable
from dataclasses import replace

from .channels import against_time, poles
from .figure import Curve, Figure, Pane, Range


def with_pinned(figure: Figure, pinned: Figure) -> Figure:
    """Return a figure with the curves of another run behind its own, in grey."""

    def joined(pane: Pane, old: Pane) -> Pane:
        curves = [replace(curve, label="pinned run", colour=-1, readings=None) for curve in old.curves]
        return replace(pane, curves=[*curves, *pane.curves])

    return _overlaid(figure, pinned, joined)


def with_ideal(figure: Figure, ideal: Figure) -> Figure:
    """Return a figure with the ideal mechanism's curves dotted over its own, and marks where those are unbounded."""

    def joined(pane: Pane, exact: Pane) -> Pane:
        is_doubted = any(curve.dashed for curve in exact.curves)
        label = "ideal" + " (indeterminate)" * is_doubted
        colours = {curve.name: curve.colour for curve in pane.curves}
        curves = [
            replace(curve, label=label, colour=colours[curve.name], readings=None, dashed=False, is_ideal=True)
            for curve in exact.curves
            if curve.name in colours
        ]
        places = [x for marks in exact.marks if marks.label == "unbounded" for x in marks.x]
        marks = replace(poles(places, pane.y_range), label="ideal → ∞", tone="muted")
        return replace(pane, curves=[*pane.curves, *curves], marks=[*pane.marks, marks])

    return _overlaid(figure, ideal, joined)


def _overlaid(figure: Figure, other: Figure, joined: Callable[[Pane, Pane], Pane]) -> Figure:
    if other.x_label != figure.x_label:
        return figure
    panes, others = [], {(pane.label, pane.subject): pane for pane in other.panes}
    for pane in figure.panes:
        if match := others.get((pane.label, pane.subject)):
            both = min(pane.y_range[0], match.y_range[0]), max(pane.y_range[1], match.y_range[1])
            panes.append(joined(_widened(pane, both), _widened(match, both)))
        else:
            panes.append(pane)
    return replace(figure, panes=panes)


def _widened(pane: Pane, shown: Range) -> Pane:
    """A curve that runs off its pane is cut just beyond it. In a wider range that cut would look like a peak."""

    def redrawn(curve: Curve) -> Curve:
        if curve.readings and curve.readings.unbounded and curve.across is None:
            return against_time(curve.name, curve.readings, curve.colour, shown)
        return curve

    marks = [poles(each.x, shown) if each.label == "unbounded" else each for each in pane.marks]
    return replace(pane, y_range=shown, curves=list(map(redrawn, pane.curves)), marks=marks)
