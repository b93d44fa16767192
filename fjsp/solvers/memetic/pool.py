"""The population, kept diverse early in the search and left to converge late."""

from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from fjsp.model.problem import Timetable
from fjsp.model.tasks import Ints


@dataclass(frozen=True, eq=False)
class Member:
    timetable: Timetable
    successors: Ints
    late: float  # where tardiness comes first: how far it is above its bound
    cost: float
    moved: int
    shift: float
    load: float  # breaks ties in the pool: less work leaves more room to improve

    @property
    def rank(self) -> tuple[float, float, int, float]:
        return self.late, self.cost, self.moved, self.shift

    def distance(self, other: "Member") -> int:
        """Operations on another machine, plus those with another successor on it."""
        moved = np.count_nonzero(self.timetable.option != other.timetable.option)
        return int(moved + np.count_nonzero(self.successors != other.successors))


@dataclass
class Pool:
    members: list[Member] = field(default_factory=list)
    _distances: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    _first_spread: float = 0.0

    def add(self, member: Member, size: int, spacing: float) -> None:
        """Members closer than `spacing` × their first mean distance compete, and otherwise the worst leaves."""
        row = [member.distance(other) for other in self.members]
        old, self._distances = self._distances, np.full((len(row) + 1, len(row) + 1), np.inf)
        self._distances[:-1, :-1] = old
        self._distances[-1, :-1] = self._distances[:-1, -1] = row
        self.members.append(member)
        while len(self.members) > size:
            self._first_spread = self._first_spread or float(np.mean(row))
            closest = np.unravel_index(self._distances.argmin(), self._distances.shape)
            crowded = self._distances[closest] <= spacing * self._first_spread
            rivals = [int(index) for index in closest] if crowded else range(len(self.members))
            worst = max(rivals, key=lambda index: (*self.members[index].rank[:2], self.members[index].load))
            del self.members[worst]
            stays = np.arange(len(self._distances)) != worst
            self._distances = self._distances[stays][:, stays]

    def parents(self, rng: Generator) -> tuple[Member, Member]:
        first, second = rng.choice(len(self.members), 2, replace=False)
        return self.members[first], self.members[second]
