"""The palette's entries."""

from . import drives, gears, groups, joints, links, loads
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
              links.bar, "bar"),
        Entry("plate", "Plate", "vector-triangle", "L",
              "Click each corner, then click one again or press Enter.", links.plate, "plate"),
        Entry("disc", "Disc", "record-circle-outline", "D", "Click the centre, or drag out the radius.", links.disc),
        Entry("pivot", "Ground", "triangle-outline", "G",
              "Click a point or a body to pin it to the ground, or empty canvas for a ground pivot.", links.pivot),
    ),
    "Joints": (
        Entry("pin", "Pin", "circle-double", "P", "Click where bodies overlap to pin them together.", links.pin),
        Entry("weld", "Weld", "set-merge", "J",
              "Click a pin, or where bodies overlap, to join them rigidly. A lone body is welded to the ground.",
              joints.weld),
        Entry("slider", "Slider", "tune-variant", "S",
              "Click a point to put it on a slider, or drag from it along the guide.", links.slider),
        Entry("slot", "Slot", "ray-vertex", "O",
              "Click a point to run it in a slot, or drag from it along the slot.", links.slot),
        Entry("gear", "Gear", "cog-outline", "E",
              "Click the centre, or drag out the pitch radius. Near another gear it snaps into mesh.", gears.gear),
        Entry("ring", "Ring gear", "circle-slice-8", "I",
              "Click the centre; it fits the gears within. About a sun's pivot it is fixed.", gears.ring_gear),
        Entry("rack", "Rack", "sawtooth-wave", "R",
              "Click a gear on the side where its rack is to run, or drag from its centre to there.", drives.rack),
        Entry("belt", "Belt", "voicemail", "Y",
              "Drag from one wheel to another. An end that is on no wheel gets a new pulley.", drives.belt),
        Entry("actuator", "Actuator", "needle", "A",
              "Drag a cylinder from its base to its rod's end. Motor then drives it.", drives.actuator),
        Entry("stops", "End stops", "arrow-collapse-horizontal", "X",
              "Click a pin, a slider, a slot or an actuator to limit its travel.", joints.stops),
    ),
    "Loads": (
        Entry("motor", "Motor", "engine-outline", "M",
              "Click a joint to drive it. A free end is fixed to the ground first.", loads.motor),
        Entry("dc_motor", "DC motor", "alpha-m-circle-outline", "C",
              "Click a joint to give it a motor whose torque falls with its speed.", loads.curve_motor),
        Entry("spring", "Spring", "sine-wave", "K",
              "Drag a spring and damper from a body to another, or to empty canvas.", loads.spring),
        Entry("force", "Force", "arrow-down-thin", "W",
              "Click a body, or drag from it the way that the force acts.", loads.force),
        Entry("torque", "Torque", "rotate-right", "Q", "Click a pin, or a body that turns on one.", loads.torque),
        Entry("friction", "Friction", "texture", "U",
              "Click a pin, a slider, a slot or an actuator to give it dry friction.", joints.friction),
        Entry("tracer", "Tracer", "draw", "T", "Click a body to trace the path of that point.", loads.tracer),
    ),
    "Groups": (
        Entry("dyad", "Dyad", "angle-acute", "", "Drag between two points to join them by two bars.", groups.dyad),
        Entry("four_bar", "Four-bar", "vector-polygon", "",
              "Click, or drag from one ground pivot to the other.", groups.four_bar),
        Entry("slider_crank", "Slider-crank", "piston", "",
              "Click, or drag from the crank's pivot to the slider.", groups.slider_crank),
        Entry("planetary", "Planetary", "cogs", "",
              "Click the centre, then give the tooth counts.", groups.planetary, "planetary"),
    ),
}
# fmt: on
ENTRIES = {entry.name: entry for section in SECTIONS.values() for entry in section}
MIME_TYPE = "application/x-mechsim-part"
"""Of a drag from the palette. Its data is an entry's name."""
