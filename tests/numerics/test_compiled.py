import os
import subprocess
import sys
from typing import NamedTuple

import numba
import numpy as np
from numba.core.itanium_mangler import mangle_args

from eelpath.numerics.compiled import helper
from eelpath.numerics.reference import by_reference


def test_a_change_to_a_callee_in_another_file_is_never_stale(tmp_path):
    package = tmp_path / "sample"
    package.mkdir()
    decorators = "from eelpath.numerics.compiled import helper, kernel\n"
    (package / "middle.py").write_text(
        decorators + "from .deep import FACTOR\n@helper\ndef scaled(x):\n    return FACTOR * x\n"
    )
    (package / "top.py").write_text(
        decorators + "from .middle import scaled\n@kernel\ndef run(x):\n    return scaled(x)\n"
    )

    def run_with(factor):
        (package / "deep.py").write_text(f"FACTOR = {factor}\n")
        script = "from sample.top import run; print(run(2), sum(run.stats.cache_hits.values()))"
        command = [sys.executable, "-B", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    assert run_with(3) == ["6", "0"]
    assert run_with(3) == ["6", "1"]
    assert run_with(5) == ["10", "0"]


def test_a_record_by_reference_is_read_and_written_and_leaks_nothing():
    @by_reference
    class Inner(NamedTuple):
        values: np.ndarray

    @by_reference
    class Outer(NamedTuple):
        inner: Inner
        step: tuple[float, float]

    @helper
    def bump(outer):
        outer.inner.values[1] += outer.step[1]

    values, run = np.zeros(3), numba.njit(lambda outer: bump(outer))
    outer = Outer(Inner(values), (1.0, 2.5))
    run(outer)
    holders = sys.getrefcount(values)
    run(outer)
    assert values.tolist() == [0, 5, 0]
    assert sys.getrefcount(values) == holders


def test_a_read_only_install_uses_what_it_was_compiled_with(tmp_path):
    source = "from eelpath.numerics.compiled import kernel\n@kernel\ndef run(x):\n    return x\n"
    (tmp_path / "sample.py").write_text(source)
    # Root can write anywhere, so the refusal is made where Numba tries a folder.
    read_only = "import tempfile; tempfile.TemporaryFile = lambda dir: open('/', 'w'); "
    script = "from sample import run; run(2); print(sum(run.stats.cache_hits.values()))"
    settings = {name: value for name, value in os.environ.items() if "NUMBA" not in name}
    hits = [
        subprocess.check_output([sys.executable, "-c", first + script], cwd=tmp_path, env=settings)
        for first in ("", read_only)
    ]
    assert list(map(int, hits)) == [0, 1]


def test_records_with_other_field_types_get_other_symbols():
    """Code from the cache is linked by symbol, and would read an integer as a float."""

    @by_reference
    class Ball(NamedTuple):
        radius: float

    first, second, whole = (mangle_args([numba.typeof(Ball(radius))]) for radius in (1.5, 2.0, 2))
    assert first == second != whole
