"""A run's summary, for people to read."""

import math
from collections import Counter
from collections.abc import Iterator

from mechsim_core import Result
from mechsim_core.model.channels import channels_of
from mechsim_core.solver.findings.marks import marks_of

_MOST_LISTED = 8


def report(result: Result, title: str) -> str:
    """Return how the run ended, each joint's peak reaction, and the events."""
    ending = f"{title}: {result.status} at t = {result.end_time:.6g} s (solved in {result.solve_seconds:.2g} s)"
    return "\n".join([ending, *_peaks(result), *_events(result)])


def _peaks(result: Result) -> Iterator[str]:
    if not result.peaks:
        return
    yield "\nPeak reactions"
    channels, marks = channels_of(result.model), marks_of(result.model)
    width = max(len(peak.channel) for peak in result.peaks.values())
    for peak in result.peaks.values():
        size = f"{peak.value:.6g} {channels[peak.channel].unit}" if math.isfinite(peak.value) else "unbounded"
        mark = "  (indeterminate)" if marks.is_indeterminate(peak.channel, result.indeterminate) else ""
        yield f"  {peak.channel:{width}}  {size:>16}  at t = {peak.time:.6g} s{mark}"
    if result.indeterminate:
        yield "  Indeterminate reactions are shared here as equally stiff joints would share them."


def _events(result: Result) -> Iterator[str]:
    events = result.events
    counts = Counter(event.kind for event in events)
    yield f"\nEvents: {', '.join(f'{count} {kind}' for kind, count in counts.items()) or 'none'}"
    times: dict[str, list[str]] = {}
    for event in events:
        times.setdefault(event.message, []).append(f"{event.time:.6g}")
    lines = [f"  t = {', '.join(_abridged(when))} s\n    {message}" for message, when in times.items()]
    yield from _abridged(lines, indent="  ")


def _abridged(items: list[str], indent: str = "") -> list[str]:
    if len(items) <= _MOST_LISTED:
        return items
    return [*items[: _MOST_LISTED - 2], f"{indent}... ({len(items) - _MOST_LISTED + 1} more)", items[-1]]
