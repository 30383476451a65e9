"""The palette's entries."""

from ...elements import JOINTS, LOADS
from ..typed import offers
from ..typed.four_bar import four_bar_numbers
from ..typed.strokes import motor_numbers
from . import cams, groups, joints, links, loads
from .entry import Entry

# fmt: off
SECTIONS = {
    "Tools": (
        Entry("select", "Select", "cursor-default-outline", "V",
              "Click to select; Shift adds. Drag a point to reshape, a body to move it, or a box round several.",
              tool="select"),
        Entry("pose", "Pose", "hand-back-right-outline", "H",
              "Drag a body to work the mechanism with its lengths kept. Drag empty canvas to pan.", tool="pose"),
    ),
    "Bodies": (
        Entry("bar", "Bar", "vector-line", "B",
              "Drag to draw a bar; an end joins what it lands on. Click a free end to fix it to the ground.",
              links.bar, "bar", takes="ends", numbers=offers.bar),
        Entry("plate", "Plate", "vector-triangle", "L",
              "Click each corner, then click one again or press Enter.", links.plate, "plate", takes="ends"),
        Entry("disc", "Disc", "record-circle-outline", "D", "Click the centre, or drag out the radius.", links.disc,
              takes="ends", numbers=offers.disc),
        Entry("pivot", "Ground", "triangle-outline", "G",
              "Click a point or a body to pin it to the ground, or empty canvas for a pivot. Then type its place.",
              links.pivot, takes="ends", numbers=offers.pivot),
    ),
    "Joints": tuple(entry for kind in JOINTS for entry in kind.tools),
    "Loads": (
        Entry("motor", "Motor", "engine-outline", "M",
              "Click a joint to drive it. A free end is fixed to the ground first.", loads.motor,
              takes="undriven joint", numbers=motor_numbers),
        *(entry for kind in LOADS for entry in kind.tools),
        Entry("stops", "End stops", "arrow-collapse-horizontal", "X",
              "Click a pin, a slider, a slot or an actuator to limit its travel.", joints.stops, takes="joint"),
        Entry("friction", "Friction", "texture", "U",
              "Click a pin, a slider, a slot or an actuator to give it dry friction.", joints.friction,
              takes="smooth joint", numbers=offers.friction),
        Entry("tracer", "Tracer", "draw", "T", "Click a body to trace the path of that point.", loads.tracer,
              takes="load"),
    ),
    "Groups": (
        Entry("dyad", "Dyad", "angle-acute", "", "Drag between two points to join them by two bars.", groups.dyad),
        Entry("four_bar", "Four-bar", "vector-polygon", "",
              "Click, or drag from one ground pivot to the other. Then type its lengths.", groups.four_bar,
              numbers=four_bar_numbers),
        Entry("slider_crank", "Slider-crank", "piston", "",
              "Click, or drag from the crank's pivot to the slider.", groups.slider_crank),
        Entry("planetary", "Planetary", "cogs", "",
              "Click the centre, then give the tooth counts.", groups.planetary, "planetary"),
        Entry("cam_design", "Cam design", "chart-bell-curve", "",
              "Click the cam's centre, then list the follower's rises, dwells and returns.", cams.designed_cam,
              "designer"),
    ),
}
# fmt: on
ENTRIES = {entry.name: entry for section in SECTIONS.values() for entry in section}
MIME_TYPE = "application/x-mechsim-part"
"""Of a drag from the palette. Its data is an entry's name."""
