"""Marks the faults of each curve at their places."""

from contextlib import suppress
from typing import NamedTuple

from mechsim_core.model.curves import curve_of, flaws_of
from mechsim_core.model.curves.flaws import Flaw
from mechsim_core.model.document import Cam, Model
from mechsim_core.model.errors import MechsimError
from mechsim_core.model.expressions.numbers import Numbers

from ...canvas.painting.sheet import Sheet
from ..bench import Bench
from ..overlay import caption
from .grips import axes_of

_WORDS = {
    "kink": "Corner",
    "stall": "Stands still",
    "end": "No direction",
    "crossing": "Crosses itself",
    "hollow": "Roller too large",
    "narrow": "No room for the roller",
}
_RING = 12  # pixels


class _Flawed(NamedTuple):
    name: str
    joint: Cam
    line: list[complex]
    flaws: list[Flaw]


class FlawMarks:
    """A layer of the overlay. It reads the document, since a model with a refused curve is drawn without joints."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._known: tuple[Model | None, list[_Flawed]] = None, []

    def marks(self) -> list[tuple[complex, str]]:
        """Return the place in world axes (m) and the name of each fault."""
        return [
            (axes_of(self._bench, each.joint).to_world(flaw.place), _WORDS.get(flaw.kind, flaw.kind.capitalize()))
            for each in self._curves()
            for flaw in each.flaws
        ]

    def paint(self, sheet: Sheet) -> None:
        """Ring each fault, and name the first of each kind. A curve that the picture lacks is dashed."""
        for each in self._curves():
            if each.name not in self._bench.scene.joints:
                sheet.use(sheet.theme.warning if each.flaws else sheet.theme.muted, width=1.6, dashed=True)
                sheet.lines([list(map(axes_of(self._bench, each.joint).to_world, each.line))])
        named = set()
        for at, words in self.marks():
            sheet.use(sheet.theme.warning, width=2.2, dashed=True)
            sheet.circle(at, _RING / sheet.view.scale)
            if words not in named:
                named.add(words)
                caption(sheet, at, words, sheet.theme.warning, below=True)

    def _curves(self) -> list[_Flawed]:
        model = self._bench.document.model
        if self._known[0] is not model:
            self._known = model, _curves_of(model)
        return [each for each in self._known[1] if each.joint.between[0] in self._bench.scene.anchors]


def _curves_of(model: Model) -> list[_Flawed]:
    found, points = [], set(model.point_names())
    for name, joint in model.joints.items():
        if isinstance(joint, Cam) and points.issuperset(joint.between) and not any(joint.curve.faults()):
            with suppress(MechsimError):  # the list of problems says what is wrong with its values
                numbers = Numbers(model)
                curve = curve_of(numbers, name)
                found.append(_Flawed(name, joint, curve.at(curve.samples(400, 1)).tolist(), flaws_of(numbers, name)))
    return found
