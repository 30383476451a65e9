"""Each kind of export, read back by another library than the one that wrote it."""

import re
import xml.etree.ElementTree as ElementTree
from itertools import pairwise

import numpy as np
import openpyxl
import pytest
from PIL import Image, ImageSequence
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QTextDocument
from PySide6.QtWidgets import QLabel

from mechsim_app.cli import main
from mechsim_app.widgets.theme import LIGHT
from mechsim_core import edit, load

pytestmark = pytest.mark.slow

SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture
def opened(window, first_page, rotor):
    window.open(str(rotor))
    first_page()
    return window


def dxf_entities(path):
    """Read a DXF file's entities as lists of (group code, value)."""
    lines = [line.strip() for line in path.read_text(encoding="utf-8").splitlines()]
    pairs = list(zip(map(int, lines[::2]), lines[1::2], strict=True))
    pairs = pairs[pairs.index((2, "ENTITIES")) + 1 :]
    starts = [index for index, (code, _) in enumerate(pairs[: pairs.index((0, "ENDSEC")) + 1]) if code == 0]
    return [pairs[start:end] for start, end in pairwise(starts)]


def test_a_workbook_has_the_reaction_in_the_arm_s_axes(opened, export, confirm, tmp_path):
    dialog = export("table", tmp_path / "out.xlsx", "workbook")
    dialog.axes.setCurrentText("Body arm")
    confirm(dialog)
    header, *rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["Results"].values
    columns = dict(zip(header, np.array(rows).T, strict=True))
    assert columns["O.fx@arm [N]"] == pytest.approx(-9)
    assert columns["O.fy@arm [N]"] == pytest.approx(0, abs=1e-8)
    assert "arm.angle [rad]" not in columns


def test_the_table_reaches_to_the_page_that_is_shown(opened, qtbot, export, confirm, tmp_path, read_table):
    opened.playback.set_speed(20)
    qtbot.waitUntil(lambda: opened.playback.time > 4.5)
    opened.playback.scrub(4.5)
    confirm(export("table", tmp_path / "out.csv"))
    assert read_table(tmp_path / "out.csv")["t [s]"][[0, -1]].tolist() == [0, 6]


@pytest.mark.parametrize("action", ["plots", "canvas"])
def test_pictures_have_the_size_chosen(action, opened, export, confirm, tmp_path):
    dialog = export(action, tmp_path / "out.png")
    for side, pixels in zip(dialog.size_field.sides, (1001, 603), strict=True):
        side.setValue(pixels)
    confirm(dialog)
    assert Image.open(tmp_path / "out.png").size == (1001, 603)


@pytest.mark.parametrize("action", ["plots", "canvas"])
def test_vector_pictures_name_the_indeterminate_reactions(action, window, first_page, export, confirm, tmp_path):
    window.open("third-crank")
    first_page()
    window.plots.switches["Reactions"].setChecked(True)
    for form in ("svg", "pdf"):
        confirm(export(action, tmp_path / f"out.{form}", form))
    drawing = ElementTree.parse(tmp_path / "out.svg").getroot()
    (page,) = PdfReader(tmp_path / "out.pdf").pages
    assert not list(drawing.iter(f"{SVG}image")) and not page.images
    assert (page.mediabox.width, page.mediabox.height) == (1200, 900)
    for text in ("".join(drawing.itertext()), page.extract_text()):
        assert re.search("Indeterminatereactions.*joints:G0,G1,G2,P0,P1,P2", "".join(text.split()))


def test_a_curve_in_an_svg_lies_at_its_value(kernels, rotor, tmp_path):
    assert main(["run", str(rotor), "--svg", str(tmp_path / "r.svg")]) == 0
    drawing = ElementTree.parse(tmp_path / "r.svg").getroot()

    def heights(colour):
        groups = (group for group in drawing.iter(f"{SVG}g") if group.get("stroke") == colour)
        lines = (line.get("d").split() for group in groups for line in group.iter(f"{SVG}path"))
        return [np.array([float(pair.split(",")[1]) for pair in line]) for line in lines]

    zero, two = heights(LIGHT.grid)[1][[0, 2]]  # the grid's lines at 0 N and 2 N, below the motor's plot
    reaction = [line for line in heights(LIGHT.series[0]) if len(line) > 100][1]
    assert 2 * (reaction - zero) / (two - zero) == pytest.approx(9, abs=1e-3)


def test_a_picture_goes_to_the_clipboard(opened, export):
    export("canvas", "").copy_button.click()
    image = QGuiApplication.clipboard().image()
    assert image.size().toTuple() == (1600, 1200)
    assert len({image.pixel(x, 600) for x in range(1600)}) > 2


def test_the_animation_plays_in_real_time(opened, export, confirm, tmp_path):
    confirm(export("motion", tmp_path / "out.gif", "GIF"))
    with Image.open(tmp_path / "out.gif") as animation:
        frames = [(frame.info["duration"], frame.convert("L").tobytes()) for frame in ImageSequence.Iterator(animation)]
        assert animation.size == (800, 600)
    assert sum(duration for duration, _ in frames) == 2000
    assert len({pixels for _, pixels in frames}) == 50


def test_too_long_an_animation_is_refused_at_once(opened, export, tmp_path):
    dialog = export("motion", tmp_path / "out.gif", "GIF")
    dialog.time.setText("1 h")
    dialog.export_button.click()
    assert "90,000 frames" in dialog.problem.text()


def test_a_trace_in_dxf_is_in_millimetres(opened, first_page, export, confirm, tmp_path):
    opened.document.apply(edit(opened.document.model, {("view", "traces"): ["arm.P"]}), "Trace")
    first_page()
    confirm(export("motion", tmp_path / "out.dxf", "DXF"))
    (trace,) = (entity for entity in dxf_entities(tmp_path / "out.dxf") if (8, "trace-arm-P") in entity)
    x, y = (np.array([float(value) for code, value in trace if code == axis]) for axis in (10, 20))
    assert np.hypot(x, y) == pytest.approx(500)
    assert np.unwrap(np.arctan2(y, x))[-1] == pytest.approx(6)


def test_a_failed_export_keeps_the_dialog_and_says_why(opened, qtbot, export, tmp_path):
    dialog = export("table", tmp_path / "missing" / "out.csv")
    dialog.export_button.click()
    qtbot.waitUntil(dialog.problem.isVisible)
    assert "folder does not exist" in dialog.problem.text()


@pytest.mark.parametrize("title", ["Cycle", "Configuration space", "Modes"])
def test_each_analysis_exports_a_table_and_a_picture(title, window, qtbot, export, confirm, tmp_path):
    window.open("two-sliders" if title == "Modes" else "four-bar")
    window.analyses.show_view(title)
    view = window.analyses.views[title]
    qtbot.waitUntil(lambda: view.result is not None, timeout=60_000)
    confirm(export(view.exports["Table…"], tmp_path / "out.xlsx", "workbook"))
    confirm(export(view.exports["Picture…"], tmp_path / "out.pdf", "PDF"))
    header, first, *_ = openpyxl.load_workbook(tmp_path / "out.xlsx")["Results"].values
    assert header[0] in ("q [rad]", "q [m]", "branch [1]", "mode [1]") and first[0] is not None
    assert PdfReader(tmp_path / "out.pdf").pages[0].extract_text().strip()


def test_the_command_line_writes_every_form(kernels, tmp_path):
    files = {flag: tmp_path / f"out.{flag}" for flag in ("csv", "xlsx", "png", "svg", "pdf", "gif", "dxf")}
    flags = [word for flag, path in files.items() for word in (f"--{flag}", str(path))]
    assert main(["run", "third-crank", "--time", "0.2", "--decimal-comma", "--size", "400x300", *flags]) == 0
    assert ".indeterminate [1];" in files["csv"].read_text(encoding="utf-8-sig")
    assert "Indeterminate reactions" in files["dxf"].read_text(encoding="utf-8")
    assert Image.open(files["png"]).size == Image.open(files["gif"]).size == (400, 300)


def test_a_name_with_markup_stays_text(window, qtbot, first_page, tmp_path):
    name = "<i>x</i> & <script>"
    window.document.open(edit(load("four-bar"), {"name": name, "description": name}))
    first_page()
    labels = [label for label in window.findChildren(QLabel) if "&" in label.text()]
    assert labels
    for label in labels:
        shown = QTextDocument()
        (shown.setPlainText if label.textFormat() == Qt.TextFormat.PlainText else shown.setHtml)(label.text())
        assert name in shown.toPlainText()
    assert window.files.save_to(tmp_path / "m.toml")
    assert main(["structure", str(tmp_path / "m.toml"), "--html", str(tmp_path / "r.html")]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "&lt;script&gt;" in page and "<script>" not in page


def test_the_suffix_that_is_typed_chooses_the_format(opened, export, confirm, tmp_path):
    confirm(export("canvas", tmp_path / "out.svg", "PDF"))
    assert ElementTree.parse(tmp_path / "out.svg").getroot().tag == f"{SVG}svg"
