"""Welds, racks, belts, actuators, stops, friction and motors: drawn, placed and changed in the window."""

import cmath
import math

import pytest
import shapely
from PySide6.QtCore import Qt
from shapely import affinity

import mechsim_core as ms
from mechsim_app.canvas.arrows import Arrow, vectors
from mechsim_app.canvas.frame import Frame
from mechsim_app.canvas.painting.labels import callouts, part_labels
from mechsim_app.canvas.painting.picture import Options, picture_of_run
from mechsim_app.canvas.viewport import Viewport
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.picking import parts_at
from mechsim_app.elements import scene_of
from mechsim_app.elements.joints.rack import rack_outline
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_app.widgets.theme import LIGHT
from mechsim_core.model.checks import problems
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.plain import element_types
from tests.app.user import User
from tests.machines import MACHINES, belt_drive, boom, elbow, rack_drive
from tests.mechanisms import motor

pytestmark = pytest.mark.slow


@pytest.fixture
def user(window):
    return User(window)


def frames(model, time, count):
    result, scene = ms.run(model, time, time / count), scene_of(model, ms.assemble(model))
    return [Frame.of_row(scene, {name: result[name][row] for name in result.channels}) for row in range(count + 1)]


def typed(model, key, text):
    cell = next(cell for row in sheet(model, key[:2]) for cell in row.cells if cell.key == key)
    return entered(model, cell, text, DisplayUnits())


def placed(outline, origin, angle):
    return affinity.translate(affinity.rotate(outline, angle, (0, 0), use_radians=True), origin.real, origin.imag)


@pytest.mark.parametrize("side", [1, -1])
def test_a_racks_teeth_stay_on_it_and_between_the_pinions(side):
    gaps = []
    for frame in frames(rack_drive(side, drivers=motor(1)), 1, 7):
        rack, gearing = frame.scene.joints["teeth"], frame.scene.gearing
        module, phase = gearing.module(rack.pinion), gearing.phases(frame.placements)[rack.pinion]
        gaps.append(rack.gap(frame.placements, phase))
        start = frame.point("rack.P") + gaps[-1] - 20 * math.pi * module
        teeth = placed(rack_outline(module, 40, math.radians(20), side), start, 0)
        pinion = placed(gearing.outline(rack.pinion), 0j, phase)
        assert teeth.intersection(pinion).area < 1e-3 * module**2
        assert shapely.distance(teeth, pinion) < 0.05 * module
    assert gaps == pytest.approx([gaps[0]] * 8)


@pytest.mark.parametrize(("crossed", "offset"), [(False, 0.05), (True, 0.15)])
def test_a_belts_strands_are_tangent_to_its_pulleys(crossed, offset):
    scene = scene_of(belt_drive(crossed))
    for start, end in scene.joints["belt"].segments(scene.start):
        assert (abs(start), abs(end - 0.3), abs(end - start)) == pytest.approx((0.05, 0.1, math.sqrt(0.09 - offset**2)))


@pytest.mark.parametrize("model", MACHINES.values(), ids=MACHINES)
def test_each_joint_is_picked_where_it_is_named_and_painted_with_its_arrows(qapp, model):
    frame = frames(model, 0.2, 1)[-1]
    for name in model.joints:
        assert parts_at(frame, frame.handle(name), frame.scene.unit)[0] == ("joints", name)
    picture = picture_of_run(model, frame.row, {})
    assert picture.to_image(400, 300, Options(LIGHT, arrows=set(Arrow))) != picture.to_image(400, 300, Options(LIGHT))


def test_a_load_on_an_actuator_points_along_it():
    (frame, _) = frames(boom(loads={"oil": {"type": "effort", "joint": "ram", "value": 2}}), 0.1, 1)
    (arrow,) = vectors(Arrow.APPLIED, frame)
    assert (arrow.at, arrow.value) == pytest.approx((1, cmath.rect(2, math.pi / 4)))


def test_the_names_at_a_planetary_axle_stand_outside_the_ring():
    scene, view = scene_of(ms.load("planetary")), Viewport(800, 600)
    frame = Frame(scene, scene.start)
    view.fit(scene.box.grown(4 * scene.unit))
    (callout,) = callouts(frame, list(part_labels(frame, "#000000")), view, lambda text: 50 + 16j)
    assert {label.text for label in callout.corners} == {"input", "output"}
    assert all(abs(view.to_world(corner + 16j)) > scene.box.high.real for corner in callout.corners.values())


def test_the_palette_fits_a_small_screen_and_has_no_key_twice(window):
    window.resize(1366, 700)
    assert window.tools.widget().sizeHint().height() <= window.tools.viewport().height()
    keys = [entry.key for entry in ENTRIES.values() if entry.key]
    assert len(set(keys)) == len(keys)


@pytest.mark.parametrize("side", [1, -1, 1j, -1j])
def test_a_rack_goes_on_the_side_of_the_gear_that_is_clicked(user, side):
    user.drop("gear", 0)
    user.drop("rack", 35 * side)
    user.drop("motor", 0)
    result = ms.run(user.model, 0.1, 0.1)
    point = next(iter(user.model.bodies["rack1"].points))
    assert complex(*(result[f"rack1.{point}.v{axis}"][-1] for axis in "xy")) == pytest.approx(0.04j * math.pi * side)
    assert not user.window.editor.bench.overlay.false_joints


def test_a_belt_takes_a_disc_and_brings_a_pulley_which_follows_its_radius(user):
    user.drop("gear", 0)
    user.drop("motor", 0)
    user.choose("belt")
    user.drag(10, 150)
    assert user.window.document.selection == (("joints", "belt"),)
    assert ms.run(user.model, 0.1, 0.1)["pulley1.omega"] == pytest.approx(math.pi * 40 / 30)
    assert typed(user.model, ("joints", "belt", "radii", 1), "20").bodies["pulley1"].radius == "20 mm"


def test_an_actuator_is_drawn_driven_and_limited(user):
    user.drag(0, 150)
    user.drop("pivot", 0)
    user.choose("actuator")
    user.drag(40 - 80j, 100)
    user.drop("motor", 70 - 40j)
    user.drop("stops", 70 - 40j)
    assert user.model.joints["actuator"].limits == pytest.approx((0.08, 0.12), abs=0.011)
    result = ms.run(ms.edit(user.model, {"joints.actuator.limits": None}), 2, 1)
    assert result["actuator.q"] == pytest.approx([0.1, 0.12, 0.1])
    assert ms.run(user.model, 2, 1).status == "finished"


def test_a_weld_takes_a_pin_or_a_free_end_but_not_a_driven_pin(user):
    user.drag(0, 100)
    user.drag(100, 100 + 80j)
    user.drop("weld", 100)
    user.drop("motor", 0)
    assert ms.run(user.model, 0.5, 0.5)["bar2.angle"] == pytest.approx([math.pi / 2, math.pi])
    before = user.model
    user.drop("weld", 0)
    assert user.model == before
    user.window.document.undo()
    user.drop("weld", 0)
    assert ms.structure(user.model).mobility == 0


def test_a_dc_motor_replaces_a_driver_and_runs_against_friction_to_a_stop(user):
    user.drop("motor", 0)
    for tool in ("dc_motor", "friction", "stops"):
        user.key(getattr(Qt.Key, f"Key_{ENTRIES[tool].key}"))
        user.click(0)
    assert not user.model.drivers
    assert user.model.joints["A"].friction == 0.1
    assert ms.run(user.model, 1, 1)["A.q"][-1] == pytest.approx(0.75 * math.pi)


@pytest.mark.parametrize("old", element_types("joints"))
def test_any_type_of_joint_becomes_any_other(qapp, old):
    model = typed(belt_drive(), ("joints", "belt", "type"), old)
    for new in element_types("joints"):
        changed = typed(model, ("joints", "belt", "type"), new)
        assert (changed.joints["belt"].type, problems(changed)) == (new, [])


def test_a_new_type_keeps_the_pose_and_what_still_has_a_meaning(qapp):
    pinned = ms.edit(typed(elbow(), ("joints", "W", "type"), "pin"), {"initial.W.dq": 1})
    welded = typed(pinned, ("joints", "W", "type"), "weld")
    assert (welded.joints["W"].angle, welded.initial) == (pytest.approx(math.pi / 2), {})
    slot = typed(MACHINES["stops"], ("joints", "X", "type"), "slot").joints["X"]
    assert (slot.limits, slot.friction) == ((-0.3, 0.2), 0.05)
    assert typed(belt_drive(), ("joints", "belt", "type"), "gear").joints["belt"].radii == pytest.approx((0.1, 0.2))
    load = typed(MACHINES["belt"], ("loads", "engine", "type"), "effort")
    assert typed(load, ("loads", "engine", "type"), "motor").loads["engine"].stall == 10


def test_one_entry_gives_sound_stops_or_friction(qapp):
    model = typed(boom(), ("joints", "O", "limits", 0), "-30")
    assert Numbers(model).pair(model.joints["O"].limits) == pytest.approx((-math.pi / 6, math.pi / 6), abs=1e-5)
    with pytest.raises(ms.ModelError, match="less than"):
        typed(model, ("joints", "O", "limits", 1), "-40")
    assert typed(model, ("joints", "O", "limits", 1), "").joints["O"].limits is None
    assert not problems(typed(model, ("joints", "O", "friction"), "0.2"))
