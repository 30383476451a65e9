"""What the inspector calls each key, and what it says about it. A key that is missing here is shown as it is spelt."""

from mechsim_core import Model
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.arguments import arguments_of

from ..elements import KINDS

LABELS = {
    "of": "Function of",
    "q": "Start at",
    "dq": "Start speed",
    "dt": "Row spacing",
    "time": "Duration",
    "check_chaos": "Check for chaos",
    "center": "Centre of mass",
    "between": "Joins",
    "viscous": "Viscous drag",
    "spatial": "Built as",
    "at": "Acts at",
    "follower": "Turns with body",
    "in_line": "Keep in line",
    "rest": "At rest",
    "internal": "First is a ring",
    "order": "Gallery order",
    "plot": "Channels plot",
    "space": "Space axes",
    "circles": "Guide circles",
    "friction": "Coefficient μ",
    "limits": "Low and high",
    "restitution": "Rebound",
    "stall": "At stall",
    "free_speed": "No-load speed",
    "tension": "Pretension",
}
TIPS = {
    "gravity": "Along x and y. The toolbar's Gravity switch gives 0 and −9.81 m/s², or what you last typed here.",
    "position": "For a body, a rough sketch that assembly corrects. For a driver, the joint's coordinate against t, "
    "or against a position that it follows, as in 2*O.q.",
    "speed": "For a driver, the joint's speed against t or a position. For the view, the speed of playback.",
    "mass": "Leave it empty to take it from the shape.",
    "center": "In the body's own frame. Leave it empty to take it from the shape.",
    "inertia": "About the centre of mass. Leave it empty to take it from the shape.",
    "yield_strength": "For the safety factors. Leave it empty to take it from the material.",
    "modulus": "Young's, for bending, buckling and contact. Leave it empty to take it from the material.",
    "density": "Leave it empty to take it from the material.",
    "width": "A bar's width in the plane. A plate with no outline reaches half of it beyond its points.",
    "in_line": "The bar keeps to the line of its first two points, and a point beside it adds no mass. "
    "Otherwise it runs between the two points that are furthest apart.",
    "flexible": "The bar stretches and bends in the plane, by its width, its thickness and its modulus.",
    "segments": "How many pieces the bar is taken in. More are truer, and slower.",
    "outline": "A corner on each line, as x; y.",
    "holes": "A hole on each line, as x; y; radius.",
    "cutouts": "A corner on each line, as x; y. An empty line starts the next cutout.",
    "points": "A point on each line, as x; y. For a step, give two points close together. "
    "You can paste two columns from a spreadsheet.",
    "between": "The reaction that is reported acts on the second, from the first.",
    "viscous": "An effort against the joint's speed, in proportion to it.",
    "spatial": "How the real joint is built. Only the structure report uses it.",
    "axis": "The guide's direction in the first body's frame.",
    "value": "A number, or a formula of t and of positions and speeds, such as -5*O.dq.",
    "q": "Assembly holds the joint here. Leave it empty to start as drawn.",
    "dq": "Leave it empty for the speed of least kinetic energy.",
    "tolerance": "The solver's relative error in each step.",
    "check_chaos": "With play or flexible bars: run again from a disturbed start, to see whether the peaks repeat.",
    "traces": "Points, separated by commas.",
    "reactions": "The joints whose reactions are plotted at first, separated by commas.",
    "plot": "Channels, separated by commas: the x axis, and then the curves.",
    "space": "The two position channels that the configuration space shows at first, separated by a comma.",
    "circles": "Dashed circles to draw on the canvas: one on each line, as x; y; radius.",
    "order": "Only for a preset: its place in the gallery.",
    "units": "Of the plain numbers in each column, such as s and rpm.",
    "of": "The time, or a joint's coordinate or speed. The drivers and loads that use the table follow. "
    "An angle counts anticlockwise, so a crank that turns clockwise reads the table from its end to its start.",
    "periodic": "Repeat beyond its ends, as for every turn of a crank. Otherwise it holds its end values.",
    "smooth": "A spline through the points, in place of straight lines. Between two of one value it stays flat.",
    "friction": "Coulomb's coefficient of dry friction. The joint sticks until holding takes more than it gives.",
    "limits": "The joint's coordinate at each end stop. Empty either field to take the stops away.",
    "restitution": "The share of its speed with which the joint rebounds from a stop: 0 to 1.",
    "stall": "The motor's torque, or force, at rest. It falls in a straight line with speed.",
    "free_speed": "The speed at which the motor gives nothing. Give it the sign of the effort at stall.",
    "tension": "The pull in each strand at rest, between fixed centres. On a base that can move, the loads set it.",
    "crossed": "A crossed belt turns its pulleys in opposite senses.",
    "error": "How far the real joint is off its place. It changes how redundant joints share a load.",
}


def argument_words(model: Model, argument: str) -> str:
    """Name what a table is a function of, as in "angle of O"."""
    quantity = arguments_of(model).get(argument)
    if quantity is None or argument == "t":
        return "time" if quantity else argument
    joint, _, part = argument.partition(".")
    return f"{'speed' if part == 'dq' else 'angle' if quantity == units.ANGLE else 'position'} of {joint}"


def label_of(key: str) -> str:
    return LABELS.get(key, key.replace("_", " ").capitalize())


def words_for(key: str, element_type: str | None) -> tuple[str, str]:
    """Return the label and the tip of a key, in a joint or load of some type or in any other part."""
    own = KINDS[element_type].words if element_type else {}
    return own.get(key, (label_of(key), TIPS.get(key, "")))
