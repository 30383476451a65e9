"""Edits that must keep a model's references whole: rename, delete, copy and paste."""

import re
import unicodedata
from collections.abc import Container, Iterable
from typing import Any

from .channels import channels_of
from .checks import NAMED_TABLES, RESERVED
from .document import ALONG, GROUND, Model, body_of
from .errors import Key, ModelError, key_text
from .expressions.functions import FUNCTIONS, POINT_FUNCTIONS
from .expressions.grammar import WORD
from .expressions.numbers import Numbers
from .plain import from_plain, to_plain
from .references import is_along, is_expression, references, rewritten
from .storage.files import parse_text
from .storage.saving import dumps

_SHARED = ("parameters", "tables")
"""These are used by name in expressions, where an element's name always has a dot after it."""


def free_name(model: Model, stem: str) -> str:
    """Return ``stem``, or it with the lowest number that makes it new."""
    return _unused(stem, _names(model))


def rename(model: Model, key: Key, new: str) -> Model:
    """Rename an element, a point, a parameter or a table, and every reference to it."""
    old, new = str(key[-1]), unicodedata.normalize("NFC", new.strip())
    if new == old:
        return model
    is_point = _is_point(key)
    if not re.fullmatch(r"\w+" if is_point else WORD, new):
        raise ModelError("a name starts with a letter and holds only letters, digits and '_'")
    if new in (model.points_of(body_of(_name(key))) if is_point else _names(model)):
        raise ModelError(f"the name '{new}' is already in use")
    if new == ALONG and any(name == old and is_along(at) for at, name in references(model) if key[0] == "parameters"):
        raise ModelError(f"a curve's formula uses '{old}', and there '{ALONG}' runs along the curve")
    full = _name(key)
    tables = rewritten(
        model, lambda at, name: full.removesuffix(old) + new + name[len(full) :] if _means(key, at, name) else name
    )
    holder = _holder(tables, key)
    entries = {new if name == old else name: value for name, value in holder.items()}
    holder.clear()
    holder.update(entries)
    return from_plain(tables)


def delete(model: Model, keys: Iterable[Key]) -> Model:
    """Remove some parts, and whatever cannot exist without them. A parameter or table that is in use is refused."""
    uses = list(references(model))
    doomed = {key for key in keys if key}
    waiting = list(doomed)
    while waiting:
        key = waiting.pop()
        for at, name in uses:
            user = at[:3] if at[0] == "view" or at[::2] == ("tables", "of") else at[:2]  # a table outlives its joint
            user = at if at[:2] == ("view", "curves") else user
            if key[0] not in _SHARED and user not in doomed and _means(key, at, name):
                doomed.add(user)
                waiting += [user] if user[0] in NAMED_TABLES else []
    for key in doomed:
        for at, name in uses if key[0] in _SHARED and len(key) == 2 else ():
            if _means(key, at, name) and not any(at[:length] in doomed for length in range(2, 5)):
                raise ModelError(f"'{name}' is still used by {key_text(at)}")

    tables = to_plain(model)
    for key in sorted(doomed, key=lambda key: (len(key), key[-1] if key[0] == "view" else 0), reverse=True):
        del _holder(tables, key)[key[-1]]
    return _without_stale_plots(from_plain(tables))


def copied(model: Model, keys: Iterable[Key]) -> str:
    """Return a model file of some bodies and ground points, with all that joins and loads them."""
    chosen = set(keys)
    for key in list(chosen):
        if key[:1] == ("joints",):
            chosen |= {("bodies", body) for body in model.joints[str(key[1])].all_bodies}
    others: list[Key] = [("bodies", name) for name in model.bodies if ("bodies", name) not in chosen]
    part = delete(
        model,
        [
            *(("studies", name) for name in model.studies),
            *others,
            *(("probes", name) for name in model.probes if ("probes", name) not in chosen),
        ],
    )
    while True:  # drop what nothing uses, which may leave more unused
        used = {name for at, name in references(part) if at[0] not in ("view", "run", "gravity")}
        spare: list[Key] = [(table, name) for table in _SHARED for name in getattr(part, table)]
        spare = [
            key for key in (*spare, *((GROUND, "points", name) for name in part.ground.points)) if key not in chosen
        ]
        tables = {
            key: value
            for key, value in to_plain(part).items()
            if isinstance(value, dict) and key not in ("view", "run")
        }
        unused = [key for key in spare if _name(key) not in used]
        for key in unused:
            del _holder(tables, key)[key[-1]]
        part = from_plain(tables)
        if not unused:
            return dumps(part)


def pasted(model: Model, text: str, offset: tuple[float, float]) -> tuple[Model, list[Key]]:
    """Add what ``copied`` gave, moved by ``offset`` (m) and renamed where it must be. Return the new parts' keys too.

    A parameter or table that the model already has, with the same value, is shared.
    """
    try:
        part = parse_text(text)
        Numbers(part)
    except ModelError:
        raise ModelError("the clipboard holds no part of a mechanism") from None
    taken = _names(model)
    differs = any(model.parameters.get(name, value) != value for name, value in part.parameters.items())
    for table in (*_SHARED, *NAMED_TABLES):
        for name, value in getattr(part, table).items():
            is_shared = table in _SHARED and getattr(model, table).get(name) == value
            if table == "tables" and (value.of or "").partition(".")[0] in part.joints:
                is_shared = False  # the copy is a function of the joint's copy
            # The same formula means something else once a parameter that it reads differs.
            if name in taken and not (is_shared and not (differs and isinstance(value, str))):
                part = rename(part, (table, name), _unused(name, taken | _names(part)))
    for name in part.ground.points:
        if name in model.ground.points:
            part = rename(part, (GROUND, "points", name), _unused(name, {*model.ground.points, *part.ground.points}))

    numbers, tables, new = Numbers(part), to_plain(model), to_plain(part)
    for name, body in part.bodies.items():
        new["bodies"][name]["position"] = [
            value + shift for value, shift in zip(numbers.pair(body.position), offset, strict=True)
        ]
    for name, point in part.ground.points.items():
        moved = [_shifted(value, shift) for value, shift in zip(point, offset, strict=True)]
        tables.setdefault(GROUND, {}).setdefault("points", {})[name] = moved
    for table in (*_SHARED, *NAMED_TABLES, "initial"):
        if new.get(table):
            tables[table] = tables.get(table, {}) | new[table]
    keys: list[Key] = [(table, name) for table in NAMED_TABLES for name in getattr(part, table)]
    return from_plain(tables), keys + [(GROUND, "points", name) for name in part.ground.points]


def _shifted(value: float | str, shift: float) -> float | str:
    if isinstance(value, str):
        return f"{value} {'-' if shift < 0 else '+'} {abs(shift):.12g} m" if shift else value
    return value + shift


def _names(model: Model) -> set[str]:
    used = {name for table in (*NAMED_TABLES, *_SHARED) for name in getattr(model, table)}
    return used | RESERVED | {*FUNCTIONS, *POINT_FUNCTIONS}


def _unused(stem: str, taken: Container[str]) -> str:
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem.rstrip('0123456789')}{number}"
    return name


def _is_point(key: Key) -> bool:
    return key[0] == GROUND or (key[0] == "bodies" and len(key) == 4)


def _name(key: Key) -> str:
    return f"{key[-3]}.{key[-1]}" if _is_point(key) else str(key[1])


def _means(key: Key, at: Key, name: str) -> bool:
    """Tell whether a name, as used in the value ``at``, refers to the part at ``key`` or to something of its."""
    own = _name(key)
    if key[0] in _SHARED:
        return name == own and is_expression(at)
    if key[0] == "probes" or _is_point(key):
        is_channel_of_body = name == own and at[:2] in (("view", "plot"), ("view", "curves")) and _is_point(key)
        return (name == own or name.startswith(f"{own}.")) and not is_channel_of_body
    return name.startswith(f"{own}.") or (name == own and not is_expression(at))


def _holder(tables: Any, key: Key) -> Any:
    for step in key[:-1]:
        tables = tables[step]
    return tables


def _without_stale_plots(model: Model) -> Model:
    """A two-link group's angles vanish with any of its joints, not only with the one that they are named after."""
    if not model.view.plot or any(driver.joint not in model.joints for driver in model.drivers.values()):
        return model
    channels = channels_of(model)
    kept = tuple(name for name in model.view.plot if name in channels)
    return (
        model
        if kept == model.view.plot
        else model.model_copy(update={"view": model.view.model_copy(update={"plot": kept})})
    )
