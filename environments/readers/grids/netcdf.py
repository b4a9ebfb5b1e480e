"""Bathymetry in netCDF, as CF and GMT lay it out."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from ....files.errors import InputError, suggest
from ....files.numbers import METRES_PER_UNIT, unit_name, unit_within
from ....numerics.compiled import Floats
from ...coordinates.placement import Raw
from ..meshes.faces import require_point_count
from .grid import Grid
from .labels import attributes_named, described_by, likely_layers
from .netcdf_values import attributes_of, declared_blanks, open_dataset, values_of

_WRITTEN_CRS = ("crs_wkt", "spatial_ref", "esri_pe_string", "proj4", "proj4_params", "proj4text")
_WRITTEN_CRS += ("proj4string", "epsg_code", "epsg", "crs")
_ROLES = (
    ("lon", r"^lon$|^lon |longitude|degrees?_?e"),
    ("lat", r"^lat$|^lat |latitude|degrees?_?n"),
    ("x", r"(?<![a-z])x(?![a-z])|east"),
    ("y", r"(?<![a-z])y(?![a-z])|north"),
)
# Names that say which way an axis runs, where no attribute does.
_ACROSS, _ALONG = r"n?x|e$|col", r"n?y|n$|row"
# What stands for an axis's units where there are none. GMT puts the axis's name there.
_NO_UNITS = r"|1|-|none|n/a|unknown|unspecified|(user_)?[xy](_unit)?|(east|north)(ing)?"


@contextmanager
def open_netcdf(file: Path, variable: str | int | None) -> Iterator[Grid | Raw]:
    """A grid; or soundings, where each value has a place of its own."""
    with open_dataset(file) as dataset:
        if {"x_range", "y_range", "dimension", "z"} <= dataset.variables.keys():
            yield _old_gmt(dataset)
        else:
            name = _choose(dataset.variables, variable)
            listed = len(dataset.variables[name].shape) == 1
            yield _listed_soundings(dataset, name) if listed else _layer(dataset, name)


def _listed_soundings(dataset: Any, name: str) -> Raw:
    variables, about = dataset.variables, attributes_of(dataset.variables[name])
    stated = described_by(name, about, attributes_of(dataset))
    if places := _places(variables, variables[name]):
        return Raw(_soundings(variables, places, name), stated._replace(crs="EPSG:4326"))
    places = _places(variables, variables[name], ("x", "y"))
    rows = _soundings(variables, places, name)
    x_metres, y_metres = (_metres(each, attributes_of(variables[each])) for each in places)
    if x_metres and y_metres:
        rows[:, 1] *= y_metres / x_metres
    hint = {**stated.hint, **_doubt_of_axes(variables, list(places))}
    crs = _crs(dataset, about)
    return Raw(rows, stated._replace(crs=crs, metres=x_metres or y_metres, hint=hint))


def _soundings(variables: dict[str, Any], places: tuple[str, ...], name: str) -> Floats:
    require_point_count(int(np.prod(variables[name].shape)))
    rows = np.column_stack([values_of(variables[each]).ravel() for each in (*places, name)])
    rows[np.isin(rows[:, 2], declared_blanks(variables[name])), 2] = np.nan
    rows = rows[np.isfinite(rows[:, :2]).all(axis=1)]
    if len(rows) < 3:
        raise InputError("there are too few soundings in it to cover an area.")
    return rows


def _layer(dataset: Any, name: str) -> Grid | Raw:
    variables, layer = dataset.variables, dataset.variables[name]
    about = attributes_of(layer)
    stated = described_by(name, about, attributes_of(dataset))
    first, second = layer.dimensions[-2:]
    axes, places = [_axis(variables, first), _axis(variables, second)], _places(variables, layer)
    roles = [axis and _role(axis, attributes_of(variables[axis])) for axis in axes]
    crs = _crs(dataset, about) or ("EPSG:4326" if {"lon", "lat"} & set(roles) else None)
    if places and not (crs and all(axes)):
        return Raw(_soundings(variables, places, name), stated._replace(crs="EPSG:4326"))
    if roles[0] and roles[0] == roles[1]:
        raise InputError(f"its axes {first} and {second} are both labelled {roles[0]}. Mend them.")
    transposed = roles[0] in ("lon", "x") or roles[1] in ("lat", "y")
    if not any(roles):
        transposed = bool(re.match(_ACROSS, first.lower()) and re.match(_ALONG, second.lower()))
    ordered = axes[::-1] if transposed else axes
    y, x = (variables[axis] for axis in ordered)
    y_metres, x_metres = (_metres(str(axis), attributes_of(variables[axis])) for axis in ordered)
    x_metres, y_metres = x_metres or y_metres, y_metres or x_metres

    def read(rows: slice, columns: slice) -> Floats:
        if transposed:
            return values_of(layer, (..., columns, rows)).T
        return values_of(layer, (..., rows, columns))

    ys = _lines(y) * ((y_metres or 1.0) / (x_metres or 1.0))
    doubt = _doubt_of_axes(variables, [str(axis) for axis in ordered])
    stated = stated._replace(crs=crs, metres=x_metres, hint={**stated.hint, **doubt})
    return Grid(_lines(x), ys, read, stated, blanks=declared_blanks(layer))


def _lines(axis: Any) -> Floats:
    """Single precision puts a latitude up to 0.4 m out, which even spacing can take back."""
    lines, counted = values_of(axis), np.arange(axis.shape[0])
    if len(lines) < 3 or not np.array_equal(lines, lines.astype("f4")):
        return lines
    even = np.polynomial.Polynomial.fit(counted, lines, 1)(counted)
    error = np.abs(even - lines).max()
    return even if 1e-8 < error <= np.spacing(np.abs(lines).max().astype("f4")) else lines


def _old_gmt(dataset: Any) -> Grid:
    """One long row of values, from the north-west corner."""
    variables, layer = dataset.variables, dataset.variables["z"]
    width, height = (int(size) for size in values_of(variables["dimension"]))
    centred = int(attributes_of(layer).get("node_offset", 0))
    x, y = (
        np.interp(
            np.arange(count) + centred / 2, [0, count - 1 + centred], values_of(variables[name])
        )
        for name, count in (("x_range", width), ("y_range", height))
    )

    def read(rows: slice, columns: slice) -> Floats:
        starts = range(rows.start * width, rows.stop * width, width)
        return np.array(
            [values_of(layer, slice(k + columns.start, k + columns.stop)) for k in starts]
        )

    across, upright = (
        attributes_of(variables[n]).get("units", "") if n in variables else ""
        for n in ("x_range", "z_range")
    )
    crs = "EPSG:4326" if _role("", {"units": across}) == "lon" else None
    stated = described_by(str(upright), {}, attributes_of(dataset))
    metres = _metres("", {"units": across})
    hint = {**stated.hint, **_doubt_of_axes(variables, ["x_range", "y_range"])}
    return Grid(x, y[::-1], read, stated._replace(crs=crs, metres=metres, hint=hint))


def _choose(variables: dict[str, Any], wanted: str | int | None) -> str:
    layers = [
        name
        for name, variable in variables.items()
        if len(variable.shape) >= 2
        and all(size == 1 for size in variable.shape[:-2])
        and name not in (places := _places(variables, variable))
        and (places or all(_axis(variables, each) for each in variable.dimensions[-2:]))
    ]
    if not layers:
        layers = [
            name
            for name, variable in variables.items()
            if len(variable.shape) == 1
            and (places := _places(variables, variable) or _places(variables, variable, ("x", "y")))
            and name not in places
        ]
    if not layers:
        raise InputError(
            "no variable lies on two coordinate axes. Regrid it, for example with gdalwarp."
        )
    if isinstance(wanted, int) and 1 <= wanted <= len(layers):
        return layers[wanted - 1]
    if wanted is not None:
        if wanted not in layers:
            raise InputError(f"there is no variable '{wanted}'. {suggest(str(wanted), layers)}")
        return str(wanted)
    likely = likely_layers(layers)
    if len(likely) > 1:
        raise InputError(f"set variable to the one that is the seabed: {', '.join(likely)}.")
    return likely[0]


def _axis(variables: dict[str, Any], dimension: str) -> str | None:
    """The variable that holds the coordinates along a dimension, which most often has its name."""
    along = [name for name, each in variables.items() if tuple(each.dimensions) == (dimension,)]
    known = [name for name in along if _role(name, attributes_of(variables[name]))]
    if dimension in along and (dimension in known or len(known) != 1):
        return dimension
    return known[0] if len(known) == 1 else None


def _places(
    variables: dict[str, Any], layer: Any, roles: tuple[str, str] = ("lon", "lat")
) -> tuple[str, ...]:
    """The variables that give each of its values a place, if the file has them."""
    found = {}
    for name, each in variables.items():
        if tuple(each.dimensions) == tuple(layer.dimensions[-2:]):
            found.setdefault(_role(name, attributes_of(each)), name)
    return tuple(found[role] for role in roles) if set(roles) <= found.keys() else ()


def _role(name: str, about: dict[str, Any]) -> str | None:
    """By the firmest label that tells."""
    labels = [str(about.get(key, "")) for key in ("units", "standard_name", "axis", "long_name")]
    found = [
        role
        for label in (*labels, name)
        for role, pattern in _ROLES
        if re.search(pattern, label.lower())
    ]
    if not found:
        return None
    in_degrees = {"x": "lon", "y": "lat"}.get(found[0])
    return (
        in_degrees if in_degrees and in_degrees in found and not unit_name(labels[0]) else found[0]
    )


def _units(about: dict[str, Any]) -> str:
    return str([*attributes_named(about, "units?"), ""][0]).strip()


def _doubt_of_axes(variables: dict[str, Any], axes: list[str]) -> dict[str, str]:
    """A `Stated.hint`, if an axis has units that are no known length."""
    for name in axes:
        units = _units(about := attributes_of(variables[name]))
        if not re.fullmatch(_NO_UNITS, units.lower()) and not _metres(name, about):
            return {"scale": f"its axis {name} is in '{units[:40]}', which is not a known length."}
    return {}


def _metres(name: str, about: dict[str, Any]) -> float | None:
    units = _units(about)
    if "deg" in units.lower():
        return None
    if re.fullmatch(_NO_UNITS, units.lower()):
        named = unit_within(str(about.get("long_name", ""))) or unit_within(name)
        return METRES_PER_UNIT.get(named or "")
    scaled = re.fullmatch(r"([\d.]+(?:e[+-]?\d+)?)[\s*]*(\D+)", units)
    if scaled and (unit := unit_name(scaled[2])):
        return float(scaled[1]) * METRES_PER_UNIT[unit]
    # A factor in another form, as in "m*100", must not be lost.
    if re.search(r"[*^/x] *\d|\d *[*^x]", units):
        return None
    return METRES_PER_UNIT.get(unit_name(units) or unit_within(units) or "")


def _crs(dataset: Any, about: dict[str, Any]) -> Any:
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    named = str(about.get("grid_mapping", "")).partition(":")[0].strip()
    names = [name for name in (named, "crs", "spatial_ref") if name in dataset.variables]
    mappings = [attributes_of(dataset.variables[name]) for name in names]
    for mapping in mappings:
        with suppress(CRSError, KeyError):
            return CRS.from_cf(mapping)
    for holder in (*mappings, about, attributes_of(dataset)):
        for written in (value for key, value in holder.items() if key.lower() in _WRITTEN_CRS):
            with suppress(CRSError, ValueError, TypeError):
                return CRS.from_user_input(written if isinstance(written, str) else int(written))
    return None
