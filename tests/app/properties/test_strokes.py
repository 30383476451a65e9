import numpy as np
import pytest

import mechsim_core as ms
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_core.model.restructuring import rename
from mechsim_core.model.storage.files import parse_text
from mechsim_core.model.storage.saving import dumps

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("qapp")]

RAM = parse_text("""
    format = 1
    parameters = { reach = "40 mm" }
    ground.points = { O = [0, 0] }
    bodies.block = { points = { P = [0, 0] }, position = [0.5, 0], mass = 2 }
    joints.guide = { type = "slider", between = ["ground.O", "block.P"] }
    joints.ram = { type = "actuator", between = ["ground.O", "block.P"] }
""")


def cells(model, key=("joints", "ram")):
    return {cell.key[-1]: cell for row in sheet(model, key) for cell in row.cells}


def typed(model, *entries):
    for field, given in entries:
        model = parse_text(dumps(entered(model, cells(model)[field], given, DisplayUnits())))
    return model


@pytest.mark.parametrize("steady", [False, True])
@pytest.mark.parametrize("returns", [False, True])
@pytest.mark.parametrize(("stroke", "pace"), [(60, ("stroke time", "1,5")), (-60, ("stroke speed", "40"))])
def test_a_stroke_is_made_in_its_time(stroke, pace, returns, steady):
    model = typed(RAM, ("stroke", str(stroke)), pace, ("return", returns), ("steady speed", steady))
    result = ms.run(model, time=5, dt=0.07)
    share = result["t"] / 1.5
    share = 1 - abs(share % 2 - 1) if returns else np.minimum(share, 1)
    share = share if steady else (1 - np.cos(np.pi * share)) / 2
    assert result["ram.q"] == pytest.approx(0.5 + stroke / 1000 * share, abs=1e-7)
    assert cells(model, ("drivers", "pump"))["stroke"].value == f"{stroke} mm"


def test_a_stroke_follows_its_parameter_and_shows_the_speed_that_results():
    model = rename(typed(RAM, ("stroke", "2*(reach + 5 mm)"), ("stroke time", "3")), ("parameters", "reach"), "s1")
    assert cells(model)["stroke"].value == "2*(s1 + 5 mm)"
    assert cells(model)["stroke speed"].default == pytest.approx(0.03)
    assert not typed(model, ("stroke", "")).drivers


def test_the_formula_of_a_released_file_is_read_as_a_stroke():
    old = ms.edit(RAM, {"drivers.pump": {"joint": "ram", "speed": "0.01 m/s * pi*sin(pi*t)"}})
    assert cells(old)["stroke"].value == "20 mm"
    again = typed(old, ("stroke time", "1"))
    assert ms.run(again, time=2)["ram.q"] == pytest.approx(ms.run(old, time=2)["ram.q"])


@pytest.mark.parametrize("entry", [("stroke", "0"), ("stroke", "3 kg"), ("stroke time", "-1"), ("stroke time", "")])
def test_a_stroke_that_cannot_be_made_is_refused(entry):
    with pytest.raises(ms.ModelError):
        typed(RAM, ("stroke", "10"), entry)
