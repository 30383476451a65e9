"""Free-body diagrams from a run's channels, by the meanings in docs/model-file.md and nothing of the solver's.

A wrench is an array by body, then x, y and the moment about that body's centre of mass, then row. The model's values
must be plain numbers.
"""

import math

import numpy as np


def cross(first, second):
    return (np.conj(first) * second).imag


class FreeBodies:
    def __init__(self, model, rows):
        self.model, self.rows, self.zero = model, rows, np.zeros(len(rows["t"]))
        self.bodies = list(model.bodies)
        self.inertia = np.array([[body.mass, body.mass, body.inertia] for body in model.bodies.values()])[..., None]

    def vector(self, owner, prefix=""):
        return self.rows[f"{owner}.{prefix}x"] + 1j * self.rows[f"{owner}.{prefix}y"]

    def point(self, name):
        body, _, point = name.partition(".")
        return complex(*self.model.ground.points[point]) + self.zero if body == "ground" else self.vector(name)

    def heading(self, point):
        """Return the x axis of a point's body."""
        body = point.partition(".")[0]
        return np.exp(1j * (self.zero if body == "ground" else self.rows[f"{body}.angle"]))

    def center(self, name, order=0):
        """Return the place, velocity or acceleration of a body's centre of mass."""
        body, omega, alpha = self.model.bodies[name], self.rows[f"{name}.omega"], self.rows[f"{name}.alpha"]
        point, local = next(iter(body.points.items()))
        arm = (complex(*body.center) - complex(*local)) * self.heading(name)
        return (
            self.vector(f"{name}.{point}", ("", "v", "a")[order]) + arm * (1, 1j * omega, 1j * alpha - omega**2)[order]
        )

    def rates(self, order):
        """Return the velocities (1) or accelerations (2), in the shape of a wrench."""
        spin, centers = ("omega", "alpha")[order - 1], {name: self.center(name, order) for name in self.bodies}
        return np.array([[at.real, at.imag, self.rows[f"{name}.{spin}"]] for name, at in centers.items()])

    def kinetic_energy(self):
        return (self.inertia * self.rates(1) ** 2).sum(axis=(0, 1)) / 2

    def on(self, point, force=0j, torque=0.0, at=None):
        """Return the wrench of a force and a torque on a point's body."""
        wrench, body = np.zeros((len(self.bodies), 3, len(self.zero))), point.partition(".")[0]
        if body != "ground":
            force, arm = force + self.zero, (self.point(point) if at is None else at) - self.center(body)
            wrench[self.bodies.index(body)] = force.real, force.imag, torque + cross(arm, force)
        return wrench

    def between(self, ends, force=0j, torque=0.0, at=None):
        """Return the wrench of a force and a torque on the second body, and back on the first."""
        at = self.point(ends[1]) if at is None else at
        return self.on(ends[1], force, torque, at) - self.on(ends[0], force, torque, at)

    def span(self, ends):
        return self.point(ends[1]) - self.point(ends[0])

    def apart(self, ends):
        """Return the wrench of a unit force that pushes two points apart."""
        return self.between(ends, self.span(ends) / abs(self.span(ends)))

    def guide(self, joint):
        return self.heading(joint.between[0]) * np.exp(1j * joint.axis)

    def along(self, name):
        """Return the wrench of a unit effort along a joint's q."""
        joint = self.model.joints[name]
        if joint.type == "pin":
            return self.between(joint.between, torque=1.0)
        return self.apart(joint.between) if joint.type == "actuator" else self.between(joint.between, self.guide(joint))

    def unit_reactions(self, name):
        """Return the wrenches that a joint's constraints can pass, the forces first."""
        joint = self.model.joints[name]
        ends, span = joint.between, self.span(joint.between)
        turning = [self.between(ends, torque=1.0)] if joint.type in ("slider", "weld") else []
        match joint.type:
            case "pin" | "weld":
                return [self.between(ends, 1), self.between(ends, 1j), *turning]
            case "slider" | "slot":
                return [self.between(ends, 1j * self.guide(joint)), *turning]
            case "gear":
                return [self.between(ends, 1j * span / abs(span), at=self._pitch_point(joint))]
            case "rack":
                return [self.between(ends, self.guide(joint), at=self._pitch_point(joint))]
            case "belt":
                first, second = self._pulleys(joint)
                return [self._belt(joint, 1j * span * (first - second) / abs(span) ** 2, 1.0)]
        return []

    def sideways(self, name):
        """Return the wrench that comes with each newton of a mesh's or a slack belt's ``ft``, of either sign."""
        joint = self.model.joints[name]
        if joint.type == "belt":
            first, second = self._pulleys(joint)
            return -self.apart(joint.between) * np.sqrt(1 - ((first - second) / abs(self.span(joint.between))) ** 2)
        inward = self.point(joint.between[1]) - self._pitch_point(joint)
        angle = joint.pressure_angle if isinstance(joint.pressure_angle, float) else math.radians(20)
        return self.between(joint.between, inward / abs(inward) * math.tan(angle))

    def reaction(self, name):
        joint, force = self.model.joints[name], self.vector(name, "f")
        if joint.type == "belt":
            return self._belt(joint, force, self.rows[f"{name}.ft"])
        at = self._pitch_point(joint) if joint.type in ("gear", "rack") else None
        return self.between(joint.between, force, self.rows.get(f"{name}.torque", 0.0), at)

    def efforts(self):
        """Yield each effort along a q, with its joint: drivers, loads, friction, stops and viscosity."""
        for name, element in (*self.model.drivers.items(), *self.model.loads.items()):
            if joint := getattr(element, "joint", None):
                yield joint, self.rows[f"{name}.effort"]
        for name, joint in self.model.joints.items():
            if f"{name}.q" in self.rows:
                yield name, self.rows.get(f"{name}.resistance", 0.0) - joint.viscous * self.rows[f"{name}.dq"]

    def free_loads(self):
        """Yield the wrenches of gravity and of the loads that act on no joint."""
        yield self.inertia * np.array([*self.model.gravity, 0.0])[:, None] + self.zero
        for name, load in self.model.loads.items():
            if load.type == "force":
                yield self.on(load.at, self.vector(name, "f"))
            elif not load.joint:
                yield self.apart(load.between) * self.rows[f"{name}.effort"]

    def wrenches(self):
        """Return all that acts on the bodies. An actuator's reaction already holds the efforts along it."""
        joints = self.model.joints
        efforts = [self.along(name) * effort for name, effort in self.efforts() if joints[name].type != "actuator"]
        return np.array([*self.free_loads(), *efforts, *map(self.reaction, joints)])

    def _pitch_point(self, joint):
        start, span = self.point(joint.between[0]), self.span(joint.between)
        if joint.type == "rack":
            return start + span - 1j * self.guide(joint) * joint.radius * np.sign((span / self.guide(joint)).imag)
        first, second = joint.radii
        return start + span * first / (first - second if joint.internal else first + second)

    def _pulleys(self, belt):
        return belt.radii[0], belt.radii[1] * (-1 if belt.crossed else 1)

    def _belt(self, belt, force, difference):
        (first, second), ends = self._pulleys(belt), belt.between
        return self.on(ends[1], force, difference * second) - self.on(ends[0], force, difference * first)
