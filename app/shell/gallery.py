"""The gallery of presets."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListView,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QVBoxLayout,
    QWidget,
)

import mechsim_core
from mechsim_core.model.document import Model
from mechsim_core.model.errors import MechsimError
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.storage.files import presets

from ..canvas.painting.picture import Options, Picture, picture_of_run
from ..widgets.labels import for_font
from ..widgets.theme import Theme

CARD = QSize(580, 122)
THUMBNAIL = QSize(164, 106)
_PADDING = 8
_TRACED_SECONDS = 10
"""How much of a preset's playback its thumbnail traces."""
_NAME, _DESCRIPTION, _IMAGE = (Qt.ItemDataRole.UserRole + offset for offset in range(3))
Index = QModelIndex | QPersistentModelIndex


class Gallery(QDialog):
    """Shows a card for each preset. A click, or the arrow keys and Enter, emits ``chosen`` with its name."""

    chosen = Signal(str)

    def __init__(self, theme: Theme, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Presets")
        self._options = Options(theme, grid=False, scale_bar=False, labels=False)
        self.cards = _card_list(theme)
        self._untraced: list[tuple[QListWidgetItem, Model]] = []
        for name, model in presets().items():
            self._add_card(name, model)
        self.cards.setCurrentRow(0)
        self.cards.itemClicked.connect(self._choose_current)

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Open | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self._choose_current)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.cards)
        layout.addWidget(buttons)
        self.cards.setFocus()
        self.resize(
            QSize(2 * CARD.width() + 50, 5 * CARD.height() + 64).boundedTo(self.screen().availableSize() * 0.95)
        )

        # The sketches are up at once. Traces need the solver, so they come one by one, and only if it is ready.
        self._tracer = QTimer(self, interval=30)
        self._tracer.timeout.connect(self._trace_next)
        self._tracer.start()

    def done(self, result: int) -> None:
        self._tracer.stop()
        super().done(result)

    def _add_card(self, name: str, model: Model) -> None:
        item = QListWidgetItem(model.name or name, self.cards)
        item.setData(_NAME, name)
        item.setData(_DESCRIPTION, " ".join(model.description.split()))
        item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, model.description)
        item.setToolTip(f"mechsim {name}")
        self._set_thumbnail(item, Picture(model))
        if model.view.traces:
            self._untraced.append((item, model))

    def _set_thumbnail(self, item: QListWidgetItem, picture: Picture) -> None:
        ratio = self.devicePixelRatioF()
        size = THUMBNAIL * ratio
        item.setData(_IMAGE, picture.to_image(size.width(), size.height(), self._options, density=0.55 * ratio))

    def _trace_next(self) -> None:
        from mechsim_core.kernels.cache import is_compiled

        if not self._untraced:
            self._tracer.stop()
        elif is_compiled():
            item, model = self._untraced.pop(0)
            time = _TRACED_SECONDS * Numbers(model).of(model.view.speed)
            try:
                result = mechsim_core.run(model, time, time / 400, tolerance=1e-7, channels=["*.x", "*.y", "*.angle"])
            except MechsimError:
                return  # the sketch will do; opening the preset shows what is wrong
            columns = {name: result[name] for name in result.channels}
            self._set_thumbnail(item, picture_of_run(model, {name: columns[name][0] for name in columns}, columns))

    def _choose_current(self) -> None:
        name = self.cards.currentItem().data(_NAME)
        self.accept()
        self.chosen.emit(name)


def _card_list(theme: Theme) -> QListWidget:
    cards = QListWidget()
    cards.setAccessibleName("Presets")
    cards.setItemDelegate(_CardPainter(theme, cards))
    cards.setFlow(QListView.Flow.LeftToRight)
    cards.setWrapping(True)
    cards.setResizeMode(QListView.ResizeMode.Adjust)
    cards.setVerticalScrollMode(QListView.ScrollMode.ScrollPerPixel)
    cards.setFrameShape(QListView.Shape.NoFrame)
    cards.setMouseTracking(True)
    cards.setMinimumSize(CARD.width() + 24, 2 * CARD.height())
    cards.viewport().setAutoFillBackground(False)
    return cards


class _CardPainter(QStyledItemDelegate):
    def __init__(self, theme: Theme, parent: QWidget) -> None:
        super().__init__(parent)
        self._theme = theme

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        width = THUMBNAIL.width() + for_font(CARD.width() - THUMBNAIL.width())
        return QSize(width, max(CARD.height(), 6 * option.fontMetrics.lineSpacing() + 2 * _PADDING))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        theme, card = self._theme, option.rect.adjusted(3, 3, -3, -3)
        is_selected = bool(option.state & QStyle.StateFlag.State_Selected)
        is_pointed_at = bool(option.state & QStyle.StateFlag.State_MouseOver)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(theme.accent if is_selected or is_pointed_at else theme.grid), 1 + is_selected))
        painter.setBrush(QColor(theme.paper))
        painter.drawRoundedRect(card, 6, 6)

        thumbnail: QImage = index.data(_IMAGE)
        frame = QRect(card.left() + 5, card.center().y() - THUMBNAIL.height() // 2 + 1, *THUMBNAIL.toTuple())
        painter.drawImage(frame, thumbnail)

        text = card.adjusted(THUMBNAIL.width() + 2 * _PADDING, _PADDING, -_PADDING, -2)
        title = QFont(option.font)
        title.setBold(True)
        painter.setFont(title)
        painter.setPen(QColor(theme.ink))
        painter.drawText(text, Qt.AlignmentFlag.AlignTop, index.data())
        painter.setFont(option.font)
        painter.setPen(QColor(theme.muted))
        text.setTop(text.top() + option.fontMetrics.lineSpacing() + 3)
        painter.drawText(text, Qt.TextFlag.TextWordWrap, index.data(_DESCRIPTION))
        painter.restore()
