"""Autopilots, thrust allocation, inverse kinematics and reaching."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .floating_body import generalized_jacobian, hydrostatics
    from .reach_methods import FeedbackLinearisation, FreeFloating, ResolvedRates, StationKeeping

__all__ = [
    "FeedbackLinearisation",
    "FreeFloating",
    "ResolvedRates",
    "StationKeeping",
    "generalized_jacobian",
    "hydrostatics",
]


def __getattr__(name: str) -> Any:
    """Planning imports this folder too, and should not wait for what only reaching needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = ".reach_methods" if name[0].isupper() else ".floating_body"
    return getattr(import_module(home, __name__), name)
