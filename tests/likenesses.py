"""The same machine described another way. Each function changes the tables of a model file in place.

It returns what takes a body's name and its path (complex, in metres) to the name and path that it should then have.
"""

import re

ELEMENTS = ("bodies", "joints", "drivers", "loads")


def mirrored(tables):
    _stretch(tables, 1, 1, -1)
    return lambda body, path: (body, path.conjugate())


def rescaled(tables, length=37.0, mass=900.0):
    """Times stay as they are, so gravity grows with the lengths."""
    _stretch(tables, length, mass, 1)
    return lambda body, path: (body, path * length)


def shrunk(tables):
    return rescaled(tables, 0.013, 2e-4)


def reordered(tables):
    for table in (*ELEMENTS, "initial"):
        tables[table] = dict(reversed(tables[table].items()))
    return lambda body, path: (body, path)


def renamed(tables):
    """The new names sort the other way round. No old one may also be a point, a key or a type."""
    old = sorted(name for table in ELEMENTS for name in tables[table])
    names = {name: f"часть_{999 - index}" for index, name in enumerate(old)}

    def rename(value):
        if isinstance(value, dict):
            return {names.get(key, key): rename(entry) for key, entry in value.items()}
        if isinstance(value, list):
            return [rename(entry) for entry in value]
        return re.sub(r"^\w+", lambda word: names.get(word[0], word[0]), value) if isinstance(value, str) else value

    tables.update(rename(tables))
    return lambda body, path: (names[body], path)


LIKENESSES = (mirrored, rescaled, shrunk, reordered, renamed)


def _stretch(tables, length, mass, hand):
    """Multiply lengths and masses, and y and the angles by ``hand``."""
    force = mass * length

    def scale(table, **factors):
        for key in factors.keys() & table.keys():
            table[key] = _times(table[key], factors[key])

    def place(table, keys, factor=length):
        for key in keys & table.keys():
            table[key] = [_times(table[key][0], factor), _times(table[key][1], factor * hand)]

    def units(joint):
        """Return the factors of a joint's q and of an effort along it."""
        turns = joint and tables["joints"][joint]["type"] == "pin"
        return (hand, force * length * hand) if turns else (length, force)

    place(tables, {"gravity"})
    for body in (tables["ground"], *tables["bodies"].values()):
        place(body["points"], body["points"].keys())
        place(body, {"position", "center"})
        scale(body, mass=mass, inertia=mass * length**2, angle=hand)
    for name, joint in tables["joints"].items():
        q, effort = units(name)
        scale(joint, axis=hand, angle=hand, radius=length, radii=length, tension=force, viscous=effort / q, limits=q)
        scale(joint, friction=force if joint["type"] == "actuator" else 1)
        joint.get("limits", []).sort()
        scale(tables["initial"].get(name, {}), q=q, dq=q)
    for driver in tables["drivers"].values():
        scale(driver, **dict.fromkeys(("position", "speed"), units(driver["joint"])[0]))
    for load in tables["loads"].values():
        q, effort = units(load.get("joint"))
        if load["type"] == "force":
            place(load, {"value"}, force)
        else:
            scale(load, value=effort, stall=effort, free_speed=q, rest=q, stiffness=effort / q, damping=effort / q)


def _times(value, factor):
    if isinstance(value, list):
        return [_times(entry, factor) for entry in value]
    return f"{factor} * ({value})" if isinstance(value, str) else value * factor
