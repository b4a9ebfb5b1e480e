"""eelpath beside OMPL, on one thread. docs/ompl.md has the method."""

import argparse
import math
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from ompl_solvers import Answer, Library, Setting, UnavailableError, Wheel
from pages import hardware, table
from sites import HELD_OUT, NEEDS_SHARED, SPHERES, TUNED, open_scene, was_tuned_on
from timing import SHARED

from eelpath.checks.line import check_path
from eelpath.geometry import Path
from eelpath.missions.pipeline.stops import planning_space
from eelpath.missions.task import make_task
from eelpath.planners import Planner, Problem, RrtStar, Shortest
from eelpath.planners.shortest.first_path import first_path

RANGES = (1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024, 4096)
SAMPLERS = ("gaussian", "bridge", "obstacle")
CONNECTS = [Setting("RRTConnect", metres) for metres in RANGES]
NARROW_CONNECTS = [Setting("RRTConnect", m, sampler) for m in (4, 16, 64) for sampler in SAMPLERS]
STARS = [Setting(name, m) for name in ("RRTstar", "RRTstar by radius") for m in (4, 8, 16, 32)]
OPTIMISERS = [
    *(Setting("RRTConnect restarts", metres) for metres in (2, 4, 16, 64, 1024)),
    *(Setting("RRTConnect restarts", 8, sampler) for sampler in SAMPLERS),
    *(Setting("InformedRRTstar by radius", metres) for metres in (4, 16, 64)),
    *(Setting(name) for name in ("InformedRRTstar", "SORRTstar", "BITstar", "ABITstar", "AITstar")),
]
WHEEL_OPTIMISERS = [Setting("AORRTC")]
OUR_SECONDS = (0.1, 0.01)
# Pilots use seeds of their own, so that a setting is not chosen on the runs that judge it.
PILOT_SEEDS = 1000
QUICK_SEEDS = 63

Solver = Callable[[Problem], Answer]


class Plan(NamedTuple):
    """How long to spend. A pilot is stages of (seeds, share of the time, settings kept)."""

    seeds: int
    ompl_seconds: float
    star_seconds: float
    first_path_seconds: float
    pilot: tuple[tuple[int, float, int], ...]


FULL = Plan(21, 1.0, 0.2, 0.3, ((1, 0.35, 3), (2, 1.0, 1)))
USUAL = Plan(7, 1.0, 0.2, 0.1, ((1, 0.2, 3), (1, 1.0, 1)))
QUICK = Plan(3, 0.1, 0.03, 0.02, ((1, 0.3, 1),))


class Medians(NamedTuple):
    """A run with no safe path counts as infinite in both."""

    seconds: float
    length: float
    failed: int


class Arena:
    """A scene, loaded once, in which every solver meets the same problem and the same checker."""

    def __init__(self, name: str) -> None:
        self._task = task = make_task(open_scene(name), None, "kinematic", None)
        space = planning_space(task.scene, task.safe_radius, covered=False)
        self._problem = Problem(space=space, start=task.scene.stops[0], goal=task.scene.stops[-1])

    def run(self, solver: Solver, seconds: float, seeds: range) -> Medians:
        answers = [solver(replace(self._problem, seed=seed, time_limit=seconds)) for seed in seeds]
        safe = [answer for answer in answers if self._is_safe(answer)]
        failed = [math.inf] * (len(answers) - len(safe))
        return Medians(
            statistics.median([answer.seconds for answer in safe] + failed),
            statistics.median([Path(answer.points).length for answer in safe] + failed),
            len(failed),
        )

    def _is_safe(self, answer: Answer) -> bool:
        points, task = answer.points, self._task
        return (
            len(points) > 1
            and np.allclose(points[[0, -1]], [self._problem.start, self._problem.goal])
            and not check_path(task.scene, Path(points).points, task.safe_radius).findings
        )

    def pilot(
        self, solvers: dict[str, Solver], seconds: float, figure: str, stages: Sequence[tuple]
    ) -> list[str]:
        """The names of the solvers with the least `figure`."""
        names = list(solvers)
        for count, share, kept in stages:
            seeds = range(PILOT_SEEDS, PILOT_SEEDS + count)
            runs = {name: self.run(solvers[name], share * seconds, seeds) for name in names}
            names.sort(key=lambda name: (getattr(runs[name], figure), runs[name].failed))
            names = names[:kept]
        return names


def our_first_path(problem: Problem) -> Answer:
    began = time.perf_counter()
    search = first_path(problem)
    seconds = time.perf_counter() - began
    return Answer(search.path.points if search.path else np.empty((0, 3)), seconds)


def ours(planner: Planner, problem: Problem) -> Answer:
    began = time.perf_counter()
    path = planner.plan(problem).path
    return Answer(path.points if path else np.empty((0, 3)), time.perf_counter() - began)


def entries(ompl: Library | Wheel | None, settings: list[Setting], **options: bool) -> dict:
    if ompl is None:
        return {}
    return {str(one): partial(ompl.solve, setting=one, **options) for one in settings}


def shown(value: float, pattern: str, runs: Medians) -> str:
    text = pattern.format(value) if math.isfinite(value) else "no path"
    return text if not runs.failed else f"{text} ({runs.failed} failed)"


def verdict(our: float, their: float) -> str:
    if our == their:
        return "neither" if our == math.inf else "tie"
    return "eelpath" if our < their else "**OMPL**"


def first_path_row(arena: Arena, forms: list[Library | Wheel | None], plan: Plan) -> list[str]:
    seconds, seeds, stages = plan.first_path_seconds, range(plan.seeds), plan.pilot
    # Quick runs can have more seeds, and OMPL the best of several settings on those very seeds.
    if arena.run(our_first_path, seconds, range(PILOT_SEEDS, PILOT_SEEDS + 9)).seconds < 1e-3:
        seeds, stages = range(QUICK_SEEDS), [(5, 0.1, 4)]
    our = arena.run(our_first_path, seconds, seeds)
    row, times = [shown(1e3 * our.seconds, "{:.3g}", our)], []
    for ompl in forms:
        settings = CONNECTS + NARROW_CONNECTS if isinstance(ompl, Library) else CONNECTS
        if not (solvers := entries(ompl, settings)):
            row += ["not run", "", ""]
            continue
        names = arena.pilot(solvers, seconds, "seconds", stages)
        their, name = min((arena.run(solvers[name], seconds, seeds), name) for name in names)
        ratio = our.seconds / their.seconds
        row += [shown(1e3 * their.seconds, "{:.3g}", their), name.partition(", range ")[2]]
        row.append(f"{ratio:.2g}" if 0 < ratio < math.inf else "")
        times.append(their.seconds)
    return [*row, verdict(our.seconds, min(times)) if times else ""]


def shortest_row(arena: Arena, solvers: dict[str, Solver], plan: Plan) -> list[str]:
    seeds, row, their = range(plan.seeds), ["not run", ""], None
    if solvers:
        (name,) = arena.pilot(solvers, plan.ompl_seconds, "length", plan.pilot)
        their = arena.run(solvers[name], plan.ompl_seconds, seeds)
        row = [shown(their.length, "{:.2f}", their), name]
    for seconds in OUR_SECONDS:
        our = arena.run(partial(ours, Shortest()), seconds, seeds)
        took = f", in {1e3 * our.seconds:.3g} ms" if math.isfinite(our.seconds) else ""
        row.append(shown(our.length, "{:.2f}" + took, our))
        ratio = our.length / their.length if their else math.nan
        lost = "**{:.4f}**" if ratio > 1 else "{:.4f}"
        row.append(lost.format(ratio) if 0 < ratio < math.inf else "")
    return row


def rrt_star_row(arena: Arena, solvers: dict[str, Solver], plan: Plan) -> list[str]:
    seconds, seeds = plan.star_seconds, range(plan.seeds)
    our = arena.run(partial(ours, RrtStar(min_leg=0, max_turn=math.pi)), seconds, seeds)
    row = [shown(our.length, "{:.2f}", our)]
    if not solvers:
        return [*row, "not run", "", ""]
    (name,) = arena.pilot(solvers, seconds, "length", plan.pilot)
    their = arena.run(solvers[name], seconds, seeds)
    return [
        *row,
        shown(their.length, "{:.2f}", their),
        name,
        verdict(our.length, their.length),
    ]


def open_ompl(form: type, label: str) -> tuple[Library | Wheel | None, str]:
    try:
        ompl = form()
    except UnavailableError as error:
        print(f"{label} is left out: {error}.", flush=True)
        return None, f"{label} was not available"
    return ompl, f"{label} {ompl.version}"


def measure(scenes: Sequence[str], plan: Plan, parts: Sequence[str]) -> str:
    library, library_note = open_ompl(Library, "C++ OMPL")
    wheel, wheel_note = open_ompl(Wheel, "the `ompl` wheel")
    optimisers = entries(library, OPTIMISERS, simplify=True)
    optimisers |= entries(wheel, WHEEL_OPTIMISERS, simplify=True)
    warm_up = Arena("bug-trap")  # needs every kernel
    for planner in (Shortest(), RrtStar(), Shortest()) if "rrt-star" in parts else [Shortest()]:
        warm_up.run(partial(ours, planner), 0.3, range(1))
    rows_of = {
        "first": lambda arena: first_path_row(arena, [library, wheel], plan),
        "length": lambda arena: shortest_row(arena, optimisers, plan),
        "rrt-star": lambda arena: rrt_star_row(arena, entries(library, STARS), plan),
    }
    rows: dict[str, list[list[str]]] = {part: [] for part in parts}
    for name in scenes:
        print(f"Measuring {name}.", file=sys.stderr, flush=True)
        if name.startswith(NEEDS_SHARED) and not SHARED.is_dir():
            print(f"{name} is left out: ../shared is not beside the checkout.")
            continue
        arena = Arena(name)
        for part in parts:
            rows[part].append([name, "yes" if was_tuned_on(name) else "no", *rows_of[part](arena)])
    against = ["Range, m", "eelpath ÷ it"]
    limits = [cell for seconds in OUR_SECONDS for cell in (f"Given {seconds:g} s", "÷ OMPL's")]
    sections = {
        "first": (
            "### Time to the first safe path",
            f"In milliseconds, against RRTConnect. A run gets {plan.first_path_seconds:g} s. "
            f"Where eelpath needs under 1 ms, there are {QUICK_SEEDS} seeds.",
            ["eelpath", "C++", *against, "Wheel", *against, "Faster"],
        ),
        "length": (
            "### Length of `shortest`",
            f"In metres. OMPL is given {plan.ompl_seconds:g} s and then its simplifier.",
            ["OMPL", "Its best planner", *limits],
        ),
        "rrt-star": (
            "### Length of `rrt-star` with its limits off",
            f"In metres, after {plan.star_seconds:g} s each. Neither path is simplified.",
            ["eelpath", "C++ RRTstar", "Its best setting", "Shorter"],
        ),
    }
    text = [
        f"Medians over {plan.seeds} seeds, on one thread ({hardware()}). "
        f"{library_note}; {wheel_note}."
    ]
    for part in parts:
        title, note, headings = sections[part]
        text += [title, note, table(["Scene", "Tuned on", *headings], rows[part])]
    return "\n\n".join(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenes", nargs="*", help="only these: names from sites.py, or any scenes")
    parser.add_argument("--quick", action="store_const", dest="plan", const=QUICK, default=USUAL)
    parser.add_argument("--full", action="store_const", dest="plan", const=FULL, help="21 seeds")
    parser.add_argument(
        "--table",
        action="append",
        choices=("first", "length", "rrt-star"),
        help="may be repeated; by default first and length",
    )
    arguments = parser.parse_args()
    scenes = arguments.scenes or (*TUNED, *HELD_OUT, *SPHERES)
    print(measure(scenes, arguments.plan, arguments.table or ("first", "length")))


if __name__ == "__main__":
    main()
