"""What a solver is."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...geometry import Path, Route
from ..judging import Verdict
from ..pipeline.routing import Recipe
from ..task import Task


@dataclass(frozen=True)
class Solution:
    """The whole verdict, the planner's own path, and the filters that were left out, with why."""

    verdict: Verdict
    raw: Path | None = None
    refused: dict[str, str] = field(default_factory=dict)

    def at_work(self, route: Route) -> NDArray[np.bool_]:
        """The waypoints of a dive that the mission is flown for: here, those with a heading."""
        return np.isfinite(route.headings)


Solver = Callable[[Task, Recipe], Solution]
