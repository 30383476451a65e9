"""Reads the curves of a DXF drawing, as it is seen from above."""

import codecs
import io
import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import filemanagement
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.math import Matrix44, Vec3

from ...model.errors import ModelError
from ...model.storage.text import read_bytes
from .contours import Points
from .dxf_curves import EDGES, curves_of
from .dxf_tags import with_markers

MOST_BYTES = 20_000_000
MOST_ENTITIES = 50_000
UNITS = {"mm": 1e-3, "cm": 1e-2, "m": 1.0, "um": 1e-6, "in": 0.0254, "ft": 0.3048}
"""The size of each unit that a drawing may be in (m)."""

_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 13: "um"}
_MOST_POINTS = 1_000_000
_DEEPEST_BLOCK = 20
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
    if not content.strip():
        raise ModelError("the file is empty")
    if content.startswith(b"AC10"):
        raise ModelError("it is a DWG drawing; save it as DXF")
    if content.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(with_markers(binary_tags_loader(content))), b"$INSUNITS" in content
    try:
        text = content.decode("utf-16" if content[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        encoding = filemanagement.dxf_stream_info(io.StringIO(content.decode("latin-1"), newline=None)).encoding
        text = content.decode(encoding, "replace")
    text = re.sub(r"[ \t]*(\r\n?|\n)", "\n", text).strip() + "\n"
    return Drawing.load(with_markers(ascii_tags_loader(io.StringIO(text)))), "$INSUNITS" in text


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
            if kind not in EDGES and kind != "INSERT":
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
            elif kind == "ARC" and entity.dxf.start_angle == entity.dxf.end_angle:  # nothing, or a whole hole
                self.left_out["ARC with equal start and end angles"] += 1
            else:
                for curve in curves_of(entity):
                    self._add(layer, list(islice(placing.transform_vertices(curve), _MOST_POINTS + 1)))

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
