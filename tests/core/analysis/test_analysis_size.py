"""Large models: refused before the work past a limit, and below it no dearer than the job needs."""

import importlib
import threading
import tracemalloc

import pytest

import mechsim_core as ms
from mechsim_app.commands.structure import incidence_table
from mechsim_core.exchange.results.structure_page import structure_page
from mechsim_core.model.loops import independent_loops
from mechsim_core.solver import cancelling
from mechsim_core.solver.equations.system import System
from tests.mechanisms import block, chain, from_plain, pin, rod

pytestmark = pytest.mark.slow


@pytest.fixture
def no_equations(monkeypatch):
    monkeypatch.setattr(System, "__init__", lambda *_: pytest.fail("the work began"))


def doubled(model, joint, times):
    return ms.edit(model, {f"joints.copy{i}": model.joints[joint] for i in range(times)})


def rope(links, ties):
    """A row of links whose ends are pinned together many times, so that each loop runs the whole way."""
    joints = {f"J{i}": pin(f"link{i}.Q", f"link{i + 1}.P") for i in range(links - 1)}
    joints |= {f"T{i}": pin("link0.P", f"link{links - 1}.Q") for i in range(ties)}
    return from_plain({"bodies": {f"link{i}": rod(i + 0j, i + 1 + 0j) for i in range(links)}, "joints": joints})


@pytest.mark.parametrize(
    ("analyse", "cause"),
    [
        (lambda: ms.cycle(chain(20), "G0", 1_000_000), "1,000,001 positions of .* over 100,000,000 values"),
        (lambda: ms.modes(chain(150)), "up to 300 bodies, and this model has 301"),
        (lambda: ms.modes(doubled(block(), "X", 1000)), "up to 1,000 joints, and this model has 1,001"),
        (lambda: ms.structure(doubled(block(), "X", 1200)), "2,399 self-stresses in 2,402 constraints"),
        (lambda: ms.structure(rope(1100, 1000)), "loops of up to 1,000,000 joints"),
    ],
)
def test_too_large_a_job_is_refused_before_any_equation_is_written(no_equations, analyse, cause):
    with pytest.raises(ms.ModelError, match=cause):
        analyse()


def test_a_loop_is_in_walking_order():
    assert list(independent_loops(rope(4, 1))) == [("J0", "J1", "J2", "T0")]


def test_the_memory_and_the_page_of_a_structure_grow_in_proportion(monkeypatch):
    monkeypatch.setattr(importlib.import_module("mechsim_core.analysis.structure.report"), "MOST_BODIES_IN_SPACE", 0)

    def cost(loops):
        model = chain(loops)
        tracemalloc.start()
        try:
            page = structure_page(ms.structure(model, ["G0"]), b"", ["red"])
            return tracemalloc.get_traced_memory()[1], len(page)
        finally:
            tracemalloc.stop()

    ms.structure(chain(1))
    for small, large in zip(cost(30), cost(150), strict=True):
        assert large < 6.5 * small


def test_a_large_page_lists_the_entries_of_the_matrix_and_abridges_long_rows():
    report = ms.structure(doubled(chain(12), "G0", 1), ["G0"])
    assert "<td>R11</td><td>top11</td><td>crank12</td>" in structure_page(report, b"", ["red"])
    assert {row[0]: list(row[1:]) for row in incidence_table(report).rows()} == report.incidence

    corners = [3 * 1j ** (i / 10) for i in range(41)]
    bodies = {f"link{i}": rod(corners[i], corners[i + 1]) for i in range(40)}
    joints = {f"J{i}": pin(f"link{i}.Q", f"link{(i + 1) % 40}.P") for i in range(40)}
    ring = ms.structure(from_plain({"bodies": bodies, "joints": joints}))
    assert len(ring.loops[0]) == 40
    assert "J10 – J9 and 10 more" in structure_page(ring, b"", ["red"])


class Countdown(threading.Event):
    """Becomes set after it has been asked some number of times."""

    def __init__(self, patience):
        super().__init__()
        self.patience, self.asked = patience, 0

    def is_set(self):
        self.asked += 1
        return self.asked > self.patience


@pytest.mark.parametrize(
    "analyse", [lambda model: ms.cycle(model, "G0"), ms.configuration_space, ms.modes, ms.structure]
)
def test_an_analysis_ends_at_the_first_checkpoint_after_it_is_cancelled(analyse):
    model, results = chain(1), []
    with cancelling.cancelled_by(whole := Countdown(10**9)):
        results.append(analyse(model))
    assert whole.asked > 20
    for patience in (0, whole.asked // 2, whole.asked * 9 // 10):
        with cancelling.cancelled_by(stop := Countdown(patience)):
            results.append(analyse(model))
        assert stop.asked == patience + 1
    assert len(results) == 1
    assert analyse(model).summary() == results[0].summary()
