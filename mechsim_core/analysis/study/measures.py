"""What a study measures."""

import re
from typing import NamedTuple

from ...model.channels import channels_of
from ...model.document import Model
from ...model.dyads import find_dyads
from ...model.elasticity import has_play
from ...model.errors import ModelError, suggestion

STATISTICS = ("mean", "rms", "min", "max", "final")
COUNTED = ("singular", "near-singular", "impact", "warning", "locked", "failed")
OF_RATTLE = {"touches": "", "apart": "", "strike": "N"}
OF_PASSAGES = ("switches", "keeps")


class Measure(NamedTuple):
    """``statistic`` of a ``subject``: a channel, a kind of event or a joint. ``name`` is as it was typed."""

    name: str
    statistic: str
    subject: str
    unit: str


def measure_of(model: Model, text: str) -> Measure:
    found = re.fullmatch(r"\s*(\w+)\s*\(\s*(\S+?)\s*\)\s*", text)
    if not found or found[1] not in (*STATISTICS, "count", *OF_RATTLE, *OF_PASSAGES):
        raise ModelError(
            f"'{text}' is no measure: write {', '.join(STATISTICS)} of a channel, as in max(A.f), or count(singular); "
            f"or {', '.join((*OF_RATTLE, *OF_PASSAGES))} of a joint"
        )
    statistic, subject = found.groups()
    if statistic == "count":
        kind, known = "kind of event", dict.fromkeys(COUNTED, "")
    elif statistic in OF_RATTLE:
        kind = "joint with play"
        known = {name: OF_RATTLE[statistic] for name, joint in model.joints.items() if has_play(joint)}
    elif statistic in OF_PASSAGES:
        kind, known = "inner joint of a two-link group", {dyad.joints[1]: "" for dyad in find_dyads(model)}
    else:
        kind, known = "channel", {name: channel.unit for name, channel in channels_of(model).items()}
    if subject not in known:
        raise ModelError(f"'{subject}' is no {kind}{suggestion(subject, known)}")
    return Measure(text, statistic, subject, known[subject])
