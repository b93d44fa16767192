"""The plans that runs have replaced. They are kept in `earlier/`, so that a slip can be taken back."""

import filecmp
import re
import shutil
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from fjsp.io.staging import replacing
from fjsp.model.errors import InputError
from fjsp.model.schedule import Schedule

EARLIER = "earlier"
_NAME = re.compile(r"schedule-([0-9]{1,9})\.(csv|xlsx)")
_MOST_TRIED = 40


def earlier_plans(folder: Path) -> list[Path]:
    """The latest first."""
    found = (path for path in (folder / EARLIER).glob("schedule-*") if _NAME.fullmatch(path.name))
    return sorted(found, key=lambda path: (_number(path), path.suffix), reverse=True)


def _number(path: Path) -> int:
    return int(path.stem.rpartition("-")[2])


@contextmanager
def keeping(folder: Path, schedules: Sequence[Path]) -> Iterator[list[Path]]:
    """Copies those of the `schedules` that exist, before they are replaced. If that fails, the copies go again."""
    known, copies, made = earlier_plans(folder), [], []
    number = _number(known[0]) + 1 if known else 1
    try:
        for path in filter(Path.is_file, schedules):
            same = [other for other in known[:2] if filecmp.cmp(path, other, shallow=False)]
            copies.append(same[0] if same else folder / EARLIER / f"schedule-{number:04}{path.suffix}")
            if not same:
                made.append(copies[-1])
                with replacing(copies[-1]) as scratch:
                    shutil.copy2(path, scratch)
        yield copies
    except BaseException:
        for path in made:
            with suppress(OSError):
                path.unlink()
        with suppress(OSError):
            (folder / EARLIER).rmdir()
        raise


@contextmanager
def keeping_all(folder: Path, files: Sequence[Path]) -> Iterator[Path]:
    """As `keeping`, for the files of a front. They go into a folder of their own, under their own names."""
    kept = next(path for number in count(1) if not (path := folder / EARLIER / f"front-{number:04}").exists())
    try:
        for path in filter(Path.is_file, files):
            with replacing(kept / path.name) as scratch:
                shutil.copy2(path, scratch)
        yield kept
    except BaseException:
        shutil.rmtree(kept, ignore_errors=True)
        raise


def way_back(plan: Path, read: Callable[[Path], Schedule], fits: Callable[[Schedule], bool]) -> str:
    """How to take up the latest plan before this one that `fits`."""
    folder = plan.parent.parent if plan.parent.name == EARLIER else plan.parent
    for path in earlier_plans(folder)[:_MOST_TRIED]:
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            if fits(read(path)):
                return f"run again with --plan {path}"
    return f"run again with the plan from before it as --plan. A run keeps the plan that it replaces in OUT/{EARLIER}/"
