"""Lengths, angles and distances as numbers that can be set, against the closed form of a four-bar."""

import cmath
import math
from argparse import Namespace

import pytest

import mechsim_core as ms
from mechsim_app.commands.options import changed
from mechsim_core.handling.distances import broken_distances
from mechsim_core.handling.reshape import reshape, spread
from mechsim_core.handling.resizing import turned
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import world_point
from mechsim_core.model.restructuring import delete, rename
from mechsim_core.model.storage.saving import dumps

pytestmark = pytest.mark.slow


def elbow(coupler=0.12, rocker=0.08, side=1, crank=0.04j):
    span = 0.1 - crank
    corner = math.acos((coupler**2 + abs(span) ** 2 - rocker**2) / (2 * coupler * abs(span)))
    return crank + cmath.rect(coupler, cmath.phase(span) + side * corner)


def four_bar(side=1):
    def bar(first, last, start, end):
        points = {first: [0, 0], last: [round(abs(end - start), 12), 0]}
        sketch = {"position": [start.real, start.imag], "angle": cmath.phase(end - start)}
        return {"points": points, "shape": "bar", "width": 0.01, "thickness": 0.005, **sketch}

    pins = {"O": ("ground", "bar1"), "A": ("bar1", "bar2"), "B": ("bar2", "bar3"), "C": ("ground", "bar3")}
    tables = {
        "ground.points": {"O": [0, 0], "C": [0.1, 0]},
        "bodies.bar1": bar("O", "A", 0j, 0.04j),
        "bodies.bar2": bar("A", "B", 0.04j, elbow(side=side)),
        "bodies.bar2.points.M": [0.03, 0],
        "bodies.bar3": bar("C", "B", 0.1 + 0j, elbow(side=side)),
        "joints": {name: {"type": "pin", "between": [f"{b}.{name}" for b in pair]} for name, pair in pins.items()},
        "drivers.motor": {"joint": "O", "speed": "60 rpm"},
    }
    return ms.edit(ms.Model(), tables)


def place(model, point):
    return world_point(Numbers(model), ms.assemble(model), point)


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(("coupler", "rocker"), [(0.03, 0.08), (0.185, 0.08), (0.9, 0.85)])
def test_a_length_keeps_the_others_and_the_branch(side, coupler, rocker):
    model = ms.edit(four_bar(side), {"bar2.length": f"{coupler} m", "bar3.length": rocker})
    assert place(model, "bar2.B") == pytest.approx(elbow(coupler, rocker, side), abs=1e-9)
    assert Numbers(model).point("bar2.M") == pytest.approx((coupler / 4, 0))
    assert Numbers(model).mass_properties("bar2").mass == pytest.approx(7850 * coupler * 0.01 * 0.005)


def test_an_open_chain_keeps_its_angles():
    model = delete(four_bar(), [("bodies", "bar3"), ("drivers", "motor")])
    assert place(ms.edit(model, {"bar1.length": 0.1}), "bar2.B") == pytest.approx(elbow() + 0.06j, abs=1e-9)


def test_the_command_line_sets_a_length():
    arguments = Namespace(table=[], set=[("bar2.length", "100 mm")], real=None)
    assert place(changed(four_bar(), arguments), "bar2.B") == pytest.approx(elbow(0.1), abs=1e-9)


def test_what_is_along_a_link_follows_its_parameter():
    model = ms.edit(four_bar(), {"parameters.L": "120 mm", "bar2.length": "L"})
    assert Numbers(ms.with_parameters(model, {"L": "160 mm"})).point("bar2.M") == pytest.approx((0.04, 0))
    assert Numbers(ms.edit(model, {"bar2.length": "100 mm"})).point("bar2.M") == pytest.approx((0.025, 0))


def test_a_mass_that_reads_the_old_length_follows_in_that_link_alone():
    numbers = Numbers(ms.edit(ms.load("double-four-bar"), {"top2.length": "1,5 m"}))
    assert numbers.mass_properties("top2").mass == pytest.approx(1.5)
    assert numbers.mass_properties("top2").inertia == pytest.approx(1.5**3 / 12)
    assert numbers.mass_properties("top2").center == pytest.approx((0.75, 0))
    assert numbers.mass_properties("top1").mass == pytest.approx(1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"bar2.length": "-1 mm"}, "greater than zero"),
        ({"bar2.length": "1 kg"}, "length"),
        ({"bar9.length": 1}, "no body 'bar9'"),
        ({"bodies.bar2.points.M": ["90 mm", 0], "bar2.length": "80 mm"}, "beyond its end"),
    ],
)
def test_a_refusal_says_why(changes, cause):
    with pytest.raises(ms.ModelError, match=cause):
        ms.edit(four_bar(), changes)


def test_a_study_varies_a_length_and_follows_a_rename():
    study = {"vary": {"bar1.length": "20 mm:40 mm:3"}, "measures": ["max(O.f)"], "time": 0.01}
    model = rename(ms.edit(four_bar(), {"studies.s": study}), ("bodies", "bar1"), "crank")
    assert list(model.studies["s"].vary) == ["crank.length"]
    result = ms.sweep(model, "s")
    for row, crank in enumerate((0.02j, 0.03j, 0.04j)):
        assert place(ms.edit(model, result.edits(row)), "bar2.B") == pytest.approx(elbow(crank=crank), abs=1e-9)


def test_a_tolerance_on_a_length_scatters_the_cranks_reach():
    study = {"tolerances": {"bar1.length": "1 mm"}, "samples": 4, "measures": ["max(bar1.A.y)"], "time": 0.01}
    model = ms.edit(four_bar(), {"bar1.length": "40 mm", "studies.s": study})
    result = ms.sweep(model, "s")
    reaches = [place(ms.edit(model, result.edits(row)), "bar1.A").imag for row in range(4)]
    assert reaches == pytest.approx([0.04] * 4, abs=0.001)
    assert len(set(reaches)) == 4
    assert result["max(bar1.A.y)"] == pytest.approx(reaches)


def test_any_link_turns_to_an_angle_on_its_branch():
    model = four_bar()
    result = turned(model, ms.assemble(model), "bar1", "O", 2.5)
    assert place(result, "bar2.B") == pytest.approx(elbow(crank=cmath.rect(0.04, math.pi / 2 + 2.5)), abs=1e-9)
    result = turned(model, ms.assemble(model), "bar3", "C", 0.2)
    assert place(result, "bar2.B") - 0.1 == pytest.approx((elbow() - 0.1) * cmath.rect(1, 0.2), abs=1e-9)
    with pytest.raises(ms.ModelError, match="cannot turn that far"):
        turned(model, ms.assemble(model), "bar3", "C", 2)


def test_a_fixed_distance_is_saved_holds_and_follows_its_points():
    between, model = ("ground.O", "bar2.B"), four_bar()
    model = spread(model, ms.assemble(model), between, 0.15)
    model = ms.edit(model, {"distances.d1": {"between": between, "fixed": "150 mm"}})
    assert not broken_distances(Numbers(model), ms.assemble(model))
    assert ms.loads(dumps(model)) == model
    dragged = reshape(model, ms.assemble(model), {"bar2.B": (0.12, 0.16)})
    assert place(dragged, "bar2.B") == pytest.approx(0.09 + 0.12j, abs=1e-7)
    longer = ms.edit(model, {"bar3.length": "100 mm"})
    assert broken_distances(Numbers(longer), ms.assemble(longer)) == ["d1"]
    assert rename(model, ("bodies", "bar2"), "rod").distances["d1"].between == ("ground.O", "rod.B")
    assert not delete(model, [("bodies", "bar2")]).distances
