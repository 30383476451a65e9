"""Keeps each cam's carriage at the place of the curve that is nearest to its follower."""

import math
from typing import NamedTuple

import numpy as np

from ...elements.cams.carriage import carriage_of, turn_at
from ...elements.cams.surroundings import Surroundings
from ...formulas.symbolic import Formula
from ...kernels.jit import Floats, Indices
from ...model.curves import curve_of
from ..assembly.cams import copy_over
from ..equations.equations import Equations
from ..equations.system import System


class _Described(NamedTuple):
    """A ``Follower``, with slots for its extras."""

    cam: str
    side: int
    lookout: Indices
    datum: Indices


class Followers:
    def __init__(self, system: System) -> None:
        self._system, self._followers = system, system.kept(_described)
        self._points, self._lags = system.evaluator(_points), system.evaluator(_lags)
        self._turns = np.array([3 * system.order.index(carriage_of(each.cam)) + 2 for each in self._followers])

    def search(self, state: Floats) -> tuple[str, str] | None:
        """Place the carriages of the followers that can leave. Return a cam that cannot go on, and why."""
        system, length = self._system, self._system.scales.length
        coordinates, points = state[system.coordinates], self._points(state).view(complex).tolist()
        for (cam, side, lookout, datum), point, turn in zip(self._followers, points, self._turns, strict=True):
            if len(lookout):
                curve, roller = curve_of(system.numbers, cam), vars(system.model.joints[cam])["roller"]
                u = curve.first + (curve.last - curve.first) * coordinates[turn] * system.radians[turn] / math.tau
                around = Surroundings(curve, side, system.numbers.of(roller or 0), length)
                found = around.bearings(point, u, bool(state[lookout[0]]))
                if found.fault:
                    return cam, f"The follower of {cam} {found.fault}."
                if found.u != u:
                    coordinates[turn] = turn_at(curve, found.u) / system.radians[turn]
                along = coordinates[turn] * length
                state[lookout] = found.is_adrift, along, point.real, point.imag, found.room, found.ceiling
                state[datum] = along
        return None

    def catch_up(self, state: Floats) -> float:
        """Give the carriages their speeds, which jump with the curvature. Return the largest change."""
        lags = self._lags(state)
        state[self._system.velocities][self._turns] -= lags
        copy_over(self._system, state)
        return float(np.abs(lags).max())


def _described(equations: Equations) -> list[_Described]:
    slots = equations.program.slots
    return [
        _Described(each.cam, each.side, slots(each.lookout), slots([each.datum] if each.datum else []))
        for each in equations.rig.followers
    ]


def _points(equations: Equations) -> list[Formula]:
    return [part for each in equations.rig.followers for part in (each.point.x, each.point.y)]


def _lags(equations: Equations) -> list[Formula]:
    rig = equations.rig
    return [
        rig.rate(each.row) / rig.gradient(each.row)[3 * rig.order.index(carriage_of(each.cam)) + 2]
        for each in rig.followers
    ]
