"""Tables of numbers in text files."""

import csv
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .documents import MAX_MAGNITUDE
from .errors import InputError
from .text import read_text


class Table(NamedTuple):
    """The wanted columns that a file has, and the line that each row came from."""

    columns: dict[str, NDArray[np.float64]]
    lines: NDArray[np.int64]


def read_table(file: Path, names: Mapping[str, Sequence[str]], required: Sequence[str]) -> Table:
    """Read the columns in `names`, each of which lists the other headings that it may have.

    A title above the header, empty rows and other columns are passed over.
    """
    lines = read_text(file).split("\n")
    known = {_plain(alias): name for name, aliases in names.items() for alias in (name, *aliases)}
    for header_line, line in enumerate(lines[:100], 1):
        for delimiter in ",;\t":
            headings = [known.get(_plain(cell)) for cell in _split(line, delimiter)]
            if all(name in headings for name in required):
                return _read_rows(file, lines, header_line, delimiter, headings)
    raise InputError(f"{file}: found no header row with the columns {', '.join(required)}.")


def format_table(columns: Mapping[str, NDArray[np.float64]], decimals: int = 6) -> str:
    """CSV text with a header row."""
    rows = np.round(np.column_stack(list(columns.values())), decimals) + 0.0  # no negative zero
    pattern = ",".join([f"%.{decimals}f"] * len(columns))
    return "\n".join([",".join(columns), *(pattern % tuple(row) for row in rows.tolist())]) + "\n"


def _plain(heading: str) -> str:
    return re.sub(r"[^a-z0-9]", "", heading.lower())


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line or len(line) > csv.field_size_limit():
        return line.split(delimiter)
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _read_rows(
    file: Path, lines: list[str], header_line: int, delimiter: str, headings: list[str | None]
) -> Table:
    wanted = {name: index for index, name in enumerate(headings) if name}
    if repeated := [name for name in wanted if headings.count(name) > 1]:
        raise InputError(f"{file}, line {header_line}: two columns mean {repeated[0]}. Keep one.")
    rows, numbers = [], []
    for number, line in enumerate(lines[header_line:], header_line + 1):
        cells = [cell.strip() for cell in _split(line, delimiter)]
        if not any(cells) or cells[0].startswith("#"):
            continue
        place = f"{file}, line {number}"
        if len(cells) <= max(wanted.values()) or any(cells[len(headings) :]):
            raise InputError(f"{place}: {len(cells)} values under {len(headings)} headings.")
        rows.append([_number(cells[i], delimiter, place, name) for name, i in wanted.items()])
        numbers.append(number)
    if not rows:
        raise InputError(f"{file}: there are no rows under the header.")
    return Table(dict(zip(wanted, np.array(rows).T)), np.array(numbers))


def _number(cell: str, delimiter: str, place: str, name: str) -> float:
    try:
        value = float(cell if delimiter == "," else cell.replace(",", "."))
    except ValueError:
        value = math.nan
    if not abs(value) <= MAX_MAGNITUDE:
        raise InputError(f"{place}: {name} is '{cell[:40]}'; give a finite number.")
    return value
