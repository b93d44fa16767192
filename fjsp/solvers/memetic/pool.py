"""The population, kept diverse early in the search and left to converge late."""

from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from fjsp.solvers.memetic.members import Member


@dataclass
class Pool:
    members: list[Member] = field(default_factory=list)
    _distances: np.ndarray = field(default_factory=lambda: np.zeros((0, 0)))
    _first_spread: float = 0.0

    def add(self, member: Member, size: int, spacing: float) -> None:
        """Members closer than `spacing` × their first mean distance compete, and otherwise the worst leaves."""
        row = [member.distance(other) for other in self.members]
        old, self._distances = self._distances, np.empty((len(row) + 1, len(row) + 1))
        self._distances[:-1, :-1] = old
        self._distances[-1] = self._distances[:, -1] = [*row, np.inf]
        self.members.append(member)
        while (count := len(self.members)) > size:
            self._first_spread = self._first_spread or sum(row) / len(row)
            closest = divmod(int(self._distances.argmin()), count)
            crowded = self._distances[closest] <= spacing * self._first_spread
            rivals = closest if crowded else range(count)
            worst = max(rivals, key=lambda index: (*self.members[index].rank[:2], self.members[index].load))
            del self.members[worst]
            stays = np.array([*range(worst), *range(worst + 1, count)])
            self._distances = self._distances.take(stays, 0).take(stays, 1)

    def parents(self, rng: Generator) -> tuple[Member, Member]:
        first, second = rng.choice(len(self.members), 2, replace=False)
        return self.members[first], self.members[second]
