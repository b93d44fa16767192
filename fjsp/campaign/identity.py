"""What tells one solver from another: its code and all its settings. Where that is in doubt, it has no identity."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import is_dataclass
from functools import cached_property, lru_cache
from inspect import isdatadescriptor
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from fjsp.model.result import Solver

_PLAIN = (type(None), bool, int, float, complex, str, bytes)
_CALLED = ("__call__", "__getattr__")  # of a class's special names, those that bear on a run


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def identity(solver: Solver) -> str | None:
    """Your own solver may depend on any code, so its runs are saved only if it has a `version` attribute."""
    kind = type(solver)
    if kind.__module__.startswith("fjsp.") and is_dataclass(kind):  # these are frozen, and serve thousands of runs
        with suppress(TypeError):  # a setting with no hash
            return _remembered(solver)
    return _identity(solver)


def _identity(solver: Solver) -> str | None:
    reader = _Reader()
    try:
        settings = reader.read((solver, getattr(solver, "version", None)))
    except Exception:  # any object may refuse to give its state, in any way. An open file or a lock does
        return None
    return digest(settings) if hasattr(solver, "version") or not reader.met_foreign_code else None


_remembered = lru_cache(maxsize=256)(_identity)


class _Reader:
    """Turns an object into nested tuples of plain values. No `repr` is trusted, as one may leave things out."""

    def __init__(self) -> None:
        self.met_foreign_code = False
        self._path: list[int] = []

    def read(self, value: Any) -> object:
        if type(value) in _PLAIN:
            return value
        if id(value) in self._path:
            return "again", self._path.index(id(value))
        self._path.append(id(value))
        parts = tuple(self.read(part) for part in self._parts(value))
        self._path.pop()
        return type(value).__name__, sorted(parts, key=repr) if type(value) in (set, frozenset) else parts

    def _parts(self, value: Any) -> Any:
        if type(value) in (tuple, list, set, frozenset):
            return value
        if type(value) is dict:
            return value.items()
        if type(value) is np.ndarray and not value.dtype.hasobject:
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).digest()
        if isinstance(value, type):
            return self._class(value)
        if isinstance(value, FunctionType):
            return self._function(value)
        return _parts_of_object(value)

    def _is_foreign(self, module: str) -> bool:
        """The package's own code is covered by its digest."""
        is_foreign = module.partition(".")[0] not in ("fjsp", "builtins", "copyreg", "numpy", "functools")
        self.met_foreign_code |= is_foreign
        return is_foreign

    def _class(self, kind: type) -> Iterator[object]:
        yield kind.__module__, kind.__qualname__
        if self._is_foreign(kind.__module__):
            yield kind.__bases__
            yield {name: member for name, member in vars(kind).items() if _is_setting(name, member)}

    def _function(self, function: FunctionType) -> Iterator[object]:
        module = function.__globals__.get("__name__", "")  # `wraps` overwrites its `__module__`
        yield module, function.__qualname__, function.__defaults__, function.__kwdefaults__, vars(function)
        yield [cell.cell_contents for cell in function.__closure__ or ()]
        if self._is_foreign(module):
            used = {name: function.__globals__.get(name) for name in _names(function.__code__)}
            yield function.__code__, {name: value for name, value in used.items() if _is_constant(value)}


def _parts_of_object(value: Any) -> tuple[object, ...]:
    if isinstance(value, MethodType):
        return value.__func__, value.__self__
    if isinstance(value, staticmethod | classmethod):
        return (value.__func__,)
    if isinstance(value, property | cached_property):
        return (value.fget if isinstance(value, property) else value.func,)
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, ModuleType):
        return (value.__name__,)
    state = value.__reduce__() if isinstance(value, np.ufunc) else value.__reduce_ex__(4)  # as for pickling
    if not isinstance(state, str):
        state = [list(part) if isinstance(part, Iterator) else part for part in state]
    return type(value), state, getattr(value, "__dict__", None)


def _is_setting(name: str, member: object) -> bool:
    """Of a class's members. Fields and slots are read on the object itself."""
    if name.startswith(("__", "_abc_")):
        return name in _CALLED
    return isinstance(member, property) or not isdatadescriptor(member)


def _is_constant(value: object) -> bool:
    return all(map(_is_constant, value)) if isinstance(value, tuple) else isinstance(value, (*_PLAIN, np.number))


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)
