"""Writing a reach's picture. The extension picks the kind."""

import os
from pathlib import Path

from ..files.errors import InputError
from ..missions.reach_record import Reach

PICTURE_EXTENSIONS = (".png", ".svg", ".pdf", ".html")


def save_reach_report(reach: Reach, file: str | os.PathLike[str]) -> None:
    """Draw a reach, safe or not, as .png, .svg or .pdf, or as a page (.html)."""
    file = Path(file)
    if file.suffix.lower() not in PICTURE_EXTENSIONS:
        raise InputError(f"{file}: a reach is drawn as one of {', '.join(PICTURE_EXTENSIONS)}.")
    if file.suffix.lower() == ".html":
        from .reach_page import save_reach_page

        save_reach_page(reach, file)
        return
    from .figures import save_figure
    from .reach_picture import draw_reach

    save_figure(draw_reach(reach), file)
