"""Pictures and reports."""

from .reach_saving import save_reach_report
from .saving import save_report

__all__ = ["save_reach_report", "save_report"]
