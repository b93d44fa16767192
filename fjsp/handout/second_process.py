"""Writing files on a second core, as Python's threads share one."""

import multiprocessing
import sys
import threading
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.process import BaseProcess

Task = Callable[[], None]


def side_by_side(ours: Task, theirs: Task) -> None:
    """Do both tasks: `theirs` in a copy of this process where that is possible, and otherwise after `ours`.

    `theirs` may only write files, and must be safe to repeat. If the copy fails or has a warning, the task is done
    again here, so that the caller meets the very same error or warning. The copy never outlives this call.
    """
    copy = _started(theirs)
    try:
        ours()
        if copy:
            copy.join()
    finally:
        if copy:
            copy.kill()
            copy.join()
    if copy is None or copy.exitcode != 0:
        theirs()


def can_fork() -> bool:
    """Windows cannot, and macOS cannot safely. Another thread could hold a lock that the copy then waits for."""
    return sys.platform == "linux" and threading.active_count() == 1


def _started(task: Task) -> BaseProcess | None:
    """A fresh interpreter would take about as long to load the plan as to write it, so it is a fork or nothing."""
    if can_fork():
        copy = multiprocessing.get_context("fork").Process(target=_silently, args=(task,))
        with suppress(OSError):  # no memory, or no process, to spare
            copy.start()
            return copy
    return None


def _silently(task: Task) -> None:
    """Its exit status is all that the copy says, also after Ctrl-C."""
    with suppress(BaseException), warnings.catch_warnings(record=True) as warned:
        task()
        if not warned:
            return
    sys.exit(1)
