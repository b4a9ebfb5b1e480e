"""TOML and JSON files, checked against a msgspec schema."""

import json
import math
import re
import tomllib
from pathlib import Path
from typing import Any, TypeVar

import msgspec
import msgspec.inspect

from .errors import InputError, suggest
from .text import read_text

MAX_DOCUMENT_BYTES = 20_000_000
MAX_MAGNITUDE = 1e9

Schema = TypeVar("Schema")


class Entry(msgspec.Struct, forbid_unknown_fields=True, kw_only=True):
    """Base of the tables in a schema."""


def parse_document(file: Path) -> dict[str, Any]:
    """The file's top-level table: JSON if it is named or begins like JSON, else TOML."""
    text = read_text(file, MAX_DOCUMENT_BYTES)
    is_json = file.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        data = json.loads(text, object_pairs_hook=_table) if is_json else tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file}: not valid {'JSON' if is_json else 'TOML'}: {error}.") from None
    if not isinstance(data, dict):
        raise InputError(f"{file}: expected a table of keys and values at the top level.")
    return data


def require_format(data: dict[str, Any], newest: int, file: Path) -> None:
    """Refuse a file from a later release, before its unknown keys can confuse the message."""
    version = next((value for key, value in data.items() if key.lower() == "format"), 1)
    if type(version) is not int or version < 1:
        raise InputError(f"{file}: format is {version!r}; write format = {newest}.")
    if version > newest:
        raise InputError(
            f"{file}: format {version} is newer than this release, which reads up to {newest}. "
            "Upgrade eelpath."
        )


def read_document(file: Path, schema: type[Schema], newest_format: int) -> Schema:
    """Read a file into `schema`. Keys may be in any letter case."""
    data = parse_document(file)
    require_format(data, newest_format, file)
    try:
        return msgspec.convert(_clean(data, msgspec.inspect.type_info(schema), ""), schema)
    except msgspec.ValidationError as error:
        raise InputError(f"{file}: {_in_plain_words(str(error))}") from None
    except InputError as error:
        raise InputError(f"{file}: {error}") from None


def _table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key '{key}' is given twice")
        table[key] = value
    return table


def _clean(value: Any, expected: Any, place: str) -> Any:
    """Lower the keys' case, and refuse unknown keys and unusable numbers."""
    options = getattr(expected, "types", (expected,))
    if isinstance(value, int | float) and not abs(value) <= MAX_MAGNITUDE:
        shown = value if isinstance(value, float) and not math.isfinite(value) else "too large"
        raise InputError(f"{place} is {shown}; give a finite number within ±{MAX_MAGNITUDE:g}.")
    if isinstance(value, list):
        item = next((kind.item_type for kind in options if hasattr(kind, "item_type")), None)
        return [_clean(entry, item, f"{place} {n}") for n, entry in enumerate(value, 1)]
    struct = next((kind for kind in options if hasattr(kind, "fields")), None)
    if not isinstance(value, dict) or struct is None:
        return value
    fields = {field.encode_name: field.type for field in struct.fields}
    prefix = f"{place}: " if place else ""
    cleaned = {}
    for written, entry in value.items():
        key = written.strip().lower()
        if key not in fields:
            raise InputError(f"{prefix}unknown key '{written}'. {suggest(key, fields)}")
        if key in cleaned:
            raise InputError(f"{prefix}the key '{key}' is given twice. Remove one.")
        cleaned[key] = _clean(entry, fields[key], prefix + key)
    return cleaned


def _in_plain_words(message: str) -> str:
    cause, _, location = message.partition(" - at `$")
    place = re.sub(r"\[(\d+)\]", lambda match: f" {int(match[1]) + 1}", location.strip("`."))
    place = place.replace(".", ": ")
    cause = cause.replace("Object missing required field", "add the missing key")
    for term, word in (("float", "a number"), ("int", "a whole number"), ("str", "text")):
        cause = re.sub(rf"`{term}( \| null)?`", word, cause)
    cause = cause.replace("object", "table").replace(" | null", "").replace(" | ", " or ")
    cause = cause[0].lower() + cause[1:].replace("`", "'")
    return f"{place}: {cause}." if place else f"{cause}."
