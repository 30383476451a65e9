import ezdxf

from mechsim_core.exchange.drawings.dxf_body import part_of
from mechsim_core.exchange.drawings.dxf_reading import read_dxf


def test_an_arc_that_may_be_a_whole_hole_is_not_dropped_in_silence(tmp_path):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_circle((0, 0), 50)
    drawing.modelspace().add_arc((20, 20), 5, 0, 0)
    drawing.saveas(tmp_path / "part.dxf")
    assert part_of(read_dxf(tmp_path / "part.dxf")).left_out == "Left out: 1 ARC with equal start and end angles."
