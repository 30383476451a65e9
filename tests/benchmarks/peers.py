"""Runs a pin-jointed model in MuJoCo and in Exudyn. Each gives its solve time (s) and the bodies' final angles."""

import contextlib
import io
import sys
import time
from itertools import pairwise
from typing import NamedTuple

import numpy as np

import mechsim_core as ms
from mechsim_core.model.elasticity import play_of
from mechsim_core.model.expressions.numbers import Numbers


class Plain(NamedTuple):
    """A model's numbers, and its start as a row of channels."""

    model: ms.Model
    numbers: Numbers
    start: dict

    @classmethod
    def of(cls, model):
        result = ms.run(model, 0, 1)
        return cls(model, Numbers(model), {name: float(result[name][0]) for name in result.channels})

    def rate(self, body, part):
        return self.start.get(f"{body}.{part}", 0.0)


def mujoco_run(plain, duration, steps, settling, damping, softness=1e-6, jacobian="dense"):
    """A tree of hinges closed by equalities, with RK4. ``settling`` is the closures' time constant in steps."""
    import mujoco

    model, numbers, spec = plain.model, plain.numbers, mujoco.MjSpec()
    option, off = spec.option, mujoco.mjtDisableBit
    spec.compiler.degree = False
    option.timestep, option.gravity = duration / steps, [*numbers.pair(model.gravity), 0]
    option.integrator, option.jacobian = mujoco.mjtIntegrator.mjINT_RK4, {"dense": 0, "sparse": 1}[jacobian]
    unused = "CONTACT LIMIT FRICTIONLOSS SENSOR ACTUATION ISLAND REFSAFE AUTORESET"
    option.disableflags = sum(int(getattr(off, f"mjDSBL_{name}")) for name in unused.split())

    links, origins, hinges, closures = {"ground": spec.worldbody}, {"ground": (0, 0)}, {}, []

    def local(point):
        return [*np.subtract(numbers.point(point), origins[point.split(".")[0]]), 0]

    def site(point):
        name = f"site{len(spec.sites)}"
        links[point.split(".")[0]].add_site(name=name, pos=local(point))
        return name

    waiting = list(model.joints)
    while waiting:
        name = next(name for name in waiting if links.keys() & set(model.joints[name].bodies))
        waiting.remove(name)
        near, far = sorted(model.joints[name].between, key=lambda point: point.split(".")[0] not in links)
        parent, child = near.split(".")[0], far.split(".")[0]
        if child in links:
            closures.append((near, far))
            continue
        origins[child], hinges[child] = numbers.point(far), (name, parent)
        mass, center, inertia = numbers.mass_properties(child)
        turn = plain.rate(child, "angle") - plain.rate(parent, "angle")
        links[child] = links[parent].add_body(
            pos=local(near),
            quat=[np.cos(turn / 2), 0, 0, np.sin(turn / 2)],
            mass=mass,
            inertia=[inertia] * 3,
            ipos=[*np.subtract(center, origins[child]), 0],
            explicitinertial=True,
        )
        links[child].add_joint(name=name, axis=[0, 0, 1], ref=turn)
    for near, far in closures:
        closure = spec.add_equality(
            type=mujoco.mjtEq.mjEQ_CONNECT, objtype=mujoco.mjtObj.mjOBJ_SITE, name1=site(near), name2=site(far)
        )
        closure.solref, closure.solimp = [settling * option.timestep, damping], [0.9999, 0.9999, 0.001, 0.5, 2]
    for load in model.loads.values():
        if load.type == "spring":
            tendon = spec.add_tendon(stiffness=numbers.of(load.stiffness), springlength=[numbers.of(load.rest)] * 2)
            for point in load.between:
                tendon.wrap_site(site(point))

    compiled = spec.compile()
    compiled.body_invweight0[:] *= softness  # hardens the closures beyond what solimp allows
    data = mujoco.MjData(compiled)
    for child, (name, parent) in hinges.items():
        data.joint(name).qvel = plain.rate(child, "omega") - plain.rate(parent, "omega")
    for load in model.loads.values():
        if load.type == "effort":
            data.joint(load.joint).qfrc_applied = numbers.of(load.value)
    began = time.perf_counter()
    mujoco.mj_step(compiled, data, nstep=steps)
    seconds, angles = time.perf_counter() - began, {"ground": 0.0}
    for child, (name, parent) in hinges.items():
        angles[child] = angles[parent] + float(data.joint(name).qpos[0])
    return seconds, angles


def _exudyn():
    sys.exudynFast = True
    with contextlib.redirect_stdout(io.StringIO()):
        import exudyn
        from exudyn import itemInterface as items  # noqa: N813
    exudyn.config.printToConsole = False
    return exudyn, items


def _exudyn_system(plain, elements=None, integration=1):
    """Return the container, the system, and what makes a marker. A flexible bar is ``elements`` of ANCF cable."""
    exudyn, items = _exudyn()
    model, numbers, container = plain.model, plain.numbers, exudyn.SystemContainer()
    system = container.AddSystem()
    objects, nodes, centers = {"ground": system.AddObject(items.ObjectGround())}, {}, {"ground": (0, 0)}

    cables = {}

    def marker(point, is_rigid=False, shift=0.0):
        if point in cables:
            return system.AddMarker(items.MarkerNodePosition(nodeNumber=cables[point]))
        body = point.split(".")[0]
        return system.AddMarker(
            (items.MarkerBodyRigid if is_rigid else items.MarkerBodyPosition)(
                bodyNumber=objects[body], localPosition=[*np.subtract(numbers.point(point), centers[body]) + shift, 0]
            )
        )

    def push(body, coordinate, load):
        system.AddLoad(
            items.LoadCoordinate(
                markerNumber=system.AddMarker(
                    items.MarkerNodeCoordinate(nodeNumber=nodes[body], coordinate=coordinate)
                ),
                load=load,
            )
        )

    for name, body in model.bodies.items():
        if body.flexible:
            cables |= _add_cable(system, plain, name, elements, integration)
            continue
        mass, centers[name], inertia = numbers.mass_properties(name)
        point, angle, omega = f"{name}.{next(iter(body.points))}", plain.rate(name, "angle"), plain.rate(name, "omega")
        arm = complex(*np.subtract(centers[name], numbers.point(point))) * np.exp(1j * angle)
        place = complex(plain.rate(point, "x"), plain.rate(point, "y")) + arm
        speed = complex(plain.rate(point, "vx"), plain.rate(point, "vy")) + 1j * omega * arm
        nodes[name] = system.AddNode(
            items.NodeRigidBody2D(
                referenceCoordinates=[place.real, place.imag, angle], initialVelocities=[speed.real, speed.imag, omega]
            )
        )
        objects[name] = system.AddObject(items.ObjectRigidBody2D(mass=mass, inertia=inertia, nodeNumber=nodes[name]))
        if gravity := numbers.of(model.gravity[1]):
            push(name, 1, mass * gravity)
    for name, joint in model.joints.items():
        if play := play_of(numbers, name):
            bore, journal = joint.between  # its contact has no direction if they start as one
            _add_clearance(system, play, [marker(journal, True, shift=1e-13), marker(bore, True)])
            continue
        system.AddObject(items.ObjectJointRevolute2D(markerNumbers=list(map(marker, joint.between))))
    for load in model.loads.values():
        if load.type == "spring":
            system.AddObject(
                items.ObjectConnectorSpringDamper(
                    markerNumbers=list(map(marker, load.between)),
                    stiffness=numbers.of(load.stiffness),
                    referenceLength=numbers.of(load.rest),
                )
            )
        else:
            push(model.joints[load.joint].bodies[1], 2, numbers.of(load.value))
    system.Assemble()
    return container, system, marker


def _add_clearance(system, play, markers):
    """A ball in a hollow one. With impacts slower than its least speed, its damping is Hunt and Crossley's constant."""
    _, items = _exudyn()
    radius, restitution = 0.01, 1e-3
    system.AddObject(
        items.ObjectContactSphereSphere(
            markerNumbers=markers,
            nodeNumber=system.AddNode(
                items.NodeGenericData(initialCoordinates=[play.clearance, 0, 0, 0], numberOfDataCoordinates=4)
            ),
            spheresRadii=[radius, radius + play.clearance],
            isHollowSphere1=True,
            contactStiffness=play.stiffness,
            contactStiffnessExponent=play.exponent,
            impactModel=1,
            restitutionCoefficient=restitution,
            minimumImpactVelocity=1.5 * (1 - restitution) / play.damping,
        )
    )


def _add_cable(system, plain, name, elements, integration):
    """Return the node of each point of a bar, which lies along its x axis from 0. Each point must fall on a node."""
    _, items = _exudyn()
    body, of = plain.model.bodies[name], plain.numbers.of
    places = {f"{name}.{point}": of(x) for point, (x, _) in body.points.items()}
    first, length, along = min(places, key=places.get), max(places.values()), np.exp(1j * plain.rate(name, "angle"))
    turning, nodes = 1j * plain.rate(name, "omega") * along, []
    for x in np.linspace(0, length, elements + 1):
        place = complex(plain.rate(first, "x"), plain.rate(first, "y")) + x * along
        speed = complex(plain.rate(first, "vx"), plain.rate(first, "vy")) + x * turning
        node = items.NodePoint2DSlope1(
            referenceCoordinates=[place.real, place.imag, along.real, along.imag],
            initialVelocities=[speed.real, speed.imag, turning.real, turning.imag],
        )
        nodes.append(system.AddNode(node))
    stretching = of(body.modulus) * of(body.width) * of(body.thickness)
    bending, density = stretching * of(body.width) ** 2 / 12, plain.numbers.mass_properties(name)[0] / length
    lag = 2 * of(body.damping) / ((np.pi / length) ** 2 * np.sqrt(bending / density))  # right for the lowest mode
    for pair in pairwise(nodes):
        cable = items.ObjectANCFCable2D(
            length=length / elements,
            massPerLength=density,
            bendingStiffness=bending,
            bendingDamping=lag * bending,
            axialDamping=lag * stretching,
            axialStiffness=stretching,
            nodeNumbers=list(pair),
            useReducedOrderIntegration=integration,
        )
        weighed = system.AddMarker(items.MarkerBodyMass(bodyNumber=system.AddObject(cable)))
        gravity = [*plain.numbers.pair(plain.model.gravity), 0]
        system.AddLoad(items.LoadMassProportional(markerNumber=weighed, loadVector=gravity))
    return {point: nodes[round(elements * x / length)] for point, x in places.items()}


def exudyn_real_run(plain, duration, point, rows, steps, radius=None, newton=1e-6, is_sparse=False, **cable):
    """Return the time, and a point's path in ``rows`` intervals. Given a spectral ``radius`` it is generalised-α."""
    exudyn, items = _exudyn()
    _container, system, marker = _exudyn_system(plain, **cable)
    place = exudyn.OutputVariableType.Position
    sensor = items.SensorMarker(
        markerNumber=marker(point), outputVariableType=place, storeInternal=True, writeToFile=False
    )
    watched, settings = system.AddSensor(sensor), exudyn.SimulationSettings()
    settings.solution.sensors.writePeriod = duration / rows
    system.Assemble()
    stepping, kinds = settings.timeIntegration, exudyn.DynamicSolverType
    settings.solution.file.write = False
    if is_sparse:
        settings.linearSolver.solverType = exudyn.LinearSolverType.EigenSparse
        settings.linearSolver.reuseAnalyzedPattern = True
    stepping.endTime, stepping.numberOfSteps, stepping.generalizedAlpha.spectralRadius = duration, steps, radius or 1
    stepping.solverType = kinds.GeneralizedAlpha if radius else kinds.TrapezoidalIndex2
    stepping.discontinuous.useRecommendedStepSize = False  # or it stalls at the first touch
    stepping.newton.useModifiedNewton, stepping.newton.relativeTolerance = True, newton
    stepping.newton.absoluteTolerance, stepping.newton.maxModifiedNewtonIterations = newton, 4
    began = time.perf_counter()
    system.SolveDynamic(settings)
    seconds = time.perf_counter() - began
    times, x, y, _ = system.GetSensorStoredData(watched).T
    return seconds, (times, x + 1j * y)


def exudyn_run(plain, duration, steps, is_singular):
    """Generalised-α where the motion has singular poses; the trapezoidal rule, which is quicker, where it has none."""
    (exudyn, _), model = _exudyn(), plain.model
    _container, system, _ = _exudyn_system(plain)
    settings = exudyn.SimulationSettings()
    stepping, newton, kinds = settings.timeIntegration, settings.timeIntegration.newton, exudyn.DynamicSolverType
    settings.solution.file.write = False
    settings.linearSolver.solverType, settings.linearSolver.reuseAnalyzedPattern = (
        exudyn.LinearSolverType.EigenSparse,
        True,
    )
    stepping.endTime, stepping.numberOfSteps, stepping.generalizedAlpha.spectralRadius = duration, steps, 0.95
    stepping.solverType = kinds.GeneralizedAlpha if is_singular else kinds.TrapezoidalIndex2
    newton.useModifiedNewton, newton.modifiedNewtonJacUpdatePerStep = True, is_singular
    newton.relativeTolerance, newton.absoluteTolerance, newton.maxModifiedNewtonIterations = (
        (1e-8, 1e-10, 8) if is_singular else (1e-10, 1e-7, 3)
    )
    began = time.perf_counter()
    system.SolveDynamic(settings)
    seconds, turned = time.perf_counter() - began, system.systemData.GetODE2Coordinates()[2::3]
    return seconds, {name: plain.rate(name, "angle") + turn for name, turn in zip(model.bodies, turned, strict=True)}
