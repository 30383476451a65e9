"""The loads within each bar over a run, and its safety factors against yield and buckling.

Give a ``LinkTally`` the stretches one by one, and ask it for its ``links`` at any time.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.cluster.hierarchy import DisjointSet

from ...elements.bars import Bar, bar_of, strength_of
from ...kernels.jit import Floats
from ...model.channels import BAR_LOADS, bars_of
from ...model.document import GROUND, Model, Slider, Slot, body_of
from ...model.elasticity.materials import Strength
from ...model.errors import ModelError
from ...model.expressions.numbers import Numbers
from ...solver.findings.marks import marks_of
from ...solver.run.engine import Engine
from ...solver.run.peaks import NODES, Peak
from ...solver.run.stretch import Motion, Stretch
from ...solver.stepping.readout import Readout, Steps

ASSUMPTIONS = (
    "A bar is a solid rectangle of its width and thickness. Holes and cutouts are left out of its section, "
    "and so are stress concentrations, shear stress and fatigue.",
    "Buckling sets the greatest compression against a strut of the bar's whole length, by Euler's formula or, for a "
    "short strut, Johnson's parabola. In both planes it is taken as pinned at ends that cannot sway, or as a "
    "cantilever if no pin, weld or guide ties an end to the rest. Bending is left out of this factor.",
)
_PARTS = ("stress", *BAR_LOADS)
_ROUNDING = 1e-9
"""A load under this share of the bar's largest is none."""
_AT_END = 0.05
"""A joint within this share of the length from an end holds that end."""
_CANDIDATES, _ZOOMS, _ZOOM = 3, 4, np.linspace(0.0, 1.0, 9)
_PLACES = 100


class Buckling(NamedTuple):
    """A strut's critical ``load`` (N), and that over the greatest compression. ``formula`` is Euler or Johnson."""

    load: float
    safety: float
    slenderness: float
    formula: str


class Diagram(NamedTuple):
    """The forces along a bar at ``time`` (s). ``distance`` (m) is from its start, and comes twice at each load.

    ``axial`` (N) is positive in tension. ``shear`` (N) is the force to the left on all before the section. ``bending``
    (N·m) is positive where it shortens the left side. ``stress`` is in Pa.
    """

    time: float
    distance: Floats
    axial: Floats
    shear: Floats
    bending: Floats
    stress: Floats


@dataclass(frozen=True)
class Link:
    """A bar's greatest stress (Pa), forces (N) and moment (N·m), anywhere along it and at any time.

    A peak is infinite if it is unbounded, and the safety factors are then 0. With no load they are infinite.
    ``length_factor`` is the effective length of the strut over the bar's. ``diagram`` is at the peak of the stress.
    """

    stress: Peak
    tension: Peak
    compression: Peak
    shear: Peak
    bending: Peak
    indeterminate: bool
    bar: Bar
    strength: Strength
    yield_safety: float
    length_factor: float
    in_plane: Buckling
    out_of_plane: Buckling
    diagram: Diagram | None = field(repr=False, compare=False)

    @property
    def unbounded(self) -> bool:
        return math.isinf(self.stress.value)

    @property
    def safety(self) -> float:
        """The least of its three safety factors."""
        return min(self.yield_safety, self.in_plane.safety, self.out_of_plane.safety)

    def summary(self) -> dict[str, Any]:
        """Return the figures, ready for JSON. One that is infinite is None."""
        struts = {"in_plane": self.in_plane, "out_of_plane": self.out_of_plane}
        return {
            **{part: _finite(getattr(self, part).value) for part in _PARTS},
            "time": self.stress.time,
            "unbounded": self.unbounded,
            "indeterminate": self.indeterminate,
            **self.strength._asdict(),
            "yield_safety": _finite(self.yield_safety),
            "length_factor": self.length_factor,
            **{name: strut._asdict() | {"safety": _finite(strut.safety)} for name, strut in struts.items()},
        }


class LinkTally:
    """Follows every bar through the stretches of one run. The peaks are found between the rows."""

    def __init__(self, model: Model) -> None:
        self._numbers, self._marks, self._bars = Numbers(model), marks_of(model), _measured_bars(model)
        self._channels = [f"{name}.{part}" for name in self._bars for part in _PARTS]
        self._peaks: dict[str, Peak] = {}
        self._worst: dict[str, tuple[Motion, Steps, Floats]] = {}
        self._readouts: dict[tuple[Engine, str], Readout] = {}

    def add(self, stretch: Stretch) -> None:
        """Take in the motion from the stretch's start to its end."""
        for event in stretch.events:
            for channel in self._channels:
                if self._is_open(channel) and self._marks.is_unbounded_at(channel, event):
                    self._peaks[channel] = Peak(channel, math.inf, event.time)
        channels = list(filter(self._is_open, self._channels))
        if not channels or stretch.is_empty or not len(stretch.motion.pieces()[0]):
            return
        for channel, value, step, time in zip(channels, *_greatest(stretch.sound_motion(), channels), strict=True):
            if value > (self._peaks[channel].value * (1 + _ROUNDING) if channel in self._peaks else -math.inf):
                self._peaks[channel] = Peak(channel, max(float(value), 0.0), float(time))
                self._worst[channel] = stretch.motion, np.array([step]), np.array([time])

    def links(self, indeterminate: Iterable[str] = ()) -> dict[str, Link]:
        """Return the figures so far, by body. Give it ``Simulation.indeterminate``."""
        open_ones = tuple(indeterminate)
        known = (name for name in self._bars if all(f"{name}.{part}" in self._peaks for part in _PARTS))
        return {name: self._link(name, open_ones) for name in known}

    def _is_open(self, channel: str) -> bool:
        return channel not in self._peaks or math.isfinite(self._peaks[channel].value)

    def _link(self, name: str, indeterminate: tuple[str, ...]) -> Link:
        bar, strength = self._bars[name], strength_of(self._numbers.model.bodies[name], self._numbers)
        stress, *loads = (self._peaks[f"{name}.{part}"] for part in _PARTS)
        least = _ROUNDING * stress.value * bar.area
        tension, compression, shear, bending = (
            peak._replace(value=0.0) if peak.value < least * arm else peak
            for peak, arm in zip(loads, (1.0, 1.0, 1.0, bar.width), strict=True)
        )
        factor = _length_factor(self._numbers, name, bar)
        return Link(
            stress,
            tension,
            compression,
            shear,
            bending,
            self._marks.is_indeterminate(stress.channel, indeterminate),
            bar,
            strength,
            _safety(strength.yield_strength, stress.value),
            factor,
            buckling(bar.area, factor * bar.length, bar.width, strength, compression.value),
            buckling(bar.area, factor * bar.length, bar.thickness, strength, compression.value),
            self._diagram(name, *self._worst[stress.channel]) if math.isfinite(stress.value) else None,
        )

    def _diagram(self, name: str, motion: Motion, step: Steps, time: Floats) -> Diagram:
        key = motion.engine, name
        if key not in self._readouts:
            self._readouts[key] = _terms_readout(*key)
        return _laid_out(self._bars[name], float(time[0]), self._readouts[key](motion.track, step, time))


def diagram(stretch: Stretch, body: str, time: float) -> Diagram:
    """Return the forces along a bar at a time (s) within a stretch."""
    motion = stretch.motion
    bars = _measured_bars(motion.engine.model)
    if body not in bars:
        raise ModelError(f"'{body}' is no bar with a length, a width and a thickness")
    is_known = np.isfinite(stretch.sample([time], [f"{body}.stress"])[f"{body}.stress"][0])
    found = _laid_out(bars[body], time, motion.evaluate(_terms_readout(motion.engine, body), np.array([time])))
    for values in () if is_known else found[2:]:
        values[:] = np.nan
    return found


def buckling(area: float, length: float, depth: float, strength: Strength, compression: float) -> Buckling:
    """Judge a rectangular strut of an effective ``length`` that would bend across its ``depth``, all in SI."""
    slenderness = length * math.sqrt(12) / depth
    euler, crushing = math.pi**2 * strength.modulus / slenderness**2, strength.yield_strength
    is_long = euler <= crushing / 2  # where the parabola touches Euler's curve
    load = area * (euler if is_long else crushing * (1 - crushing / (4 * euler)))
    return Buckling(load, _safety(load, compression), slenderness, "Euler" if is_long else "Johnson")


def _measured_bars(model: Model) -> dict[str, Bar]:
    numbers = Numbers(model)
    has_length = (
        name for name in bars_of(model) if len(set(map(numbers.pair, model.bodies[name].points.values()))) > 1
    )
    return {name: bar_of(numbers, name) for name in has_length}


def _length_factor(numbers: Numbers, name: str, bar: Bar) -> float:
    """Return 1 if the rest of the mechanism spans the bar from end to end, and else 2.

    A guide's own point holds nothing, and nor does a body that only hangs on the bar.
    """
    joints = [
        joint for joint in numbers.model.joints.values() if joint.joins_points or isinstance(joint, Slot | Slider)
    ]
    groups = DisjointSet([GROUND, *numbers.model.bodies])
    for joint in numbers.model.joints.values():
        if name not in joint.bodies:
            groups.merge(*joint.bodies)
    holds = [
        (bar.local(*numbers.point(point)).real / bar.length, groups[other])
        for joint in joints
        for point, other in list(zip(joint.between, joint.bodies[::-1], strict=True))[hasattr(joint, "axis") :]
        if body_of(point) == name
    ]
    at_start = {group for share, group in holds if share <= _AT_END}
    return 1.0 if any(group in at_start for share, group in holds if share >= 1 - _AT_END) else 2.0


def _greatest(motion: Motion, channels: list[str]) -> tuple[Floats, Steps, Floats]:
    """Return each channel's greatest value, with its step and time.

    A greatest value along a bar has corners in time, so no polynomial stands for it. The best samples are closed in on.
    """
    times, table = motion.sample_pieces(NODES, channels)
    table, own = np.nan_to_num(table, nan=-np.inf), np.arange(len(channels))
    pieces = np.argsort(-table.max(axis=2), axis=1, kind="stable")[:, :_CANDIDATES]
    steps, times, values = motion.pieces()[0][pieces], times[pieces], table[own[:, None], pieces]
    for _ in range(_ZOOMS):
        best = values.argmax(axis=2)[..., None]
        low, high = (np.take_along_axis(times, (best + side).clip(0, times.shape[2] - 1), 2) for side in (-1, 1))
        times = low + (high - low) * _ZOOM
        table = motion.read(channels, np.repeat(steps.ravel(), len(_ZOOM)), times.ravel())[1]
        values = np.nan_to_num(table.reshape(len(channels), *times.shape)[own, own], nan=-np.inf)
    piece, node = np.divmod(values.reshape(len(channels), -1).argmax(axis=1), len(_ZOOM))
    return values[own, piece, node], steps[own, piece], times[own, piece, node]


def _terms_readout(engine: Engine, body: str) -> Readout:
    """Reads, for each load, its share of the length and then four coefficients of each internal force."""
    zero, formulas = engine.system.rig.zero, []
    for at, curves in engine.system.signals.beam(body).polynomials():
        formulas += [at, *(term for curve in curves for term in (*curve, zero, zero, zero)[:4])]
    return engine.readout(formulas)


def _laid_out(bar: Bar, time: float, terms: Floats) -> Diagram:
    table = terms.reshape(-1, 13)
    places, curves = table[:, 0], table[:, 1:].reshape(-1, 3, 4)
    edges = np.unique([0.0, *np.nan_to_num(places).clip(0, 1), 1.0])
    shares, forces = [], []
    for low, high in pairwise(edges):
        shares.append(np.linspace(low, high, 2 + int(_PLACES * (high - low))))
        forces.append(polyval(shares[-1], curves[~(places > low)].sum(axis=0).T))
    axial, shear, bending = np.concatenate(forces, axis=1)
    stress = np.abs(axial) / bar.area + np.abs(bending) / bar.section_modulus
    return Diagram(time, np.concatenate(shares) * bar.length, axial, shear, bending, stress)


def _safety(limit: float, load: float) -> float:
    return limit / load if load else math.inf


def _finite(value: float) -> float | None:
    return value if math.isfinite(value) else None
