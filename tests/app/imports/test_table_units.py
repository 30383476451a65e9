from PySide6.QtGui import QGuiApplication

from mechsim_app.imports.table_dialog import TableDialog, import_table
from mechsim_app.widgets.display_units import DisplayUnits


def test_a_unit_in_doubt_must_be_typed(window, rotor):
    rotor.write_text(rotor.read_text() + 'tables.push = { points = [[0, 1], [2, 1]], units = ["s", "N"] }')
    window.open(str(rotor))
    QGuiApplication.clipboard().setText("TIME (MS)\tFORCE (MN)\n# rig 2\n0\t0\n1000\t2\n")
    import_table(window.document, "push", DisplayUnits(), window, pasted=True)
    dialog = window.findChild(TableDialog)
    assert not dialog.import_button.isEnabled() and "mN or MN" in dialog.problem.text()
    dialog.units[1].setText("mN")
    dialog.import_button.click()
    assert list(window.document.model.tables["push"].units) == ["ms", "mN"]
