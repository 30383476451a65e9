"""Sizes to start from, for what an editor adds."""

from ..model.document import GROUND, Pin
from ..model.expressions.numbers import Numbers


def pin_radius(numbers: Numbers, pin: Pin) -> float:
    """Return a quarter of the narrowest link's width (m), or else a fiftieth of the smaller body's size."""
    bodies = [numbers.model.bodies[name] for name in pin.bodies if name != GROUND]
    widths = [numbers.of(body.width) / 4 for body in bodies if body.width is not None]
    reaches = (
        max([numbers.of(body.radius or 0), *(abs(complex(*numbers.pair(point))) for point in body.points.values())])
        for body in bodies
    )
    return float(f"{min(widths or [reach / 50 for reach in reaches if reach] or [0.005]):.2g}")
