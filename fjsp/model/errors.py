"""What the package raises and warns about."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from fjsp.model.prose import first_few


class InputError(ValueError):
    """Input that cannot be used. The message names the place and the cause."""


class ScheduleError(InputError):
    """A schedule that breaks the shop's rules. `faults` lists every breach."""

    def __init__(self, faults: Sequence[str]) -> None:
        super().__init__(faults)
        self.faults = list(faults)

    def __str__(self) -> str:
        return self.listed(10)

    def listed(self, most: int) -> str:
        shown = self.faults[:most]
        if len(self.faults) > len(shown):
            shown.append(f"and {len(self.faults) - len(shown)} more")
        return "the schedule is not feasible:\n" + "\n".join(f"  - {fault}" for fault in shown)


class RunError(RuntimeError):
    """Work that failed for a reason other than its input, such as a notebook's cell or a lost cluster."""


class NoScheduleError(RunError):
    """A solver found no schedule within its budget. A campaign records that, and goes on."""


class InputWarning(UserWarning):
    """Input that was used, but not exactly as written."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put `place` in front of any input error raised inside."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{place}: {error}") from None


@contextmanager
def faults_in(place: str | None) -> Iterator[None]:
    """As `located`, but for a schedule's faults alone."""
    try:
        yield
    except ScheduleError as error:
        with located(place or ""):
            raise error from None


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or lists a few."""
    names = list(known)
    return nearest(name, names).lstrip() or f"Known: {first_few(names, 12)}."


def nearest(name: str, known: Iterable[str]) -> str:
    """A further sentence that offers the nearest known name, if one is near, or if one begins the other."""
    folded, word = {other.casefold(): other for other in known}, name.casefold()[:100]
    close = difflib.get_close_matches(word, folded, n=1)
    close = close or [
        other for other in folded if min(map(len, (word, other))) > 2 and word.startswith(other[: len(word)])
    ]
    return f" Did you mean {folded[close[0]]!r}?" if close else ""
