"""Comparing planners: many runs, each in a process that may fail or hang, and their statistics."""

from .comparing import compare
from .records import Cell, Comparison, Estimate, Run

__all__ = ["Cell", "Comparison", "Estimate", "Run", "compare"]
