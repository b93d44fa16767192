"""Who may run and set up each operation on each machine, read from a backlog into arrays."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fjsp.model.arrays import NONE, Ints, Records, ints, record_type
from fjsp.model.backlog import Backlog, free_from
from fjsp.model.schedule import SETUP, Entry, Key
from fjsp.model.time import TICKS, ticks

# `choice` numbers an operation on one of its machines. Workers count as in the shop, and NONE is nobody.
PAIR = record_type("choice", "worker", "duration")


class Pairs:
    """Times are in ticks from now, until the caller divides those in `times` by the step."""

    def __init__(self, backlog: Backlog) -> None:
        shop, now, free = backlog.shop, ticks(backlog.now), free_from(backlog)[1]
        self._backlog, self._numbers = backlog, {worker: number for number, worker in enumerate(shop.workers)}
        self.ready = ints([ticks(free[worker]) - now for worker in shop.workers])
        self.operators, self.setters = self._operators(), np.array(list(self._setters()), PAIR)
        old = backlog.old_plan.operations if backlog.old_plan else {}
        self.old_operator = self._workers_of([old.get(op[:2]) for op in backlog.pending])
        setups = [self._old_setups.get(op[:2]) for op in backlog.pending]
        self.old_setter = self._workers_of(setups)
        self.old_setup_start = ints([max(0, ticks(row.start) - now) if row else 0 for row in setups])

    @property
    def times(self) -> list[Ints]:
        return [self.ready, self.operators["duration"], self.old_setup_start]

    def calendars(self, machine: Ints, worker: Ints) -> Ints:
        """For each of these pairs, its number among the backlog's calendars."""
        shop = self._backlog.shop
        if not (shop.shifts or shop.closed):
            return machine
        numbers = {calendar: number for number, calendar in enumerate(self._backlog.calendars)}

        def number_of(machine: int, worker: int) -> int:
            if worker == NONE:
                return machine
            name = shop.machines[machine]
            shared = shop.calendar(name, shop.workers[worker])
            return machine if shared is shop.calendars[name] else numbers[shared]

        codes, places = np.unique(machine * (len(shop.workers) + 1) + worker + 1, return_inverse=True)
        machines, workers = np.divmod(codes, len(shop.workers) + 1)
        return ints(list(map(number_of, machines.tolist(), (workers - 1).tolist())))[places]

    def _operators(self) -> Records:
        counts, workers, times = [], list[int](), list[float]()
        for op in self._backlog.pending:
            by_machine = getattr(op.times, "workers", {})
            for machine, time in op.times.items():
                own = by_machine.get(machine)
                counts.append(len(own) if own else 1)
                workers += map(self._numbers.__getitem__, own) if own else [NONE]
                times += own.values() if own else [time]
        pairs = np.zeros(len(workers), PAIR)
        pairs["choice"] = np.repeat(np.arange(len(counts)), counts)
        pairs["worker"] = workers
        pairs["duration"] = np.rint(np.array(times) * TICKS)
        return pairs[np.lexsort((pairs["duration"], pairs["choice"]))]

    def _setters(self) -> Iterator[tuple[int, int, int]]:
        choices = ((op[:2], machine) for op in self._backlog.pending for machine in op.times)
        for choice, (key, machine) in enumerate(choices if self._backlog.shop.has_setups else ()):
            yield from ((choice, self._numbers[setter], 0) for setter in self._backlog.crewing.setters(key, machine))

    @cached_property
    def _old_setups(self) -> dict[Key, Entry]:
        """The last for each operation that has not ended by now."""
        old = self._backlog.old_plan
        rows = (row for row in old.having(SETUP) if row.worker and row.end > self._backlog.now) if old else ()
        return {row[:2]: row for row in sorted(rows, key=lambda row: row.start)}

    def _workers_of(self, rows: list[Entry | None]) -> Ints:
        return ints([self._numbers.get(row.worker, NONE) if row else NONE for row in rows])
