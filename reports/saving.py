"""Writing a mission's picture or report. The extension picks which."""

import os
from pathlib import Path

from ..files.errors import InputError
from ..missions import Mission

REPORT_EXTENSIONS = (".png", ".svg", ".pdf", ".gif", ".html")


def save_report(mission: Mission, file: str | os.PathLike[str]) -> None:
    """Show a mission, safe or not: as a page (.html), a picture (.png, .svg, .pdf) or a .gif."""
    file = Path(file)
    if file.suffix.lower() not in REPORT_EXTENSIONS:
        raise InputError(f"{file}: a report is one of {', '.join(REPORT_EXTENSIONS)}.")
    if file.suffix.lower() == ".html":
        from .mission_page import save_mission_page

        save_mission_page(mission, file)
        return
    if file.suffix.lower() == ".gif":
        from .animation import save_animation

        save_animation(mission, file)
        return
    from .figures import save_figure
    from .picture import draw_mission

    save_figure(draw_mission(mission), file)
