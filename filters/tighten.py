"""Move and drop waypoints until a few long legs remain."""

from dataclasses import dataclass
from typing import ClassVar

from ..files.errors import require_range
from ..geometry import FreeSpace, Limits, Path
from ..geometry.chance import new_dice
from ..geometry.merging import DEFAULT_ALLOWANCE, merge_corners
from ..geometry.polish import Taste, polish
from ..geometry.space import as_points
from ..geometry.taut import pull_taut

MOVES_PER_POINT = 500


@dataclass(frozen=True, kw_only=True)
class Tighten:
    """Pull the path taut, then merge neighbouring waypoints, cheapest first.

    Where that would break the vehicle's limits, it shortens the path in small steps within them.

    allowance: the share of the taut length that may be spent on having fewer waypoints. Legs
        shorter than the vehicle's shortest are merged at any price, where there is room.
    """

    name: ClassVar[str] = "tighten"

    allowance: float = DEFAULT_ALLOWANCE

    def __post_init__(self) -> None:
        require_range("tighten.allowance", self.allowance, 0, 1)

    def apply(self, path: Path, space: FreeSpace, limits: Limits) -> Path:
        taut = Path(pull_taut(space, as_points(path), 3))
        merged = merge_corners(space, taut, limits.shortest_leg, self.allowance)
        if limits.allow(merged) or not limits.allow(path):
            return merged
        taste = Taste(corner=self.allowance * path.length / len(path))
        return polish(space, limits, taste, path, new_dice(0), MOVES_PER_POINT)
