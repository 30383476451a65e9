"""The values in a machine's slots at several instants at once: the state from its steps, and the rest from tapes."""

import math

from ..jit import Floats, Indices, inner
from ..machine import COORDINATES, TIME, Slots
from ..operations import Op
from ..stepping.track import Track
from ..tape import Tape, function_value, look_up
from . import LANES
from .lanes import Batch, any_of, root, where


@inner
def load_states(first: Slots, track: Track, which: Indices, times: Floats, values: Batch, spare: Batch) -> None:
    """Set the inputs to the motion at the first of ``times``, in steps ``which``. Spare lanes repeat the last."""
    count = min(LANES, len(times))
    for lane in range(LANES):
        i = min(lane, count - 1)
        values[TIME, lane], spare[0, lane] = times[i], float(which[i])
    for lane in range(count):
        if lane and which[lane] == which[lane - 1]:
            continue
        step, coefficients, here = track.steps[which[lane]], track.coefficients[which[lane]], spare[0] == which[lane]
        unit = step["unit"]
        at = (values[TIME] - step["origin"]) / unit
        for i in range(first.velocities - COORDINATES):
            value, slope, half_bend = 0.0, 0.0, 0.0
            for order in range(step["degree"], -1, -1):
                half_bend, slope, value = (
                    half_bend * at + slope,
                    slope * at + value,
                    value * at + coefficients[i, order],
                )
            values[COORDINATES + i] = where(here, value, values[COORDINATES + i])
            if COORDINATES + i < first.extras:
                speed, rate = first.velocities + i, first.accelerations + i
                values[speed] = where(here, slope / unit, values[speed])
                values[rate] = where(here, 2.0 * half_bend / (unit * unit), values[rate])


@inner
def evaluate(tape: Tape, values: Batch, count: int) -> None:
    """Compute a tape's values in at least ``count`` lanes."""
    for index in range(len(tape.code)):
        step = tape.code[index]
        op, target, first, second = step["op"], step["target"], step["first"], step["second"]
        if op == Op.SUM.value:
            total = 0.0
            for term in range(first, second):
                total = total + tape.terms[term]["weight"] * values[tape.terms[term]["slot"]]
            values[target] = total
        elif op == Op.MULTIPLY.value:
            values[target] = values[first] * values[second]
        elif op == Op.DIVIDE.value:
            values[target] = values[first] / values[second]
        elif op == Op.LENGTH.value and first == second:
            values[target] = abs(values[first])
        elif op == Op.POWER.value and not any_of(~(values[second] == 0.5)):
            values[target] = root(values[first])
        else:
            for lane in range(LANES):
                if lane >= count:
                    values[target, lane] = values[target, lane - 1]
                elif op == Op.LOOK_UP.value:
                    values[target, lane] = look_up(tape.terms, second, values[first, lane])
                elif op == Op.LENGTH.value:
                    values[target, lane] = math.hypot(values[first, lane], values[second, lane])
                else:
                    values[target, lane] = function_value(op, values[first, lane], values[second, lane])
