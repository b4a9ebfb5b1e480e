"""Savings in start-up that suit a process of our own, and that a library has no right to make."""

import atexit
import gc
import importlib
import sys
from collections.abc import Callable
from functools import wraps
from typing import Any

BLAS = "scipy.linalg.cython_blas"


def collect_less_garbage() -> None:
    """Imports and compiling make many objects that live to the end, and little garbage."""
    gc.set_threshold(200_000, 20, 20)
    atexit.register(gc.freeze)


def with_quick_numba(command: Callable[..., None]) -> Callable[..., None]:
    """Numba imports all of scipy.linalg just to see whether its np.convolve may use BLAS.

    That is a fifth of a short command's time, so it is told no. Other uses of BLAS ask afresh.
    """

    @wraps(command)
    def run(*arguments: Any, **options: Any) -> None:
        if BLAS not in sys.modules:
            sys.modules[BLAS] = None  # type: ignore[assignment]
            try:
                importlib.import_module("numba.np.arraymath")
            except ImportError:
                pass  # another Numba is laid out otherwise, and only starts more slowly
            finally:
                del sys.modules[BLAS]
        command(*arguments, **options)

    return run
