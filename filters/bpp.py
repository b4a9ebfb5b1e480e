"""The backtracking path planner (Husebø 2022, section 5.2.2)."""

from dataclasses import dataclass
from typing import ClassVar

from ..files.progress import report_progress
from ..geometry import FreeSpace, Limits, Path
from ..geometry.compiled import Floats, kernel
from ..geometry.space import as_points, leg_is_free
from ..geometry.vectors import row


@dataclass(frozen=True)
class Bpp:
    """From each waypoint, go straight to the last point of the path that it sees."""

    name: ClassVar[str] = "bpp"

    def apply(self, path: Path, space: FreeSpace, limits: Limits) -> Path:
        points, kept = as_points(path), [0]
        while kept[-1] < len(points) - 1:
            report_progress("Backtracking", kept[-1] / len(points))
            kept.append(_last_in_sight(space, points, kept[-1]))
        return Path(points[kept])


@kernel
def _last_in_sight(space: FreeSpace, points: Floats, origin: int) -> int:
    for index in range(len(points) - 1, origin + 1, -1):
        if leg_is_free(space, row(points, origin), row(points, index)):
            return index
    return origin + 1
