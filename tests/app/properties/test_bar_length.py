"""A bar has one length, wherever it is changed, and a coupler point leaves its mass alone."""

import pytest

import mechsim_core as ms
from mechsim_app.document.history import Document
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.expressions.tables import curve_of
from mechsim_core.model.storage.saving import dumps

pytestmark = pytest.mark.usefixtures("qapp")
BAR = ms.edit(
    ms.Model(),
    {"bodies.bar": {"points": {"A": [0, 0], "B": [0.1, 0]}, "shape": "bar", "width": 0.01, "thickness": 0.005}},
)
KG_PER_M = 7850 * 0.01 * 0.005


def with_point(at):
    return ms.edit(BAR, {"bodies.bar.points.P": at})


def drawn(at):
    document = Document(BAR)
    document.apply(with_point(at), "Add a point")
    return document.model


def with_length(model, text):
    (cell,) = next(row.cells for row in sheet(model, ("bodies", "bar")) if row.label == "Length")
    return entered(model, cell, text, DisplayUnits())


def test_a_far_coupler_point_leaves_the_bar_as_it_was():
    mass, centre, _ = Numbers(ms.loads(dumps(drawn([0.12, 0.16])))).mass_properties("bar")
    assert (mass, *centre) == pytest.approx((0.1 * KG_PER_M, 0.05, 0))


def test_so_does_one_that_is_dragged_away():
    document = Document(with_point([0.05, 0.01]))
    document.preview(with_point([0.12, 0.16]))
    document.commit("Move")
    assert Numbers(document.model).mass_properties("bar").mass == pytest.approx(0.1 * KG_PER_M)


def test_a_file_without_the_key_keeps_its_meaning():
    document = Document(with_point([0.12, 0.16]))
    document.apply(with_point([0.18, 0.24]), "Move")
    assert Numbers(document.model).mass_properties("bar").mass == pytest.approx(0.3 * KG_PER_M)


@pytest.mark.parametrize(
    ("at", "end", "moved"),
    [([0.05, 0], 0.3, (0.15, 0)), ([0.15, 0], 0.2, (0.3, 0)), ([0.12, 0.16], 0.3, (0.36, 0.16))],
)
def test_the_inspectors_length_is_the_one_that_a_study_varies(at, end, moved):
    model = drawn(at)
    by_hand = with_length(model, "300")
    assert by_hand == ms.edit(model, {"bar.length": "300 mm"})
    numbers = Numbers(by_hand)
    assert (numbers.point("bar.B")[0], *numbers.point("bar.P")) == pytest.approx((end, *moved))
    assert numbers.mass_properties("bar").mass == pytest.approx(0.3 * KG_PER_M)


@pytest.mark.parametrize(("text", "cause"), [("", "needs a value"), ("0", "greater than zero"), ("2 kg", "a length")])
def test_a_length_that_cannot_be_is_refused(text, cause):
    with pytest.raises(ms.ModelError, match=cause):
        with_length(BAR, text)


def test_a_table_says_how_to_write_a_step():
    model = ms.edit(BAR, {"tables.load": {"points": [[0, 800], [180, 800], [180, 0]]}})
    with pytest.raises(ms.ModelError, match="for a step"):
        curve_of(Numbers(model), "load")
