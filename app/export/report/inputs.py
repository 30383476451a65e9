"""The model's inputs as tables. The keys come from the document's own classes: a new kind needs no code here."""

from collections.abc import Collection, Iterator, Mapping

from mechsim_core import Model
from mechsim_core.model.document import Element
from mechsim_core.model.elasticity import described
from mechsim_core.model.expressions import units
from mechsim_core.model.expressions.numbers import Numbers, expression_of
from mechsim_core.model.fields import measures_of, quantity_of

from ...plots.series import unit_text
from ...properties.fields import parameter_quantity
from ...properties.words import words_for
from ...widgets.display_units import NUMBER_AND_UNIT
from .blocks import Block, Heading, Table
from .spelling import Spelling, figure

_DIGITS = 6
_OF_THE_PLAY = ("clearance", "backlash", "stiffness", "damping")
_MOST_LISTED = 12
"""Of an outline's corners or a table's points."""


def inputs(model: Model, spelling: Spelling) -> Iterator[Block]:
    tables = _Tables(model, spelling)
    yield Heading("Inputs")
    parts = {
        "Parameters": tables.parameters(),
        "Bodies": tables.bodies(),
        "Points, each in its body's frame": tables.points(),
        "Joints": tables.elements("joints", model.joints, ("type", "between")),
        "Drivers": tables.elements("drivers", model.drivers, ("joint",)),
        "Loads": tables.loads(),
        "Tables": tables.elements("tables", model.tables),
        "Probes": Table(["Name", "Formula"], [[name, str(formula)] for name, formula in model.probes.items()]),
        "Start": tables.elements("initial", model.initial),
    }
    for title, table in parts.items():
        if table.rows:
            is_bare = all(row[-1] == "–" for row in table.rows)
            bare = table._replace(header=table.header[:-1], rows=[row[:-1] for row in table.rows])
            yield from (Heading(title, 2), bare if is_bare else table)


class _Tables:
    def __init__(self, model: Model, spelling: Spelling) -> None:
        self.model, self.numbers, self._spelling = model, Numbers(model), spelling

    def parameters(self) -> Table:
        rows = []
        for name, written in self.model.parameters.items():
            value, quantity = self.numbers.of(name), parameter_quantity(self.model, ("parameters", name))
            worth = self._spelling.amount(value, quantity, _DIGITS) if quantity else f"{figure(value, _DIGITS)} in SI"
            rows.append(
                [name, unit_text(str(written)) if NUMBER_AND_UNIT.fullmatch(str(written)) else f"{written} = {worth}"]
            )
        return Table(["Name", "Value"], rows)

    def bodies(self) -> Table:
        spelling, rows = self._spelling, []
        for name, body in self.model.bodies.items():
            mass, centre, inertia = self.numbers.mass_properties(name)
            left_out = {"points", "position", "angle", "mass", "center", "inertia", "shape", "material"}
            shape = [f"{body.material} {body.shape}"] if body.shape else []
            rows.append(
                [
                    name,
                    spelling.number(mass, units.MASS),
                    spelling.number(inertia, units.INERTIA),
                    ", ".join(spelling.number(round(each, 14), units.LENGTH) for each in centre),
                    "; ".join([*shape, *self._keys(("bodies", name), body, left_out)]) or "–",
                ]
            )
        titles = {"Mass": units.MASS, "Inertia": units.INERTIA, "Centre of mass": units.LENGTH}
        return Table(["Body", *(spelling.title(*each) for each in titles.items()), "Shape"], rows, (1, 2, 3))

    def points(self) -> Table:
        def place(point: str) -> str:
            x, y = (self._spelling.number(round(each, 14), units.LENGTH, _DIGITS) for each in self.numbers.point(point))
            return f"{point.partition('.')[2]} ({x}, {y})"

        rows = [
            [body, "; ".join(place(f"{body}.{point}") for point in points)]
            for body in ("ground", *self.model.bodies)
            if (points := self.model.points_of(body))
        ]
        return Table(["Body", f"x and y in {self._spelling.unit(units.LENGTH)}"], rows)

    def loads(self) -> Table:
        table, gravity = self.elements("loads", self.model.loads, ("type",)), self.numbers.pair(self.model.gravity)
        weight = [["gravity", "on all bodies", self.value(gravity, units.ACCELERATION)]] * any(gravity)
        return table._replace(rows=[*weight, *table.rows])

    def elements(self, table: str, parts: Mapping[str, Element], columns: tuple[str, ...] = ()) -> Table:
        """Give the keys in ``columns`` a column each, and list the others that are set."""
        rows = [
            [
                name,
                *(self.value(getattr(part, key), None) for key in columns),
                "; ".join(self._keys((table, name), part, columns)) or "–",
            ]
            for name, part in parts.items()
        ]
        return Table(["Name", *(key.capitalize() for key in columns), "Settings"], rows)

    def value(self, written: object, quantity: units.Quantity | None) -> str:
        """Spell what was written, and what it comes to if that is a constant."""
        if isinstance(written, tuple):
            listed = [self.value(each, quantity) for each in written[:_MOST_LISTED]]
            listed += [f"… {len(written)} in all"] * (len(written) > _MOST_LISTED)
            is_names = quantity is None and all(isinstance(each, str) for each in written)
            return ", ".join(listed) if is_names else f"({', '.join(listed)})"
        if isinstance(written, bool):
            return "yes" if written else "no"
        if quantity is None or not isinstance(written, int | float | str):
            return str(written)
        constant = self.numbers.amount(expression_of(written), may_vary=True).value
        if constant is None:
            return str(written)
        amount = self._spelling.amount(constant, quantity, _DIGITS)
        return amount if NUMBER_AND_UNIT.fullmatch(str(written)) else f"{written} = {amount}"

    def _keys(self, key: tuple[str, str], part: Element, left_out: Collection[str]) -> Iterator[str]:
        for name in type(part).model_fields:
            if name == "contact":
                yield from (line for line in described(self.numbers, key[1]) if line.startswith(_OF_THE_PLAY))
            elif name in ("clearance", "backlash"):
                continue  # they are among the lines of its contact
            elif name in part.model_fields_set and name not in left_out and getattr(part, name) is not None:
                measures = measures_of(type(part)).get(name)
                quantity = quantity_of(self.model, key, part, measures) if measures else None
                label, _ = words_for(name, getattr(part, "type", None))
                value = self.value(getattr(part, name), quantity)
                yield value if value.startswith(f"{label.lower()} = ") else f"{label.lower()}: {value}"
