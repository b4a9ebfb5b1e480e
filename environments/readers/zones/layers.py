"""Shapefiles, KML, KMZ and GeoPackage, through pyogrio."""

import re
import tempfile
import warnings
from pathlib import Path, PurePosixPath
from typing import Any

from ....files.errors import InputError
from ....files.text import decode_text, require_file
from ...coordinates.datums import parse_crs
from ..opening import format_of, library, open_zip
from .features import Feature

LAYERED = ("shapefile", "KML", "KMZ", "GeoPackage", "zip")
MAX_SHAPE_BYTES = 500_000_000
MAX_KML_BYTES = 50_000_000
MAX_FEATURES = 200_000
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_NOT_UNPACKED = (".geojson", ".gpkg", ".kmz", ".gml", ".zip")
_OUTLINES = re.compile(r"(?s)<(\w+:|)(Polygon|LinearRing)\b.*?(?:</\1\2\s*>|\Z)")

Layer = tuple[list[Feature], Any]


def read_layers(file: Path) -> Layer:
    """The shapes of every layer, and their coordinate system if it is known."""
    kind = format_of(file)
    require_file(file, MAX_KML_BYTES if kind == "KML" else MAX_SHAPE_BYTES)
    library("pyogrio", "geo", kind)
    with tempfile.TemporaryDirectory() as scratch:
        if kind == "KML":
            files = [_clean_kml(file.read_bytes(), Path(scratch) / "0.kml", [])]
        elif kind in ("KMZ", "zip"):
            files = _unpack(
                file, Path(scratch), MAX_KML_BYTES if kind == "KMZ" else MAX_SHAPE_BYTES
            )
        else:
            files = [file.absolute()]
        layers = [layer for each in files for layer in _layers(each) if layer[0]]
    systems = [crs and parse_crs(crs) for _, crs in layers]
    if any(crs != systems[0] for crs in systems):
        raise InputError("its layers are in different coordinate systems. Export them in one.")
    return [feature for layer in layers for feature in layer[0]], systems[0] if layers else None


def _unpack(file: Path, folder: Path, most_bytes: int) -> list[Path]:
    """Under names of our own, so that nothing lands outside the folder."""
    found, stems = [], {}
    with open_zip(file, most_bytes) as archive:
        members = [PurePosixPath(name) for name in archive.namelist() if "__MACOSX" not in name]
        for member in members:
            suffix = member.suffix.lower()
            own = folder / f"{stems.setdefault(str(member.with_suffix('')), len(stems))}{suffix}"
            if suffix == ".kml":
                names = [each.name for each in members]
                found.append(_clean_kml(archive.read(str(member)), own, names))
            elif suffix in _SHAPEFILE_PARTS:
                own.write_bytes(archive.read(str(member)))
                found += [own] * (suffix == ".shp")
            elif suffix in _NOT_UNPACKED:
                raise InputError(f"{member.name} in it would not be read. Unpack it.")
    if not found:
        raise InputError("there is no shapefile or KML file in it. Unpack it.")
    return found


def _clean_kml(data: bytes, file: Path, beside: list[str]) -> Path:
    text = re.sub(r"^<\?xml.*?\?>", "", decode_text(data).strip("\0 \t\n"), count=1)
    if "<!ENTITY" in text or not re.search(r"<(\w+:)?kml\b", text[:10_000]):
        raise InputError("it is not plain KML. Export it again.")
    links = re.compile(r"<(?:\w+:)?NetworkLink\b.*?</(?:\w+:)?NetworkLink>", re.DOTALL)
    for link in links.findall(text):
        target = re.search(r"href>\s*([^<]*?)\s*<", link)
        if not target or "://" in target[1] or PurePosixPath(target[1]).name not in beside:
            raise InputError("it links to shapes in another file. Save those into it.")
    file.write_text(_OUTLINES.sub(_as_polygon, links.sub("", text)), encoding="utf-8")
    return file


def _as_polygon(outline: re.Match[str]) -> str:
    """KML allows a ring outside any polygon, which GDAL cannot hand over."""
    if outline[2] == "Polygon":
        return outline[0]
    polygon, boundary = (f"{outline[1]}{tag}>" for tag in ("Polygon", "outerBoundaryIs"))
    return f"<{polygon}<{boundary}{outline[0]}</{boundary}</{polygon}"


def _layers(file: Path) -> list[Layer]:
    import pyogrio

    with file.open("rb") as stream:
        head = stream.read(100)
    if file.suffix.lower() == ".shp" or head[:4] == b"\0\0\x27\x0a":
        if head[:4] != b"\0\0\x27\x0a" or 2 * int.from_bytes(head[24:28]) > file.stat().st_size:
            raise InputError("it is not a whole shapefile. Copy or export it again.")
        if not any(file.with_suffix(suffix).is_file() for suffix in (".shx", ".SHX")):
            raise InputError(
                "its .shx file is missing. Copy the .shx, .dbf and .prj files with it."
            )
    elif file.suffix != ".kml" and not head.startswith(b"SQLite format 3"):
        raise InputError("it is not a whole GeoPackage. Copy or export it again.")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        names = [name for name, geometry in pyogrio.list_layers(file) if geometry]
        layers = [_layer(file, name, len(names) > 1) for name in names]
    if file.suffix == ".kml":
        _require_every_polygon(file, layers)
    return layers


def _layer(file: Path, name: str, among_others: bool) -> Layer:
    import shapely
    from pyogrio.raw import read

    about, _, shapes, fields = read(file, layer=name, force_2d=True, max_features=MAX_FEATURES + 1)
    if len(shapes) > MAX_FEATURES:
        raise InputError(f"it has over {MAX_FEATURES:,} shapes, which is the limit. Crop it.")
    features = []
    for row, geometry in enumerate(shapely.from_wkb(shapes, on_invalid="fix")):
        place = f"feature {row + 1}" + f" of layer '{name}'" * among_others
        if geometry is None and shapes[row] is not None:
            raise InputError(f"{place} is not a whole shape. Mend it.")
        properties = {key: field[row] for key, field in zip(about["fields"], fields)}
        parts = [geometry] if geometry else []
        while any(hasattr(part, "geoms") for part in parts):
            parts = list(shapely.get_parts(parts))
        features += [Feature(place, part, properties) for part in parts if not part.is_empty]
    undefined = not about["crs"] or "undefined" in about["crs"][:40].lower()
    return features, None if undefined else about["crs"]


def _require_every_polygon(file: Path, layers: list[Layer]) -> None:
    """GDAL passes over a placemark that it cannot make out."""
    text = re.sub(r"(?s)<!--.*?-->|<!\[CDATA\[.*?\]\]>", "", file.read_text(encoding="utf-8"))
    written = len(re.findall(r"<(?:\w+:)?Polygon\b", text))
    found = sum(f.geometry.geom_type == "Polygon" for layer in layers for f in layer[0])
    if found < written:
        raise InputError(f"only {found} of its {written} polygons could be read. Export it again.")
