"""What stepping leaves behind: the steps taken, how far it has got, and why it stopped."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from ..jit import Floats, Records, inner


class Outcome(IntEnum):
    GOING = 0
    SINGULAR_STATE = 1  # too near a singular pose to expand about
    COLLAPSED = 2
    CHATTERING = 3
    NOT_A_NUMBER = 4
    NO_INERTIA = 5
    POSITION_JUMP = 6
    HOLD = 7  # a joint's mode no longer fits
    STIFF = 8  # implicit steps may pay, and what they need has not been written
    NO_BALANCE = 9  # of the forces that depend on the reactions
    SPEED_JUMP = 10  # a driver's; the velocities are still those from before it


class Mark(IntEnum):
    NONE = 0
    CROSSING = 1
    NEAR_MISS = 2
    AT_REST = 3  # in a singular pose


PROGRESS = np.dtype(
    [
        ("tolerance", np.float64),
        ("ordinary_rank", np.int64),
        ("unit", np.float64),  # seconds in a unit of the series' variable: about one step
        ("sigma", np.float64),
        ("greatest_sigma", np.float64),
        ("trend", np.float64),  # σ dσ/dt
        ("lightest", np.float64),  # the least mass that any free motion moves
        ("steps", np.int64),
        ("stiff_steps", np.int64),  # about how many of the latest owed their length to a fast motion that is still
        ("patience", np.int64),  # how many of those call for an implicit step
        ("has_tried", np.int64),  # one
        ("duration", np.float64),  # of the next implicit step; 0 while the series steps
        ("last_duration", np.float64),  # of the last step, if it was implicit
        ("recent_load", np.float64),
        ("regular_until", np.float64),  # the time up to which J is known to keep its rank
        ("switches", np.int64),  # how many steps in a row a switch has cut to nothing
        ("approached", np.int64),  # the guard that ended the last step: its number from 1, signed as it was before
        ("way_to_switch", np.float64),  # its size when it was first approached
        ("shortfalls", np.int64),  # how many steps in a row have left that guard on the same side
        ("has_switched", np.int64),  # whether one ended the last step
        ("expects_crossing", np.int64),
        ("has_crossed", np.int64),  # whether the last step passed the crossing that the next two describe
        ("crossing_time", np.float64),
        ("crossing_rank", np.int64),
        ("milestone", np.float64),  # the time when `steps` was last a multiple of CRAWL_STEPS
    ]
)
STEP = np.dtype(
    [
        ("start", np.float64),
        ("end", np.float64),
        ("origin", np.float64),  # the polynomials' variable is (t − origin)/unit
        ("unit", np.float64),
        ("degree", np.int64),
        ("blur", np.float64),  # if a switch ends the step: for how long before its end the side is in doubt
        ("mark", np.int64),  # what the next four describe
        ("mark_time", np.float64),
        ("mark_rank", np.int64),
        ("mark_sigma", np.float64),
        ("mark_angle", np.float64),
    ]
)


class Track(NamedTuple):
    """Steps, and for each the polynomials of the coordinates and extras."""

    steps: Records
    coefficients: Floats


@inner
def mark_step(step: Any, mark: int, at: float, rank: int, sigma: float, angle: float) -> None:
    step["mark"], step["mark_time"] = mark, step["origin"] + step["unit"] * at
    step["mark_rank"], step["mark_sigma"], step["mark_angle"] = rank, sigma, angle
