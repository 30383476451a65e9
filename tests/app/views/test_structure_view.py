import json

from PySide6.QtCore import QUrl

from mechsim_app.cli import main


def test_the_panel_follows_edits_selects_and_applies_advice(window, qtbot):
    window.open("planetary-one")
    window.analyses.show_view("Structure")
    view = window.analyses.currentWidget()
    qtbot.waitUntil(lambda: view.result is not None)
    view.follow(QUrl("parts:sun1,planet1"))
    assert window.document.selection == (("joints", "sun1"), ("bodies", "planet1"))
    for change in view.result.spatial.advice:
        assert f"apply:{change.joint},{change.kind}" in view.page.toHtml()
        view.follow(QUrl(f"apply:{change.joint},{change.kind}"))
    qtbot.waitUntil(lambda: view.result.spatial.redundant == 0)
    assert window.stage.canvas.options.tints
    window.analyses.show_view("Plots")
    assert not window.stage.canvas.options.tints


def test_the_page_stands_alone_and_keeps_names_as_text(qapp, rotor, tmp_path, capsys):
    rotor.write_text('name = "<script>"\n' + rotor.read_text())
    assert main(["structure", str(rotor), "--html", str(tmp_path / "r.html"), "--json"]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert json.loads(capsys.readouterr().out)["assur_class"] == 1
    assert "&lt;script&gt;" in page and "<script>" not in page
    assert 'src="data:image/png' in page and "href" not in page
