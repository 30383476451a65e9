"""What the window must do for every registered kind of joint and load. A new kind needs no line here."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

import pytest

import mechsim_core as ms
from mechsim_app.canvas.frame import Frame
from mechsim_app.canvas.layout import JointSymbol, LoadSymbol
from mechsim_app.canvas.painting.labels import part_labels
from mechsim_app.canvas.painting.picture import Options, Picture
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.building.draft import built
from mechsim_app.editor.picking import parts_at, symbol_places
from mechsim_app.editor.snapping import Spot, snap
from mechsim_app.elements import JOINTS, KINDS, LOADS, scene_of
from mechsim_app.properties.fields import sheet
from mechsim_app.properties.parts.retyping import retyped
from mechsim_app.widgets.theme import LIGHT
from mechsim_core import made_real
from mechsim_core.model.checks import problems
from mechsim_core.model.plain import element_types

STEP = 0.01
every_kind = pytest.mark.parametrize("name", KINDS)


def drawn(model, entry, *places):
    scene = scene_of(model)
    spots = [snap(Frame(scene, scene.start), place, 2000) for place in places]
    return built(entry.builder, scene, STEP, spots)


@cache
def example(name):
    """Return a model in which the kind's own tool has built one, and its key."""
    model, _ = built(ENTRIES["bar"].builder, scene_of(ms.Model()), STEP, [Spot(0j), Spot(0.2 + 0j)])
    model, _ = drawn(model, ENTRIES["pivot"], 0j)
    model, _ = drawn(model, ENTRIES["bar"], 0.1 - 0.1j, 0.1 + 0.1j)
    model, _ = drawn(model, ENTRIES["gear"], -0.3j)
    for places in [0.2], [0.2, 0.3 + 0.2j], [0.1], [0.03 - 0.3j], [0.08 - 0.3j], [0j]:
        with suppress(ms.ModelError):  # a tool refuses a place that does not suit it
            result, added = drawn(model, KINDS[name].tools[0], *places)
            for table, part in added:
                if getattr(getattr(result, table)[part], "type", None) == name:
                    return result, (table, part)
    pytest.fail(f"no click or drag of its tool builds a {name}")


@pytest.mark.parametrize(("table", "kinds", "base"), [("joints", JOINTS, JointSymbol), ("loads", LOADS, LoadSymbol)])
def test_the_registry_agrees_with_the_document(table, kinds, base):
    assert sorted(kind.name for kind in kinds) == sorted(element_types(table))
    for kind in kinds:
        assert issubclass(kind.symbol, base)
        assert {*kind.words, *kind.needs} <= element_types(table)[kind.name].model_fields.keys()


@every_kind
def test_its_tool_is_in_the_palette_and_builds_a_sound_one(name):
    assert all(ENTRIES[entry.name] is entry for entry in KINDS[name].tools)
    assert not problems(example(name)[0])


@every_kind
def test_it_draws_something(qapp, monkeypatch, name):
    model, (table, part) = example(name)
    picture, options = Picture(model), Options(LIGHT, labels=False)
    whole = picture.to_image(600, 600, options)
    symbol = getattr(picture.scene, table)[part]
    monkeypatch.setattr(symbol, "paint", lambda pen: None)
    symbol.pinned = slice(0)
    if name == "gear":  # its teeth are painted with the bodies
        assert picture.scene.gearing.teeth.keys() == {symbol.mesh.first, symbol.mesh.second}
    else:
        assert picture.to_image(600, 600, options) != whole


@every_kind
def test_it_is_picked_where_it_is_drawn(name):
    model, key = example(name)
    scene = scene_of(model)
    frame = Frame(scene, scene.start)
    if key[0] == "joints":
        places = [label.at for label in part_labels(frame, "#000000") if label.text == key[1]]
    else:
        places = [at for owner, at in symbol_places(frame) if owner == key]
    assert places
    assert all(key in parts_at(frame, place, scene.unit) for place in places)


@every_kind
def test_the_inspector_has_its_fields_and_its_words(name):
    model, key = example(name)
    rows = {row.cells[0].key[2]: row for row in sheet(model, key) if row.cells}
    unfolded = {row.cells[0].key[2] for row in sheet(made_real(model), key) if row.cells}
    assert element_types(key[0])[name].model_fields.keys() - rows.keys() - unfolded <= {"viscous", "stiffness"}
    assert {field: (rows[field].label, rows[field].tip) for field in KINDS[name].words} == KINDS[name].words


@every_kind
def test_it_can_be_changed_to_every_other_kind(name):
    model, (table, part) = example(name)
    for other in element_types(table):
        assert getattr(ms.edit(model, retyped(model, (table, part), other)), table)[part].type == other


def test_a_joint_that_overrides_nothing_is_a_rod_that_is_drawn_and_picked(qapp, monkeypatch):
    model, key = example("actuator")
    monkeypatch.setitem(KINDS, "actuator", replace(KINDS["actuator"], symbol=JointSymbol))
    picture = Picture(model)
    start, end = map(picture.frame.point, model.joints[key[1]].between)
    place = start + 0.3 * (end - start)
    assert parts_at(picture.frame, place, picture.scene.unit) == [key]
    pixel = picture.view(600, 600).to_screen(place)
    assert picture.to_image(600, 600, Options(LIGHT)).pixelColor(int(pixel.real), int(pixel.imag)).name() == LIGHT.ink
