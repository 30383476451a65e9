"""A rename reaches every place where a name can stand."""

from typing import Annotated, get_args, get_origin

import pytest

import mechsim_core as ms
from mechsim_core.model import document, restructuring
from mechsim_core.model.plain import element_types, from_plain, to_plain
from tests.mechanisms import four_bar, motor


def filled(annotation):
    """Return a plain value of this type with ``old`` wherever a number may stand, or None if there is no such place."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        return "2*old" if parts[0] == float | str else filled(parts[0])
    if origin is dict:
        return (inner := filled(parts[1])) and {"x": inner}
    if origin is tuple:
        return inner if all(inner := [filled(part) for part in parts if part is not ...]) else None
    if isinstance(annotation, type) and issubclass(annotation, document.Element):
        needed = {"between": ["a.P", "b.P"], "joint": "J", "at": "a.P", "move": "rise"}
        fields = annotation.model_fields.items()
        values = {name: filled(field.rebuild_annotation()) or needed.get(name) for name, field in fields}
        kind = {name: field.default for name, field in fields if name == "type"}
        return {name: value for name, value in values.items() if value} | kind
    return next(filter(None, map(filled, parts)), None)


def test_a_parameter_is_renamed_in_every_field_of_the_document():
    tables = filled(document.Model)
    tables |= {
        table: {name: filled(kind) for name, kind in element_types(table).items()} for table in ("joints", "loads")
    }
    tables["parameters"]["old"] = 1
    model = from_plain(tables)
    assert model.studies["x"].time == model.view.circles[0][2] == model.joints["gear"].teeth[1] == "2*old"
    renamed = restructuring.rename(model, ("parameters", "old"), "new")
    assert repr(to_plain(renamed)) == repr(to_plain(model)).replace("*old", "*new").replace("'old'", "'new'")


def studied(**study):
    model = four_bar(0.3, 1, 0.8, 1, drivers=motor("step(t)*step"), parameters={"step": 1, "log": 2, "mean": 3})
    return ms.edit(model, {"studies.s": study, "tables.p": {"points": [[0, 0], [1, 1]]}, "description": "log"})


@pytest.mark.parametrize(
    ("before", "after"),
    [("log:2*log:5:log", "k:2*k:5:log"), ("1,log,max(1, log)", "1,k,max(1, k)"), ("0,5*log; log(2)", "0,5*k; log(2)")],
)
def test_a_studys_values_follow_a_rename(before, after):
    model = restructuring.rename(studied(vary={"step": before}), ("parameters", "log"), "k")
    assert (model.studies["s"].vary, model.description) == ({"step": after}, "log")


def test_a_word_of_the_language_is_not_taken_for_a_parameter():
    model = studied(measures=["mean(A.f)", "count(near-singular)"])
    renamed = restructuring.rename(
        restructuring.rename(model, ("parameters", "mean"), "m"), ("parameters", "step"), "s"
    )
    assert (renamed.studies, renamed.drivers["motor"].speed) == (model.studies, "step(t)*s")


@pytest.mark.parametrize(
    ("key", "before", "after"),
    [
        (("bodies", "crank"), "bodies.crank.mass", "bodies.N.mass"),
        (("bodies", "crank"), "bodies.crank.points.A[0]", "bodies.N.points.A[0]"),
        (("bodies", "crank", "points", "A"), "bodies.crank.points.A[0]", "bodies.crank.points.N[0]"),
        (("ground", "points", "C"), "ground.points.C[1]", "ground.points.N[1]"),
        (("joints", "O"), "initial.O.q", "initial.N.q"),
        (("joints", "O"), "joints.O.viscous", "joints.N.viscous"),
        (("joints", "O"), "ground.points.O[1]", "ground.points.O[1]"),
        (("drivers", "motor"), "drivers.motor.speed", "drivers.N.speed"),
        (("tables", "p"), "tables.p.points[1][1]", "tables.N.points[1][1]"),
    ],
)
def test_a_factors_key_follows_a_rename(key, before, after):
    study = restructuring.rename(studied(vary={before: "1"}, tolerances={before: 1}), key, "N").studies["s"]
    assert (list(study.vary), list(study.tolerances)) == ([after], [after])


def test_a_parameter_that_a_study_reads_cannot_be_deleted():
    with pytest.raises(ms.ModelError, match=r"still used by studies\.s\.time"):
        restructuring.delete(studied(time="log"), [("parameters", "log")])
