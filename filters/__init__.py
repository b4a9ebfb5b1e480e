"""Filters reduce a raw path to waypoints."""

from .bpp import Bpp
from .protocol import Filter
from .slcl import Slcl
from .tighten import Tighten

__all__ = ["Bpp", "Filter", "Slcl", "Tighten"]
