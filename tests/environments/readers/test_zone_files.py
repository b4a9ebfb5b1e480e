import zipfile

import numpy as np
import pyproj
import pytest
import shapely
import site_writers as write

from eelpath.files import InputError

ORIGIN = {"lat": 63.45, "lon": 10.38}
SITE = {"start": [0, 0, 10], "goal": [40, 0, 10], "origin": ORIGIN}


def mapped(shape, crs=4326):
    return shapely.transform(shape, lambda north_east: write.on_map(ORIGIN, crs, north_east))


def square(north):
    return mapped(shapely.box(north - 5, -5, north + 5, 5))


@pytest.fixture
def zones(make_scene):
    return lambda file, **keys: make_scene(**SITE, zone=[{"file": file, **keys}])


@pytest.mark.parametrize("name", ["a.geojson", "a.shp", "a.gpkg", "a.kml"])
def test_depths_come_from_properties(zones, tmp_path, name):
    depths = {"min_depth": [0.0, 12.0], "max_depth": [5.0, 20.0], "lid_ft": [10.0, 10.0]}
    write.shapes(tmp_path / name, [square(20), square(50)], "EPSG:4326", **depths)
    assert [zone.down for zone in zones(name).obstacles] == [(0, 5), (12, 20)]
    assert [zone.down for zone in zones(name, down=[1, 2]).obstacles] == [(1, 2)]
    chosen = zones(name, columns={"top": "lid_ft"}).obstacles
    assert np.allclose([zone.down for zone in chosen], [(3.048, 5), (3.048, 20)])


def test_depths_that_are_in_doubt_do_not_shrink_a_zone(zones, tmp_path):
    write.shapes(tmp_path / "a.geojson", [square(20)], None, max_depth=[5])
    assert zones("a.geojson").obstacles[0].down is None
    write.shapes(tmp_path / "a.geojson", [square(20)], None, top=[-5], bottom=[-20])
    with pytest.raises(InputError, match=r"feature 1: .*Depths are positive"):
        zones("a.geojson")
    with pytest.raises(InputError, match="no shape has a property 'botom'"):
        zones("a.geojson", columns={"bottom": "botom"})


@pytest.mark.parametrize(
    ("properties", "keys"),
    [
        ({"radius": [5]}, {}),
        ({"Radius": ["0,005 km"]}, {}),
        ({"radius_ft": [16.4042]}, {}),
        ({"radius": [0.005], "radiusUnits": ["kilometers"]}, {}),
        ({"r": [5]}, {"columns": {"radius": "r"}}),
        ({}, {"radius": 5}),
    ],
)
def test_a_circle_is_wholly_inside_its_zone(zones, make_scene, tmp_path, properties, keys):
    write.shapes(
        tmp_path / "a.geojson", [mapped(shapely.Point(20, 0), 3857)], "EPSG:3857", **properties
    )
    inline = make_scene(**SITE, zone=[{"center": [20, 0], "radius": 5}])
    for scene in (zones("a.geojson", **keys), inline):
        outline, centre = scene.obstacles[0].footprint.exterior, shapely.Point(20, 0)
        assert 5 <= outline.distance(centre) < outline.hausdorff_distance(centre) < 5.05


def test_a_cable_needs_a_radius_and_a_label_does_not(zones, tmp_path):
    cable = mapped(shapely.LineString([[30, -50], [30, 0], [60, 20]]))
    write.shapes(tmp_path / "a.kml", [square(10), mapped(shapely.Point(10, 0))], "EPSG:4326")
    assert zones("a.kml").obstacles[0].footprint.area == pytest.approx(100, abs=0.01)
    write.shapes(tmp_path / "b.kml", [square(10), cable], "EPSG:4326")
    with pytest.raises(InputError, match=r"LineString, which has no area\. Set radius"):
        zones("b.kml")
    scene = zones("b.kml", radius=2)
    assert scene.enclosing((28.01, -20, 5))
    assert not scene.enclosing((27.9, -20, 5))


def test_every_layer_is_read(zones, tmp_path):
    for north in (20, 50):
        write.shapes(tmp_path / "a.gpkg", [square(north)], "EPSG:4326", f"at {north}")
    rings = (" ".join(f"{x},{y},0" for x, y in square(n).exterior.coords) for n in (20, 50))
    folders = "".join(
        f"<Folder><Placemark><Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}"
        "</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark></Folder>"
        for ring in rings
    )
    text = f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{folders}</Document></kml>'
    (tmp_path / "a.kml").write_text(text, encoding="utf-16")
    for name in ("a.gpkg", "a.kml"):
        assert zones(name).obstacles[0].footprint.area == pytest.approx(200, abs=0.01)
    link = "<NetworkLink><Link><href>more.kml</href></Link></NetworkLink>"
    (tmp_path / "a.kml").write_text(text.replace("<Document>", "<Document>" + link))
    with pytest.raises(InputError, match="links to shapes in another file"):
        zones("a.kml")


def test_of_a_whole_coast_the_near_zones_are_read_and_the_rest_is_fenced_off(zones, tmp_path):
    write.shapes(tmp_path / "a.shp", [square(20 + 15_000 * k) for k in range(-30, 30)], "EPSG:4326")
    scene = zones("a.shp")
    assert scene.obstacles[0].footprint.area == pytest.approx(300, abs=0.1)
    assert not scene.enclosing((19_000, 0, 5))
    assert "past the part" in scene.enclosing((30_020, 0, 5)).name


def test_a_shapefile_with_parts_missing(zones, tmp_path):
    write.shapes(tmp_path / "a.shp", [square(20), square(50)], "EPSG:4326")
    (tmp_path / "a.prj").unlink()
    with pytest.raises(InputError, match='Set crs = "EPSG:4326"'):
        zones("a.shp")
    assert zones("a.shp", crs="EPSG:4326").enclosing((50, 0, 5))
    (tmp_path / "a.shx").unlink()
    with pytest.raises(InputError, match="shx file is missing"):
        zones("a.shp")
    (tmp_path / "a.shp").write_bytes((tmp_path / "a.shp").read_bytes()[:-40])
    with pytest.raises(InputError, match="not a whole shapefile"):
        zones("a.shp")


def test_an_archive_that_unpacks_too_large_is_refused_unopened(zones, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.kmz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("doc.kml", bytes(51_000_000))
    with pytest.raises(InputError, match="unpacks to 51 MB"):
        zones("a.kmz")


def test_one_swapped_shape_among_good_ones_is_not_left_out(zones, tmp_path):
    swapped = shapely.transform(square(20), lambda corners: corners[:, ::-1])
    write.shapes(tmp_path / "a.geojson", [square(90), swapped], None)
    with pytest.raises(InputError, match=r"feature 2 lies far .* swapped"):
        zones("a.geojson")


@pytest.mark.parametrize(
    ("crs", "properties", "down"),
    [
        (4326, {"top": [20], "bottom": [50], "z_units": ["ft"]}, (6.096, 15.24)),
        (4326, {"down": [[20, 50]], "uom": ["ft"]}, (6.096, 15.24)),
        ("+proj=utm +zone=32 +units=ft +datum=WGS84", {"top": [20], "bottom": [50]}, (6.096, 50)),
    ],
)
def test_depths_in_feet_do_not_sink_a_zone(zones, tmp_path, crs, properties, down):
    outline = mapped(shapely.box(15, -5, 25, 5), crs)
    write.shapes(tmp_path / "a.geojson", [outline], pyproj.CRS(crs).to_string(), **properties)
    assert zones("a.geojson").obstacles[0].down == pytest.approx(down)


def test_a_table_with_radii_holds_circles_and_not_corners(zones, tmp_path):
    centres = [[20, 4], [60, 50], [0, 50]]
    rows = np.column_stack([write.lon_lat(ORIGIN, centres), [10, 20, 30]])
    write.table(tmp_path / "a.csv", rows, "lon,lat,Radius (ft)")
    area = np.pi * np.sum((0.3048 * rows[:, 2]) ** 2)
    assert zones("a.csv").obstacles[0].footprint.area == pytest.approx(area, rel=0.02)
    write.table(tmp_path / "a.csv", rows[:1, :2], "lon,lat")
    assert zones("a.csv", radius=5).enclosing((20, 0, 10))


def test_a_radius_in_degrees_is_refused(zones, tmp_path):
    write.shapes(tmp_path / "a.geojson", [mapped(shapely.Point(20, 4))], None, radius=[5e-5])
    with pytest.raises(InputError, match="may be degrees"):
        zones("a.geojson")


def test_no_shapes_in_an_archive_are_passed_over(zones, tmp_path):
    write.shapes(tmp_path / "a.zip", [square(90)], "EPSG:4326")
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.writestr("more.geojson", shapely.to_geojson(square(20)))
    with pytest.raises(InputError, match=r"more\.geojson in it would not be read"):
        zones("a.zip")


def test_a_bare_ring_in_kml_is_a_polygon(zones, tmp_path):
    def ring(side):
        outline = mapped(shapely.box(20 - side / 2, -side / 2, 20 + side / 2, side / 2)).exterior
        corners = " ".join(f"{x!r},{y!r}" for x, y in outline.coords)
        return f"<LinearRing><coordinates>{corners}</coordinates></LinearRing>"

    holed = f"<outerBoundaryIs>{ring(12)}</outerBoundaryIs>"
    holed = f"<Polygon>{holed}<innerBoundaryIs>{ring(8)}</innerBoundaryIs></Polygon>"
    for shapes, area in (([ring(4)], 16), ([holed, ring(4)], 144 - 64 + 16)):
        marks = "".join(f"<Placemark>{shape}</Placemark>" for shape in shapes)
        text = f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
        (tmp_path / "a.kml").write_text(text)
        assert zones("a.kml").obstacles[0].footprint.area == pytest.approx(area, abs=0.01)


def test_a_propertys_name_may_mark_feet(zones, tmp_path):
    depths = {"top (')": [10], "bottom (')": [50]}
    write.shapes(tmp_path / "a.geojson", [square(20)], None, **depths)
    assert zones("a.geojson").obstacles[0].down == pytest.approx((3.048, 15.24))
