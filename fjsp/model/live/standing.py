"""How far an operation is at the moment of the replan."""

from dataclasses import dataclass
from typing import NamedTuple

from fjsp.model.schedule import Entry, Tally


class Block(NamedTuple):
    """A stretch in which a machine was not free for the plan's work, in ticks."""

    start: int
    end: int
    is_downtime: bool = False  # else it is reported work


@dataclass(frozen=True)
class Finished:
    machine: str  # "" if nobody knows
    start: float
    end: float
    is_as_told: bool = False  # then its rows in the plan stand
    wait: float = 0.0  # after one that the routing no longer has


@dataclass(frozen=True)
class Begun:
    """It has pieces done, or is running, or was stopped."""

    tally: Tally
    start: float | None = None  # of the attempt that is running, or that a breakdown stopped
    stopped: float | None = None
    end: float | None = None  # as planned or reported, which may be in closed hours


@dataclass
class Standing:
    """Of one job. Operations that are in neither mapping have not begun, unless a later one is finished or runs."""

    finished: dict[int, Finished]
    begun: dict[int, Begun]
    attempts: list[Entry]  # the plan's cut-off attempts that stand

    @property
    def through(self) -> int:
        """The last operation that is over."""
        under_way = [number - 1 for number, each in self.begun.items() if each.start is not None]
        return max([0, *self.finished, *under_way])
