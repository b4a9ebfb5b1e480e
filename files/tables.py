"""Tables of numbers in text files."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .documents import MAX_MAGNITUDE
from .errors import InputError
from .layout import (
    MAX_TITLE_LINES,
    SPACES,
    Layout,
    data_rows,
    find_layout,
    is_comment,
    numbered_layout,
    split_line,
)
from .numbers import (
    METRES_PER_UNIT,
    PRIME,
    find_grouping,
    is_number,
    to_degrees,
    to_number,
    unit_name,
    unit_within,
)
from .progress import log
from .text import read_text

MAX_ROWS = 10_000_000

_BLANKS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null"}
_IN_METRES = re.compile(r".*\d ?m")
_OTHER_UNITS = {"", "-", "m/s", "deg", "degrees", "°", "s"}
_LONE_PRIME = re.compile(rf"(?<![^\s,;|(\[]){PRIME}(?![^\s,;|)\]])")
_HEMISPHERES = {"lat": "ns", "lon": "ew"}
_MINUTES = re.compile(r"((lat|lon)[a-z]*[\W_]*)?min(utes?|s)?\W*", re.IGNORECASE)
_TOTAL = re.compile(
    r"(grand |sub)?(totals?|totalt|totaal|totale|summ?[ae]?|somme|gesamt|итого|合[计計])\b"
    r"|(average|avg|mean|median|max(imum)?|min(imum)?|count|[Σ∑])[ .:]*$",
    re.IGNORECASE,
)
_STATISTICS = (np.sum, np.mean, np.median, np.max, np.min, np.count_nonzero)


class Table(NamedTuple):
    """The wanted columns that a file has, and the line that each row came from.

    units: of the columns for which the file states one. headings: as they are written.
    notes: its title, the comments at its head and foot, and what a column of units begins with.
    """

    columns: dict[str, NDArray[np.float64]]
    lines: NDArray[np.int64]
    units: Mapping[str, str] = {}
    notes: str = ""
    headings: Mapping[str, str] = {}


def read_table(
    file: Path,
    names: Mapping[str, Sequence[str]],
    required: Sequence[str],
    *,
    unheaded: Sequence[str] = (),
    allow_blanks: bool = False,
    places: dict[str, int] | None = None,
) -> Table:
    """Read the columns in `names`, each of which lists the other headings that it may have.

    A title above the header, comments, empty rows and other columns are passed over, as are a row
    of totals and a column that is not `required` and is empty. A column whose name ends in `_m` is
    turned into metres from the unit that the file states, and one whose name begins with `lat` or
    `lon` may be in degrees and minutes.

    unheaded: what the first columns mean if there is no header. By default there must be one.
    allow_blanks: read an empty cell, or NaN, as NaN. By default every value is finite.
    places: each column's index, which holds whatever the header says.
    """
    text = read_text(file).rstrip("\n\x1a")
    if text.count("\n") > MAX_ROWS + MAX_TITLE_LINES:
        raise InputError(f"{file}: over the limit of {MAX_ROWS:,} rows. Crop or thin it.")
    lines = text.split("\n")
    del text
    if file.suffix.lower() == ".pts":
        _blank_counts(file, lines)
    top = lines[:MAX_TITLE_LINES]
    if places:
        layout = numbered_layout(file, top, places)
    else:
        layout = find_layout(file, top, names, required, unheaded)
    title = "\n".join(lines[: layout.lines_above - bool(layout.header)])
    heading = lines[layout.lines_above - 1] if layout.header else None
    layout, units = _under_the_header(file, lines, layout)
    table = _read_plain(lines, layout, allow_blanks)
    table = table or _read_any(file, lines, layout, heading, required, allow_blanks)
    table = _without_totals(file, lines, layout, table)
    if not places:
        _require_no_stray_columns(file, layout, table)
    for name in units.keys() & table.columns.keys():
        if name.endswith("_m"):
            table.columns[name] *= METRES_PER_UNIT[units[name]]
    notes = "\n".join([title, *_notes(lines, layout, table)])
    headings = {name: layout.header[k] for name, k in layout.columns.items() if layout.header}
    return table._replace(units=units, notes=notes, headings=headings)


def format_table(columns: Mapping[str, NDArray[np.float64]], decimals: int = 6) -> str:
    """CSV text with a header row."""
    rows = np.round(np.column_stack(list(columns.values())), decimals) + 0.0  # no negative zero
    pattern = ",".join([f"%.{decimals}f"] * len(columns))
    return "\n".join([",".join(columns), *(pattern % tuple(row) for row in rows.tolist())]) + "\n"


def _blank_counts(file: Path, lines: list[str]) -> None:
    """In a PTS file, each scan begins with the count of its points."""
    counts = [k for k, line in enumerate(lines) if len(line) < 20 and line.strip().isdecimal()]
    for first, end in zip(counts, [*counts[1:], len(lines)]):
        if int(lines[first]) > end - first - 1:
            raise InputError(
                f"{file}, line {first + 1}: this counts {int(lines[first]):,} points, and "
                f"{end - first - 1:,} follow. It is cut short; export it again."
            )
        lines[first] = ""


def _notes(lines: list[str], layout: Layout, table: Table) -> list[str]:
    first, last = table.lines[0] - 1, table.lines[-1]
    around = lines[layout.lines_above : first] + lines[last : last + MAX_TITLE_LINES]
    cells = zip(layout.header, split_line(lines[first], layout.delimiter))
    stated = [f"{heading}: {cell}" for heading, cell in cells if re.search("(?i)units?$", heading)]
    return [*filter(is_comment, around), *stated]


def _require_no_stray_columns(file: Path, layout: Layout, table: Table) -> None:
    """Refuse a column of point numbers that is taken for x, and minutes that would be lost."""
    name, first = next(iter(table.columns.items()), ("", np.empty(0)))
    has_spare = not layout.header and layout.width > len(layout.columns)
    if has_spare and len(first) > 3 and first[0] % 1 == 0 and np.all(np.diff(first) == 1):
        raise InputError(
            f"{file}: its first column counts the rows, and so is hardly {name}. Put a header on "
            "top, or say which is which, as in columns = { north = 2, east = 3, up = 4 }."
        )
    whole = [k for k in table.columns if k[:3] in _HEMISPHERES and not np.any(table.columns[k] % 1)]
    if whole and any(map(_MINUTES.fullmatch, layout.header)):
        raise InputError(
            f"{file}: its degrees and minutes are in separate columns. "
            "Join them in one, as in 63 27.5 N."
        )


def _under_the_header(
    file: Path, lines: list[str], layout: Layout
) -> tuple[Layout, dict[str, str]]:
    """Past any row of units and any count of the rows; and each column's stated unit."""
    labels, first = [layout.header], layout.lines_above
    for index in range(first, min(first + 5, len(lines)) if layout.header else 0):
        cells = split_line(_LONE_PRIME.sub("ft", lines[index]), layout.delimiter)
        words = [cell.strip("()[]").lower() for cell in cells]
        if all(word in _OTHER_UNITS or unit_name(word) for word in words):
            labels.append([f"({word})" for word in words])
        elif len(layout.columns) > 2 and cells[0].isdecimal() and not any(cells[1:]):
            rows = sum(1 for line in lines[index + 1 :] if line.strip(" \t,;"))
            if int(cells[0]) != rows:
                raise InputError(
                    f"{file}, line {index + 1}: this counts {int(cells[0]):,} rows, and "
                    f"{rows:,} follow. Export it again, or remove the line."
                )
        else:
            break
        first = index + 1
    units = {}
    for name, index in layout.columns.items():
        stated = {unit_within(row[index]) for row in labels if index < len(row)} - {None}
        if len(stated) > 1:
            both = " and ".join(sorted(map(str, stated)))
            raise InputError(f"{file}, line {first}: {name} is said to be in {both}. Keep one.")
        if stated:
            units[name] = stated.pop()
    return layout._replace(lines_above=first), units


def _without_totals(file: Path, lines: list[str], layout: Layout, table: Table) -> Table:
    """Less the rows at the foot that a spreadsheet has worked out from the rest."""
    values, count = np.column_stack(list(table.columns.values())), len(table.lines)

    def label(row: int) -> str | None:
        cells = split_line(lines[table.lines[row] - 1], layout.delimiter)
        return next(filter(_TOTAL.match, cells), None)

    kept = count
    while kept > 1 and label(kept - 1):
        kept -= 1
    labelled = [row for row in range(count) if label(row)] if count < 10_000 else range(kept, count)
    for row in labelled:
        usual = [work(values[:kept], axis=0) for work in _STATISTICS]
        if row < kept or not np.isclose(usual, values[row], 1e-6, 0.006).all(axis=1).any():
            raise InputError(
                f"{file}, line {table.lines[row]}: the row '{label(row)}' looks like a total. "
                "Remove it, or give it another name."
            )
        log.warning(f"{file.name}, line {table.lines[row]}: the row '{label(row)}' is left out.")
    above, last = values[: kept - 1], values[kept - 1]
    summed = kept > 2 and len(last) > 2 and np.allclose(above.sum(axis=0), last, 1e-9, 1e-6)
    if summed and np.sum(np.count_nonzero(above, axis=0) > 1) > 1:
        raise InputError(
            f"{file}, line {table.lines[kept - 1]}: this row is the sum of those above it. "
            "Remove it if it is a total. If it is a point, move it by a millimetre."
        )
    return Table(
        {name: column[:kept] for name, column in table.columns.items()}, table.lines[:kept]
    )


def _read_plain(lines: list[str], layout: Layout, allow_blanks: bool) -> Table | None:
    """The quick way, for a table of nothing but plain numbers."""
    body = lines[layout.lines_above :]
    if not body or not body[0].strip():
        return None
    if layout.delimiter == ";":
        # One mark that is plainly decimal, and no sign of the other, leaves no doubt.
        mark, other = (",", ".") if "," in body[0] else (".", ",")
        sure = re.search(rf"\{mark}(\d{{1,2}}|\d{{4,}})\b", "\n".join(body[:1000]))
        if not sure or any(other in line for line in body):
            return None
        body = [line.replace(",", ".") for line in body]
    delimiter = None if layout.delimiter == SPACES else layout.delimiter
    try:
        values = np.loadtxt(body, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    if values.shape != (len(body), layout.width):
        return None
    values = values[:, list(layout.columns.values())]
    if not np.all((np.abs(values) <= MAX_MAGNITUDE) | (allow_blanks & np.isnan(values))):
        return None
    numbers = np.arange(len(body)) + layout.lines_above + 1
    return Table(dict(zip(layout.columns, values.T)), numbers)


def _read_any(
    file: Path,
    lines: list[str],
    layout: Layout,
    heading: str | None,
    required: Sequence[str],
    allow_blanks: bool,
) -> Table:
    names, cells, numbers = list(layout.columns), [], []
    for number, row in data_rows(file, lines, layout, heading):
        wanted = [row[index] if index < len(row) else "" for index in layout.columns.values()]
        at_foot = numbers and len(lines) - number < 10 and any(map(_TOTAL.match, row))
        if at_foot and sum(bool(re.search(r"\d", cell)) for cell in wanted) < min(len(wanted), 3):
            log.warning(f"{file.name}, line {number}: the row of totals is left out.")
            continue
        cells += wanted
        numbers.append(number)
    if not numbers:
        raise InputError(f"{file}: there are no rows under the header.")

    for column in (k for k, name in enumerate(names) if name.endswith("_m")):
        cells[column :: len(names)] = [
            cell[:-1].rstrip() if _IN_METRES.fullmatch(cell) else cell
            for cell in cells[column :: len(names)]
        ]

    def subject(index: int) -> str:
        row, column = divmod(index, len(names))
        shown = f"{cells[index][:40]!r}" if cells[index] else "empty"
        return f"{file}, line {numbers[row]}: {names[column]} is {shown}"

    angles = {}
    for column, name in enumerate(names):
        if hemispheres := _HEMISPHERES.get(name[:3]):
            for index in range(column, len(cells), len(names)):
                if not is_number(cells[index]):
                    angles[index] = to_degrees(cells[index], hemispheres)

    grouping, doubtful = find_grouping(cells, "," if layout.delimiter == ";" else ".")
    if doubtful is not None:
        raise InputError(
            f"{subject(doubtful)}, where '{cells[doubtful][-4]}' may mark decimals or thousands. "
            "Save it with one decimal mark throughout, and no thousands separators."
        )
    values = np.array([to_number(cell, grouping) for cell in cells]).reshape(-1, len(names))
    values.flat[list(angles)] = list(angles.values())
    kept = [name in required or any(cells[k :: len(names)]) for k, name in enumerate(names)]
    for index in np.flatnonzero(~(np.abs(values) <= MAX_MAGNITUDE) & kept).tolist():
        if not (allow_blanks and cells[index].lower() in _BLANKS):
            raise InputError(f"{subject(index)}; give a number within ±{MAX_MAGNITUDE:g}.")
    columns = {name: column for name, column, keep in zip(names, values.T, kept) if keep}
    return Table(columns, np.array(numbers))
