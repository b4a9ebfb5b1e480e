"""The pipeline: scene, planner, filters, checker, follower."""

import math
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..files.errors import require_count, require_range
from ..filters import Filter
from ..geometry import FreeSpace, Path
from ..geometry.path import SAME_POINT, join_paths
from ..guidance import Guidance
from ..planners import Planner, Problem, Search
from .catalogue import name_of, resolve_filters, resolve_planner
from .judging import judge, outcome
from .mission import Mission
from .stops import planning_space, require_free_stops, stop_names
from .task import SceneSource, Task, VehicleSource, make_task


def plan(
    scene: SceneSource,
    *,
    planner: Planner | str | None = None,
    filters: Sequence[Filter | str] | None = None,
    vehicle: VehicleSource = None,
    follower: str = "kinematic",
    guidance: Guidance | None = None,
    seed: int = 0,
    time_limit: float | None = None,
) -> Mission:
    """Plan, filter, check and score a mission. A failure is a result; bad input is an `InputError`.

    planner: `shortest` by default.
    filters: applied in order. By default those that suit the planner; `[]` for none.
    vehicle: by default the scene's.
    time_limit: seconds of search. Without it, the same input and seed give the same mission.
    """
    began = time.perf_counter()
    require_count("seed", seed, 0, 2**63 - 1)
    if time_limit is not None:
        require_range("The time limit", time_limit, 1e-4)
    planner = resolve_planner(planner)
    chosen = resolve_filters(filters, planner)
    task = make_task(scene, vehicle, follower, guidance)
    sealed = require_free_stops(task.scene, task.safe_radius)
    space = planning_space(task.scene, task.safe_radius)
    loaded = time.perf_counter()

    if sealed:
        raw, search = None, Search(reason=sealed)
    else:
        raw, search = _search(task, space, planner, chosen, seed, time_limit)
    planned = time.perf_counter()

    if search.path is None:
        mission = outcome(task, search.failure, search.reason or "The planner found no path.")
    else:
        mission = judge(task, search.path, np.full(len(search.path), task.speed))
    times = np.diff([began, loaded, planned, time.perf_counter()]).tolist()
    return replace(
        mission,
        planner=name_of(planner),
        filters=tuple(map(name_of, chosen)),
        seed=int(seed),
        raw_path=raw,
        timing=dict(zip(("load_s", "plan_s", "score_s"), times)),
    )


def _search(
    task: Task,
    space: FreeSpace,
    planner: Planner,
    filters: list[Filter],
    seed: int,
    time_limit: float | None,
) -> tuple[Path | None, Search]:
    """The raw path and the filtered one. Each stretch is filtered alone, so via points stay."""
    stops, names = task.scene.stops, stop_names(task.scene)
    share = time_limit and time_limit / (len(stops) - 1)
    raw, filtered = [Path([stops[0]])], [Path([stops[0]])]
    for index, (start, goal) in enumerate(pairwise(stops)):
        if math.dist(start, goal) < SAME_POINT:
            continue
        stretch = f"From {names[index]} to {names[index + 1]}: " if task.scene.via else ""
        problem = Problem(
            space=space, start=start, goal=goal, limits=task.limits, seed=seed, time_limit=share
        )
        search = planner.plan(problem)
        if search.path is None:
            return None, replace(search, reason=stretch + search.reason)
        path, maker = Path(search.path), name_of(planner)
        raw.append(path)
        for part in filters:
            if not _joins(path, problem):
                break
            path, maker = Path(part.apply(path, space, task.limits)), name_of(part)
        if not _joins(path, problem):
            reason = f"{stretch}'{maker}' gave a path that does not join the start to the goal."
            return None, Search(reason=reason)
        filtered.append(path)
    return join_paths(raw), Search(join_paths(filtered))


def _joins(path: Path, problem: Problem) -> bool:
    first, last = path.points[0], path.points[-1]
    return max(math.dist(first, problem.start), math.dist(last, problem.goal)) < 10 * SAME_POINT
