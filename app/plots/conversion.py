"""Puts a figure, which is described in SI, into the units that the user has chosen."""

from dataclasses import replace
from typing import Protocol

from mechsim_core.model.expressions.units import Quantity

from .figure import Curve, Figure, Pane
from .series import unit_text


class Units(Protocol):
    def unit(self, quantity: Quantity) -> str: ...

    def factor(self, quantity: Quantity) -> float:
        """Return the SI value of one such unit."""


def in_units(figure: Figure, units: Units) -> Figure:
    """Scale and label each axis that names its quantity."""
    x_size, x_label = 1.0, figure.x_label
    if figure.x_quantity and figure.x_quantity.unit and x_label:
        x_size = units.factor(figure.x_quantity)
        si_unit, chosen = unit_text(figure.x_quantity.unit), unit_text(units.unit(figure.x_quantity))
        x_label = x_label.replace(f", {si_unit}", f", {chosen}", 1)
    low, high = figure.x_range
    panes = [_pane_in_units(pane, units, x_size) for pane in figure.panes]
    ticks = figure.x_ticks
    if ticks and x_size != 1:
        ticks = {x / x_size: f"{x / x_size:.3g}" for x in ticks}
    return replace(figure, x_range=(low / x_size, high / x_size), x_label=x_label, panes=panes, x_ticks=ticks)


def _pane_in_units(pane: Pane, units: Units, x_size: float) -> Pane:
    size, label, unit = 1.0, pane.label, None
    if pane.quantity and pane.quantity.unit:
        size, unit = units.factor(pane.quantity), unit_text(units.unit(pane.quantity))
        label = label.removesuffix(unit_text(pane.quantity.unit)) + unit
    return replace(
        pane,
        label=label,
        y_range=(pane.y_range[0] / size, pane.y_range[1] / size),
        curves=[_curve_in_units(curve, size, unit, x_size) for curve in pane.curves],
        marks=[replace(m, x=[x / x_size for x in m.x], y=[y / size for y in m.y]) for m in pane.marks],
    )


def _curve_in_units(curve: Curve, size: float, unit: str | None, x_size: float) -> Curve:
    return replace(
        curve,
        x=curve.x / x_size,
        y=curve.y / size,
        readings=curve.readings and curve.readings.scaled(size, unit or curve.readings.unit, x_size),
        across=None if curve.across is None else curve.across / x_size,
        period=curve.period / x_size,
    )
