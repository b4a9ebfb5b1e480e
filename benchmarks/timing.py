"""What the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median of several runs, after one that compiles and warms the caches."""
    work()
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def report(name: str, measured: float, unit: str, target: float, at_least: bool = False) -> None:
    """Print a figure beside its target, and their ratio."""
    met = measured >= target if at_least else measured <= target
    print(
        f"{name}: {measured:,.4g} {unit}; target {'>=' if at_least else '<='} {target:,g}; "
        f"ratio {measured / target:.2f}; {'met' if met else 'MISSED'}"
    )
