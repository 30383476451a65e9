"""What a mechanism makes of its input at an output: stroke, time ratio, gear ratio and mechanical advantage."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...formulas.symbolic import Formula
from ...kernels.jit import Floats
from ...model.channels import channels_of
from ...model.document import GROUND, Model, Spring
from ...model.errors import ModelError, suggestion
from ...model.expressions import units
from ...solver.equations.system import System
from ...solver.run.peaks import integrals, maxima, zeros
from .one_freedom import followers
from .transmission import distances
from .turning import Turning

_STILL = 1e-10
"""An output stands if it moves less than this for a unit of the input, both in radians or model sizes."""
_SAME = 1e-7
"""Values are the same if they differ by less than this share of the largest."""
_AROUND = np.linspace(-1, 1, 129) / 256
"""Where to look again about a peak, in steps. One at the very edge of a step is first placed no better."""
_PLACES = math.tau * (np.arange(7) + 0.618) / 7


@dataclass(frozen=True)
class Output:
    """The figures of the position channel ``name``, in SI. One that does not apply is None.

    ``stroke`` is its greatest value less its least. ``time_ratio`` is the input's angle for the slower stroke over
    that for the quicker. ``gear_ratio`` is the input's speed over the output's, if that is constant. ``advantage`` is
    the least effort at the output for a unit of effort at the input, with no friction or inertia, and
    ``advantage_at`` is the q where it is so.
    """

    name: str
    stroke: float | None = None
    time_ratio: float | None = None
    gear_ratio: float | None = None
    advantage: float | None = None
    advantage_at: float | None = None


def outputs_of(model: Model, joint: str) -> list[str]:
    """Return the channels that can be the output when ``joint`` is the input: joints, then bodies, then points."""
    names = [f"{name}.q" for name, other in model.joints.items() if other.coordinate and name != joint]
    names += [f"{name}.angle" for name in model.bodies]
    channels = channels_of(model)
    return names + [name for point in model.point_names() for axis in "xy" if (name := f"{point}.{axis}") in channels]


def output_named(model: Model, joint: str, name: str) -> str:
    """Return the channel that a joint's name, or a channel's, stands for."""
    if name in (joint, f"{joint}.q"):
        raise ModelError(f"'{joint}' is the input; choose another joint as the output")
    choices = outputs_of(model, joint)
    for channel in (name, f"{name}.q"):
        if channel in choices:
            return channel
    hint = suggestion(name, [choice.removesuffix(".q") for choice in choices])
    raise ModelError(f"an output is a joint with a coordinate, BODY.angle, or a point's x or y, and not '{name}'{hint}")


def usual_output(course: Turning) -> str | None:
    """Choose among the joints that move: on the ground, then loaded, then sliding, then furthest from the input."""
    model = course.model
    loaded = {getattr(load, "joint", None) for load in model.loads.values() if not isinstance(load, Spring)}
    links = [joint.bodies for joint in model.joints.values() if GROUND not in joint.bodies]
    far = distances(links, set(model.joints[course.joint].bodies) - {GROUND})

    def merit(name: str) -> tuple[bool, bool, bool, int]:
        joint = model.joints[name]
        reach = max(far.get(body, 0) for body in joint.bodies)
        return GROUND in joint.bodies, name in loaded, joint.coordinate is units.SLIDING, reach

    joints = [name for name, joint in model.joints.items() if joint.coordinate and name != course.joint]
    for name in sorted(joints, key=lambda name: (merit(name), joints.index(name)), reverse=True):
        if not _is_still(course, f"{name}.q", course.pieces(partial(_motion, course, f"{name}.q"))[1][1]):
            return f"{name}.q"
    return None


def output_of(course: Turning, name: str, table: Mapping[str, Floats], unbounded: Collection[str]) -> Output:
    """Find the figures between the rows, over the output's own period or all the range. ``table`` gives the limits."""
    motion = partial(_motion, course, name)
    turns = None if course.is_limited else _period(course, name)
    whole = course.searched(turns) if turns else course
    nodes, (values, slopes) = whole.fine_pieces(motion)
    if _is_still(course, name, slopes):
        return Output(name, stroke=0.0)
    places = maxima(nodes, np.array([values, -values, slopes**2]))[1]
    near = (places[:, None] + np.ptp(nodes, axis=1).max() * _AROUND).clip(whole.low, whole.high)
    (highs, lows, _), (_, _, steep) = whole.formulas(motion, near.ravel()).reshape(2, *near.shape)
    top, bottom, place = highs.max(), lows.min(), near[2, np.abs(steep).argmax()]
    steepest, stroke, time_ratio = float(np.abs(steep).max()), float(top - bottom), None
    if course.is_limited:  # the pieces stop short of a dead point, and the end rows hold what is so there
        stroke = float(np.ptp([top, bottom, *table[name][[0, -1]]]))
        for row in (0, -1):
            if (slope := abs(table[f"{name}'"][row])) > steepest or (math.isnan(slope) and f"{name}'" in unbounded):
                steepest, place = math.inf if math.isnan(slope) else float(slope), table["q"][row]
    elif turns and abs(values[-1, -1] - values[0, 0]) < 10 * _SAME * stroke:
        time_ratio = _time_ratio(nodes, slopes)
    else:
        stroke = math.nan
    is_constant = np.ptp(slopes) < _SAME * np.abs(slopes).max()
    has_one_source = not followers(course.model, course.held)
    return Output(
        name,
        stroke=stroke if math.isfinite(stroke) else None,
        time_ratio=time_ratio,
        gear_ratio=float(1 / slopes.mean()) if is_constant else None,
        advantage=1 / steepest if has_one_source else None,
        advantage_at=float(place) if has_one_source and not is_constant else None,
    )


def _motion(course: Turning, name: str, system: System) -> list[Formula]:
    """Write a position and its first analogue."""
    position = system.signals.channel(name)
    return [position, system.rig.rate(position) * course.unit_speed(system)]


def _is_still(course: Turning, name: str, slopes: Floats) -> bool:
    channels, length = channels_of(course.model), course.system.rig.scales.length
    size, per = (length if channels[each].quantity == units.LENGTH else 1.0 for each in (name, f"{course.joint}.q"))
    return bool(np.abs(slopes).mean() * per < _STILL * size)


def _period(course: Turning, name: str) -> int | None:
    """Return the turns after which an output moves as before. It may do so though the whole pose never does."""
    if course.period:
        return course.period
    searched = course.searched()
    q = searched.low + math.tau * np.arange(round((searched.high - searched.low) / math.tau))[:, None] + _PLACES
    slopes = searched.formulas(partial(_motion, course, name), q.ravel())[1].reshape(q.shape)
    counts = range(1, len(slopes) // 2 + 1)
    return next((n for n in counts if np.abs(slopes[n:] - slopes[:-n]).max() <= _SAME * np.abs(slopes).max()), None)


def _time_ratio(nodes: Floats, slopes: Floats) -> float | None:
    """Compare the input's angle while the output rises with that while it falls. A dwell counts for neither."""
    slopes = np.where(np.abs(slopes).max(axis=1, keepdims=True) > _STILL * np.abs(slopes).max(), slopes, 0.0)
    edges = np.unique([*nodes[:, 0], nodes[-1, -1], *zeros(nodes, slopes[None])])
    is_moving = slopes[np.searchsorted(nodes[:, 0], edges[:-1], side="right") - 1].any(axis=1)
    signs = np.sign(np.diff(integrals(nodes, slopes, edges))) * is_moving
    quick, slow = sorted(float(np.diff(edges)[signs == sign].sum()) for sign in (1, -1))
    return slow / quick if quick else None
