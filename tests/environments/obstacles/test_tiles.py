"""Seabeds from several tiles, and from scattered soundings."""

import numpy as np
import pytest
import site_writers as write

from eelpath.environments.obstacles.seabed import GridSeabed
from eelpath.files import InputError
from eelpath.geometry.space import clearances
from eelpath.missions import evaluate

ORIGIN = {"lat": 63.45, "lon": 10.38}
SITE = {
    "start": [0, -40, 5],
    "goal": [0, 40, 5],
    "origin": ORIGIN,
    "vehicle": "point",
    "safe_radius": 1,
}
PROBES = np.random.default_rng(0).uniform(-45, 45, (400, 2))


def plane(north, east):
    return 20 + 0.05 * north - 0.02 * east


@pytest.fixture
def tile(tmp_path):
    def tile(name, east, north, step, crs="EPSG:32632", deeper=0, blank=None, metres=1):
        """From the low and the high edge of its cells, in metres from the origin."""
        zero = write.on_map(ORIGIN, crs, [0, 0])[0].round()
        x, y = (
            z + np.arange(low + step / 2, high, step) for z, (low, high) in zip(zero, (east, north))
        )
        values = -plane(*write.off_map(ORIGIN, crs, *np.meshgrid(x, y))) - deeper
        if blank:
            values[blank] = np.nan
        write.raster(tmp_path / name, x, y, values / metres, crs)
        return {"file": name}

    return tile


def gap(scene, start, end):
    return clearances(scene.surface_tree, np.array([start], float), np.array([end], float))[0][0]


WIDE = (-200, 200)


@pytest.mark.parametrize(("step", "north"), [(4, WIDE), (4, (-199, 201)), (2.5, WIDE), (20, WIDE)])
def test_adjoining_tiles_leave_no_seam(make_scene, tile, caplog, step, north):
    far = tile("far.tif", (3000, 3040), (0, 40), 4)
    tiles = [tile("a.tif", (-200, 0), WIDE, 4), tile("b.tif", (0, 200), north, step), far]
    scene = make_scene(**SITE, seabed=tiles)
    assert isinstance(scene.obstacles[0], GridSeabed) == ((step, north) == (4, WIDE))
    assert np.allclose(scene.obstacles[0].downs_at(PROBES), plane(*PROBES.T), 0, 1e-3)
    assert gap(scene, *scene.stops) == pytest.approx(14.2, abs=0.03)
    assert not caplog.text


def test_tiles_that_stand_apart_leave_uncharted_water(make_scene, tile):
    for step in (4, 5):
        tiles = [tile("a.tif", (-200, -10), WIDE, 4), tile("b.tif", (12, 200), WIDE, step)]
        scene = make_scene(**SITE, seabed=tiles)
        assert "uncharted" in scene.enclosing((0, 0, 5)).name
        assert gap(scene, *scene.stops) == 0


@pytest.mark.parametrize("deeper", [-6, 6])
@pytest.mark.parametrize("flat", [False, True])
def test_the_finest_tile_that_has_data_counts(make_scene, tile, deeper, flat):
    fine = tile("fine.tif", (-20, 20), (-20, 20), 1, "EPSG:32633", deeper, np.s_[17:23, 17:23])
    coarse = {"depth": 20} if flat else tile("coarse.tif", WIDE, WIDE, 25)
    scene = make_scene(**SITE, seabed=[coarse, fine])
    reach = np.abs(PROBES).max(axis=1)
    under = np.where(
        (reach > 6) & (reach < 17), plane(*PROBES.T) + deeper, 20 if flat else plane(*PROBES.T)
    )
    sure = (reach < 2) | ((reach > 6) & (reach < 17)) | (reach > 23)
    assert np.allclose(scene.obstacles[0].downs_at(PROBES)[sure], under[sure], 0, 1e-3)
    assert scene.obstacles[0].down_at(0, 0) == pytest.approx(20, abs=1e-3)
    assert gap(scene, *scene.stops) == pytest.approx(8.6 if deeper < 0 else 14.6, abs=0.45)
    # The step between the two is a face of the solid, which a route cannot slip through.
    down = 20 + deeper / 2
    assert gap(scene, [0, 10, down], [0, 30, down]) == 0


def test_a_misplaced_tile_is_not_passed_over(make_scene, tile):
    tiles = [tile("a.tif", WIDE, WIDE, 20), tile("b.tif", WIDE, WIDE, 10) | {"crs": "EPSG:32633"}]
    with pytest.raises(InputError, match=r"b\.tif: it lies .* km from the scene"):
        make_scene(**SITE, seabed=tiles)


def test_soundings_are_joined_but_for_long_gaps(make_scene, tmp_path):
    places = np.random.default_rng(0).uniform(-60, 60, (3000, 2))
    places = places[np.linalg.norm(places - [0, 20], axis=1) > 12]
    rows = np.column_stack([places, plane(*places.T)])
    rock = rows[np.argmin(np.linalg.norm(places - [30, -30], axis=1))] - [0, 0, 9]
    write.table(tmp_path / "a.csv", np.vstack([rows, rock]), "north,east,depth")
    scene = make_scene(**SITE, seabed={"file": "a.csv"})
    seabed, apart = scene.obstacles[0], np.linalg.norm(PROBES - [0, 20], axis=1)
    plain = (apart > 16) & (np.linalg.norm(PROBES - rock[:2], axis=1) > 8)
    assert np.allclose(seabed.downs_at(PROBES[plain]), plane(*PROBES[plain].T))
    assert np.isnan(seabed.downs_at(PROBES[apart < 8])).all()
    assert seabed.down_at(*rock[:2]) == pytest.approx(rock[2])
    assert "runs into uncharted" in evaluate(scene, scene.stops).reason
    joined = make_scene(**SITE, seabed={"file": "a.csv", "max_gap": 40})
    assert evaluate(joined, scene.stops).safe


def test_a_track_round_a_lake_does_not_chart_its_middle(make_scene, tmp_path):
    angles = np.linspace(0, 2 * np.pi, 500, endpoint=False)
    radii = 80 + np.random.default_rng(0).normal(0, 0.2, 500)
    write.table(
        tmp_path / "a.xyz",
        np.column_stack([radii * np.cos(angles), radii * np.sin(angles), 0 * radii - 9]),
    )
    assert "uncharted" in make_scene(**SITE, seabed={"file": "a.xyz"}).enclosing((0, 0, 5)).name


def test_a_lone_sounding_is_not_hidden_by_a_coarser_survey(make_scene, tmp_path):
    places = np.random.default_rng(0).uniform([20, -10], [40, 10], (200, 2))
    rows = np.vstack([np.column_stack([places, np.full(200, 20)]), [0, 0, 3]])
    write.table(tmp_path / "a.csv", rows, "north,east,depth")
    scene = make_scene(**SITE, seabed=[{"file": "a.csv"}, {"depth": 20}])
    assert gap(scene, *scene.stops) == 0
    assert gap(scene, [-2, -40, 5], [-2, 40, 5]) == pytest.approx(2)


def test_a_fill_value_among_soundings_is_no_data(make_scene, tmp_path):
    places = np.random.default_rng(0).uniform(-60, 60, (1000, 2))
    heights = np.where(np.abs(places[:, 0]) < 8, -1000, -12)
    write.table(tmp_path / "a.xyz", np.column_stack([places, heights]))
    assert "uncharted" in make_scene(**SITE, seabed={"file": "a.xyz"}).enclosing((0, 0, 30)).name


def test_a_tile_in_feet_shows_against_another(make_scene, tile, caplog):
    fine = tile("fine.tif", (-20, 20), (-20, 20), 2)
    coarse = tile("coarse.tif", WIDE, WIDE, 25)
    make_scene(**SITE, seabed=[coarse, fine])
    assert "overlap" not in caplog.text
    make_scene(**SITE, seabed=[coarse, fine | {"scale": [1, 1, 1 / 0.3048]}])
    assert "where two tiles overlap" in caplog.text


def test_a_stray_row_of_zeros_does_not_pass_soundings_for_local(make_scene, tmp_path):
    rows = np.column_stack([write.lon_lat(ORIGIN, PROBES), -plane(*PROBES.T)])
    write.table(tmp_path / "a.xyz", np.vstack([rows, [0, 0, 0]]))
    scene = make_scene(**SITE, seabed=[{"file": "a.xyz"}, {"depth": 40}])
    assert scene.obstacles[0].down_at(0, 0) == pytest.approx(20, abs=1e-3)


def test_soundings_that_are_all_a_fill_are_no_seabed(make_scene, tmp_path):
    write.table(tmp_path / "a.xyz", np.column_stack([PROBES, np.full(len(PROBES), -9999)]))
    with pytest.raises(InputError, match="taken for no data"):
        make_scene(**SITE, seabed={"file": "a.xyz"})


@pytest.mark.parametrize(("unit", "metres"), [("ft", 0.3048), ("dm", 0.1), ("cm", 0.01)])
@pytest.mark.parametrize(("east", "step"), [((0, 200), 4), ((-20, 200), 4), ((0, 200), 2.5)])
def test_a_tile_in_another_unit_is_refused(make_scene, tile, unit, metres, east, step):
    good, odd = tile("a.tif", (-200, 0), WIDE, 4), tile("b.tif", east, WIDE, step, metres=metres)
    with pytest.raises(InputError, match=f'b.tif: where two tiles.*Set units = "{unit}"'):
        make_scene(**SITE, seabed=[odd, good])
    mended = make_scene(**SITE, seabed=[good, odd | {"units": unit}])
    assert np.allclose(mended.obstacles[0].downs_at(PROBES), plane(*PROBES.T), 0, 1e-3)
    kept = make_scene(**SITE, seabed=[good, odd | {"units": "m"}])
    assert kept.obstacles[0].down_at(0, 40) == pytest.approx(plane(0, 40) / metres, rel=1e-4)


def test_soundings_in_feet_are_refused_beside_others(make_scene, tmp_path):
    for name, side, metres in (("a.csv", -45, 1), ("b.csv", 45, 0.3048)):
        places = np.add(PROBES, [0, side])
        rows = np.column_stack([places, plane(*places.T) / metres])
        write.table(tmp_path / name, rows, "north,east,depth")
    with pytest.raises(InputError, match=r'b\.csv: .*units = "ft"'):
        make_scene(**SITE, seabed=[{"file": "a.csv"}, {"file": "b.csv"}])


def test_tiles_down_a_steep_slope_agree(make_scene, tmp_path, caplog):
    north = np.arange(-100.0, 101, 2)
    for name, east in (("a.tif", np.arange(-100.0, 0, 2)), ("b.tif", np.arange(0.0, 101, 2))):
        write.raster(tmp_path / name, east, north, -30 * np.exp(east / 40) + 0 * north[:, None])
    scene = make_scene(**SITE, seabed=[{"file": "a.tif"}, {"file": "b.tif"}])
    assert scene.obstacles[0].down_at(0, 0) == pytest.approx(30)
    assert "two tiles" not in caplog.text


def test_a_small_odd_fill_among_soundings_is_no_data(make_scene, tmp_path):
    places = np.random.default_rng(0).uniform(-60, 60, (1000, 2))
    heights = np.where(np.abs(places[:, 0]) < 8, -50, -12 + 0.01 * places[:, 1])
    write.table(tmp_path / "a.xyz", np.column_stack([places, heights]))
    assert "uncharted" in make_scene(**SITE, seabed={"file": "a.xyz"}).enclosing((0, 0, 30)).name
