"""What a vehicle asks of a path's shape."""

from typing import NamedTuple


class Limits(NamedTuple):
    """In metres. Zero asks nothing."""

    body_length: float = 0.0
    shortest_leg: float = 0.0
