"""DXF outlines, against the areas and inertias of simple shapes."""

import math

import ezdxf
import pytest

import mechsim_core as ms
from mechsim_core.exchange.drawings.dxf_body import part_of, with_part
from mechsim_core.exchange.drawings.dxf_reading import read_dxf
from mechsim_core.exchange.drawings.dxf_writing import write_dxf
from mechsim_core.model.expressions.numbers import Numbers
from mechsim_core.model.pose import Pose

STEEL = 7850 * 0.01  # kg/m² at 10 mm
LINK_AREA = (100 * 20 + math.pi * 10**2 - 2 * math.pi * 4**2) * 1e-6


def loose_link(space):
    """Lines and arcs in no order, one of them twice, with a centre line and a note."""
    space.add_arc((100, 0), 10, -90, 90)
    for start, end in (((0, 10), (100, 10)), ((100, -10), (0, -10)), ((100, 10), (0, 10))):
        space.add_line(start, end)
    space.add_arc((0, 0), 10, 90, 270)
    space.add_line((-20, 0), (120, 0), {"linetype": "CENTER"})
    space.add_text("link")
    for x in (0, 100):
        space.add_circle((x, 0), 4)


def bulged_link(space):
    space.add_lwpolyline([(0, -10, 0), (100, -10, 1), (100, 10, 0), (0, 10, 1)], "xyb", close=True)
    space.add_circle((0, 0), 4)
    space.add_circle((-100, 0), 4, {"extrusion": (0, 0, -1)})  # as mirroring leaves it


def link_in_a_block(space):
    bulged_link(space.doc.blocks.new("link"))
    space.add_blockref("link", (500, 300), {"rotation": 30})


def drawn(tmp_path, draw, units=ezdxf.units.MM, form="asc"):
    drawing = ezdxf.new(setup=["linetypes"], units=units)
    draw(drawing.modelspace())
    drawing.saveas(tmp_path / "part.dxf", fmt=form)
    return read_dxf(tmp_path / "part.dxf")


def body_of(drawing, **choices):
    model, name = with_part(ms.Model(), part_of(drawing, **choices), "part", "10 mm", "steel")
    return model, Numbers(model).mass_properties(name)


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("draw", [loose_link, bulged_link, link_in_a_block])
def test_a_link_has_its_mass_and_a_point_in_each_hole(draw, form, tmp_path):
    model, properties = body_of(drawn(tmp_path, draw, form=form))
    assert properties.mass == pytest.approx(STEEL * LINK_AREA, rel=1e-4)
    first, second = model.bodies["part"].points.values()
    assert math.dist(first, second) == pytest.approx(0.1, abs=1e-9)


def test_a_ring_in_inches(tmp_path):
    _, properties = body_of(
        drawn(tmp_path, lambda space: [space.add_circle((7, 7), r) for r in (2, 1)], ezdxf.units.IN)
    )
    assert properties.inertia == pytest.approx(STEEL * math.pi / 2 * (2**4 - 1) * 0.0254**4, rel=1e-6)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (lambda space: space.add_circle((300, 0), 5), "2 separate outlines"),
        (lambda space: space.add_circle((50, 10), 5), "cross or touch"),
        (lambda space: space.add_line((50, 0), (60, 0)), "open at"),
        (lambda space: space.add_lwpolyline([(-99, -99), (999, -99), (999, 99), (-99, 99)], close=True), "border"),
    ],
)
def test_a_drawing_that_is_not_one_part_is_told_why(more, cause, tmp_path):
    with pytest.raises(ms.ModelError, match=cause):
        part_of(drawn(tmp_path, lambda space: (bulged_link(space), more(space))))


def test_a_cut_off_file_is_refused(tmp_path):
    drawn(tmp_path, loose_link)
    content = (tmp_path / "part.dxf").read_bytes()
    (tmp_path / "part.dxf").write_bytes(content[: content.rindex(b"\nCIRCLE")])
    with pytest.raises(ms.ModelError, match="damaged"):
        read_dxf(tmp_path / "part.dxf")


def test_an_exported_outline_comes_back_the_same(tmp_path):
    model, before = body_of(drawn(tmp_path, loose_link))
    write_dxf(tmp_path / "out.dxf", model, {"part": Pose(1, 2, 0.5)}, {}, ())
    _, after = body_of(read_dxf(tmp_path / "out.dxf"), layers=["part"])
    assert (after.mass, after.inertia) == pytest.approx((before.mass, before.inertia), rel=1e-6)
