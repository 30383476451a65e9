"""The drawing of bent bars, against shapes that are known in closed form."""

import cmath
import math

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.canvas.painting.picture import Options, Picture
from mechsim_app.editor.picking import bodies_at
from mechsim_app.widgets.theme import LIGHT
from mechsim_core.model.channels import STATIONS, line_channels

LENGTH, ALONG = 0.1, np.linspace(0, 1, STATIONS)
LEAF = 'shape = "bar", flexible = true, width = 0.001, thickness = 0.01, points = { A = [0, 0], B = [0.1, 0] }'
CANTILEVER = f"""
    ground.points = {{ A = [0, 0] }}
    bodies.leaf = {{ {LEAF} }}
    joints.root = {{ type = "weld", between = ["ground.A", "leaf.A"] }}
"""
STAGE = f"""{CANTILEVER.replace("A = [0, 0] }", "A = [0, 0], C = [0, 0.05] }", 1)}
    bodies.twin = {{ {LEAF}, position = [0, 0.05] }}
    bodies.stage = {{ points = {{ B = [0, 0], D = [0, 0.05] }}, position = [0.1, 0], mass = 1 }}
    joints.foot = {{ type = "weld", between = ["ground.C", "twin.A"] }}
    joints.B = {{ type = "weld", between = ["leaf.B", "stage.B"] }}
    joints.D = {{ type = "weld", between = ["twin.B", "stage.D"] }}
    view.traces = ["stage.B"]
"""
LOOSE = """
    ground.points = { O = [0, 0] }
    bodies.arm = { points = { O = [0, 0], P = [0.1, 0] }, mass = 1 }
    joints.O = { type = "pin", between = ["ground.O", "arm.O"], clearance = 2e-5, contact = { stiffness = 1e8 } }
"""


@pytest.fixture
def picture_of(tmp_path, qapp):
    def make(text, magnify=None):
        (path := tmp_path / "model.toml").write_text("format = 1\n" + text)
        return Picture(ms.edit(ms.load(path), {"view.magnify": magnify}))

    return make


def point_row(point, at):
    return {f"{point}.x": at.real, f"{point}.y": at.imag}


def bar_row(bar, places, angles, stresses=0 * ALONG):
    row = {f"{bar}.angle": angles.mean(), f"{bar}.stress": stresses.max()}
    for part, values in (("x", places.real), ("y", places.imag), ("angle", angles), ("stress", stresses)):
        row |= zip(line_channels(bar, part), values, strict=True)
    return row | point_row(f"{bar}.A", places[0]) | point_row(f"{bar}.B", places[-1])


def stage_row(shift):
    """Each leaf is the cubic of a guided beam."""
    line = LENGTH * ALONG + 1j * shift * ALONG**2 * (3 - 2 * ALONG)
    slopes = shift / LENGTH * 6 * ALONG * (1 - ALONG)
    row = bar_row("leaf", line, slopes) | bar_row("twin", line + 0.05j, slopes)
    return row | point_row("stage.B", line[-1]) | {"stage.angle": 0.0, "t": 1.0}


def test_a_bar_rolled_into_a_half_circle_is_drawn_and_picked_there(picture_of):
    picture, radius = picture_of(CANTILEVER), LENGTH / math.pi
    picture.set_row(bar_row("leaf", 1j * radius * (1 - np.exp(1j * math.pi * ALONG)), math.pi * ALONG))
    bent, between_stations = picture.frame.placements["leaf"], 0.03
    ray = -1j * cmath.rect(1, between_stations / radius)
    assert picture.frame.magnified == 1
    assert bent.to_world(between_stations + 0.002j) == pytest.approx(1j * radius + (radius - 0.002) * ray, abs=1e-6)
    assert bent.to_local(1j * radius + radius * ray) == pytest.approx(between_stations, abs=1e-5)
    assert picture.frame.point("leaf.B") == pytest.approx(2j * radius)
    assert bodies_at(picture.frame, radius + 1j * radius) == ["leaf"]
    assert not bodies_at(picture.frame, 1j * radius)  # on its chord
    assert picture.sweep.box.high.imag > 2 * radius


def test_the_magnifier_moves_a_stage_with_its_leaves(picture_of):
    picture = picture_of(STAGE, 100)
    picture.set_row(stage_row(1e-4))
    frame = picture.frame
    assert frame.point("stage.B").imag == pytest.approx(100 * 1e-4, rel=0.02)
    assert frame.placements["stage"].angle == pytest.approx(0, abs=1e-3)
    for joint in frame.scene.model.joints.values():
        assert frame.point(joint.between[0]) == pytest.approx(frame.point(joint.between[1]), abs=2e-5)
    assert frame.placements["leaf"].angle_at(0j) == pytest.approx(0, abs=1e-3)
    assert frame.to_scale().point("stage.B").imag == pytest.approx(1e-4)


def test_an_automatic_factor_suits_the_largest_bend_and_does_not_rise_again(picture_of):
    picture, factors = picture_of(STAGE), []
    for shift in (0, 1e-5, 1e-3, 1e-5, 0.02):
        picture.set_row(stage_row(shift))
        factors.append(picture.frame.magnified)
    assert factors == [1, 2000, 20, 20, 1]


def test_a_factor_is_stated_on_the_picture(picture_of, monkeypatch):
    said = []
    monkeypatch.setattr("mechsim_app.canvas.painting.annotations.paint_caption", lambda _, text: said.append(text))
    for factor in (1, 2000):
        picture = picture_of(STAGE, factor)
        picture.set_row(stage_row(1e-5))
        picture.to_image(300, 200, Options(LIGHT, scale_bar=False))
    assert said == ["Bending drawn × 2,000"]


def test_play_is_enlarged_only_when_asked(picture_of):
    for factor, offset in ((None, 2e-5), (100, 2e-3)):
        picture = picture_of(LOOSE, factor)
        picture.set_row(point_row("arm.O", -2e-5j) | {"arm.angle": 0.0})
        assert picture.frame.point("arm.O") == pytest.approx(-1j * offset, rel=1e-3)


def test_colour_follows_the_stress_along_a_bar(picture_of):
    picture = picture_of(CANTILEVER.replace("width = 0.001", "width = 0.005"))
    picture.set_row(bar_row("leaf", LENGTH * ALONG + 0j, 0 * ALONG, 1e8 * (1 - ALONG)))
    image, view = picture.to_image(600, 300, Options(LIGHT, labels=False, stress=("MPa", 1e6))), picture.view(600, 300)
    pixels = (view.to_screen(LENGTH * share + 0j) for share in (0.1, 0.5, 0.9))
    root, middle, tip = (image.pixelColor(round(at.real), round(at.imag)).lightness() for at in pixels)
    assert root + 20 < middle < tip - 20
