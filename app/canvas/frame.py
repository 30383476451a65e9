"""A scene at one instant, and the channels that it is read from."""

import cmath
import math
from dataclasses import dataclass, field

import numpy as np

from mechsim_core.model.channels import centre_lines, channels_of
from mechsim_core.model.document import Model
from mechsim_core.model.pose import Poses

from .bending import Bent
from .geometry import Row, heading, pose_at
from .scene import Scene

_BODY = {"angle", "omega", "alpha"}
_POINT = {"x", "y", "vx", "vy", "ax", "ay"}
_JOINT_OR_LOAD = {"dq", "fx", "fy", "effort"}


def channels_needed(model: Model) -> list[str]:
    """Return the channels that the canvas reads. It leaves out whatever needs one that a row lacks."""
    wanted = _BODY | _POINT | _JOINT_OR_LOAD
    listed = (name for name in channels_of(model) if "." in name and name.rpartition(".")[2] in wanted)
    return ["t", *listed, *centre_lines(model)]


@dataclass(frozen=True)
class Frame:
    """Where each body is, and the row of channels that says so (empty before a run)."""

    scene: Scene
    placements: Poses
    row: Row = field(default_factory=dict)
    magnified: float = 1
    """The factor by which the placements enlarge bending and play. The row is always true."""

    @classmethod
    def of_row(cls, scene: Scene, row: Row) -> "Frame":
        """Place the bodies as a row says. One that it does not place stays at its start."""
        placements = dict(scene.start)
        for name, (local, (x, y, turn)) in scene.placed_by.items():
            place, angle = complex(row.get(x, math.nan), row.get(y, math.nan)), row.get(turn, math.nan)
            if cmath.isfinite(place) and math.isfinite(angle):
                placements[name] = pose_at(place - local * heading(angle), float(angle))
        for name, strip in scene.strips.items():
            if strip.channels[0] in row and np.isfinite(line := strip.read(row)).all():
                placements[name] = Bent.of(strip, *line)
        return cls(scene, placements, row)

    def to_scale(self) -> "Frame":
        """Return the frame with nothing enlarged, to take measurements from."""
        return self if self.magnified == 1 else Frame.of_row(self.scene, self.row)

    def centre_of_mass(self, body: str) -> complex:
        """Return it in world axes."""
        placement = self.placements[body]
        return (
            placement.centre
            if isinstance(placement, Bent)
            else placement.to_world(complex(*self.scene.masses[body][1]))
        )

    def point(self, name: str) -> complex:
        """Return ``body.POINT`` in world axes."""
        return self.scene.anchors[name].at(self.placements)

    def joint(self, name: str) -> complex:
        """Return where a joint's reaction acts."""
        return self.scene.joints[name].place(self.placements)

    def handle(self, name: str) -> complex:
        """Return where a joint is named and ringed."""
        return self.scene.joints[name].handle(self.placements)
