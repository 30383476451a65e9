"""The motor, the follower's mass and the spring of a designed cam, which decide when the follower jumps."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mechsim_core.model.curves.designs import Design
from mechsim_core.model.document import GROUND, Model, Pin, Slider, Spring, Value
from mechsim_core.model.edits import edit
from mechsim_core.model.errors import Key, ModelError
from mechsim_core.model.expressions.numbers import Numbers


@dataclass(frozen=True)
class Train:
    """The parts round the cam ``name``, in a model that ``with_law`` has fitted to its ``design``."""

    model: Model
    name: str
    design: Design

    @property
    def motor(self) -> str | None:
        """The driver that turns the cam at a steady speed."""
        model, hub = self.model, self.model.joints[self.name].between[0]
        for name, driver in model.drivers.items():
            is_on_cam = hub == model.joints[driver.joint].between[1] and driver.speed is not None
            if is_on_cam and Numbers(model).amount_of(driver.speed or 0, may_vary=True).value is not None:
                return name
        return None

    @property
    def guide(self) -> str | None:
        """The follower's slider or pivot, if it is a plain bar that nothing else holds."""
        joints, follower = self.model.joints, self._follower
        others = [name for name, joint in joints.items() if name != self.name and follower in joint.bodies]
        if follower == GROUND or len(others) != 1 or len(self.model.bodies[follower].points) != 2:
            return None
        guide = joints[others[0]]
        return others[0] if isinstance(guide, Pin | Slider) and guide.bodies[0] == GROUND else None

    @property
    def spring(self) -> tuple[str, Spring] | None:
        """The one spring on the guide, if its rate and its rest are constant."""
        loads, numbers = self.model.loads.items(), Numbers(self.model)
        found = [(name, load) for name, load in loads if isinstance(load, Spring) and load.joint == (self.guide or "")]
        if len(found) != 1:
            return None
        amounts = (numbers.amount_of(value, may_vary=True) for value in (found[0][1].stiffness, found[0][1].rest))
        return found[0] if all(amount.value is not None for amount in amounts) else None

    def values(self) -> dict[str, float]:
        """Return in SI those of ``speed``, ``mass``, ``stiffness`` and ``preload`` that it has."""
        numbers, values = Numbers(self.model), {}
        if self.motor:
            values["speed"] = abs(numbers.of(self.model.drivers[self.motor].speed or 0))
        if self.guide:
            values["mass"] = numbers.mass_properties(self._follower)[0]
        if self.spring:
            values["stiffness"] = stiffness = numbers.of(self.spring[1].stiffness)
            values["preload"] = stiffness * self._rising * (self._on_base - numbers.of(self.spring[1].rest))
        return values

    def changed(self, typed: Mapping[str, Value]) -> Model:
        """Return the model with some of its ``values`` replaced. A new rate keeps the preload."""
        numbers, changes = Numbers(self.model), dict[Key, object]()
        values = self.values() | {key: numbers.of(value) for key, value in typed.items()}
        for key, words in (("speed", "speed"), ("mass", "follower's mass"), ("stiffness", "spring's rate")):
            if key in typed and values[key] <= 0:
                raise ModelError(f"the {words} must be greater than zero")
        if self.motor and "speed" in typed:
            is_clockwise = self.design.follower.sense < 0
            changes["drivers", self.motor, "speed"] = f"-({typed['speed']})" if is_clockwise else typed["speed"]
        if self.guide and "mass" in typed:
            changes["bodies", self._follower, "mass"] = typed["mass"]
        if self.spring and typed.keys() & {"stiffness", "preload"}:
            if not values["stiffness"]:
                raise ModelError("a spring with no rate takes no preload")
            rest = self._on_base - self._rising * values["preload"] / values["stiffness"]
            spelt = f"{math.degrees(rest):.12g} deg" if self.design.follower.arm else f"{rest * 1e3:.12g} mm"
            changes["loads", self.spring[0], "stiffness"] = typed.get("stiffness", self.spring[1].stiffness)
            changes["loads", self.spring[0], "rest"] = spelt
        return edit(self.model, changes) if changes else self.model

    @property
    def _follower(self) -> str:
        return self.model.joints[self.name].bodies[1]

    @property
    def _rising(self) -> int:
        """The sign of the guide's travel as the follower rises."""
        return -self.design.follower.side if self.design.follower.arm else 1

    @property
    def _on_base(self) -> float:
        """The guide's q with the follower on the base circle."""
        if not self.design.follower.arm:
            return 0.0
        lift = float(self.design.motion.at(np.zeros(())))
        return Numbers(self.model).of(self.model.bodies[self._follower].angle) - self._rising * lift
