"""The cam from which the designer starts."""

from collections.abc import Sequence

from mechsim_core.model.curves.building import with_cam
from mechsim_core.model.document import Cam, CamLaw, Model
from mechsim_core.model.document.curves import Move

from ..picking import Key
from ..snapping import Spot
from .draft import Draft

_FIRST_LAW = CamLaw(
    motion=(
        Move(move="rise", over="120 deg", by="10 mm"),
        Move(move="dwell", over="60 deg"),
        Move(move="return", over="120 deg"),
        Move(move="dwell", over="60 deg"),
    ),
    base="30 mm",
)


def designed_cam(draft: Draft, spots: Sequence[Spot]) -> None:
    """A driven cam about a spot, with a sprung roller that rises, dwells and returns."""
    draft.model, name = with_cam(draft.result(), _FIRST_LAW, roller="8 mm", at=spots[0].at)
    draft.added.append(("joints", name))


def designed_among(model: Model, keys: Sequence[Key]) -> str | None:
    """Return the cam with a law that is one of some parts, or else is on one of them."""
    joints = model.joints.items()
    cams = {name: joint for name, joint in joints if isinstance(joint, Cam) and joint.curve.law}
    found = [name for name in cams if ("joints", name) in keys]
    found += [name for name, joint in cams.items() if any(("bodies", body) in keys for body in joint.bodies)]
    return found[0] if found else None
