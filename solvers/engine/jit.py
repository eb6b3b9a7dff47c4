"""The three ways in which a function is handed to numba.

Left to itself, numba optimises and assembles every function anew with all that it calls, at each level of the call
tree: minutes for the annealer. Here inner functions are only translated, and each kernel is optimised once. That uses
numba's private parts, which is why its version is capped.
"""

import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba import types
from numba.core import compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from .cache import folder_for

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """An entry point from Python: compiled on first use, cached on disk, and run without the interpreter's lock.

    It keeps no reference counts, so neither it nor what it calls can allocate.
    """
    config: Any = numba.config
    usual = config.CACHE_DIR
    config.CACHE_DIR = str(folder_for(Path(function.__code__.co_filename)))
    try:
        options: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
        return cast(Function, numba.njit(cache=True, nogil=True, **options)(function))
    finally:
        config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """Compiled into the kernels that call it. Called from Python, it stays plain Python."""
    return _teach(function, forceinline=False)


def inline(function: Function) -> Function:
    """Like `inner`, for the hottest path: its callers absorb it."""
    return _teach(function, forceinline=True)


def uncompiled(function: Function) -> Function:
    """A kernel as plain Python: far slower, but it does not wait for the compiler."""
    return cast(Function, cast(Any, function).py_func)


class _Translation(JITCodeLibrary):
    """Code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _teach(function: Function, forceinline: bool) -> Function:
    parameters = inspect.signature(function)

    @cache
    def translate(arguments: tuple[types.Type, ...]) -> Any:
        flags: Any = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", forceinline
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Translation(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library)

    class Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: tuple[types.Type, ...], keywords: Any) -> Any:
            given = parameters.bind(*arguments, **keywords).arguments
            kinds = (
                given[name] if name in given else numba.typeof(each.default)
                for name, each in parameters.parameters.items()
            )
            return translate(tuple(map(types.unliteral, kinds))).signature.replace(pysig=parameters)

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate(signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function
