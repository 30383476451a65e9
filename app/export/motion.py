"""Exports of a whole run: the animation as a GIF or a video, and the outlines and traces as DXF."""

from collections.abc import Iterator
from os import PathLike

import numpy as np
from PIL import Image, ImageColor

from mechsim_core import MechsimError, assemble
from mechsim_core.exchange.atomic import replacing
from mechsim_core.exchange.results.tables import Progress, unwatched
from mechsim_core.model.channels import flexible_bars, line_channels

from ..canvas.painting.picture import Options, picture_of_run
from ..live.history import History
from . import video
from .pictures import Size, image_of, of_picture

FRAMES_A_SECOND = 25
MOST_PIXELS = 500_000_000
"""In all of a GIF's frames together, which are held in memory at a byte each."""
MOST_VIDEO_FRAMES = 3600 * FRAMES_A_SECOND


def frame_count(time: float, speed: float, size: Size, form: str = "gif") -> int:
    """Return the frames in ``time`` (s) at ``speed`` times real time, or refuse what cannot be written."""
    video.check_encoder(form)
    count = max(round(time / speed * FRAMES_A_SECOND), 2)
    most = MOST_PIXELS // (size[0] * size[1]) if form == "gif" else MOST_VIDEO_FRAMES
    if count > most:
        limit, cure = ("at this size", "a smaller picture") if form == "gif" else ("for a video", "a faster playback")
        raise MechsimError(
            f"the animation would have {count:,} frames, and the limit {limit} is {most:,}; "
            f"choose a shorter time or {cure}"
        )
    return count


def write_animation(
    history: History,
    path: str | PathLike[str],
    size: Size,
    speed: float,
    options: Options,
    progress: Progress = unwatched,
    form: str = "gif",
    name: str = "",
) -> None:
    """Write a gif, avi or mp4. The last instant is left out, so that a whole cycle repeats without a halt."""
    if not history:
        raise MechsimError("the mechanism does not move, so there is no animation", file=str(path))
    count = frame_count(history.span.length, speed, size, form)
    picture = picture_of_run(history.model, history.row_at(0), history.columns(history.span))
    picture.indeterminate = history.indeterminate
    drawing = of_picture(picture, options).named(name)

    def frame_at(time: float) -> Image.Image:
        picture.set_row(history.row_at(time))
        image = image_of(drawing, size)
        return Image.frombytes("RGB", size, bytes(image.constBits()), "raw", "BGRX")

    def frames() -> Iterator[Image.Image]:
        for number, time in enumerate(np.linspace(*history.span, count, endpoint=False)):
            progress(number / count)
            yield frame_at(float(time))

    if form == "gif":
        _write_gif(frames(), path, _palette(frame_at(history.span.end), options.theme.paper))
    else:
        video.write_video(frames(), path, size, FRAMES_A_SECOND, form)


def _write_gif(frames: Iterator[Image.Image], path: str | PathLike[str], palette: Image.Image) -> None:
    """All frames share one palette, or colours flicker."""
    later = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    with replacing(path) as file:
        next(later).save(file, "GIF", save_all=True, append_images=later, duration=1000 // FRAMES_A_SECOND, loop=0)


def _palette(frame: Image.Image, paper: str) -> Image.Image:
    """Pillow matches colours coarsely, so the paper keeps its own only if none lies close to it."""
    colours = np.reshape(frame.quantize(255, Image.Quantize.MAXCOVERAGE).getpalette() or [], (-1, 3))
    background = ImageColor.getrgb(paper)
    palette = Image.new("P", (1, 1))
    palette.putpalette([*background, *colours[np.abs(colours - background).max(axis=1) > 9].ravel().tolist()])
    return palette


def write_outlines(history: History, path: str | PathLike[str]) -> None:
    """Write a DXF drawing of the bodies in their start pose, and of the traced points' paths.

    A flexible bar's centre line at its greatest stress is among those paths, true to scale.
    """
    from mechsim_core.exchange.drawings.dxf_writing import write_dxf

    model, columns = history.model, history.columns(history.span)
    traces = {
        point: (columns[f"{point}.x"] + 1j * columns[f"{point}.y"]).astype(complex) for point in model.view.traces
    }
    for bar in flexible_bars(model):
        row = history.row_at(float(columns["t"][np.nan_to_num(columns[f"{bar}.stress"]).argmax()]))
        x, y = (np.array([row[name] for name in line_channels(bar, axis)]) for axis in "xy")
        traces[f"{bar}.most-stressed"] = x + 1j * y
    write_dxf(path, model, assemble(model), traces, history.indeterminate)
