"""The laws of motion, the profiles that they give, and what is said of a design."""

import itertools
import math

import numpy as np
import pytest

from mechsim_core import Model, ModelError
from mechsim_core.model.curves.building import cam_joint
from mechsim_core.model.curves.designing import diagram_of
from mechsim_core.model.curves.designs import design_of
from mechsim_core.model.curves.laws import LAWS, Motion
from mechsim_core.model.expressions.numbers import Numbers
from tests.cam_designs import FOLLOWERS, law_of

PI = math.pi
FACTORS = {  # of velocity, acceleration and jerk, to the figures that handbooks print
    "cycloidal": (2.0, 6.283, 39.48),
    "harmonic": (1.571, 4.935, math.inf),
    "3-4-5": (1.875, 5.774, 60.0),
    "4-5-6-7": (2.188, 7.513, 52.5),
    "modified trapezoid": (2.0, 4.888, 61.43),
    "modified sine": (1.760, 5.528, 69.47),
}


def design(roller=None, flat=False, **keys):
    return design_of(cam_joint(law_of(**keys), roller=roller, flat=flat), Numbers(Model()))


@pytest.mark.parametrize("law", LAWS)
def test_a_law_has_its_published_peaks(law):
    peaks = diagram_of(design(law=law)).peaks
    found = [peaks[name] * (2 * PI / 3) ** n / 0.02 for n, name in enumerate(("velocity", "acceleration", "jerk"), 1)]
    assert found == pytest.approx(FACTORS[law], rel=3e-4)


@pytest.mark.parametrize("law", LAWS)
def test_a_law_goes_from_rest_to_rest_without_a_jump(law):
    motion = Motion(LAWS[law], 1.0)
    u, index = motion.samples(2)
    for order, ends in enumerate([(0, 1), (0, 0)] + [(0, 0)] * (law != "harmonic")):
        rows = motion.at(u, order, index)
        assert np.append(rows[:, 0], ends[1]) == pytest.approx(np.append(ends[0], rows[:, 1]), abs=1e-12)


def test_a_harmonic_rise_and_return_under_a_flat_face_is_an_eccentric_circle():
    motion = [{"move": move, "over": "180 deg", "by": "20 mm", "law": "harmonic"} for move in ("rise", "return")]
    diagram = diagram_of(design(flat=True, motion=motion))
    assert np.abs(diagram.profile + 0.01j) == pytest.approx(0.06, abs=1e-15)
    assert diagram.radius == pytest.approx(0.06)
    assert diagram.shocks == ()
    assert diagram.peaks["jerk"] == pytest.approx(0.01)


@pytest.mark.parametrize(("keys", "clockwise"), list(itertools.product(FOLLOWERS.values(), (False, True))))
def test_the_follower_touches_the_profile_and_never_cuts_it(keys, clockwise):
    cam = design(**keys, clockwise=clockwise, bearing="20 deg", law="3-4-5")
    follower, outline = cam.follower, cam.at(np.linspace(0, 2 * PI, 20001))
    for u in np.linspace(0.1, 6.2, 17):
        point, s = cam.pitch(np.array(u)), cam.motion.at(np.array(u))
        if follower.is_flat:
            tilt = follower.side * (PI / 2 - follower.start - s) if follower.arm else 0
            gap = ((point - outline) * np.exp(-1j * (tilt + cam.bearing - follower.sense * u))).real.min()
        else:
            gap = np.abs(point - np.append(outline, cam.at(u))).min() - follower.roller
        assert -1e-15 < gap < 1e-8
    assert np.abs(outline).min() == pytest.approx(0.05)


@pytest.mark.parametrize(("keys", "clockwise"), list(itertools.product(FOLLOWERS.values(), (False, True))))
def test_derivatives_radius_and_pressure_angle_are_those_of_the_profile(keys, clockwise):
    cam, u, h = design(**keys, clockwise=clockwise, law="modified sine"), np.linspace(0.05, 6.2, 23), 1e-6
    for order in range(4):
        slope = (cam.at(u + h, order) - cam.at(u - h, order)) / (2 * h)
        assert cam.at(u, order + 1) == pytest.approx(slope, abs=1e-7 * np.abs(slope).max())
    diagram, follower = diagram_of(cam), cam.follower
    u, s = diagram.angle, diagram.displacement
    assert 1 / diagram.radius == pytest.approx(-follower.sense * cam.curvature(u))
    travel = (follower.point(s + h) - follower.point(s - h)) * np.exp(1j * (cam.bearing - follower.sense * u))
    assert np.sin(diagram.pressure_angle) == pytest.approx(np.abs(np.cos(np.angle(travel / cam.at(u, 1)))), abs=1e-8)


def test_the_least_base_circle_of_a_flat_face_has_its_closed_form():
    # With a harmonic rise of h over β, base + s + s″ is least at the top: base + h − h/2·(π/β)².
    motion = [
        {"move": "rise", "over": "60 deg", "by": "21 mm", "law": "harmonic"},
        {"move": "return", "over": "300 deg"},
    ]
    diagram = diagram_of(design(flat=True, motion=motion))
    (finding,) = diagram.findings
    assert (finding.kind, finding.angle) == ("undercut", pytest.approx(PI / 3))
    assert diagram.sharpest.value == pytest.approx(0.05 - 0.0735)
    assert diagram.least_base == pytest.approx(0.07355, abs=0.000051)


def test_the_least_base_circle_for_the_pressure_angle_has_its_closed_form():
    # For a harmonic rise, the greatest tan φ is (π/β)·(h/2)/√(R² + R·h), with R the prime radius.
    diagram = diagram_of(design(law="harmonic", base="5 mm", roller="4 mm"))
    assert math.tan(diagram.steepest.value) == pytest.approx(0.015 / math.sqrt(0.009 * 0.029))
    assert [finding.kind for finding in diagram.findings] == ["pressure angle"]
    least = math.sqrt(0.01**2 + 3 * 0.015**2) - 0.01 - 0.004
    assert least <= diagram.least_base < least + 1e-4


@pytest.mark.parametrize("keys", FOLLOWERS.values())
def test_the_least_base_circle_is_sound_and_a_smaller_one_is_not(keys):
    least = diagram_of(design(**keys, over=80)).least_base
    assert not diagram_of(design(**keys, over=80, base=least)).findings
    assert diagram_of(design(**keys, over=80, base=0.985 * least)).findings


def test_a_large_roller_undercuts_where_the_profile_turns_back():
    cam = design(over=50, base="10 mm", roller="30 mm")
    finding, u = diagram_of(cam).findings[0], np.array(diagram_of(cam).sharpest.angle)
    assert finding.kind == "undercut"
    assert (cam.at(u, 1) / (cam.pitch(u + 1e-6) - cam.pitch(u))).real < 0


RISE, BACK = {"move": "rise", "over": "180 deg", "by": "20 mm"}, {"move": "return", "over": "180 deg"}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"motion": []}, "empty"),
        ({"motion": [RISE, BACK | {"over": "150 deg"}]}, "take 330 deg.*add 30 deg"),
        ({"motion": [RISE | {"over": 180}, BACK | {"over": 180}]}, "in radians"),
        ({"motion": [RISE, BACK | {"by": "15 mm"}]}, "rises by 20 mm, and returns by 15 mm"),
        ({"motion": [RISE | {"by": None}, BACK]}, r"move 1 \(rise\): it needs 'by'"),
        ({"motion": [RISE | {"by": "10 deg"}, BACK]}, "expected a length"),
        ({"motion": [RISE, BACK | {"move": "dwell", "by": "1 mm"}]}, "takes no 'by'"),
        ({"offset": "60 mm"}, "must be over 60 mm"),
        ({"follower": "swinging"}, "needs its 'arm'"),
        ({"follower": "swinging", "arm": "20 mm", "pivot": "100 mm"}, "between 80 mm and 120 mm"),
        ({"follower": "swinging", "arm": "80 mm", "pivot": "51 mm", "flat": True}, "can swing only"),
        ({"follower": "swinging", "arm": "80 mm", "pivot": "100 mm", "flat": True, "over": 20}, "as fast as the cam"),
        ({"pressure_limit": 30}, "radians"),
    ],
)
def test_a_law_that_cannot_be_made_says_why(keys, words):
    with pytest.raises(ModelError, match=words):
        design(**keys)
