"""Writing files so that a kill or a full disk leaves the earlier ones whole."""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from fjsp.model.errors import InputError

_STAGE = ".staging-"
_ABANDONED_SECONDS = 7 * 24 * 3600


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a place that cannot take output."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{folder}: cannot be the output folder, as {existing} is a file")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{folder}: cannot be written to")


@contextmanager
def staged(folder: Path) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder`, each atomically, once all are safely on disk."""
    check_folder(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{_STAGE}*"):  # left by a killed run
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
    with tempfile.TemporaryDirectory(prefix=_STAGE, dir=folder) as name:
        yield (stage := Path(name))
        moves = {path: folder / path.relative_to(stage) for path in sorted(stage.rglob("*")) if path.is_file()}
        for path, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            with path.open("r+b") as file:
                os.fsync(file.fileno())
        for path, target in moves.items():
            path.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that then replaces `path`."""
    with staged(path.parent) as stage:
        yield stage / path.name
