"""The less usual ways in which DXF gives an outline, against areas in closed form (mm²)."""

import io
import math

import ezdxf
import pytest
import shapely
from ezdxf.math import Vec3

from mechsim_core import ModelError
from mechsim_core.exchange.drawings.contours import contours_of
from mechsim_core.exchange.drawings.dxf_reading import read_dxf

DIAMOND = [(10, 0), (0, 10), (-10, 0), (0, -10)]
# A closed uniform B-spline on a square encloses these shares of it. Its cubic passes at 2/3 of the way to each corner.
CUBIC, QUADRATIC = 61 / 90, 5 / 6
THROUGH_DIAMOND = 200 * 1.5**2 * CUBIC


def text_of(draw, version="R2010"):
    drawing, text = ezdxf.new(version, setup=["linetypes"]), io.StringIO()
    draw(drawing.modelspace())
    drawing.write(text)
    return text.getvalue()


@pytest.fixture
def area(tmp_path):
    def measure(text):
        (tmp_path / "part.dxf").write_text(text, encoding="utf-8")
        layers = read_dxf(tmp_path / "part.dxf").layers
        outline, holes = contours_of([curve for curves in layers.values() for curve in curves])
        whole, *cut = (shapely.Polygon(zip(ring.real, ring.imag, strict=True)).area for ring in (outline, *holes))
        return pytest.approx(whole - sum(cut), rel=3e-4)

    return measure


@pytest.mark.parametrize("flags", [1, 2, 11])
@pytest.mark.parametrize("points", [DIAMOND, [*DIAMOND, DIAMOND[0]], [DIAMOND[0], *DIAMOND]])
def test_a_closed_spline_through_fit_points(area, points, flags):
    assert area(text_of(lambda space: space.add_spline(points, dxfattribs={"flags": flags}))) == THROUGH_DIAMOND


@pytest.mark.parametrize("tangents", [{}, {"start_tangent": (1, 3, 0)}, {"end_tangent": (1, -3, 0)}])
def test_an_open_spline_keeps_to_a_single_tangent(area, tangents):
    def draw(space):
        space.add_spline([(0, 0), (10, 0)] if tangents else [(0, 0), (5, 5), (10, 0)], dxfattribs=tangents)
        space.add_line((0, 0), (10, 0))

    # One tangent: y = 10 sin(a) (s - 3s²/2 + s³/2), and x differs from 10 s by a multiple of y. None: a natural cubic.
    assert area(text_of(draw)) == (100 * 3 / math.sqrt(10) / 8 if tangents else 50 * 5 / 8)


@pytest.mark.parametrize("form", ["bare", "overlapping", "with knots"])
def test_a_closed_spline_on_control_points(area, form):
    def draw(space):
        spline = space.add_spline()
        spline.set_closed(Vec3.list(DIAMOND))
        if form != "with knots":
            spline.knots = []
        if form == "bare":
            spline.control_points = Vec3.list(DIAMOND)

    assert area(text_of(draw)) == 200 * CUBIC


@pytest.mark.parametrize("version", ["R12", "R2010"])
@pytest.mark.parametrize("kind", ["add_polyline2d", "add_polyline3d"])
def test_a_spline_fit_polyline_is_its_curve_and_not_its_frame(area, kind, version):
    def draw(space):
        line = getattr(space, kind)([], close=True)
        line.dxf.flags |= 4
        line.append_vertices([(2 * x, 2 * y) for x, y in DIAMOND], {"flags": 16})
        line.append_vertices(DIAMOND, {"flags": 8})

    assert area(text_of(draw, version)) == 200


@pytest.mark.parametrize(("smooth_type", "share"), [(5, QUADRATIC), (6, CUBIC)])
def test_a_spline_fit_polyline_with_only_its_frame(area, smooth_type, share):
    def draw(space):
        space.add_polyline2d([], close=True, dxfattribs={"flags": 5, "smooth_type": smooth_type}).append_vertices(
            DIAMOND, {"flags": 16}
        )

    assert area(text_of(draw)) == 200 * share


def test_a_curve_fit_polyline_is_its_arcs(area):
    def draw(space):
        line = space.add_polyline2d([], close=True, dxfattribs={"flags": 3})
        for number, point in enumerate(DIAMOND):
            line.append_vertex(point, {"flags": number % 2, "bulge": math.tan(math.pi / 8)})

    assert area(text_of(draw)) == 100 * math.pi


@pytest.mark.parametrize("bulge", [1e-17, -1e-13, 1e-9, 2e-6])
def test_a_bulge_left_by_rounding_is_a_straight_edge(area, bulge):
    assert area(text_of(lambda space: space.add_lwpolyline([(*p, bulge) for p in DIAMOND], "xyb", close=True))) == 200


def plate(space):
    space.add_lwpolyline([(-20, -20, 0), (60, -20, 1), (60, 20, 0), (-20, 20, 0)], "xyb", close=True)
    space.add_spline(DIAMOND, dxfattribs={"flags": 1, "layer": "holes"})
    space.add_ellipse((30, 0), (6, 0), 0.5)
    space.add_circle((60, 0), 4)
    space.add_lwpolyline([(0, 0), (99, 0)], dxfattribs={"invisible": 1})
    space.add_mtext("plate")
    space.add_text("plate")
    space.add_leader([(0, 0), (50, 50)])
    space.add_hatch().paths.add_polyline_path(DIAMOND)


@pytest.mark.parametrize("has_header", [True, False])
@pytest.mark.parametrize("markers", ["all", "none", "no AcDbEntity", "only AcDbEntity"])
def test_markers_and_the_header_may_be_left_out(area, tmp_path, markers, has_header):
    lines = text_of(plate).splitlines()
    tags = list(zip(map(int, lines[::2]), lines[1::2], strict=True))
    if not has_header:
        tags = tags[tags.index((2, "ENTITIES")) - 1 :]
        tags = [*tags[: tags.index((0, "ENDSEC")) + 1], (0, "EOF")]
    keeps = {"all": (True, True), "none": (False, False), "no AcDbEntity": (True, False)}.get(markers, (False, True))
    text = "".join(f"{code}\n{value}\n" for code, value in tags if code != 100 or keeps[value == "AcDbEntity"])
    assert area(text) == 80 * 40 + math.pi * (200 - 18 - 16) - THROUGH_DIAMOND
    assert set(read_dxf(tmp_path / "part.dxf").layers) == {"0", "holes"}


def test_an_open_spline_is_still_open(area):
    with pytest.raises(ModelError, match="a contour is open"):
        area(text_of(lambda space: space.add_spline(DIAMOND)))


def test_an_empty_file_is_called_empty(area):
    with pytest.raises(ModelError, match="the file is empty"):
        area("")
