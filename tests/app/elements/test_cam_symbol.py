"""A cam on the canvas, in the inspector and in a drawing, against the closed forms of an eccentric circle."""

import cmath

import ezdxf
import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.canvas.frame import Frame
from mechsim_app.canvas.free_body import actions_on
from mechsim_app.editor.picking import parts_at
from mechsim_app.elements import scene_of
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_core.exchange.drawings.dxf_writing import write_dxf
from mechsim_core.model.checks import problems
from mechsim_core.model.curves import curve_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Pose

pytestmark = pytest.mark.slow

OFFSET, RADIUS, ROLLER = 0.01, 0.04, 0.008


def eccentric(**keys):
    curve = {"x": f"{OFFSET} + {RADIUS}*cos(u)", "y": f"{RADIUS}*sin(u)", "u": [0, "2*pi"]}
    return ms.edit(
        ms.Model(),
        {
            "ground.points": {"O": [0, 0]},
            "bodies.disc": {"points": {"O": [0, 0]}, "mass": 1, "inertia": 1e-3},
            "bodies.rod": {"points": {"F": [0, 0]}, "position": [0, 0.047], "mass": 0.5, "inertia": 1e-4},
            "joints.O": {"type": "pin", "between": ["ground.O", "disc.O"]},
            "joints.S": {"type": "slider", "between": ["ground.O", "rod.F"], "axis": "90 deg"},
            "joints.K": {"type": "cam", "between": ["disc.O", "rod.F"], "curve": curve, **keys},
            "drivers.motor": {"joint": "O", "speed": 5},
            "gravity": [0, -9.81],
        },
    )


def enter(model, key, text):
    cells = {cell.key: cell for row in sheet(model, ("joints", "K")) for cell in row.cells}
    return entered(model, cells["joints", "K", *key], text, DisplayUnits())


@pytest.mark.parametrize("turn", [0, 1, np.pi / 2, 4])
def test_the_contact_of_a_roller_and_of_a_face(turn):
    centre = cmath.rect(OFFSET, turn)
    poses = {"disc": Pose(0, 0, turn), "rod": Pose(0, 0.06, 0)}
    for keys, normal in ({"roller": ROLLER}, 0.06j - centre), ({"face": 0}, 1j):
        scene = scene_of(eccentric(**keys), poses)
        assert Frame(scene, scene.start).joint("K") == pytest.approx(centre + RADIUS * normal / abs(normal), abs=1e-6)


def test_the_rim_picks_the_joint_and_the_inside_its_body_and_the_view_holds_a_whole_turn():
    scene = scene_of(eccentric(face=0))
    frame = Frame(scene, scene.start)
    assert parts_at(frame, OFFSET - 1j * RADIUS, 0.001)[0] == ("joints", "K")
    assert parts_at(frame, 0.03 - 0.01j, 0.001) == [("bodies", "disc")]
    assert scene.box.low == pytest.approx(-(OFFSET + RADIUS) * (1 + 1j))


@pytest.mark.parametrize(
    "keys", [{"roller": ROLLER}, {"face": 0, "friction": 0.2}, {"roller": ROLLER, "friction": 0.2}]
)
def test_the_free_body_diagrams_close(keys):
    check_closure(eccentric(**keys))


def test_the_diagram_of_a_roller_that_rests_on_its_stop_closes():
    changes = {"bodies.disc": None, "drivers.motor": None, "joints.O": None, "joints.S": None}
    slope = {"joints.K.between": ["ground.O", "rod.F"], "joints.K.curve": {"points": [[-0.01, 0.03], [0.03, 0.05]]}}
    check_closure(ms.edit(eccentric(roller=ROLLER), changes | slope))


def check_closure(model):
    result = ms.run(model, 0.2, 0.2)
    frame = Frame.of_row(scene_of(model), {name: result[name][-1] for name in result.channels})
    for body in model.bodies:
        actions = actions_on(body, frame)
        assert sum(each.force for each in actions) == pytest.approx(0, abs=1e-6)
        assert sum(each.torque + (each.at.conjugate() * each.force).imag for each in actions) == pytest.approx(
            0, abs=1e-5
        )


def test_the_curve_goes_from_formulas_to_points_and_back(qapp):
    model = eccentric(roller=ROLLER)
    for way in "points", "formulas":
        model = enter(model, ["curve"], way)
        curve = curve_of(Numbers(model), "K")
        assert (model.joints["K"].curve.points is not None) == (way == "points")
        assert curve.is_closed and np.abs(curve.at(curve.samples()) - OFFSET) == pytest.approx(RADIUS, abs=1e-6)


def test_a_face_takes_the_place_of_a_roller_and_bad_formulas_are_refused(qapp):
    model = enter(eccentric(roller=ROLLER), ["face"], "0")
    assert model.joints["K"].roller is None
    assert not problems(enter(model, ["curve", "y"], "30 mm * sin(u)"))
    for text in "", "sin(v)", "1/0":
        with pytest.raises(ms.ModelError):
            enter(model, ["curve", "x"], text)


def test_a_cam_is_given_a_typed_contact_and_made_exact_again(qapp):
    model = eccentric(roller=ROLLER)
    elastic = enter(model, ["contact"], "typed")
    assert elastic.joints["K"].contact.stiffness and not problems(elastic)
    assert enter(elastic, ["contact"], "none: exact") == model


def test_a_drawing_has_the_curve_and_the_roller(tmp_path):
    poses = {"disc": Pose(0, 0, np.pi / 2), "rod": Pose(0, 0.058, 0)}
    write_dxf(tmp_path / "cam.dxf", eccentric(roller=ROLLER), poses, {}, ())
    space = ezdxf.readfile(tmp_path / "cam.dxf").modelspace()
    [line], [circle] = space.query('LWPOLYLINE[layer=="disc"]'), space.query('CIRCLE[layer=="rod"]')
    corners = np.array([complex(*corner) for corner in line.get_points("xy")])
    assert line.closed and np.abs((corners + np.roll(corners, 1)) / 2 - 10j) == pytest.approx(40, abs=1e-3)
    assert (circle.dxf.center.y, circle.dxf.radius) == pytest.approx((58, 8))
