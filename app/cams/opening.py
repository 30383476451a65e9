"""Opens the cam designer, which the window starts without."""

from PySide6.QtWidgets import QDialog, QWidget

from mechsim_core.model.document import Model

from ..document.history import Document


def design_cam(document: Document, model: Model, name: str, parent: QWidget) -> QDialog:
    """Open it on a cam of the document's model, or of a model that is to take its place."""
    from .designer import CamDesigner

    designer = CamDesigner(document, model, name, parent)
    designer.open()
    return designer
