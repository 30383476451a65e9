"""A joint's play and a bar's bending, set in the inspector and on the command line."""

import itertools

import pytest
from PySide6.QtCore import Qt

import mechsim_core as ms
from mechsim_app.cli import main
from mechsim_app.properties.entry import entered
from mechsim_app.properties.fields import sheet
from mechsim_app.properties.parts.play import EXACT, SIZED, TYPED
from mechsim_app.widgets.display_units import DisplayUnits
from mechsim_core.model.checks import problems
from mechsim_core.model.elasticity import has_play, play_of
from mechsim_core.model.expressions.numbers import Numbers
from tests.machines import MACHINES
from tests.mechanisms import known

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("qapp")]


def cells(model, part):
    return {".".join(map(str, cell.key[2:])): cell for row in sheet(model, part) for cell in row.cells}


def typed(model, *entries, part=("joints", "A")):
    for field, text in entries:
        model = entered(model, cells(model, part)[field], text, DisplayUnits())
    return model


def test_an_exact_joint_shows_only_the_choice():
    fields = cells(known("slider-crank"), ("joints", "A"))
    assert fields["contact"].value == EXACT
    assert not fields.keys() & {"width", "fit", "clearance", "material", "contact.stiffness"}


@pytest.mark.parametrize("name", ["slider-crank", "planetary", "scotch-yoke", *MACHINES])
def test_typed_starts_from_the_worked_out_numbers(name):
    model = MACHINES[name] if name in MACHINES else known(name)
    for joint in (joint for joint in model.joints if model.joints[joint].constraints):
        part, real = ("joints", joint), ms.made_real(model, [joint])
        by_hand = typed(model, ("contact", TYPED), part=part)
        assert not problems(by_hand)
        assert play_of(Numbers(by_hand), joint) == pytest.approx(play_of(Numbers(real), joint), rel=1e-5)
        assert not has_play(typed(by_hand, ("contact", EXACT), part=part).joints[joint])


def test_a_stiffness_means_what_its_field_shows():
    model = typed(known("slider-crank"), ("contact", SIZED), ("contact.stiffness", "2e9"))
    assert play_of(Numbers(model), "A")[1:3] == (2e9, 1.5)
    model = typed(model, ("contact.exponent", "1"))
    assert model.joints["A"].contact.stiffness == "2e9 N/m"
    assert typed(model, ("contact.stiffness", ""), ("contact.exponent", "")).joints["A"].contact is None


@pytest.mark.parametrize(
    ("field", "text", "words"),
    [("width", "", "needs a stiffness"), ("clearance", "50", "as large as"), ("contact.exponent", "0.5", "under 1")],
)
def test_an_entry_that_spoils_the_play_is_refused(field, text, words):
    with pytest.raises(ms.ModelError, match=words):
        typed(ms.made_real(known("slider-crank")), (field, text))


def test_a_new_type_keeps_what_applies():
    real = typed(ms.made_real(known("slider-crank")), ("fit", "H8/f7"), ("width", "7"))
    types = ["pin", "slider", "slot", "weld", "gear", "rack", "belt"]
    for first, second in itertools.permutations(types, 2):
        model = typed(real, ("type", first), ("type", second))
        assert has_play(model.joints["A"])
        assert not [problem for problem in problems(model) if len(problem.key) > 2], (first, second)
    slider = typed(real, ("type", "slider")).joints["A"]
    assert (slider.fit, slider.width) == ("H8/f7", "7 mm")


def test_a_bar_unfolds_its_bending_and_loses_it_with_its_shape():
    part = "bodies", "conrod"
    bar = typed(known("slider-crank"), ("shape", "bar"), part=part)
    assert "segments" not in cells(bar, part)
    flexible = typed(bar, ("flexible", True), ("segments", "6"), ("damping", "0.02"), part=part)
    assert (flexible.bodies["conrod"].segments, flexible.bodies["conrod"].damping) == (6, 0.02)
    assert not typed(flexible, ("shape", "plate"), part=part).bodies["conrod"].flexible


def test_a_fit_is_chosen_or_typed_in_the_window(window, qtbot):
    window.open("slider-crank")
    window.document.select([("joints", "A")])
    inspector, key = window.side.inspector, ("joints", "A")
    inspector.editors[(*key, "contact")].textActivated.emit(SIZED)
    fit = inspector.editors[(*key, "fit")]
    fit.textActivated.emit(fit.itemText(2))
    assert window.document.model.joints["A"].fit == fit.currentText() == "H8/f7"
    fit.setEditText("F8/h6")
    qtbot.keyClick(fit, Qt.Key.Key_Return)
    assert window.document.model.joints["A"].fit == "F8/h6"
    assert "F8/h6 at 5 mm leaves 10 to 36 µm" in inspector.editors[(*key, "assumed")].text()
    assert inspector.editors[(*key, "clearance")].placeholderText() == "0.0115 mm"


def test_a_run_hints_at_real_joints_and_says_what_it_assumes(capsys):
    assert main(["run", "paradoxical", "--time", "2"]) == 0
    assert "add --real D\n" in capsys.readouterr().out
    assert main(["run", "four-bar", "--time", "0.001", "--real", "A", "--set", "joints.A.fit=H7/p6"]) == 0
    assert "a bushing" in capsys.readouterr().err
    assert main(["run", "four-bar", "--set", "joints.Z.clearance=1 mm"]) != 0
    assert "no joint 'Z'" in capsys.readouterr().err
