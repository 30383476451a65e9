"""The mechanism in its start pose, with its dimensions."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from mechsim_core import Model, assemble

from ...canvas.geometry import Box
from ...canvas.painting.picture import Options, Picture
from ...canvas.painting.sheet import Sheet
from ...canvas.viewport import Viewport
from ...editor.dimensions.measuring import dimensions_of_model
from ...editor.dimensions.painting import paint_dimensions
from ...widgets.display_units import DisplayUnits
from ...widgets.theme import LIGHT
from .blocks import Block, Heading, Plates, Text

_SHRINK = 0.75
"""Brings the canvas's text to the size of the page's."""
_BORDER, _FOOT = 50, 50
"""Pixels round the mechanism for its dimensions, and below those for the scale bar."""
_PIN = 24 + 24j
"""What is kept free of text about a pin."""
_WIDE, _LOWEST, _HIGHEST = 560, 150, 415


def drawing(model: Model, shown: DisplayUnits) -> Iterator[Block]:
    picture = Picture(model, assemble(model))
    dimensions, box = dimensions_of_model(picture.frame), _box(picture)

    def paint(painter: QPainter, width: float, height: float) -> None:
        painter.setClipRect(QRectF(0, 0, width, height))
        painter.scale(_SHRINK, _SHRINK)
        width, height = width / _SHRINK, height / _SHRINK
        view = Viewport(width - 2 * _BORDER, height - 2 * _BORDER - _FOOT)
        view.fit(box)
        view.width, view.height = width, height
        view.pan(-0.5j * _FOOT)
        picture.paint(painter, view, Options(LIGHT, grid=False))
        joined = (joint.between[0] for joint in model.joints.values() if joint.joins_points)
        pins = [(view.to_screen(picture.frame.point(point)) - _PIN / 2, _PIN) for point in joined]
        paint_dimensions(Sheet(painter, view, LIGHT), picture.frame, dimensions, shown, avoided=picture.labelled + pins)

    height = min(max(_WIDE * box.size.imag / box.size.real, _LOWEST), _HIGHEST)
    yield Heading("Drawing")
    yield Plates([paint], height + (2 * _BORDER + _FOOT) * _SHRINK)
    yield Text("The start pose. A pivot's x and y are measured from the origin.", "muted")


def _box(picture: Picture) -> Box:
    """Return what the start pose fills, with its guides and supports. The swept area would waste the page."""
    scene, tracks = picture.scene, picture.sweep.travel.items()
    guides = (end for name, travel in tracks for end in scene.joints[name].reach(scene.start, travel))
    return Box.around([*scene.box.grown(2 * scene.unit), *guides])
