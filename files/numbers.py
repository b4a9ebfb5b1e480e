"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Sequence

_TYPOGRAPHY = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u2010": "-", "\u2011": "-", "\u2019": "'"}
    | dict.fromkeys("\u00a0\u202f\u2009", " ")
    | {chr(0xFEE0 + ord(sign)): sign for sign in "0123456789+-.,"}  # full-width
    | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)
_PLAIN = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '.,])\d{3}(?:\2\d{3})*)(?!\2)([.,]\d*)?")
# With one mark and three digits after it, this is a little over one or over a thousand.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}


def tidy(cell: str) -> str:
    """Without padding, typographic signs, or the marks that make a spreadsheet keep it as text."""
    cell = (cell if cell.isascii() else cell.translate(_TYPOGRAPHY)).strip()
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell.removeprefix("'")


def is_number(cell: str) -> bool:
    return bool(_PLAIN.fullmatch(cell) or _GROUPED.fullmatch(cell))


def to_number(cell: str, grouping: str = "") -> float:
    """A tidy cell's value, or NaN. A lone point or comma is decimal unless it is `grouping`."""
    if _PLAIN.fullmatch(cell) and not (grouping and grouping in cell and _TWO_WAYS.fullmatch(cell)):
        return float(cell.replace(",", "."))
    if match := _GROUPED.fullmatch(cell):
        return float(match[1].replace(match[2], "") + (match[3] or "").replace(",", "."))
    return math.nan


def find_grouping(cells: Sequence[str], usual_decimal: str) -> tuple[str, int | None]:
    """The mark that parts thousands in a file, if any, and the first cell that stays in doubt."""
    doubtful: dict[str, int] = {}
    decimal, grouping, small_whole, large_whole = set(), set(), False, False
    for index, cell in enumerate(cells):
        if _TWO_WAYS.fullmatch(cell):
            doubtful.setdefault(cell[-4], index)
        elif plain := _PLAIN.fullmatch(cell):
            mark = "." if "." in cell else "," if "," in cell else ""
            decimal.add(mark)
            small_whole |= not mark and len(plain[1]) <= 3
            large_whole |= not mark and len(plain[1]) > 3
        elif match := _GROUPED.fullmatch(cell):
            grouping.add(match[2])
            decimal.add((match[3] or "")[:1])
    for mark, index in doubtful.items():
        if mark in grouping:
            if mark in decimal:
                return "", index
            return mark, None
        if mark in decimal:
            continue
        mixed = _OTHER_MARK[mark] in decimal or len(doubtful) > 1
        if mixed or (mark != usual_decimal and small_whole and not large_whole):
            return "", index
    return "", None
