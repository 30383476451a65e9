"""Which links an event lights up. Needs no Qt."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from mechsim_core.model.dyads import driven_dyads

from .history import History

if TYPE_CHECKING:
    from mechsim_core import Event

_FLAT = {"singular": 1e-3, "near-singular": 0.5}  # the greatest |sin θ₂| of a group that is the event's cause


def lit_parts(history: History, event: Event) -> list[str]:
    """Return the two-link groups that lie flat at a singular pose or a near miss, or else all the event's parts.

    Those parts are every joint that carries the load, which is often the whole mechanism.
    """
    row = history.row_at(event.time)
    groups = [dyad for dyad in driven_dyads(history.model) if dyad.joints[1] in event.parts]
    sines = {dyad: abs(math.sin(row[dyad.channels[1]])) for dyad in groups}
    limit = min(_FLAT.get(event.kind, 0), min(sines.values(), default=0) + _FLAT["singular"])
    return [body for dyad, sine in sines.items() if sine < limit for body in dyad.bodies] or list(event.parts)
