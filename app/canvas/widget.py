"""The widget that shows a picture, and lets the user pan and zoom it."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from mechsim_core.model.document import Model
from mechsim_core.model.pose import Poses

from ..widgets.theme import LIGHT, Theme
from .arrows import Arrow
from .geometry import Box, Columns, Row
from .painting.backdrop import PlacedImage
from .painting.picture import Options, Picture
from .painting.sheet import Sheet
from .viewport import Viewport

_ZOOM_A_NOTCH = 1.2
_BLANK_CENTRE, _BLANK_SCALE = 0.1 + 0.05j, 1250
"""The view of an empty model: m, and pixels a metre."""
_BLANK_UNIT = 6  # pixels


def _pixel(position: QPointF) -> complex:
    return complex(position.x(), position.y())


class Canvas(QWidget):
    """Shows a mechanism. The view follows the swept area until the user pans or zooms; ``fit`` resumes that."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.picture = Picture(Model())
        self.options = Options(LIGHT)
        self.overlay: Callable[[Sheet], None] | None = None
        """Paints over the picture on the screen, but not in exports."""
        self._view = Viewport(1, 1)
        self._is_following = True
        self._held: complex | None = None
        self._resting_cursor = self.cursor()
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setMinimumSize(200, 150)
        self.setAccessibleName("Mechanism")

    @property
    def view(self) -> Viewport:
        """The part of the world that is shown now."""
        self._view.width, self._view.height = self.width(), self.height()
        if self._is_following and self.picture.scene.anchors:
            self._view.fit(self.picture.sweep.box)
        elif self._is_following and self.options.backdrop:
            self._view.fit(self.options.backdrop.box)
        elif self._is_following:
            self._view.centre, self._view.scale = _BLANK_CENTRE, _BLANK_SCALE
        return self._view

    @property
    def usual_unit(self) -> float:
        """The size (m) that symbols should keep through an edit."""
        return self.picture.scene.unit if self.picture.scene.anchors else _BLANK_UNIT / self.view.scale

    def set_theme(self, theme: Theme) -> None:
        """Change the colours."""
        self.options.theme = theme
        self.update()

    def set_model(self, model: Model, poses: Poses | None = None, *, keep_view: bool = False) -> None:
        """Show a model in the poses from ``assemble``, or as its sketch. ``keep_view`` is for a new version."""
        old, self.picture = self.picture, Picture(model, poses, self.usual_unit if keep_view else None)
        if keep_view:
            if 0.5 < abs(self.picture.scene.box.size) / (abs(old.scene.box.size) or 1) < 2:
                self.picture.sweep.box = Box.around([*old.sweep.box, *self.picture.sweep.box])
        else:
            self._is_following = True
        self.update()

    def set_frame(self, row: Row, *, as_given: bool = False) -> None:
        """Show the instant of one row of ``channels_needed``. ``as_given`` is for one that is enlarged already."""
        self.picture.set_row(row, as_given=as_given)
        self.update()

    def set_history(self, columns: Columns, unseen: Columns | None = None) -> None:
        """Take recent rows, for traces, arrow scales and the fit. Traces stop at the instant shown, unless it is 0."""
        self.picture.set_history(columns, unseen)
        self.update()

    def set_earlier_history(self, columns: Columns) -> None:
        """Take the rows of an earlier version of the model, for traces alone."""
        self.picture.set_earlier_history(columns)
        self.update()

    def set_indeterminate(self, names: Iterable[str]) -> None:
        """Name the joints whose reactions rigid bodies leave undetermined."""
        self.picture.indeterminate = frozenset(names)
        self.update()

    def set_highlight(self, names: Iterable[str]) -> None:
        """Light up bodies, or joints and the links between them."""
        self.picture.highlight = frozenset(names)
        self.update()

    def set_arrows(self, kinds: Iterable[Arrow]) -> None:
        """Choose the vectors that are drawn."""
        self.options.arrows = set(kinds)
        self.update()

    def set_backdrop(self, backdrop: PlacedImage | None) -> None:
        """Show a picture behind the mechanism, or none."""
        self.options.backdrop = backdrop
        self.update()

    def set_grid(self, shown: bool) -> None:
        """Show or hide the grid."""
        self.options.grid = shown
        self.update()

    def set_labels(self, shown: bool) -> None:
        """Show or hide the names."""
        self.options.labels = shown
        self.update()

    def set_stress(self, unit: tuple[str, float] | None) -> None:
        """Colour the bars by their stress, given a unit's name and size (Pa) for the legend; or as usual."""
        self.options.stress = unit
        self.update()

    def fit(self) -> None:
        """Show the whole area that the mechanism sweeps."""
        self._is_following = True
        self.update()

    def show_backdrop(self) -> None:
        """Show the whole backdrop with the mechanism, and hold that view while the user traces."""
        if backdrop := self.options.backdrop:
            drawn = self.picture.sweep.box if self.picture.scene.anchors else ()
            self.hold_view().fit(Box.around([*backdrop.box, *drawn]))

    def zoom(self, factor: float, about: complex | None = None) -> None:
        """Magnify about a pixel, by default the middle."""
        self.hold_view().zoom(factor, about)

    @property
    def chosen_view(self) -> Viewport | None:
        """The view, if the user has panned or zoomed."""
        return None if self._is_following else self.view

    def sizeHint(self) -> QSize:
        return QSize(720, 540)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.picture.paint(painter, self.view, self.options)
            if self.overlay:
                self.overlay(Sheet(painter, self.view, self.options.theme))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.oldSize().isValid():  # keep the top left corner still
            growth = event.size() - event.oldSize()
            self._view.pan(-complex(growth.width(), growth.height()) / 2)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if notches := event.angleDelta().y() / 120:
            self.zoom(_ZOOM_A_NOTCH**notches, _pixel(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._held = _pixel(event.position())
            self._resting_cursor = self.cursor()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            pixel = _pixel(event.position())
            self.hold_view().pan(pixel - self._held)
            self._held = pixel

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self._held = None
            self.setCursor(self._resting_cursor)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit()

    def hold_view(self) -> Viewport:
        """Stop following the mechanism, and return the view for the user to move."""
        view, self._is_following = self.view, False
        self.update()
        return view
