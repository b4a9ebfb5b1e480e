"""The two decorators for compiled code, and the guard against stale cached kernels."""

import hashlib
import logging
import os
import re
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils, event, types
from numba.extending import intrinsic
from numpy.typing import NDArray

from .cache import use_cache
from .helpers import KERNEL_COMPILER, register_helper

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

STACK_SIZE = 256

# Numba compiles a kernel again for each integer constant that another kernel passes it.
variable = cast(Callable[[int], int], np.int64)

_RELATIVE_IMPORT = re.compile(r"\nfrom (\.+)([\w.]*) import (\([^)]*\)|.*)")
_is_file = cache(os.path.isfile)


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, or that allocates arrays.

    Numba's cache watches only the function's own file. The cache's file name comes from
    `__qualname__`, so a digest there of every source it can reach makes any change a cache miss.
    """
    function.__qualname__ += "_" + source_digest(function.__code__.co_filename)
    njit = cast(Any, numba.njit)
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled = njit(pipeline_class=KERNEL_COMPILER, **options)(function)
    use_cache(compiled, function)
    return compiled


def helper(function: Function) -> Function:
    """Compile a function into the kernels that call it. From Python it runs as plain Python.

    It may not allocate or return an array. In exchange it does no reference counting, which would
    cost more than the arithmetic.
    """
    register_helper(function)
    return function


class _FirstCompile(event.Listener):
    """Explains the wait, once, when a kernel is not in the cache."""

    explained = False

    def on_start(self, event: Any) -> None:
        if not self.explained and event.data["dispatcher"].__module__.startswith("eelpath."):
            self.explained = True
            logging.getLogger("eelpath").info(
                "Compiling for this machine. This takes up to a minute, the first time only."
            )

    def on_end(self, event: Any) -> None:
        pass


event.register("numba:compile", _FirstCompile())


@cache
def source_digest(file: str) -> str:
    """A digest of `file` and of all that it imports relatively at its top level, at any remove."""
    reached, waiting = {file}, [file]
    while waiting:
        fresh = _read_source(waiting.pop())[1] - reached
        reached |= fresh
        waiting += fresh
    digests = sorted(_read_source(source)[0] for source in reached)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


@cache
def _read_source(file: str) -> tuple[bytes, frozenset[str]]:
    """This runs for a hundred files at every start, so it does without `pathlib`."""
    with open(file, encoding="utf-8") as source:
        text = source.read()
    imports = set()
    for dots, dotted, names in _RELATIVE_IMPORT.findall("\n" + text):
        module = os.path.normpath(os.path.join(file, *[".."] * len(dots), *dotted.split(".")))
        if _is_file(module + ".py"):
            imports.add(module + ".py")
        else:
            members = ["__init__", *re.findall(r"\w+", names)]
            imports.update(filter(_is_file, (os.path.join(module, f"{m}.py") for m in members)))
    return hashlib.sha256(text.encode()).digest(), frozenset(imports)


def _stack_of(kind: Any) -> Any:
    array_type = types.Array(kind, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(array_type)(context, builder)
        memory = cgutils.alloca_once(builder, context.get_data_type(kind), size=STACK_SIZE)
        size, stride = (context.get_constant(types.intp, n) for n in (STACK_SIZE, 8))
        context.populate_array(
            array, data=memory, shape=[size], strides=[stride], itemsize=stride, meminfo=None
        )
        return array._getvalue()

    return intrinsic(lambda typing_context: (array_type(), generate))


# Room for a tree walk's pending nodes, on the machine's stack. For compiled callers only.
index_stack = cast(Callable[[], Ints], _stack_of(types.int64))
float_stack = cast(Callable[[], Floats], _stack_of(types.float64))
