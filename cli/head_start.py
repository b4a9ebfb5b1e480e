"""On a first run, a second process compiles the last kernels while this one does the first.

Numba compiles on one thread only. The two meet in its cache, whose files are written whole.
"""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numba.core import event

from ..numerics.threads import thread_count


class _AtFirstCompile(event.Listener):
    def __init__(self) -> None:
        self.process: subprocess.Popen[bytes] | None = None
        self._is_due = thread_count() > 1

    def on_start(self, event: Any) -> None:
        if self._is_due and event.data["dispatcher"].__module__.startswith("eelpath."):
            self._is_due, quiet = False, subprocess.DEVNULL
            # -P keeps the user's folder, and whatever modules it holds, off the import path.
            command = [sys.executable, "-P", "-m", __name__]
            with suppress(OSError):
                self.process = subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def head_start() -> Iterator[None]:
    """Within the block, the first need to compile starts the second process."""
    listener = _AtFirstCompile()
    try:
        with event.install_listener("numba:compile", listener):
            yield
    finally:
        if listener.process:
            listener.process.kill()
            listener.process.wait()


def _compile_from_the_end() -> None:
    """What a plan needs last comes first, so that the two processes meet in the middle."""
    from ..environments import Scene
    from ..environments.obstacles.obstacle import Obstacle
    from ..geometry import Path
    from ..geometry.bvh import Shapes
    from ..geometry.shortening.merging import DEFAULT_ALLOWANCE, merge_corners
    from ..geometry.vectors import ZERO, as_vec
    from ..missions.judging import fly_and_check
    from ..missions.task import make_task
    from ..planners.shortest.searches.wavefront import Wavefront
    from .start_up import collect_less_garbage

    collect_less_garbage()
    ball = Obstacle("a ball", Shapes(np.array([[0.0, 50, 5, 1]])))
    task = make_task(Scene(obstacles=[ball]), None, "kinematic", None)
    fly_and_check(task, task.follower, task.route_along(Path([[0, 0, 5], [9, 0, 5]])), 1.0)
    space = task.scene.free_space(1.0)
    bend = Path([[0, 40, 5], [4, 49, 5], [4, 51, 5], [0, 60, 5]])
    merge_corners(space, bend, 0.0, DEFAULT_ALLOWANCE)
    ends = as_vec(bend.points[0]), as_vec(bend.points[-1])
    Wavefront(space, ends, bend.length, 2.0, ZERO, 100).advance(100)


if __name__ == "__main__":
    _compile_from_the_end()
