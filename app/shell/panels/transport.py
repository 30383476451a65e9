"""The playback controls under the canvas."""

import math
from collections.abc import Iterable

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QAction, QMouseEvent
from PySide6.QtWidgets import QComboBox, QLabel, QSlider, QStyle, QToolBar

from ...live.history import Span
from ...live.playback import Playback

_SPEEDS = (0.001, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10)
_NOTCHES = 10_000
_HANDLE = 14  # pixels


class _Scrubber(QSlider):
    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Bring the handle under the mouse, where Qt would move it by a page."""
        place, length = round(event.position().x()) - _HANDLE // 2, self.width() - _HANDLE
        self.setValue(QStyle.sliderValueFromPosition(0, _NOTCHES, place, length))
        super().mousePressEvent(event)


class Transport(QToolBar):
    """Buttons, a scrubber over what has been computed, the time and the speed."""

    def __init__(self, playback: Playback, actions: Iterable[QAction]) -> None:
        super().__init__()
        self.setObjectName("transport")
        self._playback = playback
        self.setIconSize(QSize(20, 20))
        self.addActions(list(actions))
        self.scrubber = _Scrubber(Qt.Orientation.Horizontal)
        self.scrubber.setMaximum(_NOTCHES)
        self.scrubber.setPageStep(_NOTCHES // 20)
        self.scrubber.setSingleStep(_NOTCHES // 500)
        self.scrubber.setToolTip("Drag through what has been computed")
        self.scrubber.valueChanged.connect(self._scrub)
        self._clock = QLabel(alignment=Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, margin=6)
        self._clock.setFixedWidth(self.fontMetrics().horizontalAdvance("0000.000 s") + 14)
        self.speeds = QComboBox()
        self.speeds.setToolTip("Playback speed")
        self.speeds.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.speeds.activated.connect(lambda: playback.set_speed(self.speeds.currentData()))
        for widget in (self.scrubber, self._clock, self.speeds):
            widget.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # the space bar stays with play and pause
            self.addWidget(widget)
        self._scrubbed = Span(0, 0)
        playback.moved.connect(self._show_time)
        playback.changed.connect(self._show_speed)

    def _scrub(self, notch: int) -> None:
        self._playback.scrub(self._scrubbed.start + self._scrubbed.length * notch / _NOTCHES)

    def _show_time(self) -> None:
        playback, history = self._playback, self._playback.session.history
        decimals = max(3, 3 - math.floor(math.log10(playback.page.length)))
        self._clock.setText(f"{playback.time:.{decimals}f} s")
        if not self.scrubber.isSliderDown():  # the scale must hold still under the mouse
            self._scrubbed = span = history.span if history else Span(0, 0)
            with QSignalBlocker(self.scrubber):
                self.scrubber.setValue(round(_NOTCHES * (playback.time - span.start) / (span.length or 1)))

    def _show_speed(self) -> None:
        speeds = sorted({*_SPEEDS, self._playback.speed})
        self.speeds.clear()
        for speed in speeds:
            self.speeds.addItem(f"{speed:g}×", speed)
        self.speeds.setCurrentIndex(speeds.index(self._playback.speed))
