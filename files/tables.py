"""Tables of numbers in text files."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .documents import MAX_MAGNITUDE
from .errors import InputError
from .layout import MAX_TITLE_LINES, SPACES, Layout, find_layout, is_comment, split_line
from .numbers import find_grouping, is_number, to_number
from .progress import report_progress
from .text import read_text

MAX_ROWS = 10_000_000

_BLANKS = {"", "nan", "-nan", "na", "n/a", "#n/a", "null"}
_IN_METRES = re.compile(r".*\d ?m")
_OWN_UNITS = {"", "-", "m", "m/s", "deg", "degrees", "°", "s", "metres", "meters"}


class Table(NamedTuple):
    """The wanted columns that a file has, and the line that each row came from."""

    columns: dict[str, NDArray[np.float64]]
    lines: NDArray[np.int64]


def read_table(
    file: Path,
    names: Mapping[str, Sequence[str]],
    required: Sequence[str],
    *,
    unheaded: Sequence[str] = (),
    allow_blanks: bool = False,
) -> Table:
    """Read the columns in `names`, each of which lists the other headings that it may have.

    A title above the header, comments, empty rows and other columns are passed over, as is a
    column that is not `required` and is empty.

    unheaded: what the first columns mean if there is no header. By default there must be one.
    allow_blanks: read an empty cell, or NaN, as NaN. By default every value is finite.
    """
    text = read_text(file).rstrip("\n\x1a")
    if text.count("\n") > MAX_ROWS + MAX_TITLE_LINES:
        raise InputError(f"{file}: over the limit of {MAX_ROWS:,} rows. Crop or thin it.")
    lines = text.split("\n")
    del text
    layout = find_layout(file, lines[:MAX_TITLE_LINES], names, required, unheaded)
    if table := _read_plain(lines, layout, allow_blanks):
        return table
    return _read_any(file, lines, layout, required, allow_blanks)


def format_table(columns: Mapping[str, NDArray[np.float64]], decimals: int = 6) -> str:
    """CSV text with a header row."""
    rows = np.round(np.column_stack(list(columns.values())), decimals) + 0.0  # no negative zero
    pattern = ",".join([f"%.{decimals}f"] * len(columns))
    return "\n".join([",".join(columns), *(pattern % tuple(row) for row in rows.tolist())]) + "\n"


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
    file: Path, lines: list[str], layout: Layout, required: Sequence[str], allow_blanks: bool
) -> Table:
    names, cells, numbers = list(layout.columns), [], []
    for number, row in _data_rows(file, lines, layout):
        cells += [row[index] if index < len(row) else "" for index in layout.columns.values()]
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

    grouping, doubtful = find_grouping(cells, "," if layout.delimiter == ";" else ".")
    if doubtful is not None:
        raise InputError(
            f"{subject(doubtful)}, where '{cells[doubtful][-4]}' may mark decimals or thousands. "
            "Save it with one decimal mark throughout, and no thousands separators."
        )
    values = np.array([to_number(cell, grouping) for cell in cells]).reshape(-1, len(names))
    kept = [name in required or any(cells[k :: len(names)]) for k, name in enumerate(names)]
    for index in np.flatnonzero(~(np.abs(values) <= MAX_MAGNITUDE) & kept).tolist():
        if not (allow_blanks and cells[index].lower() in _BLANKS):
            raise InputError(f"{subject(index)}; give a number within ±{MAX_MAGNITUDE:g}.")
    columns = {name: column for name, column, keep in zip(names, values.T, kept) if keep}
    return Table(columns, np.array(numbers))


def _data_rows(file: Path, lines: list[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    began, heading = False, lines[layout.lines_above - 1] if layout.header else None
    for number, cells in _records(file, lines, layout):
        if number % 50_000 == 0:
            report_progress(f"Reading {file.name}", number / len(lines))
        if not any(cells) or lines[number - 1] == heading:
            continue
        if not began and all(cell.strip("()[]").lower() in _OWN_UNITS for cell in cells):
            continue
        began = True
        # A surplus number, or a lost one between spaces, would shift the rest to wrong columns.
        surplus = any(map(is_number, cells[layout.width :]))
        if surplus or (layout.delimiter == SPACES and len(cells) < layout.width):
            hint = " With decimal commas, part the values by semicolons."
            raise InputError(
                f"{file}, line {number}: {len(cells)} values in a table of {layout.width} columns."
                + (hint if surplus and layout.delimiter == "," else " Mend the row.")
            )
        yield number, cells


def _records(file: Path, lines: list[str], layout: Layout) -> Iterator[tuple[int, list[str]]]:
    """Each row's first line and its cells. A quoted cell may run over several lines."""
    index, delimiter = layout.lines_above, layout.delimiter
    opens_quote = re.compile(rf'(^|{re.escape(delimiter)}) *"([^"]|"")*$')
    while index < len(lines):
        line, first = lines[index], index + 1
        index += 1
        if is_comment(line.partition(delimiter)[0] or line):
            continue
        while line.count('"') % 2 and opens_quote.search(line):
            following = split_line(lines[index], delimiter) if index < len(lines) else None
            if (
                following is None
                or len(line) > csv.field_size_limit()
                or _is_row(following, layout)
            ):
                raise InputError(f"{file}, line {first}: a quotation mark is not closed.")
            line, index = f"{line} {lines[index]}", index + 1
        yield first, split_line(line, delimiter)


def _is_row(cells: list[str], layout: Layout) -> bool:
    return all(i < len(cells) and is_number(cells[i]) for i in layout.columns.values())
