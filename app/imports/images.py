"""Reads a photograph or a drawing. Its path may come from a stranger's model, so nothing about it is trusted."""

import re
import stat
from pathlib import Path
from xml.etree import ElementTree

from PySide6.QtCore import QBuffer, QByteArray, QSize, Qt
from PySide6.QtGui import QImage, QImageReader, QPainter
from PySide6.QtSvg import QSvgRenderer

from mechsim_core import MechsimError

MOST_BYTES, MOST_SVG_BYTES, MOST_PIXELS = 50_000_000, 10_000_000, 64_000_000
_LONGEST_SIDE = 4096
"""Pixels. A larger picture is reduced to it, and an SVG is rendered at it."""
_SIGNATURES = {b"\x89PNG\r\n\x1a\n": b"png", b"\xff\xd8\xff": b"jpeg"}
_EMBEDDED = re.compile(r"data:image/\w+;base64,\s*(iVBOR|/9j/)")  # the same two signatures
_KEEP_SHAPE = Qt.AspectRatioMode.KeepAspectRatio
_FASTEST = QImage.Format.Format_ARGB32_Premultiplied


def read_image(path: str) -> QImage:
    """Return a PNG, a JPEG or an SVG the right way up, or raise why not. The content decides, not the suffix."""
    try:
        content = _content(path)
        kind = next((kind for start, kind in _SIGNATURES.items() if content.startswith(start)), None)
        return _raster(content, kind) if kind else _vector(content)
    except OSError as error:
        raise MechsimError(error.strerror or "it cannot be read", file=path) from None
    except ValueError as error:
        raise MechsimError(str(error), file=path) from None


def _content(path: str) -> bytes:
    if re.match(r"[\\/]([\\/]|\?\?)", path):  # on Windows, even a look at it would call on the host
        raise ValueError("a picture is not read over the network; copy it to this computer")
    found = Path(path).stat()
    if not stat.S_ISREG(found.st_mode) or not found.st_size:
        raise ValueError("it is empty, or not an ordinary file")
    if found.st_size > MOST_BYTES:
        raise ValueError(f"it is too large: the limit is {MOST_BYTES // 10**6} MB")
    with Path(path).open("rb") as file:
        return file.read(found.st_size)


def _raster(content: bytes, kind: bytes) -> QImage:
    buffer = QBuffer()
    buffer.setData(content)
    reader = QImageReader(buffer, kind)
    reader.setAutoDetectImageFormat(False)
    reader.setAutoTransform(True)
    size = reader.size()
    if size.width() * size.height() > MOST_PIXELS:
        raise ValueError(
            f"it is too large: {size.width()} × {size.height()} pixels, and the limit is {MOST_PIXELS // 10**6} million"
        )
    if max(size.width(), size.height()) > _LONGEST_SIDE:
        reader.setScaledSize(_largest(size))
    if (image := reader.read()).isNull():
        raise ValueError("the picture is damaged")
    return image.convertToFormat(_FASTEST)


def _vector(content: bytes) -> QImage:
    _check_svg(content)
    renderer = QSvgRenderer(QByteArray(content))
    if not renderer.isValid() or renderer.viewBoxF().isEmpty():
        raise ValueError("the drawing is damaged or empty")
    shape = renderer.viewBoxF().size().scaled(_LONGEST_SIDE, _LONGEST_SIDE, _KEEP_SHAPE)
    image = QImage(shape.toSize().expandedTo(QSize(1, 1)), _FASTEST)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        renderer.render(painter)
    return image


def _check_svg(content: bytes) -> None:
    """Qt would open any file that the drawing names."""
    if len(content) > MOST_SVG_BYTES:
        raise ValueError(f"it is no PNG or JPEG, and the limit for an SVG is {MOST_SVG_BYTES // 10**6} MB")
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError):
        root = None
    if root is None or root.tag.rpartition("}")[2] != "svg":
        raise ValueError("it is damaged, or not a PNG, JPEG or SVG picture")
    for element in root.iter():
        links = [value for key, value in element.items() if key.endswith("href")]
        if element.tag.lower().endswith("image") and not all(map(_EMBEDDED.match, links)):
            raise ValueError("the drawing links to another file; embed its pictures as PNG or JPEG")


def _largest(size: QSize) -> QSize:
    return size.scaled(_LONGEST_SIDE, _LONGEST_SIDE, _KEEP_SHAPE).expandedTo(QSize(1, 1))
