"""Names the joint or the flexible bar whose stiffness is past what can be integrated, and says what to change."""

import math
from typing import NamedTuple

import numpy as np

from ...elements.flexible.pieces import layout_of
from ...kernels.jit import Floats
from ...model.channels import flexible_bars
from ...model.elasticity import play_of
from ...model.errors import ModelError
from ..equations.system import System
from ..stepping.integrator import Integrator

LEAST_DEPTH = 1e-13
"""In model sizes. Rounding is a thousandth of this, and so of the force."""
LEAST_ACCELERATION = 1.0
"""In m/s²: a mechanism that starts at rest and unloaded is taken to come to this."""
TO_BLAME = 0.01
"""A part whose ringing turns by less than this (rad) in a step is not what makes the steps short."""


class _Part(NamedTuple):
    name: str
    key: tuple[str, ...]
    depth: float
    """How far it gives (m) at the loads that are to be expected."""
    frequency: float
    """Of its fastest ringing then (rad/s)."""
    advice: str


class Stiffness:
    """The parts of a model that give way, judged by the loads and speeds at the integrator's start."""

    def __init__(self, integrator: Integrator) -> None:
        system, state = integrator.system, integrator.state
        self._size = system.scales.length
        speed = self._size * float(np.abs(state[system.velocities]).max())
        force = max(
            _largest_force(integrator, state), system.scales.mass * max(LEAST_ACCELERATION, speed**2 / self._size)
        )
        self._parts = _joints(system, force, speed) + _bars(system, force)

    def check_depths(self) -> None:
        """Refuse a part that gives by less than the positions can show."""
        for part in self._parts:
            if part.depth < LEAST_DEPTH * self._size:
                cause = (
                    f"{part.name} is too stiff to integrate: it would give by about {part.depth:.1g} m, "
                    f"which is lost in rounding. {part.advice}"
                )
                raise ModelError(cause, key=part.key, parts=[part.name])

    def blame(self, step: float) -> tuple[tuple[str, ...], str] | None:
        """Return the part that rings fast enough to explain steps of this length (s), and what to do about it."""
        part = max(self._parts, key=lambda each: each.frequency, default=None)
        if part is None or part.frequency * step < TO_BLAME:
            return None
        hertz = part.frequency / math.tau
        return (part.name,), f"{part.name} is too stiff: it rings at about {hertz:.1g} Hz. {part.advice}"


def _largest_force(integrator: Integrator, state: Floats) -> float:
    """Return the largest of the inertia forces and reactions (N)."""
    system, first, values = integrator.system, integrator.system.first, integrator.accelerated(state)
    inertia = system.mass * values[first.accelerations : first.multipliers]
    forces = np.nan_to_num([*inertia, *values[first.multipliers : first.guesses]])
    return float(np.abs(forces).max()) * system.scales.mass * system.scales.length


def _joints(system: System, force: float, speed: float) -> list[_Part]:
    parts, advice = [], "Check the unit of its contact's stiffness, lower that, or make the joint exact."
    for name, joint in system.model.joints.items():
        if play := play_of(system.numbers, name):
            masses = (system.numbers.mass_properties(body)[0] for body in joint.bodies if body in system.model.bodies)
            mass, power = min(filter(None, masses), default=system.scales.mass), play.exponent
            struck = ((power + 1) * mass * speed**2 / (2 * play.stiffness)) ** (1 / (power + 1))
            depth = max((force / play.stiffness) ** (1 / power), struck if play.clearance else 0.0)
            frequency = math.sqrt(power * play.stiffness * depth ** (power - 1) / mass)
            parts.append(_Part(name, ("joints", name, "contact", "stiffness"), depth, frequency, advice))
    return parts


def _bars(system: System, force: float) -> list[_Part]:
    parts, advice = [], "Check its modulus and its mass, give it fewer segments or more damping, or make it rigid."
    for name in flexible_bars(system.model):
        layout = layout_of(system.numbers, name)
        density = (system.numbers.mass_properties(name)[0] or system.scales.mass) / layout.length
        wave = math.pi / min((span.pitch for span in layout.spans), default=layout.length)
        frequency = max(wave * math.sqrt(layout.stretching / density), wave**2 * math.sqrt(layout.bending / density))
        depth = force * layout.length / layout.stretching
        parts.append(_Part(name, ("bodies", name, "flexible"), depth, frequency, advice))
    return parts
