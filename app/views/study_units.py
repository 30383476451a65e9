"""Writes units after the bare numbers of a study, which its file would take as SI."""

from mechsim_core import MechsimError, Model
from mechsim_core.analysis.study.factors import varied
from mechsim_core.model.document import Study
from mechsim_core.model.references import list_spans

from ..properties.fields import parameter_quantity, value_at
from ..widgets.display_units import CHOICES, DisplayUnits, unit_in, with_unit


def with_units(model: Model, name: str, values: str, shown: DisplayUnits | None) -> str:
    """Complete the list, range or band of a factor: with the unit of its own field, or in SI if none is ``shown``."""
    unit = _unit(model, name, shown)
    for start, end in reversed(list_spans(values)[: 2 if ":" in values else None]):
        piece = values[start:end].strip()
        values = values[:start] + values[start:end].replace(piece, with_unit(piece, unit)) + values[end:]
    return values


def _unit(model: Model, name: str, shown: DisplayUnits | None) -> str:
    try:
        (factor,) = varied(model, Study(vary={name: "1"}))
    except MechsimError:
        return ""  # the study itself says what is wrong
    key = factor.key
    own, quantity = unit_in(value_at(model, key)), parameter_quantity(model, key)
    if shown is None:
        return factor.unit or (quantity.unit if quantity else "")
    if key[0] == "tables":
        return (model.tables[str(key[1])].units or ("", ""))[int(key[-1])]
    quantity = quantity or next((kind for kind in CHOICES if kind.unit == factor.unit), None)
    return own or (shown.unit(quantity) if quantity else factor.unit)
