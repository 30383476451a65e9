"""An analysis in the window stops when it is cancelled, superseded, left or closed."""

import threading

import pytest

import mechsim_core as ms
from tests.mechanisms import chain

pytestmark = pytest.mark.slow


@pytest.fixture
def busy(window, qtbot, monkeypatch):
    """Show a view whose first job repeats for ever. Return it, and the thread of that job."""
    is_over = threading.Event()

    def show(title):
        window.document.apply(chain(1), "Draw")
        window.analyses.show_view(title)
        view, threads = window.analyses.currentWidget(), []
        job = view.job

        def endless(model):
            monkeypatch.setattr(view, "job", job)
            once = job(model)

            def work():
                threads.append(threading.current_thread())
                while not is_over.is_set():
                    once()

            return work

        monkeypatch.setattr(view, "job", endless)
        qtbot.waitUntil(lambda: bool(threads) and view.cancel_button.isVisible(), timeout=60_000)
        return view, threads[0]

    yield show
    is_over.set()


@pytest.mark.parametrize("title", ["Structure", "Cycle", "Configuration space", "Modes"])
def test_cancel_stops_the_work_and_it_can_be_run_again(busy, qtbot, title):
    view, thread = busy(title)
    view.cancel_button.click()
    qtbot.waitUntil(lambda: not thread.is_alive(), timeout=60_000)
    assert (view.message.text(), view.result, view.cancel_button.isVisible()) == ("Cancelled.", None, False)
    view.again_button.click()
    qtbot.waitUntil(lambda: view.result is not None, timeout=60_000)
    assert not any(part.isVisible() for part in (view.cancel_button, view.again_button, view.message))


def test_an_edit_supersedes_the_work(busy, window, qtbot):
    view, thread = busy("Structure")
    window.document.apply(ms.edit(window.document.model, {"name": "Edited"}), "Rename")
    qtbot.waitUntil(lambda: view.result is not None, timeout=60_000)
    assert (view.result.model.name, thread.is_alive()) == ("Edited", False)


@pytest.mark.parametrize("leave", [lambda window: window.analyses.show_view("Plots"), lambda window: window.close()])
def test_leaving_stops_the_work(busy, window, qtbot, leave):
    _, thread = busy("Cycle")
    window.document.mark_saved()
    leave(window)
    qtbot.waitUntil(lambda: not thread.is_alive(), timeout=60_000)
