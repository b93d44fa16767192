"""The decorators that compile inner loops."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.types import unliteral
from numba.cpython.unsafe.numbers import trailing_zeros

from fjsp.solvers.kernel_cache import KernelCache

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

# Marks an index as never negative, which spares compiled code a test for wraparound at every access.
index: Any = np.uint64
lowest_bit: Any = trailing_zeros  # its place, in one instruction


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
    return compiled


def _ignore_literals(compiled: Any) -> None:
    """Numba would compile a function once more for each constant that it is called with. LLVM folds those anyway."""
    template = compiled.get_call_template
    compiled.get_call_template = lambda types, keywords: template(tuple(map(unliteral, types)), keywords)
