"""The sizing report's PDF, read back with pypdf."""

import math
import re
import threading

import pytest
from pypdf import PdfReader

from mechsim_app.cli import main
from mechsim_app.export.report import dialog as report_dialog
from mechsim_app.export.report.document import write_report
from mechsim_app.export.report.spelling import figure
from mechsim_app.export.report.tables import safety_text
from mechsim_core import edit, load, report

pytestmark = pytest.mark.slow


def pages_of(path):
    """Return each page's lines, with single spaces."""
    texts = (page.extract_text(extraction_mode="layout") for page in PdfReader(path).pages)
    return ["\n".join(" ".join(line.split()) for line in text.splitlines() if line.strip()) for text in texts]


@pytest.fixture
def printed(qapp, kernels, tmp_path):
    def print_it(model, **span):
        write_report(report(model, **span), model.name or "model", tmp_path / "out.pdf")
        return pages_of(tmp_path / "out.pdf")

    return print_it


def test_the_command_prints_a_rotor_s_known_load_on_a4(kernels, rotor, tmp_path):
    assert main(["report", str(rotor), "--life", "1000", "--pdf", str(tmp_path / "out.pdf")]) == 0
    pages, rating = pages_of(tmp_path / "out.pdf"), 9 * (3 / math.tau * 3600 * 1000 / 1e6) ** (1 / 3)
    assert "Worst bearing O Force: peak 9 N, RMS 9 N" in pages[0]
    assert f"C = {rating:.4g} N" in pages[0]
    assert "r = 500 mm" in pages[0]
    for number, page in enumerate(pages, 1):
        assert page.startswith("rotor") and page.endswith(f"Page {number} of {len(pages)}")
    for page in PdfReader(tmp_path / "out.pdf").pages:
        assert page.mediabox.upper_right == pytest.approx((595, 842), abs=1)
        assert not page.images
    order = ["Answers", "Warnings", "Drawing", "Inputs", "Bearings", "Links", "Plots", "What the model assumes"]
    assert [line for line in "\n".join(pages).splitlines() if line in order] == order


def test_a_spinning_bar_has_the_stress_of_its_closed_form(printed, rotor):
    bar = {"points": {"O": [0, 0], "P": ["r", 0]}, "shape": "bar", "width": "20 mm", "thickness": "10 mm"}
    first = printed(edit(load(rotor), {("bodies", "arm"): bar, ("parameters", "w"): 300}))[0]
    stress = float(re.search(r"Weakest link arm Stress: peak ([\d.]+) MPa", first)[1])
    assert stress == pytest.approx(7850 * 300**2 * 0.5**2 / 2e6, rel=1e-3)
    assert "against yield" in first


def test_every_figure_keeps_its_mark_and_every_warning_is_there(printed):
    model = load("third-crank")
    pages, result = printed(model), report(model)
    text = "\n".join(pages)
    for name, bearing in result.bearings.items():
        rows = re.findall(rf"^{name} (?:force, N|turns) .*", text, re.MULTILINE)
        assert len(rows) == 2 and all(row.endswith("indeterminate") for row in rows)
        assert all(("unbounded" in row) == bearing.force.unbounded for row in rows)
    assert re.search(r"Worst bearing \w+ Force: unbounded", pages[0])
    assert re.search(r"^motor torque, N·m [^a-z]*$", text, re.MULTILINE)
    assert result.warnings
    for sentence in (*result.warnings, *result.assumptions):
        assert sentence in text.replace("\n", " ")


def test_a_long_table_goes_on_under_its_headings_and_loses_no_row(printed, rotor):
    name = "<b>Вал</b> & " + "long " * 60
    many = {("parameters", f"p{number}"): f"{number} mm" for number in range(120)}
    pages = printed(edit(load(rotor), many | {"name": name}))
    holders = [page for page in pages if re.search(r"^p\d+ \d+ mm", page, re.MULTILINE)]
    assert len(holders) >= 3 and all("Parameters, continued\nName Value\n" in page for page in holders[1:])
    assert re.findall(r"^p(\d+) \1 mm", "\n".join(pages), re.MULTILINE) == list(map(str, range(120)))
    assert all(page.startswith("<b>Вал</b> & long") for page in pages)


@pytest.mark.parametrize(("span", "said"), [({}, "cover only the time"), ({"after": 1.5, "time": 2}, "no figures")])
def test_a_lock_up_is_on_the_first_page(span, said, printed):
    first = printed(load("tests/known/models/lock-up.toml"), **span)[0]
    assert "The run locked at" in first and said in first


def test_numbers_are_spelt_to_be_read():
    assert [figure(each) for each in (-0.0, 123456, -1.23456e-7, 9.99996)] == ["0", "123500", "−1.235e−7", "10"]
    assert [safety_text(each) for each in (0.9999, 2.3, math.inf)] == ["0.999", "2.3", "no load"]


def test_the_window_exports_the_span_that_is_typed(window, first_page, rotor, export, confirm, qtbot, tmp_path):
    window.open(str(rotor))
    first_page()
    dialog = export("report", tmp_path / "out.pdf")
    dialog.span.setCurrentIndex(1)
    dialog.after.setText("5")
    dialog.export_button.click()
    qtbot.waitUntil(dialog.problem.isVisible)
    assert "before the run ends" in dialog.problem.text()
    dialog.after.setText("0.5")
    confirm(dialog)
    first = pages_of(tmp_path / "out.pdf")[0]
    assert "From t = 0.5 to 2 s." in first and "peak 9 N" in first


@pytest.mark.parametrize("stage", ["run", "pages"])
def test_cancel_ends_the_work_and_leaves_no_file(stage, window, first_page, export, qtbot, tmp_path, monkeypatch):
    window.open("four-bar")
    first_page()
    dialog = export("report", tmp_path / "out.pdf")
    if stage == "run":
        dialog.span.setCurrentIndex(1)
        dialog.after.setText("99999")
        dialog.time.setText("100000")
    else:
        monkeypatch.setattr(report_dialog, "_SLICE", 1e-4)
    dialog.export_button.click()
    qtbot.wait(100) if stage == "run" else qtbot.waitUntil(lambda: dialog._share_done > 0.55, timeout=60_000)
    dialog.reject()
    qtbot.waitUntil(lambda: not any(thread.name.startswith("export") for thread in threading.enumerate()))
    assert not list(tmp_path.glob("*.pdf"))
