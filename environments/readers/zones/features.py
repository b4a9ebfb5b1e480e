"""What every file of shapes is opened as, and what a shape's properties say."""

import math
import re
import string
from collections.abc import Mapping
from typing import Any, NamedTuple

from ....files.errors import InputError, suggest
from ....files.numbers import METRES_PER_UNIT, tidy, to_number, unit_name, unit_within

PROPERTIES = ("top", "bottom", "radius")
_TOPS = ("top", "mindepth", "depthmin", "depthtop", "topdepth", "depthfrom", "fromdepth", "downmin")
_BOTTOMS = ("bottom", "maxdepth", "depthmax", "depthbottom", "bottomdepth", "depthto", "todepth")
# A shapefile cuts its names to ten letters.
_BOTTOMS += ("downmax", "depthbott", "bottomdep")
_RADIUS_UNITS = "(radius)?(units?|uom)"
_DEPTH_UNITS = "(depth|z|vert(ical)?)?(units?|uom)"
LEAST_RADIUS = 0.1


class Feature(NamedTuple):
    """`geometry` is shapely's, in the file's x and y. `place` names it in messages."""

    place: str
    geometry: Any
    properties: Mapping[str, Any] = {}


def radius_of(feature: Feature, columns: Mapping[str, str | int]) -> float | None:
    radius = _length(feature, columns.get("radius"), ("radius",), _RADIUS_UNITS)
    if radius is not None and not radius >= LEAST_RADIUS:
        raise InputError(
            f"its radius is {radius:g} m, which may be degrees or kilometres. "
            f'Give {LEAST_RADIUS:g} m or more, or a unit, as in "0.05 km".'
        )
    return radius


def depths_of(
    feature: Feature, columns: Mapping[str, str | int], map_in_feet: bool = False
) -> tuple[float, float] | None:
    """Its top and bottom below the surface. One alone may be something else: a sounding."""
    for key, value in feature.properties.items():
        pair = re.fullmatch(r"\[([^,]+),([^,]+)\]", str(value).strip())
        if _plain(key) in ("down", "depth", "depths", "depthrange") and pair:
            ends = dict(zip(("downmin", "downmax"), pair.groups()))
            feature = feature._replace(properties={**feature.properties, **ends})
    # Where the unit is in doubt, the zone takes the depths of both readings.
    top = _length(feature, columns.get("top"), _TOPS, _DEPTH_UNITS, "ft" if map_in_feet else "m")
    bottom = _length(feature, columns.get("bottom"), _BOTTOMS, _DEPTH_UNITS)
    if top is None and bottom is not None and "bottom" in columns:
        top = 0.0
    if bottom is None and top is not None and "top" in columns:
        bottom = 12_000.0
    if top is None or bottom is None or top == bottom == 0:
        return None
    if bottom <= 0 or top >= bottom:
        raise InputError(
            f"its properties give depths from {top:g} to {bottom:g} m. Depths are positive, with "
            "the top first. Mend them, or set down."
        )
    return top, bottom


def require_known(features: list[Feature], columns: Mapping[str, str | int]) -> None:
    known = sorted({key for feature in features for key in feature.properties})
    for role, name in columns.items():
        if role not in PROPERTIES:
            raise InputError(f"columns: unknown key '{role}'. {suggest(role, PROPERTIES)}")
        if _plain(str(name)) not in map(_plain, known):
            raise InputError(
                f"columns: no shape has a property '{name}'. {suggest(str(name), known)}"
            )


def _length(
    feature: Feature, chosen: Any, usual: tuple[str, ...], units: str, unstated: str = "m"
) -> float | None:
    """In metres, by any unit in the property's name, after its value, or in another property."""
    stated = [str(v) for k, v in feature.properties.items() if v and re.fullmatch(units, _plain(k))]
    for key, value in feature.properties.items():
        if value is None or value != value or not str(value).strip():
            continue
        *words, last = re.findall(r"[^\W_]+", key) or [""]
        unit = unit_name(last) if words else None
        bare = _plain("".join(words) if unit else key)
        if _plain(key) == _plain(str(chosen)) if chosen else bare in usual:
            unit = unit or unit_within(key)
            if not unit and stated and not (unit := unit_name(stated[0])):
                raise InputError(f"its unit '{stated[0]}' is not a known length. Give metres.")
            return _metres(key, value, METRES_PER_UNIT[unit or unstated])
    return None


def _metres(key: str, value: Any, unit: float) -> float:
    written = tidy(str(value))
    number = written.rstrip(string.ascii_letters + " ")
    word = written[len(number) :].strip()
    metres = to_number(number) * (
        METRES_PER_UNIT.get(unit_name(word) or "", math.nan) if word else unit
    )
    if not abs(metres) < 1e6 or re.fullmatch(r"[1-9]\d{0,2},\d{3}", number):
        raise InputError(f"its property {key} is {str(value)[:40]!r}. Give a number of metres.")
    return metres


def _plain(key: str) -> str:
    return re.sub(r"[\W_]", "", key.lower())
