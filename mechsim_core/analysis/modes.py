"""Small oscillations about an equilibrium: A q̈ + B q̇ + C q = 0."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from scipy.optimize import linear_sum_assignment

from ..elements.cams.placing import layout_of, lifting_cams, push_in, with_cams_held
from ..formulas.symbolic import Formula
from ..handling.sketch import with_poses
from ..kernels.jit import Floats
from ..model.channels import Channel, centre_lines, channels_of
from ..model.checks import doubts as model_doubts
from ..model.document import GROUND, Cam, Driver, Joint, Model, Spring
from ..model.edits import edit
from ..model.elasticity.real import exact_joints
from ..model.errors import ModelError, suggestion
from ..model.expressions import units
from ..model.expressions.grammar import name_spans
from ..model.expressions.numbers import Numbers
from ..model.following import followed_by
from ..model.pose import Pose
from ..solver.assembly.closing import assemble, poses_in
from ..solver.equations.system import Channels, System
from ..solver.run.continuation import is_position
from ..solver.run.rattle import loose_joints
from ..solver.run.simulation import Simulation
from ..solver.wording import listed
from .statics import Statics

Verdict = Literal["stable", "neutral", "divergence", "flutter"]
MOST_BODIES, MOST_JOINTS = 300, 1000
"""The matrices here are dense."""
_SWING = 0.18
_TRUE_SHARE = 0.5
"""Of the highest frequency that a flexible bar follows at all: up to this its modes are within 2 %."""


@dataclass(frozen=True)
class Modes:
    """The matrices and ``shapes`` (a row for each mode, its largest entry 1) are in the ``coordinates``, in SI.

    ``omega`` (rad/s) is undamped and ascending, and 0 for a mode that does not oscillate. ``growth`` (1/s) is the rate
    at which each mode grows, damping included. ``equilibrium`` holds every channel at rest, so the static reactions
    too. ``without_friction`` names the joints whose dry friction is left out: real ones would stick in a small motion.
    """

    model: Model = field(repr=False)
    verdict: Verdict
    coordinates: tuple[str, ...]
    omega: Floats
    damping_ratios: Floats
    growth: Floats
    shapes: Floats
    inertia: Floats
    damping: Floats
    stiffness: Floats
    poses: dict[str, Pose] = field(repr=False)
    equilibrium: dict[str, float] = field(repr=False)
    deflections: dict[str, float]
    indeterminate: tuple[str, ...]
    without_friction: tuple[str, ...]
    channels: dict[str, Channel] = field(repr=False)
    _statics: Statics = field(repr=False)
    _state: Floats = field(repr=False)
    _motions: Floats = field(repr=False)
    warnings: tuple[str, ...] = ()

    @property
    def stable(self) -> bool:
        return self.verdict == "stable"

    def swing(self, mode: int, frames: int = 48) -> list[dict[str, Pose]]:
        """Return poses through one period of a mode, made large enough to see."""
        return [poses_in(self._statics.system, state) for state in self._swung(mode, frames)]

    def swing_rows(self, mode: int, frames: int = 48) -> list[dict[str, float]]:
        """Do as ``swing`` for the channels of position, with the centre lines of flexible bars."""
        system, model = self._statics.system, self.model
        names = [name for name in (*channels_of(model), *centre_lines(model)) if is_position(model, name)]
        evaluate = system.evaluator(Channels(tuple(names)))
        return [dict(zip(names, evaluate(state).tolist(), strict=True)) for state in self._swung(mode, frames)]

    def _swung(self, mode: int, frames: int) -> list[Floats]:
        statics, motion = self._statics, self._motions @ self.shapes[mode]
        motion *= _SWING / statics.system.extent(motion)
        shares = np.sin(np.arange(frames) * math.tau / frames)
        return [statics.moved(self._state, share * motion) for share in shares]

    def summary(self) -> dict[str, Any]:
        """Return the result, ready for JSON. A value that does not exist is None."""
        arrays = ("omega", "damping_ratios", "growth", "shapes", "inertia", "damping", "stiffness")
        shown = [name for name, channel in self.channels.items() if channel.role == "reaction" or name.endswith(".q")]
        return {
            "stable": self.stable,
            "verdict": self.verdict,
            "coordinates": self.coordinates,
            **{
                name: np.where(np.isfinite(values := getattr(self, name)), values, np.array(None)).tolist()
                for name in arrays
            },
            "equilibrium": {name: self.equilibrium[name] for name in shown},
            "deflections": self.deflections,
            "indeterminate": self.indeterminate,
            "without_friction": self.without_friction,
            "warnings": self.warnings,
        }


def modes(model: Model, coordinates: Sequence[str] | None = None) -> Modes:
    """Linearise about the equilibrium nearest the start, stable or not, with loads as at t = 0, drivers held still,
    and dry friction left out.

    ``coordinates`` are joints, or any position channels, one for each degree of freedom.
    """
    for kind, count, most in (("bodies", len(model.bodies), MOST_BODIES), ("joints", len(model.joints), MOST_JOINTS)):
        if count > most:
            raise ModelError(f"modes are found for up to {most:,} {kind}, and this model has {count:,}")
    for name in exact_joints(model):
        if model.joints[name].type == "rope":
            cause = "an exact rope is either slack or rigid, which is not linear; give it contact = { stiffness = … }"
            raise ModelError(cause, key=("joints", name), parts=[name])
    held = {name: _held(driver, model.joints.get(driver.joint)) for name, driver in model.drivers.items()}
    smooth: dict[str, object] = {
        f"joints.{name}.{key}": None for name in model.joints for key in ("friction", "limits")
    }
    simulation = Simulation(
        edit(
            with_poses(with_cams_held(model), assemble(model)),
            smooth | {"initial": None, "drivers": held, "view": None},
        )
    )
    if len(simulation.engine.system.mass) == simulation.rank:
        reason = "with its drivers held still; remove a driver to let it vibrate" if held else "at all"
        raise ModelError(f"the mechanism has no modes, since it cannot move {reason}")
    statics, system = Statics(simulation), simulation.engine.system
    numbers = Numbers(model)
    state = _equilibrium_between_stops(numbers, statics, simulation.engine.integrator.state)
    local = statics.about(state)
    if local.is_singular:
        raise ModelError("the equilibrium is a singular pose, where branches cross and small motions are not linear")
    cautions = statics.cautions(state, local)
    if warnings := [message for owner, message in cautions if owner not in system.flexible]:
        raise ModelError(f"the equilibrium is not a real one. {' '.join(warnings)}")
    if statics.is_on_a_corner(state, local):
        raise ModelError("the equilibrium is on a corner of a load, where the stiffness differs from side to side")

    names, into = _chosen(model, simulation, statics, state, local.motions, coordinates)
    back = np.linalg.inv(into)
    squares, shapes = np.linalg.eig(np.linalg.solve(local.inertia, local.stiffness))
    rounding = 1e-11 * local.force_scale / np.abs(np.sum(shapes.conj() * (local.inertia @ shapes), axis=0))
    squares = np.where(np.abs(squares) > rounding, squares, 0.0).astype(complex)
    order = np.argsort(squares.real)
    squares, shapes = squares[order], shapes[:, order]
    roots = _roots(local.inertia, local.damping, local.stiffness, shapes)
    noise = 1e-7 * np.abs(roots).max(axis=1)
    growth = np.where((np.abs(roots.real).max(axis=1) > noise) & (squares != 0), roots.real.max(axis=1), 0.0)
    growth = np.where(squares == 0, roots.sum(axis=1).real.clip(0), growth)
    grows, product = growth > noise, roots.prod(axis=1).real
    oscillates = np.abs(roots.imag).max(axis=1) > noise
    verdict: Verdict = "neutral" if (squares == 0).any() else "stable"
    if grows.any():
        verdict = "flutter" if oscillates[growth.argmax()] else "divergence"
    in_joints = (into @ shapes).T
    in_joints = (in_joints / in_joints[np.arange(len(names)), np.abs(in_joints).argmax(axis=1)][:, None]).real

    shown = [*simulation.channels, *centre_lines(model)]
    row = {
        name: float(values[0])
        for name, values in simulation.engine.rows(state[system.stored, None], 0.0, 0.0, shown).items()
    }
    row.pop("energy.error")
    _check_cams(numbers, system, state, row)
    springs = {name: load for name, load in model.loads.items() if isinstance(load, Spring)}
    rates = system.evaluate([system.signals.formula(spring.stiffness) for spring in springs.values()], state)
    inertia, damping, stiffness = (
        system.rig.energy_scale * back.T @ matrix @ back for matrix in (local.inertia, local.damping, local.stiffness)
    )
    with np.errstate(all="ignore"):
        ratios = np.where((product > 0) & (squares != 0), -roots.sum(axis=1).real / (2 * np.sqrt(product)), math.nan)
    return Modes(
        model=model,
        verdict=verdict,
        coordinates=names,
        omega=np.sqrt(squares).real,
        damping_ratios=np.where(np.abs(ratios) < 1e-12, 0.0, ratios),
        growth=growth,
        shapes=in_joints,
        inertia=inertia,
        damping=damping + 0.0,
        stiffness=stiffness,
        poses=poses_in(system, state),
        equilibrium=row,
        deflections={
            name: -row[f"{name}.effort"] / float(rate) for name, rate in zip(springs, rates, strict=True) if rate
        },
        indeterminate=simulation.indeterminate,
        without_friction=tuple(
            name for name, joint in model.joints.items() if numbers.of(getattr(joint, "friction", 0))
        ),
        channels=simulation.channels | {each.name: each for each in _strains(simulation) if each.name in names},
        _statics=statics,
        _state=state,
        _motions=local.motions @ back,
        warnings=(
            *map(str, model_doubts(numbers)),
            *(message for _, message in cautions),
            *_too_fine(simulation, np.sqrt(squares).real),
            *_floating(model, row),
            *_sliding(numbers),
        ),
    )


def _floating(model: Model, at_rest: dict[str, float]) -> Iterator[str]:
    if names := [name for name in loose_joints(model) if at_rest[f"{name}.depth"] <= 0]:
        yield (
            f"No load presses the parts together at {listed(names)}, so they float in their play, and give modes of "
            "frequency 0. For the modes in contact, add the working load, or set the clearance or backlash to 0."
        )


def _sliding(numbers: Numbers) -> Iterator[str]:
    joints = numbers.model.joints
    if names := [name for name, joint in joints.items() if isinstance(joint, Cam) and numbers.of(joint.friction)]:
        yield (
            f"Friction is left out, so the parts slide at {listed(names)}. A wheel that rolls there has other "
            "frequencies: find them from a run."
        )


def _held(driver: Driver, joint: Joint | None) -> dict[str, object]:
    """Return a driver with time stopped at 0. One that follows a position goes on following it."""
    sets_length = joint is not None and joint.type == "rope" and driver.position is not None
    if not followed_by(driver) and not sets_length:
        return {"joint": driver.joint, "speed": 0}
    law = str(driver.position)
    for start, end in reversed(name_spans(law)):
        law = f"{law[:start]}(0){law[end:]}" if law[start:end] == "t" else law
    return {"joint": driver.joint, "position": law}


def _equilibrium_between_stops(numbers: Numbers, statics: Statics, start: Floats) -> Floats:
    """Return the equilibrium that a mechanism has without its end stops, or say that they are in the way."""
    system, joints = statics.system, numbers.model.joints
    stops = {name: numbers.pair(limits) for name in joints if (limits := getattr(joints[name], "limits", None))}
    try:
        state = statics.equilibrium(start)
    except ModelError as error:
        if not stops:
            raise
        raise ModelError(f"{error.cause}. At rest on an end stop, small motions are not linear") from None
    held = {driver.joint for driver in numbers.model.drivers.values() if not followed_by(driver)}
    for name, (low, high) in stops.items():
        if name not in held and not low < system.evaluate([system.rig.travel[name]], state)[0] < high:
            raise ModelError(
                f"the equilibrium lies at or beyond the end stop of '{name}', where small motions are not linear"
            )
    return state


def _check_cams(numbers: Numbers, system: System, state: Floats, row: dict[str, float]) -> None:
    """Refuse an equilibrium that a follower would leave, or that is not on its curve."""
    for follower in system.rig.followers:
        if (end := follower.end) and not end.limits[0] < system.evaluate([end.travel], state)[0] < end.limits[1]:
            raise ModelError(
                f"'{follower.cam}' rests at or beyond the end of its curve, where small motions are not linear"
            )
    for cam in lifting_cams(numbers.model):
        push = push_in(numbers, cam, poses_in(system, state), complex(row[f"{cam}.fx"], row[f"{cam}.fy"]))
        if push * layout_of(numbers, cam).side < -1e-9 * system.energy_scale / system.scales.length:
            raise ModelError(f"at rest '{cam}' would have to pull, so its follower lifts off", parts=[cam])


def _chosen(
    model: Model, simulation: Simulation, statics: Statics, state: Floats, motions: Floats, wanted: Sequence[str] | None
) -> tuple[tuple[str, ...], Floats]:
    """Return the coordinates' channels, and the matrix that gives their changes from the motions'."""
    positions = [name for name in simulation.channels if is_position(model, name)]
    joints = sorted(
        simulation.engine.system.rig.travel,
        key=lambda name: (name not in model.initial, GROUND not in model.joints[name].bodies),
    )
    names = [f"{name}.q" if name in joints else name for name in wanted or [*joints, *positions]]
    for name in names:
        if name not in positions:
            raise ModelError(f"'{name}' is no joint or position channel{suggestion(name, [*joints, *positions])}")
    formulas = [simulation.engine.system.signals.channel(name) for name in names]
    if not wanted:
        strains = _strains(simulation)
        names, formulas = [*names, *(channel.name for channel in strains)], [*formulas, *strains.values()]
    slopes = statics.gradients(formulas, state)
    rows, kept, basis = slopes @ motions, [], np.zeros((0, motions.shape[1]))
    ladder = (0.05, 5e-3, 5e-4, 1e-7) if simulation.engine.system.flexible else (0.05, 1e-7)
    for least in (1e-7,) if wanted else ladder:  # by default, coordinates that the motions move well come first
        for index, row in enumerate(rows):
            fresh = row - basis.T @ (basis @ row)
            fresh -= basis.T @ (basis @ fresh)  # once leaves too much rounding in a long basis
            if np.linalg.norm(fresh) > least * np.linalg.norm(slopes[index]):
                kept.append(index)
                basis = np.vstack([basis, fresh / np.linalg.norm(fresh)])
    if len(kept) != motions.shape[1] or (wanted and len(kept) != len(wanted)):
        raise ModelError(
            f"choose {motions.shape[1]} coordinates that can move independently of each other in this pose"
        )
    return tuple(names[index] for index in kept), rows[kept]


def _strains(simulation: Simulation) -> dict[Channel, Formula]:
    """Return coordinates for what a flexible bar's points do not show: its kinks (rad) and its stretches (m)."""
    strains = {}
    for name, bar in simulation.engine.system.equations.bars.items():
        for index, kink in enumerate(kink for span in bar.spans for kink in span.kinks):
            strains[Channel(f"{name}.bend.{index}", units.ANGLE, "state")] = kink
        for index, gap in enumerate(gap for span in bar.spans for gap in span.gaps):
            strains[Channel(f"{name}.stretch.{index}", units.LENGTH, "state")] = gap
    return strains


def _too_fine(simulation: Simulation, omega: Floats) -> list[str]:
    """Return a warning of the modes that the flexible bars' segments are too long for."""
    bars = simulation.engine.system.equations.bars
    limits = {name: _TRUE_SHARE * min(min(span.resolved()) for span in bar.spans) for name, bar in bars.items()}
    if not (coarse := [name for name, limit in limits.items() if omega[-1] > limit]):
        return []
    first = np.count_nonzero(omega <= min(limits.values())) + 1
    advice = f"for those give {listed(coarse)} more 'segments'"
    return [f"From mode {first} on, a frequency may be out by 2% or far more; {advice}."]


def _roots(inertia: Floats, damping: Floats, stiffness: Floats, shapes: Any) -> Any:
    """Return two roots of the damped system for each undamped shape: those whose own shapes are most like it."""
    size = len(inertia)
    first_order = np.block(
        [[np.zeros((size, size)), np.eye(size)], [-np.linalg.solve(inertia, np.hstack([stiffness, damping]))]]
    )
    roots, vectors = np.linalg.eig(first_order)
    shares = np.abs(np.linalg.lstsq(shapes, vectors[:size], rcond=None)[0])
    _, matched = linear_sum_assignment(np.repeat(shares / np.linalg.norm(shares, axis=0), 2, axis=0), maximize=True)
    return roots[matched].astype(complex).reshape(size, 2)
