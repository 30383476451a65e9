"""What a tape can compute. Formulas are written in these too, so this module does not import Numba."""

from enum import IntEnum


class Op(IntEnum):
    SUM = 0  # of the terms from `first` up to `second`
    MULTIPLY = 1
    DIVIDE = 2
    LENGTH = 3  # of a vector, or of `first` alone if it is `second` too; `first_slope` holds each order's rounding
    # Above order 0 these are constant ...
    STEP = 4
    ROUND = 5
    LOOK_UP = 6  # the term at `second` counts the knots that follow it; after them comes a value for each interval
    # ... and these follow from their slopes, by the chain rule.
    SIN = 7
    COS = 8
    ASIN = 9
    ACOS = 10
    ATAN2 = 11
    EXP = 12
    LOG = 13
    POWER = 14
