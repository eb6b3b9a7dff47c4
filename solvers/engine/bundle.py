"""Several tables that a kernel receives as one pointer.

A tuple of arrays is passed by value, a hundred machine words to every call, and takes numba minutes to compile.
In a kernel, a bundle's tables can be indexed from 0 and have a length, and no more. Indices are checked only with
NUMBA_BOUNDSCHECK=1.
"""

import operator
from collections.abc import Callable
from typing import Any, Self, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import NativeValue, lower_builtin, models, register_model, type_callable, unbox

WORD = ir.IntType(64)


class Bundle:
    """Subclasses name their parts in annotations. A part is a contiguous array, or one record of such an array."""

    def __init__(self, **parts: Any) -> None:
        self._parts = {name: parts[name] for name in type(self).__annotations__}
        vars(self).update(self._parts)
        arrays = [_array_of(part) for part in self._parts.values()]
        if not all(array.flags.c_contiguous for array in arrays):
            raise ValueError("the tables of a bundle must be contiguous")
        self._directory = np.array([(array.ctypes.data, len(array)) for array in arrays], np.int64)
        self._address = self._directory.ctypes.data
        layout = tuple((name, part.dtype, isinstance(part, np.void)) for name, part in self._parts.items())
        if (type(self), layout) not in _TYPES:
            _TYPES[type(self), layout] = BundleType(type(self).__name__, layout)
        self._numba_type_ = _TYPES[type(self), layout]

    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"kernels hold the address of {name}: fill it in place, or use `replacing`")
        super().__setattr__(name, value)

    def replacing(self, **parts: Any) -> Self:
        return type(self)(**self._parts | parts)

    def copying(self, *names: str) -> Self:
        """With copies of these parts; it shares the others."""
        copies = {name: apart(_array_of(self._parts[name])) for name in names}
        return self.replacing(**{n: c[0] if isinstance(self._parts[n], np.void) else c for n, c in copies.items()})


def apart(rows: Any) -> Any:
    """A copy that shares no cache line with another, so that threads writing to two such do not slow each other."""
    spare = 1 + 128 // rows.itemsize
    padded = np.zeros(len(rows) + 2 * spare, rows.dtype)
    fill(inner := padded[spare:-spare], rows)
    return inner


def fill(rows: Any, source: Any) -> None:
    rows.view("u1")[:] = source.view("u1")  # numpy copies records field by field, ten times slower


def _array_of(part: Any) -> Any:
    return part.base if isinstance(part, np.void) else part


class TableType(types.Type):
    """Points at a table's entry in the directory: its address, then its length."""

    def __init__(self, row: types.Type) -> None:
        self.row = row
        super().__init__(f"Table({row})")


class BundleType(types.Type):
    def __init__(self, name: str, layout: tuple[tuple[str, np.dtype[Any], bool], ...]) -> None:
        rows = {part: (numba.from_dtype(dtype), single) for part, dtype, single in layout}
        self.parts = {part: row if single else TableType(row) for part, (row, single) in rows.items()}
        self._short_name = name
        super().__init__(f"{name}({self.parts})")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self._short_name, ()


_TYPES: dict[Any, BundleType] = {}


@register_model(TableType)
@register_model(BundleType)
class _Pointer(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: types.Type) -> None:
        super().__init__(manager, kind, WORD.as_pointer())


@unbox(BundleType)
def _unbox(kind: BundleType, bundle: Any, c: Any) -> NativeValue:
    number = c.pyapi.object_getattr_string(bundle, "_address")
    address = c.pyapi.long_as_voidptr(number)
    c.pyapi.decref(number)
    return NativeValue(c.builder.bitcast(address, WORD.as_pointer()))


@infer_getattr
class _Parts(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, kind: BundleType, name: str) -> types.Type | None:  # type: ignore[override]
        return kind.parts.get(name)


def _read(builder: Any, entry: Any, word: int) -> Any:
    value = builder.load(builder.gep(entry, [WORD(word)]))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(BundleType)
def _part(context: Any, builder: Any, kind: BundleType, directory: Any, name: str) -> Any:
    entry = builder.gep(directory, [WORD(2 * list(kind.parts).index(name))])
    if isinstance(kind.parts[name], TableType):
        return entry
    return builder.inttoptr(_read(builder, entry, 0), context.get_value_type(kind.parts[name]))


def _row_pointer(context: Any, builder: Any, table: TableType, entry: Any, index: Any) -> Any:
    if cast(Any, numba.config).BOUNDSCHECK:
        with cgutils.if_unlikely(builder, builder.icmp_unsigned(">=", index, _read(builder, entry, 1))):
            context.call_conv.return_user_exc(builder, IndexError, ("outside a table",))
    rows = builder.inttoptr(_read(builder, entry, 0), context.get_data_type(table.row).as_pointer())
    return builder.gep(rows, [index], inbounds=True)


@type_callable(operator.getitem)
def _type_of_get(_: Any) -> Callable[..., Any]:
    return lambda table, index: table.row(table, types.int64) if isinstance(table, TableType) else None


@lower_builtin(operator.getitem, TableType, types.Integer)
def _get(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    table = signature.args[0]
    return context.unpack_value(builder, table.row, _row_pointer(context, builder, table, *args))


@type_callable(operator.setitem)
def _type_of_set(_: Any) -> Callable[..., Any]:
    return lambda table, index, row: types.none(table, types.int64, table.row) if isinstance(table, TableType) else None


@lower_builtin(operator.setitem, TableType, types.Integer, types.Any)
def _set(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    table = signature.args[0]
    pointer = _row_pointer(context, builder, table, *args[:2])
    if isinstance(table.row, types.Record):
        cgutils.raw_memcpy(builder, pointer, args[2], WORD(1), table.row.size)
    else:
        context.pack_value(builder, table.row, args[2], pointer)
    return context.get_dummy_value()


@type_callable(len)
def _type_of_len(_: Any) -> Callable[..., Any]:
    return lambda table: types.int64 if isinstance(table, TableType) else None


@lower_builtin(len, TableType)
def _len(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _read(builder, args[0], 1)
