"""Pictures and reports."""

from .saving import save_report

__all__ = ["save_report"]
