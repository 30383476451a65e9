"""Finds what is wrong with a model before it reaches the solver."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from itertools import islice
from typing import Any

from .channels import Channel, channels_of, optional_channels
from .document import GROUND, Cam, Joint, Model, Pin, Rope, body_of
from .elasticity.faults import body_faults, joint_faults
from .errors import Key, ModelError, suggestion
from .expressions.functions import CONSTANTS, FUNCTIONS, POINT_FUNCTIONS
from .expressions.grammar import WORD, Call, Expression, Name, names_in, names_read_by
from .expressions.numbers import Numbers, check_kind, expression_of, in_dependency_order
from .expressions.per_minute import one_of
from .fields import NumericField, changed_numbers, numeric_fields
from .following import POSITIONS, check_leaders
from .memory import remembered_across_numbers

NAMED_TABLES = ("bodies", "joints", "drivers", "loads", "probes")
RESERVED = {GROUND, "t", "energy", "constraints", *CONSTANTS}
LARGEST_VALUE = 1e30
"""In SI. Products of several such numbers still do not overflow."""


def check(model: Model) -> None:
    """Raise the first of a model's problems, if it has any."""
    for problem in problems(model, most=1):
        raise problem


def problems(model: Model, most: int = 50) -> list[ModelError]:
    """Return a model's problems. Each stage relies on those before it, so the first that finds any is the last."""
    global _sound
    checker = _Checker(model, most)
    with suppress(_EnoughError), checker.at():
        stages: list[Callable[[], None]] = [checker.values, checker.elements]
        if not checker.narrow(_sound):
            stages = [checker.names, checker.references, *stages]
        for stage in stages:
            stage()
            if checker.found:
                break
        else:
            _sound = checker.numbers
    return checker.found


def doubts(numbers: Numbers) -> list[ModelError]:
    """Return what is warned of in a model that has no problem: rates per minute, and the flaws of curves."""
    found = numbers.per_minute.doubts()
    for name, joint in numbers.model.joints.items():
        if isinstance(joint, Cam):
            from .curves import flaws_of

            worst = {flaw.kind: flaw for flaw in reversed(flaws_of(numbers, name))}
            found += [ModelError(f"{flaw.message}.", key=("joints", name, "curve")) for flaw in worst.values()]
    return found


_sound: Numbers | None = None
"""Of the latest model that had no problem."""


class _EnoughError(Exception):
    """Each problem costs a search for the nearest name, so a file of thousands is not gone through."""


class _Checker:
    def __init__(self, model: Model, most: int) -> None:
        self.model, self.most = model, most
        self.found: list[ModelError] = []
        self.fields: Iterable[NumericField] | None = None
        self.owners: set[Key] | None = None
        """The values to look at, and the elements that they belong to; None for all."""

    @cached_property
    def points(self) -> set[str]:
        return set(self.model.point_names())

    @cached_property
    def numbers(self) -> Numbers:
        return Numbers(self.model)

    def narrow(self, sound: Numbers | None) -> bool:
        """If only numbers differ from a sound model's, keep to the values that they reach, and say so."""
        model = self.model
        if sound is None or (changes := changed_numbers(sound.model, model)) is None:
            return False
        if changes and optional_channels(sound.model) != optional_channels(model):
            return False
        changed = {name for name, amount in self.numbers.parameters.items() if amount is not sound.parameters.get(name)}
        units = (one_of(unit) for table in model.tables.values() for unit in table.units or ())
        if any(changed.intersection(names_in(unit)) for unit in units):
            return False
        self.fields = [
            field
            for field in (numeric_fields(model) if changes or changed else ())
            if field.key in changes
            or (isinstance(field.value, str) and not changed.isdisjoint(names_read_by(field.value)))
        ]
        self.owners = {field.key[:2] for field in self.fields}
        return True

    def each(self, table: str) -> dict[str, Any]:
        """Return those of a table's elements that need a look."""
        elements: dict[str, Any] = getattr(self.model, table)
        if self.owners is None:
            return elements
        return {name: element for name, element in elements.items() if (table, name) in self.owners}

    @contextmanager
    def at(self, *key: str | int) -> Iterator[None]:
        """Note an error raised in the block as a problem at ``key``, and go on."""
        try:
            yield
        except ModelError as error:
            self.note(error.key or key, error.cause)

    def note(self, key: Key, cause: str) -> None:
        parts = [str(key[1])] if len(key) > 1 and key[0] in (*NAMED_TABLES, "tables", "initial") else []
        self.found.append(ModelError(cause, key=key, parts=parts))
        if len(self.found) >= self.most:
            raise _EnoughError

    def names(self) -> None:
        taken: dict[str, str] = {}
        for table in NAMED_TABLES:
            for name in getattr(self.model, table):
                self.spelling((table, name), RESERVED)
                if taken.setdefault(name, table) != table:
                    self.note((table, name), f"the name '{name}' is already used in [{taken[name]}]")
        for name in self.model.parameters:
            self.spelling(("parameters", name), {"t", *CONSTANTS})
            if name in self.model.probes:
                self.note(("probes", name), f"the name '{name}' is already used in [parameters]")
        for name in self.model.tables:
            self.spelling(("tables", name), {*FUNCTIONS, *POINT_FUNCTIONS, *RESERVED})
            if name in self.model.parameters or name in self.model.probes:
                self.note(("tables", name), f"the name '{name}' is already used by a parameter or a probe")
        for body in (GROUND, *self.model.bodies):
            owner = (GROUND,) if body == GROUND else ("bodies", body)
            for point in self.model.points_of(body):
                if not re.fullmatch(r"\w+", point):
                    self.note((*owner, "points", point), "a point's name holds only letters, digits and '_'")

    def spelling(self, key: tuple[str, str], reserved: set[str]) -> None:
        if key[1] in reserved:
            self.note(key, f"the name '{key[1]}' is reserved")
        elif not re.fullmatch(WORD, key[1]):
            self.note(key, "a name starts with a letter and holds only letters, digits and '_'")

    def references(self) -> None:
        model = self.model
        for name, joint in model.joints.items():
            with self.at("joints", name, "via"):
                for point in joint.route[1:-1]:
                    self.point(point)
            with self.at("joints", name, "between"):
                self.two_bodies(joint.route)
        driven: dict[str, str] = {}
        for name, driver in model.drivers.items():
            with self.at("drivers", name, "joint"):
                self.coordinate(driver.joint)
                if driven.setdefault(driver.joint, name) != name:
                    raise ModelError(f"'{driven[driver.joint]}' already drives '{driver.joint}'; the two would fight")
            if (driver.position is None) == (driver.speed is None):
                self.note(("drivers", name), "give either 'position' or 'speed'")
        places: dict[str, Callable[..., None]]
        places = {"at": self.point, "joint": self.own_coordinate, "between": self.two_bodies}
        for name, load in model.loads.items():
            keys = [key for key in places if hasattr(load, key)]
            given = [key for key in keys if getattr(load, key) is not None]
            if len(given) != 1:
                self.note(("loads", name), "give either " + " or ".join(map(repr, keys)))
                continue
            with self.at("loads", name, given[0]):
                places[given[0]](getattr(load, given[0]))
        for name in model.initial:
            with self.at("initial", name):
                self.own_coordinate(name)
        for name, distance in model.distances.items():
            with self.at("distances", name, "between"):
                for point in distance.between:
                    self.point(point)
        for name, table in model.tables.items():
            if table.of not in (None, "t"):
                with self.at("tables", name, "of"):
                    joint_name, _, part = str(table.of).partition(".")
                    if part not in ("q", "dq"):
                        raise ModelError(f"a table is a function of t, JOINT.q or JOINT.dq, not of '{table.of}'")
                    self.coordinate(joint_name)
        with self.at("view", "traces"):
            for point in model.view.traces:
                self.point(point)
        with self.at("view", "reactions"):
            for name in model.view.reactions:
                self.joint(name)

    def point(self, name: str) -> None:
        if name not in self.points:
            hint = suggestion(name, self.points) or "; write body.POINT or ground.POINT"
            raise ModelError(f"there is no point '{name}'{hint}")

    def two_bodies(self, points: tuple[str, ...]) -> None:
        for point in points:
            self.point(point)
        if len(set(map(body_of, points))) == 1:
            raise ModelError(f"it joins '{body_of(points[0])}' to itself")

    def joint(self, name: str) -> Joint:
        if name not in self.model.joints:
            raise ModelError(f"there is no joint '{name}'{suggestion(name, self.model.joints)}")
        return self.model.joints[name]

    def coordinate(self, name: str) -> None:
        if self.joint(name).coordinate is None:
            raise ModelError(f"'{name}' is a {self.joint(name).type}, which has no coordinate; use a wheel's pin")

    def own_coordinate(self, name: str) -> None:
        self.coordinate(name)
        if isinstance(self.joint(name), Rope):
            raise ModelError(
                f"'{name}' is a rope, which takes only a 'length' or a driver; use a joint of what it pulls"
            )

    def values(self) -> None:
        numbers, channels = self.numbers, channels_of(self.model)
        for field in numeric_fields(self.model) if self.fields is None else self.fields:
            try:
                self.value(field, numbers, channels)
            except ModelError as error:
                self.note(field.key, error.cause)
        for name, table in self.each("tables").items():
            if table.of and not self.found:
                with self.at("tables", name, "units"):
                    self.table_input(name, channels[table.of], numbers)
                    for x, _ in table.points:
                        check_kind(numbers.amount(expression_of(x)), channels[table.of].quantity)
        for name in self.model.view.plot:
            if name not in channels:
                self.note(("view", "plot"), f"there is no channel '{name}'{suggestion(name, channels)}")
        if not self.found and (self.owners is None or self.each("drivers")):
            probe_order(self.model)
            check_leaders(self.model)

    def value(self, field: NumericField, numbers: Numbers, channels: dict[str, Channel]) -> None:
        rules = field.measures
        if rules.reads == "along":
            check_kind(numbers.amount_along(field.value), field.quantity)
            return
        amount = numbers.amount_of(field.value, may_vary=rules.reads != "parameters")
        check_kind(amount, field.quantity)
        if amount.value is None:
            self.variables(expression_of(field.value), rules.reads, numbers, channels)
        elif abs(amount.value) > LARGEST_VALUE:
            raise ModelError(f"{amount.value:g} is past the limit of {LARGEST_VALUE:g}")
        elif rules.sign == "positive" and amount.value <= 0:
            raise ModelError(f"it must be greater than zero, not {amount.value:g}")
        elif rules.sign == "not negative" and amount.value < 0:
            raise ModelError(f"it cannot be negative, but is {amount.value:g}")

    def variables(self, expression: Expression, reads: str, numbers: Numbers, channels: dict[str, Channel]) -> None:
        if isinstance(expression, Call) and expression.function in POINT_FUNCTIONS:
            points = [argument.text for argument in expression.arguments if isinstance(argument, Name)]
            if not len(points) == len(expression.arguments) == POINT_FUNCTIONS[expression.function]:
                raise ModelError(f"{expression.function} takes {POINT_FUNCTIONS[expression.function]} points")
            for point in points:
                self.point(point)
        elif isinstance(expression, Call):
            for argument in expression.arguments:
                self.variables(argument, reads, numbers, channels)
                if (
                    expression.function in self.model.tables
                    and isinstance(argument, Name)
                    and argument.text in channels
                ):
                    self.table_input(expression.function, channels[argument.text], numbers)
        elif isinstance(expression, Name) and (name := expression.text) not in numbers.parameters:
            if name not in channels:
                raise ModelError(
                    f"'{name}' is no parameter or channel{suggestion(name, [*numbers.parameters, *channels])}"
                )
            if reads == "positions" and name != "t" and not name.endswith(POSITIONS):
                raise ModelError(f"a driver may use only parameters, t and positions, not '{name}'")
            if reads == "state" and channels[name].role != "state":
                raise ModelError(f"a load may use only t, positions and speeds, not '{name}'")

    def table_input(self, table: str, channel: Channel, numbers: Numbers) -> None:
        takes = numbers.table_units(table)[0].dimension
        if channel.role != "probe" and takes not in (None, channel.quantity.dimension):
            unit = (self.model.tables[table].units or ("",))[0]
            raise ModelError(f"the table '{table}' takes {unit}, but {channel.name} is {channel.quantity.name}")

    def elements(self) -> None:
        numbers, bodies = self.numbers, self.each("bodies")
        for name, body in bodies.items():
            if body.shape:
                with self.at("bodies", name):
                    numbers.mass_properties(name)
            for key, cause in islice(body_faults(body, numbers), 1):
                self.note(("bodies", name, key), cause)
        for name, points in _pinned_links(self.model).items() if bodies else ():
            if name in bodies and len({numbers.point(point) for point in points}) == 1:
                cause = (
                    f"the link has no length: {' and '.join(points)} are at one place; if that is meant, use one point"
                )
                self.note(("bodies", name, "points"), cause)
        for name in self.each("tables"):
            from .expressions.tables import curve_of  # it needs NumPy, which most models can be checked without

            with self.at("tables", name):
                curve_of(numbers, name)
        for name, joint in self.each("joints").items():
            with self.at("joints", name):
                for cause in joint.faults(numbers.of):
                    raise ModelError(cause)
                for place, cause in joint_faults(numbers, name):
                    raise ModelError(cause, key=("joints", name, *place))
                if isinstance(joint, Cam):
                    self.curve(name)

    def curve(self, name: str) -> None:
        from .curves import curve_of
        from .curves.flaws import roughness

        with self.at("joints", name, "curve"):
            for flaw in roughness(curve_of(self.numbers, name)):
                if flaw.is_refused:
                    raise ModelError(flaw.message)


@remembered_across_numbers()
def _pinned_links(model: Model) -> dict[str, list[str]]:
    """Return the points of each body that has two, both pinned, and no other kind of joint."""
    pinned = {point for joint in model.joints.values() if isinstance(joint, Pin) for point in joint.between}
    others = {body for joint in model.joints.values() if not isinstance(joint, Pin) for body in joint.all_bodies}
    links = {name: [f"{name}.{point}" for point in body.points] for name, body in model.bodies.items()}
    return {
        name: points
        for name, points in links.items()
        if len(points) == 2 and name not in others and pinned.issuperset(points)
    }


def probe_order(model: Model) -> list[str]:
    """Return the probes so that each follows those that it reads."""
    return in_dependency_order(model.probes, "probes")
