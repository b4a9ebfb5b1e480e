"""A search's effort, handed out in slices so that progress shows and Ctrl-C works."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event

from ..files.progress import report_progress

SLICE_SECONDS = 0.1


class _Clock(event.Listener):
    """Seconds that stand still while Numba compiles or loads, so a first run has its full time."""

    def __init__(self) -> None:
        self._depth, self._stopped_at, self._lost = 0, 0.0, 0.0

    def now(self) -> float:
        return time.perf_counter() - self._lost

    def on_start(self, event: Any) -> None:
        self._depth += 1
        if self._depth == 1:
            self._stopped_at = time.perf_counter()

    def on_end(self, event: Any) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._lost += time.perf_counter() - self._stopped_at


_CLOCK = _Clock()
event.register("numba:compiler_lock", _CLOCK)
clock = _CLOCK.now


class Effort:
    """Counts iterations, or seconds from its creation if there is a time limit.

    Slices are sized by the clock, so a kernel's result must not depend on where they are cut.
    """

    def __init__(self, time_limit: float | None) -> None:
        self._time_limit = time_limit
        self._began = clock()

    def slices(self, stage: str, iterations: int, first: int) -> Iterator[int]:
        """Sizes of slices that add up to `iterations`, or that fill the time limit."""
        done, size = 0, first
        while True:
            began = clock()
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
            rate = size / max(clock() - began, 1e-6)
            size = max(1, min(4 * size, int(rate * seconds)))

    def steps(self, stage: str, count: int) -> Iterator[int]:
        """Count to `count`, or for as long as the time limit lasts."""
        done, reported = 0, -math.inf
        while self.seconds_left() > 0 and (done < count or self._time_limit is not None):
            if (now := clock()) > reported + SLICE_SECONDS:
                spent = self._time_limit and (now - self._began) / self._time_limit
                report_progress(stage, spent or done / count)
                reported = now
            yield done
            done += 1

    def seconds_left(self) -> float:
        """Infinite without a time limit."""
        if self._time_limit is None:
            return math.inf
        return self._began + self._time_limit - clock()

    def describe(self, iterations: int) -> str:
        if self._time_limit is None:
            return f"{iterations:,} iterations"
        return f"{self._time_limit:g} s"


class Budget:
    """So many units of work; or, if `seconds` is finite, as many as there is time for."""

    # Until some have been timed.
    FIRST_SECONDS_EACH = 2.5e-6

    def __init__(self, stage: str, units: int, seconds: float) -> None:
        self._stage, self._units, self._seconds, self._began = stage, units, seconds, clock()
        self._spent, self._spent_seconds = 0, 0.0

    def left(self, spare: float = 0.0) -> float:
        """The units that remain, less a share `spare` of the whole."""
        if self._seconds == math.inf:
            return (1 - spare) * self._units - self._spent
        each = (self._spent_seconds + 500 * self.FIRST_SECONDS_EACH) / (self._spent + 500)
        return (self._began + (1 - spare) * self._seconds - clock()) / each

    @contextmanager
    def spending(self) -> Iterator[Callable[[int], None]]:
        """Times the block, which tells the function that it is given how many units it used."""
        began, used = clock(), []
        report_progress(self._stage, self._spent / (self._spent + max(self.left(), 1)))
        yield used.append
        self._spent += sum(used)
        self._spent_seconds += clock() - began
