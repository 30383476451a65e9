"""Steps beside a touch or a parting, where a force such as δ^1.5 has no series.

No order reaches past that instant, but the force is tiny there. So a few orders are judged by the speed that they
leave in doubt, against the contact's own. Such a step is cheap, and may be far longer than the way to the touch.
"""

import math

from ..algebra.vectors import largest_at
from ..jit import inner
from ..machine import COORDINATES, Machine
from .reach import ROUNDING

ENOUGH = 0.7  # of the way to the touch: further orders would cost more than they add to the step


@inner
def reach_beside_touch(machine: Machine, degree: int, tolerance: float, room: float) -> float:
    """Return the step, ``room`` at most, that the series up to ``degree`` can take. It is 0 if more orders pay."""
    series, count = machine.series, len(machine.mass)
    distance, speed = math.inf, 0.0
    for index in range(len(machine.depths)):
        depth, rate = series[machine.depths[index], 0], abs(series[machine.depths[index], 1])
        if 0.0 < depth < distance * rate:
            distance, speed = depth / rate, rate
    least = ENOUGH * distance
    if degree < machine.touch_degree or not least < room:
        return 0.0
    fastest, reach = largest_at(series, COORDINATES, count, 1), room
    allowed = max(tolerance * min(speed, fastest), ROUNDING * fastest)
    for k in range(degree, degree - 2, -1):
        reach = min(reach, math.pow(allowed / (k * largest_at(series, COORDINATES, count, k)), 1.0 / (k - 1)))
        if not reach >= least:
            return 0.0
    k, roughly = degree - 2, math.sqrt(tolerance)  # the next term of a smooth guard is about this one's square
    for index in range(len(machine.resolved)):
        guard = series[machine.resolved[index]]
        if abs(guard[k]) * reach**k > roughly * (abs(guard[0]) + abs(guard[1]) * reach):
            by_value, by_slope = roughly * abs(guard[0] / guard[k]), roughly * abs(guard[1] / guard[k])
            reach = max(math.pow(by_value, 1.0 / k), math.pow(by_slope, 1.0 / (k - 1)))
    return reach if reach >= least else 0.0
