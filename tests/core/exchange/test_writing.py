"""Files are written whole or not at all, and tables carry their warnings."""

import csv
import errno
import os
import subprocess
import sys

import numpy as np
import openpyxl
import pytest

import mechsim_core as ms
from mechsim_core.exchange.atomic import replacing, write_bytes
from mechsim_core.exchange.results.delimited import write_delimited
from mechsim_core.exchange.results.tables import DataTable
from mechsim_core.exchange.results.workbook import write_workbook


@pytest.fixture
def old(tmp_path):
    (tmp_path / "old.csv").write_bytes(b"old")
    return tmp_path / "old.csv"


@pytest.fixture(scope="module")
def redundant():
    return ms.run(ms.edit(ms.load("third-crank"), {("probes", "twice"): "2 * G1.f"}), 0.5, 0.1)


def rows_of(path, **dialect):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, **dialect))


@pytest.mark.parametrize("write", [ms.write_csv, ms.write_xlsx])
def test_a_full_disk_leaves_the_old_file(write, old, redundant, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(ms.MechsimError, match="the disk is full; the old file is as it was"):
        write(redundant, old)
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


def test_a_real_write_error_leaves_the_old_file(old):
    resource = pytest.importorskip("resource")
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, usual[1]))
    try:
        with pytest.raises(ms.MechsimError, match="larger than the disk"):
            write_bytes(old, bytes(100_000))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert old.read_bytes() == b"old" and list(old.parent.iterdir()) == [old]


def test_a_read_only_folder_is_named(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, mode: path != old.parent)  # a superuser may write anywhere
    with pytest.raises(ms.MechsimError, match="its folder is read-only"):
        write_bytes(old, b"new")
    assert old.read_bytes() == b"old"


def test_a_kill_in_mid_write_leaves_the_old_file(old):
    code = f"""
from {replacing.__module__} import replacing
with replacing({str(old)!r}) as file:
    file.write(bytes(100_000))
    print(flush=True)
    input()
"""
    with subprocess.Popen([sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.kill()
    assert old.read_bytes() == b"old"


def test_the_three_forms_hold_the_same_numbers_and_flags(redundant, tmp_path):
    ms.write_csv(redundant, tmp_path / "a.csv")
    ms.write_csv(redundant, tmp_path / "b.csv", decimal_comma=True)
    ms.write_xlsx(redundant, tmp_path / "c.xlsx")
    header, *plain = rows_of(tmp_path / "a.csv")
    assert [[cell.replace(",", ".") for cell in row] for row in rows_of(tmp_path / "b.csv", delimiter=";")] == [
        header,
        *plain,
    ]
    assert "." not in "".join(rows_of(tmp_path / "b.csv", delimiter=";")[2])
    own_header, *cells = openpyxl.load_workbook(tmp_path / "c.xlsx")["Results"].values
    assert list(own_header) == header
    assert np.array(cells, float) == pytest.approx(np.array(plain, float), rel=1e-15)
    flagged = {name.partition(".")[0] for name in header if ".indeterminate" in name}
    assert flagged == {*redundant.indeterminate, "twice", *redundant.model.bodies}  # each bar's stress


def test_a_workbook_has_the_parameters_and_the_events(tmp_path):
    result = ms.run(ms.with_parameters(ms.load("paradoxical"), {"eps": "0 mm"}), 5, 1)
    ms.write_xlsx(result, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert ("eps", 0, "m", "0 mm") in book["Model"].values
    assert "unbounded" in [row[1] for row in book["Model"].values]
    events = list(book["Events"].values)[1:]
    assert events and [row[0] for row in events] == pytest.approx([event.time for event in result.events])


def test_a_slider_s_reaction_has_no_part_along_its_guide(tmp_path):
    model = ms.load("quick-return")
    name, joint = next(
        (name, joint) for name, joint in model.joints.items() if joint.type == "slider" and "ground" not in joint.bodies
    )
    ms.write_csv(ms.run(model), tmp_path / "r.csv", axes="each-first")
    header, *rows = rows_of(tmp_path / "r.csv")
    column = dict(zip(header, np.array(rows, float).T, strict=True))
    assert column[f"{name}.fx@{joint.bodies[0]} [N]"] == pytest.approx(0, abs=1e-6)
    assert abs(column[f"{name}.fy@{joint.bodies[0]} [N]"]) == pytest.approx(column[f"{name}.f [N]"])


def test_axes_need_a_body_and_its_channels(tmp_path):
    result = ms.run(ms.load("four-bar"), 0.1, channels=["*.fx"])
    for axes, cause in (("crnk", "did you mean 'crank'"), ("crank", "crank.angle")):
        with pytest.raises(ms.ModelError, match=cause):
            ms.write_csv(result, tmp_path / "r.csv", axes=axes)


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", "<r>x</r>", "{=A1}"])
def test_text_is_never_a_formula(text, tmp_path):
    table = DataTable(ms.Model(name=text), [(text, np.array([text]))])
    write_workbook(table, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx")
    cells = book["Results"]["A1"], book["Results"]["A2"], book["Model"]["B2"]
    assert {(cell.data_type, cell.value) for cell in cells} == {("s", text)}
    write_delimited(table, tmp_path / "t.csv")
    assert all(cell[0] not in "=+-@" and cell.endswith(text) for (cell,) in rows_of(tmp_path / "t.csv"))
