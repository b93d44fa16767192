"""Compiled code on disk, under a digest of all the source that it came from.

Numba's own cache misses a change in a function or constant of another file, needs a writable package folder, and
fails for good once one of its files is damaged. This one takes its place, and a file that is not whole is a miss.
"""

import hashlib
import os
import pickle
import re
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import numpy as np
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_ROOT = Path(__file__).parent.parent.parent
_IMPORT = re.compile(r"^\s*(?:from (fjsp[\w.]*) import (\([^)]*\)|.*)|import (fjsp[\w.]*))", re.MULTILINE)
_SEAL = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """One file for each signature and processor. Where nothing can be written, each start compiles."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._module, self._name = function.__module__, function.__name__

    @property
    def cache_path(self) -> str:
        root = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("fjsp")
        return str(Path(root, "kernels", source_digest(self._module)))

    def _path(self, signature: Any, codegen: Any) -> Path:
        key = repr((signature, codegen.magic_tuple(), sys.version_info[:2], numba.__version__, np.__version__))
        return Path(self.cache_path, f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}.nbc")

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)  # Numba would import all of its compiler too, which takes half a second
        with suppress(OSError):
            sealed = self._path(sig, target_context.codegen()).read_bytes()
            if hashlib.sha256(sealed[_SEAL:]).digest() == sealed[:_SEAL]:
                return CompileResult._rebuild(target_context, *pickle.loads(sealed[_SEAL:]))
        return None

    def save_overload(self, sig: Any, cres: Any) -> None:
        if cres.library.has_dynamic_globals:  # it holds addresses of this process
            return
        path, data = self._path(sig, cres.codegen), dumps(cres._reduce())
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            scratch = path.with_suffix(f".{secrets.token_hex(4)}")
            scratch.write_bytes(hashlib.sha256(data).digest() + data)
            scratch.replace(path)


@cache
def source_digest(module: str, root: Path = _ROOT) -> str:
    """Of the module, and of every module of the package that it imports, directly or not."""
    seen, waiting = set(), {module}
    while waiting:
        seen.add(name := waiting.pop())
        waiting |= _imports(name, root) - seen
    sources = "".join(_source(name, root) for name in [module, *sorted(seen)])
    return hashlib.sha256(sources.encode()).hexdigest()[:16]


@cache
def _imports(module: str, root: Path) -> set[str]:
    found = set()
    for parent, names, plain in _IMPORT.findall(_source(module, root)):
        found |= {plain} if plain else {parent, *(f"{parent}.{name}" for name in re.findall(r"\w+", names))}
    return {name for name in found if _source(name, root)}


@cache
def _source(module: str, root: Path) -> str:
    """Empty for a package, and for a name that is no module."""
    path = root.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text("utf-8") if path.is_file() else ""
