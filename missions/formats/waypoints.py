"""What a waypoint file gives."""

from typing import NamedTuple

from ...geometry.compiled import Floats


class Waypoints(NamedTuple):
    """Rows of north, east and down, and the speed on the leg to each if the file has speeds."""

    points: Floats
    speeds: Floats | None
    follows_head: bool = False
