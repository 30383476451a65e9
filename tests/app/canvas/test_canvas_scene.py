"""The parts of the canvas that need no widget."""

import cmath
import math
from itertools import combinations

import numpy as np
import pytest
from shapely import affinity

from mechsim_app.canvas.arrows import Arrow, reference_sizes, vectors
from mechsim_app.canvas.frame import Frame
from mechsim_app.canvas.geometry import Box, pose_at, round_down
from mechsim_app.canvas.painting.annotations import with_prefix
from mechsim_app.canvas.painting.labels import place_labels
from mechsim_app.canvas.painting.mechanism import lit_bodies
from mechsim_app.canvas.painting.pen import Label
from mechsim_app.canvas.swept_area import Sweep
from mechsim_app.canvas.viewport import Viewport
from mechsim_app.elements import scene_of
from mechsim_core import load
from mechsim_core.model.edits import edit, with_parameters
from mechsim_core.model.pose import Pose


def planetary_by_radii(sun, planet):
    changes = {"parameters.arm": sun + planet}
    for index in "123":
        for mesh, radius in (("sun", sun), ("ring", sun + 2 * planet)):
            changes |= {f"joints.{mesh}{index}.{key}": None for key in ("module", "teeth")}
            changes[f"joints.{mesh}{index}.radii"] = [radius, planet]
    return edit(load("planetary"), changes)


def rolled(scene, sun_angle):
    """Place a planetary gear by Willis' equation."""
    sun, planet = scene.numbers.wheel_radii(scene.model.joints["sun1"])
    carrier = sun_angle * sun / (2 * (sun + planet))
    placements = {"ground": Pose(0, 0, 0), "sun": pose_at(0j, sun_angle), "carrier": pose_at(0j, carrier)}
    for name in ("planet1", "planet2", "planet3"):
        placements[name] = pose_at(
            scene.start[name].to_world(0j) * cmath.rect(1, carrier), -sun_angle * sun / (2 * planet)
        )
    return placements


@pytest.mark.parametrize("radii", [None, (0.02, 0.03), (0.03, 0.02), (2e-4, 2.5e-4), (1.0, 1.5)])
def test_teeth_interlock_without_overlap_and_turn_with_their_bodies(radii):
    scene = scene_of(planetary_by_radii(*radii) if radii else load("planetary"))
    gearing = scene.gearing
    at_start = gearing.phases(scene.start)
    for sun_angle in (0, 0.07, 0.9, 11.3, -40.1):
        placements = rolled(scene, sun_angle)
        drawn = {}
        for wheel, phase in gearing.phases(placements).items():
            centre = wheel.centre.at(placements)
            turned = affinity.rotate(gearing.outline(wheel), phase, origin=(0, 0), use_radians=True)
            drawn[wheel] = affinity.translate(turned, centre.real, centre.imag)
            slip = phase - at_start[wheel] - placements[wheel.centre.body].angle
            assert math.remainder(slip * gearing.teeth[wheel], math.tau) == pytest.approx(0, abs=1e-6)
        for mesh in (symbol.mesh for symbol in scene.joints.values() if symbol.rolls):
            module = 2 * mesh.second.radius / gearing.teeth[mesh.second]
            assert not drawn[mesh.first].intersects(drawn[mesh.second])
            assert drawn[mesh.first].distance(drawn[mesh.second]) < 0.05 * module


def test_given_tooth_counts_are_drawn():
    assert sorted(scene_of(load("planetary")).gearing.teeth.values()) == [18, 27, 27, 27, 72]


def test_a_watch_and_a_crane_are_drawn_alike():
    watch, crane = (scene_of(with_parameters(load("double-four-bar"), {"l": length})) for length in (1e-4, 50))
    assert watch.unit / 1e-4 == pytest.approx(crane.unit / 50)
    areas = [[shape.outline.area / scene.unit**2 for shape in scene.shapes] for scene in (watch, crane)]
    assert areas[0] == pytest.approx(areas[1])


def test_zoom_holds_the_point_under_the_pointer_and_fit_shows_the_box():
    view = Viewport(800, 500)
    view.fit(Box(-1 + 2j, 7 + 3j))
    assert view.shows(view.to_screen(-1 + 2j)) and view.shows(view.to_screen(7 + 3j))
    assert view.to_screen(3j).imag < view.to_screen(2j).imag
    held = view.to_world(100 + 50j)
    view.zoom(3.7, 100 + 50j)
    assert view.to_screen(held) == pytest.approx(100 + 50j)


def test_labels_of_one_spot_do_not_overlap():
    labels = [Label(f"joint{index}", 0j, 1j, 1.4, "#000000") for index in range(30)]
    placed = list(place_labels(labels, Viewport(600, 400), 0.01, lambda text: 44 + 16j))
    assert len(placed) >= 4
    for (_, first, _), (_, second, _) in combinations(placed, 2):
        assert abs((first - second).real) >= 44 or abs((first - second).imag) >= 16


def test_a_guide_covers_the_stroke_seen():
    scene = scene_of(load("slider-crank"))
    sweep, times = Sweep(scene), np.linspace(0, 1, 400)
    sweep.survey({"t": times, "piston.B.x": 0.1 + 0.2 * times, "piston.B.y": 0 * times, "piston.angle": 0 * times})
    assert sweep.travel["guide"] == pytest.approx((0.1, 0.3))
    assert sweep.box.high.real > 0.3


def test_the_inertia_force_of_a_spinning_crank_is_centrifugal():
    row = {f"crank.O.{part}": 0 for part in ("x", "y", "ax", "ay")}
    row |= {"crank.angle": math.pi / 2, "crank.omega": 10, "crank.alpha": 4}
    (force,) = vectors(Arrow.INERTIA, Frame.of_row(scene_of(load("slider-crank")), row))
    assert force.at == pytest.approx(0.05j)
    assert force.value == pytest.approx(0.05 * 4 + 0.05j * 10**2)


def test_spikes_and_unbounded_rows_do_not_set_the_arrow_scale():
    scene, force = scene_of(load("paradoxical")), np.full(100, 2.0)
    force[0], force[61] = 1e6, math.nan
    history = {"t": np.arange(100.0), "M.fx": force, "M.fy": np.zeros(100)}
    assert reference_sizes({Arrow.REACTION}, Frame(scene, scene.start), history) == {"N": 2}


def test_the_links_between_the_joints_of_a_singular_pose_light_up():
    assert lit_bodies(scene_of(load("paradoxical")), {"O1", "D", "M"}) == {"wheel", "link"}


@pytest.mark.parametrize(("value", "text"), [(0.027, "20 mm"), (1e-3, "1 mm"), (999, "500 m"), (5e-6, "5 µm")])
def test_scales_are_round_numbers(value, text):
    assert with_prefix(round_down(value), "m") == text
