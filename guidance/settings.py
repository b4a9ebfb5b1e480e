"""The settings of the guidance law."""

from dataclasses import dataclass

from ..files.errors import InputError, require_range


@dataclass(frozen=True, kw_only=True)
class Guidance:
    """Settings for `Wlos`. One left as None comes from the vehicle.

    lookahead: how far ahead on the leg to aim, in metres. Shorter closes in harder, and may weave.
    vertical_ratio: the vertical lookahead over the horizontal one.
    acceptance_radius: how near a waypoint the next leg begins, in metres. Larger cuts corners more.
    slow_regions: whether to slow down within `slow_radius` metres of a corner.
    max_slowdown: what the speed is divided by at a U-turn. Gentler turns slow less, in proportion.
    smoothing: the time constant of the filter on the references, in seconds.
    """

    lookahead: float | None = None
    vertical_ratio: float | None = None
    acceptance_radius: float | None = None
    slow_regions: bool = True
    slow_radius: float | None = None
    max_slowdown: float | None = None
    smoothing: float | None = None

    def __post_init__(self) -> None:
        for setting, low, high in (
            ("lookahead", 0.01, 1e4),
            ("vertical_ratio", 0.01, 100),
            ("acceptance_radius", 0.01, 1e4),
            ("slow_radius", 0, 1e4),
            ("max_slowdown", 1, 100),
            ("smoothing", 0.1, 60),
        ):
            if (value := getattr(self, setting)) is not None:
                require_range(f"guidance.{setting}", value, low, high)
        if self.slow_regions not in (True, False):
            raise InputError(f"guidance.slow_regions is {self.slow_regions!r}; give true or false.")
