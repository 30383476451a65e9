"""The backdrop's path: relative in a file, and absolute in the window, so that Save As and undo cannot break it."""

import os
from contextlib import suppress
from pathlib import Path

from mechsim_core import Model
from mechsim_core.model.edits import edit


def read_from(model: Model, file: Path) -> Model:
    """Return the model of a file as the window holds it."""
    if not (backdrop := model.view.backdrop):
        return model
    return edit(model, {"view.backdrop.file": os.path.normpath(file.resolve().parent / backdrop.file)})


def written_to(model: Model, file: Path) -> Model:
    """Return the window's model as a file should hold it."""
    if backdrop := model.view.backdrop:
        with suppress(ValueError):  # no relative path leads to another drive
            path = Path(os.path.relpath(backdrop.file, file.resolve().parent))
            return edit(model, {"view.backdrop.file": path.as_posix()})
    return model
