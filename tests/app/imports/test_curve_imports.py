import ezdxf
import numpy as np
import pytest
from PySide6.QtWidgets import QFileDialog

import mechsim_core as ms
from mechsim_app.imports.dialog import ImportDialog
from mechsim_core.exchange.curves import with_rail
from mechsim_core.model.curves import curve_of
from mechsim_core.model.expressions.numbers import Numbers


def offered(window, monkeypatch, path):
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    window.commands["import_curve"].trigger()
    return window.findChild(ImportDialog)


def places(model, name):
    curve = curve_of(Numbers(model), name)
    return curve.at(curve.samples())


def test_a_table_makes_a_rail_in_one_undo_step(window, monkeypatch, tmp_path):
    (tmp_path / "ring.csv").write_text("angle;r\n" + "".join(f"{angle};40\n" for angle in range(0, 360, 10)))
    before, dialog = window.document.model, offered(window, monkeypatch, tmp_path / "ring.csv")
    assert not dialog.import_button.isEnabled() and "no unit" in dialog.problem.text()
    dialog.units[0].setText("deg")
    dialog.units[1].setText("mm")
    assert "A closed curve of 80 × 80 mm" in dialog.summary.text()
    dialog.import_button.click()
    assert np.abs(places(window.document.model, "rail")) == pytest.approx(0.04, abs=2e-5)
    assert window.document.selection == (("joints", "rail"),)
    window.document.undo()
    assert window.document.model == before


def test_a_drawing_goes_on_the_selected_cam_about_its_bore(window, monkeypatch, tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_circle((210, 100), 40)
    drawing.modelspace().add_circle((200, 100), 5)
    drawing.saveas(tmp_path / "cam.dxf")
    model, name = with_rail(ms.Model(), {"points": [[0.05, 0], [0.05, 0.1]]})
    window.document.apply(model, "Add", select=[("joints", name)])
    dialog = offered(window, monkeypatch, tmp_path / "cam.dxf")
    assert "(200, 100)" in dialog.origin.currentText()
    dialog.tolerance.setText("-1")
    assert "negative" in dialog.problem.text()
    dialog.tolerance.clear()
    dialog.import_button.click()
    assert list(window.document.model.joints) == [name]
    assert np.abs(places(window.document.model, name) - 0.01) == pytest.approx(0.04, abs=1e-7)
