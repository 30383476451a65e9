"""The motion as video, read back frame by frame, and the model's name on pictures."""

import struct
import subprocess
from io import BytesIO

import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader

from mechsim_app.cli import main
from mechsim_app.export import video
from mechsim_app.widgets.theme import LIGHT
from mechsim_core import MechsimError

pytestmark = pytest.mark.slow
needs_ffmpeg = pytest.mark.skipif(not video.has_ffmpeg(), reason="ffmpeg is not on the PATH")


def read_avi(path):
    """Return the frames that the index points to, after checking them against the header."""
    data = path.read_bytes()
    assert struct.unpack_from("<4sI4s", data) == (b"RIFF", len(data) - 8, b"AVI ")
    period, _, _, _, count, _, _, _, *size = struct.unpack_from("<10I", data, data.index(b"avih") + 8)
    movie = data.index(b"movi")
    index = movie + struct.unpack_from("<I", data, movie - 4)[0]
    assert data[index : index + 4] == b"idx1"
    entries = struct.iter_unpack("<8x2I", data[index + 8 :])
    frames = [Image.open(BytesIO(data[movie + offset + 8 :][:length])) for offset, length in entries]
    assert (period, count) == (40_000, len(frames))
    assert all(frame.format == "JPEG" and frame.size == tuple(size) for frame in frames)
    return frames


def test_the_arm_turns_in_the_video_at_its_own_speed(window, first_page, rotor, export, confirm, tmp_path):
    window.open(str(rotor))
    first_page()
    confirm(export("motion", tmp_path / "out.avi", "AVI"))
    frames = np.array([np.asarray(frame, float) for frame in read_avi(tmp_path / "out.avi")])
    assert len(frames) == 50
    fill = np.frombuffer(bytes.fromhex(LIGHT.bodies[0][1:]), np.uint8)
    x, y = np.array([np.argwhere(np.abs(frame - fill).max(axis=2) < 10).mean(axis=0)[::-1] for frame in frames]).T
    headings = np.unwrap(np.angle(np.diff(x - 1j * y)))
    assert np.polyfit(np.arange(49) / 25, headings, 1)[0] == pytest.approx(3, rel=0.03)


@needs_ffmpeg
@pytest.mark.parametrize(("form", "width"), [("avi", 401), ("mp4", 400)])
def test_ffmpeg_reads_every_frame(form, width, kernels, rotor, tmp_path):
    path = tmp_path / f"out.{form}"
    assert main(["run", str(rotor), "--time", "0.4", "--size", "401x300", "--video", str(path)]) == 0
    command = ["ffmpeg", "-v", "warning", "-i", path, "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    read = subprocess.run(command, capture_output=True, check=True, timeout=60)
    assert len({frame.tobytes() for frame in np.frombuffer(read.stdout, np.uint8).reshape(10, 300, width)}) == 10


@needs_ffmpeg
def test_when_ffmpeg_fails_the_old_file_stays(tmp_path):
    (path := tmp_path / "out.mp4").write_bytes(b"old")
    with pytest.raises(MechsimError, match="ffmpeg could not write"):
        video.write_video([Image.new("RGB", (400, 300))], path, (0, 0), 25, "mp4")
    assert path.read_bytes() == b"old"


def test_without_ffmpeg_an_mp4_is_refused_and_an_avi_is_written(kernels, rotor, tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["run", str(rotor), "--video", str(tmp_path / "out.mp4")]) != 0
    assert "needs the program ffmpeg" in capsys.readouterr().err
    assert not (tmp_path / "out.mp4").exists()
    assert main(["run", str(rotor), "--time", "0.2", "--video", str(tmp_path / "out.avi")]) == 0
    assert len(read_avi(tmp_path / "out.avi")) == 5


def test_pictures_carry_the_file_s_name_if_the_model_has_none(kernels, rotor, tmp_path):
    plots, canvas = tmp_path / "plots.pdf", tmp_path / "canvas.pdf"
    assert main(["run", str(rotor), "--time", "0.2", "--pdf", str(plots), "--canvas", str(canvas)]) == 0
    assert all("rotor" in PdfReader(path).pages[0].extract_text() for path in (plots, canvas))


def test_the_window_s_pictures_carry_the_model_s_name(window, first_page, export, confirm, tmp_path):
    window.open("four-bar")
    first_page()
    confirm(export("canvas", tmp_path / "out.pdf", "PDF"))
    assert window.document.model.name in " ".join(PdfReader(tmp_path / "out.pdf").pages[0].extract_text().split())
