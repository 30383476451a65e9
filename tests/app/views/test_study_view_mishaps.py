import multiprocessing
import re

import pytest

from mechsim_core.analysis.study import workers

pytestmark = pytest.mark.slow


def test_the_window_says_that_a_worker_has_died_and_goes_on(window, qtbot, rotor, monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "_cores", lambda: 2)
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path)
    window.open(str(rotor))
    window.analyses.show_view("Study")
    view = window.analyses.currentWidget()
    view.fields["vary"].setText("w = 1:2:1000")
    view.fields["measures"].setText("max(O.f)")
    others = set(multiprocessing.active_children())
    view.run.click()
    qtbot.waitUntil(lambda: view.bar.value() > 0, timeout=120_000)
    (set(multiprocessing.active_children()) - others).pop().kill()
    qtbot.waitUntil(lambda: view.run.text() == "Run", timeout=60_000)
    kept = int(re.match(r"A worker process has died; (\d+) of 1000 runs are kept", view.message.text())[1])
    seen = []
    view._progressed.connect(lambda done, _: seen.append(done))
    view.run.click()
    qtbot.waitUntil(lambda: bool(seen), timeout=120_000)
    view.run.click()
    qtbot.waitUntil(lambda: view.result is not None, timeout=60_000)
    assert seen[0] == kept + 1
