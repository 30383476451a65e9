"""Designed cams that several tests share."""

from mechsim_core import Model
from mechsim_core.model.curves.building import with_cam
from mechsim_core.model.document import CamLaw

_ARM = {"follower": "swinging", "arm": "80 mm", "pivot": "100 mm"}
FOLLOWERS = {
    "point": {},
    "offset roller": {"roller": "10 mm", "offset": "8 mm"},
    "face": {"flat": True, "offset": "5 mm"},
    "point on an arm": _ARM,
    "roller on an arm": _ARM | {"roller": "10 mm", "side": "right"},
    "face on an arm": _ARM | {"flat": True, "pivot": "150 mm"},
    "offset face on an arm": _ARM | {"flat": True, "pivot": "150 mm", "offset": "10 mm", "side": "right"},
}


def law_of(law="cycloidal", over=120, **keys):
    """A rise of 20 mm or 12 deg, a dwell, a return and a dwell."""
    by = "12 deg" if keys.get("follower") == "swinging" else "20 mm"
    dwell = {"move": "dwell", "over": f"{180 - over} deg"}
    rise = {"move": "rise", "over": f"{over} deg", "by": by, "law": law}
    return CamLaw(**{"motion": [rise, dwell, rise | {"move": "return", "by": None}, dwell], "base": "50 mm"} | keys)


def machine(roller=None, flat=False, speed="60 rpm", **keys):
    """A whole mechanism under gravity. Its cam is K, and the follower's guide or pivot is G."""
    return with_cam(Model(gravity=(0, -9.81)), law_of(**keys), roller=roller, flat=flat, speed=speed)[0]
