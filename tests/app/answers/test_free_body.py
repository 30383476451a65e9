"""The free-body diagram sums to zero, and the angles on the canvas are those of the plot."""

import cmath

import pytest

import mechsim_core as ms
from mechsim_app.canvas.frame import Frame
from mechsim_app.canvas.free_body import actions_on
from mechsim_app.canvas.painting.angles import corners
from mechsim_app.elements import scene_of
from mechsim_core.model.dyads import driven_dyads
from mechsim_core.model.plain import from_plain
from mechsim_core.solver.settings import resolve

pytestmark = pytest.mark.slow

PRESETS = ["four-bar", "piston-force", "quick-return", "planetary", "two-sliders", "sticking-pendulum", "andrews"]


def body(x=0.0, y=0.0, **points):
    return {"points": {"O": [0, 0], **points}, "mass": 2, "inertia": 0.03, "center": [0.02, 0.01], "position": [x, y]}


def joint(kind, first, second, **keys):
    return {"type": kind, "between": [first, second], **keys}


def machine(crossed):
    """A belt drives a pinion and its rack, which a cylinder, a spring and friction hold back."""
    return {
        "format": 1,
        "gravity": [0, -9.81],
        "ground": {"points": {"O": [0, 0], "P": [0.5, 0], "G": [0.5, -0.1], "H": [1.5, 0.4]}},
        "bodies": {"a": body(), "b": body(0.5), "bar": body(0.5, -0.1, E=[0.3, 0.05]), "tag": body(0.8, -0.05)},
        "joints": {
            "O": joint("pin", "ground.O", "a.O", friction=0.2, radius=0.01),
            "P": joint("pin", "b.O", "ground.P"),
            "belt": joint("belt", "a.O", "b.O", radii=[0.05, 0.12], crossed=crossed, tension=300),
            "guide": joint("slider", "ground.G", "bar.O", friction=0.1, viscous=7),
            "rack": joint("rack", "bar.O", "b.O", radius=0.1),
            "weld": joint("weld", "bar.E", "tag.O"),
            "ram": joint("actuator", "tag.O", "ground.H", friction=3),
        },
        "drivers": {"motor": {"joint": "O", "speed": "2 + t"}},
        "loads": {
            "push": {"type": "effort", "joint": "ram", "value": 20},
            "drag": {"type": "spring", "joint": "guide", "stiffness": 50, "damping": 4},
            "spring": {"type": "spring", "between": ["bar.E", "ground.H"], "stiffness": 40, "rest": 0.2},
            "brake": {"type": "effort", "joint": "P", "value": 1.5},
        },
        "run": {"time": 1},
    }


def frames(model):
    time = min(resolve(model).time, 0.7)
    result, scene = ms.run(model, time=time, dt=time / 7), scene_of(model)
    names = list(ms.Simulation(model).channels)
    return [Frame.of_row(scene, {name: float(result[name][row]) for name in names}) for row in (1, 3, 6)]


@pytest.mark.parametrize("source", [*PRESETS, False, True])
def test_forces_and_moments_sum_to_zero(qapp, source):
    model = ms.load(source) if source in PRESETS else from_plain(machine(crossed=source))
    for frame in frames(model):
        diagrams = [actions_on(name, frame) for name in model.bodies]
        size = abs(frame.scene.box.size)
        largest = max(abs(action.force) + abs(action.torque) / size for actions in diagrams for action in actions)
        assert largest > 0
        for actions in diagrams:
            moment = sum((each.at.conjugate() * each.force).imag + each.torque for each in actions)
            assert abs(sum(each.force for each in actions)) < 1e-7 * largest
            assert abs(moment) < 1e-7 * largest * size


@pytest.mark.parametrize("preset", ["four-bar", "slider-crank", "quick-return", "two-sliders", "jansen"])
def test_the_drawn_angles_are_the_plotted_ones(qapp, preset):
    model = ms.load(preset)
    assert driven_dyads(model)
    for frame in frames(model):
        for dyad in driven_dyads(model):
            for corner, channel in zip(corners(dyad, frame), dyad.channels, strict=True):
                assert cmath.rect(1, corner.span) == pytest.approx(cmath.rect(1, frame.row[channel]), abs=1e-7)
