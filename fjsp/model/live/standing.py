"""How far an operation is at the moment of the replan."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from fjsp.model.jobs import Job
from fjsp.model.schedule import Entry, Tally
from fjsp.model.time import NEVER, from_ticks, ticks


class Block(NamedTuple):
    """A stretch in which a machine or a worker was not free for the plan's work, in ticks."""

    start: int
    end: int
    is_downtime: bool = False  # else it is reported work


def down_since(downtime: Iterable[Block], now: float) -> float | None:
    """None if the machine works now, or the worker is not absent."""
    blocks = (block for block in downtime if block.start <= ticks(now) < block.end)
    return next((from_ticks(block.start) for block in blocks), None)


@dataclass(frozen=True)
class Finished:
    machine: str  # "" if nobody knows
    start: float
    end: float
    is_as_told: bool = False  # then its rows in the plan stand
    wait: float = 0.0  # after one that the routing no longer has


@dataclass(frozen=True)
class Begun:
    """It has pieces done, or is running, or was stopped. Its tally names the worker of that attempt."""

    tally: Tally
    start: float | None = None  # of the attempt that is running, or that a breakdown or an absence stopped
    stopped: float | None = None
    end: float | None = None  # as planned or reported, which may be in closed hours
    joined: float = -NEVER  # when its worker came to it, if that was after its start


@dataclass
class Standing:
    """Of one job. Operations that are in neither mapping have not begun, unless a later one is finished or runs."""

    route: Job
    finished: dict[int, Finished] = field(default_factory=dict)
    begun: dict[int, Begun] = field(default_factory=dict)
    attempts: list[Entry] = field(default_factory=list)  # the plan's cut-off attempts that stand

    @property
    def over(self) -> set[int]:
        """The operations that are finished, and all before those and before work that is under way."""
        under_way = (number for number, each in self.begun.items() if each.start is not None)
        awaited = [place for number in under_way for place in self.route.before(number)]
        return self.route.with_all_before([*self.finished, *awaited])

    def may_begin(self, number: int) -> bool:
        return self.over.issuperset(self.route.before(number))
