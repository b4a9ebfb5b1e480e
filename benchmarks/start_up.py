"""The command's start-up against a bare Numba script, and its first run, for docs/ompl.md."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pages import table, write_section

BARE_SCRIPT = """import numba

@numba.njit(cache=True)
def double(x):
    return 2 * x

double(1.0)
"""
COMMAND = [str(Path(sys.executable).with_name("eelpath")), "plan", "thesis-1"]


def seconds(command: list[str], **settings: str) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env=os.environ | settings)
    return time.perf_counter() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="skip the first run, and only print")
    quick = parser.parse_args().quick
    with tempfile.TemporaryDirectory() as folder:
        script = Path(folder, "bare.py")
        script.write_text(BARE_SCRIPT)
        # In turns, so that a busy machine slows both. The first turn compiles.
        turns = [
            (seconds(COMMAND), seconds([sys.executable, str(script)]))
            for _ in range(4 if quick else 8)
        ][1:]
        our, bare = map(statistics.median, zip(*turns))
        rows = [
            ["A script that loads one cached Numba function", f"{bare:.2f}"],
            [
                "`eelpath plan thesis-1`, already compiled",
                f"{our:.2f}, {our / bare:.2f} times that",
            ],
        ]
        if not quick:
            rows.append(
                ["The same, the first time", f"{seconds(COMMAND, NUMBA_CACHE_DIR=folder):.0f}"]
            )
    print(text := table(["Whole process", "Seconds"], rows))
    if not quick:
        write_section("start-up", text)


if __name__ == "__main__":
    main()
