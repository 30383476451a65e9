"""Models for tests: those with known answers, and builders for others."""

import cmath
import math
from pathlib import Path

import mechsim_core as ms
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.fields import numeric_fields
from mechsim_core.model.plain import from_plain

KNOWN = Path(__file__).parent / "known"


def known(name, **parameters):
    return ms.with_parameters(ms.load(KNOWN / "models" / f"{name}.toml"), parameters)


def rod(start, end, mass=1.0, names="PQ"):
    """A uniform rod sketched between two complex points."""
    length = abs(end - start)
    return {
        "points": {names[0]: [0, 0], names[1]: [length, 0]},
        "position": [start.real, start.imag],
        "angle": cmath.phase(end - start),
        "mass": mass,
        "center": [length / 2, 0],
        "inertia": mass * length**2 / 12,
    }


def pin(first, second):
    return {"type": "pin", "between": [first, second]}


def four_bar(crank, coupler, rocker, angle, side=1, **tables):
    """Pivots at 0 and 1; ``side`` = 1 has B to the left of AC. Lengths are exact, the sketch as near as it can be."""
    a = cmath.rect(crank, angle)
    reach = abs(1 - a)
    cosine = max(-1, min(1, (coupler**2 + reach**2 - rocker**2) / (2 * coupler * reach)))
    b = a + cmath.rect(coupler, cmath.phase(1 - a) + side * math.acos(cosine))
    bodies = {
        "crank": rod(0j, a, names="OA"),
        "coupler": rod(a, b, 2.0, "AB"),
        "rocker": rod(1 + 0j, 1 + cmath.rect(rocker, cmath.phase(b - 1)), 1.5, "CB"),
    }
    for body, length in zip(bodies.values(), (crank, coupler, rocker), strict=True):
        body["points"][list(body["points"])[1]] = [length, 0]
    joints = {
        "O": pin("ground.O", "crank.O"),
        "A": pin("crank.A", "coupler.A"),
        "B": pin("coupler.B", "rocker.B"),
        "C": pin("ground.C", "rocker.C"),
    }
    base = {"ground": {"points": {"O": [0, 0], "C": [1, 0]}}, "bodies": bodies, "joints": joints}
    return from_plain(base | {"initial": {"O": {"q": angle}}} | tables)


def motor(speed=1, joint="O"):
    return {"motor": {"joint": joint, "speed": speed}}


def chain(loops):
    """A row of parallelograms of 1 m, 1 kg rods under gravity, upright and turning at −1 rad/s."""
    bodies = {f"crank{i}": rod(complex(i, 0), complex(i, 1)) for i in range(loops + 1)}
    bodies |= {f"top{i}": rod(complex(i, 1), complex(i + 1, 1)) for i in range(loops)}
    joints = {f"G{i}": pin(f"ground.G{i}", f"crank{i}.P") for i in range(loops + 1)}
    joints |= {f"L{i}": pin(f"crank{i}.Q", f"top{i}.P") for i in range(loops)}
    joints |= {f"R{i}": pin(f"top{i}.Q", f"crank{i + 1}.Q") for i in range(loops)}
    ground = {"points": {f"G{i}": [i, 0] for i in range(loops + 1)}}
    start = {"G0": {"q": math.pi / 2, "dq": -1}}
    return from_plain({"gravity": [0, -9.81], "ground": ground, "bodies": bodies, "joints": joints, "initial": start})


def block(mass=2.0, **tables):
    """A mass on the horizontal guide X."""
    return from_plain(
        {
            "ground": {"points": {"O": [0, 0]}},
            "bodies": {"block": {"points": {"P": [0, 0]}, "mass": mass}},
            "joints": {"X": {"type": "slider", "between": ["ground.O", "block.P"]}},
        }
        | tables
    )


def rescaled(model, length, mass, time=1.0):
    """The same mechanism at another size. Its drivers and loads must be constant."""
    numbers, changes = Numbers(model), {}
    for field in numeric_fields(model):
        if field.quantity is not None:
            power = field.quantity.dimension
            changes[field.key] = numbers.of(field.value) * length**power.length * mass**power.mass * time**power.time
    return ms.edit(model, changes)


def times_of(result, kind):
    return [event.time for event in result.events if event.kind == kind]
