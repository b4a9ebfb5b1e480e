"""Reading text as people save it, writing files atomically, and the error for bad input."""

from .errors import InputError

__all__ = ["InputError"]
