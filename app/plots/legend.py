"""A figure's heading and legend, as rich text. It stands above the axes, so it never hides a curve."""

from html import escape

from ..widgets.theme import Theme
from .figure import Curve, Figure


def curve_colour(curve: Curve, theme: Theme) -> str:
    return theme.series[curve.colour % len(theme.series)]


def legend(figure: Figure, theme: Theme) -> str:
    """Return the title, a key for everything that is drawn, and the note."""
    keys: dict[str, tuple[str, str]] = {}
    for pane in figure.panes:
        for curve in (curve for curve in pane.curves if curve.label):
            keys[curve.label] = "╍" if curve.dashed else "━", f"color:{curve_colour(curve, theme)}"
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
