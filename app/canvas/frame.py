"""A scene at one instant, and the channels that it is read from."""

import cmath
import math
from dataclasses import dataclass, field

from mechsim_core.model.channels import channels_of
from mechsim_core.model.document import Model

from .geometry import Placement, Placements, Row, direction, heading
from .scene import Scene
from .symbols import underside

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
    placements: Placements
    row: Row = field(default_factory=dict)

    @classmethod
    def of_row(cls, scene: Scene, row: Row) -> "Frame":
        """Place the bodies as a row says. One that it does not place stays at its start."""
        placements = dict(scene.start)
        for name, body in scene.model.bodies.items():
            if body.points:
                point = f"{name}.{next(iter(body.points))}"
                place = complex(row.get(f"{point}.x", math.nan), row.get(f"{point}.y", math.nan))
                angle = row.get(f"{name}.angle", math.nan)
                if cmath.isfinite(place) and math.isfinite(angle):
                    placements[name] = Placement(place - scene.anchors[point].local * heading(angle), float(angle))
        return cls(scene, placements, row)

    def point(self, name: str) -> complex:
        """Return ``body.POINT`` in world axes."""
        return self.scene.anchors[name].at(self.placements)

    def joint(self, name: str) -> complex:
        """Return where a joint's reaction acts: its second point, or the pitch point of a mesh or a rack."""
        if mesh := self.scene.gearing.meshes.get(name) or self.scene.racks.get(name):
            return mesh.pitch_point(self.placements)
        return self.point(self.scene.model.joints[name].between[1])

    def handle(self, name: str) -> complex:
        """Return where a joint is named and ringed: the middle of a belt's strand or of a cylinder, or as ``joint``."""
        if span := self.scene.belts.get(name) or self.scene.cylinders.get(name):
            start, end = span.segments(self.placements)[0]
            return (start + end) / 2
        return self.joint(name)

    def along(self, name: str) -> complex | None:
        """Return the direction in which a joint's coordinate slides, or None if it does not."""
        if cylinder := self.scene.cylinders.get(name):
            return direction(cylinder.eye.at(self.placements) - cylinder.base.at(self.placements))
        return self.scene.guides[name].line(self.placements)[1] if name in self.scene.guides else None

    def support_side(self, name: str) -> complex:
        """Return the side of a guide that carries its block: away from a rack's teeth, or else the underside."""
        guide = self.scene.guides[name]
        origin, along = guide.line(self.placements)
        for rack in self.scene.racks.values():
            if rack.guide.origin.body == guide.rider.body:
                return -1j * along * math.copysign(1, ((rack.pinion.centre.at(self.placements) - origin) / along).imag)
        return underside(along)

    def vector(self, prefix: str) -> complex | None:
        """Return the channels ``prefix`` + x and y as a vector, or None if the row lacks them."""
        if f"{prefix}x" in self.row and f"{prefix}y" in self.row:
            return complex(self.row[f"{prefix}x"], self.row[f"{prefix}y"])
        return None
