"""A mesh of 1,000,000 triangles, loaded, covered and planned through: time, memory and scaling.

The mesh is a lumpy ring, 36 m across, and the route goes through its hole. Each figure is for a
whole `eelpath plan` in a process of its own, once the kernels are compiled.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import trimesh
from timing import report

SCENE = """
start = [9, 0, -12]
goal = [-9, 3, 12]

[[mesh]]
file = "ring.stl"
tolerance = 0.2
"""


def write_ring(folder: Path, triangles: int, closed: bool) -> None:
    rows, columns = int((triangles / 5) ** 0.5 + 1), int((triangles * 5 / 4) ** 0.5 + 1)
    small, large = np.meshgrid(
        *(np.linspace(0, 2 * np.pi, count, endpoint=False) for count in (rows, columns))
    )
    tube = 6 + 0.7 * np.sin(5 * large + 2 * small) + 0.25 * np.sin(23 * large) * np.sin(11 * small)
    reach = 12 + tube * np.cos(small)
    vertices = np.dstack([reach * np.cos(large), reach * np.sin(large), tube * np.sin(small)])
    a = np.arange(rows * columns).reshape(columns, rows)
    b, c, d = np.roll(a, 1, 0), np.roll(a, (1, 1), (0, 1)), np.roll(a, 1, 1)
    faces = np.dstack([a, b, c, a, c, d]).reshape(-1, 3)[0 if closed else 1 :]
    trimesh.Trimesh(vertices.reshape(-1, 3), faces, process=False).export(folder / "ring.stl")
    (folder / "ring.toml").write_text(SCENE)


def plan_through(triangles: int, closed: bool) -> tuple[float, float, float]:
    """Seconds in all, seconds less start-up, and peak gigabytes."""
    with tempfile.TemporaryDirectory() as folder:
        write_ring(Path(folder), triangles, closed)
        command = [sys.executable, "-m", "eelpath.cli", "plan", "ring.toml", "--json"]
        began = time.perf_counter()
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
            output = process.stdout.read()
            usage = os.wait4(process.pid, 0)[2]
        seconds, mission = time.perf_counter() - began, json.loads(output)
    if mission["status"] != "safe":
        raise SystemExit(f"The mission is {mission['status']}: {mission['reason']}")
    return seconds, sum(mission["timing"].values()), usage.ru_maxrss * 1024 / 1e9


if __name__ == "__main__":
    plan_through(1000, True)
    for kind in sys.argv[1:] or ("closed", "open"):
        small, large = (plan_through(count, kind == "closed") for count in (100_000, 1_000_000))
        report(f"1,000,000 triangles, {kind}", large[0], "s", 30)
        report("  peak memory", large[2], "GB", 2)
        report("  against 100,000", large[0] / small[0], "times", 13)
        report("  against 100,000, less start-up", large[1] / small[1], "times", 13)
