"""The ways in which a function is handed to numba.

Left to itself, numba optimises and assembles every function anew with all that it calls, at each level of the call
tree: minutes for the annealer. Here inner functions are only translated, each kernel is optimised once, and the largest
functions are compiled once for all kernels. That uses numba's private parts, which is why its version is capped.
"""

import ctypes
import inspect
import logging
from collections.abc import Callable
from functools import cache, wraps
from pathlib import Path
from typing import Any, TypeVar, cast, get_args

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import caching, cgutils, compiler
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.core.typed_passes import NopythonRewrites
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.core.untyped_passes import InlineClosureLikes
from numba.extending import lower_builtin

from .cache import folder_for
from .tables import Shop

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])
SCALARS: dict[Any, types.Type] = {int: types.int64, float: types.float64, bool: types.boolean, None: types.none}
# The routines that are not loaded yet, each with the cell from which its callers read its address.
_unloaded: dict[Callable[..., Any], ctypes.c_void_p] = {}
TRACED_ROUTINES: set[Callable[..., Any]] = set()
_loaded: list[tuple[Any, ctypes.c_void_p]] = []


def kernel(function: Function) -> Function:
    """An entry point from Python: compiled on first use, cached on disk, and run without the interpreter's lock.

    It keeps no reference counts, so neither it nor what it calls can allocate.
    """
    compiled = _dispatcher(function)

    @wraps(function)
    def call(*arguments: Any) -> Any:
        if _unloaded and isinstance(shop := arguments[0], Shop) and _lacking(shop):
            _load_routines(shop)
        return compiled(*arguments)

    cast(Any, call).dispatcher = compiled
    return cast(Function, call)


def precompile(function: Callable[..., Any], *arguments: Any) -> None:
    """Compiles a kernel for such arguments, but not the routines that it calls."""
    cast(Any, function).dispatcher.compile(tuple(map(numba.typeof, arguments)))


def precompile_routines(shop: Shop, chosen: Callable[[Callable[..., Any]], bool]) -> None:
    for function in filter(chosen, list(_unloaded)):
        _dispatcher(function).compile(_declared_signature(function, numba.typeof(shop)))


def routine(function: Function) -> Function:
    """Like `inner`, but compiled on its own and called through a pointer. It takes a Shop, and then only numbers."""
    cell = _unloaded[function] = ctypes.c_void_p()
    symbol = f"retakt_{function.__name__}"
    binding.add_symbol(symbol, ctypes.addressof(cell))

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.call_conv.get_function_type(signature.return_type, signature.args).as_pointer()
        address = builder.module.globals.get(symbol) or ir.GlobalVariable(builder.module, kind, symbol)
        status, result = context.call_conv.call_function(
            builder, builder.load(address), signature.return_type, signature.args, arguments
        )
        with cgutils.if_unlikely(builder, status.is_error):
            context.call_conv.return_status_propagate(builder, status)
        return result

    return _register(function, lambda kinds: _declared_signature(function, kinds[0]), call)


def traced_routine(function: Function) -> Function:
    """A routine that only a shop with traced tasks may call. Other shops neither load it nor wait for its compiling."""
    TRACED_ROUTINES.add(function)
    return routine(function)


def _lacking(shop: Shop) -> set[Callable[..., Any]]:
    return set(_unloaded) if shop.state.traced else set(_unloaded) - TRACED_ROUTINES


def _load_routines(shop: Shop) -> None:
    """From the cache, or else from the compiler."""
    with global_compiler_lock:
        for function in _lacking(shop):
            compiled, signature = _dispatcher(function), _declared_signature(function, numba.typeof(shop))
            compiled.compile(signature)
            result, cell = compiled.overloads[signature.args], _unloaded[function]
            cell.value = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
            _loaded.append((compiled, _unloaded.pop(function)))


def inner(function: Function) -> Function:
    """Compiled into the kernels that call it. Called from Python, it stays plain Python."""
    return _teach(function, forceinline=False)


def inline(function: Function) -> Function:
    """Like `inner`, for the hottest path: its callers absorb it."""
    return _teach(function, forceinline=True)


def uncompiled(function: Function) -> Function:
    """A kernel as plain Python: far slower, but it does not wait for the compiler."""
    return cast(Function, inspect.unwrap(function))


class _Cache(caching.FunctionCache):
    """A file that was cut off, as by a full disk, is compiled again."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # numba would also import all that a compiler needs, for a quarter of a second
        try:
            return self._load_overload(sig, target_context)
        except Exception:
            log.warning("A file in %s is damaged, so that part of the search is compiled again.", self.cache_path)
            self.flush()
            return None


class _Pipeline(compiler.CompilerBase):
    """Without the passes for closures and array expressions, which no kernel has."""

    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [step for step in pipeline.passes if step[0] not in (InlineClosureLikes, NopythonRewrites)]
        pipeline.finalize()
        return [pipeline]


def _dispatcher(function: Callable[..., Any]) -> Any:
    options: Any = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": _Pipeline}
    compiled: Any = numba.njit(nogil=True, **options)(function)
    config: Any = numba.config
    usual, config.CACHE_DIR = config.CACHE_DIR, str(folder_for(Path(function.__code__.co_filename)))
    try:
        compiled._cache = _Cache(function)
    finally:
        config.CACHE_DIR = usual
    return compiled


def _declared_signature(function: Callable[..., Any], shop: types.Type) -> Any:
    _, *numbers, result = function.__annotations__.values()
    returned = types.Tuple([SCALARS[part] for part in get_args(result)]) if get_args(result) else SCALARS[result]
    return returned(shop, *(SCALARS[number] for number in numbers))


class _Translation(JITCodeLibrary):
    """Code that is only ever linked into a kernel."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _teach(function: Function, forceinline: bool) -> Function:
    @cache
    def translate(arguments: tuple[types.Type, ...]) -> Any:
        flags: Any = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
        flags.nrt, flags.error_model, flags.forceinline = False, "numpy", forceinline
        typing, target = cpu_target.typing_context, cpu_target.target_context
        library = _Translation(target.codegen(), function.__name__)
        return compiler.compile_extra(typing, target, function, arguments, None, flags, {}, library, _Pipeline)

    def call(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        translated = translate(signature.args)
        context.add_linking_libs([translated.library])
        return context.call_internal(builder, translated.fndesc, signature, arguments)

    return _register(function, lambda kinds: translate(kinds).signature, call)


def _register(function: Function, signature_for: Callable[..., Any], call: Callable[..., Any]) -> Function:
    """Lets compiled code call `function`, with named arguments and defaults as in Python."""
    declared = inspect.signature(function)

    class Typing(AbstractTemplate):
        key = staticmethod(function)

        def generic(self, arguments: tuple[types.Type, ...], keywords: Any) -> Any:
            given = declared.bind(*arguments, **keywords).arguments
            kinds = (
                given[name] if name in given else numba.typeof(p.default) for name, p in declared.parameters.items()
            )
            return signature_for(tuple(map(types.unliteral, kinds))).replace(pysig=declared)

    infer_global(function, types.Function(Typing))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function
