import io
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import numpy as np
import pytest
from pypdf import PdfReader

from mechsim_app.export.pictures import encoded, of_figures
from mechsim_app.plots.figure import Curve, Figure, Pane
from mechsim_app.widgets.theme import LIGHT

SVG = "{http://www.w3.org/2000/svg}"
SIZE = 800, 380
pytestmark = pytest.mark.usefixtures("qapp")


def line(x, y):
    curve = Curve("f", np.array(x, float), np.array(y, float), np.array(x, float), 0)
    return of_figures([Figure("Line", (3600, 3601), [Pane("force (N)", (-1, 1), [curve])])])


def points(drawing):
    page = ElementTree.fromstring(encoded(drawing, SIZE, "svg"))
    groups = (group for group in page.iter(f"{SVG}g") if group.get("stroke") == LIGHT.series[0])
    steps = (step for group in groups for path in group.iter(f"{SVG}path") for step in path.get("d").split())
    return np.array([step.lstrip("ML").split(",") for step in steps], float)


def test_a_curve_is_cut_at_the_axes_so_that_no_reader_has_to_clip_it():
    upright = points(line([3600.5, 3600.5], [-1e6, 1e6]))
    assert upright == pytest.approx(points(line([3600.5, 3600.5], [-1, 1])), abs=0.51)


def test_the_ends_of_an_axis_are_labelled_in_text():
    (page,) = PdfReader(io.BytesIO(encoded(line([], []), SIZE, "pdf"))).pages
    text = "".join(page.extract_text().split())
    assert all(words in text for words in ("3600s", "3601s", "force(N)"))


def test_a_heat_map_is_a_vector_tile_for_each_value():
    tiles = np.array([[0, 1], [np.nan, 1]])
    drawing = of_figures([Figure("Map", (-0.5, 1.5), [Pane("b", (-0.5, 1.5), [], tiles=tiles)], x_label="a")])
    page = ElementTree.fromstring(encoded(drawing, SIZE, "svg"))
    fills = [group.get("fill") for group in page.iter(f"{SVG}g") for _ in group.findall(f"{SVG}rect")]
    assert (fills.count("#440154"), fills.count("#fde725")) == (1, 2)  # the ends of viridis
    assert not list(page.iter(f"{SVG}image"))


def test_a_chart_is_not_made_in_another_thread():
    with ThreadPoolExecutor(1) as pool, pytest.raises(RuntimeError, match="main thread"):
        pool.submit(encoded, line([], []), SIZE, "png").result()
