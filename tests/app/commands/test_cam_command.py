import json

import pytest
from PySide6.QtGui import QImage

from mechsim_app.cli import main
from mechsim_core.model.storage.saving import dumps
from tests.cam_designs import machine

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("kernels")]


@pytest.fixture
def steep_cam(tmp_path):
    (tmp_path / "cam.toml").write_text(dumps(machine(roller="5 mm", base="15 mm")))
    return str(tmp_path / "cam.toml")


def test_the_command_reports_a_design_and_writes_its_files(steep_cam, tmp_path, capsys, qapp):
    files = {form: tmp_path / f"cam.{form}" for form in ("dxf", "csv", "png")}
    assert main(["cam", steep_cam, "--json", *(f"--{form}={path}" for form, path in files.items())]) == 0
    summary = json.loads(capsys.readouterr().out)
    assert summary["peaks"]["displacement"] == pytest.approx(0.02)
    assert summary["least_base"] > 0.015
    assert "pressure angle reaches" in summary["warnings"][0]
    assert summary["jump"]["speed"] > 0
    assert summary["chordal_error"] <= 1e-6
    assert "LWPOLYLINE" in files["dxf"].read_text()
    assert files["csv"].read_text().startswith("x [mm],y [mm],cam angle [deg]")
    assert not QImage(str(files["png"])).isNull()


def test_the_command_names_what_is_wrong(steep_cam, capsys):
    for words, cause in (
        (["four-bar"], "has no cam"),
        ([steep_cam, "--joint", "O"], "there is no cam 'O'"),
        ([steep_cam, "--chord", "0"], "greater than zero"),
        ([steep_cam, "--dxf", steep_cam], "would overwrite the model"),
    ):
        assert main(["cam", *words]) == 2
        assert cause in capsys.readouterr().err
