"""A scene at one instant, and the channels that it is read from."""

import cmath
import math
from dataclasses import dataclass, field

from mechsim_core.model.channels import channels_of
from mechsim_core.model.document import Model
from mechsim_core.model.pose import Poses

from .geometry import Row, heading, pose_at
from .scene import Scene

_BODY = {"angle", "omega", "alpha"}
_POINT = {"x", "y", "vx", "vy", "ax", "ay"}
_JOINT_OR_LOAD = {"dq", "fx", "fy", "effort"}


def channels_needed(model: Model) -> list[str]:
    """Return the channels that the canvas reads. It leaves out whatever needs one that a row lacks."""
    wanted = _BODY | _POINT | _JOINT_OR_LOAD
    return ["t", *(name for name in channels_of(model) if "." in name and name.rpartition(".")[2] in wanted)]


@dataclass(frozen=True)
class Frame:
    """Where each body is, and the row of channels that says so (empty before a run)."""

    scene: Scene
    placements: Poses
    row: Row = field(default_factory=dict)

    @classmethod
    def of_row(cls, scene: Scene, row: Row) -> "Frame":
        """Place the bodies as a row says. One that it does not place stays at its start."""
        placements = dict(scene.start)
        for name, (local, (x, y, turn)) in scene.placed_by.items():
            place, angle = complex(row.get(x, math.nan), row.get(y, math.nan)), row.get(turn, math.nan)
            if cmath.isfinite(place) and math.isfinite(angle):
                placements[name] = pose_at(place - local * heading(angle), float(angle))
        return cls(scene, placements, row)

    def point(self, name: str) -> complex:
        """Return ``body.POINT`` in world axes."""
        return self.scene.anchors[name].at(self.placements)

    def joint(self, name: str) -> complex:
        """Return where a joint's reaction acts."""
        return self.scene.joints[name].place(self.placements)

    def handle(self, name: str) -> complex:
        """Return where a joint is named and ringed."""
        return self.scene.joints[name].handle(self.placements)
