"""Pictures and reports."""

from .comparison_files import save_comparison
from .reach_saving import save_reach_report
from .saving import save_report

__all__ = ["save_comparison", "save_reach_report", "save_report"]
