"""The decorators that compile inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.cpython.unsafe.numbers import trailing_zeros
from numba.extending import intrinsic

from fjsp.solvers.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_GENERATOR = numba.typeof(np.random.default_rng(0))
_CACHE_LINE, _READ_DATA = 64, (0, 3, 1)  # bytes, and LLVM's words for a read of data that stays in the cache

# Declares an index never negative, which spares compiled code a test for wraparound at every access.
index: Any = np.uint64
lowest_bit: Any = trailing_zeros  # its place, in one instruction


def _prefetch(_: Any, array: Any, at: Any) -> Any:
    """Have the processor fetch an element of an array into its cache, without waiting. A wrong index does no harm."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        first = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        size = context.get_abi_sizeof(data.type.pointee)
        for offset in {*range(0, size, _CACHE_LINE), size - 1}:
            builder.call(fetch, [builder.gep(first, [cgutils.intp_t(offset)]), *map(cgutils.int32_t, _READ_DATA)])

    return types.void(array, types.int64), generate


prefetch: Any = intrinsic(_prefetch)


def kernel(function: Function) -> Function:
    """Compile a function. It releases the interpreter lock, so threads run it in parallel."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """Compile a function that allocates nothing. Skipping reference counts makes calls to it far cheaper."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a small function that allocates nothing into each of its callers.

    Python cannot call it, as the code that unpacks its arguments would take most of the time to compile.
    """
    return _compile(function, _nrt=False, forceinline=True, no_cpython_wrapper=True)


def routine(function: Function) -> Function:
    """As `inline`, for a function that is too large or too rarely called to be copied into its callers."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def _compile(function: Function, **options: Any) -> Any:
    compiled = numba.njit(**_OPTIONS, **options)(function)
    compiled._cache = KernelCache(function)
    _ignore_literals(compiled)
    _know_generators(compiled)
    return compiled


def _ignore_literals(compiled: Any) -> None:
    """Numba would compile a function once more for each constant that it is called with. LLVM folds those anyway."""
    template = compiled.get_call_template
    compiled.get_call_template = lambda given, keywords: template(tuple(map(types.unliteral, given)), keywords)


def _know_generators(compiled: Any) -> None:
    """Numba remembers the type of an array or a tuple, but would work out a random generator's anew at each call."""
    type_of = compiled.typeof_pyval
    compiled.typeof_pyval = lambda value: _GENERATOR if type(value) is np.random.Generator else type_of(value)
