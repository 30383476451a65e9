"""The inspector, a dimension and the typing fields read a text alike, and a file's formulas keep their meaning."""

import math
from dataclasses import replace

import pytest

from mechsim_app.editor.dimensions import changing
from mechsim_app.editor.dimensions.measuring import Dimension
from mechsim_app.elements import scene_of
from mechsim_app.properties.entry import entered, spelt
from mechsim_app.properties.fields import sheet
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_app.widgets.spelling import spelt_out
from mechsim_app.widgets.unit_line import UnitLine
from mechsim_core import Model, ModelError, edit
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.tables import curve_of, preview

pytestmark = pytest.mark.usefixtures("qapp")
LENGTH = ("bodies", "bar", "points", "B", 0)
POINTS = ("tables", "load", "points")


def crank(length=0.1, **more):
    parts = {
        "parameters": {"r": "30 mm", "s": "60 mm"},
        "ground.points": {"A": [0, 0]},
        "bodies.bar": {"points": {"A": [0, 0], "B": [length, 0]}, "mass": 1, "inertia": 1},
        "joints.A": {"type": "pin", "between": ["ground.A", "bar.A"]},
        "drivers.motor": {"joint": "A", "speed": 1.0},
        "tables.load": {"units": ["deg", "kN"], "points": [[0, 0], [360, 1]]},
    }
    return edit(Model(), parts | more)


def cell_at(model, key):
    return replace(next(cell for row in sheet(model, key[:2]) for cell in row.cells if cell.key == key), model=model)


def typed(model, key, text):
    return entered(model, cell_at(model, key), text, DisplayUnits())


def dimension_of(model):
    written = model.bodies["bar"].points["B"][0]
    return Dimension("length", "bar", ("bar.A", "bar.B"), 0j, Numbers(model).of(written) + 0j, written)


def at_dimension(model, text):
    return changing.changed(scene_of(model), dimension_of(model), text, DisplayUnits())


def millimetres(model):
    return 1000 * Numbers(model).point("bar.B")[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("10 mm + 5", 15),
        ("10 mm − 5", 5),
        ("1/2 in", 12.7),
        ("1/3 in + 1", 25.4 / 3 + 1),
        ("240/2", 120),
        ("12²", 144),
        ("1/2e-2", 50),
        ("1,5 + 2,5", 4),
        ("(10 mm + 5)/2", 7.5),
        ("2*(2*r + 5)", 130),
        ("2*(1/2 in)", 25.4),
        ("r*(1 + 0.5)", 45),
        ("r*(1 + r/s)", 45),
        ("50*cos((30 deg)*2)", 25),
    ],
)
def test_every_field_reads_a_length_alike(qtbot, text, expected):
    model = crank()
    assert millimetres(typed(model, LENGTH, text)) == pytest.approx(expected)
    assert millimetres(at_dimension(model, text)) == pytest.approx(expected)
    assert 1000 * Numbers(model).of(spelt_out(text, "mm", model)) == pytest.approx(expected)


def test_a_dialogs_field_reads_a_sum(qtbot):
    assert UnitLine("10 mm + 5", unit="mm").completed() == "10 mm + 5 mm"


def test_a_bare_number_is_in_the_unit_with_which_the_field_opens():
    model = crank("2 in")
    assert millimetres(typed(model, LENGTH, "3")) == millimetres(at_dimension(model, "3")) == pytest.approx(76.2)


@pytest.mark.parametrize("written", ["0.12", "0.06*2", "r + 0.005", "2*(r + 0.005)", "1/2 in"])
def test_a_files_formula_means_the_same_when_it_is_edited(written):
    model = crank(written)
    inspected = spelt(written, cell_at(model, LENGTH), DisplayUnits())
    opened = changing.as_typed(model, dimension_of(model), DisplayUnits())
    assert millimetres(typed(model, LENGTH, f"{inspected} + 1 mm")) == pytest.approx(millimetres(model) + 1)
    assert millimetres(at_dimension(model, f"{opened} + 1 mm")) == pytest.approx(millimetres(model) + 1)


@pytest.mark.parametrize(("text", "rpm"), [("1450/4", 362.5), ("2*pi", 60), ("60 rpm + 5", 65), ("60*sin(pi*t/2)", 60)])
def test_a_speed(text, rpm):
    model = typed(crank(), ("drivers", "motor", "speed"), text)
    assert preview(model, f"{model.drivers['motor'].speed} + 0*t", [1.0])[0] == pytest.approx(rpm * math.pi / 30)


def test_a_ratio_in_an_angle_stays_a_ratio():
    assert spelt_out("90 deg*(1 - r/s)", "deg", crank()) == "90 deg*(1 - r/s)"


def test_a_comma_that_may_part_thousands_is_refused():
    with pytest.raises(ModelError, match="ambiguous"):
        Numbers(Model()).of(spelt_out("1,450", "rpm"))


def test_a_fraction_of_the_wrong_kind_is_refused():
    with pytest.raises(ModelError, match="expected a length"):
        typed(crank(), LENGTH, "1/2 kg")


def test_arithmetic_in_a_table_is_in_its_columns_unit():
    model = typed(crank(), POINTS, "0; 2*0.4\n360/2; 0")
    curve = curve_of(Numbers(model), "load")
    assert [curve.knots[1], curve(curve.knots[:1])[0]] == pytest.approx([math.pi, 800])


def test_a_tables_texts_stay_in_si_when_another_row_is_added():
    model = crank(**{"tables.load.points": [[0, "2*400"], ["1.5", 0]]})
    shown = spelt(model.tables["load"].points, cell_at(model, POINTS), DisplayUnits())
    curve = curve_of(Numbers(typed(model, POINTS, f"{shown}\n360; 0")), "load")
    assert [curve.knots[1], curve(curve.knots[:1])[0]] == pytest.approx([1.5, 800])
