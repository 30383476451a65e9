"""Finds the greatest value of channels that are known at the Chebyshev points of each step."""

import math

from ..jit import Floats, inner, kernel

OVERSHOOT = 0.1  # of the range of a step's samples: its polynomial rises no further above them
RINGING = 1e-4  # a polynomial whose last coefficients are over this share of its samples does not stand for them
TIE = 1e-9  # of values that are this near, the first in time counts


@kernel
def find_maxima(
    times: Floats, values: Floats, nodes: Floats, to_fine: Floats, to_tail: Floats, room: Floats, found: Floats
) -> None:
    """Set ``found`` to each channel's greatest value and its time, given ``values`` by channel, step and node.

    ``to_fine`` takes a step's samples to an even grid, by node and place; ``to_tail`` to the last two coefficients.
    ``room`` has three rows, each as long as the grid and as the steps.
    """
    heights, shares, fine = room[0], room[1], room[2, : to_fine.shape[1]]
    for channel in range(len(values)):
        highest, best = -math.inf, -math.inf
        for step in range(len(times)):
            highest = max(highest, _range(values[channel, step])[1])
        for step in range(len(times)):
            bottom, top, node = _range(values[channel, step])
            heights[step] = math.nan
            if top + OVERSHOOT * (top - bottom) >= highest:
                if _rings(values[channel, step], to_tail, max(top, -bottom)):  # as beside a pole or a corner
                    heights[step], shares[step] = top, nodes[node]
                else:
                    heights[step], shares[step] = _summit(values[channel, step], to_fine, fine)
                best = max(best, heights[step])
        found[0, channel], found[1, channel] = best, 0.0
        for step in range(len(times)):
            if heights[step] >= best - TIE * abs(best):
                found[1, channel] = times[step, 0] + shares[step] * (times[step, -1] - times[step, 0])
                break


@inner
def _range(samples: Floats) -> tuple[float, float, int]:
    """Return the least and the greatest of those that are numbers, and the place of the greatest."""
    bottom, top, place = math.inf, -math.inf, 0
    for i in range(len(samples)):
        if samples[i] < bottom:
            bottom = samples[i]
        if samples[i] > top:
            top, place = samples[i], i
    return bottom, top, place


@inner
def _rings(samples: Floats, to_tail: Floats, size: float) -> bool:
    for row in range(len(to_tail)):
        coefficient = 0.0
        for node in range(len(samples)):
            coefficient += to_tail[row, node] * samples[node]
        if not abs(coefficient) <= RINGING * size:
            return True
    return not math.isfinite(size)


@inner
def _summit(samples: Floats, to_fine: Floats, fine: Floats) -> tuple[float, float]:
    """Return the polynomial's greatest value and its share of the step, by a parabola through the best of a grid."""
    for place in range(len(fine)):
        fine[place] = 0.0
    for node in range(len(samples)):
        sample = samples[node]
        for place in range(len(fine)):
            fine[place] += sample * to_fine[node, place]
    _, height, top = _range(fine)
    left, right = fine[max(top - 1, 0)], fine[min(top + 1, len(fine) - 1)]
    bend = 2 * height - left - right
    shift = (right - left) / (2 * bend) if bend > 0 and 0 < top < len(fine) - 1 else 0.0
    return height + shift * (right - left) / 4, (top + shift) / (len(fine) - 1)
