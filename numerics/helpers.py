"""Compiling helpers no further than their callers need, and kernels once.

Numba would optimise each helper and make machine code of it, together with all that it calls, and
again for each kind of caller. None of that code is ever run, as a kernel takes a copy of its own.
So here a helper is typed once and stops at LLVM's intermediate form.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
from numba.core import codegen, compiler, targetconfig, types
from numba.core.typing import templates
from numba.extending import register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])

# This leans on Numba's internals. Other releases take the slower, documented way.
KNOWN_RELEASES = ((0, 68),)

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
# Numba's passes for closures and for expressions of whole arrays. A helper has neither.
_NEEDLESS = ("InlineClosureLikes", "NopythonRewrites")


class _Unfinished(codegen.JITCodeLibrary):
    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, name: str, environment: Any) -> None:
        """There is no machine code to tell where its Python objects are."""


class _HelperCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        super().__init__(typing, target, _Unfinished(target.codegen(), "helper"), *others)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [each for each in pipeline.passes if each[0].__name__ not in _NEEDLESS]
        pipeline.finalize()
        return [pipeline]


class _OptimisedOnce(codegen.JITCodeLibrary):
    """Numba runs LLVM twice, to prune reference counts in between. Helpers have none."""

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _KernelCompiler(compiler.Compiler):
    def __init__(self, typing: Any, target: Any, library: Any, *others: Any) -> None:
        library = _OptimisedOnce(target.codegen(), "kernel")
        library.enable_object_caching()
        super().__init__(typing, target, library, *others)


KERNEL_COMPILER = (
    _KernelCompiler if numba.version_info.short in KNOWN_RELEASES else compiler.Compiler
)


def inlined_helper(function: Function) -> Function:
    """A helper of an innermost loop, which LLVM would think too long to copy into its callers."""
    register_helper(function, inlined=True)
    return function


def register_helper(function: Callable[..., Any], inlined: bool = False) -> None:
    """Let compiled code call `function`."""
    if numba.version_info.short not in KNOWN_RELEASES:
        register_jitable(**_OPTIONS)(function)
        return
    options = {**_OPTIONS, "no_cpython_wrapper": True, "pipeline_class": _HelperCompiler}
    options["forceinline"] = inlined
    usual: Any = templates.make_overload_template(
        function, lambda *arguments, **named: function, options, False, "never"
    )

    class Template(usual):
        def _get_impl(self, args: Any, kws: Any) -> Any:
            with targetconfig.ConfigStack().enter(compiler.Flags()):  # the same, whoever calls
                return super()._get_impl(args, kws)

    templates.infer(Template)
    templates.infer_global(function, types.Function(Template))
