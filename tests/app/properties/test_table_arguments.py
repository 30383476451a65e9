"""A table says what it is a function of."""

import numpy as np
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QPushButton

import mechsim_core as ms
from mechsim_app.imports.table_dialog import TableDialog, import_table
from mechsim_core.model.checks import problems
from mechsim_core.model.restructuring import copied, delete, pasted, rename

pytestmark = pytest.mark.slow

GAS = {"of": "O.q", "units": ["deg", "N"], "points": [[0, 0], [180, 100], [360, 0]], "periodic": True}


@pytest.fixture
def model(rotor):
    push = {"type": "force", "at": "arm.P", "value": ["gas(O.q)", 0]}
    return ms.edit(ms.load(rotor), {"tables.gas": GAS, "loads.push": push})


def offered(window):
    window.document.select([("loads", "push")])
    inspector = window.side.inspector
    next(link for link in inspector.widget().findChildren(QPushButton) if link.text() == "Use a table for y…").click()
    menu = next(menu for menu in inspector.findChildren(QMenu) if menu.isVisible())
    menu.hide()
    return {action.text(): action for action in menu.actions() if action.text()}


def test_a_force_against_crank_angle_needs_no_formula(window, model):
    window.document.open(model)
    offered(window)["New, against angle of O"].trigger()
    editor = window.side.inspector.editors["tables", "profile", "points"]
    editor.setPlainText("0; 0\n90; 40\n360; 0")
    editor.finished.emit()
    result = ms.run(window.document.model, time=5)
    assert result["push.fy"] == pytest.approx(np.interp(np.degrees(3 * result["t"]) % 360, [0, 90, 360], [0, 40, 0]))
    assert window.side.inspector.curves["tables", "profile", "points"].axis == "angle of O"


def test_only_tables_that_suit_are_offered(window, model):
    window.document.open(ms.edit(model, {"tables.lift": GAS | {"units": ["deg", "mm"]}}))
    actions = offered(window)
    assert [text for text in actions if not text.startswith("New")] == ["gas, against angle of O"]
    actions["gas, against angle of O"].trigger()
    assert window.document.model.loads["push"].value[1] == "gas(O.q)"


@pytest.mark.parametrize("said", ["O.q", None])
def test_its_users_follow_another_argument(window, model, said):
    window.document.open(ms.edit(model, {"tables.gas.of": said}))
    window.document.select([("tables", "gas")])
    choice = window.side.inspector.editors["tables", "gas", "of"]
    assert choice.currentText() == "angle of O"
    choice.textActivated.emit("speed of O")
    changed = window.document.model
    assert (changed.loads["push"].value[0], changed.tables["gas"].units) == ("gas(O.dq)", ("rpm", "N"))
    assert not changed.tables["gas"].periodic
    assert ms.run(changed)["push.fx"] == pytest.approx(100 * (90 / np.pi) / 180)


def test_a_call_with_its_own_argument_is_not_changed_silently(window, model):
    window.document.open(shifted := ms.edit(model, {"loads.push.value.0": "gas(O.q + 90 deg)"}))
    window.document.select([("tables", "gas")])
    window.side.inspector.editors["tables", "gas", "of"].textActivated.emit("time")
    assert window.document.model == shifted
    assert "argument of its own" in window.side.inspector.problem.text()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"units": ["mm", "N"]}, "takes mm, but O.q is an angle"),
        ({"points": [["0 s", 0], ["1 s", 1]]}, "expected an angle"),
        ({"of": "X.q"}, "no joint 'X'"),
        ({"of": "O.f"}, "a function of t, JOINT.q or JOINT.dq"),
    ],
)
def test_the_argument_is_checked_even_while_nothing_uses_it(model, change, cause):
    assert cause in problems(ms.edit(model, {"loads.push": None, "tables.gas": GAS | change}))[0].cause


def test_it_stays_whole_when_its_joint_is_renamed_copied_or_deleted(model):
    renamed = rename(model, ("joints", "O"), "main")
    assert (renamed.tables["gas"].of, problems(renamed)) == ("main.q", [])
    twins, _ = pasted(model, copied(model, [("bodies", "arm")]), (1, 0))
    assert {name: table.of for name, table in twins.tables.items()} == {"gas": "O.q", "gas2": "O2.q"}
    left = delete(model, [("joints", "O")])
    assert (left.tables["gas"].of, left.tables["gas"].points, problems(left)) == (None, model.tables["gas"].points, [])
    assert not delete(model, [("joints", "O"), ("tables", "gas")]).tables


def test_the_import_dialog_asks_for_the_argument_and_checks_its_unit(window, model):
    timed = {"of": "t", "units": ["s", "N"], "points": [[0, 0], [1, 1]]}
    window.document.open(ms.edit(model, {"tables.gas": timed, "loads.push.value.0": "gas(t)"}))
    QGuiApplication.clipboard().setText("angle (deg)\tforce (kN)\n0\t0\n360\t5\n720\t0")
    import_table(window.document, "gas", window.units, window, pasted=True)
    dialog = window.findChild(TableDialog)
    assert "takes deg, but t is a time" in dialog.problem.text()
    dialog.argument.setCurrentText("angle of O")
    assert "repeats" in dialog.summary.text()
    dialog.import_button.click()
    assert window.document.model.loads["push"].value[0] == "gas(O.q)"
