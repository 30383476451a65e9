import pytest

import mechsim_core as ms
from mechsim_core.model.storage.saving import dumps

pytestmark = pytest.mark.slow


def test_the_switch_is_one_step_and_gives_the_weight(window, rotor):
    window.open(str(rotor))
    switch, before = window.commands["gravity"], window.document.model
    bare = window.stage.canvas.grab().toImage()
    assert not switch.isChecked()
    switch.trigger()
    assert ms.run(window.document.model)["motor.effort"][0] == pytest.approx(2 * 9.81 * 0.5)
    corner = bare.rect().adjusted(bare.width() - 100, bare.height() - 70, 0, 0)
    assert window.stage.canvas.grab().toImage().copy(corner) != bare.copy(corner)
    window.document.undo()
    assert (window.document.model, switch.isChecked(), window.document.undo_label) == (before, False, None)
    window.document.redo()
    assert switch.isChecked()
    switch.trigger()
    assert window.document.model == before


@pytest.mark.parametrize("gravity", [("1 m/s^2", "-1.62 m/s^2"), (0, "-w")])
def test_a_typed_gravity_comes_back_even_from_a_file(window, rotor, gravity):
    rotor.write_text(dumps(ms.edit(ms.load(rotor), {"gravity": gravity})))
    window.open(str(rotor))
    assert window.commands["gravity"].isChecked()
    window.commands["gravity"].trigger()
    assert ms.run(window.document.model)["motor.effort"][0] == pytest.approx(0, abs=1e-9)
    rotor.write_text(dumps(window.document.model))
    window.document.mark_saved()
    window.open(str(rotor))
    window.commands["gravity"].trigger()
    assert (window.document.model.gravity, window.document.model.view.gravity) == (gravity, None)
