"""A compiled mechanism, as the kernels see it.

Everything is scaled: lengths by the model's size, masses by the largest, and each angle by its body's own size.
Time stays in seconds. The inputs of the tapes fill the first slots of a series array, in this order:

    1, t, coordinates, extras, velocities, accelerations, multipliers, guessed multipliers, their rounding,
    rank, sigma_min, residual

Extras are integrated along with the motion: the work done comes first, then such things as a speed driver's position.
"""

from typing import NamedTuple

from .algebra.linear import Linear
from .algebra.varying import Varying
from .algebra.vectors import polynomial
from .jit import Floats, Indices, by_reference, inlined, inner
from .tape import Tape

ONE, TIME, COORDINATES = 0, 1, 2
RANK, SIGMA, RESIDUAL = 0, 1, 2  # counted from `Slots.diagnostics`


class Slots(NamedTuple):
    """The first slot of each block of inputs."""

    extras: int
    velocities: int
    accelerations: int
    multipliers: int
    guesses: int
    rounding: int
    diagnostics: int


@by_reference
class Machine(NamedTuple):
    first: Slots
    mass: Floats
    radians: Floats  # how far a unit of each coordinate turns its body; 0 for a translation
    linear: Linear
    varying: Varying

    # Each tape may read those above it, except `residual`, which reads only `geometry` and which none reads.
    geometry: Tape  # the entries of J
    residual: Tape  # Φ and dΦ/dt
    dynamics: Tape  # the applied forces, and the targets for J a
    feedback: Tape  # forces that depend on the (guessed) multipliers
    rates: Tape  # of the extras

    # The slots of what the tapes compute.
    gaps: Indices
    drifts: Indices
    forces: Indices
    targets: Indices
    feedback_forces: Indices  # empty if there are none
    extra_rates: Indices
    guards: Indices  # a change of sign in one of these switches a formula
    feedback_guards: Indices
    hold_guards: Indices  # when one of these is negative, a joint must stick, slip or meet its stop
    depths: Indices  # what forces take a broken power of, as δ in δ^1.5, scaled as a length; not positive while apart
    touch_degree: int  # of the coordinates: the least at which their lack of a series at a touch shows
    resolved: Indices  # what each step must follow closely, the guards among it
    slip_guards: Indices  # when one of these is negative after a switch, a driver has brought a joint to rest
    hold_rows: Indices  # the rows of J that hold such joints still
    errors: Indices  # of manufacture, by row; empty, as `compliance` is, unless some joint has a stiffness

    compliance: Floats

    series: Floats  # the expansion about the present state
    trial: Floats  # orders 0 and 1 of some other state
    probe: Floats  # see `poles`
    weak: Floats  # the left singular vector of sigma_min
    offset: Floats  # what Φ is held at: zero, except to close a gap that counts as a crossing
    kick: Floats  # what is added to the targets for J a: zero, except in an impact
    conflict: Floats  # by hold row: how far the other rows force it off its target; zero if they let it be
    ones: Floats
    minus_ones: Floats
    last_change: Floats  # of the guessed multipliers
    spare_force: Floats
    spare_motion: Floats
    spare_state: Floats


@inlined
def copy_state(first: Slots, source: Floats, target: Floats) -> None:
    for slot in range(TIME, first.accelerations):
        target[slot] = source[slot]


@inner
def load_state(first: Slots, coefficients: Floats, degree: int, at: float, unit: float, state: Floats) -> None:
    """Set order 0 of ``state`` from the polynomials of the coordinates and extras, whose variable is time/``unit``."""
    for i in range(first.velocities - COORDINATES):
        value, slope, bend = polynomial(coefficients[i], degree, at)
        state[COORDINATES + i, 0] = value
        if COORDINATES + i < first.extras:
            state[first.velocities + i, 0] = slope / unit
            state[first.accelerations + i, 0] = bend / (unit * unit)
