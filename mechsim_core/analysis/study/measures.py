"""What a study measures."""

import re
from typing import NamedTuple

from ...model.channels import channels_of
from ...model.document import Model
from ...model.errors import ModelError, suggestion

STATISTICS = ("mean", "rms", "min", "max", "final")
COUNTED = ("singular", "near-singular", "impact", "warning", "locked", "failed")


class Measure(NamedTuple):
    """``statistic`` of the channel ``subject``, or a ``count`` of that kind of event. ``name`` is as it was typed."""

    name: str
    statistic: str
    subject: str
    unit: str


def measure_of(model: Model, text: str) -> Measure:
    found = re.fullmatch(r"\s*(\w+)\s*\(\s*(\S+?)\s*\)\s*", text)
    if not found or found[1] not in (*STATISTICS, "count"):
        raise ModelError(
            f"'{text}' is no measure: write {', '.join(STATISTICS)} of a channel, as in max(A.f), or count(singular)"
        )
    statistic, subject = found.groups()
    known = (
        dict.fromkeys(COUNTED, "")
        if statistic == "count"
        else {name: channel.unit for name, channel in channels_of(model).items()}
    )
    if subject not in known:
        raise ModelError(
            f"'{subject}' is no {'kind of event' if statistic == 'count' else 'channel'}{suggestion(subject, known)}"
        )
    return Measure(text, statistic, subject, known[subject])
