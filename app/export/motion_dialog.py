"""Exports the animation as a GIF or a video, or the outlines and traces as DXF."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from mechsim_core import Model
from mechsim_core.exchange.results.tables import Progress
from mechsim_core.solver.settings import resolve

from ..canvas.painting.picture import Options
from ..commands.options import ANIMATION_SIZE
from ..live.history import Recorder
from ..widgets.unit_line import UnitLine
from .dialog import ExportDialog, Job
from .motion import frame_count, write_animation, write_outlines
from .picture_dialog import SizeField

_FORMATS = {
    "GIF animation": "gif",
    "MP4 video (needs ffmpeg)": "mp4",
    "AVI video (Motion JPEG)": "avi",
    "DXF outlines and traces": "dxf",
}


class MotionDialog(ExportDialog):
    """The animation has the canvas's ``options``, and plays at ``speed`` times real time."""

    def __init__(self, model: Model, stem: str, speed: float, options: Options, parent: QWidget) -> None:
        super().__init__("Export the motion", stem, _FORMATS, parent)
        self._model, self._speed, self._name = model, speed, model.name or stem
        self._options = replace(options, arrows=set(options.arrows), marks=None)
        self.time, self.size_field = UnitLine(f"{resolve(model).time:.12g} s", unit="s"), SizeField(ANIMATION_SIZE)
        self.form.addRow("From 0 to", self.time)
        self.form.addRow("Size", self.size_field)
        self.format.currentIndexChanged.connect(self._enable_size)
        self._enable_size()

    def job(self) -> Job:
        time, size, form = resolve(self._model, self.time.text()).time, self.size_field.pixels, self.suffix
        if form != "dxf":
            frame_count(time, self._speed, size, form)

        def run_and_write(path: str, progress: Progress) -> str:
            history = Recorder(self._model, time).run(lambda share: progress(share / 10))
            if form != "dxf":
                write_animation(
                    history,
                    path,
                    size,
                    self._speed,
                    self._options,
                    lambda share: progress(0.1 + 0.9 * share),
                    form,
                    self._name,
                )
            else:
                write_outlines(history, path)
            return f"Wrote {history.span.end:.6g} s of motion to {path}."

        return run_and_write

    def _enable_size(self) -> None:
        self.size_field.setEnabled(self.suffix != "dxf")
