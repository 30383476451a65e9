"""Gives exact joints a size, guessed from the links, so that they give way as real ones do."""

import math
from collections.abc import Iterable, Mapping
from itertools import combinations
from statistics import fmean
from typing import Protocol

from ..document import GROUND, Belt, Body, Cam, ElasticJoint, FittedJoint, Joint, Model, Slider, ToothedJoint, Weld
from ..edits import edit
from ..errors import ModelError, suggestion
from ..expressions import units
from ..expressions.numbers import Numbers
from ..pose import coordinate_of, sketch_of
from ..shapes import DENSITIES
from .fits import LARGEST_SIZE
from .ideal import has_play
from .play import assumptions, module_of, play_of

USUAL_FIT = "H7/g6"
_SMALLEST_FITTED = 1e-3
"""Below this diameter (m) the fits' clearances no longer shrink with the size."""
_LINK_IN_PINS = 20
"""A link's length, in diameters of its pins."""
_FACE_IN_MODULES = 10
_BELT_STIFFNESS = 2e7
"""A strand's force per strain and width (N/m): the order of a toothed belt with steel cords."""
_CAM_STIFFNESS = 3e10
"""A cam's force per depth and width (N/m²): the order of a line contact of steel on steel."""
_LONE_BODY = 0.2
"""The length (m) that is taken for a model that has none."""
_MASS_SHARE = 0.05
"""A body that was drawn with no mass is meant to count for little: it gets at most this share of the lightest other."""
BUILT_DAMPING = 0.01
"""A usual damping ratio of a link in its pins."""
_ROPE_STIFFNESS, _ROPE_DAMPING = 5e3, 0.5
"""In N for each kg on a rope, so that their weight stretches it by 0.2 %, as a wire rope at work; and in s/m."""
_PREFERRED = (1, 1.2, 1.6, 2, 2.5, 3, 4, 5, 6, 8, 10)


class _Peak(Protocol):
    @property
    def value(self) -> float: ...


class _Run(Protocol):
    @property
    def model(self) -> Model: ...
    @property
    def peaks(self) -> Mapping[str, _Peak]: ...
    @property
    def indeterminate(self) -> Iterable[str]: ...


def joints_in_doubt(result: _Run) -> list[str]:
    """Return the exact joints whose reactions a run found unbounded or indeterminate, for ``made_real``."""
    unbounded = (name for name, peak in result.peaks.items() if math.isinf(peak.value))
    return exact_joints(result.model, {*unbounded, *result.indeterminate})


def exact_joints(model: Model, among: Iterable[str] | None = None) -> list[str]:
    """Return the joints that could give way and do not, in the model's order. Other names are passed over."""
    names = set(model.joints if among is None else among)
    elastic = {name: joint for name, joint in model.joints.items() if isinstance(joint, ElasticJoint)}
    return [name for name, joint in elastic.items() if name in names and not has_play(joint)]


def made_real(model: Model, joints: Iterable[str] | None = None) -> Model:
    """Return the model with a size and a fit on the named joints, or on all. What a joint already has is kept.

    A body in those joints that lacks the mass or the inertia to move within their play gets a small one.
    """
    names = [joints] if isinstance(joints, str) else list(exact_joints(model) if joints is None else joints)
    for name in names:
        if name not in model.joints:
            raise ModelError(f"there is no joint '{name}'{suggestion(name, model.joints)}")
        if not isinstance(model.joints[name], ElasticJoint):
            raise ModelError(f"'{name}' is of type {model.joints[name].type}, which cannot give way")
    joints = exact_joints(model, names)
    return _with_masses(sized(model, joints), [name for name in joints if model.joints[name].type != "rope"])


def added_masses(ideal: Model, real: Model) -> dict[str, str]:
    """Return what ``made_real`` gave each body that lacked a mass or an inertia, in words for the user."""
    added = {
        name: [
            f"{key} {getattr(body, key)}"
            for key in ("mass", "inertia")
            if getattr(body, key) != getattr(ideal.bodies[name], key)
        ]
        for name, body in real.bodies.items()
    }
    return {name: ", ".join(values) for name, values in added.items() if values}


def flexing(model: Model, bar: str) -> dict[tuple[str, ...], object]:
    """Return the changes that let a bar bend, damped as in a built machine unless it has a damping of its own."""
    changes: dict[tuple[str, ...], object] = {("bodies", bar, "flexible"): True}
    if model.bodies[bar].damping == Body().damping:
        changes["bodies", bar, "damping"] = BUILT_DAMPING
    return changes


def sized(model: Model, joints: Iterable[str]) -> Model:
    """Return the model with a guess for each size that these joints lack. One that is exact gets a fit as well."""
    numbers = Numbers(model)
    changes = {
        ("joints", name, key): value
        for name in joints
        for key, value in _guessed(numbers, model.joints[name]).items()
        if getattr(model.joints[name], key) is None
    }
    return edit(model, changes)


def described(numbers: Numbers, name: str) -> list[str]:
    """Return a joint's size, and then each value of its play with where that comes from, as lines for the user."""
    joint, play, reasons = numbers.model.joints[name], play_of(numbers, name), assumptions(numbers, name)
    if play is None:
        return []
    given, is_mesh = vars(joint), isinstance(joint, ToothedJoint)
    sizes = [key for key in ("radius", "length", "width") if given.get(key) and not (is_mesh and key == "radius")]
    lines = [", ".join(f"{key} {numbers.of(given[key]) * 1e3:.4g} mm" for key in sizes)] if sizes else []
    values = {
        "clearance": f"backlash {play.clearance * 2e6:.4g} µm"
        if is_mesh
        else f"clearance {play.clearance * 1e6:.4g} µm",
        "stiffness": f"stiffness {play.stiffness:.3g} {units.contact_stiffness(play.exponent).unit}",
        "damping": f"damping {play.damping:.3g} s/m",
    }
    if not isinstance(joint, FittedJoint | ToothedJoint):
        del values["clearance"]
    return lines + [f"{text}: {reasons[key]}" if key in reasons else text for key, text in values.items()]


def _guessed(numbers: Numbers, joint: Joint) -> dict[str, object]:
    assert isinstance(joint, ElasticJoint)
    bodies = [numbers.model.bodies[name] for name in joint.bodies if name != GROUND]
    thickness = min((numbers.of(body.thickness) for body in bodies if body.shape and body.thickness), default=0.0)
    if joint.type == "rope":
        path = coordinate_of(numbers, sketch_of(numbers, joint.all_bodies), joint)
        mass = sum(numbers.mass_properties(name).mass for name in joint.all_bodies if name != GROUND) or 1.0
        stiffness = _preferred(_ROPE_STIFFNESS * mass / (path or 1.0))
        return {"contact": {"stiffness": f"{stiffness:g} N/m", "damping": _ROPE_DAMPING}}
    if isinstance(joint, Belt):
        radii = numbers.wheel_radii(joint)
        both_strands = 2 * _BELT_STIFFNESS * (thickness or min(radii) / 2) / (2 * sum(radii))
        return {"contact": {"stiffness": f"{_preferred(both_strands) / 1e3:g} N/mm"}}
    if isinstance(joint, Cam):
        stiffness = _CAM_STIFFNESS * (thickness or _diameter(numbers, joint))
        return {"contact": {"stiffness": f"{_preferred(stiffness) / 1e3:g} N/mm"}}
    if isinstance(joint, ToothedJoint):
        return {"width": _written(thickness or _preferred(_FACE_IN_MODULES * module_of(numbers, joint)))}
    diameter = 2 * numbers.of(vars(joint)["radius"] or 0) or _preferred(_diameter(numbers, joint))
    guessed: dict[str, object] = {"radius": _written(diameter / 2), "width": _written(thickness or diameter)}
    if isinstance(joint, Slider):
        guessed["length"] = _written(_preferred(4 * diameter))
    if isinstance(joint, FittedJoint) and not has_play(joint) and joint.clearance is None and not joint.fit:
        is_standard = _SMALLEST_FITTED <= diameter <= LARGEST_SIZE
        guessed |= {"fit": USUAL_FIT} if is_standard else {"clearance": _written(diameter / 2000)}
    return guessed


def _with_masses(model: Model, joints: list[str]) -> Model:
    """Any motion that the play sets free moves a body of these joints, so no other body needs a mass."""
    numbers, changes = Numbers(model), dict[tuple[str, ...], object]()
    known = {name: numbers.mass_properties(name) for name, body in model.bodies.items() if not body.flexible}
    most = _MASS_SHARE * min(filter(None, (each.mass for each in known.values())), default=math.inf)
    for name, (mass, _, inertia) in known.items():
        own = [model.joints[joint] for joint in joints if name in model.joints[joint].bodies]
        if not own or (mass and inertia):
            continue
        body, diameter = model.bodies[name], max(_size_of(numbers, joint) for joint in own)
        gyration = diameter**2  # a typed mass is a lump at its centre
        if not mass:
            span = _span(numbers, name)
            mass = _preferred(min(most, DENSITIES["steel"] * (2 * diameter) ** 2 * (span + 2 * diameter)))
            changes["bodies", name, "mass"] = f"{mass:.6g} kg"
            gyration += span**2 / 12
            if body.center is None and not body.shape:
                places = [numbers.pair(point) for point in body.points.values()]
                changes["bodies", name, "center"] = [float(f"{fmean(axis):.6g}") for axis in zip(*places, strict=True)]
        if not inertia and not _keeps_its_angle(model, name):
            changes["bodies", name, "inertia"] = f"{_preferred(mass * gyration):.6g} kg*m^2"
    return edit(model, changes) if changes else model


def _keeps_its_angle(model: Model, body: str) -> bool:
    return any(
        isinstance(joint, Slider | Weld) and not has_play(joint) and set(joint.bodies) == {GROUND, body}
        for joint in model.joints.values()
    )


def _size_of(numbers: Numbers, joint: Joint) -> float:
    """Return a joint's diameter (m), or that of a pin which would suit its wheels."""
    radius = None if isinstance(joint, ToothedJoint | Belt | Cam) else vars(joint)["radius"]
    return 2 * numbers.of(radius or 0) or _diameter(numbers, joint)


def _diameter(numbers: Numbers, joint: Joint) -> float:
    """A pin takes half the width of a bar. Other links tell only their length."""
    model = numbers.model
    diameters = [
        numbers.of(body.width) / 2 if body.shape == "bar" and body.width else _span(numbers, name) / _LINK_IN_PINS
        for name in joint.bodies
        if (body := model.bodies.get(name))
    ]
    others = (_span(numbers, name) / _LINK_IN_PINS for name in (GROUND, *model.bodies))
    return min(filter(None, diameters), default=0.0) or min(filter(None, others), default=_LONE_BODY / _LINK_IN_PINS)


def _span(numbers: Numbers, name: str) -> float:
    """Return how far (m) a body reaches: between its points, or across its wheels."""
    model = numbers.model
    points = [numbers.pair(point) for point in model.points_of(name).values()]
    spans = [math.dist(*pair) for pair in combinations(points, 2)]
    for joint in model.joints.values():
        spans += [2 * radius for on, radius in zip(joint.bodies, numbers.wheel_radii(joint), strict=True) if on == name]
    if name != GROUND:
        spans.append(2 * numbers.of(model.bodies[name].radius or 0))
    return max(spans, default=0.0)


def _preferred(size: float) -> float:
    """Return the nearest round number."""
    decade = 10.0 ** math.floor(math.log10(size))
    return decade * min(_PREFERRED, key=lambda step: abs(math.log(step * decade / size)))


def _written(length: float) -> str:
    return f"{length * 1e3:.6g} mm"
