import math

import numpy as np
import pytest

from eelpath.guidance import Guidance, Wlos

STILL = [0, 0, 0]


def settle(wlos, position, steps=100, dt=1.0):
    """The references for a vehicle that has the velocity asked of it, but stays in one place."""
    references, velocity = [], STILL
    for _ in range(steps):
        references.append(now := wlos.step(position, velocity, dt))
        flat = math.cos(now.pitch)
        nose = [flat * math.cos(now.heading), flat * math.sin(now.heading), -math.sin(now.pitch)]
        velocity = now.speed * np.array(nose)
    return references


def test_the_course_follows_the_thesis_equations():
    azimuth, slope, e, h, lookahead, mu = 0.7, -0.3, 1.2, -0.8, 6.8, 0.5
    ca, sa, cs, ss = math.cos(azimuth), math.sin(azimuth), math.cos(slope), math.sin(slope)
    tangent, right = np.array([ca * cs, sa * cs, -ss]), np.array([-sa, ca, 0])
    wlos = Wlos([STILL, 100 * tangent], speed=0.17)
    reference = settle(wlos, 10 * tangent + e * right + h * np.cross(tangent, right), 600)[-1]

    chi, gamma = -math.atan(e / lookahead), math.atan(h / (mu * math.hypot(e, lookahead)))
    cc, sc, cg, sg = math.cos(chi), math.sin(chi), math.cos(gamma), math.sin(gamma)
    f = ca * sc * cg - sa * ss * sg + sa * cs * cc * cg
    g = -sa * sc * cg - ca * ss * sg + ca * cs * cc * cg
    assert reference.heading == pytest.approx(math.atan2(f, g))
    assert reference.pitch == pytest.approx(math.asin(ss * cc * cg + cs * sg))
    assert reference.speed == pytest.approx(0.05 * math.hypot(mu * e, mu * lookahead, h))
    assert reference.cross_track == pytest.approx(math.hypot(e, h))


@pytest.mark.parametrize(("slow_regions", "divisor"), [(True, 4.5), (False, 1)])
def test_a_right_angle_slows_by_equation_5_25(slow_regions, divisor):
    wlos = Wlos(
        [STILL, [10, 0, 0], [10, 10, 0]], speed=0.3, guidance=Guidance(slow_regions=slow_regions)
    )
    reference = settle(wlos, [9, 0, 0], 600)[-1]
    assert reference.speed == pytest.approx(0.3 / divisor)


def test_references_turn_smoothly_and_the_short_way():
    wlos = Wlos([STILL, [-50, -5, 0]], heading=math.radians(120))
    headings = np.unwrap([now.heading for now in settle(wlos, STILL, 400, 0.1)])
    assert np.diff(headings).min() >= -1e-6
    assert np.diff(headings).max() <= math.radians(12) * 0.1 + 1e-9
    assert headings[-1] == pytest.approx(math.pi + math.atan(0.1), abs=1e-3)


def test_passing_a_waypoint_by_moves_on_and_reports_it():
    wlos = Wlos([STILL, [10, 0, 0], [20, 0, 0]])
    assert wlos.step([9, 2, 0], STILL, 0.1).missed is None
    reference = wlos.step([10.1, 2, 0], STILL, 0.1)
    assert (reference.waypoint, reference.missed) == (2, 1)
