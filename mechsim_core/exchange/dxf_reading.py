"""Reads the curves of a DXF drawing, as it is seen from above."""

import codecs
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import filemanagement
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3

from ..model.errors import ModelError
from ..model.text import read_bytes
from .contours import Points

MOST_BYTES = 20_000_000
MOST_ENTITIES = 50_000
UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
"""The size of each unit that a drawing may be in (m)."""

_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "um"}
_MOST_POINTS = 1_000_000
_DEEPEST_BLOCK = 20
_ARC_STEP = math.radians(1.5)
_SPLINE_SAG = 5e-5  # of the spline's size
_EDGES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_NOTES = {"TEXT", "MTEXT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER", "TOLERANCE", "POINT", "HATCH", "VIEWPORT"}


@dataclass(frozen=True)
class DxfDrawing:
    """The curves of each layer, in the file's ``unit``, which is None if the file does not say.

    ``left_out`` counts what was passed over although it may look like an edge.
    """

    layers: dict[str, list[Points]]
    unit: str | None
    left_out: Counter[str]


def read_dxf(path: str | PathLike[str]) -> DxfDrawing:
    """Read a drawing's model space, in text or binary DXF. Blocks are put in their places."""
    try:
        document, states_unit = _document(read_bytes(Path(path), MOST_BYTES))
        reader = _Reader(document)
        reader.read(document.modelspace(), Matrix44(), ("0", "CONTINUOUS"), 0)
    except ModelError as error:
        error.file = str(path)
        raise
    except Exception as error:  # ezdxf meets a damaged file with any kind of exception
        detail = f" ({error})" if isinstance(error, DXFError) else ""
        raise ModelError(f"it is not a DXF drawing, or it is damaged{detail}", file=str(path)) from None
    # ezdxf gives a file that has no header a header of its own, in metres.
    unit = _UNIT_CODES.get(document.units) if states_unit else None
    return DxfDrawing(reader.layers, unit, reader.left_out)


def _document(content: bytes) -> tuple[Drawing, bool]:
    """Return the drawing, and whether it has a unit. A damaged one is not mended: it might lose a hole unseen."""
    if content.startswith(b"AC10"):
        raise ModelError("it is a DWG drawing; save it as DXF")
    if content.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(content)), b"$INSUNITS" in content
    try:
        text = content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        encoding = filemanagement.dxf_stream_info(io.StringIO(content.decode("latin-1"), newline=None)).encoding
        text = content.decode(encoding, "replace")
    text = re.sub(r"[ \t]*(\r\n?|\n)", "\n", text).strip() + "\n"
    return filemanagement.read(io.StringIO(text)), "$INSUNITS" in text


class _Reader:
    def __init__(self, document: Drawing) -> None:
        self.layers: dict[str, list[Points]] = {}
        self.left_out = Counter[str]()
        self._styles = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self._dashed = {
            linetype.dxf.name.casefold()
            for linetype in document.linetypes
            if len(linetype.simplified_line_pattern()) > 1
        }
        self._entities = self._points = 0

    def read(self, entities: Iterable[Any], placing: Matrix44, inherited: tuple[str, str], depth: int) -> None:
        """Take in entities. Those of a block may take the layer and the line type that are ``inherited``."""
        if depth > _DEEPEST_BLOCK:
            raise ModelError(f"its blocks are nested more than {_DEEPEST_BLOCK} deep, or one holds itself")
        for entity in entities:
            self._count(0)
            kind = entity.dxftype()
            if kind in _NOTES:
                continue
            if kind not in _EDGES and kind != "INSERT":
                self.left_out[kind] += 1
                continue
            layer = inherited[0] if entity.dxf.layer == "0" else entity.dxf.layer
            style = self._styles.get(layer.casefold())
            taken = {"bylayer": style.dxf.linetype if style else "", "byblock": inherited[1]}
            linetype = taken.get(entity.dxf.linetype.casefold(), entity.dxf.linetype)
            is_unlit = style is not None and (style.is_frozen() or (style.is_off() and kind != "INSERT"))
            if entity.dxf.invisible or is_unlit or layer.casefold() == "defpoints":
                self.left_out["hidden"] += 1
            elif kind == "INSERT":
                self._read_block(entity, placing, (layer, linetype), depth)
            elif linetype.casefold() in self._dashed:
                self.left_out["dashed"] += 1
            else:
                for curve in _curves(entity):
                    self._add(layer, list(placing.transform_vertices(curve)))

    def _read_block(self, insert: Any, placing: Matrix44, inherited: tuple[str, str], depth: int) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            raise ModelError(f"the block '{insert.dxf.name}' is not in the file")
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._count(0)
            self.read(block, copy.matrix44() @ placing, inherited, depth + 1)

    def _add(self, layer: str, vertices: list[Vec3]) -> None:
        self._count(len(vertices))
        places = np.array([vertex.xyz for vertex in vertices]).reshape(-1, 3)
        if not (np.abs(places) < 1e15).all():
            raise ModelError(f"a curve on the layer '{layer}' has a coordinate that is not a number, or is too large")
        if len(places) > 1:
            width, height, rise = np.ptp(places, axis=0)
            if rise > 1e-6 * math.hypot(width, height) + 1e-9:
                raise ModelError(f"a curve on the layer '{layer}' leaves the XY plane; save a flat view of the part")
            if width or height:
                self.layers.setdefault(layer, []).append(places[:, 0] + 1j * places[:, 1])

    def _count(self, points: int) -> None:
        self._entities += not points
        self._points += points
        if self._entities > MOST_ENTITIES or self._points > _MOST_POINTS:
            raise ModelError(
                f"the drawing has over {MOST_ENTITIES:,} entities or {_MOST_POINTS:,} points; save the part alone"
            )


def _curves(entity: Any) -> Iterator[Iterable[Vec3]]:
    """Yield points along an entity in its block's axes; ezdxf undoes a mirrored extrusion."""
    kind, given = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield given.start, given.end
    elif kind in ("CIRCLE", "ARC"):
        start, end = (given.start_angle, given.end_angle) if kind == "ARC" else (0, 360)
        yield entity.vertices(np.degrees(_steps(math.radians(start), math.radians(end))))
    elif kind == "ELLIPSE":
        yield entity.vertices(_steps(given.start_param, given.end_param))
    elif kind == "SPLINE":
        spline = entity.construction_tool()
        if size := float(np.ptp([point.xyz for point in spline.control_points], axis=0).max()):
            yield spline.flattening(size * _SPLINE_SAG)
    else:
        for piece in entity.virtual_entities():
            if piece.dxftype() not in _EDGES:
                raise ModelError("it holds a mesh; save a flat view of the part")
            yield from _curves(piece)


def _steps(start: float, end: float) -> list[float]:
    """Return angles (rad) anticlockwise from one to another. Ends that are a turn apart make a whole turn."""
    span = (end - start) % math.tau
    if span < 1e-6 and abs(end - start) > 1:
        span += math.tau
    count = max(math.ceil(span / _ARC_STEP - 1e-6), 4)
    return [start + span * step / count for step in range(count + 1)]
