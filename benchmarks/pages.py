"""Putting measured figures into docs/ompl.md."""

import os
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from eelpath.files.atomic import write_text

PAGE = Path(__file__).resolve().parents[1] / "docs/ompl.md"


def table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def hardware() -> str:
    details = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", details.read_text() if details.exists() else "")
    return (
        f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, {platform.system()}"
    )


def write_section(name: str, text: str) -> None:
    """Replace what stands between the page's two marks of this name."""
    begin, end = f"<!-- {name}: written by make bench -->", f"<!-- end of {name} -->"
    page = PAGE.read_text(encoding="utf-8")
    write_text(PAGE, f"{page[: page.index(begin)]}{begin}\n\n{text}\n\n{page[page.index(end) :]}")
