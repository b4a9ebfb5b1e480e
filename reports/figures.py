"""Colours that all pictures share, and saving a figure."""

import warnings
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from ..files.atomic import replacing

SAFE, FAILED = "#1a7f37", "#c62828"
SITE, RAW, ROUTE, TRACK, BODY = "#9aa7b2", "#9467bd", "#0b57d0", "#f28e2b", "#1c1c1c"

# Without a date, the same figure gives the same bytes.
_UNDATED = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}


def save_figure(figure: Figure, file: Path) -> None:
    repeatable = matplotlib.rc_context({"svg.hashsalt": "eelpath"})
    with replacing(file) as draft, repeatable, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure.savefig(draft, dpi=110, metadata=_UNDATED.get(file.suffix.lower()))
