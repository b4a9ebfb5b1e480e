"""Writing a mission's picture or report. The extension picks which."""

import os
from pathlib import Path

from ..files.errors import InputError
from ..missions import Mission

REPORT_EXTENSIONS = (".png", ".svg", ".pdf", ".gif")


def save_report(mission: Mission, file: str | os.PathLike[str]) -> None:
    """Draw a mission, safe or not, as .png, .svg or .pdf, or animate it as .gif."""
    file = Path(file)
    if file.suffix.lower() not in REPORT_EXTENSIONS:
        raise InputError(f"{file}: a report is one of {', '.join(REPORT_EXTENSIONS)}.")
    if file.suffix.lower() == ".gif":
        from .animation import save_animation

        save_animation(mission, file)
        return
    from .figures import save_figure
    from .picture import draw_mission

    save_figure(draw_mission(mission), file)
