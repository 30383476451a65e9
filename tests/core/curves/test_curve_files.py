"""Curves from drawings and tables, against the shapes that were written."""

import ezdxf
import numpy as np
import pytest

import mechsim_core as ms
from mechsim_core.exchange.curves import read_curve, with_rail
from mechsim_core.exchange.drawings.dxf_paths import paths_of
from mechsim_core.exchange.drawings.dxf_reading import read_dxf
from mechsim_core.model.checks import problems
from mechsim_core.model.curves import curve_of
from mechsim_core.model.expressions.numbers import Numbers

pytestmark = pytest.mark.slow


def sampled(path, **options):
    model, name = with_rail(ms.Model(), read_curve(path, **options))
    assert not problems(model)
    curve = curve_of(Numbers(model), name)
    return curve.is_closed, curve.at(curve.samples(3000)), np.abs(curve.curvature(curve.samples(3000)))


@pytest.fixture
def drawn(tmp_path):
    def save(draw, units=4):
        drawing = ezdxf.new(units=units)
        draw(drawing.modelspace())
        drawing.saveas(tmp_path / "cam.dxf")
        return tmp_path / "cam.dxf"

    return save


def ellipse_curvature(places, a=0.05, b=0.03):
    return (places.real**2 / a**4 + places.imag**2 / b**4) ** -1.5 / (a * b) ** 2


def facets(count, digits=12):
    angles = np.arange(count) * 2 * np.pi / count
    return np.column_stack([50 * np.cos(angles), 30 * np.sin(angles)]).round(digits)


@pytest.mark.parametrize(
    ("draw", "within"),
    [
        (lambda space: space.add_ellipse((0, 0), (50, 0), 0.6), 2e-3),
        (lambda space: space.add_lwpolyline(facets(72), close=True), 2e-3),
        (lambda space: space.add_lwpolyline(facets(7200), close=True), 2e-3),
        (lambda space: space.add_lwpolyline(facets(720, 3), close=True), 4e-2),
    ],
)
def test_an_ellipse_keeps_its_curvature_beside_its_bore(drawn, draw, within):
    is_closed, places, bends = sampled(drawn(lambda space: (space.add_circle((0, 0), 8), draw(space))))
    assert is_closed
    assert bends == pytest.approx(ellipse_curvature(places), rel=within)


def chute(space):
    """Down a wall, round a quarter of a circle and along the floor; out of order, and with an edge drawn twice."""
    space.add_line((200, 0), (40, 0))
    space.add_line((0, 100), (0, 40))
    space.add_arc((40, 40), 40, 180, 270, dxfattribs={"layer": "fillets"})
    space.add_line((40, 0), (200, 0))


def test_lines_stay_straight_and_arcs_round(drawn):
    is_closed, places, bends = sampled(drawn(chute))
    x, y = places.real, places.imag
    misses = np.where(x > 0.04, y, np.where(y > 0.04, x, np.abs(places - (0.04 + 0.04j)) - 0.04))
    assert not is_closed
    assert sorted(places[[0, -1]], key=abs) == pytest.approx([0.1j, 0.2])
    assert np.abs(misses).max() < 3e-7
    assert bends.max() < 1.2 * 25
    assert bends[np.abs(x - y) < 0.02] == pytest.approx(25, rel=1e-2)


def test_a_closed_track_of_bulges(drawn):
    corners = [(0, -20, 0), (100, -20, 1), (100, 20, 0), (0, 20, 1)]
    is_closed, places, _ = sampled(drawn(lambda space: space.add_lwpolyline(corners, "xyb", close=True)))
    assert is_closed
    assert np.abs(places - places.real.clip(0, 0.1)) == pytest.approx(0.02, abs=2e-7)


def test_each_path_is_offered_and_circles_come_last(drawn):
    paths = paths_of(read_dxf(drawn(lambda space: (space.add_circle((0, 0), 500), chute(space)))))
    assert [path.length for path in paths] == pytest.approx([220 + 20 * np.pi, 160, 20 * np.pi, 60, 1000 * np.pi], 1e-4)


@pytest.mark.parametrize(
    ("draw", "words"),
    [
        (lambda space: space.add_lwpolyline([(0, 0), (40, 0), (40, 20)]), r"corner of 90° at \(40, 0\)"),
        (lambda space: space.add_lwpolyline([(0, 0), (40, 0), (80, 5)]), r"corner of 7.13° at \(40, 0\)"),
        (lambda space: space.add_open_spline([(0, 0), (50, 50), (-50, 50), (0, 0)]), r"corner of .* at \(0, 0\)"),
        (lambda space: space.add_text("cam"), "no lines"),
    ],
)
def test_a_corner_is_refused_with_its_place(drawn, draw, words):
    with pytest.raises(ms.ModelError, match=words):
        read_curve(drawn(draw))


def test_a_drawing_needs_a_unit(drawn):
    path = drawn(lambda space: space.add_circle((0, 0), 2), units=0)
    with pytest.raises(ms.ModelError, match="choose the unit"):
        read_curve(path)
    assert sampled(path, unit="in")[2] == pytest.approx(1 / 0.0508, rel=1e-4)


def written(tmp_path, heading, rows):
    (tmp_path / "cam.csv").write_text("\n".join([heading, *(",".join(map(str, row)) for row in rows)]))
    return tmp_path / "cam.csv"


@pytest.mark.parametrize("last", [359, 360])
@pytest.mark.parametrize("way", [1, -1])
def test_an_eccentric_from_rounded_radii_has_no_ripple(tmp_path, last, way):
    """Through every one of these points, the curvature would be out by a sixth."""
    angles = np.radians(np.arange(last + 1))
    radii = 10 * np.sin(angles) + np.sqrt(40**2 - (10 * np.cos(angles)) ** 2)
    rows = [row[::way] for row in zip(range(last + 1), radii.round(3), strict=True)]
    is_closed, places, bends = sampled(written(tmp_path, ",".join(["angle [deg]", "r [mm]"][::way]), rows))
    assert is_closed
    assert np.abs(places - 0.01j) == pytest.approx(0.04, abs=1e-6)
    assert bends == pytest.approx(25, rel=3e-3)


def test_an_open_table_stays_open_and_needs_its_unit(tmp_path):
    path = written(tmp_path, "n,y,x", [(x, x * x / 100, x) for x in range(-50, 51, 2)])
    with pytest.raises(ms.ModelError, match="x: it has no unit"):
        read_curve(path)
    is_closed, places, _ = sampled(path, unit="mm")
    assert not is_closed
    assert places.imag == pytest.approx(10 * places.real**2, abs=1e-6)


@pytest.mark.parametrize(
    ("heading", "rows", "words"),
    [
        ("t [s],y [mm]", [(0, 0), (1, 1)], "'s' is not the unit of a length"),
        ("angle,r [mm]", [(0, 1), (1, 1)], "no unit; give that of an angle"),
        ("x [mm],y [mm]", [(1, 1), (1, 1)], "two points that differ"),
        ("a [mm],b [mm],c [mm]", [(0, 0, 0), (1, 1, 1)], "3 columns"),
    ],
)
def test_a_table_that_is_no_curve_is_refused(tmp_path, heading, rows, words):
    with pytest.raises(ms.ModelError, match=words):
        read_curve(written(tmp_path, heading, rows))
