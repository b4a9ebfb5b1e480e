"""What a filter is."""

from typing import Protocol, runtime_checkable

from ..geometry import FreeSpace, Limits, Path


@runtime_checkable
class Filter(Protocol):
    """Anything with this method. An attribute `name` is used in results if there is one."""

    def apply(self, path: Path, space: FreeSpace, limits: Limits, /) -> Path:
        """A path with the same two ends. Only the checker calls it safe."""
        ...
