"""From a scene to a checked, scored mission, and its files."""

from .evaluation import evaluate
from .mission import Mission
from .planning import plan

__all__ = ["Mission", "evaluate", "plan"]
