"""Output that changes as a whole or not at all: it is written to a scratch folder, and then swapped in."""

import errno
import os
import secrets
import shutil
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from fjsp.model.errors import InputError, RunError

_SCRATCH = ".staging-"
_ABANDONED_SECONDS = 7 * 24 * 3600
_OF_THE_DISK = {errno.ENOSPC, errno.EFBIG, errno.EIO, getattr(errno, "EDQUOT", errno.ENOSPC)}


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a place that cannot take output."""
    existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not existing.is_dir():
        raise InputError(f"{folder}: cannot be the output folder, as {existing} is a file")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{folder}: cannot be written to")


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """Not from `tempfile`, whose folders are private. On Windows, files made in one stay private when they leave."""
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(f"{_SCRATCH}*"):  # left by a killed run
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(old)
    scratch = folder / f"{_SCRATCH}{secrets.token_hex(4)}"
    with _naming(folder, scratch):
        scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def staged(folder: Path, last: Sequence[str] = ()) -> Iterator[Path]:
    """A scratch folder whose files replace those in `folder` once all are safely on disk. If one cannot, none does.

    Only a kill in the instant of the swap can leave a mix. The files named in `last` go last, in that order.
    """
    check_folder(folder)
    with scratch_in(folder) as stage:
        with _naming(folder, stage):
            yield stage
        names = sorted(path.relative_to(stage) for path in stage.rglob("*") if path.is_file())
        names.sort(key=lambda name: last.index(name.name) if name.name in last else -1)
        for name in names:
            with _naming(folder / name), (stage / name).open("r+b") as file:
                os.fsync(file.fileno())
        with scratch_in(folder) as spare:
            _swap(names, stage, folder, spare)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that then replaces `path`."""
    with staged(path.parent) as stage, _naming(path, stage / path.name):
        yield stage / path.name


def _swap(names: list[Path], stage: Path, folder: Path, spare: Path) -> None:
    for name in names:
        with _naming(folder / name):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            if os.path.lexists(folder / name):
                _keep(folder / name, spare / name)
    try:
        for name in names:
            with _naming(folder / name):
                (stage / name).replace(folder / name)
    except BaseException:
        _undo([name for name in names if not (stage / name).exists()], folder, spare)
        raise


def _keep(path: Path, copy: Path) -> None:
    """The file itself stays in place, so that no kill can leave it missing."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    try:
        # On Windows, a second name for an open file could not be deleted afterwards.
        if os.name == "nt":
            raise NotImplementedError
        os.link(path, copy, follow_symlinks=False)
    except (OSError, NotImplementedError):
        shutil.copy2(path, copy, follow_symlinks=False)


def _undo(names: list[Path], folder: Path, spare: Path) -> None:
    stuck = []
    for name in names:
        try:
            if os.path.lexists(spare / name):
                (spare / name).replace(folder / name)
            else:
                (folder / name).unlink()
        except OSError:
            stuck.append(str(folder / name))
    if stuck:
        kept = shutil.move(spare, folder / spare.name.replace(_SCRATCH, "earlier-"))
        raise RunError(f"writing failed, and {', '.join(stuck)} could not be put back. The earlier files are in {kept}")


@contextmanager
def _naming(place: Path, scratch: Path | None = None) -> Iterator[None]:
    """An error names the user's file, never a scratch one. With `scratch`, errors about other files pass."""
    try:
        yield
    except OSError as error:
        named = Path(error.filename) if isinstance(error.filename, str | Path) else None
        if scratch and named and named.is_relative_to(scratch):
            place /= named.relative_to(scratch)
        elif scratch and (named or error.errno not in _OF_THE_DISK):
            raise
        raise type(error)(error.errno, error.strerror or str(error), str(place)) from error
