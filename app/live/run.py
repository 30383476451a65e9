"""One live run as the window sees it: what has come from the solver's thread so far. Needs no Qt."""

from time import perf_counter

from mechsim_core import MechsimError, Model, Pose

from .history import Batch, History
from .runner import Runner, Started

_BYTES_AT_ONCE = 4e6  # more rows than this would hold a frame up
_LONGEST_WAIT = 0.5  # s; the first page of a slow model is shown as it grows


class Run:
    """Starts a runner, and gathers its reports."""

    def __init__(self, model: Model, page: float) -> None:
        self.runner = Runner(model, page)
        self.history: History | None = None
        self.poses: dict[str, Pose] | None = None
        self.error: MechsimError | None = None
        self._page = page
        self._first_rows_at = 0.0

    @property
    def is_worth_showing(self) -> bool:
        """Whether the first page is whole, or will never be, or is too slow to wait for."""
        history = self.history
        if self.error or history is None:
            return bool(self.error)
        is_slow = bool(history) and perf_counter() - self._first_rows_at > _LONGEST_WAIT
        return history.span.end >= self._page or bool(history.stop) or is_slow

    def collect(self, playhead: float, until: float) -> tuple[bool, bool]:
        """Take reports up to the time ``until``. Tell whether rows came, and whether a warning or the end did."""
        has_grown = has_news = False
        taken = 0
        while taken < _BYTES_AT_ONCE:
            history = self.history
            is_sated = history is not None and (history.span.end > until or not history.has_room_after(playhead))
            report = None if is_sated else self.runner.take()
            if report is None:
                break
            if isinstance(report, Started):
                self.history, self.poses = report
                self._first_rows_at = perf_counter()
            elif isinstance(report, Batch):
                assert history is not None
                history.append(report)
                has_grown, taken = True, taken + report.values.nbytes
                has_news |= bool(history.stop) or any(event.kind == "warning" for event in report.events)
            else:
                self.error, has_news = report, True
        return has_grown, has_news
