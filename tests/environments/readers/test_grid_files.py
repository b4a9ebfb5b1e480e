"""What grids say of their units, axes and blanks."""

import sys

import netCDF4
import numpy as np
import pyproj
import pytest
import rasterio
import site_writers as write

from eelpath.environments.readers.grids.esri import read_esri
from eelpath.environments.readers.grids.netcdf_values import (
    declared_blanks,
    open_dataset,
    values_of,
)
from eelpath.files import InputError

ORIGIN = {"lat": 47.6, "lon": -122.35}
SITE = {"start": [0, -15, 3], "goal": [0, 15, 3], "origin": ORIGIN}
LINE = np.arange(-100.0, 101, 10)
EAST, NORTH = np.meshgrid(LINE, LINE)
DEPTHS = 20 + 0.05 * NORTH - 0.02 * EAST
AXES = {"y": (LINE, {}), "x": (LINE, {})}
X, Y = write.on_map(ORIGIN, 26910, [0, 0])[0][:, None] + LINE


@pytest.fixture
def depth(make_scene):
    def depth(file, place=(40, 10), **keys):
        return make_scene(**SITE, seabed={"file": file, **keys}).obstacles[0].down_at(*place)

    return depth


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize(
    ("dtype", "blank", "about"),
    [
        ("i2", -32767, {}),
        ("i2", 9000, {"_FillValue": 9000}),
        ("i2", 9000, {"valid_range": np.array([0, 8000], "i2")}),
        ("i2", 9000, {"valid_max": np.int16(8000)}),
        ("i2", -1, {"_Unsigned": "true", "_FillValue": -1}),
        ("i4", 4500, {"missing_value": np.array([7, 4500], "i4")}),
        ("f4", 4500.1, {"missing_value": 4500.1}),
        ("f4", 4500, {"missing_value": "4500"}),
        ("f4", 4500, {"NoData": 4500}),
    ],
)
def test_every_way_to_declare_a_blank(depth, tmp_path, kind, dtype, blank, about):
    stored = np.where(EAST == -20, blank, 100 * DEPTHS).round(1)
    packing = {"scale_factor": 0.01, "positive": "down"}
    write.netcdf(tmp_path / "a.nc", AXES, stored, kind, dtype=dtype, **packing, **about)
    assert depth("a.nc", nodata=[]) == pytest.approx(21.8)
    assert np.isnan(depth("a.nc", (0, -20), nodata=[]))
    if dtype != "f4":
        with open_dataset(tmp_path / "a.nc") as ours, netCDF4.Dataset(tmp_path / "a.nc") as theirs:
            values = values_of(ours.variables["z"])
            values[np.isin(values, declared_blanks(ours.variables["z"]))] = np.nan
            assert np.array_equal(values, theirs["z"][:].filled(np.nan), equal_nan=True)


def test_unsigned_cells_that_were_never_written(depth, tmp_path):
    stored = np.where(EAST == -20, 65535, 100 * DEPTHS)
    write.netcdf(tmp_path / "a.nc", AXES, stored, dtype="u2", name="depth", scale_factor=0.01)
    assert np.isnan(depth("a.nc", (0, -20), nodata=[]))


@pytest.mark.parametrize(
    ("units", "metres"), [("ft", 0.3048), ("km", 1000), ("US_survey_foot", 0.3048006)]
)
def test_axes_have_their_own_units(depth, tmp_path, units, metres):
    axes = {
        name: (LINE / metres, {"units": units, "axis": name[0].upper()}) for name in ("x1", "y1")
    }
    write.netcdf(tmp_path / "a.nc", axes, -DEPTHS.T, units="m")
    assert depth("a.nc") == pytest.approx(21.8)


def test_labels_that_disagree_or_are_no_length_are_asked_about(depth, tmp_path):
    for about in (
        {"units": "m", "long_name": "depth (feet)"},
        {"units": "dbar", "positive": "down"},
    ):
        write.netcdf(tmp_path / "a.nc", AXES, DEPTHS, **about)
        with pytest.raises(InputError, match="Set units"):
            depth("a.nc")
        assert depth("a.nc", units="ft") == pytest.approx(21.8 * 0.3048)


def test_a_curvilinear_grid_is_placed_by_its_latitudes(depth, tmp_path):
    index = {name: (np.arange(21.0), {}) for name in ("j", "i")}
    write.netcdf(tmp_path / "a.nc", index, DEPTHS, name="depth")
    places = write.lon_lat(ORIGIN, np.dstack([NORTH, EAST])).T.reshape(2, 21, 21)
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as dataset:
        for name, values, units in zip(
            ("lon_rho", "lat_rho"), places, ("degrees_east", "degrees_north")
        ):
            dataset.createVariable(name, "f8", ("j", "i"))[:] = values
            dataset[name].units = units
    assert depth("a.nc") == pytest.approx(21.8)


@pytest.mark.parametrize("centred", [0, 1])
def test_gmts_older_layout(depth, tmp_path, centred):
    with netCDF4.Dataset(tmp_path / "a.grd", "w", format="NETCDF3_CLASSIC") as dataset:
        dataset.createDimension("side", 2)
        dataset.createDimension("xysize", DEPTHS.size)
        reach = 100 + 5 * centred
        for name, pair in {
            "x_range": [-reach, reach],
            "y_range": [-reach, reach],
            "dimension": [21, 21],
        }.items():
            dataset.createVariable(name, "f8", ("side",))[:] = pair
        dataset.createVariable("z", "f4", ("xysize",))[:] = -DEPTHS[::-1].ravel()
        dataset["z"].node_offset = centred
    assert depth("a.grd") == pytest.approx(21.8)


@pytest.mark.parametrize(
    ("name", "driver"),
    [
        ("a.bil", "EHdr"),
        ("a.dat", "ENVI"),
        ("a.sdat", "SAGA"),
        ("a.ers", "ERS"),
        ("a.gpkg", "GPKG"),
        ("a.rst", "RST"),
    ],
)
def test_other_grids_that_gdal_reads(depth, tmp_path, name, driver):
    write.raster(tmp_path / name, X, Y, -DEPTHS, "EPSG:32610", driver)
    assert depth(name, (0, 0), units="m") == pytest.approx(20, abs=0.01)


def test_our_esri_reader_agrees_with_gdal(tmp_path):
    write.raster(
        tmp_path / "a.asc", X, Y, np.where(EAST == 0, -1, -DEPTHS), None, "AAIGrid", nodata=-1
    )
    with (tmp_path / "a.asc").open("a") as stream:
        stream.write("CRS\nNOTES 2 lines\n")
    grid = read_esri((tmp_path / "a.asc").read_text())
    with rasterio.open(tmp_path / "a.asc") as dataset:
        theirs = dataset.read(1, masked=True).filled(np.nan)[::-1]
        assert np.allclose(dataset.xy(20, 0), (grid.x[0], grid.y[0]), 0, 1e-6)
    assert np.allclose(grid.read(slice(None), slice(None)), theirs, equal_nan=True)


def test_what_a_prj_file_says_of_heights_holds_whatever_crs_is(depth, tmp_path):
    write.raster(tmp_path / "a.asc", X, Y, -DEPTHS, None, "AAIGrid")
    keywords = "Projection UTM\nZone 10\nDatum NAD83\nUnits METERS\nZunits FEET\nParameters\n"
    for text in (pyproj.CRS("EPSG:26910+6360").to_wkt("WKT1_GDAL"), keywords):
        (tmp_path / "a.prj").write_text(text)
        for keys in ({}, {"crs": "EPSG:26910"}):
            assert depth("a.asc", (0, 0), **keys) == pytest.approx(6.096, abs=1e-3)


def test_a_sites_own_grid_in_feet(depth, tmp_path):
    own = (
        'LOCAL_CS["yard",LOCAL_DATUM["yard",0],UNIT["foot",0.3048],AXIS["X",EAST],AXIS["Y",NORTH]]'
    )
    write.raster(tmp_path / "a.tif", LINE / 0.3048, LINE / 0.3048, -DEPTHS, own)
    with pytest.raises(InputError, match="map is in ft"):
        depth("a.tif")
    assert depth("a.tif", units="m") == pytest.approx(21.8)


def test_a_grid_is_scaled_and_positioned_like_any_data(depth, tmp_path):
    write.raster(tmp_path / "a.tif", LINE / 2, LINE / 2, -DEPTHS / 4)
    lon, lat = write.lon_lat(ORIGIN, [30, 10])[0]
    for position in ([30, 10, 5], {"lat": lat, "lon": lon, "depth": 5}):
        assert depth("a.tif", scale=[2, 2, 4], position=position) == pytest.approx(25.5, abs=1e-3)


def test_heights_from_the_ellipsoid_need_the_seas_level(depth, tmp_path):
    write.raster(tmp_path / "a.tif", X, Y, -23 - DEPTHS, "EPSG:26910", label="Ellipsoid height")
    with pytest.raises(InputError, match="Set water_level"):
        depth("a.tif")
    assert depth("a.tif", (0, 0), water_level=-23) == pytest.approx(20, abs=0.01)


@pytest.mark.parametrize("share", [0.1, 0.7])
@pytest.mark.parametrize(
    ("fill", "level"), [(-1000, 0), (-99, 0), (-555.5, 0), (-327.68, 0), (0, 30)]
)
def test_a_flat_patch_far_below_its_neighbours_is_no_data(depth, tmp_path, fill, level, share):
    edge = 200 * share - 100
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(edge > EAST, fill, level - DEPTHS))
    assert np.isnan(depth("a.tif", (0, edge - 10), water_level=level))
    assert depth("a.tif", (0, 50), water_level=level) == pytest.approx(19)
    assert depth("a.tif", (0, edge - 10), water_level=level, nodata=[]) == pytest.approx(
        level - fill
    )


@pytest.mark.parametrize("floor", [30, 100, 300])
def test_a_flat_floor_round_a_steep_shoal_is_real(depth, tmp_path, floor):
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(np.hypot(EAST, NORTH) < 25, -2, -floor))
    assert depth("a.tif") == pytest.approx(floor)


def test_the_navys_bag_agrees_with_gdal_and_its_blanks_are_uncharted(shared, make_scene):
    file, origin = shared / "data/bathymetry/navo_jd211_2m.bag", {"lat": 65.3075, "lon": -168.3774}
    seabed, uncharted = make_scene(origin=origin, seabed={"file": str(file)}).obstacles
    with rasterio.open(file) as dataset:
        cells = dataset.read(1, masked=True)
        rows, columns = np.random.default_rng(0).integers(1, np.array(cells.shape) - 1, (500, 2)).T
        x, y = map(np.array, dataset.xy(rows, columns))
        places = np.column_stack(write.off_map(origin, dataset.crs.to_wkt(), x, y))
    blank = cells.mask[rows, columns]
    whole = np.array(
        [not cells.mask[r - 1 : r + 2, c - 1 : c + 2].any() for r, c in zip(rows, columns)]
    )
    assert min(blank.sum(), whole.sum()) > 150
    assert np.allclose(seabed.downs_at(places[whole]), -cells[rows, columns][whole], 0, 1e-3)
    assert all(uncharted.encloses((*place, 5)) for place in places[blank])


def test_a_library_that_cannot_be_imported_is_not_a_damaged_file(depth, tmp_path, monkeypatch):
    write.raster(tmp_path / "a.tif", LINE, LINE, -DEPTHS)
    (tmp_path / "rasterio.py").write_text("raise ValueError('numpy.dtype size changed')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "rasterio")
    with pytest.raises(InputError, match=r"cannot be imported \(numpy.dtype.*\[geo\]") as error:
        depth("a.tif")
    assert "damaged" not in str(error.value)


def test_a_file_that_only_points_to_others_is_not_followed(depth, tmp_path):
    write.raster(tmp_path / "b.tif", LINE, LINE, -DEPTHS)
    rasterio.shutil.copy(tmp_path / "b.tif", tmp_path / "a.vrt", driver="VRT")
    with pytest.raises(InputError, match=r"each of them as a \[\[seabed\]\]"):
        depth("a.vrt")


@pytest.mark.parametrize(
    ("own", "whole"),
    [
        ({"Units": "feet"}, {}),
        ({"unit": "ft"}, {}),
        ({}, {"geospatial_vertical_units": "feet"}),
        ({}, {"geospatial_bounds_vertical_crs": "EPSG:8228"}),
        ({"units": "ft"}, {"z_units": "m", "title": "From a chart in fathoms"}),
    ],
)
def test_a_unit_counts_wherever_it_is_stated(depth, tmp_path, own, whole):
    axes = {name: (LINE, {}) for name in ("xc", "yc")}
    write.netcdf(tmp_path / "a.nc", axes, -DEPTHS.T / 0.3048, **own)
    with netCDF4.Dataset(tmp_path / "a.nc", "a") as dataset:
        dataset.setncatts(whole)
    assert depth("a.nc") == pytest.approx(21.8)


@pytest.mark.parametrize(
    ("tags", "cause"),
    [
        ({"TIFFTAG_IMAGEDESCRIPTION": "Elevations in feet"}, "in feet.*Set units"),
        ({"VERTICAL_DATUM": "WGS84"}, "Set water_level"),
    ],
)
def test_a_grids_notes_raise_doubts(depth, tmp_path, tags, cause):
    write.raster(tmp_path / "a.tif", LINE, LINE, -DEPTHS)
    with rasterio.open(tmp_path / "a.tif", "r+") as dataset:
        dataset.update_tags(**tags)
    with pytest.raises(InputError, match=cause):
        depth("a.tif")


def test_an_esri_grids_unit_is_in_the_files_beside_it(depth, tmp_path):
    write.raster(tmp_path / "a.asc", LINE, LINE, -DEPTHS / 0.3048, None, "AAIGrid", units="ft")
    assert depth("a.asc") == pytest.approx(21.8)
    write.raster(tmp_path / "b.asc", X, Y, -DEPTHS * 100, None, "AAIGrid")
    (tmp_path / "b.prj").write_text("Projection UTM\nZone 10\nDatum NAD83\nZunits 100\n")
    assert depth("b.asc", (0, 0)) == pytest.approx(20, abs=0.01)


def test_notes_may_follow_an_esri_grid(depth, tmp_path):
    write.raster(file := tmp_path / "a.asc", LINE, LINE, -DEPTHS, None, "AAIGrid")
    grid = file.read_text()
    for notes in ("Information: none", "// end", "2024-05-01 survey"):
        file.write_text(grid + notes)
        assert depth("a.asc") == pytest.approx(21.8)
    file.write_text(grid + "Depths in feet")
    with pytest.raises(InputError, match="Set units"):
        depth("a.asc")


def test_an_older_geotiff_says_that_it_holds_depths(depth, tmp_path):
    write.raster(tmp_path / "b.tif", X, Y, DEPTHS, "EPSG:26910+5715")
    rasterio.shutil.copy(tmp_path / "b.tif", tmp_path / "a.tif", GEOTIFF_VERSION="1.0")
    assert depth("a.tif", (0, 0)) == pytest.approx(20, abs=0.01)


def test_a_band_is_chosen_by_its_name_and_not_its_place(depth, tmp_path):
    def save(*names):
        place = rasterio.Affine(10, 0, -105, 0, -10, 105)
        with rasterio.open(
            tmp_path / "a.tif", "w", "GTiff", 21, 21, 2, None, place, "float32"
        ) as file:
            file.write(np.array([DEPTHS + 9, DEPTHS[::-1]], "f4"))
            file.descriptions = names

    save("depth uncertainty", "Depth (m)")
    assert depth("a.tif") == pytest.approx(21.8)
    save("max depth", "min depth")
    with pytest.raises(InputError, match="set variable"):
        depth("a.tif")


@pytest.mark.parametrize(("fill", "edge"), [(-9999, 999), (-1000, 90), (-99, 90), (-555, 90)])
def test_a_fill_that_covers_the_whole_scene_is_no_seabed(depth, tmp_path, fill, edge):
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(edge > NORTH, fill, -DEPTHS))
    with pytest.raises(InputError, match=f"every value within the bounds is {fill}"):
        depth("a.tif")
    assert depth("a.tif", nodata=[]) == pytest.approx(-fill)


def test_each_of_several_fills_is_found(depth, tmp_path):
    values = np.select([EAST == -20, EAST == 30], [-500, -700], -DEPTHS)
    write.raster(tmp_path / "a.tif", LINE, LINE, values)
    assert np.isnan([depth("a.tif", (0, east)) for east in (-20, 30)]).all()


def test_a_tile_in_millimetres_is_not_passed_over(make_scene, tmp_path):
    write.raster(tmp_path / "a.tif", LINE, LINE, -1000 * DEPTHS)
    with pytest.raises(InputError, match="past any sea"):
        make_scene(**SITE, seabed=[{"file": "a.tif"}, {"depth": 40}])


@pytest.mark.parametrize("fill", [-50, -44.4])
@pytest.mark.parametrize("deepest", [0, 3])
def test_a_small_odd_fill_is_no_data(depth, tmp_path, fill, deepest):
    floor = 12 + 0.01 * NORTH + deepest * np.maximum(EAST - 20, 0)
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(abs(EAST + 20) < 15, fill, -floor))
    assert np.isnan(depth("a.tif", (0, -20)))
    assert depth("a.tif", (0, 40)) == pytest.approx(12 + 20 * deepest)
    assert depth("a.tif", (0, -20), nodata=[]) == pytest.approx(-fill)


def test_a_small_odd_value_over_most_of_a_grid_is_warned_of(depth, tmp_path, caplog):
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(EAST < 35, -50, -DEPTHS))
    assert depth("a.tif") == pytest.approx(50)
    assert "set nodata = -50" in caplog.text


def test_a_channel_in_a_level_shelf_is_kept_and_warned_of(depth, tmp_path, caplog):
    write.raster(tmp_path / "a.tif", LINE, LINE, np.where(abs(EAST) < 25, -30, -5))
    assert depth("a.tif", (0, 0)) == pytest.approx(30)
    assert "set nodata = -30" in caplog.text


def test_dredged_and_rounded_floors_are_real(depth, tmp_path, caplog):
    for floor in (np.where(abs(EAST) < 25, 21, 12), np.clip(62 - abs(EAST) / 2, 12, 50).round()):
        write.raster(tmp_path / "a.tif", LINE, LINE, -floor)
        assert depth("a.tif", (0, 0)) == floor.max()
    assert not caplog.text


@pytest.mark.parametrize("fill", [-99, -99.9, -128, -327.68])
def test_a_file_of_nothing_but_a_usual_fill_is_no_seabed(depth, tmp_path, fill):
    write.raster(tmp_path / "a.tif", LINE, LINE, np.full(EAST.shape, fill))
    with pytest.raises(InputError, match="taken for no data"):
        depth("a.tif")
    assert depth("a.tif", nodata=[]) == pytest.approx(-fill)


def test_a_plain_at_a_fills_depth_is_real(depth, tmp_path):
    for floor, expected in ((np.where(NORTH < 95, 99, 98), 99), (np.full(EAST.shape, 1000), 1000)):
        write.raster(tmp_path / "a.tif", LINE, LINE, -floor)
        assert depth("a.tif") == expected


@pytest.mark.parametrize(("units", "metres"), [("links", 0.201168), ("m/2", 0.5), ("px", 0.25)])
def test_axes_in_an_unknown_unit_are_asked_about(depth, tmp_path, units, metres):
    write.netcdf(tmp_path / "a.nc", dict.fromkeys("yx", (LINE / metres, {"units": units})), -DEPTHS)
    with pytest.raises(InputError, match=f"axis y is in '{units}'.*Set scale"):
        depth("a.nc")
    assert depth("a.nc", scale=[metres, metres, 1]) == pytest.approx(21.8)
    assert depth("a.nc", crs="local") == pytest.approx(20 + 1.8 * metres)


@pytest.mark.parametrize("units", ["1", "unknown", "Meters", "metres from the quay", "1.0m"])
def test_axes_in_metres_however_labelled_are_read(depth, tmp_path, units):
    write.netcdf(tmp_path / "a.nc", dict.fromkeys("yx", (LINE, {"units": units})), -DEPTHS)
    assert depth("a.nc") == pytest.approx(21.8)


@pytest.mark.parametrize("kind", ["NETCDF4", "NETCDF3_CLASSIC"])
@pytest.mark.parametrize("in_degrees", [True, False])
def test_soundings_listed_in_netcdf(depth, tmp_path, kind, in_degrees):
    lon, lat = write.lon_lat(ORIGIN, np.dstack([NORTH, EAST])).T
    places = {"lat": (lat, "degrees_north"), "lon": (lon, "degrees_east")}
    if not in_degrees:
        places = {"y": (NORTH / 1000, "km"), "x": (EAST, "m")}
    with netCDF4.Dataset(tmp_path / "a.nc", "w", format=kind) as dataset:
        dataset.createDimension("obs", DEPTHS.size)
        columns = places | {"time": (EAST, "s"), "depth": (DEPTHS / 0.3048, "ft")}
        for name, (values, units) in columns.items():
            dataset.createVariable(name, "f8", ("obs",))[:] = values.ravel()
            dataset[name].units = units
    assert depth("a.nc") == pytest.approx(21.8)
