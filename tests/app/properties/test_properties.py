import math

import pytest
from PySide6.QtCore import Qt

import mechsim_core as ms
from mechsim_app.properties.fields import sheet
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import elements_of
from mechsim_core.model.plain import element_types
from tests.machines import MACHINES
from tests.mechanisms import KNOWN, known

pytestmark = pytest.mark.slow


@pytest.fixture
def type_in(window, qtbot):
    window.open(str(KNOWN / "models" / "slider-crank.toml"))

    def enter(key, text, part=None):
        window.document.select([key[:2]] if part is None else part)
        editor = window.side.inspector.editors[key]
        if hasattr(editor, "textActivated"):
            editor.textActivated.emit(text)
        elif hasattr(editor, "setPlainText"):
            editor.setPlainText(text)
            qtbot.keyClick(editor, Qt.Key.Key_Return, Qt.KeyboardModifier.ControlModifier)
        else:
            editor.setText(text)
            qtbot.keyClick(editor, Qt.Key.Key_Return)
        return window.document.model

    return enter


def test_every_key_of_every_element_has_a_field():
    shaped = {f"bodies.{name}.shape": shape for name, shape in (("crank", "plate"), ("conrod", "disc"))}
    table = {"tables.f.points": [[0, 0], [1, 1]]}
    models = [
        ms.edit(known("slider-crank"), shaped | table),
        *map(known, ("planetary", "scotch-yoke", "andrews", "follower-forces")),
        ms.edit(known("slider-crank"), {"view.gravity": [0, -1.62], "run.check_chaos": False}),
        ms.edit(known("slider-crank"), {"bodies.conrod.shape": "bar", "bodies.conrod.points.coupler": [0, 1]}),
        *MACHINES.values(),
    ]
    models += [*map(ms.made_real, models), ms.edit(known("slider-crank"), {"bodies.conrod.flexible": True})]
    wanted, reached = set(), set()
    for model in models:
        for key, element in elements_of(model):
            part = ("joints", key[1]) if key[:1] == ("initial",) else key[:2] if len(key) > 1 else ()
            cells = [cell.key for row in sheet(model, part) for cell in row.cells]
            wanted |= {
                (type(element).__name__, name) for name in type(element).model_fields if key and key != ("ground",)
            }
            reached |= {(type(element).__name__, cell[len(key)]) for cell in cells if cell[:-1][: len(key)] == key}
    meaningless = {(kind, "viscous") for kind in ("Gear", "Weld", "Rack", "Belt")} | {("Actuator", "stiffness")}
    assert wanted - reached == meaningless | {("View", key) for key in ("backdrop", "plots", "curves")}  # set elsewhere


def test_fields_take_units_expressions_and_commas(type_in, window):
    assert type_in(("bodies", "crank", "points", "A", 0), "250,5").bodies["crank"].points["A"] == ("250,5 mm", 0)
    assert Numbers(type_in(("drivers", "motor", "speed"), "60")).of(
        window.document.model.drivers["motor"].speed
    ) == pytest.approx(math.tau)
    window.units.choose(units.MASS, "g")
    assert Numbers(type_in(("bodies", "crank", "mass"), "30")).mass_properties("crank").mass == pytest.approx(0.03)
    assert type_in(("initial", "O", "q"), "", [("joints", "O")]).initial == {}
    assert type_in(("gravity", 1), "-1,62", []).gravity == (0, "-1,62 m/s^2")


@pytest.mark.parametrize(
    ("text", "words"), [("3 mm", "a mass"), ("-1", "negative"), ("2*x", "not a parameter"), ("2*", "ends")]
)
def test_a_bad_entry_is_shown_in_place(type_in, window, text, words):
    assert type_in(("bodies", "crank", "mass"), text).bodies["crank"].mass == 1
    assert window.side.inspector.problem.isVisible()
    assert words in window.side.inspector.problem.text()


def test_a_shape_gives_the_mass_until_one_is_typed(type_in, window):
    for key, text in {"shape": "bar", "width": "20", "thickness": "10", "mass": "", "holes": "500; 0; 5"}.items():
        model = type_in(("bodies", "crank", key), text)
    assert Numbers(model).mass_properties("crank").mass == pytest.approx(7850 * 0.01 * (0.02 - math.pi * 0.005**2))
    assert window.side.inspector.editors["bodies", "crank", "mass"].placeholderText() == "1.56383 kg"


def test_a_joint_can_become_any_type(type_in):
    for name in element_types("joints"):
        assert type_in(("joints", "guide", "type"), name).joints["guide"].type == name


def test_a_driver_takes_a_formula_or_a_table_with_its_curve(type_in, window):
    inspector, key = window.side.inspector, ("drivers", "motor", "position")
    assert type_in(key, "2 rad*sin(t)").drivers["motor"].speed is None
    assert inspector.curves[key].values.max() == pytest.approx(2, abs=1e-3)
    inspector._use_table(key, None)
    model = type_in(("tables", "profile", "points"), "0\t0\n1\t90,5\n2\t0")
    assert ms.run(model, 1, 1)["O.q"][-1] == pytest.approx(math.radians(90.5))


def test_a_slider_drag_is_one_undo_step(window):
    window.open("paradoxical")
    slider = window.side.parameters.sliders["eps"]
    slider.setSliderDown(True)
    for notch in (10, 50, 100):
        slider.setValue(notch)
    slider.setSliderDown(False)
    assert window.document.model.parameters["eps"] == "10 mm"
    window.document.undo()
    assert not window.document.is_modified


def test_the_tree_renames_and_adds(window, qtbot):
    window.open("paradoxical")
    window.side.tree.items_by_key["joints", "M"].setText(0, "tip")
    qtbot.waitUntil(lambda: "tip" in window.document.model.view.reactions)
    next(action for action in window.side.tree.menu().actions() if action.text() == "Add a probe").trigger()
    assert window.document.selection == (("probes", "probe"),)


def test_a_click_on_a_problem_selects_the_guilty_parts(type_in, window, qtbot):
    type_in(("joints", "guide", "axis"), "90")
    type_in(("bodies", "conrod", "points", "B", 0), "0.5 m")
    problems = window.side.problems
    qtbot.waitUntil(lambda: "misses by 500 mm" in problems.item(0).text())
    problems.itemClicked.emit(problems.item(0))
    assert ("joints", "B") in window.document.selection
