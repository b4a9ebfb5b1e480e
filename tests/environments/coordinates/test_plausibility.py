"""What is plainly misplaced is refused, and the key that the message names mends it."""

import json

import numpy as np
import pytest
import shapely
import site_writers as write
import trimesh

from eelpath.environments import Mesh, Origin, Points, Scene, Sphere, Zone
from eelpath.environments.coordinates.datums import warn_of_shifts
from eelpath.environments.opening import open_scene
from eelpath.files import InputError
from eelpath.missions.formats import read_waypoints

ORIGIN = {"lat": 63.45, "lon": 10.38}
SITE = {"start": [0, 0, 10], "goal": [40, 0, 10], "origin": ORIGIN}
WALL = np.array([[20, east, down] for east in (-4, 0, 4) for down in (6, 14)], float)
LOCAL = WALL[:, [1, 0, 2]] * [1, 1, -1]
DEGREES, UTM = (
    np.column_stack([write.on_map(ORIGIN, crs, WALL[:, :2]), -WALL[:, 2]]) for crs in (4326, 25833)
)
NORTH_FIRST = {"columns": {"north": 1, "east": 2, "up": 3}}
MISPLACED = {
    "look like longitude and latitude": (DEGREES, {}, {"crs": "EPSG:4326"}),
    "look like latitude and longitude": (
        DEGREES[:, [1, 0, 2]], {}, {"columns": {"lat": 1, "lon": 2, "up": 3}}
    ),
    "look like UTM.*zone 33": (UTM, {}, {"crs": "EPSG:25833"}),
    "look like UTM": (UTM, {"position": [0, 0, 0]}, {"crs": "EPSG:25833"}),
    "zone 32N, x runs.*UTM zone 33": (UTM, {"crs": "EPSG:25832"}, {"crs": "EPSG:25833"}),
    "swapped.*northing first": (UTM[:, [1, 0, 2]], {"crs": "EPSG:25833"}, NORTH_FIRST),
    "above the sea": (LOCAL * [1, 1, -1], {}, {"positive": "down"}),
    "above the sea.*water_level": (LOCAL + [0, 0, 123], {}, {"water_level": 123}),
    "below the seabed": (LOCAL - [0, 0, 40], {}, {"water_level": -40}),
    "km from the scene.*Set units": (LOCAL * 1000, {}, {"units": "mm"}),
    "too large": ((LOCAL - [0, 20, -10]) * 1000, {"position": [20, 0, 10]}, {"units": "mm"}),
    "too small": ((LOCAL - [0, 20, -10]) / 1000, {"position": [20, 0, 10]}, {"scale": 1000}),
    "800 m tall": (LOCAL * [1, 1, 100], {}, {"scale": [1, 1, 0.01]}),
    "longitudes have the other sign": (
        DEGREES * [-1, 1, 1], {"crs": "EPSG:4326"}, {"scale": [-1, 1, 1]}
    ),
    "ellipsoid": (DEGREES + [0, 0, 40], {"crs": "EPSG:4979"}, {"water_level": 40}),
}  # fmt: skip


@pytest.fixture
def cloud(make_scene, tmp_path):
    def cloud(rows, keys, header="", **more):
        write.table(tmp_path / "a.xyz", rows, header)
        scene = make_scene(**SITE | more, points=[{"file": "a.xyz"} | keys])
        return scene.obstacles[0].surfaces.spheres[:, :3]

    return cloud


@pytest.mark.parametrize("cause", MISPLACED)
def test_a_misplaced_cloud_is_refused_until_a_key_mends_it(cloud, cause):
    rows, keys, mend = MISPLACED[cause]
    with pytest.raises(InputError, match=f"a.xyz: .*{cause}"):
        cloud(rows, keys, seabed={"depth": 30})
    assert np.allclose(cloud(rows, keys | mend, seabed={"depth": 30}), WALL, 0, 1e-3)


@pytest.mark.parametrize(
    ("rows", "keys", "warning"),
    [
        (UTM, {"crs": "local"}, "km from the scene"),
        (LOCAL + [0, 0, 20], {"water_level": 0}, "above the sea"),
        (LOCAL, {"position": [0, 0, -30]}, "above the sea"),
        (UTM, {"position": [-7044219, -269746, 0]}, "Grid north"),
    ],
)
def test_a_key_settles_the_doubt_and_leaves_a_warning(cloud, caplog, rows, keys, warning):
    cloud(rows, keys)
    assert warning in caplog.text


@pytest.mark.parametrize(
    ("rows", "cause"), [(UTM, "look like UTM"), (DEGREES, "look like longitude")]
)
def test_a_stray_row_of_zeros_does_not_pass_a_cloud_for_local(cloud, rows, cause):
    with pytest.raises(InputError, match=cause):
        cloud(np.vstack([np.repeat(rows, 10, axis=0), [0, 0, 0]]), {})


def test_with_no_origin_degrees_and_mirrored_depths_are_still_caught(cloud):
    with pytest.raises(InputError, match="look like degrees"):
        cloud(DEGREES, {}, origin=None)
    with pytest.raises(InputError, match="above the sea"):
        cloud(LOCAL * [1, 1, -1], {}, origin=None)


@pytest.mark.parametrize(
    ("header", "factors", "keys"),
    [
        ("East (ft),North (ft),Depth (ft)", [1 / 0.3048, 1 / 0.3048, -1 / 0.3048], {}),
        ("x_m,y_m,z_ft", [1, 1, 1 / 0.3048], {}),
        ("x,y,z\nmm,mm,mm", 1000, {}),
        ("east,north,depth in fathoms", [1, 1, -1 / 1.8288], {"units": "m"}),
        (
            "north,east,sonar z",
            [1, 1, -1],
            {"columns": {"east": "north", "north": "east", "down": "Sonar Z"}},
        ),
        (
            "a,b,c (cm)",
            [1, 1, -100],
            {"crs": "local", "columns": {"east": 1, "north": 2, "down": 3}},
        ),
    ],
)
def test_headings_give_units_and_columns_give_meanings(cloud, header, factors, keys):
    assert np.allclose(cloud(LOCAL * factors, keys, header), WALL)


@pytest.mark.parametrize(
    "header", ["x (ft),y (ft),z", "x,y,z (ft)", "# All depths in feet\neast,north,up"]
)
def test_a_unit_that_is_half_stated_is_asked_for(cloud, header):
    with pytest.raises(InputError, match="Set units"):
        cloud(LOCAL / 0.3048, {}, header)
    assert np.allclose(cloud(LOCAL / 0.3048, {"units": "ft"}, header), WALL)


def test_depths_are_from_the_surface_wherever_the_origin_is(cloud):
    lower = {"origin": ORIGIN | {"depth": 4}}
    assert np.allclose(cloud(UTM, {"crs": "EPSG:25833"}, **lower), WALL - [0, 0, 4], 0, 1e-3)
    assert np.allclose(cloud(WALL, {}, "north,east,depth", **lower), WALL - [0, 0, 4])
    assert np.allclose(cloud(WALL, {}, "north,east,down", **lower), WALL)


def test_a_model_placed_by_latitude_points_to_true_north_there(cloud):
    lon, lat = write.lon_lat(ORIGIN, [0, 15_000])[0]
    place = {"lat": lat, "lon": lon}
    placed = cloud(
        np.array([[0, 0, 0], [0, 200, 2]]), {"position": place | {"depth": 30}}, goal=[0, 15_000, 9]
    )
    tip = write.off_map(ORIGIN, 4326, *write.lon_lat(place, [200, 0])[0])
    assert np.allclose(placed, [[0, 15_000, 30], [*tip, 28]], 0, 1e-3)
    assert abs(tip[1] - 15_000) > 0.5


def test_many_points_are_placed_as_exactly_as_few(make_scene, tmp_path):
    truth = np.random.default_rng(0).uniform([-9000, -9000, 5], [9000, 9000, 50], (25_000, 3))
    rows = np.column_stack([write.on_map(ORIGIN, 32633, truth[:, :2]), -truth[:, 2]])
    write.ply(tmp_path / "a.ply", rows)
    (scan,) = make_scene(**SITE, points=[{"file": "a.ply", "crs": "EPSG:32633"}]).obstacles
    assert np.abs(scan.surfaces.spheres[:, :3] - truth).max() < 2e-4


def test_a_rough_datum_shift_is_warned_of_against_the_safe_radius(make_scene, tmp_path, caplog):
    north_sea = {"lat": 60.5, "lon": 2.5}
    write.table(
        tmp_path / "a.xyz",
        np.column_stack([write.on_map(north_sea, 23031, WALL[:, :2]), -WALL[:, 2]]),
    )
    scene = make_scene(
        **SITE | {"origin": north_sea}, points=[{"file": "a.xyz", "crs": "EPSG:23031"}]
    )
    warn_of_shifts(scene.datum_shifts, 20)
    assert not caplog.text
    warn_of_shifts(scene.datum_shifts, 0.77)
    assert "datum shift from ED50" in caplog.text


def test_a_bare_site_takes_its_origin_from_its_data(make_scene, tmp_path):
    write.las(tmp_path / "a.laz", UTM, "EPSG:25833")
    middle = write.lon_lat(ORIGIN, [20, 0])[0]
    for scene in (
        make_scene(points=[{"file": "a.laz"}]),
        open_scene(tmp_path / "a.laz", {"start": [0, 0, 1]}),
    ):
        assert np.allclose([scene.origin.lon, scene.origin.lat], middle, 0, 1e-6)
    with pytest.raises(InputError, match="needs an origin"):
        make_scene(start=[0, 0, 1], points=[{"file": "a.laz"}])
    own = make_scene(start=[*UTM[0, 1::-1], 1], points=[{"file": "a.laz"}])
    assert np.allclose(own.obstacles[0].surfaces.spheres[:, 1::-1], UTM[:, :2])


def test_parts_from_python_meet_the_same_check():
    def scene(part):
        return Scene(start=(0, 0, 10), goal=(40, 0, 10), origin=Origin(**ORIGIN), obstacles=[part])

    plate = trimesh.Trimesh(UTM, [[0, 1, 4]], process=False)
    for part, cause in (
        (Mesh(plate), "mesh 1: .*UTM"),
        (Points(DEGREES[:, [1, 0, 2]]), "points 1: .*look like"),
        (Sphere([63.4502, 10.38, 9], 3), "looks like a latitude"),
        (Sphere(UTM[0], 3), "km from the scene"),
        (Points(WALL * [1, 1, -1]), "above the sea"),
        (Zone(shapely.box(63.4501, 10.3799, 63.4502, 10.3801)), "look like degrees"),
        (Zone(shapely.box(7044200, 269700, 7044300, 269800)), "km from the scene"),
    ):
        with pytest.raises(InputError, match=cause):
            scene(part)
    (mesh,) = scene(Mesh(plate, crs="EPSG:25833")).obstacles
    assert np.allclose(mesh.surfaces.triangles[0], WALL[[0, 1, 4]], 0, 1e-3)
    (scan,) = scene(Points(DEGREES[:, [1, 0, 2]] * [1, 1, -1], crs="EPSG:4326")).obstacles
    assert np.allclose(scan.surfaces.spheres[:, :3], WALL, 0, 1e-3)


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("X,Y,depth", DEGREES * [1, 1, -1], "look like degrees"),
        ("easting,northing,depth", UTM * [1, 1, -1], "looks like UTM"),
        ("north,east,down", WALL * 1000, "km from everything"),
    ],
)
def test_a_route_that_is_not_at_the_site_is_refused(make_scene, tmp_path, header, rows, cause):
    write.table(tmp_path / "a.csv", rows, header)
    with pytest.raises(InputError, match=cause):
        read_waypoints(tmp_path / "a.csv", make_scene(**SITE))


@pytest.mark.parametrize("crs", ["urn:ogc:def:crs:EPSG::4230", "EPSG:25833"])
def test_a_route_is_read_in_the_system_that_it_declares(make_scene, tmp_path, crs):
    line = np.column_stack([write.on_map(ORIGIN, crs, WALL[::2, :2]), -WALL[::2, 2]])
    named = {"type": "name", "properties": {"name": crs}}
    document = {"type": "LineString", "coordinates": line.tolist(), "crs": named}
    (tmp_path / "a.geojson").write_text(json.dumps(document))
    route = read_waypoints(tmp_path / "a.geojson", make_scene(**SITE)).route
    assert np.allclose(route.points, WALL[::2], 0, 0.01)


SQUARE = [[15, -5], [25, -5], [25, 5], [15, 5]]
MANIFOLD = {"file": "builtin:manifold"}


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"mesh": [MANIFOLD | {"position": [63.4502, 10.38, 12]}]}, "position .* a latitude"),
        ({"mesh": [MANIFOLD | {"position": [7044059, 269746, 12]}]}, "position puts it there"),
        ({"goal": [10.38, 63.4504, 12]}, "looks like a latitude"),
        ({"origin": None, "start": [63.45, 10.38, 9], "goal": [63.4504, 10.38, 9]}, "latitudes"),
        ({"sphere": [{"center": [10.38, 63.4502, 10], "radius": 3}]}, "looks like a latitude"),
        ({"sphere": [{"center": [20, 0, -10], "radius": 3}]}, "sphere 1: .*down is positive"),
        ({"box": [{"center": [20, 0, -10], "size": [3, 3, 3]}]}, "down is positive"),
        ({"zone": [{"polygon": SQUARE, "down": [-14, 0]}]}, "down is positive"),
    ],
)
def test_slips_in_the_scenes_own_metres_are_refused(make_scene, keys, cause):
    with pytest.raises(InputError, match=cause):
        make_scene(**SITE | keys)


def test_metres_that_only_resemble_a_slip_are_kept(make_scene):
    mast = [{"center": [20, 0, down], "radius": 3} for down in (-10, 2)]
    scene = make_scene(
        start=[0, 0, 9], goal=[60, 10, 9], origin={"lat": 60, "lon": 10}, sphere=mast
    )
    assert len(scene.obstacles) == 2


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (DEGREES * [1, 1, -1], "look like degrees"),
        (WALL * [1, 1, -1], "above the sea"),
        (WALL * 1000, "km from the scene"),
    ],
)
def test_a_file_of_spheres_meets_the_same_check(make_scene, tmp_path, rows, cause):
    write.table(tmp_path / "a.csv", np.column_stack([rows, np.ones(6)]), "north,east,down,radius")
    with pytest.raises(InputError, match=cause):
        make_scene(**SITE, spheres=[{"file": "a.csv"}])


def test_neither_a_tide_nor_a_stray_point_hides_depths_read_as_heights(cloud, caplog):
    depths = np.repeat(LOCAL * [1, 1, -1], 20, axis=0)
    with pytest.raises(InputError, match="above the sea"):
        cloud(depths, {"water_level": 1.2})
    with pytest.raises(InputError, match="but a few points is above the sea"):
        cloud(np.vstack([depths, [0, 20, -1.5]]), {})
    cloud(np.vstack([depths, LOCAL / 7]), {})
    assert "mostly above the sea" in caplog.text


@pytest.mark.parametrize(
    ("rows", "cause"), [(UTM, "km from the route"), (LOCAL * [1, 1, -1], "as far above zero")]
)
def test_a_site_with_no_stops_is_judged_against_the_route(make_scene, tmp_path, rows, cause):
    write.table(tmp_path / "a.xyz", rows)
    write.table(tmp_path / "a.csv", [[0, 0, 10], [40, 0, 10]], "north,east,down")
    scene = make_scene(points=[{"file": "a.xyz"}], sphere=[{"center": [9, 9, 9], "radius": 1}])
    with pytest.raises(InputError, match=cause):
        read_waypoints(tmp_path / "a.csv", scene)


def test_a_routes_heights_are_as_its_system_has_them(make_scene, tmp_path):
    seattle = {"lat": 47.6, "lon": -122.35}

    def read(level, crs):
        line = np.column_stack([write.on_map(seattle, level, WALL[::2, :2]), WALL[::2, 2] / 0.3048])
        document = {"type": "LineString", "coordinates": line.tolist(), "crs": crs}
        (tmp_path / "a.geojson").write_text(json.dumps(document))
        return read_waypoints(tmp_path / "a.geojson", make_scene(**SITE | {"origin": seattle}))

    assert np.allclose(read(26910, "EPSG:26910+6358").route.points, WALL[::2], 0, 0.01)
    for code, cause in ((2285, "heights have no unit"), (4979, "ellipsoid")):
        with pytest.raises(InputError, match=cause):
            read(code, f"EPSG:{code}")


def test_a_crs_may_be_a_bare_code_but_not_empty(cloud):
    assert np.allclose(cloud(UTM, {"crs": 25833}), WALL, 0, 1e-3)
    with pytest.raises(InputError, match="crs is empty"):
        cloud(UTM, {"crs": ""})


SHARES = np.random.default_rng(0).uniform(0, 1, (3, 1500))
NOISE = np.random.default_rng(1).normal(0, 1, (2, 1500))
SCANS = {
    "terrain": [SHARES[0], SHARES[1], 4 * np.sin(5 * SHARES[0]) * np.cos(4 * SHARES[1]) - 10],
    "wall": [SHARES[0], SHARES[0] / 3, -6 - 8 * SHARES[2]],
    "heap": [SHARES[0], SHARES[1], -6 - 8 * SHARES[2]],
}


@pytest.mark.parametrize(
    ("shape", "lon", "lat", "width"),
    [
        ("heap", -0.0002, 51.47, 0.0005),
        ("heap", 0.01, 50.7, 0.015),
        ("heap", 103.8, -0.001, 0.003),
        ("wall", 10.38, 63.45, 0.03),
        ("terrain", 10.38, 63.45, 0.05),
        ("terrain", -0.1, 50.5, 0.3),
    ],
)
def test_degrees_with_no_origin_are_known_by_their_shape(cloud, shape, lon, lat, width):
    rows = np.transpose(SCANS[shape]) * [width, width, 1] + [lon, lat, 0]
    for order in ([0, 1, 2], [1, 0, 2]):
        with pytest.raises(InputError, match="look like degrees"):
            cloud(rows[:, order], {}, origin=None)
    origin = {"lat": lat, "lon": lon}
    north, east = write.off_map(origin, 4326, rows[:, 0], rows[:, 1])
    placed = cloud(rows, {"crs": "EPSG:4326"}, origin=origin)
    assert np.allclose(placed, np.column_stack([north, east, -rows[:, 2]]), 0, 1e-3)
    assert np.allclose(cloud(rows, {"crs": "local"}, origin=None)[:, 0], rows[:, 1])


@pytest.mark.parametrize("lean", [0, 0.1, 0.3])
@pytest.mark.parametrize(
    ("radius", "noise", "sag"), [(0.15, 0, 0), (0.05, 0.01, 0), (0, 0.01, 0), (0.015, 0, 0.2)]
)
def test_a_lone_pile_or_rope_is_kept_in_metres(cloud, caplog, lean, radius, noise, sag):
    turn, along = 2 * np.pi * SHARES[0], SHARES[2]
    plan = radius * np.array([np.cos(turn), np.sin(turn)]) + noise * NOISE
    rows = np.column_stack([plan[0] + lean * along, 20 + plan[1] + sag * along**2, -5 - 9 * along])
    assert np.allclose(cloud(rows, {}), rows[:, [1, 0, 2]] * [1, 1, -1])
    assert not caplog.text
    assert np.allclose(cloud(rows, {}, origin=None), rows[:, [1, 0, 2]] * [1, 1, -1])
    assert ("If x and y are degrees" in caplog.text) == (np.ptp(rows[:, :2], axis=0).max() < 0.5)


def test_other_data_in_degrees_at_greenwich_is_refused(make_scene, tmp_path):
    rows = np.transpose(SCANS["terrain"]) * [0.001, 0.001, 1] + [-0.0005, 51.47, 0]
    write.obj(tmp_path / "a.obj", rows[:3], [[0, 1, 2]])
    write.table(tmp_path / "a.csv", rows[:3, :2])
    write.table(tmp_path / "a.xyz", (rows - [0, 51.47, 0]) * [90, 90, 1] + [0, 51.47, 0])
    for keys in (
        {"mesh": [{"file": "a.obj"}]},
        {"zone": [{"file": "a.csv"}]},
        {"seabed": [{"file": "a.xyz"}, {"depth": 40}]},
    ):
        with pytest.raises(InputError, match="look like degrees"):
            make_scene(**SITE | {"origin": None}, **keys)


@pytest.mark.parametrize("down", [[-15, -5], [-15, 0]])
def test_one_zone_in_the_air_is_refused_with_no_surface_too(make_scene, down):
    site, good = SITE | {"origin": None}, {"center": [10, 30], "radius": 3, "down": [0, 20]}
    with pytest.raises(InputError, match=r"zone 2: .*down is positive"):
        make_scene(**site, zone=[good, {"polygon": SQUARE, "down": down}])
    with pytest.raises(InputError, match="down is positive"):
        Scene(start=(0, 0, 10), obstacles=[Zone(shapely.Polygon(SQUARE), down)])
    meant = make_scene(**site, bounds={"down": [-20, 20]}, zone=[{"polygon": SQUARE, "down": down}])
    assert meant.enclosing((20, 0, -10))


def test_a_zone_overhead_that_is_no_mirror_image_is_kept(make_scene, caplog):
    site = SITE | {"origin": None}
    lid = make_scene(**site, zone=[{"center": [20, 0], "radius": 99, "down": [-50, 0]}])
    assert lid.enclosing((0, 0, -1)) and not caplog.text
    make_scene(**site, zone=[{"polygon": SQUARE, "down": [-40, -30]}])
    assert "down is positive" in caplog.text


@pytest.mark.parametrize(
    ("depth", "metres"),
    [
        *((f"Depth {mark}", 0.3048) for mark in ("(')", "[\u2032]", "(\u2019)", "'", "MLLW (')")),
        *((f"Depth {mark}", 0.0254) for mark in ('(")', "('')", "[\u2033]")),
        ("Depth\nm,m,'", 0.3048),
        ("Depth\n(m),(m),(')", 0.3048),
        ("'Depth'", 1),
        ("down'", 1),
    ],
)
def test_the_marks_for_feet_and_inches_are_units(cloud, depth, metres):
    assert np.allclose(cloud(WALL / [1, 1, metres], {}, f"North (m),East (m),{depth}"), WALL)
