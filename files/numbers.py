"""Numbers, angles and units of length as people and spreadsheets write them."""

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

METRES_PER_UNIT = {
    "m": 1.0,
    "cm": 0.01,
    "mm": 0.001,
    "km": 1000.0,
    "in": 0.0254,
    "ft": 0.3048,
    "fathom": 1.8288,
    "dm": 0.1,
    "yd": 0.9144,
    "us-ft": 1200 / 3937,
    "nmi": 1852.0,
}
_SPELLINGS = {
    "us-ft": r"(u\.?s\.?[ _-]?(survey[ _-]?)?|survey[ _-]?)(foot|feet|ft)|(ft|foot|feet)[ _-]?us",
    "ft": r"(int(ernationa)?l[ _]?)?(foot|feet|ft)",
    "nmi": r"nmi?|nautical[ _]miles?",
    "fathom": r"fathoms?|fms?|ftm",
    "in": r"in|inch(es)?",
    "yd": r"yds?|yards?",
} | {
    short + "m": rf"{short}m|{prefix}met(re|er)s?"
    for prefix, short in (("", ""), ("deci", "d"), ("centi", "c"), ("milli", "m"), ("kilo", "k"))
}
PRIME = r"['`\u00b4\u2018\u2019\u2032]"
# A mark is a unit in brackets, or apart at the end. In x' or 'Depth' it is none.
_MARKS = {
    name: re.compile(rf"[(\[] *({mark}) *[)\]]|^[\w ]+[ _]({mark})$")
    for name, mark in (("in", rf'["\u201d\u2033]|{PRIME}{{2}}'), ("ft", PRIME))
}
_PART = r"(\d+(?:[.,]\d*)?)"
_ANGLE = re.compile(
    rf"([nsew+-]?) *{_PART}(?:(?: *(?:[°º˚:*-]|deg|d) *| +){_PART}"
    rf"(?:(?: *['\u2032\u00b4:m-] *| +){_PART}"
    r" *(?:[\"″”]|'')?| *['\u2032\u00b4])?| *(?:[°º˚]|deg))? *([nsew]?)"
)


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


def to_degrees(cell: str, hemispheres: str) -> float:
    """A latitude or longitude in degrees, minutes and perhaps seconds, or NaN.

    hemispheres: the positive and the negative one, "ns" or "ew".
    """
    # In 63d27m00s the s is no hemisphere, and in 63N27.5 the hemisphere parts the numbers.
    cell = re.sub(r"(\dm *[\d.,]+)s", r"\1", cell.lower())
    cell = re.sub(r"^(\d+)([nsew])(?=\d)", r"\2\1 ", cell)
    if not (match := _ANGLE.fullmatch(cell)):
        return math.nan
    side, written = match[1] + match[5], [part for part in match.groups()[1:4] if part]
    parts = [float(part.replace(",", ".")) for part in written]
    if len(parts) == 1 and side.isalpha() and re.match(r"\d{4}", written[0]):
        parts = list(divmod(parts[0], 100))  # as NMEA writes it
        if re.match(r"\d{6}", written[0]):
            parts[:1] = divmod(parts[0], 100)
    whole = all(part.is_integer() for part in parts[:-1])
    if side not in ("", "+", "-", *hemispheres) or not whole or max(parts[1:], default=0) >= 60:
        return math.nan
    sign = -1 if side in ("-", hemispheres[1]) else 1
    return sign * sum(part / 60**place for place, part in enumerate(parts))


def unit_name(written: str) -> str | None:
    """The short name of a unit of length however it is spelled, or None if it is not one."""
    word = written.strip().lower()
    return next((name for name, ways in _SPELLINGS.items() if re.fullmatch(ways, word)), None)


def unit_within(label: str) -> str | None:
    """The unit of length that a label names, as in "Depth (ft)", "z_m" or "depth in feet"."""
    label = re.sub(r"(?<=[a-z])(?=F[te]|M$)", " ", label).lower()
    for name, ways in _SPELLINGS.items():
        # Alone among other words, "in" is no unit.
        ways = r"inch(es)?|(?<=[(\[_])in(?=[)\]]|$)" if name == "in" else ways
        # After a number, as in "2 m grid", it is the unit of something else.
        if re.search(rf"(?<![a-z\d/.])(?<!\d[ -])({ways})(?![a-z/]|\.[a-z])", label):
            return name
    # Of an angle, the marks are minutes and seconds.
    if re.search(r"°|(?<![a-z])(deg|l(at|ong?)(itude)? *[(\[_'])", label) and "depth" not in label:
        return None
    return next((name for name, mark in _MARKS.items() if mark.search(label)), None)
