"""Tells when the solver cannot keep up with the playhead."""

_STRETCH = 1.5  # s; rows come in batches, so a single frame tells nothing
_KEEPING_UP = 0.8


class Pace:
    """Compares how far the playhead went with how far it was sent, a stretch of frames at a time."""

    def __init__(self) -> None:
        self.held_to: float | None = None
        """The simulated seconds in each second of the last stretch; None if the solver kept up."""
        self._elapsed = self._wanted = self._made = 0.0

    def add_frame(self, elapsed: float, wanted: float, made: float) -> None:
        """In ``elapsed`` real seconds the playhead was to go ``wanted`` simulated ones, and had rows for ``made``."""
        self._elapsed += elapsed
        self._wanted += wanted
        self._made += made
        if self._elapsed >= _STRETCH:
            self.held_to = self._made / self._elapsed if self._made < _KEEPING_UP * self._wanted else None
            self._elapsed = self._wanted = self._made = 0.0
