"""Writing a reach's picture. The extension picks the kind."""

import os
from pathlib import Path

from ..files.errors import InputError
from ..missions.reach_record import Reach

PICTURE_EXTENSIONS = (".png", ".svg", ".pdf")


def save_reach_report(reach: Reach, file: str | os.PathLike[str]) -> None:
    """Draw a reach, safe or not, as .png, .svg or .pdf."""
    file = Path(file)
    if file.suffix.lower() not in PICTURE_EXTENSIONS:
        raise InputError(f"{file}: a reach is drawn as one of {', '.join(PICTURE_EXTENSIONS)}.")
    from .figures import save_figure
    from .reach_picture import draw_reach

    save_figure(draw_reach(reach), file)
