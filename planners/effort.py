"""A search's effort, handed out in slices so that progress shows and Ctrl-C works."""

import math
import time
from collections.abc import Iterator

from ..files.progress import report_progress

SLICE_SECONDS = 0.1


class Effort:
    """Counts iterations, or seconds from its creation if there is a time limit.

    Slices are sized by the clock, so a kernel's result must not depend on where they are cut.
    """

    def __init__(self, time_limit: float | None) -> None:
        self._time_limit = time_limit
        self._began = time.perf_counter()

    def slices(self, stage: str, iterations: int, first: int) -> Iterator[int]:
        """Sizes of slices that add up to `iterations`, or that fill the time limit."""
        done, size = 0, first
        while True:
            began = time.perf_counter()
            if self._time_limit is None:
                size, seconds = min(size, iterations - done), SLICE_SECONDS
                fraction = done / iterations if iterations else 1.0
            else:
                seconds = min(SLICE_SECONDS, (self._began + self._time_limit - began) / 2)
                fraction = (began - self._began) / self._time_limit
            if fraction >= 1:
                return
            report_progress(stage, fraction)
            yield size
            done += size
            rate = size / max(time.perf_counter() - began, 1e-6)
            size = max(1, min(4 * size, int(rate * seconds)))

    def steps(self, stage: str, count: int) -> Iterator[int]:
        """Count to `count`, or for as long as the time limit lasts."""
        done, reported = 0, -math.inf
        while self.seconds_left() > 0 and (done < count or self._time_limit is not None):
            if (now := time.perf_counter()) > reported + SLICE_SECONDS:
                spent = self._time_limit and (now - self._began) / self._time_limit
                report_progress(stage, spent or done / count)
                reported = now
            yield done
            done += 1

    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        if self._time_limit is None:
            return math.inf
        return self._began + self._time_limit - time.perf_counter()

    def describe(self, iterations: int) -> str:
        if self._time_limit is None:
            return f"{iterations:,} iterations"
        return f"{self._time_limit:g} s"
