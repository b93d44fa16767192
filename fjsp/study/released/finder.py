"""Makes Python's `import` follow `OLD_PATHS`. Nothing is imported until an old path is asked for."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType

from fjsp.study.released.old_paths import OLD_PATHS

_TABLE = {f"fjsp.{old}": f"fjsp.{new}" for old, new in OLD_PATHS.items()}
_WITH_OLD_NAMES = {old.partition(":")[0] for old in _TABLE if ":" in old}


def install() -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)


class _Finder:
    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name in _TABLE:
            return ModuleSpec(name, _Moved(), origin=name)
        if name not in _WITH_OLD_NAMES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = _WithOldNames(name, spec.loader.path)
        return spec


class _Moved(Loader):
    """Both paths give the very same module, so its classes exist once, and pickle under today's path."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_TABLE[module.__name__])

    def get_code(self, name: str) -> CodeType:
        """For `python -m`."""
        source = f"import runpy; runpy.run_module({_TABLE[name]!r}, run_name='__main__')"
        return compile(source, name, "exec")


class _WithOldNames(SourceFileLoader):
    """Loads a module as usual, and lets it answer for the names that it has lost."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        vars(module)["__getattr__"] = partial(_old_name, module.__name__)


def _old_name(module: str, name: str) -> object:
    if new := _TABLE.get(f"{module}:{name}"):
        home, _, new_name = new.partition(":")
        return getattr(import_module(home), new_name)
    if new := _TABLE.get(f"{module}:*"):
        home = new.removesuffix(":*")
        if name == "__all__":
            return [own for own in vars(import_module(home)) if not own.startswith("_")]
        if not name.startswith("__") and name in (names := vars(import_module(home))):
            return names[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")
