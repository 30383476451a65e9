"""Keeps the canvas's backdrop in step with the model, and offers the menu that changes it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from mechsim_core import MechsimError
from mechsim_core.model.document import Backdrop
from mechsim_core.model.edits import edit

from ..canvas.painting.backdrop import PlacedImage
from ..canvas.widget import Canvas
from ..document.history import Document
from ..imports.images import read_image
from ..widgets.boxes import warn

_OPACITIES = 0.15, 0.3, 0.5, 0.75, 1.0


class BackdropMenu(QMenu):
    """``place`` opens the dialog on a picture's path."""

    def __init__(self, document: Document, canvas: Canvas, place: Callable[[str], None], window: QWidget) -> None:
        super().__init__("&Backdrop", window)
        self._document, self._canvas, self._window = document, canvas, window
        self._backdrop: Backdrop | None = None
        self.addAction("&Place again…", lambda: place(self._backdrop.file if self._backdrop else ""))
        self._hide = self.addAction("&Hide")
        self._hide.setCheckable(True)
        self._hide.triggered.connect(self._set_hidden)
        self.addAction("&Remove", partial(self._change, "Remove the backdrop", "view.backdrop", None))
        self.addSeparator()
        self._fades = {}
        for opacity in _OPACITIES:
            fade = partial(self._change, "Fade the backdrop", "view.backdrop.opacity", opacity)
            self._fades[opacity] = self.addAction(f"Opacity {100 * opacity:g} %", fade)
            self._fades[opacity].setCheckable(True)
        document.opened.connect(self._forget)
        document.changed.connect(self._follow)
        document.history_changed.connect(self._show_choices)
        self._show_choices()

    def _set_hidden(self, hidden: bool) -> None:
        self._change("Hide the backdrop" if hidden else "Show the backdrop", "view.backdrop.hidden", hidden or None)

    def _change(self, label: str, key: str, value: object) -> None:
        self._document.apply(edit(self._document.model, {key: value}), label)

    def _forget(self) -> None:
        self._backdrop = None
        self._canvas.set_backdrop(None)

    def _follow(self) -> None:
        old, new = self._backdrop, self._document.model.view.backdrop
        if new == old:
            return
        self._backdrop, shown = new, self._canvas.options.backdrop
        if new is None or new.hidden:
            self._canvas.set_backdrop(None)
        elif shown and new.model_copy(update={"opacity": shown.place.opacity}) == shown.place:
            shown.place = new
            self._canvas.update()
        else:
            self._load(new)

    def _load(self, backdrop: Backdrop) -> None:
        try:
            self._canvas.set_backdrop(PlacedImage(read_image(backdrop.file), backdrop))
        except MechsimError as error:
            self._canvas.set_backdrop(None)
            advice = "The model works without it. View ▸ Backdrop hides or removes it."
            warn(self._window, "The backdrop cannot be shown", f"The backdrop cannot be shown. {error}.\n\n{advice}")

    def _show_choices(self) -> None:
        backdrop = self._document.model.view.backdrop
        self.menuAction().setEnabled(backdrop is not None)
        self._hide.setChecked(bool(backdrop and backdrop.hidden))
        for opacity, action in self._fades.items():
            action.setChecked(bool(backdrop and backdrop.opacity == opacity))
