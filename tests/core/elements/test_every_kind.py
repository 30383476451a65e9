"""Checks that hold for every kind of joint and load. A new kind needs only its line in EXAMPLES."""

import subprocess
import sys
from typing import get_args

import numpy as np
import pytest
from scipy.linalg import null_space

import mechsim_core as ms
from mechsim_core.elements.kind import JOINT_KINDS, LOAD_KINDS
from mechsim_core.elements.registry import joint_kind
from mechsim_core.handling.reshape import reshape
from mechsim_core.model import document
from mechsim_core.model.channels import channels_of
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.plain import from_plain
from mechsim_core.model.pose import coordinate_of, world_point
from mechsim_core.model.storage.saving import dumps
from mechsim_core.solver.assembly.closing import poses_in, start_constraints, start_pose, system_of
from mechsim_core.solver.assembly.constraints import arbitrary
from mechsim_core.solver.assembly.start import JOINTS

# Each acts on the two bodies of `example`. a.P and b.P are at one place, and b.Q is 0.4 m along x and 0.3 m up from it.
EXAMPLES = {
    "pin": {"between": ["a.P", "b.P"]},
    "weld": {"between": ["a.P", "b.P"]},
    "slider": {"between": ["a.P", "b.Q"], "axis": "atan2(3, 4)"},
    "slot": {"between": ["a.P", "b.Q"], "axis": "atan2(3, 4)"},
    "gear": {"between": ["a.P", "b.Q"], "radii": [0.2, 0.3]},
    "rack": {"between": ["a.P", "b.Q"], "radius": 0.3},
    "belt": {"between": ["a.P", "b.Q"], "radii": [0.1, 0.2]},
    "geneva": {"between": ["a.P", "b.Q"], "slots": 5},
    "actuator": {"between": ["a.P", "b.Q"], "viscous": 3},
    "rope": {"between": ["a.P", "b.Q"]},
    "cam": {
        "between": ["a.P", "b.Q"],
        "curve": {"x": "0.4*cos(u)", "y": "0.4*sin(u)", "u": [0, "2*pi"]},
        "roller": 0.1,
    },
    "force": {"at": "b.Q", "value": [3, "2 * t"], "follower": True},
    "effort": {"joint": "J", "value": "1 + t"},
    "motor": {"joint": "J", "stall": 2, "free_speed": 5},
    "spring": {"between": ["a.O", "b.Q"], "stiffness": 40, "rest": 0.3, "damping": 1},
}
every_joint = pytest.mark.parametrize("kind", JOINT_KINDS)
every_load = pytest.mark.parametrize("kind", LOAD_KINDS)
every_kind = pytest.mark.parametrize("kind", [*JOINT_KINDS, *LOAD_KINDS])


def example(kind):
    """Two bodies afloat with the joint J between them: of this kind, or a pin beside the load L of this kind."""
    if kind not in EXAMPLES:
        pytest.fail(f"the kind '{kind}' has no example: add a line for it to EXAMPLES in {__file__}", pytrace=False)
    table = {"type": kind} | EXAMPLES[kind]
    bodies = {
        "a": {"points": {"O": [0, 0], "P": [0.2, 0.1]}, "mass": 2, "inertia": 0.3},
        "b": {"points": {"O": [0, 0], "P": [-0.5, 0.2], "Q": [-0.1, 0.5]}, "mass": 3, "inertia": 0.2},
    }
    bodies["b"]["position"] = [0.7, -0.1]
    if kind in LOAD_KINDS:
        return from_plain({"bodies": bodies, "joints": {"J": {"type": "pin"} | EXAMPLES["pin"]}, "loads": {"L": table}})
    return from_plain({"bodies": bodies, "joints": {"J": table}})


def pulled(kind):
    """The example, with a force on each body's centre of mass."""
    pulls = {"a": [-4, -7], "b": [9, 2]}
    loads = {f"loads.on_{body}": {"type": "force", "at": f"{body}.O", "value": pull} for body, pull in pulls.items()}
    return ms.edit(example(kind), loads), pulls


def started(model):
    system = system_of(model)
    constraints = start_constraints(system)
    return system, constraints, start_pose(constraints)


@pytest.mark.parametrize(("union", "kinds"), [(document.Joint, JOINT_KINDS), (document.Load, LOAD_KINDS)])
def test_the_document_and_the_registry_have_the_same_kinds(union, kinds):
    assert {table.model_fields["type"].default for table in get_args(get_args(union)[0])} == set(kinds)


@every_joint
def test_a_joint_is_what_its_document_class_says(kind):
    system, constraints, state = started(model := example(kind))
    joint, answers = model.joints["J"], system.joints["J"]
    hidden = len(system.mass) - 6
    assert constraints.rank(state, constraints.of_kind(JOINTS)) == joint.constraints + answers.carries + hidden
    assert ("J" in system.rig.travel) == (joint.coordinate is not None)
    assert ("torque" in joint.more_channels) >= joint.keeps_angle
    spatial = type(joint).model_fields.get("spatial")
    assert set(answers.forbids) == set(get_args(spatial.annotation) if spatial else [None])
    if joint.coordinate:
        q = coordinate_of(system.rig.numbers, poses_in(system, state), joint)
        assert system.evaluate([system.rig.travel["J"]], state)[0] == pytest.approx(q)


@every_kind
def test_a_kind_gives_the_channels_that_it_declares(kind):
    model = example(kind)
    assert set(system_of(model).rig.outputs) - {"J.resistance"} == {
        name
        for name, channel in channels_of(model).items()
        if channel.owner in ("J", "L") and channel.role in ("reaction", "diagnostic") and name != "J.resistance"
    }


@every_joint
def test_derivatives_agree_with_finite_differences(kind):
    system, _, state = started(example(kind))
    rig, step, size = system.rig, 1e-6, len(system.mass)
    gaps = [row.gap for row in rig.rows] + list(rig.travel.values())
    state[system.coordinates] += 0.05 * arbitrary(size, 1)
    state[system.velocities] = arbitrary(size, 2)
    motion = np.zeros(len(state))
    motion[system.coordinates] = state[system.velocities]
    motion[system.extras] = system.evaluate(
        [extra.rate for extra in rig.extras], np.pad(state, (0, size + 2 * len(rig.rows)))
    )
    rates = [rig.rate(gap) for gap in gaps]
    for values, exact in ((gaps, rates), (rates, [rig.coasting_rate(rate) for rate in rates])):
        ahead, behind = (system.evaluate(values, state + sign * step * motion) for sign in (1, -1))
        assert system.evaluate(exact, state) == pytest.approx((ahead - behind) / (2 * step), abs=1e-7)
    for gap, rate in zip(gaps, system.evaluate(rates, state), strict=True):
        slopes = rig.gradient(gap)
        assert system.evaluate(list(slopes.values()), state) @ state[system.velocities][list(slopes)] == pytest.approx(
            rate
        )


@every_joint
def test_the_reaction_is_what_accelerates_each_body_equally_and_oppositely(kind):
    """The accelerations come from the multipliers, and the channels from the kind's own formula."""
    model, pulls = pulled(kind)
    result = ms.run(model, time=0.1, dt=0.02)
    assert result.end_time == pytest.approx(0.1) and result["J.f"].max() > 0.01
    force, moment = result["J.fx"] + 1j * result["J.fy"], 0
    for name, sign in (("a", -1), ("b", 1)):
        body, place = model.bodies[name], result[f"{name}.O.x"] + 1j * result[f"{name}.O.y"]
        from_joint = body.mass * (result[f"{name}.O.ax"] + 1j * result[f"{name}.O.ay"]) - complex(*pulls[name])
        assert from_joint == pytest.approx(sign * force, abs=1e-6)
        moment += body.inertia * result[f"{name}.alpha"] + (place.conjugate() * from_joint).imag
    assert moment == pytest.approx(0, abs=1e-6)


@every_load
def test_a_load_does_the_work_that_is_counted(kind):
    result = ms.run(example(kind), time=0.3, dt=0.05)
    assert np.abs(result["energy.error"]).max() < 1e-6 * result["energy.kinetic"].max()


@every_kind
def test_a_kind_is_saved_and_read_back(kind):
    assert ms.loads(dumps(model := example(kind))) == model


@every_joint
def test_the_wrenches_in_the_plane_are_the_rows(kind):
    system, constraints, state = started(example(kind))
    joint, poses, chosen = system.joints["J"], poses_in(system, state), constraints.of_kind(JOINTS)
    first = 3 * system.rig.order.index("b")
    rows = constraints.matrix(state, chosen).toarray()[chosen > 0]
    if hidden := [column for column in range(len(system.mass)) if system.order[column // 3] not in poses]:
        rows = null_space(rows[:, hidden].T).T @ rows  # the sums of rows that leave the hidden bodies unloaded
    rows = rows[:, first : first + 3]
    wrenches = joint.wrenches(poses, complex(*poses["b"][:2]), system.rig.frames["b"].arm)
    in_plane = wrenches[list(joint.forbidden())][:, [0, 1, 5]]
    ranks = [(np.linalg.svd(part)[1] > 1e-9).sum() for part in (rows, in_plane, np.vstack([rows, in_plane]))]
    assert ranks == [len(rows)] * 3


@every_joint
def test_the_structure_report_finds_a_second_copy_redundant(kind):
    model = example(kind)
    single = ms.structure(model)
    double = ms.structure(ms.edit(model, {"joints.K": {"type": kind} | EXAMPLES[kind]}))
    assert (single.redundant, single.spatial.redundant) == (0, 0)
    assert double.mobility == single.mobility
    assert double.redundant == len(double.stresses) == 6 - single.mobility
    for stress in double.stresses:
        assert stress.joint == "K" and stress.direction
        assert stress.forces["J"] == pytest.approx(-stress.forces["K"], abs=1e-6)


@every_joint
def test_a_reshape_leaves_the_joint_assembled(kind):
    model = reshape(example(kind), ms.assemble(example(kind)), {example(kind).joints["J"].between[1]: (0.65, 0.5)})
    numbers, poses = Numbers(model), ms.assemble(model)
    assert world_point(numbers, poses, model.joints["J"].between[1]) == pytest.approx(0.65 + 0.5j, abs=1e-5)
    assert abs(joint_kind(numbers, "J").site(poses).radial) == pytest.approx(1)
    for name, body in model.bodies.items():
        assert poses[name] == pytest.approx((*numbers.pair(body.position), numbers.of(body.angle)), abs=1e-7)


def test_the_kinds_and_reshaping_need_no_numba():
    code = "import sys, mechsim_core.handling.reshape; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
