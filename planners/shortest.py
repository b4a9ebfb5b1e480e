"""The default planner."""

from dataclasses import dataclass
from typing import ClassVar

from .geodesic import find_geodesic
from .problem import Problem, Search


@dataclass(frozen=True)
class Shortest:
    """Bidirectional search, informed detours and tightening. It has no settings."""

    name: ClassVar[str] = "shortest"

    def plan(self, problem: Problem) -> Search:
        return find_geodesic(problem)
