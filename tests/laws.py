"""Laws that every run must obey, checked with no known answer. Each yields a line for each way in which it is broken.

``python -m tests.laws FIRST LAST`` tries the random machines of those seeds; ``--quick`` leaves out the likenesses.
"""

import argparse
import copy
import math
import sys

import numpy as np
from scipy.optimize import lsq_linear

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.free_bodies import FreeBodies
from tests.likenesses import LIKENESSES
from tests.random_machines import description

INSTANT = 1e-8
"""An impact is read this many seconds before and after."""
SLIDING = 1e-6
"""A joint faster than this, in m/s or rad/s, slides."""
AT_STOP = 1e-8
LAST_BOUNCE = 1e-4
"""Joints that are slower than this may be kept on their stops, to end the bouncing."""


class Trial:
    """A run, with its rows, that can also be read at any time."""

    def __init__(self, model):
        stretches = []
        self.model, self.result = model, ms.run(model, watch=stretches.append)
        self.stretches = [stretch for stretch in stretches if not stretch.is_empty]
        self.rows = {name: self.result[name].copy() for name in self.result.channels}
        times = np.unique([event.time for event in self.result.events if event.kind == "impact"])
        times = times[(times > INSTANT) & (times < self.result.end_time - INSTANT)]
        # Impacts that follow within an instant count as one.
        self.before = self.sample(times[np.diff(times, prepend=-1) > 3 * INSTANT] - INSTANT)
        self.after = self.sample(times[np.diff(times, append=math.inf) > 3 * INSTANT] + INSTANT)

    def sample(self, times):
        rows = {name: np.empty(len(times)) for name in self.rows}
        for stretch in self.stretches:
            if (inside := (times >= stretch.start) & (times <= stretch.end)).any():
                for name, values in stretch.sample(times[inside]).items():
                    rows[name][inside] = values
        return rows


def worst(rows, misfit, allowed, what):
    """Yield a line about the first row whose misfit is more than is allowed, or is no number."""
    if len(bad := np.flatnonzero(~(misfit <= allowed))):
        yield f"{what}, by {misfit[bad[0]]:.3g} at t = {rows['t'][bad[0]]:.9g} ({len(bad)} in all)"


def finishes(trial):
    if trial.result.status != "finished":
        yield f"{trial.result.status} at t = {trial.result.end_time:.9g}: {trial.result.events[-1].message}"


def newton_and_euler(trial):
    free = FreeBodies(trial.model, trial.rows)
    wrenches = free.wrenches()
    misfit = np.abs(wrenches.sum(axis=0) - free.inertia * free.rates(2))
    allowed = 1e-6 * np.nan_to_num(np.abs(wrenches)).max(axis=(0, 1, 2)) + 1e-8
    for body, (x, y, moment) in zip(free.bodies, misfit, strict=True):
        yield from worst(trial.rows, np.hypot(x, y), allowed, f"the forces on {body} do not balance")
        yield from worst(trial.rows, moment, allowed, f"the moments on {body} do not balance")


def grip_per_newton(joint):
    if joint.type not in ("pin", "slider", "slot") or not joint.friction:
        return 0.0
    return joint.friction * (joint.radius if joint.type == "pin" else 1)


def at_stops(joint, q):
    low, high = joint.limits or (-math.inf, math.inf)
    return q <= low + AT_STOP, q >= high - AT_STOP


def resisting(trial):
    """Yield each joint with friction or stops: its name, itself, its resistance, its grip and the error allowed."""
    rows = trial.rows
    allowed = 1e-6 * np.max([rows[f"{name}.f"] for name in trial.model.joints], axis=0) + 1e-8
    for name, joint in trial.model.joints.items():
        if f"{name}.resistance" in rows:
            seal = getattr(joint, "friction", 0) if joint.type == "actuator" else 0
            yield name, joint, rows[f"{name}.resistance"], seal + grip_per_newton(joint) * rows[f"{name}.f"], allowed


def coulomb(trial):
    rows = trial.rows
    for name, joint, resistance, grip, allowed in resisting(trial):
        dq, is_clear = rows[f"{name}.dq"], ~np.any(at_stops(joint, rows[f"{name}.q"]), axis=0)
        misfit = np.abs(resistance + np.sign(dq) * grip) * (np.abs(dq) > SLIDING)
        yield from worst(rows, misfit, allowed, f"{name} slides against the wrong friction")
        yield from worst(rows, (np.abs(resistance) - grip) * is_clear, allowed, f"{name} holds more than it can")


def stops(trial):
    rows = trial.rows
    for name, joint, resistance, grip, allowed in resisting(trial):
        if joint.limits:
            q = rows[f"{name}.q"]
            low, high = at_stops(joint, q)
            yield from worst(rows, np.abs(q - q.clip(*joint.limits)), AT_STOP, f"{name} passes its stop")
            yield from worst(rows, resistance * (1.0 * high - low) - grip, allowed, f"the stop of {name} pulls")


def belts(trial):
    """A belt does not stretch, unless the run says that it does."""
    free = FreeBodies(trial.model, trial.rows)
    warned = {part for event in trial.result.events if event.kind == "warning" for part in event.parts}
    for name, joint in trial.model.joints.items():
        if joint.type == "belt" and name not in warned:
            apart = abs(free.span(joint.between))
            yield from worst(trial.rows, apart - apart[:1], 1e-7, f"the belt {name} stretches")


def momentum(trial):
    """Impulses that the joints, drivers, stops and friction can give account for each jump in momentum."""
    misfits = np.zeros(len(trial.before["t"]))
    if any("would have to push" in event.message for event in trial.result.events):
        return
    for index in range(min(len(misfits), 12)):  # the later ones are mostly the same bounce, ever smaller
        rows = {name: np.array([values[index], trial.after[name][index]]) for name, values in trial.before.items()}
        misfits[index] = _unexplained_share(FreeBodies(trial.model, rows))
    yield from worst(trial.before, misfits, 1e-4, "no lawful impulses give the jump in momentum")


def _unexplained_share(free):
    """Fit impulses to the jump between two rows. Those of friction are bounded by the fit before, until it settles."""
    model, rows, weight = free.model, free.rows, np.sqrt(free.inertia)
    jump = np.diff(weight * free.rates(1)).ravel()
    drift = 2 * np.ptp(rows["t"]) * np.linalg.norm(weight * free.rates(2))
    drift += LAST_BOUNCE * np.linalg.norm(weight) * (np.linalg.norm(jump) < LAST_BOUNCE * np.linalg.norm(weight))
    columns = [(free.along(driver.joint), (-math.inf, math.inf)) for driver in model.drivers.values()]
    rubbing = [rows[f"{name}.dq"] for name, joint in model.joints.items() if grip_per_newton(joint)]
    # Where slipping ends or turns on the way, the reactions change with it, and their impulses may cancel.
    is_steady = all(abs(dq[0]) <= SLIDING or dq[1] * np.sign(dq[0]) > SLIDING for dq in rubbing)
    followers = []  # a column, the columns of the force that it follows, and its least and most for each unit of that
    for name, joint in model.joints.items():
        reactions = free.unit_reactions(name)
        force = slice(len(columns), len(columns) + (2 if joint.type == "pin" else 1))
        columns += [(wrench, (-math.inf, math.inf)) for wrench in reactions]
        if joint.type in ("gear", "rack", "belt"):
            followers.append((len(columns), force, 0.0 if joint.type == "belt" else 1.0, 1.0))
            columns.append((free.sideways(name), (0, 0)))
        if joint.type == "belt":  # taut, it pulls as hard as it must
            columns.append((free.sideways(name), (0, math.inf if _is_hung(free, joint) else 0)))
        if grip := grip_per_newton(joint):
            dq = rows[f"{name}.dq"]
            way = np.sign(dq[1]) * (abs(dq[1]) > 100 * SLIDING) * (dq[0] * np.sign(dq[1]) > -SLIDING)
            followers.append((len(columns), force, *((-way * grip,) * 2 if way else (-grip, grip))))
            columns.append((free.along(name), (0, 0)))
        if getattr(joint, "limits", None):
            reach = 2 * np.ptp(rows["t"]) * np.abs(rows[f"{name}.dq"]).max() * np.array([-1, 1])
            low, high = np.any(at_stops(joint, rows[f"{name}.q"][0] + reach), axis=1)
            columns.append((free.along(name), (-math.inf if high else 0, math.inf if low else 0)))

    matrix = np.array([(wrench / weight)[..., 0].ravel() for wrench, _ in columns]).T
    bounds, best = np.array([bound for _, bound in columns], float), math.inf
    for attempt in range(60):
        fit = lsq_linear(matrix, jump, (bounds[:, 0] - 1e-14, bounds[:, 1] + 1e-14), method="bvls", tol=1e-14).x
        lawful = fit.copy()
        for column, force, least, most in followers:
            bounds[column] = np.array([least, most]) * np.linalg.norm(fit[force])
            if not is_steady:
                bounds[column] = (0 if most == 1 else -math.inf), math.inf
            lawful[column] = np.clip(fit[column], *bounds[column])
        best = min(best, max(np.linalg.norm(matrix @ lawful - jump) - drift, 0) / (np.linalg.norm(jump) + 1e-12))
        if best < 1e-5 or (not followers and not attempt):
            break
    return best


def _is_hung(free, belt):
    """Tell whether nothing but a belt keeps its centres from parting."""
    others = [wrench[..., 0].ravel() for name in free.model.joints for wrench in free.unit_reactions(name)]
    pull = free.apart(belt.between)[..., 0].ravel()
    return np.linalg.matrix_rank([*others, pull], 1e-8) > np.linalg.matrix_rank(others, 1e-8)


def impacts_lose_energy(trial):
    before, after = (FreeBodies(trial.model, rows).kinetic_energy() for rows in (trial.before, trial.after))
    is_unfed = np.ones(len(before), bool)
    for driver in trial.model.drivers.values():
        is_unfed &= np.abs(trial.after[f"{driver.joint}.dq"]) < SLIDING
    yield from worst(trial.before, (after - before) * is_unfed, 1e-5 * before + 1e-8, "an impact gains energy")


def energy(trial):
    """Between impacts, the kinetic energy grows by the work of all but the reactions."""
    rows = trial.rows
    if len(rows["t"]) < 2:
        return
    kinetic = FreeBodies(trial.model, rows).kinetic_energy()
    edges = np.unique(np.concatenate([rows["t"], *(stretch.resolving_times(2) for stretch in trial.stretches)]))
    nodes, weights = np.polynomial.legendre.leggauss(4)
    halves = np.diff(edges)[:, None] / 2
    inner = trial.sample((edges[:-1, None] + halves * (1 + nodes)).ravel())
    free = FreeBodies(trial.model, inner)
    powers = [(wrench * free.rates(1)).sum(axis=(0, 1)) for wrench in free.free_loads()]
    powers += [effort * inner[f"{name}.dq"] for name, effort in free.efforts()]
    works = (np.reshape(powers, (len(powers), -1, len(nodes))) * halves) @ weights
    work = np.append(0, works.sum(axis=0).cumsum())[np.searchsorted(edges, rows["t"])]

    before, after = (FreeBodies(trial.model, side).kinetic_energy() for side in (trial.before, trial.after))
    jumps = np.append(0, np.cumsum(after - before))[np.searchsorted(trial.before["t"], rows["t"])]
    allowed = 1e-5 * (np.abs(works).sum() + kinetic.max()) + 1e-9
    yield from worst(rows, np.abs(kinetic - kinetic[0] - work - jumps), allowed, "work and energy disagree")
    yield from worst(rows, np.abs(rows["energy.kinetic"] - kinetic), allowed, "energy.kinetic is wrong")
    yield from worst(rows, np.abs(rows["energy.error"]), allowed, "energy.error drifts")


LAWS = (finishes, newton_and_euler, coulomb, stops, belts, momentum, impacts_lose_energy, energy)


def paths(model):
    """Return how a run ends, and the path of a point of each body that shows its turning too."""
    result = ms.run(model, channels=["*.x", "*.y", "*.angle"])
    found = {}
    for name, body in model.bodies.items():
        point = f"{name}.{next(iter(body.points))}"
        gyration = math.sqrt(body.inertia / body.mass)
        found[name] = result[f"{point}.x"] + 1j * result[f"{point}.y"] + gyration * np.exp(1j * result[f"{name}.angle"])
    return result, found


def same_motion(tables, likenesses=LIKENESSES):
    """The machine moves alike however it is described, as far as a slight change of its masses leaves it alike."""
    result, original = paths(from_plain(tables))
    for likeness in likenesses:
        changed = copy.deepcopy(tables)
        translate = likeness(changed)
        other, found = paths(from_plain(changed))
        if other.status != result.status:
            yield f"{likeness.__name__}, it is {other.status} at t = {other.end_time:.9g}: {other.events[-1:]}"
        elif (misfit := _apart(dict(translate(*entry) for entry in original.items()), found)).max(initial=0) > 1e-5:
            allowed = 1e-5 + _sensitivity(tables, original)[: len(misfit)]
            yield from worst(result, misfit[: len(allowed)], allowed, f"{likeness.__name__}, it moves differently")


def _apart(expected, found):
    """Return how far two sets of paths are apart in each row, as a share of their reach."""
    count = min(len(path) for path in (*expected.values(), *found.values()))
    reach = max(np.abs(path).max(initial=1e-300) for path in expected.values())
    return np.max([np.abs(path[:count] - found[name][:count]) for name, path in expected.items()], axis=0) / reach


def _sensitivity(tables, original):
    nudged = copy.deepcopy(tables)
    for body in nudged["bodies"].values():
        body["inertia"] *= 1 + 1e-7
    return np.maximum.accumulate(_apart(original, paths(from_plain(nudged))[1]))


def faults(tables, likenesses=LIKENESSES):
    """Return a line for each law that a machine breaks."""
    trial = Trial(from_plain(tables))
    broken = [line for law in (LAWS if trial.stretches else [finishes]) for line in law(trial)]
    return broken or (list(same_motion(tables, likenesses)) if likenesses else [])


def hunt():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int)
    parser.add_argument("--quick", action="store_true")
    arguments = parser.parse_args()
    seeds, failed = range(arguments.first, arguments.last + 1), 0
    for seed in seeds:
        tables = description(seed)
        try:
            broken = faults(tables, () if arguments.quick else LIKENESSES)
        except Exception as error:  # a crash is a finding too, and the hunt goes on
            broken = [repr(error)]
        if broken:
            failed += 1
            print(f"{seed} {tables['name']}: {'; '.join(broken[:2])}", flush=True)
    print(f"{failed} of {len(seeds)} machines break a law")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(hunt())
