"""From the keys of a cam's law to its exact profile."""

import math
from functools import lru_cache

import numpy as np

from ..document import Cam, CamLaw, Value
from ..errors import ModelError
from ..expressions import units
from ..expressions.numbers import Numbers
from .followers import NUMPY, Follower
from .laws import LAWS, Arc, Motion
from .profile import Floats, Places, Profile

SLIDING_LIMIT, SWINGING_LIMIT = math.radians(30), math.radians(35)
"""The usual limits of the pressure angle. A pivot jams less readily than a guide."""
_ROUNDING = 1e-6
"""The share by which typed angles may miss a turn, or the returns miss the rises. It is spread over all of them."""
_SHORTEST = math.radians(0.01)

_Moves = tuple[tuple[float, float, str], ...]
"""Each is how long it lasts (rad), how far it goes, and its law."""


class Design(Profile):
    """The profile that gives a follower a motion. Its u is the cam's turn (rad) at which that place touches."""

    first, last, is_closed = 0.0, math.tau, True

    def __init__(self, motion: Motion, follower: Follower, bearing: float, pressure_limit: float) -> None:
        self.motion, self.follower, self.bearing, self.pressure_limit = motion, follower, bearing, pressure_limit
        self.knots = motion.knots
        self.breaks = tuple(motion.knots[1:-1].tolist())

    @property
    def stroke(self) -> float:
        """The follower's greatest displacement (m, or rad if it swings)."""
        return float(self.motion.at(self.knots).max())

    def unwrapped(self, u: Floats, order: int = 0) -> Places:
        s, *slopes = (self.motion.at(u, n) for n in range(order + 2))
        x, y = self.follower.profile(self._axes(u), [s + self.follower.start, *slopes], NUMPY)
        return np.asarray(x + 1j * y)

    def pitch(self, u: Floats) -> Places:
        """Return the follower's point in the cam's axes. For a roller this is the path of its centre."""
        return np.asarray(self.follower.point(self.motion.at(u % math.tau)) * np.exp(1j * self._axes(u)))

    def _axes(self, u: Floats) -> Floats:
        return self.bearing - self.follower.sense * u


def design_of(joint: Cam, numbers: Numbers) -> Design:
    """Return the design of a cam that has a law, or raise a ModelError. The joint need not be in the model yet."""
    law = joint.curve.law
    if law is None:
        raise ModelError("the cam's curve has no 'law'")
    limit = SWINGING_LIMIT if law.follower == "swinging" else SLIDING_LIMIT
    if law.pressure_limit is not None:
        limit = numbers.of(law.pressure_limit, units.ANGLE)
        if not 0 < limit < math.pi / 2:
            raise ModelError("'pressure_limit' must be between 0 and 90 deg (a bare number is in radians)")
    moves, follower = _moves_of(law, numbers), _follower_of(joint, law, numbers)
    return _design(moves, follower, numbers.of(law.bearing, units.ANGLE), limit)


@lru_cache(maxsize=64)
def _design(moves: _Moves, follower: Follower, bearing: float, limit: float) -> Design:
    levels = np.cumsum([0.0, *(by for _, by, _ in moves)])
    arcs, start = list[Arc](), 0.0
    for (over, by, law), level in zip(moves, (levels - levels.min()).tolist(), strict=False):
        arcs += [arc.placed(start, over, level, by) for arc in LAWS[law]] if by else [Arc(start, (level,))]
        start += over
    design = Design(Motion(arcs, math.tau), follower, bearing, limit)
    _check_reach(design)
    return design


def _moves_of(law: CamLaw, numbers: Numbers) -> _Moves:
    if not law.motion:
        raise ModelError("the motion is empty: list its rises, dwells and returns")
    quantity = units.ANGLE if law.follower == "swinging" else units.LENGTH
    overs, bys = list[float](), list[float]()
    for number, move in enumerate(law.motion, 1):
        try:
            overs.append(_positive(numbers, move.over, units.ANGLE, "over"))
            if overs[-1] < _SHORTEST:
                raise ModelError("'over' must be at least 0.01 deg")
            if move.move == "dwell":
                if move.by is not None:
                    raise ModelError("a dwell stays where it is, so it takes no 'by'")
                bys.append(0.0)
            elif move.by is not None:
                bys.append(_positive(numbers, move.by, quantity, "by") * (1 if move.move == "rise" else -1))
            elif move.move == "rise" or sum(bys) <= 0:
                raise ModelError(f"it needs 'by', {quantity.name}")
            else:
                bys.append(-sum(bys))
        except ModelError as error:
            raise ModelError(f"move {number} ({move.move}): {error.cause}") from None

    turn = sum(overs)
    if abs(turn - math.tau) > _ROUNDING * math.tau:
        miss = f"{abs(math.degrees(turn) - 360):.6g} deg"
        cure = f"add {miss}" if turn < math.tau else f"take off {miss}"
        cure = "a bare number is in radians, so write 'deg'" if abs(turn - 360) < 1 else cure
        raise ModelError(f"the moves take {math.degrees(turn):.7g} deg, and must make one turn of 360 deg: {cure}")
    up, down = sum(by for by in bys if by > 0), -sum(by for by in bys if by < 0)
    if abs(up - down) > _ROUNDING * up:
        spelt = (lambda by: f"{math.degrees(by):.7g} deg") if quantity is units.ANGLE else _millimetres
        raise ModelError(
            f"the follower does not come back to its start: it rises by {spelt(up)}, and returns by {spelt(down)}"
        )
    return tuple(
        (over * math.tau / turn, by * up / down if by < 0 else by, move.law)
        for over, by, move in zip(overs, bys, law.motion, strict=True)
    )


def _follower_of(joint: Cam, law: CamLaw, numbers: Numbers) -> Follower:
    is_flat, offset = joint.face is not None, numbers.of(law.offset, units.LENGTH)
    roller = 0.0 if is_flat or joint.roller is None else numbers.of(joint.roller, units.LENGTH)
    if roller < 0:
        raise ModelError("'roller' cannot be negative")
    base = _positive(numbers, law.base, units.LENGTH, "base")
    follower = Follower(base, roller, is_flat, offset, sense=-1 if law.clockwise else 1)
    if law.follower == "sliding":
        return follower
    if law.arm is None or law.pivot is None:
        raise ModelError("a swinging follower needs its 'arm', and how far its 'pivot' is from the cam's centre")
    if offset and not is_flat:
        raise ModelError("on an arm only a flat face has an 'offset'; 'arm' and 'pivot' place a roller or a point")
    return follower._replace(
        arm=_positive(numbers, law.arm, units.LENGTH, "arm"),
        pivot=_positive(numbers, law.pivot, units.LENGTH, "pivot"),
        side=1 if law.side == "left" else -1,
    )


def _check_reach(design: Design) -> None:
    follower = design.follower
    low, high = follower.bases
    if not low < follower.base < high:
        if not follower.arm:
            raise ModelError(f"with this 'offset' the follower misses the cam: 'base' must be over {_millimetres(low)}")
        cure = f"'base' must be between {_millimetres(low)} and {_millimetres(high)}"
        raise ModelError(f"the arm does not reach the base circle: {cure if low < high else 'move its pivot out'}")
    if not follower.can_reach(design.stroke):
        room = (math.pi / 2 if follower.is_flat else math.pi) - follower.start
        raise ModelError(
            f"the arm can swing only {math.degrees(room):.4g} deg before it comes back towards the cam's centre, and"
            f" the law asks for {math.degrees(design.stroke):.4g} deg"
        )
    if follower.is_flat and follower.arm:
        u, index = design.motion.samples(129)
        gain = -follower.side * follower.sense * design.motion.at(u, 1, index)
        if gain.max() >= 1:
            raise ModelError(
                f"at {math.degrees(u.flat[gain.argmax()]):.1f} deg the arm turns as fast as the cam, which no cam can"
                " give a flat face: lengthen that move, or use a roller"
            )


def _positive(numbers: Numbers, value: Value, quantity: units.Quantity, key: str) -> float:
    if (number := numbers.of(value, quantity)) <= 0:
        raise ModelError(f"'{key}' must be greater than zero")
    return number


def _millimetres(length: float) -> str:
    return f"{length * 1e3:.7g} mm"
