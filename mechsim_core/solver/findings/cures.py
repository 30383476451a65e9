"""Which joints must give way for a run's loads to be finite and determinate."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ...model.document import Model
from ...model.dyads import driven_dyads
from ...model.elasticity import exact_joints

if TYPE_CHECKING:  # it loads the kernels, which the window starts without
    from .events import Event


def curable(model: Model, names: Iterable[str]) -> list[str]:
    """Return those of some joints, and of some drivers' joints, that could give way and do not."""
    return exact_joints(model, (model.drivers[name].joint if name in model.drivers else name for name in names))


def needed_joints(model: Model, indeterminate: Iterable[str], events: Iterable[Event], rank: int) -> list[str]:
    """Return the exact joints that must give way, for a model whose ordinary poses have ``rank``.

    A pose that loses one rank has one self-stress, which any one of its joints bounds. The inner joint of a two-link
    group is taken if there is one, the last to be assembled. With fewer joints that rattle, a run is much quicker.
    """
    inner = [dyad.joints[1] for dyad in reversed(driven_dyads(model))]
    needed = set(curable(model, indeterminate))
    for event in events:
        joints = curable(model, event.unbounded) if event.unbounded else []
        if event.kind != "singular" or event.rank != rank - 1:
            needed.update(joints)
        elif needed.isdisjoint(joints):
            needed.update([name for name in (*inner, *joints) if name in joints and name in event.unbounded][:1])
    return exact_joints(model, needed)
