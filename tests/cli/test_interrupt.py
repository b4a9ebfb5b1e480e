import os
import signal
import subprocess
import sys

import pytest

STALLED_WRITE = """
import pathlib, sys, time
from eelpath.cli import main
from eelpath.guidance import Trajectory

def stall(self, file):
    pathlib.Path(file).write_text("half")
    print("Writing", file=sys.stderr, flush=True)
    time.sleep(200)

Trajectory.save = stall
main()
"""


@pytest.mark.parametrize(
    ("program", "options", "cue"),
    [
        (["-m", "eelpath.cli"], [], "Compiling"),
        (["-m", "eelpath.cli"], ["--time", "200"], "%"),
        (["-c", STALLED_WRITE], ["--trajectory", "t.csv"], "Writing"),
    ],
    ids=["compiling", "searching", "writing"],
)
def test_ctrl_c_leaves_no_traceback_and_no_partial_file(tmp_path, program, options, cue):
    folder = tmp_path / "work"
    folder.mkdir()
    (folder / "a.csv").write_text("old")
    cold = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} if cue == "Compiling" else {}
    with subprocess.Popen(
        [sys.executable, *program, "plan", "thesis-3", "-o", "a.csv", *options],
        cwd=folder,
        env=os.environ | cold,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert any(cue in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        assert process.stderr.read().splitlines()[-1] == "eelpath: interrupted."
        assert process.wait() == 130
    assert [(file.name, file.read_text()) for file in folder.iterdir()] == [("a.csv", "old")]
