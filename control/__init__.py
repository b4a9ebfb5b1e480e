"""Autopilots, thrust allocation, inverse kinematics and reaching."""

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
