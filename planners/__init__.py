"""Planners find a raw path through a problem's free space."""

from .apf import Apf
from .problem import Planner, Problem, Search
from .rrt_star import RrtStar
from .shortest import Shortest
from .sp_rrt import Entrance, SpRrt

__all__ = ["Apf", "Entrance", "Planner", "Problem", "RrtStar", "Search", "Shortest", "SpRrt"]
