"""A bare number is in the unit that its field shows."""

import pytest

import mechsim_core as ms
from mechsim_app.properties.editors import make_editor, show_cell
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet, value_at
from mechsim_app.widgets.display_units import CHOICES, DisplayUnits
from mechsim_core.handling.lengths import length_of
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import elements_of, measures_of
from mechsim_core.model.plain import element_types
from tests.app.elements.test_cam_symbol import eccentric
from tests.machines import MACHINES
from tests.mechanisms import known

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("qapp")]


def cell_at(model, key, part):
    return next(cell for row in sheet(model, part) for cell in row.cells if cell.key == key)


def numeric_cells():
    """Yield one cell for each field of each kind of element, and each quantity that it may have."""
    seen = set()
    models = [*map(known, ("slider-crank", "planetary", "scotch-yoke", "follower-forces")), *MACHINES.values()]
    models += [eccentric(roller=0.008), *map(ms.load, ("geneva", "crane"))]
    for model in [*models, *map(ms.made_real, models)]:
        for part, element in elements_of(model):
            for row in sheet(model, part) if len(part) in (0, 2) and part[:1] != ("initial",) else ():
                for cell in row.cells:
                    kind = type(element), cell.key[0], cell.key[2:3] or cell.key, cell.quantity
                    if cell.kind == "value" and cell.quantity and kind not in seen:
                        seen.add(kind)
                        yield model, type(element), cell


@pytest.mark.parametrize("choice", [0, -1])
def test_every_numeric_field_takes_a_bare_number_in_the_unit_that_it_shows(choice, monkeypatch):
    monkeypatch.setattr("mechsim_app.properties.entry._refuse_new_problems", lambda *_: None)
    monkeypatch.setattr("mechsim_app.properties.entry.with_wheels_in_step", lambda _, changed, __: changed)
    shown, reached = DisplayUnits(), set()
    for quantity, choices in CHOICES.items():
        shown.choose(quantity, choices[choice])
    for model, kind, cell in numeric_cells():
        editor = make_editor(cell, lambda _: None)
        show_cell(editor, cell, shown)
        words = (editor.text() or editor.placeholderText()).split()
        if cell.quantity.unit and (not editor.text() or not isinstance(cell.value, str)):
            assert words[-1] == editor.unit, cell.key
        changed = entered(model, cell, "7", shown)
        if cell.key[-1] != "stroke":
            is_link = cell.key[::2] == ("bodies", "length")
            held = length_of(Numbers(changed), cell.key[1]) if is_link else value_at(changed, cell.key)
            value = Numbers(changed).of(held, cell.quantity)
            assert value == pytest.approx(Numbers(model).of(f"7 {editor.unit}")), cell.key
        reached |= {(kind, step) for step in cell.key}
    kinds = [*element_types("joints").values(), *element_types("loads").values()]
    missed = {(kind.__name__, name) for kind in kinds for name in measures_of(kind) if (kind, name) not in reached}
    no_drag = {(kind, "viscous") for kind in ("Gear", "Weld", "Rack", "Belt", "Cam", "Geneva", "Rope")}
    assert missed == no_drag | {("Actuator", "stiffness"), ("Rope", "radii")}  # a list is no single field


@pytest.mark.parametrize(
    ("before", "after"),
    [(None, "10 mm/s"), (0.3, "10 mm/s"), ("0.3", "10 mm/s"), ("2 in/s", "10 in/s"), ("2 m/s*sin(t)", "10 mm/s")],
)
def test_a_speed_in_a_millimetre_drawing(before, after):
    model = known("slider-crank")
    guide = next(name for name, joint in model.joints.items() if joint.type == "slider")
    model = ms.edit(model, {"drivers.motor": {"joint": guide, "position": 0}})
    model = ms.edit(model, {"drivers.motor.speed": before})
    cell = cell_at(model, ("drivers", "motor", "speed"), ("drivers", "motor"))
    assert entered(model, cell, "10", DisplayUnits()).drivers["motor"].speed == after


def test_speeds_follow_the_unit_of_length_until_one_is_chosen():
    shown = DisplayUnits()
    for length in CHOICES[units.LENGTH]:
        shown.choose(units.LENGTH, length)
        assert shown.factor(units.SPEED) == shown.factor(units.LENGTH)
    shown.choose(units.SPEED, "m/s")
    assert DisplayUnits().unit(units.SPEED) == "m/s"


@pytest.mark.parametrize(("before", "after"), [("2 in", "10 in"), ("2*r", "10 mm"), (3, 10), ("2*w", 10)])
def test_a_parameter_keeps_what_it_measures(rotor, before, after):
    model = ms.edit(ms.load(rotor), {"parameters.p": before, "bodies.arm.width": "p" if before == "2*r" else None})
    cell = cell_at(model, ("parameters", "p"), ("parameters", "p"))
    assert entered(model, cell, "10", DisplayUnits()).parameters["p"] == after


def view_of(window, rotor, title):
    window.open(str(rotor))
    window.analyses.show_view(next(name for name in window.analyses.choices if name.startswith(title)))
    return window.analyses.currentWidget()


def test_a_cycle_coasts_from_a_speed_in_the_unit_shown(window, rotor):
    view = view_of(window, rotor, "Cycle")
    view.speed.setText("60")
    assert view.job(window.document.model)()["dq"][0] == pytest.approx(6.283185307)
    assert view.speed.text() == "60 rpm"


def test_a_study_takes_bare_numbers_in_the_unit_of_what_it_varies(window, rotor):
    rotor.write_text(rotor.read_text().replace("0.5 m", "500 mm") + 'studies.old.vary.r = "0.1, 0.2"')
    view = view_of(window, rotor, "Stud")
    fields = view.fields
    assert fields["vary"].text() == "r = 0.1 m, 0.2 m"
    fields["vary"].setText("r = 10:20:3 | w = 1, 2 | bodies.arm.mass = 1,5; 2 lb")
    fields["tolerances"].setText("r = ±0.1")
    fields["measures"].setText("max(O.f)")
    view.save.click()
    study = window.document.model.studies["old"]
    assert study.vary == {"r": "10 mm:20 mm:3", "w": "1, 2", "bodies.arm.mass": "1,5 kg; 2 lb"}
    assert study.tolerances == {"r": "0.1 mm"}
