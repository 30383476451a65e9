import ezdxf
import pytest
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMessageBox, QPushButton

from mechsim_app.cli import main
from mechsim_app.imports import table_dialog
from mechsim_app.imports.dialog import ImportDialog
from mechsim_core.model.expressions.numbers import Numbers


@pytest.fixture
def profiled(rotor):
    """The rotor, with its speed from a table."""
    text = rotor.read_text().replace('speed = "w"', 'speed = "profile(t)"')
    rotor.write_text(text + 'tables.profile = { points = [[0, 1], [2, 1]], units = ["s", "rpm"] }')
    return rotor


def press(window, text):
    window.document.select([("tables", "profile")])
    next(button for button in window.side.inspector.widget().findChildren(QPushButton) if text in button.text()).click()
    return window.findChild(ImportDialog)


def test_pasted_cells_replace_a_table_in_one_undo_step(window, first_page, profiled):
    window.open(str(profiled))
    before = window.document.model
    QGuiApplication.clipboard().setText("Test 4\n\nt [ms]\tcurrent [A]\tn [rad/s]\n0\t7\t2,5\n2000\t8\t4,5\n")
    dialog = press(window, "Paste")
    assert not dialog.import_button.isEnabled() and "'A'" in dialog.problem.text()
    dialog.choices[1].setCurrentText("n")
    dialog.import_button.click()
    assert first_page().row_at(1)["arm.omega"] == pytest.approx(3.5)
    window.document.undo()
    assert window.document.model == before


def test_a_file_that_is_no_table_changes_nothing(window, profiled, monkeypatch):
    window.open(str(profiled))
    monkeypatch.setattr(table_dialog, "ask_for_file", lambda *_: str(profiled.with_name("gone.csv")))
    assert press(window, "Load") is None
    assert "gone.csv" in window.findChild(QMessageBox).text() and not window.document.is_modified


def test_a_table_from_the_command_line_keeps_the_units_it_lacks(kernels, profiled, tmp_path, read_table):
    (tmp_path / "n.csv").write_text("t;n\n0;30\n2;90,0\n")
    assert (
        main(["run", str(profiled), "--table", f"profile={tmp_path / 'n.csv'}", "--csv", str(tmp_path / "r.csv")]) == 0
    )
    assert read_table(tmp_path / "r.csv")["arm.omega [rad/s]"][100] == pytest.approx(6.283185307)


def test_a_drawing_without_a_unit_asks_for_one(window, tmp_path):
    drawing = ezdxf.new(units=0)
    drawing.modelspace().add_lwpolyline([(0, 0), (4, 0), (4, 2), (0, 2)], close=True)
    drawing.saveas(tmp_path / "lever.dxf")
    window.open(str(tmp_path / "lever.dxf"))
    dialog = window.findChild(ImportDialog)
    assert not dialog.import_button.isEnabled() and "unit" in dialog.problem.text()
    dialog.unit.setCurrentText("in")
    dialog.thickness.setText("8")  # in the millimetres that the field shows
    dialog.import_button.click()
    assert window.stage.canvas.picture.scene.box.size == pytest.approx(0.0254 * (4 + 2j))
    assert Numbers(window.document.model).mass_properties("lever").mass == pytest.approx(8 * 0.0254**2 * 0.008 * 7850)
