import random
from contextlib import suppress

import pytest

from mechsim_app.canvas.frame import Frame
from mechsim_app.document.history import PART_SECTIONS, Document, exists, keys_of_parts
from mechsim_app.editor.building.catalogue import ENTRIES
from mechsim_app.editor.building.draft import built
from mechsim_app.editor.snapping import snap
from mechsim_app.elements import scene_of
from mechsim_core import MechsimError, Model, load
from mechsim_core.model import restructuring
from mechsim_core.model.checks import problems
from mechsim_core.model.edits import edit
from mechsim_core.model.storage.files import parse_text, preset_names, read_text
from mechsim_core.model.storage.saving import dumps

pytestmark = pytest.mark.slow

STARTS = ["", *preset_names()]


def some_keys(model, rng, most=3):
    keys = [(section, name) for section in PART_SECTIONS for name in getattr(model, section)]
    keys += keys_of_parts(model, model.point_names())
    return rng.sample(keys, min(rng.randint(1, most), len(keys)))


def draw(model, rng):
    if problems(model) and model.bodies:
        return model
    scene = scene_of(model)
    frame = Frame(scene, scene.start)
    places = [frame.point(point) for point in scene.anchors] + [complex(rng.random(), rng.random()) for _ in range(3)]
    spots = [snap(frame, place, 1000) for place in rng.sample(places, rng.randint(1, 2))]
    return built(rng.choice([entry.builder for entry in ENTRIES.values() if entry.builder]), scene, 0.01, spots)[0]


def type_a_value(model, rng):
    keys = [("parameters", "extra"), ("run", "time"), *(("bodies", body, "mass") for body in model.bodies)]
    return edit(model, {rng.choice(keys): rng.choice([rng.random(), 1e-17, 3, "2*3 + 1", "1,5", None])})


def describe(model, rng):
    return edit(model, {rng.choice(["name", "description"]): "".join(rng.choices("aθ \"'\\\n\t#=[", k=6))})


def rename(model, rng):
    for key in some_keys(model, rng, 1):
        model = restructuring.rename(model, key, restructuring.free_name(model, "part"))
    return model


def delete(model, rng):
    return restructuring.delete(model, some_keys(model, rng))


def duplicate(model, rng):
    return restructuring.pasted(
        model, restructuring.copied(model, some_keys(model, rng)), (rng.random(), rng.random())
    )[0]


EDITS = [draw, draw, draw, type_a_value, describe, rename, delete, duplicate]


@pytest.mark.parametrize("seed", range(2 * len(STARTS)))
def test_any_run_of_edits_saves_reloads_and_undoes_exactly(seed):
    rng, start = random.Random(seed), STARTS[seed % len(STARTS)]
    original = text = read_text(start) if start else ""
    document = Document(parse_text(text) if start else Model())
    states = [document.model]
    for _ in range(14):
        with suppress(MechsimError):  # a refused edit must leave no trace
            document.preview(rng.choice(EDITS)(document.model, rng))
        if rng.random() < 0.15:
            document.cancel()
            assert document.model == states[-1]
        document.commit("Edit")
        if document.model != states[-1]:
            states.append(document.model)
        assert all(exists(document.model, key) for key in document.selection)
        document.select(some_keys(document.model, rng))
        text = dumps(document.model, text)
        assert parse_text(text) == document.model
    assert len(states) > 3
    assert parse_text(dumps(document.model, original)) == document.model
    for state in reversed(states[:-1]):
        document.undo()
        assert document.model == state
    assert document.undo_label is None and not document.is_modified
    if start:
        assert dumps(document.model, original) == original
    for state in states[1:]:
        document.redo()
        assert document.model == state
    assert document.redo_label is None


def test_a_gesture_is_one_step_and_undo_brings_back_the_selection():
    document = Document(load("four-bar"))
    first, crank = document.model, ("bodies", "crank")
    document.select([crank])
    document.preview(edit(first, {"name": "Passing"}))
    document.preview(restructuring.delete(first, [crank]))
    document.commit("Delete crank")
    assert (document.selection, document.undo_label) == ((), "Delete crank")
    document.undo()
    assert (document.model, document.selection, document.undo_label) == (first, (crank,), None)
    document.apply(edit(first, {"name": "Another way"}), "Rename")
    assert document.redo_label is None
