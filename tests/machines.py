"""Small models, one for each machine element."""

import mechsim_core as ms
from mechsim_core.model.plain import from_plain
from tests.mechanisms import block, motor, pin, rod

DOWN = [0, -10]
WHEEL = {"points": {"O": [0, 0]}, "mass": 2, "inertia": 0.5}


def rack_drive(side=1, **tables):
    """A pinion of 0.1 m on the pin O, and a rack of 50 kg on the guide X, below it if ``side`` is 1."""
    bodies = {"pinion": WHEEL, "rack": {"points": {"P": [0, 0]}, "position": [0, -0.1 * side], "mass": 50}}
    bodies["rack"]["points"]["S"] = [0, -0.04 * side]
    joints = {
        "O": pin("ground.O", "pinion.O"),
        "X": {"type": "slider", "between": ["ground.G", "rack.S"]},
        "teeth": {"type": "rack", "between": ["rack.P", "pinion.O"], "radius": 0.1},
    }
    ground = {"points": {"O": [0, 0], "G": [0, -0.14 * side]}}
    return from_plain({"ground": ground, "bodies": bodies, "joints": joints} | tables)


def belt_drive(crossed=False, tension=100, **tables):
    """Pulleys of 0.05 m on the pin O and of 0.1 m on the pin B, 0.3 m apart."""
    belt = {"type": "belt", "between": ["small.O", "large.O"], "radii": [0.05, 0.1], "crossed": crossed}
    joints = {"O": pin("ground.O", "small.O"), "B": pin("ground.B", "large.O"), "belt": belt | {"tension": tension}}
    bodies = {"small": WHEEL, "large": WHEEL | {"position": [0.3, 0]}}
    return from_plain({"ground": {"points": {"O": [0, 0], "B": [0.3, 0]}}, "bodies": bodies, "joints": joints} | tables)


def boom(**tables):
    """A level rod of 1 m and 4 kg on the pin O, with the actuator ``ram`` to its tip from 1 m below the pin."""
    joints = {"O": pin("ground.O", "boom.P"), "ram": {"type": "actuator", "between": ["ground.A", "boom.Q"]}}
    ground = {"points": {"O": [0, 0], "A": [0, -1]}}
    return from_plain({"ground": ground, "bodies": {"boom": rod(0j, 1 + 0j, 4)}, "joints": joints} | tables)


def elbow(**tables):
    """Two rods of 1 m and 1 kg, welded square at W, that hang from the pin O."""
    weld = {"type": "weld", "between": ["upper.Q", "lower.P"], "angle": "90 deg"}
    bodies = {"upper": rod(0j, -1j), "lower": rod(-1j, 1 - 1j)}
    joints = {"O": pin("ground.O", "upper.P"), "W": weld}
    return from_plain({"ground": {"points": {"O": [0, 0]}}, "bodies": bodies, "joints": joints} | tables)


def with_stops(model, joint, low, high):
    return ms.edit(model, {f"joints.{joint}.limits": [low, high]})


MACHINES = {
    "rack": rack_drive(drivers=motor(1, "O")),
    "rack above": with_stops(rack_drive(-1, drivers=motor(1, "O")), "X", -0.2, 0.1),
    "belt": belt_drive(loads={"engine": {"type": "motor", "joint": "O", "stall": 10, "free_speed": 20}}),
    "crossed belt": belt_drive(True, drivers=motor(1, "O")),
    "actuator": with_stops(boom(drivers=motor(0.2, "ram")), "ram", 1.1, 1.8),
    "sprung actuator": boom(
        gravity=DOWN, loads={"gas": {"type": "spring", "joint": "ram", "stiffness": 200, "rest": 1.5}}
    ),
    "weld": with_stops(elbow(gravity=DOWN), "O", -1.9, -0.5),
    "stops": ms.edit(with_stops(block(gravity=[-1, -10]), "X", -0.3, 0.2), {"joints.X.friction": 0.05}),
}
