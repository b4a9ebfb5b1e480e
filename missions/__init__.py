"""From a scene to a checked, scored mission, and its files."""

from .comparing import Comparison, compare
from .evaluation import evaluate
from .mission import Mission
from .planning import plan
from .reach_record import Reach
from .reaching import reach

__all__ = ["Comparison", "Mission", "Reach", "compare", "evaluate", "plan", "reach"]
