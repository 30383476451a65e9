"""The Geneva drive on the canvas: its parts fit each other, and its forces balance each body."""

import cmath
import math

import pytest
import shapely
from shapely.affinity import rotate, translate

import mechsim_core as ms
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.building.draft import built
from mechsim_app.editor.snapping import Spot
from mechsim_app.elements import scene_of
from mechsim_app.elements.joints.geneva import Sizes, lock_outline, wheel_outline
from mechsim_core.model.pose import Pose


@pytest.mark.parametrize("slots", [3, 4, 6, 12])
def test_the_wheel_clears_the_pin_and_the_disc_all_the_way_round(slots):
    sizes = Sizes.of(slots, 0.12, 0.8)
    result = ms.run(ms.with_parameters(ms.load("geneva"), {"slots": slots}), time=2, dt=0.02)
    for crank, table in zip(result["O.q"], result["C.q"], strict=True):
        wheel = translate(rotate(wheel_outline(sizes), table, (0, 0), use_radians=True), 0.12)
        lock = rotate(lock_outline(sizes), crank, (0, 0), use_radians=True)
        pin = shapely.Point(sizes.orbit * math.cos(crank), sizes.orbit * math.sin(crank))
        assert wheel.distance(pin) > 0.99 * sizes.pin
        assert wheel.intersection(lock).area < 1e-3 * wheel.area


def test_the_force_at_the_symbols_place_turns_the_wheel():
    model = ms.edit(ms.load("geneva"), {"loads.load": {"type": "effort", "joint": "C", "value": 2}})
    symbol, result = scene_of(model).joints["indexer"], ms.run(model, time=2, dt=0.07)
    for row, crank in enumerate(result["O.q"]):
        arm = symbol.place({"crank": Pose(0, 0, crank), "table": Pose(0.12, 0, result["C.q"][row])}) - 0.12
        moment = (arm.conjugate() * complex(result["indexer.fx"][row], result["indexer.fy"][row])).imag
        assert moment + 2 - 0.02 * result["C.dq"][row] == pytest.approx(0.05 * result["table.alpha"][row], abs=1e-7)


def test_one_drag_builds_a_drive_that_indexes():
    model, _ = built(ENTRIES["geneva"].builder, scene_of(ms.Model()), 0.01, [Spot(0j), Spot(cmath.rect(0.1, 2))])
    driven = ms.edit(model, {"drivers.motor": {"joint": "A", "speed": "60 rpm"}})
    angle = ms.run(driven, time=1, dt=0.5)["wheel1.angle"]
    assert angle == pytest.approx([2, 2 - math.pi / 4, 2 - math.pi / 2])
