import numpy as np
import pytest

from eelpath.filters import Bpp, Slcl, Tighten
from eelpath.geometry import Limits, Path

RADIUS = 3.0


@pytest.fixture
def space(make_scene):
    ball = {"center": [0, 0, 0], "radius": RADIUS - 1}
    return make_scene(start=[-10, 0, 0], goal=[10, 0, 0], sphere=[ball]).free_space(1.0)


def arc(radius):
    angles = np.linspace(np.pi, 0, 200)
    return Path(
        [[-10, 0, 0], *(radius * np.c_[np.cos(angles), np.sin(angles), 0 * angles]), [10, 0, 0]]
    )


def test_tighten_finds_the_geodesic_round_a_sphere(space):
    geodesic = 2 * np.sqrt(100 - RADIUS**2) + 2 * RADIUS * np.arcsin(RADIUS / 10)
    taut = Tighten(allowance=0).apply(arc(7), space, Limits())
    assert geodesic <= taut.length <= geodesic * 1.0003
    few = Tighten().apply(arc(7), space, Limits(shortest_leg=2.0))
    assert len(few) == 3
    assert few.length == pytest.approx(200 / np.sqrt(100 - RADIUS**2), rel=1e-3)


def test_bpp_goes_to_the_last_point_in_sight(space):
    raw = arc(4).points
    second = Bpp().apply(Path(raw), space, Limits()).points[1]
    visible = [point for point in raw if space.is_free(raw[0], point)]
    assert np.array_equal(second, visible[-1])


def test_slcl_shortens_chords_that_would_cut_inside(space):
    result = Slcl(leg_length=3).apply(arc(RADIUS + 0.05), space, Limits())
    assert all(space.is_free(a, b) for a, b in zip(result.points, result.points[1:]))
    assert result.leg_lengths.max() == pytest.approx(3)
    assert result.leg_lengths[:-1].min() < 1.5


def test_bpp_cuts_only_where_the_limits_still_hold(space):
    angles = np.linspace(0, 4 * np.pi, 25)
    helix = Path(np.c_[8 * np.cos(angles), 8 * np.sin(angles), angles / 2 + 5])
    limits = Limits(max_pitch=0.3, max_turn=1.2)
    cut = Bpp().apply(helix, space, limits)
    assert len(Bpp().apply(helix, space, Limits())) == 2 < len(cut) < len(helix)
    assert cut.turns.max() <= 1.2
    assert np.max(np.diff(cut.points[:, 2]) / cut.leg_lengths) <= np.sin(0.3)
