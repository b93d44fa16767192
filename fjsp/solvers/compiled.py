"""The decorators that compile inner loops, and the cache of their machine code.

Numba's own cache misses a change in a function that another file calls, and needs a writable package folder.
So the code goes to the user's cache folder, under a digest of the kernel's file and of those that it imports.
"""

import hashlib
import os
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
import platformdirs
from numba.core.dispatcher import Dispatcher

Function = TypeVar("Function", bound=Callable[..., Any])

# Marks an index as never negative, which spares compiled code a test for wraparound at every access.
index: Any = np.uint64


def kernel(function: Function) -> Function:
    """Compile a function. It releases the interpreter lock, so threads run it in parallel."""
    return _compile(function)


def leaf(function: Function) -> Function:
    """Compile a function that allocates nothing. Skipping reference counts makes calls to it far cheaper."""
    return _compile(function, _nrt=False)


def inline(function: Function) -> Function:
    """Compile a small function that allocates nothing into each of its callers."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: Any) -> Any:
    folder = _cache_folder(function.__module__)
    theirs, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder  # type: ignore[attr-defined]
    try:
        return numba.njit(cache=bool(folder), nogil=True, error_model="numpy", **options)(function)
    finally:
        numba.config.CACHE_DIR = theirs  # type: ignore[attr-defined]


@cache
def _digest(module: str) -> str:
    names = list(vars(sys.modules[module]).values())
    kernels = {name.__module__ for name in names if isinstance(name, Dispatcher)}
    records = {name.__module__ for name in names if isinstance(name, type) and issubclass(name, tuple)}
    digest = hashlib.sha256(Path(__file__).read_bytes() + Path(str(sys.modules[module].__file__)).read_bytes())
    for other in sorted((kernels | records) - {module}):
        digest.update(_digest(other).encode())
    return digest.hexdigest()[:16]


@cache
def _cache_folder(module: str) -> str:
    """Empty where nothing can be written: the code is then compiled at each start."""
    root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fjsp")
    folder = Path(root, "kernels", _digest(module))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return ""
    return str(folder) if os.access(folder, os.W_OK) else ""
