"""The limits and fits of ISO 286-1, for sizes up to 500 mm. Its tables are in mm and µm."""

import re
from bisect import bisect_left
from typing import NamedTuple

from ..errors import ModelError

LARGEST_SIZE = 0.5
"""In m."""
USUAL_FITS = {
    "H11/c11": "loose running",
    "H9/d9": "free running",
    "H8/f7": "close running",
    "H7/g6": "sliding",
    "H7/h6": "locating",
    "H7/k6": "transition",
    "H7/n6": "tight transition",
    "H7/p6": "light press",
    "H7/s6": "press",
}

# fmt: off
_STEPS = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500)
_FINE_STEPS = (3, 6, 10, 18, 24, 30, 40, 50, 65, 80, 100, 120,
               140, 160, 180, 200, 225, 250, 280, 315, 355, 400, 450, 500)
"""Each step reaches up to and includes its size."""
_TOLERANCES = {
    3: (2, 2.5, 2.5, 3, 4, 4, 5, 6, 8, 10, 12, 13, 15),
    4: (3, 4, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20),
    5: (4, 5, 6, 8, 9, 11, 13, 15, 18, 20, 23, 25, 27),
    6: (6, 8, 9, 11, 13, 16, 19, 22, 25, 29, 32, 36, 40),
    7: (10, 12, 15, 18, 21, 25, 30, 35, 40, 46, 52, 57, 63),
    8: (14, 18, 22, 27, 33, 39, 46, 54, 63, 72, 81, 89, 97),
    9: (25, 30, 36, 43, 52, 62, 74, 87, 100, 115, 130, 140, 155),
    10: (40, 48, 58, 70, 84, 100, 120, 140, 160, 185, 210, 230, 250),
    11: (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400),
}
_UNDERSIZE = {
    "a": (270, 270, 280, 290, 300, 300, 310, 320, 340, 360, 380, 410,
          460, 520, 580, 660, 740, 820, 920, 1050, 1200, 1350, 1500, 1650),
    "b": (140, 140, 150, 150, 160, 160, 170, 180, 190, 200, 220, 240,
          260, 280, 310, 340, 380, 420, 480, 540, 600, 680, 760, 840),
    "c": (60, 70, 80, 95, 110, 110, 120, 130, 140, 150, 170, 180,
          200, 210, 230, 240, 260, 280, 300, 330, 360, 400, 440, 480),
    "d": (20, 30, 40, 50, 65, 80, 100, 120, 145, 170, 190, 210, 230),
    "e": (14, 20, 25, 32, 40, 50, 60, 72, 85, 100, 110, 125, 135),
    "f": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68),
    "g": (2, 4, 5, 6, 7, 9, 10, 12, 14, 15, 17, 18, 20),
    "h": (0,) * len(_STEPS),
}
"""How far the largest shaft is under the size."""
_OVERSIZE = {
    "k": (0, 1, 1, 1, 2, 2, 2, 3, 3, 4, 4, 4, 5),
    "m": (2, 4, 6, 7, 8, 9, 11, 13, 15, 17, 20, 21, 23),
    "n": (4, 8, 10, 12, 15, 17, 20, 23, 27, 31, 34, 37, 40),
    "p": (6, 12, 15, 18, 22, 26, 32, 37, 43, 50, 56, 62, 68),
    "r": (10, 15, 19, 23, 28, 28, 34, 34, 41, 43, 51, 54,
          63, 65, 68, 77, 80, 84, 94, 98, 108, 114, 126, 132),
    "s": (14, 19, 23, 28, 35, 35, 43, 43, 53, 59, 71, 79,
          92, 100, 108, 122, 130, 140, 158, 170, 190, 208, 232, 252),
    "u": (18, 23, 28, 33, 41, 48, 60, 70, 87, 102, 124, 144,
          170, 190, 210, 236, 258, 284, 315, 350, 390, 435, 490, 540),
}
"""How far the smallest shaft is over the size."""
# fmt: on
_LETTERS = (*_UNDERSIZE, "js", *_OVERSIZE)
_GRADES = range(4, 17)
_FIT = re.compile(r"\s*([a-z]{1,2})\s*([0-9]{1,2})\s*[/\-]?\s*([a-z]{1,2})\s*([0-9]{1,2})\s*", re.IGNORECASE)


class Limits(NamedTuple):
    """The least and the most of something, in µm."""

    least: float
    most: float

    @property
    def mean(self) -> float:
        return (self.least + self.most) / 2


def clearance_of(fit: str, size: float) -> Limits:
    """Return by how much the hole is larger than the shaft, at a size (m). An interference is negative."""
    found = _FIT.fullmatch(fit)
    if not found:
        raise ModelError(f"'{fit}' is no fit of ISO 286; write the hole's class and then the shaft's, as in H7/g6")
    if found[1].islower() and found[3].isupper():
        raise ModelError(f"the hole comes first: write {found[3]}{found[4]}/{found[1]}{found[2]}")
    for letter, grade in (found.group(1, 2), found.group(3, 4)):
        if letter.lower() not in _LETTERS or int(grade) not in _GRADES:
            known = f"the letters {', '.join(_LETTERS)} and the grades {_GRADES[0]} to {_GRADES[-1]}"
            raise ModelError(f"the class {letter}{grade} is not known; there are {known}. Or give the 'clearance'")
    millimetres = round(size * 1e3, 9)
    if millimetres > _STEPS[-1]:
        raise ModelError(f"fits are known up to {_STEPS[-1]} mm, not at {millimetres:g} mm; give the 'clearance'")
    hole = hole_limits(found[1].lower(), int(found[2]), millimetres)
    shaft = shaft_limits(found[3].lower(), int(found[4]), millimetres)
    return Limits(hole.least - shaft.most, hole.most - shaft.least)


def shaft_limits(letter: str, grade: int, size: float) -> Limits:
    """Return a shaft's deviations from its size (mm)."""
    tolerance = _tolerance(grade, size)
    if letter in _UNDERSIZE:
        least = -_at(_UNDERSIZE[letter], size) - tolerance
    elif letter == "js":
        least = -tolerance / 2
    else:
        least = 0 if letter == "k" and grade > 7 else _at(_OVERSIZE[letter], size)
    return Limits(least, least + tolerance)


def hole_limits(letter: str, grade: int, size: float) -> Limits:
    """Return a hole's deviations from its size (mm). They mirror those of the shaft of the same, lower-case letter."""
    if letter not in _OVERSIZE:
        shaft = shaft_limits(letter, grade, size)
        return Limits(-shaft.most, -shaft.least)
    tolerance, most = _tolerance(grade, size), -_at(_OVERSIZE[letter], size)
    if (letter, grade) == ("m", 6) and 250 < size <= 315:  # the standard's one exception
        most = -9
    elif size > _STEPS[0] and grade <= (8 if letter in "kmn" else 7):  # so that P7/h6 is as tight as H7/p6
        most += tolerance - _tolerance(grade - 1, size)
    elif size > _STEPS[0] and letter in "kn":
        most = 0
    return Limits(most - tolerance, most)


def _tolerance(grade: int, size: float) -> float:
    if grade in _TOLERANCES:
        return _at(_TOLERANCES[grade], size)
    return 10 * _tolerance(grade - 5, size)


def _at(row: tuple[float, ...], size: float) -> float:
    return row[bisect_left(_STEPS if len(row) == len(_STEPS) else _FINE_STEPS, size)]
