"""Puts the entities of a plainly written DXF file into the form that ezdxf needs.

Many programs leave out the subclass markers, or the header that gives the version, and CAD programs read their files.
"""

from collections.abc import Iterable, Iterator

from ezdxf.lldxf.types import DXFTag

_KIND, _MARKER, _GROUP, _FIRST_EXTENDED = 0, 100, 102, 1000
_SUBCLASSES = {"LWPOLYLINE": "AcDbPolyline", "SPLINE": "AcDbSpline"}
_IDENTITY = {5, 330}
_APPEARANCE = {6, 8, 60, 62, 67}
_NOT_EDGES = {"MTEXT", "HATCH", "DIMENSION", "LEADER", "MULTILEADER", "TOLERANCE", "MLINESTYLE"}


def with_markers(tags: Iterable[DXFTag]) -> Iterator[DXFTag]:
    """Yield a file's tags, with the markers that its curves lack, and without the notes and styles that lack theirs."""
    record: list[DXFTag] = []
    for tag in tags:
        if tag.code == _KIND and record:
            yield from _marked(record)
            record = []
        record.append(tag)
    yield from record


def _marked(record: list[DXFTag]) -> list[DXFTag]:
    kind = record[0].value
    if kind in _NOT_EDGES and sum(tag.code == _MARKER for tag in record) < 2:
        return []
    if kind not in _SUBCLASSES:
        return record
    own = list(_own_tags(record[1:]))
    # ezdxf looks before the markers in a file that it takes for R12, and after them in any other.
    return [
        record[0],
        *own,
        DXFTag(_MARKER, "AcDbEntity"),
        *(tag for tag in own if tag.code in _APPEARANCE),
        DXFTag(_MARKER, _SUBCLASSES[kind]),
        *(tag for tag in own if tag.code not in _APPEARANCE | _IDENTITY),
    ]


def _own_tags(tags: list[DXFTag]) -> Iterator[DXFTag]:
    """Leave out the markers, and what applications have attached."""
    is_attached = False
    for tag in tags:
        if tag.code == _GROUP:
            is_attached = tag.value.startswith("{")
        elif not is_attached and tag.code != _MARKER and tag.code < _FIRST_EXTENDED:
            yield tag
