"""A model that is run on another's equations gives what it gives on its own, bit for bit."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.elements.kind import JOINT_KINDS, LOAD_KINDS
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import numeric_fields
from mechsim_core.solver.equations import system
from mechsim_core.solver.equations.equations import Equations
from mechsim_core.solver.equations.reuse import MOST_EDITIONS, MOST_TOPOLOGIES, editions_of
from tests.core.elements.test_every_kind import example
from tests.random_machines import KINDS, machine

pytestmark = pytest.mark.slow

TIME = 0.2
BAR = {"shape": "bar", "width": 0.02, "thickness": 0.01}
LEVER = ms.loads("""
gravity = [0, -9.81]
parameters = { w = 7, k = 3.5, delay = 0.06, reach = 0.4, rise = 0.11, power = 3 }
ground.points = { O = [0, 0], S = [0.3, 0.5] }
tables.kick = { points = [[0, 0], [0.07, 2], [0.15, -1], [0.3, 0]] }
tables.wave = { points = [[0, 0], [0.04, 1], [0.08, -0.5], [0.12, 0]], smooth = true, periodic = true }
joints.O = { type = "pin", between = ["ground.O", "arm.O"], friction = 0.1, radius = 0.01, limits = [-0.2, 0.3] }
joints.S = { type = "slider", between = ["arm.O", "block.C"], axis = "atan2(rise, reach)", friction = 0.05 }
bodies.block = { points.C = [0, 0], position = [0.2, 0.05], mass = 0.5, inertia = 0.001 }
drivers.feed = { joint = "S", position = "0.2 + 0.05*sin(w*t) + 0.1*O.q" }
loads.push = { type = "effort", joint = "O", value = "kick(t) + k*step(t - delay)*sin(w*t) - O.dq^power" }
loads.pull = { type = "force", at = "arm.T", value = ["wave(t)", "max(0, k*(t - delay))"] }
loads.tie = { type = "spring", between = ["ground.S", "arm.T"], stiffness = 20, rest = 0.3, damping = 0.1 }
probes = { side = "k*ground_gap + cos(w*O.q)", ground_gap = "distance(ground.S, arm.T) - reach" }
initial.O = { q = 0.01, dq = 0.5 }
[bodies.arm]
points = { O = [0, 0], M = ["reach/3", "rise/3"], T = ["reach", "rise"] }
shape = "bar"
width = 0.02
thickness = 0.01
""")


def with_bars(name):
    model = ms.load(name)
    dropped = {"mass": None, "center": None, "inertia": None}
    return ms.edit(
        model, {("bodies", body, key): value for body in model.bodies for key, value in (BAR | dropped).items()}
    )


def outcome(model):
    """Return all that a run tells, with its numbers as bytes."""
    try:
        result = ms.run(model, TIME, TIME / 10)
    except (ms.ModelError, ms.AssemblyError) as error:
        return str(error)
    columns = {name: (result[name] + 0.0).tobytes() for name in result.channels}
    return result.status, repr(result.events), result.indeterminate, repr(result.peaks), columns


def edited(model, dice):
    """Change a number: a little, to zero, to its negative, to another's value or by a power of ten. Or all lengths."""
    numbers = Numbers(model)
    fields = [field for field in numeric_fields(model) if field.key[0] not in ("run", "view")]
    given = {("parameters", name): value for name, value in model.parameters.items()}
    given |= {field.key: field.value for field in fields}
    key = dice.choice(list(given))

    def times(value, factor):
        return f"({value})*{factor}" if isinstance(value, str) else value * factor

    way = dice.choice(["nudge", "nudge", "nudge", "zero", "negate", "equal", "tenfold", "resize"])
    if way == "resize":
        factor = dice.choice([0.1, 3, 1000])
        lengths = [field for field in fields if field.quantity and field.quantity.unit == "m"]
        return ms.edit(model, {field.key: times(field.value, factor) for field in lengths})
    if way == "equal":
        return ms.edit(
            model,
            {key: dice.choice([numbers.of(field.value) for field in fields if field.measures.reads == "parameters"])},
        )
    factor = {"nudge": dice.uniform(0.98, 1.02), "zero": 0, "negate": -1, "tenfold": dice.choice([0.1, 10])}[way]
    return ms.edit(model, {key: times(given[key], factor)})


@pytest.fixture
def writings(monkeypatch):
    """Start with nothing kept, and count how often equations are written."""
    editions_of.cache_clear()
    written, write = [], Equations.__init__
    monkeypatch.setattr(Equations, "__init__", lambda *given: written.append(None) or write(*given))
    return written


SUBJECTS = {f"machine {seed}": lambda seed=seed: machine(seed) for seed in range(len(KINDS))}
SUBJECTS |= {kind: lambda kind=kind: example(kind) for kind in (*JOINT_KINDS, *LOAD_KINDS)}
SUBJECTS |= {name: lambda name=name: ms.load(name) for name in ("planetary-two", "double-four-bar")}
SUBJECTS |= {"bars": lambda: with_bars("four-bar"), "lever": lambda: LEVER}


def check_run_of_edits(model, dice, count):
    models, reused = [model], [outcome(model)]
    assert not isinstance(reused[0], str)
    for _ in range(count):
        models.append(edited(model, dice))
        reused.append(outcome(models[-1]))
        if not isinstance(reused[-1], str) and dice.random() < 0.7:  # else go back, so that zeros come and go
            model = models[-1]
    for model, found in zip(models, reused, strict=True):
        editions_of.cache_clear()
        assert outcome(model) == found


@pytest.mark.parametrize("subject", SUBJECTS)
def test_a_reused_system_gives_what_a_fresh_one_gives(subject):
    check_run_of_edits(SUBJECTS[subject](), random.Random(subject), 40 if subject in ("bars", "lever") else 8)


@pytest.mark.parametrize("subject", SUBJECTS)
def test_traced_numbers_give_what_plain_ones_give(subject, monkeypatch):
    traced = ms.run(model := SUBJECTS[subject](), TIME, TIME / 10)
    monkeypatch.setattr(system, "MOST_BODIES_KEPT", 0)
    plain = ms.run(model, TIME, TIME / 10)
    for name in set(plain.channels) - {"constraints.residual", "constraints.sigma_min"}:
        size = np.abs(np.nan_to_num(plain[name])).max() + 1
        np.testing.assert_allclose(traced[name], plain[name], rtol=0, atol=1e-8 * size, err_msg=name)


@pytest.mark.parametrize(
    ("model", "names"),
    [
        (lambda: ms.load("four-bar"), "a b c d px py rho m_coupler g speed"),
        (lambda: with_bars("four-bar"), "a b c d g speed"),
        (lambda: ms.load("zhivago"), "crank ab ed rho"),
        (lambda: ms.load("planetary"), "module torque speed"),
        (lambda: LEVER, "w k delay reach rise"),
    ],
)
def test_a_changed_number_writes_no_equation(model, names, writings):
    model, dice = model(), random.Random(0)
    ms.run(model, TIME)
    writings.clear()
    for name in names.split() * 3:
        ms.run(ms.with_parameters(model, {name: f"({model.parameters[name]})*{dice.uniform(0.99, 1.01)}"}), TIME)
    assert not writings


def test_a_zero_belongs_to_the_topology(writings):
    model = ms.load("four-bar")
    for g, count in ((9.81, 1), (0, 2), (1.6, 2), (0, 2), (-5, 2)):
        potential = ms.run(ms.with_parameters(model, {"g": g}), 0)["energy.potential"][0]
        assert (len(writings), np.sign(potential)) == (count, np.sign(g))


def test_a_joint_that_takes_a_number_for_a_plain_float_gets_no_stale_one(monkeypatch, writings):
    def constrain(self, rig):
        force = original(self, rig)
        rig.apply(rig.graph.formula(math.expm1(self.numbers.of(self.joint.restitution))), rig.travel[self.name])
        return force

    original = JOINT_KINDS["pin"].constrain
    monkeypatch.setattr(JOINT_KINDS["pin"], "constrain", constrain)
    wheel = ms.loads("""
        ground.points.O = [0, 0]
        bodies.wheel = { points.O = [0, 0], mass = 1, inertia = 2 }
        joints.O = { type = "pin", between = ["ground.O", "wheel.O"] }
    """)
    for number in (0.3, 0.4, 0.3):
        result = ms.run(ms.edit(wheel, {"joints.O.restitution": number}), 0)
        assert result["O.ddq"][0] == pytest.approx(math.expm1(number) / 2)
    editions_of.cache_clear()
    assert len(writings) == 2


def test_threads_share_a_topology_but_not_its_numbers(writings):
    models = [ms.with_parameters(with_bars("four-bar"), {"a": 0.08 + 0.001 * step}) for step in range(24)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(outcome, models))
    assert together == [outcome(model) for model in models]


def test_a_simulation_keeps_its_numbers_while_others_come_and_go(writings):
    model = with_bars("four-bar")
    ms.Simulation(ms.with_parameters(model, {"a": 0.09}))
    first = ms.Simulation(model)
    ms.run(ms.with_parameters(model, {"a": 0.11}), TIME, channels=["crank.stress"])
    late = first.advance(TIME).sample([0.0], ["crank.stress", "rocker.stress"])
    editions_of.cache_clear()
    fresh = ms.run(model, 0)
    assert (late["crank.stress"], late["rocker.stress"]) == (fresh["crank.stress"][0], fresh["rocker.stress"][0])


def test_little_is_kept(writings):
    for index in range(MOST_TOPOLOGIES + 3):
        ms.Simulation(ms.edit(LEVER, {f"probes.p{index}": "t"}))
    assert editions_of.cache_info().currsize == MOST_TOPOLOGIES
    model = ms.edit(ms.load("four-bar"), {"probes.p": "t^2"})
    for exponent in (*range(2, MOST_EDITIONS + 3), 2):  # each is an edition, and the first has been dropped
        writings.clear()
        assert ms.run(ms.edit(model, {"probes.p": f"t^{exponent}"}), 0.5)["p"][-1] == pytest.approx(0.5**exponent)
        assert len(writings) == 1
