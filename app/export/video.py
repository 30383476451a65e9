"""Encodes frames as video: Motion-JPEG in an AVI, which needs only Pillow, or MP4 through the user's own ffmpeg."""

import shutil
import struct
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from io import BytesIO
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile
from typing import IO

from PIL import Image

from mechsim_core import MechsimError
from mechsim_core.exchange.atomic import replacing

from .pictures import Size

_MOST_AVI_BYTES = 2_000_000_000
"""Many players read an AVI's offsets as signed 32-bit numbers."""
_HAS_INDEX = _IS_KEY_FRAME = 0x10


def has_ffmpeg() -> bool:
    return shutil.which("ffmpeg") is not None


def check_encoder(form: str) -> None:
    """Refuse a form, avi or mp4, that this computer cannot write."""
    if form == "mp4" and not has_ffmpeg():
        raise MechsimError("an MP4 needs the program ffmpeg, which is not on the PATH; install it, or write an .avi")


def write_video(frames: Iterable[Image.Image], path: str | PathLike[str], size: Size, rate: int, form: str) -> None:
    """Write RGB frames, ``rate`` to a second, as avi or mp4. Only one frame is in memory at a time."""
    check_encoder(form)
    with replacing(path) as file:
        {"avi": _write_avi, "mp4": _write_mp4}[form](frames, file, size, rate)


def _write_avi(frames: Iterable[Image.Image], file: IO[bytes], size: Size, rate: int) -> None:
    index, largest = list[bytes](), 0
    with TemporaryFile() as movie:  # the header states its length, and the file may be a pipe
        movie.write(b"movi")
        for frame in frames:
            jpeg = BytesIO()
            frame.save(jpeg, "JPEG", quality=92, subsampling="4:2:2")
            index.append(struct.pack("<4s3I", b"00dc", _IS_KEY_FRAME, movie.tell(), jpeg.tell()))
            largest = max(largest, jpeg.tell())
            movie.write(_chunk(b"00dc", jpeg.getvalue()))
            if movie.tell() > _MOST_AVI_BYTES:
                raise MechsimError("an AVI holds 2 GB at most; choose a shorter time, a smaller picture or MP4")
        head = b"AVI " + _avi_header(size, rate, len(index), largest) + b"LIST" + struct.pack("<I", movie.tell())
        tail = _chunk(b"idx1", b"".join(index))
        file.write(b"RIFF" + struct.pack("<I", len(head) + movie.tell() + len(tail)) + head)
        movie.seek(0)
        shutil.copyfileobj(movie, file)
        file.write(tail)


def _avi_header(size: Size, rate: int, count: int, largest: int) -> bytes:
    """Return the format's AVIMAINHEADER, AVISTREAMHEADER and BITMAPINFOHEADER in their lists."""
    main = struct.pack("<10I16x", 1_000_000 // rate, largest * rate, 0, _HAS_INDEX, count, 0, 1, largest, *size)
    stream = struct.pack("<4s4s12x5IiI4H", b"vids", b"MJPG", 1, rate, 0, count, largest, -1, 0, 0, 0, *size)
    bitmap = struct.pack("<3I2H4sI16x", 40, *size, 1, 24, b"MJPG", 3 * size[0] * size[1])
    streams = _chunk(b"LIST", b"strl" + _chunk(b"strh", stream) + _chunk(b"strf", bitmap))
    return _chunk(b"LIST", b"hdrl" + _chunk(b"avih", main) + streams)


def _chunk(name: bytes, content: bytes) -> bytes:
    return name + struct.pack("<I", len(content)) + content + b"\0" * (len(content) % 2)


def _write_mp4(frames: Iterable[Image.Image], file: IO[bytes], size: Size, rate: int) -> None:
    source = ["-f", "rawvideo", "-pix_fmt", "rgb24", "-s", f"{size[0]}x{size[1]}", "-r", str(rate), "-i", "-"]
    # Most players know only 4:2:0, which needs even sides. ffmpeg chooses the codec: H.264 if it has that.
    target = ["-vf", "crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0", "-pix_fmt", "yuv420p", "-movflags", "+faststart"]
    with TemporaryDirectory() as folder, TemporaryFile() as log:
        draft = Path(folder, "motion.mp4")
        command = [str(shutil.which("ffmpeg")), "-loglevel", "error", *source, *target, str(draft)]
        encoder = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)
        try:
            assert encoder.stdin
            with suppress(BrokenPipeError), encoder.stdin:  # if it gives up, its log says why
                for frame in frames:
                    encoder.stdin.write(frame.tobytes())
            encoder.wait()
        finally:
            encoder.kill()
            encoder.wait()
        if encoder.returncode or not draft.exists():
            log.seek(0)
            said = log.read().decode(errors="replace").strip()[-300:] or "it gives no reason"
            raise MechsimError(f"ffmpeg could not write the video ({said}); an .avi needs no ffmpeg")
        with draft.open("rb") as video:
            shutil.copyfileobj(video, file)
