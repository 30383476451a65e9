"""What the inspector calls each key, and what it says about it. A key that is missing here is shown as it is spelt."""

LABELS = {
    "q": "Start at",
    "dq": "Start speed",
    "dt": "Row spacing",
    "time": "Duration",
    "center": "Centre of mass",
    "between": "Joins",
    "viscous": "Viscous drag",
    "spatial": "Built as",
    "at": "Acts at",
    "follower": "Turns with body",
    "rest": "At rest",
    "internal": "First is a ring",
    "order": "Gallery order",
    "plot": "Free plot",
}
TIPS = {
    "gravity": "Zero for a horizontal plane; 0 and −9.81 m/s² for a vertical one.",
    "position": "For a body, a rough sketch that assembly corrects. For a driver, the joint's coordinate against t.",
    "speed": "For a driver, the joint's speed against t. For the view, the speed of playback.",
    "mass": "Leave it empty to take it from the shape.",
    "center": "In the body's own frame. Leave it empty to take it from the shape.",
    "inertia": "About the centre of mass. Leave it empty to take it from the shape.",
    "density": "Leave it empty to take it from the material.",
    "width": "A bar's width in the plane. A plate with no outline reaches half of it beyond its points.",
    "outline": "A corner on each line, as x; y.",
    "holes": "A hole on each line, as x; y; radius.",
    "cutouts": "A corner on each line, as x; y. An empty line starts the next cutout.",
    "points": "A point on each line, as x; y. You can paste two columns from a spreadsheet.",
    "between": "The reaction that is reported acts on the second, from the first.",
    "viscous": "An effort against the joint's speed, in proportion to it.",
    "spatial": "How the real joint is built. Only the structure report uses it.",
    "axis": "The guide's direction in the first body's frame.",
    "value": "A number, or a formula of t and of positions and speeds, such as -5*O.dq.",
    "q": "Assembly holds the joint here. Leave it empty to start as drawn.",
    "dq": "Leave it empty for the speed of least kinetic energy.",
    "tolerance": "The solver's relative error in each step.",
    "traces": "Points, separated by commas.",
    "reactions": "The joints whose reactions are plotted at first, separated by commas.",
    "plot": "Channels, separated by commas: the x axis, and then the curves.",
    "units": "Of the plain numbers in each column, such as s and rpm.",
    "smooth": "A cubic spline through the points, in place of straight lines.",
}


def label_of(key: str) -> str:
    return LABELS.get(key, key.replace("_", " ").capitalize())
