"""A figure's heading and legend, as rich text. It stands above the axes, so it never hides a curve."""

from html import escape

from ..widgets.theme import Theme, mixed
from .figure import Curve, Figure

_IDEAL_INK = 0.8


def curve_colour(curve: Curve, theme: Theme) -> str:
    colour = theme.series[curve.colour % len(theme.series)]
    return mixed(colour, theme.ink, _IDEAL_INK) if curve.is_ideal else colour


def legend(figure: Figure, theme: Theme) -> str:
    """Return the title, a key for everything that is drawn, and the note."""
    keys: dict[str, tuple[str, str]] = {}
    for pane in figure.panes:
        for curve in (curve for curve in pane.curves if curve.label):
            sign = "╍" if curve.dashed else "━"
            key = ("┈┈", theme.ink) if curve.is_ideal else (sign, curve_colour(curve, theme))
            keys[curve.label] = key[0], f"color:{key[1]}"
    for pane in figure.panes:
        for shading in pane.shadings:
            keys[shading.label] = "&nbsp;" * 4, f"background-color:{theme.sides[shading.side]}"
        for marks in pane.marks:
            if marks.x:
                keys[marks.label] = marks.symbol, f"color:{getattr(theme, marks.tone)}"
    entries = [
        f'<nobr><span style="{style}">{sign}</span>&nbsp;{escape(label).replace(" ", "&nbsp;")}</nobr>'
        for label, (sign, style) in keys.items()
    ]
    title = f'<b style="color:{theme.ink}">{escape(figure.title)}</b>'
    return f'<span style="color:{theme.muted}">{"&nbsp;&nbsp; ".join([title, *entries, escape(figure.note)])}</span>'
